import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Builds the package once for all of its tests. `PACKAGE_DIR` names a folder that holds one already. */
export default function build({ provide }) {
  const run = (command, ...args) => execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", 2] });
  const architecture = run("dpkg", "--print-architecture").trim();
  const folder = process.env.PACKAGE_DIR ?? mkdtempSync(join(tmpdir(), "inkhook-"));
  if (!process.env.PACKAGE_DIR) run("npm", "run", "package", "--", "--out", folder, "--arch", architecture);
  const built = (ending) =>
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(`_${architecture}.${ending}`)),
    );
  provide("deb", built("deb"));
  provide("tarball", built("tar.gz"));
  provide("debianRoot", run("sh", ".ci/debian-root").trim());
  return () => process.env.PACKAGE_DIR ?? rmSync(folder, { recursive: true });
}
