import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { at, setOnly, tableAt, textAt, withLowerKeys } from "../data.js";
import { bounded } from "../script/limits.js";
import type { Sources } from "../script/sources.js";
import { toData } from "../script/values.js";
import type { Project } from "./project.js";
import type { Route } from "./routes.js";
import { createRuntime } from "./runtime.js";

/** Astro has no settings for these, so each starter has a file of constants. */
export const isConstantsFile = (inner: string): boolean =>
  /^(?:(?:data|config|settings|lib|utils)\/)?(?:site[.-]?)?(?:config|consts|constants|settings|site|navigation|socials?)\.(?:[mc]?[jt]s|json)$/i.test(
    inner,
  );

const NO_CONTENT = { collection: () => [], glob: () => undefined, entry: () => undefined, now: 0 };

/** `/old/[...rest]` in Astro is `/old/*` in Inkhook, and `[slug]` is `:slug`. */
function redirectsOf({ config }: Project): Table {
  const translate = (path: string, rest: string) => path.replace(/\[\.\.\.\w+\]/, rest).replace(/\[(\w+)\]/g, ":$1");
  return Object.fromEntries(
    Object.entries(tableAt(config, "redirects")).flatMap(([from, given]) => {
      const to = textAt(given) ?? textAt(given, "destination");
      return to ? [[translate(from, "*"), translate(to, ":splat")]] : [];
    }),
  );
}

/** What the files of constants export, with lower-case keys. */
export function readConstants(project: Project, sources: Sources, files: string[]): Table {
  const exportsOf = (file: string) =>
    tableAt(toData(bounded(() => createRuntime(project, sources, NO_CONTENT).exportOf(file, "*"))));
  return withLowerKeys(Object.assign({}, project.virtualConfig, ...files.map(exportsOf)));
}

/** The site's title, description, author and language, where they are plain data, and its redirects. */
export function readIdentity(project: Project, constants: Table, routes: Route[]): Table {
  const named = (name: RegExp) =>
    Object.entries(constants).flatMap(([key, value]) => (name.test(key) && isTable(value) ? [value] : []));
  const main = routes.find(({ isFeed, pattern }) => isFeed && pattern.lastIndexOf("/") === 0);
  const tables: Value[] = [
    ...named(/^(?:site|default$|config$|metadata$)/).flatMap((one) => [one, at(one, "site") ?? {}]),
    constants,
    toData(main?.feed),
  ];
  const first = (...keys: string[]) =>
    tables.flatMap((table) => keys.flatMap((key) => textAt(table, key) ?? textAt(table, `site_${key}`) ?? [])).at(0);
  const redirects = redirectsOf(project);
  return setOnly({
    title: first("title", "name"),
    description: first("description", "desc", "subtitle"),
    author: first("author") ?? textAt(named(/^(?:profile|author)/)[0], "name"),
    language: (textAt(project.config, "i18n", "defaultLocale") ?? first("lang", "language", "locale"))?.replace(
      "_",
      "-",
    ),
    redirects: Object.keys(redirects).length > 0 ? redirects : undefined,
  });
}
