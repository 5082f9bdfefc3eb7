import { createRequire } from "node:module";
import { requireGit } from "../../git/health.js";
import { messageOf } from "../../support/errors.js";
import { packageVersion } from "../../support/paths.js";
import { ok, problem, type Result } from "./result.js";

const require = createRequire(import.meta.url);

/** These are loaded on first use, which may be days after an upgrade of Node has broken them. */
const NATIVE_MODULES = ["bcrypt", "sharp"];

export async function checkVersions(): Promise<Result[]> {
  const broken = NATIVE_MODULES.flatMap((name) => {
    try {
      require(name);
      return [];
    } catch (error) {
      const [cause] = messageOf(error).split("\n");
      return problem(`${name} does not load on Node ${process.version}: ${cause}`, "install Inkhook again");
    }
  });
  const versions = await requireGit().then(
    (git) => ok(`Inkhook ${packageVersion()}, Node ${process.versions.node}, git ${git}`),
    (error) => problem(messageOf(error), "apt install git"),
  );
  return [versions, ...broken];
}
