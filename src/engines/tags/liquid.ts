import type { Liquid, LiquidOptions } from "liquidjs";
import { MAX_POST_BYTES } from "../../content/limits.js";
import { UNKNOWN } from "../../content/marker-characters.js";
import { lazyPackage } from "../../support/lazy.js";
import { TEMPLATE } from "./calls.js";
import type { Filters } from "./nunjucks.js";

const liquidjs = lazyPackage<typeof import("liquidjs")>("liquidjs");

const OUTPUT = /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|\{%.*?%\}|(\{\{.*?\}\})/gs;

/** `include` gives a file's text. No file is ever read from the disk. */
export function createLiquid(options: LiquidOptions, filters: Filters, include: (name: string) => string): Liquid {
  const fs = {
    existsSync: () => true,
    exists: async () => true,
    readFileSync: include,
    readFile: async (name: string) => include(name),
    resolve: (_: string, name: string) => name,
    contains: async () => true,
    containsSync: () => true,
  };
  const liquid = new (liquidjs().Liquid)({
    fs,
    relativeReference: false,
    memoryLimit: 20 * MAX_POST_BYTES,
    locale: "en-US",
    ...options,
  });
  for (const [name, filter] of Object.entries(filters)) liquid.registerFilter(name, filter);
  return liquid;
}

/** Ruby's Liquid skips a `{{ }}` that it cannot parse, which is common in code samples. Here it stays as text. */
export function withoutFaultyOutputs(liquid: Liquid, source: string): string {
  return source.replace(OUTPUT, (whole, output: string | undefined) => {
    try {
      if (output) liquid.parse(output);
      return whole;
    } catch {
      return TEMPLATE.quote(whole);
    }
  });
}

/** Defines each unknown filter of a template as one that returns UNKNOWN. */
export function markUnknownFilters(liquid: Liquid, template: string): void {
  for (const [, name = ""] of template.matchAll(/\|\s*([a-z]\w*)/gi)) {
    if (!Object.hasOwn(liquid.filters, name))
      liquid.registerFilter(name, (value) => (Array.isArray(value) ? value : UNKNOWN));
  }
}
