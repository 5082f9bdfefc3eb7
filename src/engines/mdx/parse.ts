import type { Nodes, Root } from "mdast";
import { ContentError } from "../../content/problems.js";
import { lazyPackage } from "../../support/lazy.js";

const markdown = lazyPackage<typeof import("mdast-util-from-markdown")>("mdast-util-from-markdown");
const mdxSyntax = lazyPackage<typeof import("micromark-extension-mdxjs")>("micromark-extension-mdxjs");
const mdxTree = lazyPackage<typeof import("mdast-util-mdx")>("mdast-util-mdx");
const mathSyntax = lazyPackage<typeof import("micromark-extension-math")>("micromark-extension-math");
const mathTree = lazyPackage<typeof import("mdast-util-math")>("mdast-util-math");
const noteSyntax = lazyPackage<typeof import("micromark-extension-gfm-footnote")>("micromark-extension-gfm-footnote");
const noteTree = lazyPackage<typeof import("mdast-util-gfm-footnote")>("mdast-util-gfm-footnote");

/** Noncharacters stand in for a brace and a dollar sign that the parser must read as text. Offsets stay the same. */
const BRACE = "\ufde8";
const DOLLAR = "\ufde9";
const MAX_PASSES = 20;
/** The attributes of a directive or a heading, as in `:::note{.wide}` and `## Title {#id}`, are not an expression. */
const ATTRIBUTES = /^([ \t]*:{2,}[\w-]+(?:\[.*\])?|#{1,6} .*(?=\{#[\w-]+\}[ \t]*$))\{/gm;

export const unmasked = (text: string): string => text.replaceAll(BRACE, "{").replaceAll(DOLLAR, "$");

/** The parser's own message, which has a place and names the rule that failed. */
interface SyntaxMessage {
  reason: string;
  line?: number;
  source?: string;
}

function explain({ reason, line, source = "" }: SyntaxMessage): ContentError {
  const named = Number(/\((\d+):\d+-/.exec(reason)?.[1]);
  const cause = reason.replace(/ \((?:note: .*|\d+:\d+-\d+:\d+)\)| with acorn/g, "");
  const fix = reason.includes("`!`")
    ? "write a comment as {/* text */}"
    : /closing tag/.test(reason)
      ? "close every tag, as in <br /> or <b>text</b>"
      : source.includes("esm")
        ? "fix the import or export, and leave a blank line after it"
        : String.raw`fix it, or write \< and \{ for these characters in text`;
  return new ContentError(`this is not valid MDX (${cause}); ${fix}`, named || line || 1);
}

function parse(text: string): Root {
  const options = {
    extensions: [mdxSyntax().mdxjs(), mathSyntax().math(), noteSyntax().gfmFootnote()],
    mdastExtensions: [mdxTree().mdxFromMarkdown(), mathTree().mathFromMarkdown(), noteTree().gfmFootnoteFromMarkdown()],
  };
  try {
    return markdown().fromMarkdown(text, options);
  } catch (thrown) {
    throw thrown instanceof Error && "reason" in thrown ? explain(thrown as SyntaxMessage) : thrown;
  }
}

/** The offsets of prices that were read as the start of a formula, and so hide a tag or an expression. */
function pricesIn(node: Nodes, text: string): number[] {
  if ("children" in node) return node.children.flatMap((child) => pricesIn(child, text));
  if (node.type !== "inlineMath" || !/[<{]/.test(node.value)) return [];
  const { start, end } = node.position ?? {};
  const isPrice =
    /^\$\d/.test(text.slice(start?.offset)) && /^(?:\s\$|.\$\d)/s.test(text.slice((end?.offset ?? 0) - 2));
  return isPrice || /<\/\w+>|\/>/.test(node.value) ? [start?.offset ?? 0] : [];
}

/** Throws a `ContentError` for a syntax error. Pass the values of its nodes through `unmasked`. */
export function parseMdx(source: string): Root {
  let text = source.replace(ATTRIBUTES, `$1${BRACE}`);
  for (let pass = 1; ; pass += 1) {
    const tree = parse(text);
    const prices = new Set(pricesIn(tree, text));
    if (prices.size === 0 || pass === MAX_PASSES) return tree;
    text = text.replace(/\$/g, (dollar, at: number) => (prices.has(at) ? DOLLAR : dollar));
  }
}
