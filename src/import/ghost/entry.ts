import { DateTime } from "luxon";
import { cleanPath } from "../../content/permalink.js";
import { segment, slugify } from "../../content/slug.js";
import { UserError } from "../../support/errors.js";
import { collapseSpaces } from "../../support/text.js";
import { decodePath } from "../../support/urls.js";
import { withFormulas } from "../blog/formulas.js";
import type { OldEntry, Term } from "../blog/model.js";
import { plainText } from "../markdown/tree.js";
import { withoutControls } from "../text.js";
import { simplifyCards } from "./cards.js";
import { htmlOf } from "./documents.js";
import { fieldOf, isOn, type Row } from "./rows.js";
import { type Survey, TYPESETTER } from "./survey.js";

export interface Site extends Survey {
  url: string;
  timezone: string;
  permalink: string;
}

const TOKENS = ["id", "slug", "year", "month", "day", "primary_tag", "primary_author", "author"];
const GATED = /<!--\s*kg-gated-block:begin\s(.*?)-->(.*?)(?:<!--\s*kg-gated-block:end\s*-->|$)/gs;

/** Accepts `{slug}` from routes.yaml, and `:slug` from earlier versions of Ghost. */
export function readPermalink(written: string): string {
  const pattern = cleanPath(`${written.replace(/\{(\w+)\}/g, ":$1")}/`);
  const unknown = [...pattern.matchAll(/:(\w+)/g)].some(([, name = ""]) => !TOKENS.includes(name));
  if (!unknown && /:(?:slug|id)\b/.test(pattern)) return pattern;
  throw new UserError(
    `${written} is not a Ghost permalink; give the one in routes.yaml, such as --permalink '/blog/{slug}/'`,
  );
}

/** Ghost writes milliseconds, ISO 8601, or SQL's form in UTC. */
function momentOf(value: unknown, zone: string): DateTime | undefined {
  const text = String(value ?? "");
  const moment = /^\d{11,}$/.test(text)
    ? DateTime.fromMillis(Number(text))
    : DateTime.fromISO(text.replace(" ", "T"), { zone: "utc" });
  return moment.isValid ? moment.setZone(zone).startOf("second") : undefined;
}

/** An unknown status or visibility hides the post. */
function hiddenAs(post: Row, site: Site): string | undefined {
  const status = fieldOf(post, "status");
  if (status === "sent" || isOn(site.metaOf(post)?.email_only)) return "sent only by e-mail";
  if (status !== "published" && status !== "scheduled") return "a draft";
  if ((fieldOf(post, "visibility") || "public") !== "public") return "members-only";
  if (site.isPrivate) return "on a site with a password";
  const isMissed = status === "scheduled" && !(Number(momentOf(post.published_at, "utc")) > site.exportedAt);
  return isMissed ? "past its schedule, and never published" : undefined;
}

export const isPublicTag = (tag: Row): boolean =>
  tag.visibility !== "internal" && !fieldOf(tag, "name").startsWith("#");

export const termOf = (tag: Row): Term => ({
  name: collapseSpaces(fieldOf(tag, "name")),
  addresses: [`/tag/${decodePath(fieldOf(tag, "slug"))}/`],
});

/** Replaces Ghost's URL placeholder with the site's URL, and resized pictures with their originals. */
export const withUrls = (text: string, url: string): string =>
  text
    .replace(/(?<=(?:__GHOST_URL__|^|(?:src|href)=")\/content\/images\/)size\/w\d+(?:h\d+)?\/(?:format\/\w+\/)?/g, "")
    .replaceAll("__GHOST_URL__", url);

const CODE = /(<pre\b.*?<\/pre>|<code\b.*?<\/code>|<script\b.*?<\/script>)/s;

function bodyOf(post: Row, isPublic: boolean, unconverted: Set<string>): string {
  const html = htmlOf(post, unconverted).replace(GATED, (_, rule: string, inner: string) => {
    if (!isPublic || /nonMember:["']?true/.test(rule)) return inner;
    unconverted.add("a part that only members saw, which is left out");
    return "";
  });
  return withoutControls(html).replace(/<!--\s*(?:kg-card-(?:begin|end):.*?|members-only)-->/g, "<p></p>");
}

export function entryOf(post: Row, site: Site): OldEntry {
  const meta = site.metaOf(post);
  const unconverted = new Set<string>();
  const hidden = hiddenAs(post, site);
  const line = (...texts: string[]) => collapseSpaces(withoutControls(texts.find(Boolean) ?? ""));
  const id = fieldOf(post, "id");
  const title = line(fieldOf(post, "title"));
  const status = fieldOf(post, "status");
  const kind = post.type === "page" || isOn(post.page) ? "page" : "post";
  const slug = segment(decodePath(fieldOf(post, "slug"))) || slugify(title) || id;
  const tags = site.tagsOf(post);
  const authors = site.authorsOf(post);
  const date = momentOf(post.published_at, site.timezone) ?? momentOf(post.created_at, site.timezone);
  const author = fieldOf(authors[0], "slug") || "all";
  const values: Row = {
    ...{ id, slug, author, primary_author: author },
    ...{ year: date?.toFormat("yyyy"), month: date?.toFormat("MM"), day: date?.toFormat("dd") },
    primary_tag: tags[0] && isPublicTag(tags[0]) ? tags[0].slug : "all",
  };
  const pattern = kind === "post" ? site.permalink : "/:slug/";
  const wasOut = status === "published" || !hidden;
  const cover = withUrls(fieldOf(post, "feature_image") || fieldOf(post, "image"), site.url);
  const injected = fieldOf(post, "codeinjection_head") + fieldOf(post, "codeinjection_foot");
  const isTypeset = site.injection.typesets || TYPESETTER.test(injected);
  const html = withUrls(bodyOf(post, !hidden, unconverted), site.url)
    .split(CODE)
    .map((part, at) => (at % 2 === 0 ? withFormulas(part, isTypeset) : part))
    .join("");
  if (injected.trim()) unconverted.add("code injection, which is left out");
  if (fieldOf(post, "canonical_url")) unconverted.add("a canonical URL, which is left out");
  if (/href="[^"]*#\/portal\b/.test(html))
    unconverted.add("a link to Ghost's sign-up dialogue; /-/subscribe is Inkhook's");
  return {
    ...{ id, kind, title, slug, hiddenAs: hidden, unconverted, isClosed: false, aliases: [], categories: [] },
    path: wasOut ? cleanPath(pattern.replace(/:(\w+)/g, (_, name: string) => fieldOf(values, name))) : undefined,
    guid: wasOut ? (site.isBeforeOne ? fieldOf(post, "uuid") : id) : undefined,
    date: date?.toISO({ suppressMilliseconds: true }) ?? undefined,
    updated: momentOf(post.updated_at, site.timezone)?.toISO({ suppressMilliseconds: true }) ?? undefined,
    authors: authors.map((one) => line(fieldOf(one, "name"))).filter(Boolean),
    tags: tags.filter(isPublicTag).map(termOf),
    description: line(
      fieldOf(post, "custom_excerpt"),
      fieldOf(meta, "meta_description"),
      fieldOf(post, "meta_description"),
    ),
    cover: cover
      ? {
          url: cover,
          alt: line(fieldOf(meta, "feature_image_alt")),
          caption: plainText(fieldOf(meta, "feature_image_caption")),
        }
      : undefined,
    html,
    prepare: (body) => simplifyCards(body, unconverted),
  };
}
