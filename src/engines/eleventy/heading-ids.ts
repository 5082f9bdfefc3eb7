import { createHeadingIds, type HeadingIdRule } from "../../content/render/heading-ids.js";
import { member } from "../script/members.js";
import type { Evaluation } from "./scripts.js";

const RULES: HeadingIdRule[] = [
  "markdown-it-anchor-encoded",
  "markdown-it-anchor",
  "slugify",
  "sindresorhus",
  "simov",
  "simov-lower",
  "simov-strict",
  "github-slugger",
  "github",
  "ascii",
  "blackfriday",
];
const SAMPLES = ["Why rake?", "Don't dig", "A rakeHead (v2.0)", "Café & co", "Step 1: hoe_and - fork"];

/** The rule for heading ids that agrees best with markdown-it-anchor's `slugify` option, if the blog uses that plugin. */
export function anchorRuleOf({ argumentsOf, call }: Evaluation, packageText: string): HeadingIdRule | undefined {
  const used = argumentsOf(/^markdown\.use$/).find(([plugin]) => member(plugin, "name") === "markdown-it-anchor");
  if (!used) return undefined;
  const slugify = member(used[1] ?? {}, "slugify");
  if (slugify === undefined) return "markdown-it-anchor-encoded";
  const ids = SAMPLES.map((text) => call(slugify, text));
  const scores = RULES.map(
    (rule) => SAMPLES.filter((text, at) => createHeadingIds(rule).next(text, text) === ids[at]).length,
  );
  const best = Math.max(...scores);
  const rule = best > 0 ? RULES[scores.indexOf(best)] : undefined;
  return rule === "sindresorhus" && /"@sindresorhus\/slugify"\s*:\s*"\D?[3-9]/.test(packageText)
    ? "sindresorhus-3"
    : rule;
}
