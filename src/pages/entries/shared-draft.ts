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
function fileAt(path: string, files: Files): Responder | undefined {
  const file = files.find(({ url }) => url === path);
  if (file) return () => ({ is: "file", file, immutable: false });
  return pictureAt(path, (hash) => files.find((one) => one.hash === hash && one.width !== null));
}

/** The page belongs to the live site, so only the URLs of the draft and its files are moved under the secret address. */
function renderDraft(edition: Edition, entry: CatalogEntry, files: Files, address: string): string {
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
  const html = renderPage(edition, `${entry.kind === "show" ? "page" : entry.kind}.njk`, page, context);
  function mapUrl(url: string): string {
    const local = withoutBase(
      url.startsWith(`${edition.origin}/`) ? url.slice(edition.origin.length) : url,
      edition.base,
    );
    const [encoded, suffix] = splitSuffix(local);
    const path = decodePath(encoded);
    if (path === entry.url) return edition.href(address) + suffix;
    return fileAt(path, files) ? edition.href(address) + local.slice(1) : url;
  }
  return rewriteHtml(html, { mapUrl });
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
