import type { Expanded } from "../../content/document.js";
import { LITERAL_BRACE } from "../../content/marker-characters.js";
import { isError } from "../../content/problems.js";
import type { Page } from "../../content/reading.js";
import type { Settings } from "../../content/settings/schema.js";
import { tableOf } from "../data.js";
import type { ForeignBlog } from "../find.js";
import { asEngineFinds } from "../read-page.js";
import { openOwnShortcodes, runOwnShortcodes } from "./own-shortcodes.js";
import { startTagRun } from "./run.js";

export type ExpandBody = (body: string, page: Page) => Expanded;

/** A tag that may keep some text from readers. */
const HIDES_TEXT = /\{%-?\s*(?:comment|if|unless|case)\b|\{#|\{\{[<%]\s*\/|\{%-?\s*end(?!raw|highlight|code)/;
/** What only adds to a body, and so might bring in a file. */
const ADDS =
  /\{%-?\s*raw\b.*?endraw|\{\{(?![<%])|\{%(?=-?\s*(?:include|render|asset_|img|image|link|post_|(?:end)?(?:highlight|code|capture)))/gs;

/** `shortcodes` are the blog's own templates, and `url` its address. */
export async function openExpander(
  foreign: ForeignBlog | undefined,
  shortcodes: Record<string, string>,
  settings: Settings,
  url: string,
): Promise<ExpandBody> {
  const runTags = await foreign?.blog.openTags?.(url);
  const { title, description, author, language, extra } = settings;
  const own = openOwnShortcodes(shortcodes, { title, description, author, language, extra });

  return (body, page) => {
    const run = startTagRun(body, page.place.format, own, tableOf(page.fields));
    const theirs = page.place.isForeign
      ? page
      : foreign && HIDES_TEXT.test(body)
        ? asEngineFinds(foreign, page)
        : undefined;
    const reading = theirs && foreign?.blog.read(theirs, []);
    if (!theirs || !reading || !runTags)
      return { ...run.result(runOwnShortcodes(body, page.place.format, run.own)), hasTagsLeft: true };
    if (theirs === page) return run.result(runTags(body, page, reading, run));

    // A page that Inkhook's rules read loses what the engine hides, and gains nothing. It is public already, so no doubt hides it.
    const hiding = body.replace(ADDS, (tag) => tag.replaceAll("{", LITERAL_BRACE));
    const { body: left, findings } = run.result(runTags(hiding, theirs, reading, run));
    return { body: left.replaceAll(LITERAL_BRACE, "{"), findings: findings.filter(isError), hasTagsLeft: true };
  };
}
