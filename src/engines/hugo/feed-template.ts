import { hash } from "node:crypto";
import type { Moment } from "../../content/dates.js";
import type { FeedFormat } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { UNKNOWN } from "../../content/marker-characters.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import { escapeHtml } from "../../support/text.js";
import { numberAt, textAt } from "../data.js";
import { goFormat } from "../dates.js";
import { probeFeed } from "../feed-template.js";
import {
  type Action,
  actionsIn,
  commandsIn,
  type Operand,
  type Pipeline,
  type TemplateNode,
  textIn,
} from "../template-tree.js";
import { readPageChoice } from "./feed-pages.js";
import { parseGoTemplate } from "./go-template.js";

export interface Item {
  permalink: string;
  relPermalink: string;
  baseUrl: string;
  /** Its path in the content folder. */
  inner: string;
  date: Moment | null;
  data: Table;
}

interface Scope {
  item: Item;
  config: Table;
  /** Holds the dot too, inside `with`. */
  variables: Map<string, string>;
}

const SAMPLE: Item = { permalink: "a", relPermalink: "a", baseUrl: "a", inner: "a", date: null, data: {} };
const UNKNOWN_LENGTH =
  "Inkhook cannot determine the length of this feed, so it lists every post; set `limit` under [feed] in inkhook.toml";

function valueOfWord(word: string, { item, config, variables }: Scope): string {
  if (/^["`]/.test(word)) return word.slice(1, -1);
  if (/^\d+$/.test(word)) return word;
  const field = word.replace(/^\$\w*(?=\.)/, "").replace(/^site\./, ".Site.");
  const [, owner, keys = ""] = /^\.(Params|Site(?=\.Params\.)|Site\.Config)\.(.+)$/.exec(field) ?? [];
  if (owner) return textAt(owner === "Params" ? item.data : config, ...keys.toLowerCase().split(".")) ?? "";
  if (field === ".UniqueID" || field === ".File.UniqueID") return hash("md5", item.inner);
  if (field === ".RelPermalink" || field === ".URL") return item.relPermalink;
  if (field === ".Site.BaseURL") return item.baseUrl;
  return field === ".Permalink" ? item.permalink : (variables.get(word) ?? UNKNOWN);
}

/** Only the functions that ids and limits are usually made of. */
function callFunction(name: string, values: string[], { item }: Scope): string {
  const [first = "", second = ""] = values;
  if (name === "or") return values.find(Boolean) ?? "";
  if (name === "default") return second || first;
  if (first.includes(UNKNOWN)) return UNKNOWN;
  if (/^(?:safe\w+|html|int|transform\.XMLEscape)$/.test(name)) return first;
  if (/^(?:md5|sha1|sha256)$/.test(name)) return hash(name, first);
  if (/^(?:\$\w*)?\.(?:Publish)?Date\.Format$/.test(name)) return item.date ? goFormat(item.date, first) : "";
  if (/^(?:\$\w*)?\.Param$/.test(name)) return textAt(item.data, first.toLowerCase()) ?? "";
  if (name === "jsonify") return JSON.stringify(first);
  return (name === "absURL" && URL.parse(first, item.baseUrl)?.href) || UNKNOWN;
}

function evaluate(operand: Operand, scope: Scope): string {
  if (typeof operand === "string") return valueOfWord(operand, scope);
  let piped: string[] = [];
  for (const [head = "", ...rest] of operand) {
    const values = [...rest.map((word) => evaluate(word, scope)), ...piped];
    piped = [values.length > 0 ? callFunction(String(head), values, scope) : evaluate(head, scope)];
  }
  return piped.join();
}

function render(nodes: TemplateNode[], scope: Scope, escapeValue: (text: string) => string): string {
  const parts = nodes.map((node) => {
    if (typeof node === "string") return node;
    const { keyword, variable, body, otherwise } = node;
    const value = evaluate(node.pipeline, scope);
    if (variable) scope.variables.set(variable, value);
    if (!keyword) return variable ? "" : escapeValue(value);
    if (value.includes(UNKNOWN) || (keyword !== "if" && keyword !== "with")) {
      // Either branch may run, so whatever they write or assign is unknown.
      for (const action of actionsIn([node])) scope.variables.delete(action.variable ?? "");
      return textIn([node]).replaceAll(">", `>${UNKNOWN}`) + UNKNOWN;
    }
    const dot = scope.variables.get(".") ?? UNKNOWN;
    if (keyword === "with" && value) scope.variables.set(".", value);
    const output = render(value ? body : otherwise, scope, escapeValue);
    scope.variables.set(".", dot);
    return output;
  });
  return parts.join("");
}

/** Finds the nodes that write one item, and the loop around them. */
function findItem(
  nodes: TemplateNode[],
  opening: RegExp,
  loop?: Action,
): { nodes: TemplateNode[]; loop: Action } | undefined {
  if (loop && nodes.some((node) => typeof node === "string" && opening.test(node))) return { nodes, loop };
  return nodes
    .filter((node) => typeof node !== "string")
    .map((node) => findItem([...node.body, ...node.otherwise], opening, node.keyword === "range" ? node : loop))
    .find(Boolean);
}

/** The commands that select a loop's pages: its own, and those that assign the variables that it uses. */
function commandsBehind(pipeline: Pipeline, actions: Action[]): Operand[][] {
  const commands = commandsIn(pipeline);
  const unused = new Set(actions.filter(({ keyword }) => keyword !== "range"));
  for (const command of commands) {
    const names = command.map((word) => (typeof word === "string" ? word.split(".")[0] : undefined));
    for (const action of unused)
      if (action.variable && names.includes(action.variable) && unused.delete(action))
        commands.push(...commandsIn(action.pipeline));
  }
  return commands;
}

/** Inkhook cannot run Go templates, so this queries the syntax tree and evaluates only the part that writes an item. */
export function readFeedTemplate(path: string, source: string, format: FeedFormat, config: Table, problems: Problem[]) {
  const nodes = parseGoTemplate(source);
  const opening = format === "json" ? /"id"\s*:/ : /<(?:item|entry)[\s>]/;
  const found = findItem(nodes, opening);
  const scopeFor = (item: Item): Scope => ({ item, config, variables: new Map() });
  function renderItem(item: Item): string {
    if (format === "json") return `{"items": [${render(found?.nodes ?? ["{}"], scopeFor(item), String)}]}`;
    return render(found?.nodes ?? ["<item/>"], scopeFor(item), escapeHtml);
  }
  const { idOf } = probeFeed({ path, format, render: renderItem, sample: SAMPLE }, problems);

  const actions = actionsIn(nodes);
  const commands = commandsBehind(found?.loop.pipeline ?? [], actions);
  const conditions = actionsIn(found?.loop.body ?? []).filter(
    ({ keyword, body, otherwise }) =>
      keyword === "if" && opening.test(textIn(body)) && !opening.test(textIn(otherwise)),
  );
  const scope = scopeFor(SAMPLE);
  for (const { variable, pipeline } of actions) if (variable) scope.variables.set(variable, evaluate(pipeline, scope));
  const counts = commands.flatMap(([name, count = ""]) => (name === "first" ? evaluate(count, scope) : []));
  if (counts.includes(UNKNOWN)) problems.push(inFile(path, warning(1, UNKNOWN_LENGTH)));

  // An item is in many feeds that share this template.
  const ids = new WeakMap<Item, string>();
  return {
    limit: counts.map((count) => numberAt(count)).find(Boolean),
    choice: readPageChoice(
      commands,
      conditions.map(({ pipeline }) => pipeline),
    ),
    idOf(item: Item): string {
      if (!ids.has(item)) ids.set(item, idOf(item, item.permalink) ?? item.permalink);
      return ids.get(item) as string;
    },
  };
}
