import { mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "./files.js";
import { inkhook, must, run, serving, start } from "./processes.js";

export const serve = (site, flags = [], options = {}) =>
  serving(start(process.execPath, [PROGRAM, "serve", "--site", site, "--port", "0", ...flags], options));

/** An author's clone. */
export async function cloneOf(remote) {
  const folder = join(tempFolder(), "blog");
  await must("git", ["clone", "-q", remote, folder]);
  const git = (...args) => must("git", args, { cwd: folder });
  const commit = async (files = {}, env = {}) => {
    writeFiles(folder, files);
    await git("add", "-A");
    await must("git", ["commit", "-q", "--allow-empty", "-m", "Change"], { cwd: folder, env });
  };
  const push = (...args) => run("git", ["push", ...(args.length > 0 ? args : ["origin", "HEAD"])], { cwd: folder });
  return {
    folder,
    git,
    commit,
    push,
    move(from, to) {
      mkdirSync(dirname(join(folder, to)), { recursive: true });
      renameSync(join(folder, from), join(folder, to));
    },
    /** Commits and pushes, which has to succeed. Returns what the push printed. */
    async publish(files, ...args) {
      await commit(files);
      const { status, output } = await push(...args);
      expect(status, output).toBe(0);
      return output;
    },
  };
}

/** A real site, with a clone of it. */
export async function makeSite({ init = ["--empty"], name = "site" } = {}) {
  const root = join(tempFolder(), name);
  const cli = (...args) => inkhook(["--site", root, ...args]);
  const made = await cli("init", ...init);
  expect(made.status, made.output).toBe(0);
  return {
    root,
    cli,
    remote: made.stdout.trim(),
    blog: await cloneOf(made.stdout.trim()),
    serve: (...flags) => serve(root, flags),
    key: async (label, scope = "paste") => (await cli("key", "add", label, "--scope", scope)).stdout.trim(),
  };
}

export async function runningSite(files, ...flags) {
  const site = await makeSite();
  const server = await site.serve(...flags);
  if (files) await site.blog.publish(files);
  return { site, server, blog: site.blog };
}

export const feedItems = async (server) => JSON.parse((await server.get("/feed.json")).text).items;

export const withPassword = (url, key) => url.replace("://", `://git:${key}@`);
