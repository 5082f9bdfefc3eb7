import type { Table } from "../../content/front-matter/field.js";
import { codeFinder } from "../../content/render/find-code.js";
import { textsAt } from "../data.js";
import type { RunTags } from "../generator.js";
import { globs } from "../paths.js";
import { ZOLA } from "../tags/calls.js";
import { runComponents } from "./components.js";
import { isPlainCall } from "./plain-call.js";
import { startPostRun, type TemplateSite } from "./post-run.js";
import { runShortcodes } from "./shortcodes.js";
import type { Templates } from "./templates.js";

/** A component's call, or a raw block. Neither means anything before Zola 0.23. */
const TERA_2 = /\{[{%]-?\s*<[A-Za-z_]|\{%-?\s*raw\s*-?%\}/g;

// Nothing in a blog names its version of Zola, so that is inferred from its templates, or else from the body.
const isRecent = (config: Table, templates: Templates) =>
  templates.components.size > 0 || config.skip_content_templating !== undefined;
const signsOfTera2 = (text: string, templates: Templates) =>
  [...text.matchAll(TERA_2)].filter(([sign]) => !templates.hasTera1 || sign.includes("<"));

/** Zola 0.23 runs a whole post as a template, which can print the settings. A shortcode's arguments are only data. */
export function tagsThatRun(config: Table, templates: Templates, tags: string[], text: string): string[] {
  const mayRun = isRecent(config, templates) || [text, ...tags].some((one) => signsOfTera2(one, templates).length > 0);
  return mayRun ? tags.filter((tag) => !isPlainCall(tag)) : [];
}

export function createTags(site: TemplateSite): RunTags {
  const { config, templates } = site;
  const isSkipped = globs(textsAt(config, "skip_content_templating"), true);

  function isTemplate(body: string): boolean {
    const calls = [...body.matchAll(ZOLA.pattern)];
    if (calls.some(({ groups }) => groups?.name && templates.shortcodeNamed(groups.name))) return false;
    if (isRecent(config, templates)) return true;
    const signs = signsOfTera2(body, templates);
    const isCode = signs.length > 0 ? codeFinder(body, "markdown") : undefined;
    return signs.some(({ index }) => !isCode?.(index));
  }

  return (body, page, reading, run) => {
    if (!/\{[{%]/.test(body) || isSkipped(page.place.inner)) return body;
    const post = startPostRun(site, body, page, reading, run);
    return isTemplate(body) ? runComponents(body, templates, post, run) : runShortcodes(body, templates, post);
  };
}
