import type { LoaderSource } from "nunjucks";
import type { Format } from "../../content/formats.js";
import { BODY_END, BODY_START } from "../../content/marker-characters.js";
import { SHORTCODES } from "../../content/own-templates.js";
import { CALL_END, callStart } from "../../content/render/deferred-calls.js";
import { codeFinder } from "../../content/render/find-code.js";
import { fragment, restoreFragments } from "../../content/render/fragments.js";
import { untilInterrupted } from "../../support/deadline.js";
import { escapeHtml } from "../../support/text.js";
import { type Call, HUGO, replaceCalls, TEMPLATE, ZOLA } from "./calls.js";
import { around } from "./markup.js";
import { nunjucks } from "./nunjucks.js";

const BODY = new RegExp(`${BODY_START}(.*?)${BODY_END}`, "gs");
/** A place where Markdown would not be read: inside a tag, or in an element that holds plain text. */
const OUTSIDE_PROSE = /<[^<>]*$|<(pre|code|script|style|textarea)\b(?!.*<\/\1>)/is;

export interface ShortcodeContext {
  site: object;
  meta: object;
}

/** `templates` are the blog's, by their names in views/. */
export function openOwnShortcodes(templates: Record<string, string>) {
  const nameOf = ({ name }: Call) => `${SHORTCODES}${name}.njk`;
  const environment = untilInterrupted(() => {
    const getSource = (path: string) =>
      (Object.hasOwn(templates, path) ? { src: templates[path], path, noCache: false } : null) as LoaderSource;
    return new (nunjucks().Environment)({ getSource }, { autoescape: true, trimBlocks: true, lstripBlocks: true });
  });

  /** Undefined if the template asks for entries, which are known only when a page is served. */
  function run(name: string, { site, ...context }: ShortcodeContext): string | undefined {
    if (templates[name]?.includes("site.entries")) return undefined;
    let hasAsked = false;
    const entries = () => {
      hasAsked = true;
      throw new Error("the entries are not known yet");
    };
    try {
      return environment()
        .render(name, { site: { ...site, entries }, ...context })
        .trim();
    } catch (thrown) {
      if (hasAsked) return undefined;
      throw thrown;
    }
  }

  function render(call: Call, context: ShortcodeContext): string | undefined {
    if (!Object.hasOwn(templates, nameOf(call))) return undefined;
    const inner = call.body();
    const body = inner.trim() && new (nunjucks().runtime.SafeString)(BODY_START + inner + BODY_END);
    const values = { ...Object.fromEntries(call.named), args: call.positional };
    const given = { ...context, ...values, body };
    const output = run(nameOf(call), given);
    if (output === undefined) {
      const start = callStart({ template: nameOf(call), values });
      return body ? around(call, start, inner, CALL_END, inner.includes("\n")) : fragment(start + CALL_END);
    }
    const [before = "", markdown, after = "", ...others] = output.split(BODY);
    if (!(before + after).includes("<")) return output.replace(BODY, "$1");
    if (markdown !== undefined && others.length === 0 && !OUTSIDE_PROSE.test(before))
      return around(call, before, markdown, after);
    return fragment(
      output.replace(BODY, (_, text: string) => escapeHtml(restoreFragments(text).replace(/^\n|\n$/g, ""))),
    );
  }

  return { render };
}

export type OwnShortcodes = ReturnType<typeof openOwnShortcodes>;

/** Runs the blog's own shortcodes outside code, in any engine's syntax. */
export function runOwnShortcodes(body: string, format: Format, own: (call: Call) => string | undefined): string {
  const syntaxes = [HUGO, ZOLA, { ...TEMPLATE, quote: (text: string) => text }];
  const handle = (call: Call) => own(call) ?? call.opening + call.body() + call.closing;
  return syntaxes.reduce((source, syntax) => {
    const isCode = codeFinder(source, format);
    // An escaped shortcode is unescaped later, with the tags that are translated.
    return replaceCalls(
      source,
      syntax,
      handle,
      (at) => isCode(at) || /^\{[{%][<%]?\/\*/.test(source.slice(at, at + 5)),
    );
  }, body);
}
