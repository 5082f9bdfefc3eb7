import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { fragment } from "../../content/render/fragments.js";
import { escapeHtml } from "../../support/text.js";
import { at, tableOf, textsAt, withLowerKeys } from "../data.js";
import type { RunTags } from "../generator.js";
import { figure, sourceLink } from "../tags/arguments.js";
import { type Call, HUGO, replaceCalls } from "../tags/calls.js";
import { around, code, commonEmbed, link } from "../tags/markup.js";
import type { TagRun } from "../tags/run.js";

const withoutComments = (template: string) => template.replace(/\{\{-?\s*\/\*.*?\*\/\s*-?\}\}|<!--.*?-->/gs, "").trim();

/** Whether a shortcode's template may hide its content: it never prints it, or prints it only in some builds. */
function mayHide(template: string, { inner }: Call): boolean {
  const actions = [...template.matchAll(/\{\{-?\s*(.*?)\s*-?\}\}/gs)].map(([, action = ""]) => action);
  if (template === "" || /IsServer|IsProduction|IsDevelopment|BuildDrafts|\.Environment|getenv/i.test(template))
    return true;
  const isPrinted = (action: string): boolean => {
    const [, variable] = /^(\$\w+)\s*:?=/.exec(action) ?? [];
    if (variable) return actions.some((other) => other !== action && other.includes(variable));
    return action.startsWith("with ")
      ? actions.some((other) => /(?:^|\s)\.(?:\s|$)/.test(other))
      : !action.startsWith("if ");
  };
  // Content behind a condition on the site or the page may never be printed.
  const conditions: boolean[] = [];
  const isShown = actions.some((action) => {
    const isDoubtful = /^(?:else )?(?:if|with)\b.*(?:\b(?:Site|site|Page|hugo|now)\b|\s(?:false|0)$)/s.test(action);
    if (/^(?:if|with|range|block|define)\b/.test(action)) conditions.push(isDoubtful);
    else if (action === "end") conditions.pop();
    else if (isDoubtful) conditions.splice(-1, 1, true);
    return action.includes(".Inner") && isPrinted(action) && !conditions.includes(true);
  });
  return inner !== undefined && !isShown;
}

function builtIn(call: Call, run: TagRun, params: Table[], folder: string): string | undefined {
  const { name, positional, named } = call;
  const [first] = positional;
  switch (name) {
    case "comment":
      return "";
    case "highlight":
      return code(call, call.body(), first ?? "", run.format);
    case "figure": {
      const html = figure(named, first);
      return html ? fragment(html) : undefined;
    }
    case "details": {
      const summary = escapeHtml(named.get("summary") ?? first ?? "Details");
      return around(
        call,
        `<details${named.get("open") === "true" ? " open" : ""}><summary>${summary}</summary>`,
        call.body(),
        "</details>",
      );
    }
    case "param": {
      const keys = (first ?? "").toLowerCase().split(".");
      return String(params.map((table) => at(table, ...keys)).find((value) => value !== undefined) ?? "");
    }
    case "qr": {
      const text = (named.get("text") ?? call.inner ?? "").trim();
      return /^[a-z]+:/.test(text) ? link(text, text) : text;
    }
    case "ref":
    case "relref": {
      const target = first ?? named.get("path") ?? "";
      return target.startsWith("#") ? target : sourceLink(target.startsWith(".") ? posix.join(folder, target) : target);
    }
    default:
      return commonEmbed(call);
  }
}

/** `templates` are the Go templates of the site and its themes. They are inspected, not run. */
export function createShortcodes(config: Table, templates: Map<string, string>): RunTags {
  const folders = ["layouts", ...textsAt(config, "theme").map((theme) => `themes/${theme}/layouts`)];
  function templateOf({ name }: Call): string | undefined {
    const paths = folders.flatMap((folder) =>
      ["shortcodes", "_shortcodes"].flatMap((kind) =>
        [".html", ".md"].map((ending) => `${folder}/${kind}/${name}${ending}`),
      ),
    );
    const found = paths.map((path) => templates.get(path)).find((text) => text !== undefined);
    return found && withoutComments(found);
  }

  return (body, page, { inherited = [] }, run) => {
    const own = withLowerKeys(tableOf([...inherited, ...page.fields]));
    const params = [own, at(own, "params"), at(config, "params")] as Table[];
    return replaceCalls(body, HUGO, (call) => {
      const made = run.own(call) ?? builtIn(call, run, params, posix.dirname(page.place.inner));
      if (made !== undefined) return made;
      if (call.name.endsWith(".inline")) return run.unknown(call, HUGO, true);
      const template = templateOf(call);
      const isHtml = call.opening.startsWith("{{<") && /^\s*</.test(call.inner ?? "");
      const inner = () => (isHtml ? fragment(call.body()) : call.body());
      // The usual way to let some raw HTML through.
      if (/^\{\{-?\s*\.Inner\s*(?:\|\s*safeHTML\s*)?-?\}\}$/.test(template ?? "")) return inner();
      return run.unknown(call, HUGO, template === undefined ? undefined : mayHide(template, call), inner);
    });
  };
}
