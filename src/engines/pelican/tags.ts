import type { Table } from "../../content/front-matter/field.js";
import { textsAt } from "../data.js";
import type { RunTags } from "../generator.js";
import { type Syntax, TEMPLATE } from "../tags/calls.js";

/** No template language runs afterwards, so a tag that stays needs no quoting. */
const LIQUID_TAGS: Syntax = { pattern: TEMPLATE.pattern, quote: (text) => text };

export const hasLiquidTags = (config: Table): boolean =>
  "LIQUID_TAGS" in config || textsAt(config, "PLUGINS").some((name) => name.includes("liquid_tags"));

/** The tags of the plugin liquid_tags, such as `img` and `youtube`. */
export const runLiquidTags: RunTags = (body, _, __, run) =>
  run.replaceCalls(body, LIQUID_TAGS, (call) => {
    if (call.name === "literal") return `{% ${call.words} %}`;
    return run.own(call) ?? run.unknown(call, LIQUID_TAGS);
  });
