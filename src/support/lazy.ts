import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { postpone } from "./deadline.js";
import { packaged } from "./paths.js";

const require = createRequire(import.meta.url);

let postponedLoads = 0;

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    if (made) return made.value;
    const before = postponedLoads;
    const value = make();
    // If `make` caught the error of a package that is not loaded yet, its result is wrong. The task runs again.
    if (postponedLoads === before) made = { value };
    return value;
  };
}

/** Remembers a function's result for as long as its argument exists. The argument must not be changed. */
export function oncePer<Key extends object, T>(make: (key: Key) => T): (key: Key) => T {
  const made = new WeakMap<Key, T>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as T;
  };
}

const STATE = Symbol("lazy fields");

/**
 * Adds fields that are computed on first use. All objects share the getters, because V8 keeps per-object closures alive
 * until a full collection, which pauses requests.
 */
export function lazyFields<Args extends unknown[]>() {
  return <Makers extends Record<string, (...args: Args) => unknown>>(makers: Makers) => {
    const getters = Object.entries(makers).map(([name, make]) => {
      function get(this: { [STATE]: { args: Args; made: Record<string, unknown> } }) {
        const { args, made } = this[STATE];
        if (!(name in made)) made[name] = make(...args);
        const value = made[name];
        // A template may modify an array, so each read gets a copy.
        return Array.isArray(value) ? [...value] : value;
      }
      return [name, { enumerable: true, get }] as const;
    });
    return <Plain extends object>(plain: Plain, ...args: Args) => {
      Object.defineProperty(plain, STATE, { value: { args, made: {} } });
      for (const [name, getter] of getters) Object.defineProperty(plain, name, getter);
      return plain as Plain & { readonly [Name in keyof Makers]: ReturnType<Makers[Name]> };
    };
  };
}

/** The build bundles some of these packages, each into one file. */
function locate(name: string): string {
  const bundled = packaged("dist", "packages", `${name}.cjs`);
  return existsSync(bundled) ? bundled : name;
}

/** Loads a heavy package on first use, without making its callers asynchronous, and never under a deadline. */
export function lazyPackage<T>(name: string, prepare?: (loaded: T) => unknown): () => T {
  let loaded: T | undefined;
  return function load(): T {
    if (loaded !== undefined) return loaded;
    if (postpone(load)) {
      postponedLoads += 1;
      throw new Error(`${name} is not loaded yet`);
    }
    const exported = require(locate(name)) as T;
    prepare?.(exported);
    loaded = exported;
    return exported;
  };
}
