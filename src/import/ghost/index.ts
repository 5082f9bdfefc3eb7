import { IANAZone } from "luxon";
import { movedTags } from "../blog/links.js";
import type { OldBlog, ReadOptions } from "../blog/model.js";
import { entryOf, isPublicTag, readPermalink, termOf, withUrls } from "./entry.js";
import { fieldOf, parsedField, rowsIn, rowsOfParts } from "./rows.js";
import { survey } from "./survey.js";

export async function readGhost(options: ReadOptions): Promise<OldBlog> {
  const given = options.permalink && readPermalink(options.permalink);
  const found = await survey(options);
  const { setting } = found;
  const zone = setting("timezone", "active_timezone", "activeTimezone");
  const site = {
    ...found,
    url: options.url ?? "",
    timezone: IANAZone.isValidZone(zone) ? zone : "UTC",
    permalink: given || readPermalink(setting("permalinks") || "/:slug/"),
  };
  const users = found.all("users");
  const tags = found.all("tags").filter(isPublicTag).map(termOf);
  // A collection's list and feed are at the fixed prefix of its permalink.
  const collection = /^(?:\/[^/:]+)+\//.exec(site.permalink)?.[0];
  const lists = [...(collection ? [collection] : []), ...users.flatMap(({ slug }) => (slug ? `/author/${slug}/` : []))];
  const hasOnlyOurTokens = /^(?:[^:]|:(?:slug|year|month|day)\b)*$/.test(site.permalink);

  return {
    urls: options.url ? [options.url] : [],
    exportedAt: found.exportedAt,
    settings: {
      title: setting("title"),
      description: setting("description"),
      author: users.length === 1 ? fieldOf(users[0], "name") : "",
      language: setting("locale", "lang", "default_locale", "defaultLang"),
      timezone: site.timezone,
      permalink: hasOnlyOurTokens ? site.permalink : "/:slug/",
      image: withUrls(setting("og_image"), site.url),
      menu: rowsIn(parsedField(found.settings, "navigation"))
        .map((item) => ({ title: fieldOf(item, "label"), url: withUrls(fieldOf(item, "url"), site.url) }))
        // URLs such as #/portal/signup open Ghost's own dialogues.
        .filter(({ url }) => url && !/^\/?#/.test(url)),
      hasComments: false,
      redirects: Object.fromEntries(lists.map((list) => [list, "/"])),
    },
    uploads: [],
    moved: movedTags(tags),
    fileAt: () => undefined,
    advice: [
      ...(found.injection.exists
        ? ["The site's injected code is left out. To keep it, put it in views/partials/head.njk."]
        : []),
      ...(options.url ? [] : ["The export does not contain the site's URL. Set `url` in inkhook.toml."]),
      ...(given || setting("permalinks")
        ? []
        : ["Posts are at /{slug}/. If your routes.yaml says otherwise, import into a new folder with --permalink."]),
    ],
    count: found.count,
    async *entries() {
      for await (const { row } of rowsOfParts(options.parts, ["posts"])) yield entryOf(row, site);
    },
  };
}
