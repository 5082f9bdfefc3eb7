import { createKeyStore } from "../db/keys.js";
import type { Db } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { codeOf, HttpError, isDiskFull } from "../support/errors.js";

const KEYS_AND_PASTES = "Keys and pastes are";

/** Failures of app.db have their own class, so that they never trigger a rebuild of content.db. */
export class AppDbUnavailable extends HttpError {
  constructor(
    what: string,
    override readonly cause?: unknown,
  ) {
    super(503, `${what} unavailable; the server's log says why`, { "Retry-After": "300" });
  }
}

/** Opens the stores of app.db. Any failure becomes a 503, so that the blog itself keeps working. */
export function openAppStores(open: () => Db, onUnusable: (error: unknown) => void) {
  let db: Db | undefined;
  try {
    db = open();
  } catch (error) {
    onUnusable(error);
  }

  function required(what = KEYS_AND_PASTES): Db {
    if (!db) throw new AppDbUnavailable(what);
    return db;
  }

  function guarded<Store extends object>(create: (db: Db) => Store, what = "This is"): Store {
    let store: Store | undefined;
    const method =
      (name: string | symbol) =>
      (...values: unknown[]) => {
        try {
          store ??= create(required(what));
          return Reflect.apply(Reflect.get(store, name) as () => unknown, store, values);
        } catch (error) {
          throw codeOf(error).startsWith("SQLITE_") && !isDiskFull(error) ? new AppDbUnavailable(what, error) : error;
        }
      };
    return new Proxy({} as Store, { get: (_, name) => method(name) });
  }

  return {
    keys: guarded(createKeyStore, KEYS_AND_PASTES),
    pastes: guarded(createPasteStore, KEYS_AND_PASTES),
    guarded,
    /** Throws if app.db could not be opened. */
    require: required,
    close: () => void db?.close(),
  };
}

export type AppStores = ReturnType<typeof openAppStores>;
