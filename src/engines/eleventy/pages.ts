import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import type { Table, Value } from "../../content/front-matter/field.js";
import { codeOf } from "../../content/front-matter/javascript.js";
import { UNKNOWN } from "../../content/marker-characters.js";
import { cleanPath } from "../../content/permalink.js";
import { type Finding, warning } from "../../content/problems.js";
import { aliasesFor } from "../../content/query-addresses.js";
import type { Page, Reading } from "../../content/reading.js";
import { DAY } from "../../support/durations.js";
import { at, fieldsOf, tableOf, textAt, textsAt } from "../data.js";
import { dateOf, lineOf } from "../dates.js";
import { withoutExtension } from "../paths.js";
import type { Cascade } from "./cascade.js";
import { hidesOnlyDrafts, mayDropPages } from "./code.js";
import { computePage, withOwnFilters } from "./computed.js";
import type { EleventyConfig } from "./config.js";
import type { ListsOf } from "./lists.js";
import { coverOf } from "./pictures.js";
import { compileStrictly, filtersOf, languageOf, tryTemplate } from "./templates.js";

const POST_NAME = /^_?(?:posts?|blog|articles?|notes?|writings?)$/i;
/** The keys that plugins and starters make redirects from. */
const ALIAS_KEYS = ["aliases", "redirectFrom", "redirect_from"];
const IN_DOUBT =
  "Inkhook cannot run the code that decides whether and where Eleventy publishes this, so it is kept private; run `inkhook adopt` on the old site";
const ADDRESS_IN_DOUBT =
  "this permalink uses a custom filter that Inkhook cannot run, so the file's path is used instead; run `inkhook adopt` on the old site";

const withoutDate = (name: string) => /\d{4}-\d\d-\d\d-(.*)/s.exec(name)?.[1] ?? name;

export function createPageReader(
  config: EleventyConfig,
  cascade: Cascade,
  listsOf: ListsOf,
  zone: string,
  mainLanguage: string,
  pictureFolder: string | undefined,
) {
  const filters = withOwnFilters(config, filtersOf(config.pathPrefix));
  const dropsPages = config.preprocessors.some(mayDropPages);
  const verdicts = new Map<string, boolean>();
  function isHarmless(code: string): boolean {
    if (!verdicts.has(code)) verdicts.set(code, hidesOnlyDrafts(code));
    return verdicts.get(code) === true;
  }
  const compiled = new Map<string, (context: object) => string>();

  function contextOf({ path, place, fields, firstSeen }: Page, findings: Finding[], line: number) {
    const { data, inherited } = cascade.dataOf(path, tableOf(fields));
    const { dir, name } = posix.parse(place.inner);
    const own = /\d/.test(textAt(data, "date") ?? "") ? data.date : /\d{4}-\d\d-\d\d/.exec(path)?.[0];
    const written = dateOf(own, zone, findings, line);
    const date = written ?? (dateOf(firstSeen, zone) as Moment);
    const page = {
      date: new Date(date.time),
      inputPath: `./${path}`,
      fileSlug: withoutDate(withoutDate(name) === "index" ? posix.basename(dir) : name),
      filePathStem: posix.join("/", dir, withoutDate(name)),
      outputFileExtension: "html",
    };
    return { data, inherited, written, date, context: { ...data, ...(written && { date: page.date }), page } };
  }

  function fill(template: string, path: string, data: Table, context: object): string {
    if (!/\{[{%]/.test(template) || data.dynamicPermalink === false) return template;
    const language = languageOf(path, textAt(data, "templateEngineOverride"), config);
    const render = compiled.get(language + template) ?? compileStrictly(template, language, filters);
    compiled.set(language + template, render);
    return tryTemplate(() => render(context));
  }

  /** Puts what a blog's code computes for a page into its data. */
  function compute(path: string, written: Table, context: Table, time: number) {
    const code = [
      written.eleventyComputed,
      ...["draft", "permalink"].flatMap((key) => [written[key], at(written, "eleventyComputed", key)]),
    ].flatMap((value) => codeOf(value) ?? []);
    // Inkhook schedules a post itself, so the code's own test of the date must pass.
    const result =
      code.length + config.preprocessors.length > 0
        ? config.scripts?.evaluate((run) => computePage(run, cascade, path, context), Math.max(Date.now(), time + DAY))
        : undefined;
    const { values = {}, isDropped, isDecided } = typeof result === "object" ? result : {};
    const hasPermalink = Object.hasOwn(values, "permalink");
    const data: Table = {
      ...written,
      ...values,
      ...(hasPermalink && { eleventyComputed: null }),
      ...(isDropped && { draft: true }),
    };
    const isInDoubt = (isDropped === undefined && dropsPages) || (!isDecided && !code.every(isHarmless));
    return { data, values, isInDoubt: isInDoubt || config.hasUnknownInput };
  }

  function read(page: Page, findings: Finding[]): Reading {
    const { inherited, written, date, ...before } = contextOf(page, findings, lineOf(page, "date"));
    const { data, values, isInDoubt } = compute(page.path, before.data, before.context as unknown as Table, date.time);
    const context = { ...before.context, ...values, page: before.context.page };
    const { dir, name } = posix.parse(page.place.inner);
    const candidates: (Value | undefined)[] = [at(data, "eleventyComputed", "permalink"), data.permalink];
    const permalink = candidates.find((value) => value !== undefined && value !== null && codeOf(value) === undefined);
    const own = typeof permalink === "string" ? fill(permalink, page.path, data, context) : "";
    const draft = (typeof permalink !== "string" && permalink !== undefined) || own === "false" || Boolean(data.draft);
    if (!draft && (isInDoubt || own.includes(UNKNOWN)))
      findings.push({
        ...warning(lineOf(page, "permalink"), isInDoubt ? IN_DOUBT : ADDRESS_IN_DOUBT),
        endsWithAdoption: true,
      });

    const usual =
      name === "index" || name === posix.basename(dir) ? `${dir}/` : `${withoutExtension(page.place.inner)}/`;
    const url = cleanPath(own && own !== "false" && !own.includes(UNKNOWN) ? own : usual);
    const tags = [...new Set(textsAt(data, "tags"))];
    const isAmongPosts = [...tags, ...dir.split("/").slice(0, name === "index" ? -1 : undefined)].some((word) =>
      POST_NAME.test(word),
    );
    const isPost =
      page.place.format === "markdown"
        ? isAmongPosts || (written !== null && dir !== "" && !/^pages?$/.test(dir))
        : isAmongPosts && written !== null;
    // By its convention, a language has a top folder whose data names it.
    const [top = "", ...below] = withoutExtension(page.place.inner).split("/");
    const isTranslated = below.length > 0 && (textAt(data, "lang") ?? textAt(data, "locale")) === top;
    const listings = listsOf({ ...context.page, url, data: context as unknown as Table, isPost });
    return {
      kind: isPost ? "post" : "page",
      url,
      aliases: config.scripts ? ALIAS_KEYS.flatMap((key) => textsAt(data, key)).flatMap(aliasesFor) : [],
      date: isPost ? date : written,
      draft,
      opensAt: written?.time ?? 0,
      ...(isInDoubt && { isInDoubt }),
      ...(data.eleventyExcludeFromCollections === true && { unlisted: true }),
      guid: null,
      labels: tags.filter((tag) => !/^(?:posts?|all|nav)$/.test(tag)),
      inherited: fieldsOf({ ...inherited, ...coverOf(data, pictureFolder) }),
      engineId: listings.find(({ id }) => id)?.id,
      listings,
      ...(isTranslated && { translationKey: below.join("/") }),
      ...(isTranslated && top !== mainLanguage.slice(0, top.length) && { language: top, home: `/${top}/` }),
    };
  }

  return { read, contextOf: (page: Page) => contextOf(page, [], 1).context };
}
