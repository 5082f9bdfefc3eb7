import { appendFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";
import { codeOf, orElse } from "../../support/errors.js";

/** `key` is a URL, or a host that has asked for a pause. */
const recordSchema = z.object({
  key: z.string(),
  is: z.enum(["alive", "gone", "unknown"]),
  why: z.string(),
  until: z.number(),
});

export type CacheRecord = z.output<typeof recordSchema>;

export interface LinkCache {
  get(key: string): CacheRecord | undefined;
  set(record: CacheRecord): void;
}

/** Each result is appended as a line of JSON, so an interrupted run loses nothing. A failure only disables saving. */
export function openLinkCache(file: string, onFailure: (error: unknown) => void): LinkCache {
  const records = new Map<string, CacheRecord>();
  const lineOf = (record: CacheRecord) => `${JSON.stringify(record)}\n`;
  let isBroken = false;
  function attempt(work: () => void): void {
    try {
      if (!isBroken) work();
    } catch (error) {
      isBroken = true;
      onFailure(error);
    }
  }
  function read(): string {
    try {
      return readFileSync(file, "utf8");
    } catch (error) {
      if (codeOf(error) === "ENOENT") return "";
      throw error;
    }
  }

  attempt(() => {
    const text = read();
    for (const line of text.split("\n")) {
      const { data } = recordSchema.safeParse(orElse(null, () => JSON.parse(line)));
      if (data && data.until > Date.now()) records.set(data.key, data);
    }
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    // This drops the expired lines, and a half-written last one.
    const current = [...records.values()].map(lineOf).join("");
    if (current === text) return;
    writeFileSync(`${file}.${process.pid}`, current, { mode: 0o600 });
    renameSync(`${file}.${process.pid}`, file);
  });

  return {
    get: (key) => records.get(key),
    set(record) {
      records.set(record.key, record);
      attempt(() => appendFileSync(file, lineOf(record), { mode: 0o600 }));
    },
  };
}
