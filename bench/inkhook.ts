import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Sqlite from "better-sqlite3";
import { freePort, run, start, untilServing } from "./processes.js";

const PROGRAM = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const AUTHOR = ["-c", "user.name=Author", "-c", "user.email=author@example.org", "-c", "gc.auto=0"];

/** An empty site with its server running, and the blog that will be pushed to it. */
export async function openSite(root: string, blog: string) {
  const cli = (...args: string[]) => run(process.execPath, [PROGRAM, "--site", root, ...args]);
  const git = (...args: string[]) => run("git", [...AUTHOR, ...args], { cwd: blog });
  const url = `http://127.0.0.1:${await freePort()}`;
  const serve = async () => {
    const started = start(process.execPath, [
      PROGRAM,
      "serve",
      "--site",
      root,
      "--port",
      new URL(url).port,
      "--trust-proxy",
    ]);
    await untilServing(`${url}/`);
    return started;
  };
  await cli("init", "--empty");
  let server = await serve();

  return {
    url,
    cli,
    git,
    pid: () => server.pid,
    stop: () => server.stop(),
    async start(): Promise<void> {
      server = await serve();
    },
    async commit(): Promise<void> {
      await git("add", "-A");
      await git("commit", "-qm", "Change");
    },
    async push(expected: string): Promise<void> {
      const output = await git("push", join(root, "repo.git"), "main");
      if (!output.includes(expected)) throw new Error(`The push did not say "${expected}":\n${output}`);
    },
    /** The keys of the rendered files. A new one is a file that was rendered. */
    documents(): Set<string> {
      const db = new Sqlite(join(root, "content.db"), { readonly: true });
      const keys = db.prepare("SELECT id || ' ' || key FROM documents").pluck().all() as string[];
      db.close();
      return new Set(keys);
    },
  };
}

export type Site = Awaited<ReturnType<typeof openSite>>;
