#!/usr/bin/env node
// git-lfs runs this over SSH as `git-lfs-transfer PATH OPERATION`, up to eight times at once, so it loads little.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { serveTransfer } from "../git/lfs/ssh-transfer.js";
import { openLfsStore } from "../git/lfs/store.js";
import { causeOf, UserError } from "../support/errors.js";

/** Tries the same spellings as git does, for the path in a remote's URL. */
function findRepository(given: string): string {
  const path = given.replace(/^\/?~(?=\/)/, homedir());
  const found = [join(path, ".git"), path, `${path}.git`].find((folder) => existsSync(join(folder, "HEAD")));
  if (!found) throw new UserError(`${given} is not a git repository that this user can read`);
  return found;
}

const [path, operation] = process.argv.slice(2);
// A client that disconnects also ends the input, which then removes an unfinished upload.
process.stdout.on("error", () => {});
if (path === undefined || (operation !== "upload" && operation !== "download")) {
  console.error("usage: git-lfs-transfer PATH upload|download\ngit-lfs runs this command over SSH.");
  process.exitCode = 2;
} else {
  try {
    await serveTransfer(openLfsStore(findRepository(path)), operation, process.stdin, process.stdout);
  } catch (error) {
    console.error(`git-lfs-transfer: ${causeOf(error)}`);
    process.exitCode = 1;
  }
  process.stdin.destroy();
}
