import { decodeText } from "../content/decode.js";
import { documentKey, RENDERER_VERSION } from "../content/document.js";
import { lineOfKey } from "../content/front-matter/toml.js";
import { contentRoot, type Place, type Role, roleOf } from "../content/layout.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { error, inFile, type Problem, warning } from "../content/problems.js";
import { isEngineRoute } from "../content/routes.js";
import { FOREIGN_FILES, readForeignSettings } from "../content/settings/foreign.js";
import { readSettings, SETTINGS_FILE } from "../content/settings/read.js";
import { DEFAULT_SETTINGS, type EntrySettings, entrySettingsOf, type Settings } from "../content/settings/schema.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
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
  let small = new Map<string, Buffer>();
  let roles = { rules: "", byPath: new Map<string, Role>() };

  /** Settings and templates seldom change, and reading them would cost every push a git process. */
  async function readSmall(snapshot: Snapshot, files: SnapshotFile[], kept: Map<string, Buffer>): Promise<void> {
    for await (const [{ hash }, bytes] of snapshot.read(files.filter(({ hash }) => !small.has(hash))))
      small.set(hash, Buffer.from(bytes));
    for (const { hash } of files) kept.set(hash, small.get(hash) as Buffer);
  }

  async function settingsOf(
    snapshot: Snapshot,
    kept: Map<string, Buffer>,
    problems: Problem[],
  ): Promise<Settings | null> {
    const file = [SETTINGS_FILE, ...FOREIGN_FILES]
      .map((name) => snapshot.files.get(name))
      .find((found) => found?.type === "file");
    if (!file) return DEFAULT_SETTINGS;
    if (file.size > MAX_POST_BYTES) {
      problems.push(inFile(file.path, error(1, "this file is over the limit of 5 MB; shorten it")));
      return null;
    }
    await readSmall(snapshot, [file], kept);
    const bytes = kept.get(file.hash) as Buffer;
    const { settings, findings } =
      file.path === SETTINGS_FILE ? readSettings(bytes) : readForeignSettings(file.path, bytes);
    problems.push(...findings.map((finding) => inFile(file.path, finding)));
    return settings;
  }

  return async function readLayout(snapshot: Snapshot, lastGood: Settings): Promise<Layout> {
    const problems: Problem[] = [];
    const kept = new Map<string, Buffer>();
    const own = (await settingsOf(snapshot, kept, problems)) ?? lastGood;
    const { writtenUrl = own.url.replace(/\/+$/, ""), ...rest } = own;
    const settings: Settings = url ? { ...rest, url, writtenUrl } : { ...rest, url: writtenUrl };
    const rules = { root: contentRoot(snapshot.files.keys()), include: settings.include, exclude: settings.exclude };
    if (roles.rules !== JSON.stringify(rules)) roles = { rules: JSON.stringify(rules), byPath: new Map() };

    const { byPath } = roles;
    const settingsBytes = kept.get(snapshot.files.get(SETTINGS_FILE)?.hash ?? "");
    const lineOfRedirect = (from: string) => lineOfKey(settingsBytes?.toString() ?? "", ["redirects", from]);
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
    await readSmall(snapshot, readable, kept);
    for (const { path, hash } of readable) {
      try {
        found.templates[path.slice("views/".length)] = decodeText(kept.get(hash) as Buffer).text;
      } catch (thrown) {
        if (path.endsWith(".njk")) problems.push(inFile(path, error(1, messageOf(thrown))));
      }
    }
    small = kept;
    return found;
  };
}
