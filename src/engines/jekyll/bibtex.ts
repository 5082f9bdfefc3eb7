// The maintained BibTeX packages bring a citation framework or a language model; a few fields as text are enough here.

/** One entry of a BibTeX file, with its fields as plain text. */
export interface Work {
  key: string;
  type: string;
  fields: Map<string, string>;
  authors: { family: string; given: string }[];
}

const ACCENTS: Record<string, string> = {
  "`": "\u0300",
  "'": "\u0301",
  "^": "\u0302",
  "~": "\u0303",
  '"': "\u0308",
  v: "\u030c",
  c: "\u0327",
};
const LETTERS: Record<string, string> = { ss: "ß", o: "ø", O: "Ø", l: "ł", L: "Ł", aa: "å", AA: "Å", ae: "æ", i: "i" };

const plainText = (tex: string) =>
  tex
    .replace(/\\(ss|[oOlLi]|aa|AA|ae)\b/g, (_, name: string) => LETTERS[name] ?? "")
    .replace(/\\([`'^~"]|[vc]\b)\s?\{?(\p{L})/gu, (_, mark: string, letter: string) => letter + ACCENTS[mark])
    .replace(/\\[a-z]+(?=\{)|\\(?=[&%$#_])|[{}]/gi, "")
    .replaceAll("---", "—")
    .replaceAll("--", "–")
    .replace(/[\s~]+/g, " ")
    .trim()
    .normalize();

/** Splits at a separator that is outside braces and quotes. It stops at a brace that closes nothing. */
function splitOutsideGroups(text: string, separator: RegExp): string[] {
  const parts = [""];
  let depth = 0;
  let isQuoted = false;
  for (const [token] of text.matchAll(/\\.|\s+and\s+|\s+|./gs)) {
    depth += Number(token === "{") - Number(token === "}");
    if (depth < 0) break;
    if (token === '"' && depth === 0) isQuoted = !isQuoted;
    if (depth === 0 && !isQuoted && separator.test(token)) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

function nameOf(written: string): Work["authors"][number] {
  const [family = "", ...given] = splitOutsideGroups(written, /^,$/);
  if (given.length > 0) return { family: plainText(family), given: plainText(given.at(-1) ?? "") };
  const words = splitOutsideGroups(written, /^\s+$/).map(plainText);
  return { family: words.pop() ?? "", given: words.join(" ") };
}

/** Reads the entries of a BibTeX file, and skips whatever is none. */
export function parseBibtex(source: string): Work[] {
  const strings = new Map<string, string>();
  const expand = (value: string) =>
    splitOutsideGroups(value, /^#$/)
      .map((part) => /^[{"](.*)[}"]$/s.exec(part)?.[1] ?? strings.get(part.toLowerCase()) ?? part)
      .join("");
  return source.split(/^[ \t]*(?=@\w+\s*\{)/m).flatMap((entry) => {
    const [start, name = ""] = /^@(\w+)\s*\{/.exec(entry) ?? [];
    const type = name.toLowerCase();
    if (!start || type === "comment" || type === "preamble") return [];
    const parts = splitOutsideGroups(entry.slice(start.length).replace(/^[ \t]*%.*/gm, ""), /^,$/);
    const written = new Map(
      parts.flatMap((part): [string, string][] => {
        const [, key, value = ""] = /^([\w-]+)\s*=(.*)$/s.exec(part) ?? [];
        return key ? [[key.toLowerCase(), expand(value)]] : [];
      }),
    );
    if (type === "string") {
      // A string may be made of others, and so could double in length with each one.
      for (const [key, value] of written) strings.set(key, value.slice(0, 500));
      return [];
    }
    const names = splitOutsideGroups(written.get("author") ?? written.get("editor") ?? "", /and/).filter(Boolean);
    const fields = new Map([...written].map(([key, value]) => [key, key === "url" ? value : plainText(value)]));
    return { key: parts[0] ?? "", type, fields, authors: names.map(nameOf) };
  });
}
