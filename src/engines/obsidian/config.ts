import { posix } from "node:path";
import type { BlogFiles } from "../blog-files.js";
import { at, EngineSettingsError, listAt, readConfig, textAt } from "../data.js";
import { asFolder } from "../paths.js";

export const CONFIG_FOLDER = ".obsidian";

const APP = `${CONFIG_FOLDER}/app.json`;
const TEMPLATES = `${CONFIG_FOLDER}/templates.json`;
const TEMPLATER = `${CONFIG_FOLDER}/plugins/templater-obsidian/data.json`;
/** Each of these core plugins can name a template of its own, in any folder. */
const NOTE_MAKERS = ["daily-notes", "zk-prefixer", "note-composer"].map((name) => `${CONFIG_FOLDER}/${name}.json`);

const USUAL_TEMPLATES = /(?:^|\/)[\d_. -]*templates?\//i;

/** This file hides nothing, so Obsidian's defaults replace it if it is unreadable. */
function readApp(text: string | undefined) {
  try {
    return readConfig(APP, text);
  } catch (error) {
    if (error instanceof EngineSettingsError) return {};
    throw error;
  }
}

export async function readVaultConfig(blogFiles: BlogFiles) {
  const texts = await blogFiles.read([APP, TEMPLATES, TEMPLATER, ...NOTE_MAKERS]);
  const configAt = (path: string) => readConfig(path, texts.get(path));
  const app = readApp(texts.get(APP));
  const templater = configAt(TEMPLATER);
  const folders = [textAt(configAt(TEMPLATES), "folder"), textAt(templater, "templates_folder")].flatMap(
    (folder) => asFolder(folder?.normalize().toLowerCase() ?? "") || [],
  );
  const files = [...NOTE_MAKERS.map(configAt), ...listAt(templater, "folder_templates")].flatMap((config) => {
    const path = textAt(config, "template")?.normalize().toLowerCase();
    return path ? posix.join(".", path).replace(/(?:\.md)?$/, ".md") : [];
  });
  const attachments = textAt(app, "attachmentFolderPath")?.normalize() ?? "";

  return {
    breaks: at(app, "strictLineBreaks") !== true,
    /** A value that begins with a dot means a folder beside each note. */
    attachments: (!attachments.startsWith(".") && asFolder(attachments).slice(0, -1)) || "attachments",
    isTemplate(path: string): boolean {
      // Obsidian usually runs on a file system that ignores case.
      const lower = path.toLowerCase();
      if (files.includes(lower)) return true;
      // Many repositories leave out some of Obsidian's settings, so the usual name counts too.
      return folders.some((folder) => lower.startsWith(folder)) || USUAL_TEMPLATES.test(path);
    },
  };
}
