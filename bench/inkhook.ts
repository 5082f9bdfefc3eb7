import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeInto } from "./peers.js";
import { freePort, run, start, untilServing } from "./processes.js";

export const PROGRAM = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const AUTHOR = ["-c", "user.name=Author", "-c", "user.email=author@example.org", "-c", "gc.auto=0"];

/** An empty site with its server running. `folder`/blog is committed, and not yet pushed. */
export async function openSite(folder: string, name = "site") {
  const root = join(folder, name);
  const blog = join(folder, "blog");
  const cli = (...args: string[]) => run(process.execPath, [PROGRAM, "--site", root, ...args]);
  const git = (...args: string[]) => run("git", [...AUTHOR, ...args], { cwd: blog });
  const url = `http://127.0.0.1:${await freePort()}`;
  async function serve(...flags: string[]) {
    const usual = ["--site", root, "--port", new URL(url).port, "--trust-proxy"];
    const started = start(process.execPath, [PROGRAM, "serve", ...usual, ...flags]);
    await untilServing(`${url}/`);
    return started;
  }
  async function commit(files: Record<string, string> = {}): Promise<void> {
    writeInto(blog, files);
    await git("add", "-A");
    await git("commit", "--allow-empty", "-qm", "Change");
  }
  async function push(expected: string, remote = join(root, "repo.git")): Promise<void> {
    const output = await git("push", remote, "main");
    if (!output.includes(expected)) throw new Error(`The push did not say "${expected}":\n${output}`);
  }

  await git("init", "-q", "-b", "main");
  await commit();
  // As in any repository with some years behind it.
  await git("gc", "-q");
  await cli("init", "--empty");
  let server = await serve();

  return {
    ...{ url, folder, blog, cli, git, commit, push },
    publish: (files: Record<string, string>, expected = "Published") => commit(files).then(() => push(expected)),
    async addKey(name: string, scope: string): Promise<string> {
      return /ink_\w+/.exec(await cli("key", "add", name, "--scope", scope))?.[0] ?? "";
    },
    pid: () => server.pid,
    stop: () => server.stop(),
    async start(...flags: string[]): Promise<void> {
      server = await serve(...flags);
    },
  };
}

export type Site = Awaited<ReturnType<typeof openSite>>;
