import { lineOfKey } from "../content/front-matter/toml.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { error, inFile } from "../content/problems.js";
import { readSettings, SETTINGS_FILE } from "../content/settings/read.js";
import type { Snapshot } from "../content/snapshot.js";
import type { ReadSmall } from "./blog-files.js";
import { GENERATORS } from "./generators.js";

const ENGINE_NAMES = [...GENERATORS.map(({ name }) => name).sort(), "none"];

/** Reads inkhook.toml, which may be missing. `settings` and `written` are null if it has an error. */
export async function readSettingsFile(snapshot: Snapshot, readSmall: ReadSmall) {
  const file = snapshot.files.get(SETTINGS_FILE);
  const isTooLarge = file?.type === "file" && file.size > MAX_POST_BYTES;
  const [bytes = Buffer.alloc(0)] = file?.type === "file" && !isTooLarge ? await readSmall(snapshot, [file]) : [];
  const lineOfSetting = (...path: string[]) => lineOfKey(bytes.toString(), path);
  const { settings, written = {}, findings } = readSettings(bytes);
  const errors = isTooLarge ? [error(1, "this file is over the limit of 5 MB; shorten it")] : [];
  if (written.engine !== undefined && !ENGINE_NAMES.includes(String(written.engine)))
    errors.push(error(lineOfSetting("engine"), `\`engine\` must be one of "${ENGINE_NAMES.join('", "')}"`));
  const isValid = settings !== null && errors.length === 0;
  return {
    settings: isValid ? settings : null,
    written: isValid ? written : null,
    problems: [...findings, ...errors].map((finding) => inFile(SETTINGS_FILE, finding)),
    lineOfSetting,
  };
}
