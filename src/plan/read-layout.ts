import { decodeText } from "../content/decode.js";
import { documentKey, RENDERER_VERSION } from "../content/document.js";

import { contentRoot, type Place, type Role, roleOf } from "../content/layout.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { error, inFile, type Problem, warning } from "../content/problems.js";
import { isEngineRoute } from "../content/routes.js";
import { findSettings } from "../content/settings/find.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { type EntrySettings, entrySettingsOf, type Settings } from "../content/settings/schema.js";
import { createSmallFileReader, type Snapshot, type SnapshotFile } from "../content/snapshot.js";
import { messageOf } from "../support/errors.js";
import { fingerprint } from "../support/hash.js";

export interface Asset {
  file: SnapshotFile;
  url: string;
  isPublic: boolean;
}

/** A file that may be an entry. `key` names what it renders to. */
export interface Source {
  file: SnapshotFile;
  place: Place;
  key: string;
}

/** A snapshot's settings, and its files sorted by what they are for. */
export interface Layout {
  settings: Settings;
  entrySettings: EntrySettings;
  settingsKey: string;
  root: string;
  /** Both by path. */
  sources: Map<string, Source>;
  assets: Map<string, Asset>;
  templates: Record<string, string>;
  problems: Problem[];
  lineOfRedirect(from: string): number;
  roleOf(path: string): Role;
}

const NOT_FOLLOWED = {
  symlink: "this is a symlink, which is never followed or served; commit the file itself",
  submodule: "this is a submodule, whose files a push does not bring; commit them here if the site needs them",
};

/** `url` is the address given to the server, which wins over the settings. */
export function createLayoutReader(url: string | undefined) {
  const readSmall = createSmallFileReader();
  let roles = { rules: "", byPath: new Map<string, Role>() };

  return async function readLayout(snapshot: Snapshot, lastGood: Settings): Promise<Layout> {
    const {
      settings: written,
      problems,
      lineOfRedirect,
    } = await findSettings(snapshot, (files) => readSmall(snapshot, files));
    const own = written ?? lastGood;
    const { writtenUrl = own.url.replace(/\/+$/, ""), ...rest } = own;
    const settings: Settings = url ? { ...rest, url, writtenUrl } : { ...rest, url: writtenUrl };
    const rules = { root: contentRoot(snapshot.files.keys()), include: settings.include, exclude: settings.exclude };
    if (roles.rules !== JSON.stringify(rules)) roles = { rules: JSON.stringify(rules), byPath: new Map() };

    const { byPath } = roles;

    const found: Layout = {
      settings,
      entrySettings: entrySettingsOf(settings),
      settingsKey: fingerprint(JSON.stringify([RENDERER_VERSION, rules.root, entrySettingsOf(settings)])),
      root: rules.root,
      sources: new Map(),
      assets: new Map(),
      templates: {},
      problems,
      lineOfRedirect,
      roleOf: (path) => byPath.get(path) ?? (byPath.set(path, roleOf(path, rules)).get(path) as Role),
    };
    const templates: SnapshotFile[] = [];
    const notes = new Map<string, string>();
    const note = (path: string, message: string) => notes.has(message) || notes.set(message, path);
    for (const file of snapshot.files.values()) {
      const role = found.roleOf(file.path);
      if (role.is === "ignored") continue;
      if (file.type !== "file") problems.push(inFile(file.path, warning(1, NOT_FOLLOWED[file.type])));
      else if (role.is === "entry")
        found.sources.set(file.path, {
          file,
          place: role.place,
          key: documentKey(file.hash, role.place.format, settings.markdown),
        });
      else if (role.is === "template") templates.push(file);
      else if (role.is === "skipped")
        note(
          file.path,
          `${role.folder}/ is not published; add include = ["${role.folder}"] to inkhook.toml if it should be`,
        );
      else if (role.is === "public" && role.url !== "/robots.txt" && isEngineRoute(role.url))
        note(file.path, `this is not served, as ${role.url} is one of Inkhook's own addresses`);
      else {
        if (file.path !== SETTINGS_FILE && file.path.toLowerCase() === SETTINGS_FILE)
          note(file.path, `these settings are not read; name the file ${SETTINGS_FILE}`);
        found.assets.set(file.path, { file, url: role.url, isPublic: role.is === "public" });
        if (rules.root && /^_?posts\/.*\.(?:md|markdown)$/.test(file.path))
          note(file.path, `only ${rules.root} holds entries, as it exists; move this folder into it`);
      }
    }
    for (const [message, path] of notes) problems.push(inFile(path, warning(1, message)));

    const readable = templates.filter(({ size }) => size <= MAX_POST_BYTES);
    const texts = await readSmall(snapshot, readable);
    for (const [at, { path }] of readable.entries()) {
      try {
        found.templates[path.slice("views/".length)] = decodeText(texts[at] as Buffer).text;
      } catch (thrown) {
        if (path.endsWith(".njk")) problems.push(inFile(path, error(1, messageOf(thrown))));
      }
    }

    return found;
  };
}
