import { expect, test } from "vitest";
import { terminalLines } from "../../src/paste/terminal.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { curl, run } from "../helpers/processes.js";

const span = (classes, text) => `<span class="${classes.replace(/\S+/g, "ansi-$&")}">${text}</span>`;

test.each([
  ["a colour lasts across lines", "\x1b[31ma\nb\x1b[m c", `${span("red", "a")}\n${span("red", "b")} c`],
  [
    "styles end one by one",
    "\x1b[1;3;4;44ma\x1b[22;23;49mb",
    span("bg-blue bold italic underline", "a") + span("underline", "b"),
  ],
  ["bright colours", "\x1b[92;103ma\x1b[0;90mb", span("green bg-yellow", "a") + span("dim", "b")],
  ["256 colours", "\x1b[38;5;196;48;5;21;1ma\x1b[0;38;5;244mb", span("red bg-blue bold", "a") + span("dim", "b")],
  ["RGB, in both spellings", "\x1b[38;2;0;200;190ma\x1b[38:2::250:20:240mb", span("cyan", "a") + span("magenta", "b")],
  ["an underline's colour is no style", "\x1b[58;5;1ma", "a"],
  ["inverse", "\x1b[7;31ma", span("black bg-red", "a")],
  ["links and titles", "\x1b]0;title\x07\x1b]8;;javascript:x\x1b\\a\x1b]8;;\x1b\\", "a"],
  ["cursor moves, modes and character sets", "\x1b[2J\x1b[1;1H\x1b[?25l\x1b[>4;2ma\x1b(B\x1b7\x1b=\x0fb", "ab"],
  ["sequences that are cut short", "a\x1b]0;title\nb\x1b[3", "a\nb"],
  ["progress", "Fetching 10%\rFetching 99%\rDone\r\r\n1\x1b[2K\x1b[1G2\ngone\r\x1b[K", "Done\n2\n"],
  ["backspace", "N\bN_\ba😀\b", "Na"],
  ["markup", '\x1b[31m<b>&"', span("red", "&lt;b&gt;&amp;&quot;")],
])("%s", (_, text, html) => {
  expect(terminalLines(text.split("\n")).join("\n")).toBe(html);
});

test("the view shows git's colours and a progress line's last state, and the paste stays as it was", async () => {
  const cwd = writeFiles(tempFolder(), { a: "old\n", b: "<new>\n" });
  const { stdout: diff } = await run("git", ["diff", "--no-index", "--color=always", "a", "b"], { cwd });
  const site = await serveFiles({});
  const key = await site.key();
  async function viewOf(input) {
    const url = (await curl(["-F", `key=${key}`, "-F", "upload=@-", `${site.url}/paste`], { input })).body.trim();
    expect((await curl([url])).body).toBe(input);
    return (await curl([`${url}/view`])).body;
  }
  const view = await viewOf(diff);
  expect(view).toContain(span("red", "-old"));
  expect(view).toContain(span("green", "+&lt;new&gt;"));
  expect(view).not.toContain("\x1b");
  expect(await viewOf("at first\rat last\n")).toMatch(/^(?!.*at first).*1<\/a> at last/s);
  expect(await viewOf("old\rMac\r")).toContain("2</a> Mac");
});
