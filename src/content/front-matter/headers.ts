import { canonicalKey, type Field, holdsText } from "./field.js";

const HEADER = /^[ \t]*([A-Za-z][\w-]*)[ \t]*:(?!\/\/)\s*(.*?)\s*$/;
const COMMON_KEYS = /^(?:date|tags|category|categories|slug|authors?|summary|modified|from|to|status|layout)$/;

/** Reads mail-style headers from the top of a file. Null when those lines are only prose with a colon in it. */
export function readHeaders(lines: string[], firstLine: number): { fields: Field[]; lineCount: number } | null {
  const fields: (Field & { value: string })[] = [];
  // An mbox file opens with "From sender date".
  let lineCount = /^From \S+ +\w{3} \w{3} /.test(lines[0] ?? "") ? 1 : 0;
  const isKnownHeader = (line: string) => {
    const [, key = "", value = ""] = HEADER.exec(line) ?? [];
    return COMMON_KEYS.test(canonicalKey(key)) || decides({ key, value, line: 0 });
  };
  const lastKnown = lines.findLastIndex(isKnownHeader);
  for (const line of lines.slice(lineCount)) {
    if (line.trim() === "") break;
    const [, key, value = ""] = HEADER.exec(line) ?? [];
    const last = fields.at(-1);
    if (last && /^[ \t]/.test(line) && !(key && decides({ key, value, line: 0 }))) {
      last.value = `${last.value}${line.trim().startsWith("- ") ? `,${line.trim().slice(1)}` : ` ${line.trim()}`}`;
    } else if (key) fields.push({ key, value, line: firstLine + lineCount });
    // More headers follow, so this line is a value that an editor has wrapped.
    else if (last && lineCount < lastKnown && holdsText(last.key)) last.value = `${last.value} ${line.trim()}`;
    else break;
    lineCount += 1;
  }
  const common = fields.filter(({ key }) => COMMON_KEYS.test(canonicalKey(key)));
  if (!fields.some(decides) && common.length < 2) return null;
  return { fields: fields.map((field) => ({ ...field, value: decodeWords(field.value) })), lineCount };
}

/** A header that prose would not begin with. */
function decides({ key, value }: Field): boolean {
  const name = canonicalKey(key);
  const text = String(value);
  if (name === "date") return /\d{4}/.test(text);
  if (name === "status") return /^(?:draft|hidden|private|published)$/i.test(text);
  if (name === "draft" || name === "published") return /^(?:true|false|yes|no|on|off|0|1)$/i.test(text);
  return name === "title" || name === "subject" || name === "tags";
}

/** RFC 2047 encoded words, as in `=?utf-8?Q?Caf=C3=A9?=`. */
function decodeWords(value: string): string {
  return value
    .replace(/\?=\s+=\?/g, "?==?")
    .replace(/=\?([\w-]+)\?([bq])\?([^?]*)\?=/gi, (word, charset: string, encoding: string, data: string) => {
      const quoted = () =>
        data
          .replaceAll("_", " ")
          .replace(/=([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
      try {
        return new TextDecoder(charset).decode(
          /b/i.test(encoding) ? Buffer.from(data, "base64") : Buffer.from(quoted(), "latin1"),
        );
      } catch {
        return word;
      }
    });
}
