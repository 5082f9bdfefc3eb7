import { chmodSync, cpSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describeProgram } from "./commands.js";
import { bashCompletion, fishCompletion, zshCompletion } from "./completions.js";
import { copyrightOf } from "./copyright.js";
import { manPage } from "./man-page.js";
import { ARCHITECTURES, type Architecture, manifest, PROJECT, write } from "./project.js";
import { prune } from "./prune.js";
import { installDependencies, installNode } from "./runtime.js";

const EXECUTABLE = /^usr\/(?:bin\/[\w-]+|lib\/inkhook\/(?:node\/bin\/node|hooks\/[a-z-]+))$/;

/** Fills `root/usr`, which is all of the package and all of the tarball. Returns its files' paths and its size in bytes. */
export async function buildTree(root: string, architecture: Architecture): Promise<{ files: string[]; size: number }> {
  const home = join(root, "usr/lib/inkhook");
  const share = join(root, "usr/share");
  for (const name of manifest.files) {
    const to = name === "docs" ? join(share, "doc/inkhook/docs") : join(home, name);
    cpSync(join(PROJECT, name), to, { recursive: true });
  }
  installDependencies(home, architecture);
  write(join(share, "doc/inkhook/copyright"), copyrightOf(home, installNode(home, architecture)));
  prune(join(home, "node_modules"), ARCHITECTURES[architecture]);

  const program = await describeProgram();
  const today = new Date().toISOString().slice(0, 10);
  const launcher = readFileSync(join(PROJECT, "scripts/package/inkhook.sh"), "utf8");
  for (const [name, script] of Object.entries(manifest.bin))
    write(join(root, "usr/bin", name), launcher.replace("@SCRIPT@", script));
  write(join(share, "doc/inkhook/README.md"), readFileSync(join(PROJECT, "README.md")));
  write(join(share, "man/man1/inkhook.1.gz"), gzipSync(manPage(program, manifest.version, today), { level: 9 }));
  write(join(share, "bash-completion/completions/inkhook"), bashCompletion(program));
  write(join(share, "zsh/vendor-completions/_inkhook"), zshCompletion(program));
  write(join(share, "fish/vendor_completions.d/inkhook.fish"), fishCompletion(program));

  const files: string[] = [];
  let size = 0;
  chmodSync(root, 0o755);
  for (const path of readdirSync(root, { recursive: true, encoding: "utf8" }).sort()) {
    const found = lstatSync(join(root, path));
    const isProgram = EXECUTABLE.test(path) || Object.values(manifest.bin).some((script) => path.endsWith(script));
    chmodSync(join(root, path), found.isDirectory() || isProgram ? 0o755 : 0o644);
    if (found.isFile()) files.push(path);
    size += Math.ceil(found.size / 1024) * 1024;
  }
  return { files, size };
}
