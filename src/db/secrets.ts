import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { type Db, queries } from "./open.js";

export function createSecrets(db: Db) {
  const sql = queries(db);
  const find = (name: string) => sql.value<string>("SELECT value FROM secrets WHERE name = ?", name);

  /** If two processes create a secret at once, the first to store it wins. */
  function keep(name: string, make: () => string): string {
    if (find(name) === undefined) sql.run("INSERT OR IGNORE INTO secrets VALUES (?, ?)", name, make());
    return find(name) as string;
  }

  /** `purpose` prevents a signature that was made for one use from being accepted for another. */
  function sign(purpose: string, text: string): string {
    const key = keep("signing", () => randomBytes(32).toString("hex"));
    return createHmac("sha256", key).update(`${purpose}\n${text}`).digest("hex").slice(0, 32);
  }

  return {
    find,
    keep,
    sign,
    isSigned(purpose: string, text: string, signature = ""): boolean {
      const given = Buffer.from(signature);
      const wanted = Buffer.from(sign(purpose, text));
      return given.length === wanted.length && timingSafeEqual(given, wanted);
    },
  };
}

export type Secrets = ReturnType<typeof createSecrets>;
