import { restoreFragments } from "../../content/render/fragments.js";
import { once } from "../../support/lazy.js";
import { type Call, ZOLA } from "../tags/calls.js";
import type { TagRun } from "../tags/run.js";
import type { PostRun } from "./post-run.js";
import { asNamed } from "./shortcodes.js";
import { orIfTeraFails, type Templates } from "./templates.js";
import { callDefinition, type Host, renderTemplate } from "./tera/scope.js";
import { parseTemplate } from "./tera/template.js";

/** Runs a body as a template of Tera 2, as Zola 0.23 does. Nothing in its output is escaped. */
export function runComponents(source: string, templates: Templates, post: PostRun, run: TagRun): string {
  const ofTemplates = post.hostFor(2);
  const ofPost: Host = {
    ...ofTemplates,
    functions: post.postFunctions(),
    recover(tag, cause) {
      run.warn({ opening: tag }, `a tag stays as text, because ${cause.slice(0, 200)}; fix or remove it`);
      return tag;
    },
    component({ args, body, ...written }, scope) {
      const values = once(args);
      const call: Call = {
        ...written,
        words: "",
        positional: [],
        named: orIfTeraFails(
          () => asNamed(values()),
          () => new Map(),
        ),
        lineStart: source.slice(source.lastIndexOf("\n", written.offset) + 1, written.offset),
        body: body ?? (() => ""),
      };
      const own = scope.template.components.get(call.name);
      const definition = templates.components.get(call.name) ?? own;
      const inner = {
        ...scope,
        host: definition === own ? { ...ofTemplates, functions: ofPost.functions } : ofTemplates,
      };
      return post.expand(
        call,
        ZOLA,
        definition && {
          source: definition.source,
          isMarkdown: true,
          render: (text) =>
            callDefinition(
              definition,
              { ...values(), ...(text !== undefined && { body: restoreFragments(text) }) },
              inner,
            ),
        },
      );
    },
  };
  return run.attempt("Tera", source, () => renderTemplate(parseTemplate(source, 2), ofPost, post.context, false));
}
