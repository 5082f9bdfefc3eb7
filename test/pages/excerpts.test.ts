import { expect, test } from "vitest";
import { serveFiles } from "../helpers/in-process.js";

test.each([
  ["<aside>\n\nAbove.", "</aside>"],
  ["<x-note>\n<dl><dd>\n\nAbove.", "</dd></dl></x-note>"],
  ["> - Above.<br>", "</li></ul></blockquote>"],
  ["<!-- <div> -->\n\nAbove.", ""],
])("the excerpt %j closes exactly what it opens", async (above, closing) => {
  const separator = above.startsWith(">") ? "" : "\n\n";
  const site = await serveFiles({
    "posts/2020-01-01-a.md": `${above}${separator}<!--more-->\n\nBelow.`,
    "views/home.njk": "[{{ entries[0].excerpt }}]",
  });
  const afterText = /Above\.(?:<br>|<\/p>)?\s*(.*)\]/s.exec(await site.text("/"))[1];
  expect(afterText).toBe(closing);
});
