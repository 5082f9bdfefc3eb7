import { posix } from "node:path";
import type { Reference } from "../../content/document.js";
import type { Entry } from "../../content/entry.js";
import { literalUrl } from "../../content/file-names.js";
import { formatOf } from "../../content/formats.js";
import { createRuleTest } from "../../content/host-rules/redirect-rule.js";
import { isShownPicture } from "../../content/media.js";
import { routesIn } from "../../content/own-templates.js";
import { sitePath } from "../../content/permalink.js";
import type { Reading } from "../../content/reading.js";
import { isBuiltIn, isReservedPath, looseKey, tagPath } from "../../content/routes.js";
import { postSectionsOf } from "../../content/sections.js";
import { oldAddressesOf, pathBelow } from "../../content/settings/old-urls.js";
import { nameOfFile, stemOf, tagSlug } from "../../content/slug.js";
import { taxonomiesOf } from "../../content/taxonomies.js";
import type { EntrySummary } from "../../db/live-entries.js";
import { conventionsOf } from "../../engines/conventions.js";
import { addressOf, decodePath, encodePath, isExternal, splitSuffix, withoutBase } from "../../support/urls.js";
import type { Lookup } from "../lookup.js";
import type { Asset, Layout } from "../read-layout.js";
import { isOfList } from "./lists.js";
import { translationFor } from "./translation.js";

/** Where a written URL leads. `url` is decoded and has no sub-path. */
export type Target =
  /** `anchors` is set for a link with a fragment. `mayBePlain` means that the link is text until its target is public. */
  | { is: "entry"; url: string; entry: EntrySummary; anchors?: string[]; mayBePlain?: true }
  /** `isLiteral` means that it was found by its exact name, so a `?` or `#` is part of that name. */
  | { is: "asset"; url: string; asset: Asset; isLiteral?: true }
  /** `isByRule` means that only a redirect rule answers there, so any other reading of the link is better. */
  | { is: "route" | "missing"; url: string; isByRule?: true; otherCase?: string }
  | { is: "elsewhere" };

/** The context that all links share: the content folder, the site's host and sub-path, and its redirects. */
export function linkContextOf({
  rules: { root, languages, readsFormat },
  templates,
  settings,
  entrySettings: { url, old_urls, redirects, feed },
}: Layout) {
  const redirected = new Set(
    [...Object.keys({ ...redirects, ...settings.formerLists }), ...feed.aliases].map((from) =>
      looseKey(sitePath(from)),
    ),
  );
  return {
    root,
    languages,
    readsFormat,
    redirected,
    sections: postSectionsOf(settings),
    taxonomies: taxonomiesOf(settings),
    ownRoutes: new Set([...routesIn(templates, settings).keys()].map(looseKey)),
    hasRule: createRuleTest(settings.redirectRules),
    ...conventionsOf(settings),
    host: url && new URL(url).host,
    base: url && addressOf(url).base,
    oldAddresses: oldAddressesOf({ old_urls }, url),
  };
}

export type LinkContext = ReturnType<typeof linkContextOf> & { lookup: Lookup };

/** Zola's `@/file.md`, and Pelican's `{filename}file.md` and its like. */
const SOURCE_PREFIX = /^(?:\/?@\/|[{|](?:filename|static|attach)[}|])/;

export function resolve(written: string, from: Entry, around: LinkContext): Target {
  const literal = literalUrl(written, from);
  const target = literal === null ? undefined : resolveUrl(literal, from, around);
  if (target?.is === "asset") return { ...target, isLiteral: true };
  const { mediaBase } = from;
  const inBase =
    mediaBase && !isExternal(written) && resolveUrl(`${mediaBase}/${written.replace(/^\/+/, "")}`, from, around);
  if (inBase && inBase.is === "asset" && inBase.asset.isPublic) return inBase;
  const found = resolveUrl(written, from, around);
  if (found.is === "entry") {
    // Under a generator, an address names its language. So does a whole URL anywhere.
    const namesLanguage = isExternal(written) || (around.hasSourceLinks && /^\/(?!@)/.test(written));
    const entry = (!namesLanguage && translationFor(from, found.entry, written, around.lookup)) || found.entry;
    const anchors = written.includes("#") ? around.lookup.anchorsOf(entry) : undefined;
    return { is: "entry", url: entry === found.entry ? found.url : entry.url, entry, anchors };
  }
  // Hugo's `images`, Hexo's renderer and many themes name a picture from the root with no slash.
  const mayBeFromRoot = written === from.image || (around.hasSourceLinks && isShownPicture(written));
  const fromRoot = isVacant(found) && mayBeFromRoot ? resolveUrl(`/${written}`, from, around) : found;
  return fromRoot.is === "asset" ? fromRoot : found;
}

/** Every file of an entry's bundle, as if the entry embedded it. Of two with one name, the one beside it wins. */
export function resolveBundle(
  { folder, url }: NonNullable<Reading["bundle"]>,
  from: Entry,
  { lookup }: LinkContext,
): [Reference, Target][] {
  const isBeside = ({ file }: Asset) => Number(file.path.startsWith(posix.dirname(from.path)));
  const byName = new Map(
    lookup
      .assetsInBundle(folder)
      .toSorted((a, b) => isBeside(a) - isBeside(b))
      .map((asset) => [asset.url.slice(folder.length + 1), asset]),
  );
  return [...byName].map(([name, asset]) => [
    { url: encodePath(name), use: "embed", line: 1 },
    { is: "asset", url: url + name, asset },
  ]);
}

function resolveUrl(written: string, from: Entry, around: LinkContext): Target {
  const [encoded] = splitSuffix(written);
  if (isExternal(encoded)) {
    const [, host, path = ""] = /^(?:https?:)?\/\/([^/]+)(.*)/i.exec(encoded) ?? [];
    const isOwn = host === around.host && `${path}/`.startsWith(`${around.base}/`);
    const paths = [isOwn && (path.slice(around.base.length) || "/"), pathBelow(around.oldAddresses, encoded)];
    const targets = paths.flatMap((inner) => (inner ? atUrl(decodePath(inner), around) : []));
    return targets.find((target) => !isVacant(target)) ?? { is: "elsewhere" };
  }
  const path = decodePath(withoutBase(encoded, around.base)).replaceAll("\\", "/");
  if (path === "") return { is: "route", url: from.url };
  const [prefix, folder] = around.pathAliases.find(([alias]) => path.startsWith(alias)) ?? [];
  const aliased = prefix && atPath(folder + path.slice(prefix.length), from, around);
  if (aliased) return aliased;
  if (SOURCE_PREFIX.test(path)) {
    const target = named(path.replace(SOURCE_PREFIX, ""), from, around);
    return around.hasSourceLinks && path.includes("attach") && /^[{|]/.test(path) ? attached(target, from) : target;
  }
  const [, list, label = ""] = /^[{|](tag|category|author|index)[}|](.*)$/s.exec(path) ?? [];
  if (list) return { is: "route", url: list === "index" || list === "author" ? "/" : tagPath(tagSlug(label)) };
  if (path.startsWith("/")) return atUrl(posix.normalize(path), around);

  const beside = posix.join(posix.dirname(from.path), path);
  // Hexo keeps a post's files in a folder of the post's name.
  const inOwnFolder = posix.join(withoutExtension(from.path), path);
  const found = atPath(beside, from, around) ?? atPath(inOwnFolder, from, around);
  if (found) return found;
  const asUrl = atUrl(posix.join(from.url.replace(/[^/]*$/, ""), path), around);
  if (!isVacant(asUrl)) return asUrl;
  // Eleventy's links name a source file from the content folder.
  const fromRoot = around.hasSourceLinks && formatOf(path) ? atPath(around.root + path, from, around) : undefined;
  return withImpliedExtension(beside, around) ?? fromRoot ?? asUrl;
}

/** Pelican's `{attach}` moves a file beside the page. */
function attached(target: Target, from: Entry): Target {
  if (target.is !== "asset") return target;
  const below = posix.relative(posix.dirname(from.path), target.asset.file.path);
  return { ...target, url: from.url.replace(/[^/]*$/, "") + (below.startsWith("../") ? posix.basename(below) : below) };
}

/** A source file by its path or its name. */
function named(name: string, from: Entry, around: LinkContext): Target {
  const places = [around.root, "", `${posix.dirname(from.path)}/`].map((folder) => posix.join(folder, `./${name}`));
  for (const path of places) {
    const found = atPath(path, from, around) ?? withImpliedExtension(path, around);
    if (found) return found;
  }
  const list = posix.join("/", name, "/");
  if (around.hasListings && around.lookup.entries("listing", list).length > 0) return { is: "route", url: list };
  const entry = around.lookup.entries("stem", stemOf(name))[0] ?? around.lookup.entries("name", stemOf(name))[0];
  const url = posix.join("/", name);
  if (entry) return entryTarget(entry);
  return /(?:^|\/)_index\.md$/.test(name) ? { is: "route", url: "/" } : { is: "missing", url };
}

export function atPath(path: string, from: Entry, around: LinkContext): Target | undefined {
  const { lookup } = around;
  const entry = formatOf(path) && lookup.entries("path", path)[0];
  if (entry) return entryTarget(entry);
  const asset = servable(lookup.assetAtPath(path), around);
  if (!asset) return undefined;
  const folder = bundleOf(from.path);
  const isBundled = !asset.isPublic && from.showName === null && from.url.endsWith("/") && path.startsWith(folder);
  const url = isBundled ? from.url + path.slice(folder.length) : asset.url;
  return { is: "asset", asset, url: !asset.isPublic && isReservedPath(url) ? `/files${url}` : url };
}

export function atUrl(url: string, around: LinkContext): Target {
  const { lookup, root, languages, redirected, hasRule, hasListings } = around;
  const entry = lookup.entryAtUrl(url);
  if (entry) return { is: "entry", url, entry };
  if (isBuiltIn(url, languages) || redirected.has(looseKey(url))) return { is: "route", url };
  const served = lookup.assetAtUrl(url) ?? lookup.assetAtUrl(posix.join(url, "index.html"));
  if (served) return { is: "asset", url, asset: served };
  if (hasListings && [url, `${url}/`].some((list) => lookup.entries("listing", list).length > 0))
    return { is: "route", url };

  for (const path of new Set([root + url.slice(1), url.slice(1)])) {
    const source = formatOf(path) && lookup.entries("path", path)[0];
    if (source) return entryTarget(source);
    const asset = servable(lookup.assetAtPath(path), around);
    if (asset) return { is: "asset", asset, url: asset.isPublic ? asset.url : url };
  }
  const owner = /\.\w+$/.test(url) ? lookup.entryAtUrl(`${posix.dirname(url)}/`) : undefined;
  const bundled = owner && servable(lookup.assetAtPath(bundleOf(owner.path) + posix.basename(url)), around);
  if (bundled) return { is: "asset", url, asset: bundled };
  if (around.ownRoutes.has(looseKey(url)) || isOfList(url, around)) return { is: "route", url };
  return hasRule(url) ? { is: "route", url, isByRule: true } : { is: "missing", url };
}

function withImpliedExtension(path: string, { lookup }: LinkContext): Target | undefined {
  const stem = path.replace(/(?:\/|\.html)$/, "");
  // One lookup by name covers every extension, so a broken link stores few dependencies.
  const namesakes = lookup.entries("name", nameOfFile(`${stem}.md`));
  const named = (bare: string) => namesakes.find((entry) => entry.path.replace(/\.\w+$/, "") === bare);
  const entry = named(stem) ?? named(`${stem}/index`) ?? lookup.entries("path", `${stem}/_index.md`)[0];
  return entry && entryTarget(entry);
}

/** Markdown that is not an entry may be a draft outside the content folder, so a link never publishes it. */
function servable(asset: Asset | undefined, { readsFormat }: LinkContext): Asset | undefined {
  const format = asset && formatOf(asset.file.path);
  return asset?.isPublic || !format || format === "html" || !readsFormat(format) ? asset : undefined;
}

const entryTarget = (entry: EntrySummary): Target => ({ is: "entry", url: entry.url, entry });
const isVacant = (target: Target) => target.is === "missing" || "isByRule" in target;
const withoutExtension = (path: string) => path.replace(/\.\w+$/, "");

/** The folder whose files belong to an entry, and are served under its URL. */
function bundleOf(path: string): string {
  return `${withoutExtension(path).replace(/\/index$/i, "")}/`;
}
