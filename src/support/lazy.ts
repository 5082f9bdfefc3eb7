import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** Loads a heavy package on first use, without making its callers asynchronous. */
export function lazyPackage<T>(name: string): () => T {
  return once(() => require(name) as T);
}
