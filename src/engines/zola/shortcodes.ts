import { restoreFragments } from "../../content/render/fragments.js";
import { type Call, replaceCalls, ZOLA } from "../tags/calls.js";
import type { PostRun } from "./post-run.js";
import { orIfTeraFails, type Templates } from "./templates.js";
import { Scanner } from "./tera/scanner.js";
import { renderTemplate } from "./tera/scope.js";
import { type Arguments, asJson, type Data, fail } from "./tera/values.js";

/** A shortcode's arguments are literals, and are never evaluated. */
function readArguments(words: string): Arguments {
  const s = new Scanner(`${words})`, 1);
  function literal(): NonNullable<Data> {
    if (s.take("[")) return s.list("]", literal);
    const text = s.string();
    if (text !== undefined) return text;
    const word = s.expect(/[^\s,\])]+/y);
    return word === "true" || word === "false" ? word === "true" : Number.isNaN(Number(word)) ? word : Number(word);
  }
  return Object.fromEntries(
    s.list(")", () => {
      const name = s.name();
      s.expect("=");
      return [name, literal()];
    }),
  );
}

/** The arguments as the fallback and views/shortcodes/ take them. */
export const asNamed = (args: Arguments): Call["named"] =>
  new Map(Object.entries(args).map(([key, value]) => [key, typeof value === "string" ? value : asJson(value)]));

/** Runs the shortcodes of Zola 0.22 and earlier. */
export function runShortcodes(source: string, templates: Templates, post: PostRun): string {
  const host = post.hostFor(1);
  /** A body may be read twice, so calls are counted by their offsets. */
  const offsets = new Map<string, Map<number, number>>();

  return replaceCalls(source, ZOLA, (written) => {
    const args = orIfTeraFails<Arguments | undefined>(
      () => readArguments(written.words),
      () => undefined,
    );
    const call = { ...written, positional: [], named: asNamed(args ?? {}) };
    const name = templates.shortcodeNamed(call.name);
    if (name === undefined) return post.expand(call, ZOLA, undefined);
    const seen = offsets.get(name) ?? new Map<number, number>();
    const nth = seen.get(call.offset) ?? seen.size + 1;
    offsets.set(name, seen.set(call.offset, nth));
    const isMarkdown = name.endsWith(".md");
    return post.expand(call, ZOLA, {
      source: templates.sourceOf(name) ?? "",
      isMarkdown,
      render(body) {
        const given = args ?? fail("its arguments are not written as name=value");
        const content = body === undefined ? {} : { body: restoreFragments(body).trim() };
        const template = templates.get(name, 1) ?? fail("it is missing");
        return renderTemplate(template, host, { ...given, ...content, nth, ...post.context }, !isMarkdown);
      },
    });
  });
}
