import { SHARED_PATH, sharedPath } from "../../content/sharing.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { decodePath, splitSuffix, withoutBase } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { pictureAt } from "../files/assets.js";
import { htmlResponse, type Responder } from "../response.js";
import { rewriteHtml } from "../rewrite-html.js";
import type { Route } from "../route.js";
import { renderPage } from "../theme/render-page.js";
import { NO_NEIGHBOURS } from "./neighbours.js";
import { entryView, labelOf } from "./view.js";

type Files = NonNullable<ReturnType<Edition["shared"]>>["files"];

/** One of the draft's own files, or a resized copy of one. */
export function fileAt(path: string, files: Files): Responder | undefined {
  const file = files.find(({ url }) => url === path);
  if (file) return () => ({ is: "file", file, immutable: false });
  return pictureAt(path, (hash) => files.find((one) => one.hash === hash && one.width !== null));
}

/** Renders an entry that the edition need not show, with no neighbours and no replies. */
export function renderAlone(edition: Edition, entry: CatalogEntry): string {
  const { language, home, layout } = entry;
  const page = {
    title: labelOf(entry),
    description: entry.description ?? entry.summary,
    path: null,
    language,
    home,
    layout,
  };
  const context = { entry: entryView(edition, entry, "page"), ...NO_NEIGHBOURS };
  return renderPage(edition, `${entry.kind === "show" ? "page" : entry.kind}.njk`, page, context);
}

/** A URL from one of the edition's pages, without the site's address. */
export const withinSite = ({ origin, base }: Edition, url: string): string =>
  withoutBase(url.startsWith(`${origin}/`) ? url.slice(origin.length) : url, base);

/** The page belongs to the live site, so only the URLs of the draft and its files are moved under the secret address. */
function renderDraft(edition: Edition, entry: CatalogEntry, files: Files, address: string): string {
  function mapUrl(url: string): string {
    const local = withinSite(edition, url);
    const [encoded, suffix] = splitSuffix(local);
    const path = decodePath(encoded);
    if (path === entry.url) return edition.href(address) + suffix;
    return fileAt(path, files) ? edition.href(address) + local.slice(1) : url;
  }
  return rewriteHtml(renderAlone(edition, entry), { mapUrl });
}

/** Shows one draft or scheduled entry to whoever has its secret address. */
export const sharedDraftRoute: Route = {
  cost: "render",
  paths: () => [],
  find({ edition, path }) {
    const [, token, inner] = SHARED_PATH.exec(path) ?? [];
    const shared = token && edition.shared(token);
    if (!shared || inner === undefined) return undefined;
    const { entry, files } = shared;
    if (edition.catalog.entryWithIdentity(entry.identity))
      return () => ({ is: "redirect", location: edition.href(inner === "/" ? entry.url : inner.replace(/\/+/g, "/")) });
    if (!entry.isShared) return undefined;
    return inner === "/"
      ? () => htmlResponse(renderDraft(edition, entry, files, sharedPath(token)))
      : fileAt(inner, files);
  },
};
