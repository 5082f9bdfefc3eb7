import { hash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, Option } from "commander";
import { create } from "tar";
import { ARCHITECTURES, type Architecture, manifest, PROJECT, run, say, write } from "./project.js";
import { buildTree } from "./tree.js";

const megabytes = (bytes: number) => `${Math.round(bytes / 2 ** 20)} MB`;

function addControlFiles(
  root: string,
  architecture: Architecture,
  { files, size }: { files: string[]; size: number },
): void {
  const template = (name: string) => readFileSync(join(PROJECT, "scripts/package/debian", name), "utf8");
  // To dpkg, a tilde marks a version that comes before the release.
  const facts: Record<string, string> = {
    VERSION: manifest.version.replace("-", "~"),
    ARCHITECTURE: architecture,
    SIZE: String(size / 1024),
  };
  write(
    join(root, "DEBIAN/control"),
    template("control").replace(/@([A-Z]+)@/g, (_, name: string) => facts[name] ?? ""),
  );
  for (const name of ["postinst", "prerm", "postrm"]) write(join(root, "DEBIAN", name), template(name), 0o755);
  write(
    join(root, "DEBIAN/md5sums"),
    files.map((path) => `${hash("md5", readFileSync(join(root, path)))}  ${path}\n`).join(""),
  );
}

async function build(architecture: Architecture, out: string): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), "inkhook-package-"));
  const stem = join(out, `inkhook_${manifest.version}_${architecture}`);
  try {
    say(`${architecture}: gathering Node and the dependencies`);
    const tree = await buildTree(root, architecture);
    say(`${architecture}: compressing ${megabytes(tree.size)}`);
    await create({ file: `${stem}.tar.gz`, cwd: root, gzip: true, portable: true }, ["usr"]);
    addControlFiles(root, architecture, tree);
    // Debian's and Ubuntu's dpkg differ in their default.
    run("dpkg-deb", ["--root-owner-group", "-Zxz", "--build", root, `${stem}.deb`], out);
    for (const file of [`${stem}.deb`, `${stem}.tar.gz`])
      process.stdout.write(`${file} (${megabytes(statSync(file).size)})\n`);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

const names = Object.keys(ARCHITECTURES) as Architecture[];
const { out, arch } = new Command("npm run package --")
  .description("Builds the Debian package and the tarball. It needs dpkg-deb and the npm registry, and no compiler.")
  .requiredOption("--out <DIR>", "where to write them")
  .addOption(new Option("--arch <NAME>", "only this architecture").choices(names))
  .parse()
  .opts<{ out: string; arch?: Architecture }>();

try {
  process.umask(0o022);
  // npm runs a script in the project's folder, and says where it was called from.
  const folder = resolve(process.env.INIT_CWD ?? ".", out);
  mkdirSync(folder, { recursive: true });
  run("dpkg-deb", ["--version"], folder);
  for (const architecture of arch ? [arch] : names) await build(architecture, folder);
} catch (error) {
  const message = error instanceof Error ? error.message : String(error);
  say(/dpkg-deb ENOENT/.test(message) ? "dpkg-deb was not found; install dpkg" : message);
  process.exitCode = 1;
}
