import { z } from "zod";
import { editDistance } from "../../support/near-miss.js";
import { decodeText } from "../decode.js";
import type { Table } from "../front-matter/field.js";
import { lineOfKey, parseToml } from "../front-matter/toml.js";
import { ContentError, error, type Finding } from "../problems.js";
import { type Settings, settingsSchema } from "./schema.js";

export const SETTINGS_FILE = "inkhook.toml";

const MOST_LISTED = 8;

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
        for (const key of issue.keys) {
          const message = `unknown setting \`${[...path, key].join(".")}\`; ${adviceFor(key, path, issue.message.split(" "))}`;
          findings.push(error(lineOfKey(text, [...path, key]), message));
        }
      }
    }
    return { settings: result.data ?? null, written, findings };
  } catch (thrown) {
    if (!(thrown instanceof ContentError)) throw thrown;
    return { settings: null, findings: [error(thrown.line, thrown.message)] };
  }
}

function keysOfTable(schema: unknown): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodPrefault) return keysOfTable(schema.unwrap());
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

/** `known` are the keys of the table at `path`. */
function adviceFor(key: string, path: string[], known: string[]): string {
  const topLevel = settingsSchema.in.shape;
  // Inside a table, a key such as `enabled` or `image` was meant for that table, and would do something else elsewhere.
  const isCommon = path.length > 0 && /^(?:enabled|image)$/.test(key);
  if (!isCommon && path.length > 0 && Object.hasOwn(topLevel, key)) return `move \`${key}\` above the first [table]`;
  const [table] = Object.entries(topLevel).find(([, schema]) => keysOfTable(schema).includes(key)) ?? [];
  if (!isCommon && table) return `move \`${key}\` under [${table}]`;

  const typed = key.toLowerCase();
  const [nearest = ""] = known.toSorted((a, b) => distance(typed, a) - distance(typed, b));
  const isNear = distance(typed, nearest) <= Math.max(2, typed.length / 3);
  const choice = known.length <= MOST_LISTED ? `use one of ${known.join(", ")}.` : "see the manual for the names.";
  return `${isNear ? `did you mean \`${nearest}\`?` : choice} Keys of your own go under [extra]`;
}

/** Edits needed to turn one word into the other. A word that contains the other counts as one edit away. */
function distance(a: string, b: string): number {
  if (a.length > 2 && (a.includes(b) || b.includes(a))) return a === b ? 0 : 1;
  return editDistance(a, b);
}
