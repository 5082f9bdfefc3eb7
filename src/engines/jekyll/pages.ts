import { posix } from "node:path";
import { type Moment, momentAt } from "../../content/dates.js";
import type { Listing } from "../../content/entry.js";
import { asBoolean } from "../../content/fields.js";
import type { Table } from "../../content/front-matter/field.js";
import type { Finding } from "../../content/problems.js";
import type { Page, Reading } from "../../content/reading.js";
import { fieldsOf, merge, tableOf, textAt, textsAt } from "../data.js";
import { clockOf, dateOf, lineOf } from "../dates.js";
import { addressOf, publicUrl, withoutExtension } from "../paths.js";
import { urlOf } from "./addresses.js";
import { DATED_NAME, type Files, type JekyllFile } from "./files.js";
import type { Post } from "./lists.js";

/** YAML takes this for a time in UTC, which Jekyll then moves to the site's zone. */
const YAML_TIME = /^\d{4}-\d\d?-\d\d?(?:[Tt]|\s+)\d\d?:\d\d:\d\d(?:\.\d*)?$/;
const LIST_LAYOUT = /^(?:home|blog|posts|archives?|tags?|categor(?:y|ies))(?:$|[-_]|page|s$)/i;

const wordsAt = (data: Table, key: string) =>
  typeof data[key] === "string" ? data[key].split(/\s+/).filter(Boolean) : textsAt(data, key);
const pluralAt = (data: Table, one: string, many: string) =>
  textsAt(data, one).length > 0 ? textsAt(data, one) : wordsAt(data, many);

/** What Chirpy puts before the path of a picture: the site's CDN, and then the post's folder. */
function mediaBaseOf(data: Table, config: Table): string {
  const folder = textAt(data, "media_subpath") ?? textAt(data, "img_path") ?? "";
  const isChirpy = /chirpy/i.test(`${config.theme} ${config.remote_theme}`);
  const cdn = isChirpy ? publicUrl(textAt(config, "cdn") ?? textAt(config, "img_cdn")) : undefined;
  return publicUrl(folder) ?? (cdn ?? "") + posix.join("/", folder).replace(/\/$/, "");
}

export function createPageReader(
  config: Table,
  files: Files,
  zone: string,
  listsOf: (post: Post, date: Moment) => Listing[],
  hasRulesOf03: boolean,
) {
  /** The page as Liquid sees it, and what that was made from. */
  function documentOf(page: Page, findings: Finding[]) {
    const file = files.fileAt(page.path) as JekyllFile;
    const defaults = files.defaultsOf(file);
    const own = tableOf(page.fields);
    const data = merge(defaults, own);
    const name = posix.basename(file.inner);
    const [, day, undated] = file.type === "pages" ? [] : (DATED_NAME.exec(name) ?? []);
    const isUtc = YAML_TIME.test(textAt(data, "date") ?? "") && !page.fields.some(({ isQuoted }) => isQuoted);
    const written =
      dateOf(data.date, isUtc ? "UTC" : zone, findings, lineOf(page, "date")) ??
      dateOf(
        day?.replace(/^\d\d-/, (year) => `${year < "69" ? 20 : 19}${year}`),
        zone,
        findings,
      );
    const date = momentAt(written?.time ?? Date.parse(page.firstSeen), zone);
    const fileSlug = (undated ?? withoutExtension(name)).replace(/\.+$/, "");
    const slug = textAt(data, "slug") ?? fileSlug;
    const categories = [
      ...new Set([
        ...file.above,
        ...wordsAt(defaults, "categories"),
        ...wordsAt(own, "categories"),
        ...textsAt(data, "category"),
      ]),
    ];
    const url = urlOf({ file, permalink: textAt(data, "permalink"), slug, date, categories }, config, files);
    const title =
      file.type === "pages"
        ? undefined
        : fileSlug
            .split("-")
            .map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase())
            .join(" ");
    const post: Post = {
      title: page.title ?? title,
      ...data,
      ...(file.type !== "pages" && {
        date: Object.assign(new Date(date.time), { toString: () => clockOf(date).toFormat("yyyy-MM-dd HH:mm:ss ZZZ") }),
        slug,
      }),
      url,
      id: posix.join(posix.dirname(url), slug),
      path: file.inner,
      name,
      collection: file.type === "drafts" ? "posts" : file.type,
      categories,
      tags: pluralAt(data, "tag", "tags"),
    };
    return { file, defaults, data, post, date, isDated: written !== null, title };
  }

  function read(page: Page, findings: Finding[]): Reading {
    const { file, defaults, data, post, date, isDated, title } = documentOf(page, findings);
    const isPost = post.collection === "posts";
    const listings = file.type === "pages" ? [] : listsOf(post, date);
    const isList = !isPost && LIST_LAYOUT.test(textAt(data, "layout") ?? "");
    const tag = textAt(data, "tag") ?? textAt(data, "category") ?? textAt(data, "taxonomy");
    const language = textAt(data, "lang");
    const hasOwnZone = config.timezone !== undefined || zone !== "UTC";
    const mediaBase = mediaBaseOf(data, config);
    return {
      kind: isPost ? "post" : "page",
      url: addressOf(post.url),
      aliases: textsAt(data, "redirect_from").map(addressOf),
      // With no zone set, the address follows UTC, and the page shows the author's own day.
      date: isPost || isDated ? (!hasOwnZone && dateOf(data.date, zone)) || date : null,
      draft: file.type === "drafts" || data.published === null || asBoolean(data.published) === false,
      opensAt: isDated && file.type !== "pages" && config.future !== true ? date.time : 0,
      guid: null,
      labels: isList ? [] : [...post.tags, ...post.categories],
      title,
      inherited: fieldsOf(defaults),
      engineId: listings.find(({ id }) => id)?.id,
      listings,
      ...(isList && { lists: tag ? { tag } : {} }),
      ...(language && { language }),
      ...(mediaBase && { mediaBase }),
      // Only pagination and themes' lists know `hidden`.
      ...(hasRulesOf03 && isPost && asBoolean(data.hidden) === true && { staysInFeeds: true }),
    };
  }

  return { read, liquidPageOf: (page: Page) => documentOf(page, []).post };
}
