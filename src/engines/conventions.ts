import type { Settings } from "../content/settings/schema.js";

/** What an engine asks of linking and serving. It follows from the stored settings, so a server needs no open blog. */
export interface Conventions {
  /** Entries can be in the engine's own lists, and links can lead to those. */
  hasListings: boolean;
  /** A link may name a source file from the content folder, use `{attach}`, or name a private file by its future URL. */
  hasSourceLinks: boolean;
  /** A page also answers under its file's name, such as `/about/index.html`. */
  servesFileNames: boolean;
  /** The blog's own search page, and its files that are named like the theme's, win over Inkhook's. */
  shadowsBuiltIns: boolean;
  /** The feed ids that were recorded for an entry still apply. */
  keepsFeedIds: boolean;
  /** The menu comes from the old site, so an item whose page has not carried over is left out without a warning. */
  hasOldMenu: boolean;
  /** Prefixes of a link, each with the folder of the repository that it stands for. */
  pathAliases: [prefix: string, folder: string][];
}

export function conventionsOf({ foreign }: Settings): Conventions {
  const isGenerated = foreign !== undefined;
  return {
    hasListings: isGenerated,
    hasSourceLinks: isGenerated,
    servesFileNames: isGenerated,
    shadowsBuiltIns: isGenerated,
    keepsFeedIds: !foreign?.overridden.includes("feed.guid"),
    hasOldMenu: isGenerated && !foreign.overridden.includes("menu"),
    pathAliases: Object.entries(foreign?.pathAliases ?? {}).map(([prefix, to]) => [
      prefix,
      (foreign?.folder ?? "") + to,
    ]),
  };
}
