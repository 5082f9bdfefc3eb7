import { isHidden, type Role } from "../../content/layout.js";
import { DEFAULT_STYLE, MARKED_TO_PUBLISH, type WritingStyle } from "../../content/writing-style.js";
import { zoneOf } from "../dates.js";
import type { SiteGenerator } from "../generator.js";
import { IGNORED } from "../paths.js";
import { CONFIG_FOLDER, readVaultConfig } from "./config.js";
import { isNeverServed, isNote, readMarks, roleByMarks } from "./notes.js";
import { createNoteReader } from "./pages.js";

const STYLE: WritingStyle = { ...DEFAULT_STYLE, folder: "", isDated: false, draftFlag: MARKED_TO_PUBLISH };

/** Ignoring these leaves them to Inkhook's theme. */
const THEME_STYLESHEET = /^public\/(?:custom|style)\.css$/;

export const obsidian: SiteGenerator = {
  name: "obsidian",
  title: "Obsidian",
  since: 3,
  settingsFiles: [CONFIG_FOLDER],
  style: STYLE,

  // Any blog can be edited in Obsidian, so its files alone do not tell. See recognise.ts.
  recognise: async () => undefined,

  async open(blogFiles, given) {
    const { breaks, attachments, isTemplate } = await readVaultConfig(blogFiles);
    const isLeftOut = (path: string) =>
      isHidden(path) || isTemplate(path) || isNeverServed(path) || THEME_STYLESHEET.test(path);
    const marks = await readMarks(
      blogFiles,
      blogFiles.paths.filter((path) => isNote(path) && !isLeftOut(path)),
    );

    function roleOf(path: string): Role {
      if (isLeftOut(path)) return IGNORED;
      if (isNote(path)) return roleByMarks(path, marks.get(path), given.publish === "all");
      return { is: "private", url: `/${path}` };
    }

    return {
      settings: {},
      root: "",
      dialect: { breaks, typographer: false, obsidian: true },
      style: { ...STYLE, mediaFolders: [`:root${attachments}`] },
      formerLists: {},
      problems: [],
      roleOf,
      read: createNoteReader(zoneOf(given, undefined)),
    };
  },
};
