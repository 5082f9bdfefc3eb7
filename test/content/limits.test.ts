import createMarkdownIt from "markdown-it";
import footnotes from "markdown-it-footnote";
import { describe, expect, test } from "vitest";
import { highlight } from "../../src/content/render/highlight.js";
import { footnoteList } from "../../src/content/render/rules/footnote-list.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

const lines = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join("\n");
const nest = (open, close, levels, inner = "deepest") => open.repeat(levels) + inner + close.repeat(levels);
const body = (text) => post("title: T", text);
const toml = (text) => `+++\n${text}\n+++\ndeepest`;
const yaml = (text) => post(text, "deepest");

test.each([
  ["a list", "md", (levels) => body(lines(levels, (at) => `${"  ".repeat(at)}- ${at + 1 < levels ? "x" : "deepest"}`))],
  ["a numbered list", "md", (levels) => body(nest("1. ", "", levels, "[*deepest*](#a)"))],
  ["a quotation", "md", (levels) => body(nest("> ", "", levels))],
  ["both", "md", (levels) => body(nest("> - ", "", 50, `${"> ".repeat(levels - 100)}deepest`))],
  ["a list in a footnote", "md", (levels) => body(`a[^1]\n\n[^1]: ${nest("- ", "", levels)}`)],
  ["HTML blocks", "html", (levels) => body(nest("<div>", "</div>", levels, "<p><em>deepest</em><br></p>"))],
  ["HTML spans", "html", (levels) => body(nest("<span>", "</span>", levels))],
  ["an HTML list", "html", (levels) => body(nest("<ul><li>", "</li></ul>", levels))],
  ["an HTML table", "html", (levels) => body(nest("<table><tbody><tr><td>", "</td></tr></tbody></table>", levels))],
  ["a Textile list", "textile", (levels) => body(lines(levels, (at) => `${"*".repeat(at + 1)} deepest`))],
  ["YAML keys", "md", (levels) => yaml(`${lines(levels, (at) => `${" ".repeat(at)}a:`)} x`)],
  ["YAML lists", "md", (levels) => yaml(`a:\n${nest("- ", "", levels)}`)],
  ["YAML brackets", "md", (levels) => yaml(`a: ${nest("[", "]", levels)}`)],
  ["YAML braces", "md", (levels) => yaml(`a: ${nest("{a: ", "}", levels)}`)],
  ["JSON", "md", (levels) => `${nest('{"a": ', "}", levels, "1")}\ndeepest`],
  ["TOML brackets", "md", (levels) => toml(`a = ${nest("[", "]", levels, "1")}`)],
  ["TOML tables", "md", (levels) => toml(`[${nest("a.", "", levels - 1, "a")}]\nb = 1`)],
])("%s may be 100 levels deep, and no more", async (_, extension, make) => {
  const readAt = (levels) => read({ [`pages/a.${extension}`]: make(levels) });
  const { entry, errors } = await readAt(100);
  expect(errors).toEqual([]);
  expect(entry.html).toContain("deepest");
  expect((await readAt(101)).errors).toEqual([expect.stringContaining("nested more than 100")]);
});

describe("a limit is reached and not passed by", () => {
  const filled = (start, end, length) => start + "x".repeat(length - start.length - end.length) + end;
  const KB = 1024;
  test.each([
    ["a file", 5 * KB * KB, (length) => filled("---\ntitle: T\n---\n", "\n", length), "5 MB"],
    ["YAML", 256 * KB, (length) => `---\n${filled("a: ", "\n", length)}---\n`, "256 KB"],
    ["TOML", 256 * KB, (length) => `+++\n${filled('a = "', '"\n', length)}+++\n`, "256 KB"],
    ["JSON", 256 * KB, (length) => `${filled('{"a": "', '"}', length)}\nText`, "256 KB"],
    ["headers", 256 * KB, (length) => `${filled("Title: T\nA: ", "\n", length)}\nText`, "256 KB"],
  ])("%s", async (_, limit, make, named) => {
    expect((await read({ "a.md": make(limit) })).errors).toEqual([]);
    expect((await read({ "a.md": make(limit + 1) })).errors).toEqual([expect.stringContaining(`limit of ${named}`)]);
  });

  test("a picture", async () => {
    const png = await picture(1, 1).png().toBuffer();
    png.writeUInt32BE(10_000, 16);
    for (const height of [10_000, 10_001]) {
      png.writeUInt32BE(height, 20);
      expect((await read({ "a.md": "![a](a.png)", "a.png": png })).errors).toHaveLength(height - 10_000);
    }
  });

  test("code", () => {
    for (const code of ["1".padEnd(2000), "1".padEnd(99).concat("\n").repeat(1000)]) {
      expect(highlight(code, "json")).toContain("<span");
      expect(highlight(`${code} `, "json")).not.toContain("<span");
    }
  });
});

describe("a long post", () => {
  // Work that grew with the square of these counts would pass the deadline for rendering, which is an error.
  test("of equal headings numbers them in turn", async () => {
    const { entry } = await read({ "a.md": body(`x\n\n## A 2\n${"## A\n".repeat(30_000)}`) });
    const ids = [...entry.html.matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
    expect([...ids.slice(0, 4), ids.at(-1)]).toEqual(["a-2", "a", "a-1", "a-3", "a-30000"]);
  });

  test("of footnotes has them all", async () => {
    const text = `${lines(20_000, (at) => `x[^${at}]\n`)}\n${lines(20_000, (at) => `[^${at}]: Note.`)}`;
    expect((await read({ "a.md": body(text) })).entry.html).toContain('id="fn20000"');
  });

  test.each([
    ["links", (at) => `[a](gone-${at}.md "title")`],
    ["pictures", (at) => `![a](<é (${at}).png>)`],
    ["attributes", (at) => `a <img src="${at}.png?a&amp;b">`],
    ["definitions", (at) => `[${at}]: gone-${at}.md`, lines(300, (at) => `[${299 - at}]`)],
    ["formulas", () => "so $\\unknown$ it is"],
  ])("of broken %s names the line of each", async (_, make, after = "") => {
    const { warnings } = await read({ "a.md": body(`${lines(300, make)}\n\n${after}`) });
    const found = warnings.map((warning) => Number(warning.split(":")[1]));
    expect(found.sort((a, b) => a - b)).toEqual(Array.from({ length: 300 }, (_, at) => at + 4));
  });

  test("of keys and comments is read whole", async () => {
    const { entries, errors } = await read({
      "a.md": toml(lines(15_000, (at) => `k${at} = 1`)),
      "b.md": yaml(`${"# to do: # \n".repeat(100)}k14999: 1`),
      "c.md": `Title: C\n${lines(15_000, (at) => `k${at}: 1`)}\n\nText`,
    });
    expect(errors).toEqual([]);
    expect(entries.map(({ meta }) => Number(meta.k14999))).toEqual([1, 1, 1]);
  });
});

test.each([
  "a[^x] b[^y] c[^x] d^[inline *note*]\n\n[^y]: Two\n\n    paragraphs[^z].\n\n[^x]: - a list\n\n[^z]: Z\n\n[^unused]: U",
  "a[^x]\n\n[^x]:\n\nb",
  "[^x]: never cited",
])("footnotes are laid out as the plugin would (%#)", (text) => {
  const ours = createMarkdownIt().use(footnotes);
  ours.core.ruler.at("footnote_tail", footnoteList);
  expect(ours.render(text, { collector: { findings: [] } })).toBe(createMarkdownIt().use(footnotes).render(text));
});
