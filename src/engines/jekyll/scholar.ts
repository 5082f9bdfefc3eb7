import type { Table } from "../../content/front-matter/field.js";
import { fragment } from "../../content/render/fragments.js";
import { escapeHtml } from "../../support/text.js";
import type { BlogFiles } from "../blog-files.js";
import { textAt } from "../data.js";
import { asFolder } from "../paths.js";
import type { Call } from "../tags/calls.js";
import { around } from "../tags/markup.js";
import type { TagRun } from "../tags/run.js";
import { parseBibtex, type Work } from "./bibtex.js";

/** Records the BibTeX files of a blog now, and reads them when tags are run. The result gives a file by its name. */
export function openBibliography(blogFiles: BlogFiles, config: Table, source: string) {
  const folder = source + asFolder(textAt(config, "scholar", "source") ?? "_bibliography");
  const read = blogFiles.readLater(blogFiles.paths.filter((path) => path.startsWith(folder) && path.endsWith(".bib")));
  return async () => {
    const files = await read();
    return (name: string) => files.get(folder + name);
  };
}

const yearOf = ({ fields }: Work) => fields.get("year") ?? "n.d.";

function citationOf(work: Work): string {
  const names = work.authors.map(({ family }) => family);
  const who = names.length > 2 ? `${names[0]} et al.` : names.join(" & ") || work.fields.get("title");
  return `${who}, ${yearOf(work)}`;
}

function referenceOf(work: Work): string {
  const field = (...keys: string[]) => escapeHtml(keys.map((key) => work.fields.get(key)).find(Boolean) ?? "");
  const names = work.authors.map(({ family, given }) => escapeHtml(`${given} ${family}`.trim()));
  const place = field("journal", "booktitle", "publisher", "school", "institution");
  const volume = field("volume") + (field("number") && `(${field("number")})`);
  const details = [place && `<i>${place}</i>`, volume, field("pages")].filter(Boolean).join(", ");
  const url =
    ["url", "html", "pdf"].map((key) => field(key)).find((value) => /^https?:\/\//.test(value)) ??
    (field("doi") && `https://doi.org/${field("doi").replace(/^https?:\/\/[^/]+\//, "")}`);
  const title = url ? `<a href="${url}">${field("title")}</a>` : field("title");
  return `${[`${names.join(", ")} (${escapeHtml(yearOf(work))})`.trim(), title, details].filter(Boolean).join(". ")}.`;
}

/** Reads a query such as `@article[year=2020, selected=true]`. Returns undefined for one that it cannot read. */
function filterOf(query: string): ((work: Work) => boolean) | undefined {
  const [isRead, type, conditions = ""] = /^@(\w+|\*)(?:\[([^\]]*)\]\*?)?$/.exec(query) ?? [];
  const tests = (conditions.match(/[^,&]+/g) ?? []).map((one) => /^\s*(\w+)\s*(!?)=\s*([^|]*?)\s*$/.exec(one));
  if (!isRead || tests.includes(null)) return undefined;
  return (work) =>
    (type === "*" || type === work.type) &&
    tests.every((test) => (work.fields.get(test?.[1] ?? "") === test?.[3]) !== (test?.[2] === "!"));
}

/** The tags of jekyll-scholar for one page, in one author-date style. `read` gives a file of the bibliography folder. */
export function createScholar(config: Table, read: (name: string) => string | undefined, run: TagRun) {
  const parsed = new Map<string, Work[]>();
  const cited = new Set<string>();
  const usualFile = textAt(config, "scholar", "bibliography") ?? "references";

  function worksIn(name: string): Work[] {
    if (!parsed.has(name)) parsed.set(name, parseBibtex(read(name.replace(/(?:\.bib)?$/, ".bib")) ?? ""));
    return parsed.get(name) ?? [];
  }

  return (call: Call): string | undefined => {
    const { name, positional } = call;
    if (!/^(?:cite|reference|quote|bibliography)$/.test(name)) return undefined;
    const option = (long: string) =>
      new RegExp(`(?:^|\\s)(?:--${long}|-${long[0]})\\s+(.+?)(?=\\s+-|$)`).exec(call.words)?.[1];
    const works = worksIn(option("file") ?? usualFile);
    if (works.length === 0) return undefined;
    if (name === "bibliography") {
      const isWanted = filterOf(option("query") ?? textAt(config, "scholar", "query") ?? "@*");
      if (!isWanted) return undefined;
      const listed = works.filter(
        (work) => isWanted(work) && (!/(?:^|\s)(?:--cited|-[cC]\b)/.test(call.words) || cited.has(work.key)),
      );
      if ([textAt(config, "scholar", "group_order"), textAt(config, "scholar", "order")].includes("descending"))
        listed.sort((one, other) => Number(yearOf(other)) - Number(yearOf(one)) || 0);
      const items = listed.slice(0, Number(option("max")) || undefined).map((work) => `<li>${referenceOf(work)}</li>`);
      return items.length > 0 ? fragment(`<ol>${items.join("\n")}</ol>`) : "";
    }
    const firstOption = positional.findIndex((word) => word.startsWith("-"));
    const keys = firstOption === -1 ? positional : positional.slice(0, firstOption);
    const found = keys.flatMap((key) => works.find((work) => work.key === key) ?? []);
    if (found.length === 0 && name === "quote") return undefined;
    for (const key of keys) {
      if (found.some((work) => work.key === key)) cited.add(key);
      else run.warn(call, `${key} is not in the bibliography, so it is left out; add it, or fix the key`);
    }
    if (name === "reference") return fragment(found.map(referenceOf).join(" "));
    const citation = found.length > 0 ? escapeHtml(`(${found.map(citationOf).join("; ")})`) : "";
    return name === "cite"
      ? fragment(citation)
      : around(call, "<blockquote>", call.body(), `<footer>${citation}</footer></blockquote>`);
  };
}
