import { readYaml } from "../../content/front-matter/yaml.js";
import { fragment } from "../../content/render/fragments.js";
import { orElse } from "../../support/errors.js";
import { escapeHtml } from "../../support/text.js";
import { listAt, textAt } from "../data.js";
import type { Call } from "./calls.js";

const TAB_MARK = /<!--\s*(?:end(?:tab|timeline)|(?:tab|timeline)\b([^@\n]*?)(@.*?)?)\s*-->/g;

/** NexT and Butterfly write the title of a tab or a step in a comment. One with no title or icon is numbered. */
function withTabTitles(body: string, { words }: Call): string {
  const group = words.split(",")[0]?.trim() ?? "";
  let count = 0;
  return body.replace(TAB_MARK, (_, written?: string, icon?: string) => {
    if (written === undefined) return "";
    count += 1;
    const title = written.trim() || (icon ? "" : `${group} ${count}`.trim());
    return title && `\n**${title}**\n`;
  });
}

function listOfLinks(links: (string | undefined)[][]): string {
  const items = links.map((fields) => {
    const [title, url, text] = [0, 1, 2].map((at) => escapeHtml(fields[at]?.trim() ?? ""));
    return `<li>${url ? `<a href="${url}">${title}</a>` : title}${text && `: ${text}`}</li>`;
  });
  return `\n${fragment(`<ul>${items.join("\n")}</ul>`)}\n`;
}

/** NexT's grid has a link on each line. Its arguments can change the separator and the mark of a comment. */
function linkGrid(body: string, { positional: [, separator = "|", comment = "%"] }: Call): string {
  const lines = body.split("\n").filter((line) => line.trim() && !line.trim().startsWith(comment));
  return listOfLinks(lines.map((line) => line.split(separator)));
}

/** Butterfly's links to other blogs are YAML. */
function friendLinks(body: string): string {
  const groups = orElse(undefined, () => readYaml(`groups:\n${body}`, 1)[0]?.value);
  if (!Array.isArray(groups)) return body;
  const lists = groups.map((group) => {
    const heading = ["class_name", "class_desc"].flatMap((key) => textAt(group, key) ?? []).join(": ");
    const fields = listAt(group, "link_list").map((link) => ["name", "link", "descr"].map((key) => textAt(link, key)));
    return `\n${heading}\n${listOfLinks(fields)}`;
  });
  return lists.join("");
}

/** The tags of well-known themes whose body is not plain Markdown. */
const THEME_BODIES: Record<string, (body: string, call: Call) => string> = {
  tabs: withTabTitles,
  subtabs: withTabTitles,
  subsubtabs: withTabTitles,
  timeline: withTabTitles,
  linkgrid: linkGrid,
  lg: linkGrid,
  flink: friendLinks,
  // hugo-book and Geekdoc separate columns with an arrow.
  columns: (body) => body.replace(/<--->/g, "\n"),
};

export const asThemeMeansBody = (call: Call, body: string): string =>
  Object.hasOwn(THEME_BODIES, call.name) ? (THEME_BODIES[call.name]?.(body, call) ?? body) : body;
