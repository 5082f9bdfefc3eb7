import { expect, test } from "vitest";
import { readDocuments } from "../../src/content/document.js";
import { fillMarkers } from "../../src/content/render/markers.js";
import { translateTags } from "../../src/engines/inkhook/tags.js";
import { post } from "../helpers/files.js";

function render(body, { rich = true, front = "title: A" } = {}) {
  const dialect = { breaks: false, typographer: true, rich };
  const expand = (text) => translateTags(text, "markdown");
  const [{ html, text, info }] = readDocuments([
    { bytes: Buffer.from(post(front, body)), format: "markdown", dialect, expand },
  ]);
  const filled = fillMarkers(html, (slot, value) => (slot === "url" || slot === "src" ? value : ""));
  return { html: filled.replaceAll(' loading="lazy"', "").trim(), text, findings: info.findings };
}

const fence = (info) => `\`\`\`${info}\na\nb\n\`\`\``;

test.each([
  [fence("js linenos"), ["1", "2"]],
  [fence("go {linenos=table,hl_lines=[2],linenostart=9}"), [" 9", "10"]],
  [fence("rust,linenos,linenostart=3"), ["3", "4"]],
  [fence('{.python .numberLines startFrom="5"}'), ["5", "6"]],
  [fence('py linenums="7"'), ["7", "8"]],
  [fence("js showLineNumbers{2}"), ["2", "3"]],
  [fence("js:line-numbers=4"), ["4", "5"]],
  ["{% highlight ruby linenos %}\na\nb\n{% endhighlight %}", ["1", "2"]],
  ['{{< highlight go "linenos=inline,linenostart=3" >}}\na\nb\n{{< /highlight >}}', ["3", "4"]],
  ["{% codeblock lang:js first_line:8 %}\na\nb\n{% endcodeblock %}", ["8", "9"]],
  [fence("go {linenos=false}"), []],
  [fence('js title="about linenos"'), []],
])("%j has the line numbers %j, and none in its text", (body, numbers) => {
  const { html, text } = render(body);
  expect([...html.matchAll(/data-line="(.*?)"><\/span>/g)].map(([, number]) => number)).toEqual(numbers);
  expect(html).toMatch(/class="language-[a-z]+"/);
  expect(text).not.toMatch(/\d/);
  expect(render(body, { rich: false }).html).not.toContain("data-line");
});

test.each([
  ['![](a.png){width="6.5in"\nheight="4.3in"}', '<p><img src="a.png" alt="" width="624" height="413"></p>'],
  ["![](a.png){width=50% .wide #a}", '<img src="a.png" alt="" class="wide" id="a" width="50%">'],
  ["![](a.png){height=2cm}", 'style="width:auto;max-height:76px"'],
  ["![](a.png)\n{.wide}", '<p><img src="a.png" alt="" class="wide"></p>'],
  ["[a *b*](/c){: target=_blank onclick=go()} d", '<a href="/c" target="_blank">a <em>b</em></a> d'],
  ["`a`{.js title='<\"'}", '<code class="js" title="&lt;&quot;">a</code>'],
  ["[a *b*]{.underline}", '<span class="underline">a <em>b</em></span>'],
  ["x\n\n## Tea {.wide #t lang=en}", '<h2 class="wide" lang="en" id="t">Tea</h2>'],
  ["Text.\n{#tea}\n\n## Tea", '<p id="tea">Text.</p>\n<h2 id="tea-1">'],
  ["- a\n  {.one}\n- b\n{.all}", '<ul class="all">\n<li class="one">a</li>\n<li>b</li>'],
  ["![](a.png) {.wide}", '<p><img src="a.png" alt="" class="wide"></p>'],
  ["x\n\n## Tea {-}", '<h2 class="unnumbered" id="tea">Tea</h2>'],
  ["x\n\n## Tea {#t -}", '<h2 class="unnumbered" id="t">Tea</h2>'],
  ["**a *b***{.red} *c*{#d}.", '<strong class="red">a <em>b</em></strong> <em id="d">c</em>.'],
  ['![](a.png){fig-align="center" fig-alt="A pot"}', 'alt="A pot" style="display:block;margin-inline:auto"'],
  ["![](a.mp4){autoplay loop muted}", 'autoplay="" loop="" muted=""'],
  [fence("{.numberLines .python}"), '<code class="language-python"><span class="line-number"'],
  [fence("{.numberLines}"), '<code><span class="line-number"'],
  [fence("linenos"), '<code><span class="line-number"'],
  ["> a\n{.quote}", '<blockquote class="quote">\n<p>a</p>'],
  ["| a |\n| - |\n| b |\n{.data}", '<table tabindex="0" class="data">'],
  ["| a |\n| - |\n\n{.data}", '<table tabindex="0" class="data">'],
  [fence("{#setup .js .wide}"), '<pre tabindex="0" id="setup" class="wide"><code class="language-js">'],
])("%j sets attributes, but not on an older site", (body, html) => {
  expect(render(body).html).toContain(html);
  expect(render(body, { rich: false }).html).not.toContain(html);
});

test.each([
  "The set {a, b}",
  "Let it be {x=1}",
  "`f`{x} and [a](/b){1,2} and [c]{d}",
  "A {.class} in the middle",
  "Copy file{.bak}",
  "Escaped \\{.class}",
  "Text.\n\n{.alone}",
  "Half {.5}",
  "The map prints {id=1, name=Bob}",
  "The map prints\n{id=1, name=Bob}",
  "- GET /users/ {id=42}\n- range {start=1 end=5}\n- the extensions {.jpg .png}\n- size {width=100 height=200}",
  "In Svelte write {#if}",
  "**GET /users/**{id=42}, **a**\\{.b} and [c]{loop}",
  "Use \\begin{align} to start (numbered), and close it with \\end{align}.",
  "Use \\begin{align}, put & before each = and close it with \\end{align}.",
  "\\begin{align} starts it, and the last line is \\end{align}",
  "用 \\begin{align} 开始（编号），用 \\end{align} 结束。",
  "In code `a {.b}`",
  "$x {.a}$",
  "Write it between \\begin{align} and \\end{align}, after \\begin{document}.",
  "\\begin{align} never ends",
  "`\\begin{align}a\\end{align}`\n\n    \\begin{align}a\\end{align}",
])("%j is read as before", (body) => {
  expect(render(body)).toEqual(render(body, { rich: false }));
});

test("a picture's size from Word is kept out of the text", () => {
  expect(render('A pot.\n\n![](media/image1.png){width="6.5in"\nheight="4.3in"}').text).toBe("A pot.");
});

const ALIGN = "\\begin{align}\na &= b \\label{one} \\\\\n- c &= d\n\\end{align}";

test.each([
  `So\n${ALIGN}\nholds.`,
  ALIGN.replace(/^/gm, "> "),
  `1. So\n\n${ALIGN.replace(/^/gm, "   ")}`,
  "So \\begin{equation}a=\\int dx dy dz \\text{ for all the cases}\\label{one}\\end{equation}.",
  "So \\begin{equation}a=b\\label{one}\\end{equation}.",
])("%j is a numbered formula", (body) => {
  const { html, findings } = render(`${body}\n\nSee \\eqref{one}.`);
  expect(html).toMatch(/<math [^>]*display="block".*<a href="#one">\(1\)<\/a>/s);
  expect(findings).toEqual([]);
});

test("a bare environment is text when maths is off, and on an older site", () => {
  for (const options of [{ front: "math: false" }, { rich: false }])
    expect(render(ALIGN, options).html).not.toContain("<math");
});

test("an older site's diagrams stay code, with one warning that names the setting", () => {
  const { html, findings } = render(`${fence("mermaid")}\n\n${fence("dot")}`, { rich: false });
  expect(html).toContain('<code class="language-mermaid">');
  expect(findings).toMatchObject([{ line: 4, message: expect.stringContaining('rules = "0.3"') }]);
});

test.each([
  '{{< highlight go "linenos=table,hl_lines=2" >}}\na\nb\n{{< /highlight >}}',
  '{% highlight ruby mark_lines="2" %}\na\nb\n{% endhighlight %}',
  "{% codeblock lang:js first_line:8 mark:9 %}\na\nb\n{% endcodeblock %}",
])("%j marks its second line, but not on an older site", (body) => {
  const marked = render(body).html.match(/<mark.*?<\/mark>/gs);
  expect(marked.map((line) => line.replace(/<.*?>/g, ""))).toEqual(["b\n"]);
  expect(render(body, { rich: false }).html).not.toContain("<mark");
});
