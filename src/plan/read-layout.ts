import { ADDRESSES_FILE, NO_ADDRESSES, readAddresses } from "../content/addresses.js";
import { decodeText, type TextHints } from "../content/decode.js";
import { RENDERER_VERSION } from "../content/document.js";
import { isHidden, type Place, type Role } from "../content/layout.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { ContentError, error, FatalProblem, inFile, isError, type Problem, warning } from "../content/problems.js";
import { isReservedPath } from "../content/routes.js";
import { RULES_VERSION } from "../content/rules-version.js";
import { withEarlierUrls } from "../content/settings/old-urls.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { type EntrySettings, entrySettingsOf, type Settings } from "../content/settings/schema.js";
import { createSmallFileReader, editedFiles, type Snapshot, type SnapshotFile } from "../content/snapshot.js";
import type { Earlier } from "../engines/engine.js";
import { findRules, type Rules } from "../engines/rules.js";
import { readSettingsFile } from "../engines/settings-file.js";
import { messageOf } from "../support/errors.js";
import { fingerprint } from "../support/hash.js";
import { type LocatedRedirect, readHostRules } from "./read-host-rules.js";
import { openSources, type Sources } from "./sources.js";

export interface Asset {
  file: SnapshotFile;
  url: string;
  isPublic: boolean;
  bundle?: string;
}

/** A snapshot's settings, and its files sorted by what they are for. */
export interface Layout {
  settings: Settings;
  entrySettings: EntrySettings;
  settingsKey: string;
  rules: Rules;
  sources: Sources;
  /** By path. */
  assets: Map<string, Asset>;
  templates: Record<string, string>;
  redirectRules: LocatedRedirect[];
  problems: Problem[];
  lineOfSetting(...path: string[]): number;
  roleOf(path: string): Role;
}

const NOT_FOLLOWED = {
  symlink: "this is a symlink, which is never followed or served; commit the file itself",
  submodule: "this is a submodule, and a push does not include its files; commit them here if the site needs them",
};

/** Asks the rules only about a path that has no place yet. */
function roleIn(places: Sources["places"] | undefined, rules: Rules, path: string): Role {
  const place = places?.get(path);
  return place ? { is: "entry", place } : rules.roleOf(path);
}

/** If roles follow from paths, editing entries leaves the rest of a layout unchanged. */
function withEdits(layout: Layout, before: Snapshot["files"], snapshot: Snapshot): Layout | undefined {
  const { rules, sources } = layout;
  const edited = rules.rolesFollowFromPaths ? editedFiles(before, snapshot.files) : undefined;
  if (!edited?.every(({ path }) => sources.has(path))) return undefined;
  return { ...layout, sources: openSources(snapshot, sources.places, rules) };
}

/** `url` is the address given to the server, which wins over the settings. */
export function createLayoutReader(url: string | undefined, wasTranslatedInto = (_language: string) => false) {
  const readSmall = createSmallFileReader();
  let last: { files: Snapshot["files"]; rulesVersion: number; layout: Layout } | undefined;

  async function readTemplates(
    snapshot: Snapshot,
    hints: TextHints,
    problems: Problem[],
  ): Promise<Layout["templates"]> {
    const files = [...snapshot.files.values()].filter(
      ({ path, type, size }) =>
        path.startsWith("views/") && !isHidden(path) && type === "file" && size <= MAX_POST_BYTES,
    );
    const texts = await readSmall(snapshot, files);
    const templates: Layout["templates"] = {};
    for (const [at, { path }] of files.entries()) {
      try {
        templates[path.slice("views/".length)] = decodeText(texts[at] as Buffer, hints).text;
      } catch (thrown) {
        if (path.endsWith(".njk")) problems.push(inFile(path, error(1, messageOf(thrown))));
      }
    }
    return templates;
  }

  /** Publishing without this file would move every entry that it names. */
  async function addressesOf(snapshot: Snapshot) {
    const file = snapshot.files.get(ADDRESSES_FILE);
    const [bytes] = await readSmall(snapshot, file?.type === "file" ? [file] : []);
    try {
      return bytes ? readAddresses(bytes) : NO_ADDRESSES;
    } catch (thrown) {
      throw thrown instanceof ContentError
        ? new FatalProblem(inFile(ADDRESSES_FILE, error(thrown.line, thrown.message)))
        : thrown;
    }
  }

  async function readWhole(snapshot: Snapshot, lastGood: Settings, rulesVersion: number, earlier?: Earlier) {
    const { settings: valid, written, problems, lineOfSetting } = await readSettingsFile(snapshot, readSmall);
    const addresses = await addressesOf(snapshot);
    const given = { snapshot, readSmall, written, url, rulesVersion, wasTranslatedInto, earlier };
    const site = { ...given, settings: valid ?? lastGood, lastGoodData: lastGood.data };
    const rules = await findRules(site, addresses, (hints) => readTemplates(snapshot, hints, problems));
    const hostRules = await readHostRules(site, rules, lineOfSetting);
    const { writtenUrl = rules.settings.url.replace(/\/+$/, ""), ...rest } = hostRules.settings;
    const settings = withEarlierUrls(url ? { ...rest, url, writtenUrl } : { ...rest, url: writtenUrl }, lastGood);
    // An object can arrive without a commit, and then no path would seem to have changed.
    const awaited = snapshot.lfsFiles?.flatMap(({ oid, isStored }) => (isStored ? [] : oid)) ?? [];
    const settingsKey = fingerprint(
      JSON.stringify([RENDERER_VERSION, rules.cacheKey, entrySettingsOf(settings), ...hostRules.cacheKey, ...awaited]),
    );
    problems.push(...rules.problems, ...hostRules.problems);
    for (const path of Object.keys(addresses.entries).filter((named) => !snapshot.files.has(named)))
      problems.push(
        inFile(ADDRESSES_FILE, warning(1, `there is no file ${path}; if it was renamed, rename it here too`)),
      );

    const hasSameRoles = rules.rolesFollowFromPaths && last?.layout.settingsKey === settingsKey;
    const placedBefore = hasSameRoles ? last?.layout.sources.places : undefined;
    const places = new Map<string, Place>();
    const assets = new Map<string, Asset>();
    const notes = new Map<string, string>();
    const note = (path: string, message: string) => notes.has(message) || notes.set(message, path);
    for (const file of snapshot.files.values()) {
      const role = roleIn(placedBefore, rules, file.path);
      if (role.is === "ignored" || hostRules.paths.has(file.path)) continue;
      if (file.type !== "file") problems.push(inFile(file.path, warning(1, NOT_FOLLOWED[file.type])));
      else if (role.is === "entry") places.set(file.path, role.place);
      else if (role.is === "template") continue;
      else if (role.is === "skipped") problems.push(inFile(file.path, warning(1, role.why)));
      else if (role.is === "public" && role.url !== "/robots.txt" && isReservedPath(role.url))
        note(file.path, `this is not served, because ${role.url} is one of Inkhook's own addresses`);
      else {
        if (file.path !== SETTINGS_FILE && file.path.toLowerCase() === SETTINGS_FILE)
          note(file.path, `these settings are not read; name the file ${SETTINGS_FILE}`);
        assets.set(file.path, {
          file,
          url: role.url,
          isPublic: role.is === "public",
          ...(role.is === "private" && { bundle: role.bundle }),
        });
        if (role.is === "private" && role.why) problems.push(inFile(file.path, warning(1, role.why)));
      }
    }
    for (const [message, path] of notes) problems.push(inFile(path, warning(1, message)));

    const layout: Layout = {
      settings,
      entrySettings: entrySettingsOf(settings),
      settingsKey,
      rules,
      sources: openSources(snapshot, places, rules),
      assets,
      templates: rules.templates,
      redirectRules: hostRules.redirects,
      problems,
      lineOfSetting,
      roleOf: (path) => roleIn(places, rules, path),
    };
    // The last good settings and data, which replace broken ones, differ from commit to commit.
    return { layout, isReusable: valid !== null && !rules.problems.some(isError) };
  }

  return async function readLayout(
    snapshot: Snapshot,
    lastGood: Settings,
    rulesVersion = RULES_VERSION,
    earlier?: Earlier,
  ): Promise<Layout> {
    const { files } = snapshot;
    const revised = last?.rulesVersion === rulesVersion && withEdits(last.layout, last.files, snapshot);
    const { layout, isReusable } = revised
      ? { layout: revised, isReusable: true }
      : await readWhole(snapshot, lastGood, rulesVersion, earlier);
    last = isReusable ? { files, rulesVersion, layout } : undefined;
    return layout;
  };
}
