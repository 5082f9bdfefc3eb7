import { momentAt } from "../../../content/dates.js";
import type { Secrets } from "../../../db/secrets.js";
import type { Editor } from "../../../editor/editor.js";
import type { Saved } from "../../../editor/model.js";
import type { Edition } from "../../../pages/edition.js";
import type { Guards } from "../../guards.js";
import type { Notice, Visit } from "../section.js";

/** What the editor's pages share. */
export interface WriteParts {
  editor: Editor;
  secrets: Secrets;
  guards: Guards;
  live(): Edition;
  onFailure(error: unknown): void;
}

export const pageFor = ({ href }: Visit, name: string, query: Record<string, string> = {}): string =>
  href(`write${name && `/${name}`}${Object.keys(query).length > 0 ? `?${new URLSearchParams(query)}` : ""}`);

/** As a `datetime-local` field has it, in the site's time zone. */
export const localTime = ({ settings }: Edition, time: number): string =>
  momentAt(time, settings.timezone).iso.slice(0, 16);

export const readableTime = (edition: Edition, time: number): string => localTime(edition, time).replace("T", " ");

export function noticeOf(text: string, { state, url, warnings, notes }: Saved, edition: Edition): Notice {
  const link = state === "public" && url ? { text: "View it", href: edition.href(url) } : undefined;
  return { text, link, details: [...warnings.map((warning) => `Warning: ${warning}`), ...notes] };
}
