import { posix } from "node:path";
import { lookup } from "mime-types";
import { formatOf } from "../../content/formats.js";
import { isHidden } from "../../content/layout.js";
import { cleanPath } from "../../content/permalink.js";
import { oldAddress } from "../../content/query-addresses.js";
import { tagPath } from "../../content/routes.js";
import { tagSlug } from "../../content/slug.js";
import { decodePath, encodePath, readablePath, readableUrl, withoutBase } from "../../support/urls.js";
import type { MapUrl } from "../markdown/convert.js";
import { detached } from "../text.js";
import type { OldBlog, Term } from "./model.js";

export interface WantedFile {
  /** Its decoded path on the old site. */
  path: string;
  /** Unset while the old site's address is not known. */
  url?: string;
}

const UNKNOWN_SITE = "https://old-site.invalid";
const UPLOADS = /\/(?:wp-content\/uploads|content\/(?:images|media|files))\//;
/** Server scripts are not what was served at their URLs, and may contain passwords. */
const SCRIPT = /\.(?:php\d?|phtml|aspx?|cgi|jsp)$/i;

/** A file that only drafts use is stored where Inkhook serves it only after a published entry refers to it. */
export const placeOf = (path: string, isPublic: boolean): string =>
  isPublic ? `public${path}` : `${formatOf(path) ? "drafts/" : ""}files${path}`;

/** WordPress adds a suffix to the name of a resized picture. */
export const originalOf = (path: string): string => path.replace(/(?:-\d+x\d+|-scaled)(?=\.\w+$)/, "");

export const tagUrl = (name: string): string => readablePath(tagPath(tagSlug(name)));

/** Maps each old address of these tags to the tag's new list. */
export const movedTags = (tags: Term[]): Map<string, string> =>
  new Map(tags.flatMap(({ name, addresses }) => addresses.map((address) => [oldAddress(address), tagUrl(name)])));

export function createLinks(blog: OldBlog) {
  const sites = (blog.urls.length > 0 ? blog.urls : [UNKNOWN_SITE]).map((url) => new URL(`${url}/`));
  const [home = new URL(UNKNOWN_SITE)] = sites;
  const wanted = new Map<string, WantedFile>();
  const bare = (host: string) => host.replace(/^www\./, "");
  const sitesAt = ({ host }: URL) => sites.filter((site) => bare(site.host) === bare(host));
  const baseOf = (url: URL) =>
    sitesAt(url)
      .map(({ pathname }) => pathname.slice(0, -1))
      .find((base) => `${url.pathname}/`.startsWith(`${base}/`));

  function fileAt(written: URL, isShown: boolean): WantedFile | undefined {
    const url = URL.parse(blog.fileAt(written) ?? "") ?? (sitesAt(written).length > 0 ? written : undefined);
    if (!url) return undefined;
    const inner = withoutBase(url.pathname, baseOf(url) ?? "");
    const path = cleanPath(decodePath(inner));
    const isFile =
      UPLOADS.test(path) ||
      !/html|xml$|^$/.test((lookup(path) || "").replace("svg+xml", "svg")) ||
      (isShown && posix.extname(path));
    if (!isFile || path.endsWith("/") || SCRIPT.test(path) || isHidden(path)) return undefined;
    const downloadUrl =
      baseOf(url) !== undefined
        ? home.href + inner.slice(1)
        : (sitesAt(url).length > 0 ? home : url).origin + url.pathname;
    return { path, url: downloadUrl.startsWith(UNKNOWN_SITE) ? undefined : downloadUrl };
  }

  function want(file: WantedFile, isPublic: boolean): string {
    const place = placeOf(file.path, isPublic);
    if (!wanted.has(place)) wanted.set(detached(place), detached(file));
    return readablePath(isPublic ? file.path : `/${place}`);
  }

  function from(path: string, isPublic: boolean): MapUrl {
    const page = home.href + encodePath(path).slice(1);
    return function mapUrl(written, isShown, isMoved = false): string {
      const isForeign =
        /^(?:#|$|(?!https?:)[a-z][a-z\d+.-]*:)/i.test(written) ||
        (!isShown && /^(?:www\.|[\w.-]+\.(?:com|org|net)\b|\S+@)/i.test(written));
      const url = isForeign ? null : URL.parse(written, page);
      if (!url) return written;
      const file = fileAt(url, isShown);
      const base = baseOf(url);
      if (file) return want(file, isPublic) + url.hash;
      if (base === undefined) return sitesAt(url).length > 0 ? url.href : written;
      const inner = (url.pathname.slice(base.length) || "/") + url.search;
      const moved = isMoved
        ? undefined
        : (blog.moved.get(oldAddress(inner)) ?? blog.moved.get(`${oldAddress(inner)}/`));
      if (moved?.startsWith("/")) return moved;
      return moved ? mapUrl(moved, isShown, true) : readableUrl(inner.replace(/^\/+/, "/") + url.hash);
    };
  }

  return {
    from,
    /** Returns the files that entries refer to, and also unused uploads, because other sites may link to them. */
    wantedFiles(): Map<string, WantedFile> {
      const usedBy = (isPublic: boolean) =>
        new Set(
          [...wanted].flatMap(([place, { path }]) =>
            place.startsWith("public/") === isPublic ? originalOf(path) : [],
          ),
        );
      const shown = usedBy(true);
      const hidden = usedBy(false);
      for (const upload of blog.uploads) {
        const url = URL.parse(upload.url, home.href);
        const file = url && fileAt(url, true);
        if (file)
          want(file, shown.has(originalOf(file.path)) || !(upload.isHidden || hidden.has(originalOf(file.path))));
      }
      return wanted;
    },
  };
}
