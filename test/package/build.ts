import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Builds the packages once for all of their tests. `PACKAGE_DIR` names a folder that holds them already. */
export default function build({ provide }) {
  const run = (command, ...args) => execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", 2] });
  const architecture = run("dpkg", "--print-architecture").trim();
  const folder = process.env.PACKAGE_DIR ?? mkdtempSync(join(tmpdir(), "inkhook-"));
  if (!process.env.PACKAGE_DIR) run("npm", "run", "package", "--", "--out", folder);
  const built = (ending, builtFor = architecture) =>
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(`_${builtFor}.${ending}`)),
    );
  provide("deb", built("deb"));
  provide("arm64", built("deb", "arm64"));
  provide("tarball", built("tar.gz"));
  provide("debianRoot", run("sh", ".ci/debian-root").trim());
  return () => process.env.PACKAGE_DIR ?? rmSync(folder, { recursive: true });
}
