import type { Moment } from "./dates.js";
import { asList, asText, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import type { Kind, Place } from "./layout.js";
import { dateValues, expandPermalink, type PermalinkValues, sitePath } from "./permalink.js";
import { aliasesFor } from "./query-addresses.js";
import { listRouteAt } from "./routes.js";
import { readSection, sectionNamed } from "./sections.js";
import type { EntrySettings } from "./settings/schema.js";
import { nameOfFile, segment, slugify } from "./slug.js";

export interface Naming {
  place: Place;
  kind: Kind;
  fields: FieldReader;
  title: string | null;
  date: Moment | null;
  categories: string[];
}

/** The field that sets the whole URL. A `url` on another site is a link post's or a project's link instead. */
export function ownUrlField(fields: FieldReader): Field | undefined {
  const isPath = ({ value }: Field) =>
    typeof value !== "object" && typeof value !== "boolean" && !/^(?:https?:)?\/\//i.test(String(value));
  return fields.first("permalink") ?? fields.all("url", "path", "saveas").find(isPath);
}

export function urlsOf(naming: Naming, settings: EntrySettings): { url: string; aliases: string[] } {
  const values = permalinkValues(naming);
  const url = urlOf(naming, values, settings);
  const written = naming.fields.all("aliases", "alias", "redirectfrom").flatMap(({ value }) => asList(value, /,\s*/));
  const former =
    naming.kind === "post" ? settings.old_permalinks.map((pattern) => expandPermalink(pattern, values)) : [];
  return { url, aliases: [...new Set([...written.flatMap(aliasesFor), ...former])].filter((alias) => alias !== url) };
}

function urlOf({ place, kind, fields }: Naming, values: PermalinkValues, settings: EntrySettings): string {
  if (place.introduces) return place.introduces;
  const own = ownUrlField(fields);
  if (own) {
    const url = expandPermalink(sitePath(asText(own.value) ?? ""), values);
    // `path` is Zola's key, and Zola serves it as a folder.
    const isFolder = own.key.toLowerCase() === "path" && !/(?:\/|\.html?|\.php)$/.test(url);
    return listRouteAt(url) ?? (isFolder ? `${url}/` : url);
  }
  if (kind === "post") {
    const { section } = readSection(kind, place, settings);
    const pattern = section ? (sectionNamed(settings, section)?.permalink ?? `/${section}/:slug/`) : settings.permalink;
    return expandPermalink(pattern, values);
  }

  const isIndex = /(?:^|\/)index\.\w+$/i.test(place.inner);
  const folders = place.below.map((folder) => segment(folder.replace(/^_/, "")).toLowerCase());
  if (isIndex && folders.length === 0) return "/";
  const parents = isIndex ? folders.slice(0, -1) : folders;
  const prefix = {
    page: [...place.above, ...parents],
    project: ["projects", ...parents],
    show: ["podcasts"],
    episode: ["podcasts", folders[0]],
  }[kind];
  return expandPermalink(`/${prefix.join("/")}/:slug/`, {
    ...values,
    slug: kind === "show" ? (folders[0] ?? "") : values.slug,
  });
}

function permalinkValues({ place, fields, title, date, categories }: Naming): PermalinkValues {
  const own = (fields.text("slug") ?? "").split("/").map(segment).filter(Boolean).join("/");
  const name = nameOfFile(place.inner);
  const fromTitle = slugify(title ?? "") || name.toLowerCase();
  const folders = place.inner.split("/").slice(0, /\/index\.\w+$/i.test(place.inner) ? -2 : -1);
  const sections = folders.map((folder) => segment(folder.replace(/^_/, "")).toLowerCase());
  const allCategories = [...(place.inner.includes("_posts/") ? place.above : []), ...categories];
  return {
    ...dateValues(date?.iso ?? ""),
    slug: own || name.toLowerCase().normalize(),
    title: own || name,
    title_slug: fromTitle,
    slug_or_title: own || fromTitle,
    categories: [...new Set(allCategories.map((category) => segment(category).toLowerCase()))].join("/"),
    section: sections[0] ?? "",
    sections: sections.join("/"),
  };
}
