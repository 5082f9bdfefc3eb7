import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const render = (body) => read({ "a.md": post("title: A", body) });
const equation = (label) => `$$\n\\begin{equation}a=b\\label{${label}}\\end{equation}\n$$\n\n`;

test.each([
  ["So $f'$ and $A''$.", "So f′ and A′′."],
  ["So $3 xy + 1$, or $5 or $10.", "So 3xy+1, or $5 or $10."],
  ["Type '$a' or '$'.", "Type '$a' or '$'."],
  ["$\\frac{(a+b)(c+d)}{(a-b)}$", "((a+b)(c+d))/(a−b)"],
  ["$\\frac{1}{2a}$, $\\frac12 a$", "1/(2a), 1/2 a"],
  ["$e^{2x}$, $\\binom{n}{k}$, $\\vec v$", "e^(2x), (n; k), v\u20d7"],
  ["$\\newcommand{\\R}[1]{#1+#1}\\def\\q{y}\\DeclareMathOperator{\\tr}{tr}$ So $\\R{\\q}$, $\\tr A$.", "So y+y, tr A."],
])("%j reads %j", async (body, summary) => {
  const { entry, warnings } = await render(body);
  expect([entry.summary, ...warnings]).toEqual([summary]);
});

test("one post's macros are not another's", async () => {
  const { warnings } = await read({ "a.md": post("title: A", "$\\def\\q{y}$"), "b.md": post("title: B", "$\\q$") });
  expect(warnings).toEqual([expect.stringContaining("b.md:4: this maths is shown as text")]);
});

test("references show their equation's number, wherever it stands", async () => {
  const { entry, warnings } = await render(
    `See $\\eqref{eq:b}$, \\ref{能量}, $x=\\eqref{t}$, $\\eqref{gone}$, \\ref{text}.\n\n${equation("能量")}${equation("eq:b")}$$c\\tag{7}\\label{t}$$\n\n## eq b`,
  );
  expect(entry.summary).toMatch(/^See \(2\), 1, x = \(7\), \(\?\?\), \\ref\{text\}\./);
  expect(entry.html).toMatch(/href="#eq-b-1">\(2\)<.*<mtr id="eq-b-1">.*?<mtext>\(2\)</s);
  expect(warnings).toEqual(["a.md:4: no numbered equation has \\label{gone}; add that to one, or fix the name"]);
});

test("labels repeat no id, on a page or a list", async () => {
  const file = post("title: A", `${equation("a")}${equation("a")}<!--more-->\n\nx`);
  const site = await serveFiles({ "posts/2020-01-02-a.md": file, "posts/2020-01-03-b.md": file });
  expect((await site.text("/2020/01/02/a/")).match(/<mtr id=/g)).toHaveLength(1);
  expect((await site.text("/")).match(/<mtr[^>]*>/g)).toEqual(["<mtr>", "<mtr>", "<mtr>", "<mtr>"]);
});
