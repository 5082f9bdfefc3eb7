import { expect, test } from "vitest";
import { loadDrawer } from "../../src/content/diagrams/draw.js";

const [mermaid, dot] = await Promise.all([loadDrawer("mermaid"), loadDrawer("dot")]);
const arrowsIn = ({ content }) => content.match(/ marker-end=/g)?.length ?? 0;

test.each([
  ["graph TD;A-->B;B-->C;", ["A", "B", "C"], 2],
  ["flowchart\nA & B --yes--> C ---> end-point", ["A", "B", "C", "end-point", "yes", "yes"], 3],
  ["graph LR\nA --> B\nB[Later; (kept)] -.->|a[0]| 茶", ["A", "Later; (kept)", "a[0]", "茶"], 2],
  ['graph LR\nA["x[1] | #quot;y#quot; *p*"] ~~~ B("`**two**\nlines`")', ["two lines", 'x[1] | "y" *p*'], 0],
  ['graph LR\nA@{ shape: cyl, label: "Disk" } --> B[/in/] %% why', ["Disk", "in"], 1],
  [
    "sequenceDiagram\nNote over A: first\nautonumber\nA->>parser: go\nparser-->>A: done",
    ["1. go", "2. done", "A", "first", "parser"],
    2,
  ],
  ["stateDiagram-v2\n[*] --> a\na --> b: go\na: Waiting", ["Waiting", "b", "go"], 2],
  ["classDiagram\nBox~T~-->Item\nItem : +name: List~int~", ["+ name: List<int>", "Box<T>", "Item"], 1],
  [
    'erDiagram\nA }o--|| B : "is in"\nA {\nint id PK\n}\nB {\nint n\n}',
    ["A", "B", "PK", "id", "int", "int", "is in", "n"],
    0,
  ],
])("%j is drawn with all its labels and arrows", (source, labels, arrows) => {
  const { drawing, problem } = mermaid(source);
  expect([problem, drawing.labels.toSorted(), arrowsIn(drawing)]).toEqual([undefined, labels, arrows]);
});

test("a subgraph encloses its nodes, even those that were named before it", () => {
  const { content } = mermaid("graph TD\nout-->in\nsubgraph Box\nin\nend").drawing;
  const [box] = [...content.matchAll(/<rect x="(.+?)" y="(.+?)" width="(.+?)" height="(.+?)"/g)].map((found) =>
    found.slice(1).map(Number),
  );
  const isInside = (label) => {
    const y = Number(new RegExp(`<text x="[^"]+" y="([^"]+)"[^>]*>${label}<`).exec(content)[1]);
    return y > box[1] && y < box[1] + box[3];
  };
  expect([isInside("in"), isInside("out")]).toEqual([true, false]);
});

test("a long message stays in view", () => {
  const widthWith = (text) => mermaid(`sequenceDiagram\nA->>A: ${text}`).drawing.width;
  expect(widthWith("word ".repeat(20))).toBeGreaterThan(widthWith("word") + 400);
});

test.each([
  ["%% a comment\npie\n", 2, 'but not "pie"'],
  ["---\ntitle: T\n---\ngraph TD\nA --> B\nB -> C", 6, 'cannot draw "B -> C"'],
  ["graph TD\nA[open --> B", 2, "cannot draw"],
  ["graph sideways\nA", 1, "cannot draw"],
  ["graph TD\nsubgraph S\nA", 2, "never closed"],
  ["sequenceDiagram\nA->>B: hi\nend", 3, "cannot draw"],
  ["stateDiagram\na --> b\nnote left of a: why", 3, "notes"],
  ["xychart-beta\nbar [1, two]", 2, "cannot draw"],
  ["graph TD\n", 1, "nothing to draw"],
  ["", 1, "empty"],
])("%j is refused at line %i", (source, line, message) => {
  expect(mermaid(source)).toEqual({ problem: { line, message: expect.stringContaining(message) } });
});

test("Graphviz's errors have their line, and its warnings leave the drawing", () => {
  expect(dot("digraph {\na -> b\nb -> ;\n}")).toEqual({
    problem: { line: 3, message: expect.stringContaining("syntax error") },
  });
  expect(dot('digraph { "Grüße" [fontname=Rare] }').problem).toBeUndefined();
  expect(dot('digraph { a [image="a.png"] }')).toMatchObject({ drawing: { labels: ["a"] }, problem: { line: 1 } });
});

test.each([
  [mermaid, 'graph TD\nA["<script>go()</script>"]\nstyle A fill:url(https://example.org/a),stroke:"onload="go()'],
  [
    dot,
    'digraph { stylesheet="https://example.org/a.css"; a [label="<script>go()</script>", URL="https://example.org", id=main, fontname="x\\" onload=\\"go()"] }',
  ],
])("a label stays text, and nothing is run or loaded (%#)", (draw, source) => {
  const { content, labels } = draw(source).drawing;
  expect(labels).toEqual(["<script>go()</script>"]);
  expect(content).not.toMatch(/<script|<style|<a\b|onload=|https:|id="main"/);
});

test("only the author's own colours keep a diagram from following the page's", () => {
  const drawings = [
    mermaid("graph TD\nA-->B"),
    mermaid("xychart-beta\nx-axis [a, b]\nbar [1, 2]\nline [2, 1]"),
    dot("digraph { a -> b }"),
    mermaid("graph TD\nA:::hot\nclassDef hot fill:rgb(255, 0, 0)"),
    dot("digraph { a [style=filled] }"),
  ].map(({ drawing }) => drawing);
  expect(drawings.map(({ hasOwnColours }) => hasOwnColours)).toEqual([false, false, false, true, true]);
  expect(drawings[3].content).toContain('fill="#ff0000"');
});

const boxesIn = (content) =>
  [...content.matchAll(/<rect x="([^"]+)" y="([^"]+)" width="([^"]+)" height="([^"]+)"[^>]*>/g)].map(
    ([tag, x, y, width, height]) => ({ tag, x: +x, top: +y, width: +width, bottom: +y + +height }),
  );
const yOf = (content, label) => Number(new RegExp(`<text x="[^"]+" y="([^"]+)"[^>]*>${label}<`).exec(content)[1]);

test("the marker at a line's start points at its node, and a diamond is outside its box", () => {
  const markerOf = (source) => {
    const { content } = mermaid(source).drawing;
    const [, id] = /marker-start="url\(#(.+?)\)"/.exec(content);
    return new RegExp(`<marker id="${id}".*?</marker>`).exec(content)[0];
  };
  for (const style of ["", "\nlinkStyle 0 stroke:#f00"])
    expect(markerOf(`graph LR\nA <--> B${style}`)).toMatch(/orient="auto"><polygon points="8 0, 0 /);
  for (const link of ["*--", "o--"]) expect(markerOf(`classDiagram\nA ${link} B`)).toContain('refX="12"');
});

test.each([
  ["A->>B: a\nloop\nNote over A: b\nend\nA->>B: c", { a: 0, b: 1, c: 0 }],
  ["loop\nA->>B: a\nNote over A: b\nend\nNote over B: c", { a: 1, b: 1, c: 0 }],
  ["loop\nopt\nA->>B: a\nend\nend\nopt\nend\nA->>B: b", { a: 2, b: 0, loop: 1, opt: 2 }],
])("in %j, each label is inside the right number of blocks", (source, depths) => {
  const { content } = mermaid(`sequenceDiagram\n${source}`).drawing;
  const blocks = boxesIn(content).filter(({ tag }) => tag.includes('fill="none"'));
  const depthOf = (y) => blocks.filter(({ top, bottom }) => top < y && y < bottom).length;
  for (const [label, depth] of Object.entries(depths)) expect(depthOf(yOf(content, label)), label).toBe(depth);
});

test("a note that opens a branch is below that branch's label", () => {
  const { content } = mermaid("sequenceDiagram\nalt\nA->>B: a\nelse no\nNote over B: b\nB->>A: c\nend").drawing;
  expect(yOf(content, "b")).toBeGreaterThan(yOf(content, "\\[no\\]"));
});

test.each([
  "graph TD\nsubgraph s [Private network of the office]\nA\nend",
  "graph LR\nsubgraph s [Private network of the office]\nA\nend",
  'stateDiagram\nstate "Private network of the office" as s {\nA\n}',
])("the group of %j is as wide as its title", (source) => {
  const { content, labels } = mermaid(source).drawing;
  expect(boxesIn(content)[0].width).toBeGreaterThan(195);
  expect(labels).toEqual(["Private network of the office", "A"]);
});

test("Graphviz's default font holds wherever the graph sets none", () => {
  const fontsOf = (source) => dot(source).drawing.content.match(/(?<=font-family=")[A-Za-z]+/g);
  expect(fontsOf('/* { */ digraph "{" { node[fontname="Courier"]; label=T; a }')).toEqual(["Helvetica", "Courier"]);
  expect(fontsOf("digraph { fontname=Courier; label=T; a }")).toEqual(["Courier", "Helvetica"]);
});

test("a second graph in one fence is refused", () => {
  expect(dot("digraph{a}\ndigraph{b}")).toEqual({ problem: { line: 2, message: expect.stringContaining("second") } });
  expect(dot('digraph{ a[label=<}>]; b[label="}"]; {c} } // {').problem).toBeUndefined();
});
