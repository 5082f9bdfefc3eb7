import { createRequire } from "node:module";
import { postpone } from "./deadline.js";

const require = createRequire(import.meta.url);

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** Loads a heavy package on first use, without making its callers asynchronous, and never under a deadline. */
export function lazyPackage<T>(name: string, prepare?: (loaded: T) => unknown): () => T {
  let loaded: T | undefined;
  return function load(): T {
    if (loaded !== undefined) return loaded;
    if (postpone(load)) throw new Error(`${name} is not loaded yet`);
    const exported = require(name) as T;
    prepare?.(exported);
    loaded = exported;
    return exported;
  };
}
