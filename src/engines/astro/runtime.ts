import { posix } from "node:path";
import { member } from "../script/members.js";
import { createRealm } from "../script/realm.js";
import type { Sources } from "../script/sources.js";
import {
  type Fields,
  isCallable,
  isFields,
  isUnknown,
  itemsOf,
  MORE,
  partly,
  toScript,
  UNKNOWN,
} from "../script/values.js";
import { contentPackage } from "./collections.js";
import type { Project } from "./project.js";

/** The content that routes are evaluated with. Each file is tried alone, so its address depends on no other. */
export interface World {
  /** The entries of a collection. */
  collection(name: string): unknown[];
  /** The modules of the Markdown files that match some patterns, by their paths from the top of the repository. */
  glob(patterns: string[]): [string, unknown][] | undefined;
  entry(collection: string, id: unknown): unknown;
  now: number;
}

/** Marks what `paginate` returns. */
export const PAGINATED = "\0paginated";
/** Holds the options that were given to @astrojs/rss. */
export const FEED = "\0feed";
/** The entry that a `Content` component shows. */
export const SHOWS = "\0shows";
/** Holds the target of `Astro.redirect`. */
export const REDIRECT = "\0redirect";

export function environmentOf({ site, base, config }: Project): Fields {
  const BASE_URL =
    base === "" ||
    config.trailingSlash === "always" ||
    (config.trailingSlash !== "never" && String(config.base).endsWith("/"))
      ? `${base}/`
      : base;
  const env = partly({ PROD: true, DEV: false, MODE: "production", SSR: true, SITE: site, BASE_URL });
  return { "import.meta": partly({ env }), process: partly({ env: partly({ NODE_ENV: "production" }) }) };
}

function paginate(data: unknown, options: unknown = {}): unknown {
  const { params = {}, props = {} } = isFields(options) ? options : { params: UNKNOWN };
  return [{ params, props: { ...(isFields(props) && props), page: partly({ data }) }, [PAGINATED]: true }];
}

/** The `feed` package, with its items in the form that @astrojs/rss takes. */
function newFeed(options: unknown): Fields {
  const items: unknown[] = [];
  const written =
    (format: string, ...keys: string[]) =>
    () => {
      const withId = (item: unknown) => ({ id: keys.map((key) => member(item, key)).find(Boolean) });
      return { [FEED]: { format, title: member(options, "title"), items: items.map(withId) } };
    };
  return partly({
    addItem: (item: unknown) => void items.push(item),
    rss2: written("rss", "guid", "id", "link"),
    atom1: written("atom", "id", "link"),
    json1: written("json", "id"),
  });
}

/** A realm with Astro's modules. It notes which entries are rendered. */
export function createRuntime(project: Project, sources: Sources, world: World) {
  const rendered = new Set<unknown>();
  function render(entry: unknown) {
    rendered.add(member(entry, "data"));
    return partly({ Content: { [SHOWS]: member(entry, "data") } });
  }
  const withRender = (entry: unknown) =>
    isFields(entry) ? Object.assign(entry, { render: () => render(entry) }) : entry;

  function getCollection(name: unknown, filter: unknown): unknown {
    if (typeof name !== "string") return [MORE];
    const entries = world.collection(name).map(withRender);
    return filter === undefined ? entries : realm.call(member(entries, "filter"), [filter], entries);
  }
  function getEntry(first: unknown, id: unknown): unknown {
    const name = isFields(first) ? first.collection : first;
    return typeof name === "string"
      ? withRender(world.entry(name, isFields(first) ? (first.id ?? first.slug) : id))
      : UNKNOWN;
  }
  function globFrom(file: string, written: unknown): [string, unknown][] | undefined {
    const patterns = [written].flat();
    if (!patterns.every((one) => typeof one === "string")) return undefined;
    const fromTop = (one: string) =>
      one.startsWith(".") ? posix.join(file, "..", one) : (project.loader.aliasesOf?.(one)[0] ?? one);
    const found = world.glob(patterns.map((one) => (one.startsWith("!") ? `!${fromTop(one.slice(1))}` : fromTop(one))));
    const keyOf = (path: string) =>
      patterns[0]?.startsWith(".")
        ? posix.relative(`/${file}/..`, `/${path}`).replace(/^(?!\.\.\/)/, "./")
        : `/${path}`;
    return found?.map(([path, module]) => [keyOf(path), module]);
  }
  function itemsOfModules(modules: unknown): unknown {
    if (!isFields(modules)) return UNKNOWN;
    return Object.values(modules).map((one) => ({ link: member(isCallable(one) ? one() : one, "url") }));
  }

  const site = project.site === undefined ? undefined : (URL.parse(project.site) ?? UNKNOWN);
  const contextOf = (file: string, params: unknown = UNKNOWN, props: unknown = UNKNOWN) =>
    partly({
      site,
      params,
      props,
      redirect: (target: unknown) => ({ [REDIRECT]: target }),
      slots: partly({ has: (name: unknown) => name === "default" || UNKNOWN }),
      glob: (patterns: unknown) => globFrom(file, patterns)?.map(([, module]) => module) ?? [MORE],
    });
  const rss = (options: unknown) => ({ [FEED]: options });

  const realm = createRealm(sources, {
    now: () => world.now,
    packageOf: (name) =>
      name === "feed"
        ? partly({ Feed: newFeed })
        : name === "@astrojs/rss"
          ? partly({ default: rss, getRssString: rss, pagesGlobToRssItems: itemsOfModules })
          : name === "astrowind:config"
            ? partly(toScript(project.virtualConfig) as Fields)
            : contentPackage(name, { getCollection, getEntry, getEntryBySlug: getEntry, render }),
    globalsOf(file) {
      const globals = environmentOf(project);
      function glob(patterns: unknown, options: unknown) {
        const isEager = member(options ?? {}, "eager") === true;
        const found = member(options ?? {}, "import") === undefined ? globFrom(file, patterns) : undefined;
        return found
          ? Object.fromEntries(found.map(([key, module]) => [key, isEager ? module : () => module]))
          : UNKNOWN;
      }
      Object.assign(globals["import.meta"] as Fields, { glob });
      return { ...globals, Astro: contextOf(file), Response: (body: unknown) => body };
    },
  });

  return {
    /** The `data` of each entry that has been rendered. */
    rendered,
    /** What `getStaticPaths` returns, or undefined if the file has none. Astro runs it apart from the page's script. */
    pathsOf(file: string): unknown[] | undefined {
      if (file.endsWith(".astro")) realm.load(file, {}, ({ type }) => /^(?:Import|Export|Function)/.test(type));
      const source = sources.get(file);
      if (!source?.error && !source?.program.body.some(({ type }) => type.startsWith("Export"))) return undefined;
      const getStaticPaths = realm.exportOf(file, "getStaticPaths");
      return getStaticPaths === undefined
        ? undefined
        : itemsOf(realm.call(getStaticPaths, [partly({ paginate })])).flat();
    },
    /** Evaluates the script of a page or a component. */
    load: (file: string, params: unknown, props: unknown) =>
      realm.load(file, { Astro: contextOf(file, params, props) }),
    /** The options that an endpoint gives to @astrojs/rss. */
    feedOf(file: string, params: unknown, props: unknown): unknown {
      const handler = realm.exportOf(file, "GET") ?? realm.exportOf(file, "get");
      const response = realm.call(handler, [contextOf(file, params, props)]);
      return isUnknown(response) ? UNKNOWN : (member(response, FEED) ?? member(response, "body", FEED));
    },
    exportOf: realm.exportOf,
  };
}

export type Runtime = ReturnType<typeof createRuntime>;
