import type { Role } from "../../content/layout.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import { DEFAULT_STYLE, MARKED_TO_PUBLISH, type WritingStyle } from "../../content/writing-style.js";
import { at, setOnly, textAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { SiteGenerator } from "../generator.js";
import { isNeverServed, isNote, readMarks, roleByMarks } from "../obsidian/notes.js";
import { IGNORED, publicRole, publicUrl } from "../paths.js";
import { fileUrl } from "./addresses.js";
import { CONFIG_FILES, type QuartzConfig, readQuartzConfig } from "./config.js";
import { openIgnores, ROOT } from "./ignores.js";
import { createPageReader } from "./pages.js";

const STATIC = "quartz/static/";
/** Many gardens never change this default. Their feed ids begin with it, but it is not their address. */
const DEFAULT_URL = "https://quartz.jzhao.xyz";

const STYLE: WritingStyle = {
  ...DEFAULT_STYLE,
  folder: "",
  isDated: false,
  mediaFolders: [":rootattachments"],
  lacksSlugKey: true,
};

function problemsOf({ file, doubt, configuration }: QuartzConfig, isInDoubt: boolean): Problem[] {
  const messages = [
    isInDoubt &&
      `Inkhook cannot run ${doubt}, which may hide notes, so they all stay private; set [obsidian] publish = "marked" or "all" in inkhook.toml, or run \`inkhook adopt\` to publish only those that the old site has`,
    configuration.slugs !== undefined && "`slugs` is not read, so addresses may differ; `inkhook adopt` keeps them",
  ];
  return messages.flatMap((message) => (message ? inFile(file, warning(1, message)) : []));
}

export const quartz: SiteGenerator = {
  name: "quartz",
  title: "Quartz",
  since: 3,
  settingsFiles: CONFIG_FILES,
  style: STYLE,

  recognise: async ({ has }) => CONFIG_FILES.find(has),

  async open(blogFiles, given) {
    const config = await readQuartzConfig(blogFiles);
    const { configuration, plugins, slugs } = config;
    const isIgnored = await openIgnores(blogFiles, config.ignorePatterns);
    const isInDoubt = config.doubt !== undefined && given.publish === undefined;
    const needsMark = given.publish ? given.publish === "marked" : plugins.has("explicitpublish");
    const isRead = (path: string) =>
      path.startsWith(ROOT) && !isNeverServed(path) && !isIgnored(path.slice(ROOT.length));
    const notes = blogFiles.paths.filter((path) => isNote(path) && isRead(path));
    const marks = await readMarks(blogFiles, notes);
    // Quartz copies the attachments of hidden notes too, which its users seldom expect.
    const servesAllFiles = config.doubt === undefined && !plugins.has("explicitpublish") && !needsMark;

    function roleOf(path: string): Role {
      if (path.startsWith(STATIC)) return publicRole(`static/${path.slice(STATIC.length)}`);
      // Quartz offers to link this folder to a vault, and a symlink or a submodule with any role gets a warning.
      if (`${path}/` === ROOT) return { is: "private", url: `/${path}` };
      if (!isRead(path)) return IGNORED;
      const inner = path.slice(ROOT.length);
      if (!isNote(path)) return { is: servesAllFiles ? "public" : "private", url: fileUrl(inner, slugs) };
      if (!path.endsWith(".md")) return IGNORED;
      return roleByMarks(inner, marks.get(path), !needsMark);
    }

    const host = textAt(configuration, "baseUrl")?.replace(/\/+$/, "");
    const baseUrl = host && `https://${host}`;
    const url = publicUrl(host && /^https?:\/\//.test(host) ? host : baseUrl);
    return {
      settings: setOnly({
        title: textAt(configuration, "pageTitle"),
        language: textAt(configuration, "locale"),
        url: url === DEFAULT_URL ? undefined : url,
      }),
      root: ROOT,
      dialect: {
        breaks: plugins.has("hardlinebreaks"),
        typographer:
          plugins.has("githubflavoredmarkdown") &&
          at(plugins.get("githubflavoredmarkdown"), "enableSmartyPants") !== false,
        obsidian: true,
      },
      style: needsMark ? { ...STYLE, draftFlag: MARKED_TO_PUBLISH } : STYLE,
      formerLists: {},
      problems: problemsOf(config, isInDoubt),
      roleOf,
      read: createPageReader({ config, baseUrl: baseUrl || given.url, zone: zoneOf(given, undefined), isInDoubt }),
    };
  },
};
