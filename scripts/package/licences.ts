import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const LICENCE_FILE = /^(?:licen[cs]e|copying|notice|ofl)(?![a-z])(?!.*\.[mc]?js$)/i;

/** The file in each folder of dist/ that has the licences of the packages in it. */
export const BUNDLED_LICENCES = "LICENCES.txt";

export const section = (title: string, text: string): string => `${title}\n${"=".repeat(79)}\n\n${text.trim()}\n`;

/** The folder of the installed package that holds a file. */
export const packageFolderOf = (path: string) => /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0];

/** A package's name and licence, as a section of a list of licences. Some packages have theirs only in the README. */
export function licenceOf(folder: string): string {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Record<string, string>;
  const files = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? entry.name : []));
  const read = (pattern: RegExp) =>
    files.filter((file) => pattern.test(file)).map((file) => readFileSync(join(folder, file), "utf8"));
  const texts = files.some((file) => LICENCE_FILE.test(file))
    ? read(LICENCE_FILE)
    : read(/^readme/i).map((text) => /^#+ *licen[cs].*/ims.exec(text)?.[0] ?? "");
  return section(`${manifest.name} ${manifest.version} (${manifest.license ?? "see below"})`, texts.join("\n"));
}
