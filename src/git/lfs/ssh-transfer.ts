import { once } from "node:events";
import { createReadStream } from "node:fs";
import type { Writable } from "node:stream";
import type { LfsObject } from "../../content/snapshot.js";
import { causeOf, HttpError, isDiskFull } from "../../support/errors.js";
import { DELIMITER, FLUSH, MAX_DATA_BYTES, type Packet, packetOf, readPackets } from "./packets.js";
import { isLfsObject, type LfsStore } from "./store.js";

interface Request {
  command: string;
  /** The word after the command. */
  subject: string;
  options: string[];
  body: AsyncIterable<Buffer>;
}

interface Response {
  status?: number;
  options?: string[];
  body?: AsyncIterable<Buffer> | Buffer[];
}

const lineOf = (text: string) => Buffer.from(`${text}\n`);
const textOf = (packet: Buffer) => packet.toString().trimEnd();

function objectOf(oid: string | undefined, size: string | undefined): LfsObject {
  const object = { oid: oid ?? "", size: Number(size || Number.NaN) };
  if (!isLfsObject(object)) throw new HttpError(400, "An object needs a SHA-256 hash and a size");
  return object;
}

async function answer(store: LfsStore, operation: string, request: Request): Promise<Response> {
  const { command, subject, options, body } = request;
  const option = (name: string) => options.find((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
  if (command === "quit") return {};
  if (command === "version" && subject === "1") return { body: [] };
  if (command === "batch") {
    if ((option("hash-algo") ?? "sha256") !== "sha256") throw new HttpError(409, "Only SHA-256 is supported");
    const lines: Buffer[] = [];
    for await (const packet of body) {
      const [oid, size] = textOf(packet).split(" ");
      const isStored = store.has(objectOf(oid, size));
      lines.push(lineOf(`${oid} ${size} ${operation === "upload" && isStored ? "noop" : operation}`));
    }
    return { body: lines };
  }
  if (command === "put-object" && operation === "upload") {
    await store.put(objectOf(subject, option("size")), body);
    return { body: [] };
  }
  // With this status for its query about locks, the client stops asking, and prints no advice.
  if (command !== "get-object" && command !== "verify-object")
    throw new HttpError(501, "This command is not supported");
  const size = store.sizeOf(objectOf(subject, "0").oid);
  if (size === undefined) throw new HttpError(404, "The server does not have this object");
  if (command === "verify-object") return {};
  const bytes = createReadStream(store.pathOf(subject), { highWaterMark: MAX_DATA_BYTES });
  return { options: [`size=${size}`], body: bytes };
}

/** Serves one connection of Git LFS's SSH protocol; see its docs/proposals/ssh_adapter.md. */
export async function serveTransfer(
  store: LfsStore,
  operation: "upload" | "download",
  input: AsyncIterable<Buffer>,
  output: Writable,
): Promise<void> {
  const packets = readPackets(input);
  let last: Packet | undefined;
  const send = async (packet: Packet) =>
    output.write(typeof packet === "string" ? packet : packetOf(packet)) || (await once(output, "drain"));

  /** Yields the packets up to the next mark. Stopping early leaves the rest to be read. */
  async function* section(): AsyncGenerator<Buffer> {
    for (last = (await packets.next()).value; typeof last === "object"; last = (await packets.next()).value) yield last;
  }
  async function* body(): AsyncGenerator<Buffer> {
    if (last !== FLUSH && last !== undefined) yield* section();
  }

  await send(lineOf("version=1"));
  await send(FLUSH);
  for (let command = ""; command !== "quit"; ) {
    const head: string[] = [];
    for await (const packet of section()) head.push(textOf(packet));
    if (last === undefined) return;
    const [first = "", ...options] = head;
    const [name = "", subject = ""] = first.split(" ");
    command = name;
    const response = await answer(store, operation, { command, subject, options, body: body() }).catch(
      (error): Response => ({
        status: error instanceof HttpError ? error.status : isDiskFull(error) ? 507 : 500,
        body: [lineOf(causeOf(error))],
      }),
    );
    for await (const _unread of body());
    if (last === undefined) return;
    for (const line of [`status ${response.status ?? 200}`, ...(response.options ?? [])]) await send(lineOf(line));
    if (response.body) await send(DELIMITER);
    for await (const data of response.body ?? []) await send(data);
    await send(FLUSH);
  }
}
