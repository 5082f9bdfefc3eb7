import { fail } from "./values.js";

/** Zola 0.23 has Tera 2, and earlier versions have Tera 1. */
export type Version = 1 | 2;

const SPACE = /\s*/y;
const NAME = /[A-Za-z_]\w*/y;
const STRING = { 1: /"[^"]*"|'[^']*'|`[^`]*`/y, 2: /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`/sy };
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

/** A position in a template. Each method skips white space first. */
export class Scanner {
  at = 0;
  /** Every string that has been read. */
  readonly strings: string[] = [];

  constructor(
    readonly source: string,
    readonly version: Version,
  ) {}

  /** Consumes a word, a symbol or a sticky pattern, if it comes next. */
  take(wanted: string | RegExp): string | undefined {
    SPACE.lastIndex = this.at;
    const start = this.at + (SPACE.exec(this.source)?.[0].length ?? 0);
    let found: string | undefined;
    if (typeof wanted === "string") {
      const isLonger = /\w$/.test(wanted) && /\w/.test(this.source.charAt(start + wanted.length));
      found = this.source.startsWith(wanted, start) && !isLonger ? wanted : undefined;
    } else {
      wanted.lastIndex = start;
      found = wanted.exec(this.source)?.[0];
    }
    if (found !== undefined) this.at = start + found.length;
    return found;
  }

  sees(wanted: string | RegExp): boolean {
    const { at } = this;
    const found = this.take(wanted);
    this.at = at;
    return found !== undefined;
  }

  expect(wanted: string | RegExp): string {
    return this.take(wanted) ?? this.reject();
  }

  reject(): never {
    const next = this.source.slice(this.at, this.at + 20).trim();
    return fail(next ? `unexpected "${next.split("\n")[0]}"` : "a tag or a block is not closed");
  }

  name(): string {
    return this.expect(NAME);
  }

  string(): string | undefined {
    const written = this.take(STRING[this.version])?.slice(1, -1);
    const text = this.version === 1 ? written : written?.replace(/\\(.)/gs, (_, next: string) => ESCAPES[next] ?? next);
    if (text !== undefined) this.strings.push(text);
    return text;
  }

  /** Reads items up to and including `end`. Zola does not insist on the commas. */
  list<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.take(end)) {
      items.push(item());
      this.take(",");
    }
    return items;
  }
}
