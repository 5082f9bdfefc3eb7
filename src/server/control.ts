import { chmodSync, chownSync, rmSync, statSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { basename, dirname } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { type Job, jobFromHook, type RunJob, runToVerdict } from "../publish/jobs.js";
import type { Say } from "../publish/report.js";
import { codeOf, UserError } from "../support/errors.js";
import { drain } from "../web/http/drain.js";

/**
 * The control socket speaks HTTP so that a hook needs only curl or Perl. An answer is lines that begin with "> ", to be
 * shown, and then one word: `passed` or `refused`. hooks/inkhook.sh is the other reader of it.
 */
export type ControlPath = "/pre-receive" | "/post-update" | "/job" | "/status";

/** A socket's path holds about 100 bytes, so a longer one is reached from its own folder. `use` must not wait. */
function withShortPath<T>(socket: string, use: (path: string) => T): T {
  if (Buffer.byteLength(socket) < 100) return use(socket);
  const before = process.cwd();
  process.chdir(dirname(socket));
  try {
    return use(`./${basename(socket)}`);
  } finally {
    process.chdir(before);
  }
}

/** The caller holds the site's lock, so a socket that is there already is stale. Returns the way to close. */
export async function serveControl(socket: string, run: RunJob, status: () => object): Promise<() => Promise<void>> {
  const server = createServer({ requestTimeout: 0 }, async (incoming, response) => {
    const say: Say = (line) => response.write(`${line.replace(/^/gm, "> ")}\n`);
    try {
      const [path, body] = [incoming.url, await text(incoming)];
      if (path === "/status") say(JSON.stringify(status()));
      const job = path === "/job" ? (JSON.parse(body) as Job) : jobFromHook(path?.slice(1), body);
      response.end(!job || (await runToVerdict(run, job, say)) ? "passed\n" : "refused\n");
    } catch {
      response.destroy();
    }
  });
  rmSync(socket, { force: true });
  await new Promise<void>((resolve, reject) =>
    withShortPath(socket, (path) => server.once("error", reject).listen(path, resolve)),
  );
  chmodSync(socket, 0o660);
  try {
    chownSync(socket, -1, statSync(dirname(socket)).gid);
  } catch {
    // We are not in the site's group ourselves.
  }
  return async () => {
    await drain(server);
    rmSync(socket, { force: true });
  };
}

/** Null when no server is running. */
export function askServer(socket: string, path: ControlPath, body: string, say: Say): Promise<boolean | null> {
  return new Promise((resolve, reject) => {
    const stopped = () =>
      reject(new UserError("the server stopped before it had answered; its next start publishes what was pushed"));
    const failed = (error: unknown) => {
      if (["ENOENT", "ECONNREFUSED"].includes(codeOf(error))) resolve(null);
      else if (codeOf(error) === "EACCES")
        reject(new UserError(`${socket} cannot be opened; run this as a member of the site's group`));
      else stopped();
    };
    const createConnection = () => withShortPath(socket, (short) => connect({ path: short }));
    try {
      const outgoing = request({ method: "POST", path, createConnection }, (response) => {
        createInterface({ input: response })
          .on("line", (line) => (line.startsWith("> ") ? say(line.slice(2)) : resolve(line === "passed")))
          .on("error", stopped)
          .on("close", stopped);
      });
      outgoing.on("error", failed).end(body);
    } catch (error) {
      failed(error);
    }
  });
}
