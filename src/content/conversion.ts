import type { Finding } from "./problems.js";
import type { Dialect } from "./render/dialect.js";

export type ConversionOptions = Dialect & { title: string | null };

/** What another program has made of a body. */
export interface Conversion {
  html: string;
  findings: Finding[];
  /** Set if the program is missing, to the advice on installing it. The HTML is then only a stand-in. */
  waitsFor?: string;
}
