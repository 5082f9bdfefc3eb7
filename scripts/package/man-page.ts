import { type Described, type Flag, flatten } from "./commands.js";

/** A line that begins with a dot or an apostrophe would be a request. */
const roff = (text: string) =>
  text
    .replaceAll("\\", "\\e")
    .replaceAll("-", "\\-")
    .replace(/`([^`]*)`/g, "\\fB$1\\fP")
    .replace(/[^\0-\x7f]/g, (letter) => `\\[u${letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}]`)
    .replace(/^[.']/gm, "\\&$&");

const item = (term: string, text: string) => [".TP", `\\fB${roff(term)}\\fP`, roff(text)];
const flagItems = (flags: Flag[]) =>
  flags.filter(({ name }) => name !== "--help").flatMap(({ usage, help }) => item(usage, help));

export function manPage(program: Described, version: string, date: string): string {
  const commands = flatten(program).filter((command) => command.commands.length === 0);
  return `${[
    `.TH INKHOOK 1 "${date}" "Inkhook ${version}"`,
    ...[".nh", ".ad l", ".SH NAME", "inkhook \\- a blog engine and paste bin"],
    ...[".SH SYNOPSIS", `\\fBinkhook\\fP ${roff(program.usage)}`],
    ...[".SH DESCRIPTION", roff(program.description)],
    roff("On a new server, begin with `inkhook setup --url https://example.org`."),
    ...[".SH OPTIONS", ...flagItems(program.flags)],
    ".SH COMMANDS",
    ...commands.flatMap(({ words, usage, description, choices, flags }) => [
      `.SS "${roff(`${words.join(" ")} ${usage}`)}"`,
      roff(choices.length > 0 ? `${description} Its argument is one of ${choices.join(", ")}.` : description),
      ...flagItems(flags),
    ]),
    ...[".SH EXIT STATUS", "0 for success, 1 for a failure, and 2 for wrong usage."],
    ".SH FILES",
    ...item("/etc/inkhook/setup.json", "What `inkhook setup` was told. It names the site."),
    ...item("/var/lib/inkhook/site", "The site, unless setup was given another."),
    ...item("/var/backups/inkhook", "The daily backups."),
    ...[".SH SEE ALSO", roff("The manual, which begins at /usr/share/doc/inkhook/README.md.")],
  ].join("\n")}\n`;
}
