import { writeAttributes } from "../../content/render/attributes.js";
import { alertKind } from "../../content/render/rules/alerts.js";
import { escapeHtml } from "../../support/text.js";
import type { Call } from "../tags/calls.js";
import { hasWord } from "../tags/names.js";
import { nodesIn } from "./output.js";

const BOX = /^(?:admonition|alert|callout|notice|note|tip|info|warning|important|caution|danger)$/;
const START_TAG = /<(?:"[^"]*"|'[^']*'|[^"'>])*>/y;
const isSpoiler = hasWord("spoiler");

/**
 * A template's HTML relies on its theme's stylesheet, which does not carry over. This keeps hidden what that hid,
 * gives a box the classes of Inkhook's alerts, and removes the checkboxes that only switched styles.
 */
export function restyle(html: string, { name }: Call, body = ""): string {
  // A body that is printed as it is may hold samples of HTML.
  const bodyStart = html.indexOf(body.trim());
  const isInBody = (at: number) => bodyStart >= 0 && at >= bodyStart && at < bodyStart + body.trim().length;
  let output = "";
  let copied = 0;
  for (const node of nodesIn(html)) {
    if (!("attribs" in node) || isInBody(node.startIndex ?? 0)) continue;
    const { attribs } = node;
    const classes = attribs.class?.split(/\s+/) ?? [];
    const tagWith = (more: Record<string, string>) =>
      `<${node.name}${writeAttributes(node.name, { ...attribs, ...more }, escapeHtml)}>`;
    let replacement: string;
    if (attribs.type === "checkbox" && /toggle|spoiler/.test(`${attribs.class} ${attribs.id}`)) replacement = "";
    else if (classes.includes("hidden") || classes.includes("d-none")) replacement = tagWith({ hidden: "" });
    else if (!node.parent?.parent && node.name !== "span" && classes.some((one) => BOX.test(one))) {
      const kind =
        classes
          .flatMap((one) => one.split("-"))
          .map(alertKind)
          .findLast(Boolean) ?? "note";
      replacement = tagWith({ class: [...new Set([...classes, "alert", `alert-${kind}`])].join(" ") });
    } else continue;
    START_TAG.lastIndex = node.startIndex ?? 0;
    if (!START_TAG.test(html)) continue;
    output += html.slice(copied, node.startIndex ?? 0) + replacement;
    copied = START_TAG.lastIndex;
  }
  output += html.slice(copied);
  const needsFold = isSpoiler(name) && output.trim() !== "" && !output.includes("<details");
  return needsFold ? `<details><summary>Spoiler</summary>\n${output.trim()}\n</details>` : output;
}
