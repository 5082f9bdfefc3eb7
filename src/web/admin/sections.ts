import { hasEditor, hasOutbox, hasStats, showsReplies } from "../../content/settings/features.js";
import type { Settings } from "../../content/settings/schema.js";
import { MAX_FORM_BYTES, MAX_TEXT_BYTES } from "../../editor/limits.js";
import type { KeyScope } from "../../keys/format.js";
import type { SectionModule } from "./section.js";

/** The pages at and below `/-/admin/NAME`. */
export interface Section {
  name: string;
  /** Its name in the navigation, if it is there. */
  title?: string;
  scope: KeyScope;
  isOn(settings: Settings): boolean;
  load(): Promise<SectionModule>;
  /** For the text of a form, and for a form with files. */
  limits?: { text: number; whole: number };
  /** Version 0.2 had one page, `/-/admin`. These were this section's query parameters and `do` actions there. */
  formerly?: string[];
}

export const textLimitOf = (section?: Section): number => section?.limits?.text ?? 128 * 1024;

export const SECTIONS: Section[] = [
  {
    name: "write",
    title: "Write",
    scope: "write",
    isOn: hasEditor,
    load: () => import("./write/section.js"),
    limits: { text: MAX_TEXT_BYTES, whole: MAX_FORM_BYTES },
  },
  {
    name: "replies",
    title: "Replies",
    scope: "admin",
    isOn: showsReplies,
    load: () => import("./replies/section.js"),
    formerly: ["show", "skip", "approve", "delete", "answer", "block", "block-text", "unblock"],
  },
  {
    name: "followers",
    title: "Followers",
    scope: "admin",
    isOn: hasOutbox,
    load: () => import("./followers/section.js"),
    formerly: ["send", "cancel"],
  },
  {
    name: "statistics",
    title: "Statistics",
    scope: "admin",
    isOn: hasStats,
    load: () => import("./statistics/section.js"),
    formerly: ["days", "page"],
  },
  { name: "site", title: "Site", scope: "admin", isOn: () => true, load: () => import("./site/section.js") },
  { name: "authorize", scope: "write", isOn: hasEditor, load: () => import("./authorize.js") },
];
