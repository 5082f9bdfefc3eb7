import { Parser } from "htmlparser2";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

/** The text of each element that has no children, untrimmed, as `name: text`. */
function leavesOf(xml) {
  const leaves = [];
  let text = null;
  const handlers = {
    onopentag: () => (text = ""),
    ontext: (part) => (text = text === null ? null : text + part),
    onclosetag(name) {
      if (text) leaves.push(`${name}: ${text}`);
      text = null;
    },
  };
  new Parser(handlers, { xmlMode: true }).end(xml);
  return leaves;
}

test("no element of any feed is padded, whatever it holds", async () => {
  const id = "https://old.example/?type=post&p=12";
  const rest =
    'title: "Q & <A> ]]> ]]\\x07> end"\nauthor: Me & You\ndescription: This & that\ntags: [R&D]\ndate: 2020-01-01';
  const site = await serveFiles({
    "inkhook.toml": 'title = "A & B"\ndescription = "C & D"\nauthor = "E & F"',
    "posts/a&b.md": post(`guid: ${id}\n${rest}`),
    "podcasts/s/index.md": post(`email: a&b@example.org\n${rest}`),
    "podcasts/s/1.md": post(`guid: ${id}3\n${rest}\naudio: https://cdn.example/1.mp3\nlength: 9`),
  });
  const feeds = { "/feed.xml": `guid: ${id}`, "/atom.xml": `id: ${id}`, "/podcasts/s/feed.xml": `guid: ${id}3` };
  for (const [path, expected] of Object.entries(feeds)) {
    const leaves = leavesOf(await site.text(path));
    expect(leaves).toEqual(expect.arrayContaining([expected, "title: Q & <A> ]]> ]]> end"]));
    expect(leaves.filter((leaf) => /^\S+ \s|\s$/.test(leaf))).toEqual([]);
  }
});

test.each(["123", "my-post", "https://old.example/a b"])(
  "`id: %s` is not a valid Atom id, and is still sent",
  async (id) => {
    const site = await serveFiles({ "posts/2020-01-01-a.md": post(`title: A\nid: ${id}`) });
    expect(site.report).toMatch(/a\.md:3: warning: .* is not a valid Atom id.*tag:example\.org/);
    expect(await site.text("/atom.xml")).toContain(`<id>${id}</id>`);
  },
);

test("an IRI earns no warning, nor does an id that is in no Atom feed", async () => {
  const { warnings } = await read({
    "posts/2020-01-01-a.md": post("id: tag:example.org,2020:é%20"),
    "pages/b.md": post("id: 1"),
    "drafts/c.md": post("id: 2"),
  });
  expect(warnings).toEqual([]);
});
