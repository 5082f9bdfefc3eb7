import { createReadStream } from "node:fs";
import type { Request, Response } from "express";
import type { LfsObject } from "../../content/snapshot.js";
import { isLfsObject, type LfsStore } from "../../git/lfs/store.js";
import { HttpError, orElse } from "../../support/errors.js";
import { MB } from "../../support/sizes.js";
import { abandonBody, asHttpError } from "../http/errors.js";
import { readBody } from "../http/form.js";
import { NO_STORE, SECURITY } from "../http/headers.js";
import { sendFile } from "../http/send-file.js";

const MAX_BATCH_BYTES = MB;
const HEADERS = { ...SECURITY, ...NO_STORE };

interface Batch {
  operation?: unknown;
  objects?: unknown;
  transfers?: unknown;
  hash_algo?: unknown;
}

function sendJson(response: Response, status: number, value: object, headers = {}): void {
  response.writeHead(status, { ...HEADERS, ...headers, "Content-Type": "application/vnd.git-lfs+json" });
  response.end(JSON.stringify(value));
}

/**
 * Gitea's client sends no key with a transfer unless the action has it as a header. The client's own is handed back only
 * for the host that it came to, and never for plain HTTP after HTTPS, because the site's `url` may be wrong.
 */
function transferHeader({ headers }: Request, endpoint: string) {
  const { host, hostname, protocol } = new URL(endpoint);
  // nginx's $host has no port.
  const isSafe =
    [host, hostname].includes(headers.host ?? "") &&
    (protocol === "https:" || headers["x-forwarded-proto"] !== "https");
  return isSafe ? { Authorization: headers.authorization } : undefined;
}

/** See docs/api/batch.md of Git LFS. */
function answerBatch(store: LfsStore, batch: Batch, endpoint: string, request: Request) {
  const { operation, objects, transfers, hash_algo } = batch;
  if ((operation !== "upload" && operation !== "download") || !Array.isArray(objects))
    throw new HttpError(422, "Send JSON with `operation`, which is upload or download, and `objects`");
  if (Array.isArray(transfers) && !transfers.includes("basic"))
    throw new HttpError(422, "Only the basic transfer is supported");
  if (hash_algo && hash_algo !== "sha256") throw new HttpError(409, "Only SHA-256 is supported");

  const header = transferHeader(request, endpoint);
  let uploaded = 0;
  const answers = objects.map((given: LfsObject | null) => {
    const object = { oid: given?.oid ?? "", size: given?.size ?? -1 };
    const failure = (code: number, message: string) => ({ ...object, error: { code, message } });
    if (!isLfsObject(object)) return failure(422, "An object needs a SHA-256 hash and a size");
    const isStored = store.has(object);
    if (operation === "download" && !isStored) return failure(404, "The server does not have this object");
    if (operation === "upload" && isStored) return object;
    if (operation === "upload") uploaded += object.size;
    return { ...object, actions: { [operation]: { href: `${endpoint}/objects/${object.oid}`, header } } };
  });
  store.requireRoomFor(uploaded);
  return { transfer: "basic", objects: answers, hash_algo: "sha256" };
}

async function answer(store: LfsStore, endpoint: string, path: string, request: Request, response: Response) {
  const oid = /^\/objects\/([0-9a-f]{64})$/.exec(path)?.[1];
  if (path === "/objects/batch" && request.method === "POST") {
    const body = await readBody(request, MAX_BATCH_BYTES);
    const batch = orElse({}, () => JSON.parse(body.toString()) ?? {});
    sendJson(response, 200, answerBatch(store, batch, endpoint, request));
  } else if (oid && request.method === "PUT") {
    const object = { oid, size: Number(request.get("content-length")) };
    if (!isLfsObject(object)) throw new HttpError(411, "Send a Content-Length");
    await store.put(object, request.iterator({ destroyOnReturn: false }));
    response.writeHead(200, HEADERS).end();
  } else if (oid && /^(?:GET|HEAD)$/.test(request.method)) {
    const size = store.sizeOf(oid);
    if (size === undefined) throw new HttpError(404, "The server does not have this object");
    const read = (start: number, end: number) => createReadStream(store.pathOf(oid), { start, end: end - 1 });
    const headers = { ...HEADERS, "Content-Type": "application/octet-stream" };
    await sendFile(request, response, { size, read, tag: oid, modifiedAt: 0, isDateExact: false }, headers);
  } else {
    // With this status for /locks, the client stops asking, and prints no warning.
    throw new HttpError(404, "This server supports the batch API and basic transfers, and no locks");
  }
}

/** Serves the request at `path` below `endpoint`. The client shows a refusal's message only if it comes as JSON. */
export async function serveLfs(
  { store, endpoint, path }: { store: LfsStore; endpoint: string; path: string },
  request: Request,
  response: Response,
): Promise<void> {
  await answer(store, endpoint, path, request, response).catch((error) => {
    const { status, message, headers } = asHttpError(error);
    if (status === 500 || response.headersSent) throw error;
    sendJson(response, status, { message }, headers);
    abandonBody(request);
  });
}
