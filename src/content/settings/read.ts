import { editDistance } from "../../support/near-miss.js";
import { decodeText } from "../decode.js";
import type { Table } from "../front-matter/field.js";
import { lineOfKey, parseToml } from "../front-matter/toml.js";
import { ContentError, error, type Finding } from "../problems.js";
import { DEFAULT_SETTINGS, type Settings, settingsSchema } from "./schema.js";
import { DEFAULT_PHRASES, DEFAULT_WORDS } from "./words.js";

export const SETTINGS_FILE = "inkhook.toml";

/** Reads inkhook.toml. Any error leaves `settings` null. `written` holds just the keys that the file sets. */
export function readSettings(bytes: Buffer): { settings: Settings | null; written?: Table; findings: Finding[] } {
  try {
    const { text, findings } = decodeText(bytes);
    const written = parseToml(text);
    const result = settingsSchema.safeParse(written);
    for (const issue of result.error?.issues ?? []) {
      const path = issue.path.map(String);
      if (issue.code !== "unrecognized_keys") {
        findings.push(error(lineOfKey(text, path), `\`${path.join(".")}\` ${issue.message}`));
      } else {
        for (const key of issue.keys) findings.push(error(lineOfKey(text, [...path, key]), unknownKey(path, key)));
      }
    }
    return { settings: result.data ?? null, written, findings };
  } catch (thrown) {
    if (!(thrown instanceof ContentError)) throw thrown;
    return { settings: null, findings: [error(thrown.line, thrown.message)] };
  }
}

function unknownKey(path: string[], key: string): string {
  const [table] = path;
  const { ownWords: _, ...defaults } = DEFAULT_SETTINGS;
  const topLevel: Record<string, unknown> = {
    ...defaults,
    words: { ...DEFAULT_WORDS, ...DEFAULT_PHRASES },
    engine: "",
    languages: [],
    menu: { title: "", url: "" },
  };
  const known = Object.keys(table ? Object(topLevel[table]) : topLevel);
  const name = `unknown setting \`${[...path, key].join(".")}\``;
  if (table && Object.hasOwn(topLevel, key)) return `${name}; move \`${key}\` above the first [table]`;
  const [nearest] = known.toSorted((a, b) => distance(key.toLowerCase(), a) - distance(key.toLowerCase(), b));
  return `${name}; did you mean \`${nearest}\`? Keys of your own go under [extra]`;
}

/** Edits needed to turn one word into the other. A word that contains the other counts as one edit away. */
function distance(a: string, b: string): number {
  if (a.length > 2 && (a.includes(b) || b.includes(a))) return a === b ? 0 : 1;
  return editDistance(a, b);
}
