import type { Environment, LoaderSource } from "nunjucks";
import { UNKNOWN } from "../../content/marker-characters.js";
import { lazyPackage } from "../../support/lazy.js";

export const nunjucks = lazyPackage<typeof import("nunjucks")>("nunjucks");

export type Filters = Record<string, (value: unknown, ...rest: unknown[]) => unknown>;

export interface NunjucksOptions {
  filters?: Filters;
  include?(name: string): string | undefined;
  autoescape?: boolean;
  /** An unknown filter returns UNKNOWN for text. By default it returns its input. */
  marksUnknown?: boolean;
}

export function createNunjucks({
  filters = {},
  include,
  autoescape = false,
  marksUnknown,
}: NunjucksOptions): Environment {
  const getSource = (path: string) => {
    const src = include?.(path);
    return (src === undefined ? null : { src, path, noCache: true }) as LoaderSource;
  };
  const environment = new (nunjucks().Environment)({ getSource }, { autoescape });
  for (const [name, filter] of Object.entries(filters)) environment.addFilter(name, filter);
  const known = environment.getFilter.bind(environment);
  const unknownFilter = (value: unknown) =>
    marksUnknown && (typeof value === "string" || value instanceof Date) ? UNKNOWN : value;
  environment.getFilter = (name) => {
    try {
      return known(name);
    } catch {
      return unknownFilter;
    }
  };
  return environment;
}
