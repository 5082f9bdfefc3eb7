import { codeFinder } from "../../content/render/find-code.js";
import { textsAt } from "../data.js";
import type { RunTags } from "../generator.js";
import { globs } from "../paths.js";
import { ZOLA } from "../tags/calls.js";
import { runComponents } from "./components.js";
import { startPostRun, type TemplateSite } from "./post-run.js";
import { runShortcodes } from "./shortcodes.js";

/** A component's call, or a raw block. Neither means anything before Zola 0.23. */
const TERA_2 = /\{[{%]-?\s*<[A-Za-z_]|\{%-?\s*raw\s*-?%\}/g;

/** Nothing in a blog names its version of Zola, so that is inferred from its templates, or else from the body. */
export function createTags(site: TemplateSite): RunTags {
  const { config, templates } = site;
  const isSkipped = globs(textsAt(config, "skip_content_templating"), true);
  const isRecent = templates.components.size > 0 || config.skip_content_templating !== undefined;

  function isTemplate(body: string): boolean {
    const calls = [...body.matchAll(ZOLA.pattern)];
    if (calls.some(({ groups }) => groups?.name && templates.shortcodeNamed(groups.name))) return false;
    if (isRecent) return true;
    const signs = [...body.matchAll(TERA_2)].filter(([sign]) => !templates.hasTera1 || sign.includes("<"));
    const isCode = signs.length > 0 ? codeFinder(body, "markdown") : undefined;
    return signs.some(({ index }) => !isCode?.(index));
  }

  return (body, page, reading, run) => {
    if (!/\{[{%]/.test(body) || isSkipped(page.place.inner)) return body;
    const post = startPostRun(site, body, page, reading, run);
    return isTemplate(body) ? runComponents(body, templates, post, run) : runShortcodes(body, templates, post);
  };
}
