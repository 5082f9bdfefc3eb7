import { FatalProblem } from "../content/problems.js";
import type { FoundSettings } from "../content/settings/find.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import type { Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import { EngineSettingsError } from "./data.js";
import type { EngineBlog } from "./engine.js";
import { type FoundEngine, openEngine, recogniseEngine } from "./recognise.js";
import type { ReadSmall } from "./repository.js";

/** The name of a file that some engine is recognised by. */
export const ENGINE_FILE =
  /^(?:(?:_?config|hugo|zola)\.(?:ya?ml|toml|json)|pelicanconf\.py|\.eleventy\.js|eleventy\.config\.[mc]?js)$/;

export interface ForeignBlog {
  engine: FoundEngine;
  blog: EngineBlog;
  /** Each file that it has read, with its hash. */
  files: [string, string][];
  /** The site keeps the addresses and the ids that an earlier version gave it, until its author names the engine. */
  onlyHides: boolean;
}

export interface BlogRequest {
  snapshot: Snapshot;
  readSmall: ReadSmall;
  found: FoundSettings;
  lastGood: Settings;
  /** The server's `--url`. */
  url: string | undefined;
  /** The site was first published by a version that told no engines apart. */
  predatesEngines: boolean;
}

/** The folders that may hold an engine's project: the top one, and one below it if the top holds no blog. */
function candidateFolders({ files }: Snapshot, isNamed: boolean): string[] {
  const below: string[] = [];
  let [isAtTop, hasOwnBlog] = [false, files.has(SETTINGS_FILE) && !isNamed];
  for (const path of files.keys()) {
    const slash = path.indexOf("/");
    const [top, rest] = slash === -1 ? ["", path] : [path.slice(0, slash + 1), path.slice(slash + 1)];
    hasOwnBlog ||= /^(?:_?posts|content|source|articles)\/$/.test(top);
    if (top === "config/" || top === "_layouts/" || (top === "" && (rest === "package.json" || ENGINE_FILE.test(rest))))
      isAtTop = true;
    else if (ENGINE_FILE.test(rest.replace(/^config\/_default\//, ""))) below.push(top);
  }
  const inner = below.includes("docs/") ? ["docs/"] : [...new Set(below)];
  return [...(isAtTop ? [""] : []), ...(!hasOwnBlog && inner.length === 1 ? inner : [])];
}

/** The other engine that a snapshot belongs to, if any, with all its settings read. */
export async function findForeignBlog({
  snapshot,
  readSmall,
  found,
  lastGood,
  url,
  predatesEngines,
}: BlogRequest): Promise<ForeignBlog | undefined> {
  const own = found.settings ?? lastGood;
  if (own.engine === "none") return undefined;
  const engine = await recogniseEngine(
    snapshot,
    readSmall,
    candidateFolders(snapshot, own.engine !== undefined),
    own.engine,
  );
  if (!engine) return undefined;
  const hasOwnZone = found.written ? "timezone" in found.written : own.foreign?.overridden.includes("timezone");
  const given = {
    url: (own.writtenUrl ?? own.url).replace(/\/+$/, "") || (url ?? ""),
    timezone: hasOwnZone ? own.timezone : undefined,
  };
  const onlyHides = predatesEngines && own.engine === undefined;
  try {
    return { engine, onlyHides, ...(await openEngine(engine, snapshot, readSmall, given)) };
  } catch (thrown) {
    if (!(thrown instanceof EngineSettingsError)) throw thrown;
    // An earlier version let such a file pass, and its site has to go on opening.
    if (onlyHides) return undefined;
    const { file, message } = thrown.problem;
    throw new FatalProblem({
      ...thrown.problem,
      file: engine.folder + file,
      message: `${message}. Nothing is published without this file, as it may say what ${engine.title} keeps private`,
    });
  }
}
