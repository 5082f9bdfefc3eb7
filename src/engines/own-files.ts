import { isExcluded, isHidden, type Role } from "../content/layout.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import type { Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";

// These say which files of a generator's blog are Inkhook's concern.

export const isLeftOut = (path: string, { exclude }: Settings): boolean =>
  isHidden(path) || isExcluded(path, exclude) || path === SETTINGS_FILE;

export const isIncluded = (path: string, { include }: Settings): boolean =>
  include.some((folder) => `/${path}`.includes(`/${folder.replace(/^\/|\/$/g, "")}/`));

/** A generator would take a show's folder for something else, such as a bundle that hides its episodes. */
export const isInPodcasts = (path: string): boolean => /(?:^|\/)podcasts\//.test(path);

/** Some generators build into `public/`, and a stylesheet there is then their output. */
export const isThemeStylesheet = (path: string, theirs: Role, { files }: Snapshot): boolean =>
  /^public\/(?:custom|style)\.css$/.test(path) && theirs.is === "ignored" && !files.has("public/index.html");
