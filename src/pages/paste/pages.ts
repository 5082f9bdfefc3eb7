import { shellQuote } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { renderPage } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";

export interface PasteInfo {
  name: string;
  url: string;
  size: string;
  expires: string | null;
}

export interface PasteView {
  /** Escaped HTML. Null when it is not text. */
  lines: string[] | null;
  isCut: boolean;
  media: "image" | "audio" | "video" | null;
}

const facts = (title: string) => ({ title, path: null });

export interface PasteFormState {
  made?: { url: string; original_name: string | null; once: boolean }[];
  /** Why the upload was refused. */
  problem?: string;
  typed?: Record<string, string>;
}

export function pasteForm(edition: Edition, state: PasteFormState = {}): string {
  return renderPage(edition, "paste-form.njk", facts(wordsOf(edition).paste), { made: [], typed: {}, ...state });
}

export function pasteView(edition: Edition, paste: PasteInfo, { lines, isCut, media }: PasteView): string {
  const numbered = lines?.map(
    (line, at) => `<span id="L${at + 1}"><a href="#L${at + 1}">${at + 1}</a> ${line}\n</span>`,
  );
  return renderPage(edition, "paste-view.njk", facts(paste.name), {
    paste: { ...paste, media, cut: isCut, code: numbered && safe(numbered.join("")) },
  });
}

/** Reveals nothing about the paste except its URL, because link previews show this page to others. */
export function pasteOnce(edition: Edition, path: string, token: string): string {
  const paste = {
    url: `${edition.href(path)}?reader=${token}`,
    command: `curl -X POST ${shellQuote(edition.absolute(path))}`,
  };
  return renderPage(edition, "paste-once.njk", facts(wordsOf(edition).paste), { paste });
}

/** Renders each paste page once, to find faults in the author's templates. */
export function samplePastePages(edition: Edition): void {
  pasteForm(edition);
  pasteOnce(edition, "/paste/sample", "token");
  pasteView(
    edition,
    { name: "sample.txt", url: "/paste/sample", size: "1 B", expires: null },
    { lines: ["a"], isCut: false, media: null },
  );
}
