import type { Table } from "../../content/front-matter/field.js";
import { codeFinder } from "../../content/render/find-code.js";
import { textsAt } from "../data.js";
import type { RunTags } from "../generator.js";
import { type Call, replaceCalls, type Syntax, TEMPLATE } from "../tags/calls.js";

/** No template language runs afterwards, so a tag that stays needs no quoting. */
const LIQUID_TAGS: Syntax = { pattern: TEMPLATE.pattern, quote: (text) => text };

export const hasLiquidTags = (config: Table): boolean =>
  "LIQUID_TAGS" in config || textsAt(config, "PLUGINS").some((name) => name.includes("liquid_tags"));

/** The tags of the plugin liquid_tags, such as `img` and `youtube`. It extends only Markdown. */
export const runLiquidTags: RunTags = (body, _, __, run) => {
  const handle = (call: Call) =>
    call.name === "literal" ? `{% ${call.words} %}` : (run.own(call) ?? run.unknown(call, LIQUID_TAGS));
  return run.format === "markdown" ? replaceCalls(body, LIQUID_TAGS, handle, codeFinder(body, run.format)) : body;
};
