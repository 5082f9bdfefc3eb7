import type { Entry } from "./entry.js";
import { type Kind, type Place, topFolderOf } from "./layout.js";
import { EPISODES_SECTION } from "./list-names.js";
import type { Settings } from "./settings/schema.js";

type SectionSettings = Pick<Settings, "sections">;

export function sectionNamed({ sections = {} }: SectionSettings, name: string | undefined) {
  return name !== undefined && Object.hasOwn(sections, name) ? sections[name] : undefined;
}

/** The sections that are folders of posts, each with a list. */
export const postSectionsOf = ({ sections = {} }: SectionSettings): string[] =>
  Object.keys(sections).filter((name) => name !== EPISODES_SECTION);

export const sectionPath = (name: string, home = "/"): string => `${home}${name}/`;

/** The addresses of the sections and the taxonomies that the settings name. */
export const namedListsOf = (settings: Pick<Settings, "sections" | "taxonomies">): string[] =>
  [...postSectionsOf(settings), ...(settings.taxonomies ?? [])].map((name) => `/${name}/`);

/** An entry's section, and whether the home page has it if that differs from the default for its kind. */
export function readSection(
  kind: Kind,
  { inner }: Place,
  settings: SectionSettings,
): Pick<Entry, "section" | "isOnHome"> {
  const folder = topFolderOf(inner);
  const name =
    kind === "episode" ? EPISODES_SECTION : kind === "post" && folder !== EPISODES_SECTION ? folder : undefined;
  const section = sectionNamed(settings, name);
  if (!section) return {};
  return {
    ...(kind === "post" && { section: name }),
    ...(section.home !== (kind === "post") && { isOnHome: section.home }),
  };
}
