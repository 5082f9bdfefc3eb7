/** Renders every second Markdown file of a folder, from the first or the second, and stores nothing. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import hljs from "highlight.js/lib/common";
import createMarkdownIt from "markdown-it";

const [folder = "", half] = process.argv.slice(2);

const md = createMarkdownIt({
  html: true,
  linkify: true,
  highlight: (code, language) => (hljs.getLanguage(language) ? hljs.highlight(code, { language }).value : ""),
});
const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
for (const name of names.filter((_, at) => at % 2 === Number(half)))
  md.render(readFileSync(join(folder, name), "utf8"));
