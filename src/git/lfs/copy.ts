import { createReadStream, existsSync } from "node:fs";
import { join } from "node:path";
import { HttpError } from "../../support/errors.js";
import { repositoryClient } from "../client.js";
import { createGit } from "../run.js";
import { namedObjects } from "./pointers.js";
import { openLfsStore } from "./store.js";

/**
 * Gives a new clone the objects that its pointers name: from the source's own store if that is a folder, and else with
 * git-lfs, if it is installed. The clone must still have its remote.
 */
export async function copyLfsObjects(from: string, repository: string): Promise<void> {
  const store = openLfsStore(repository);
  const objects = [...(await namedObjects(createGit([`--git-dir=${repository}`]))).values()];
  const folder = from.replace(/^file:\/\//, "");
  if (objects.length > 0 && !existsSync(folder)) await repositoryClient(repository).attempt(["lfs", "fetch", "--all"]);
  const sources = existsSync(folder) ? [join(folder, ".git"), folder].map(openLfsStore) : [];
  for (const object of objects) {
    const source = sources.find((one) => one.has(object));
    await (source && store.put(object, createReadStream(source.pathOf(object.oid))))?.catch((error) => {
      // A damaged object counts as missing.
      if (!(error instanceof HttpError && error.status === 422)) throw error;
    });
  }
}
