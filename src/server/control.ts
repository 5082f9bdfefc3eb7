import { chmodSync, chownSync, rmSync, statSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { basename, dirname } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { type Job, jobFromHook, type RunJob, runToVerdict } from "../publish/jobs.js";
import { linesOf } from "../publish/report-text.js";
import { notice, type Reporter } from "../publish/reports.js";
import { codeOf, UserError } from "../support/errors.js";
import { drain } from "../web/http/drain.js";

/**
 * The control socket uses HTTP. A response is some lines followed by `passed` or `refused`. Lines that start with "> "
 * are text for hooks/inkhook.sh to print. A client that accepts JSON gets one report per line instead.
 */
type ControlPath = "/pre-receive" | "/post-update" | "/job" | "/status" | "/sync";

const JSON_LINES = "application/jsonl";

export interface ServerStatus {
  pid: number;
  url: string;
  publicUrl?: string;
  tree?: string;
  /** Version 0.1 does not send this. */
  version?: string;
}

/**
 * A socket path is limited to about 100 bytes, so a longer one is opened from its folder. `use` must be synchronous.
 */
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

interface Controls {
  run: RunJob;
  sync(): Promise<void>;
  status: ServerStatus;
}

/** The caller holds the site's lock, so an existing socket is stale. Returns a function that closes the socket. */
export async function serveControl(socket: string, { run, sync, status }: Controls): Promise<() => Promise<void>> {
  const server = createServer({ requestTimeout: 0 }, async (incoming, response) => {
    const say = (line: string) => response.write(`> ${line}\n`);
    const report: Reporter = (made) =>
      incoming.headers.accept === JSON_LINES ? response.write(`${JSON.stringify(made)}\n`) : linesOf(made).forEach(say);
    try {
      const path = incoming.url;
      const body = await text(incoming);
      if (path === "/status") say(JSON.stringify(status));
      if (path === "/sync") await sync();
      const job = path === "/job" ? (JSON.parse(body) as Job) : jobFromHook(path?.slice(1), body);
      response.end(!job || (await runToVerdict(run, job, report)) ? "passed\n" : "refused\n");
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
    // This user is not in the site's group.
  }
  return async () => {
    await drain(server);
    rmSync(socket, { force: true });
  };
}

/** Null when no server is running. */
export const sendJob = (socket: string, job: Job, report: Reporter) =>
  askServer(socket, "/job", JSON.stringify(job), report);

export async function serverStatus(socket: string): Promise<ServerStatus | undefined> {
  const answers: ServerStatus[] = [];
  await askServer(socket, "/status", "", (made) => made.is === "notice" && answers.push(JSON.parse(made.message)));
  return answers[0];
}

/** Null when no server is running. A line of text is passed on as a notice. */
export function askServer(socket: string, path: ControlPath, body: string, report: Reporter): Promise<boolean | null> {
  return new Promise((resolve, reject) => {
    const stopped = () =>
      reject(new UserError("the server stopped before it responded; its next start publishes what was pushed"));
    const failed = (error: unknown) => {
      if (["ENOENT", "ECONNREFUSED"].includes(codeOf(error))) resolve(null);
      else if (codeOf(error) === "EACCES")
        reject(new UserError(`${socket} cannot be opened; run this as a member of the site's group`));
      else stopped();
    };
    const createConnection = () => withShortPath(socket, (short) => connect({ path: short }));
    try {
      const outgoing = request(
        { method: "POST", path, createConnection, headers: { accept: JSON_LINES } },
        (response) => {
          createInterface({ input: response })
            .on("line", (line) => {
              if (line.startsWith("> ")) report(notice(line.slice(2)));
              else if (line.startsWith("{") && line.endsWith("}")) report(JSON.parse(line));
              else resolve(line === "passed");
            })
            .on("error", stopped)
            .on("close", stopped);
        },
      );
      outgoing.on("error", failed).end(body);
    } catch (error) {
      failed(error);
    }
  });
}
