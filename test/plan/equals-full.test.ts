import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { IN_MEMORY, openAppDb, openContentDb } from "../../src/db/open.js";
import { createFolderReader } from "../../src/git/folder-snapshot.js";
import { answer } from "../../src/pages/answer.js";
import { sitemapRoute } from "../../src/pages/crawlers/sitemap.js";
import { openEditions } from "../../src/pages/edition.js";
import { feedRoute } from "../../src/pages/feeds/feed.js";
import { listRoute } from "../../src/pages/lists/page.js";
import { ownRoute } from "../../src/pages/own-routes.js";
import { frameOf, recordReads, stillHold } from "../../src/pages/reads.js";
import { createPublisher } from "../../src/publish/publisher.js";
import { contentsOf } from "../helpers/contents.js";
import { post, seededRandom, tempFolder, writeFiles } from "../helpers/files.js";
import { mp3 } from "../helpers/media.js";
import { picture } from "../helpers/pictures.js";

const ENTRIES = [
  ...["posts/a.md", "posts/2020-01-01-b.md", "posts/c/index.md", "posts/d.textile", "drafts/e.md"],
  ...["pages/f.md", "pages/g.html", "projects/h.md", "other/i.md"],
];
const SHOWS = ["podcasts/s/index.md", "podcasts/t/index.md"];
const EPISODES = ["podcasts/s/1.md", "podcasts/s/2.md", "podcasts/s/3.md", "podcasts/t/1.md"];
const LINKS = [
  ...["a.md", "../pages/f.md", "../pages/g.html", "../drafts/e.md", "c/", "@/b.md", "@/2020-01-01-b.md", "@/h.md"],
  ...["/x/", "/y/", "/f/", "/alias1/", "/alias2/", "/podcasts/s/1/", "/2020/01/01/x/", "https://example.org/f/"],
  ...["pic.png", "c/pic.png", "/served.txt", "/demo/", "/posts/file.txt", "/gone/"],
];
const SETTINGS = [
  null,
  'title = "Another"',
  'url = "https://example.org"',
  'permalink = "/:slug/"',
  'exclude = ["other"]',
  '[redirects]\n"/gone/" = "/f/"\n"/x/" = "/f/"',
  "titel = 1",
  '[redirects]\n"/gone/*" = "/f/"',
];
const PICTURES = await Promise.all([10, 20].map((width) => picture(width, 10).png().toBuffer()));

/** Makes random changes to a few files of every kind, which are close enough to clash and to depend on each other. */
function changer(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const maybe = (chance, line) => (random() < chance ? line : "");
  const entry = (...more) =>
    post(
      [
        `title: ${pick(["One", "Two", "Three"])}\ndate: ${pick(["2020-01-01", "2020-01-01", "2021-02-03", "2999-01-01"])}`,
        maybe(0.2, "draft: true"),
        maybe(0.3, `${pick(["slug: ", "permalink: /"])}${pick(["x", "y", "f"])}/`),
        maybe(0.3, `guid: urn:g:${pick([1, 2])}`),
        maybe(0.3, `aliases: [/alias${pick([1, 2])}/]`),
        maybe(0.3, `tags: [t${pick([1, 2])}]`),
        maybe(0.08, "tags: [unclosed"),
        ...more,
      ].join("\n"),
      `word${pick([1, 2])} ${[1, 2, 3].map(() => `<a href="${pick(LINKS)}">l</a>`).join(" ")} <img src="${pick(["pic.png", "c/pic.png"])}">`,
    );
  const kinds = [
    () => [
      pick(["public/_redirects", "static/_redirects"]),
      pick(["/gone/ /f/", "/x/* /y/ 301!", "/alias1 /alias2\n/alias2 /alias1", "/demo /f/ 200\n/y /f", null]),
    ],
    () => ["public/_redirects", pick(["/posts/* /f/", "# x", null])],
    () => ["public/_headers", pick(["/*\n X-A: 1", "/*\n X-A: 2\n Vary: x", null])],
    () => [pick(ENTRIES), entry()],
    () => [pick(ENTRIES), entry()],
    () => [pick(ENTRIES), entry()],
    () => ["pages/g.html", `<p>Plain ${random()}</p>`],
    () => [pick(SHOWS), entry(maybe(0.5, "type: serial"))],
    () => [pick(EPISODES), entry(`audio: ${pick(["a.mp3", "b.mp3"])}`, maybe(0.5, "episode: 1"))],
    () => [pick(EPISODES), entry("audio: https://cdn.example/1.mp3\nlength: 1")],
    () => [`podcasts/${pick(["s", "t"])}/${pick(["a", "b"])}.mp3`, mp3(pick([1, 2]))],
    () => [pick(["posts/pic.png", "posts/c/pic.png", "posts/PIC.png"]), pick(PICTURES)],
    () => [pick(["static/served.txt", "static/demo/index.html", "posts/file.txt"]), String(random())],
    () =>
      random() < 0.5 ? ["inkhook.toml", pick(SETTINGS)] : ["views/partials/footer.njk", pick(["A", "B", "{% if %}"])],
  ];
  return () =>
    Object.fromEntries(
      Array.from({ length: pick([1, 1, 2, 3]) }, () => {
        const [path, content] = pick(kinds)();
        return [path, random() < 0.15 ? null : content];
      }),
    );
}

/** The same for another engine's blog, where a file also decides what those around it are. */
function hugoChanger(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const front = () =>
    pick(["", "", "draft: true", "tags: [t1]", "url: /x/", "cascade: {draft: true}", "headless: true", "slug: b"]);
  const link = () => `[l](${pick(["/categories/", "/tags/t1/", "/posts/", "a.txt", "/a.png", '{{< ref "b.md" >}}'])})`;
  const pages = [
    "posts/a/index",
    "posts/a/index.de",
    "posts/a/notes",
    "posts/a/_index",
    "posts/_index",
    "posts/b",
    "c/d",
  ];
  const page = () => [
    `content/${pick(pages)}.md`,
    post(`title: ${pick(["One", "Two"])}\ndate: 2020-01-01\n${front()}`, `word1 ${link()} ${link()} {{< note >}}`),
  ];
  const kinds = [
    ...[page, page, page, page],
    () => [
      pick(["content/posts/a/a.txt", "content/posts/a/b/c.txt", "content/c/a.txt", "static/a.txt"]),
      String(random()),
    ],
    () => [pick(["assets/a.png", "static/a.png"]), pick(PICTURES)],
    () => (random() < 0.3 ? ["views/shortcodes/note.njk", pick(["A", "B"])] : page()),
  ];
  return () => {
    const [path, content] = pick(kinds)();
    return {
      "hugo.toml": 'baseURL = "https://example.org/"\n[languages.en]\n[languages.de]',
      "content/e.md": "E",
      [path]: random() < 0.25 ? null : content,
    };
  };
}

/** The same for Obsidian's links and embeds, which find files by name. */
function vaultChanger(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const link = () => `${pick(["", "!"])}[[${pick(["a", "B", "c#Part", "x/a", "b#^one", "pic.png"])}]]`;
  const mark = () => pick(["", "", "", "draft: true", "date: 2999-01-01", "slug: y", "tags: [unclosed"]);
  const note = () => [
    `${pick(["pages/a", "pages/x/a", "pages/b", "posts/C", "_private/b"])}.md`,
    post(
      `title: T${random()}\n${mark()}`,
      `word1 #t1 ${link()} ${pick(["^one", ""])}\n\n${pick(["## Part", ""])}\n\n${link()}`,
    ),
  ];
  const others = Object.fromEntries([1, 2, 3, 4, 5, 6].map((number) => [`pages/${number}.md`, `word2 ${number}`]));
  return () => {
    const [path, content] = random() < 0.8 ? note() : [pick(["pic.png", "pages/x/Pic.png"]), pick(PICTURES)];
    return { ...others, "inkhook.toml": "[markdown]\nobsidian = true", [path]: random() < 0.2 ? null : content };
  };
}

/** The same for translations, whose originals are hidden, renamed and deleted. */
function translationChanger(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const originals = ["posts/a.md", "posts/b.md", "posts/c.md", "drafts/a.md"];
  const translations = ["posts/a.de.md", "posts/b.de.md", "de/posts/c.md", "posts/a.fr.md"];
  const date = () => pick(["date: 2020-01-01", "date: 2021-02-03", "date: 2999-01-01", ""]);
  const mark = () => pick(["", "", "", "draft: true", "unlisted: true", "tags: [unclosed"]);
  const contents = new Map();
  const others = Object.fromEntries([1, 2, 3, 4, 5, 6].map((number) => [`pages/${number}.md`, `word2 ${number}`]));
  return () => {
    const [path, other] = [pick([...originals, ...translations]), pick(originals)];
    const isRename = originals.includes(path) && path !== other && random() < 0.3;
    const written = random() < 0.2 ? null : post(`title: T${random()}\n${date()}\n${mark()}`, "word1");
    const files = isRename ? { [path]: null, [other]: contents.get(path) ?? null } : { [path]: written };
    for (const [name, content] of Object.entries(files)) contents.set(name, content);
    return { ...others, ...files };
  };
}

/** The same for sections, taxonomies, introductions, data, layouts, routes, shared drafts and translated shows. */
function organisedChanger(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const line = () =>
    pick([
      ...["series: S", "series: T", "author: One", "author: Two", "places: [Rome]", "tags: [t1]", "pinned: true"],
      ...["layout: wide", "draft: true\nshare: true", "unlisted: true", "noindex: true", "link: https://a.example/"],
    ]);
  const link = () =>
    `[l](${pick(["/series/s/", "/places/rome/", "/notes/", "/r.xml", "@/posts/a.md", "@/notes/b.md#part", "/old/x"])})`;
  const body = () => `word1 ${link()} ${link()}\n\n${pick(["## Part", "{{< list >}}", "{{< town >}}", ""])}`;
  const entry = (more = "") =>
    post(
      `title: T${random()}\ndate: ${pick(["2020-01-01", "2021-02-03", "2999-01-01"])}\n${line()}\n${line()}\n${more}`,
      body(),
    );
  const posts = ["posts/a.md", "posts/a.de.md", "notes/b.md", "notes/b.de.md", "de/notes/c.md", "notes/c.md"];
  const intros = ["notes/_index.md", "series/s/_index.md", "tags/t1/_index.de.md", "authors/one.md", "pages/notes.md"];
  const list = "{% for e in site.entries({ limit: 3 }) %}<p>{{ e.title }}</p>{% endfor %}";
  const others = [
    () => ["data/me.yaml", pick(["town: Rome", "town: Oslo", "town: ["])],
    () => ["views/layouts/wide.njk", `{{ entry.html }} ${list}`],
    () => ["views/routes/r.xml.njk", list],
    () => ["public/_redirects", pick(["/old/* /notes/:splat", "/other/* /"])],
    () => [
      "inkhook.toml",
      pick([
        "[sections.notes]",
        "[sections.notes]\nhome = false",
        'author = "One"\ntaxonomies = ["places"]\n[sections.notes]\n[sections.podcasts]',
      ]),
    ],
  ];
  const kinds = [
    ...Array(5).fill(() => [pick(posts), entry()]),
    () => [pick(intros), post(line(), body())],
    () => [`podcasts/s/${pick(["index", "index.de"])}.md`, entry()],
    () => [`podcasts/s/${pick(["1", "1.de"])}.md`, entry("audio: https://cdn.example/1.mp3\nlength: 1")],
    () => pick(others)(),
    () => pick(others)(),
  ];
  const always = {
    "views/shortcodes/list.njk": list,
    "views/shortcodes/town.njk": "{{ site.data.me.town }}",
    ...Object.fromEntries([1, 2, 3].map((number) => [`pages/${number}.md`, `word2 ${number}`])),
  };
  return () => {
    const [path, content] = pick(kinds)();
    return { ...always, [path]: random() < 0.2 ? null : content };
  };
}

/** Every list, feed and custom route, as a reader gets it. */
function listsOf(index) {
  const edition = openEditions(index, {}).live();
  const paths = [feedRoute, sitemapRoute, listRoute, ownRoute].flatMap((route) => [...route.paths(edition)]);
  return Object.fromEntries(paths.map((path) => [path, answer(edition, path).body]));
}

/** Keeps entries' pages as a server does, and compares each one that it would use again with a new rendering. */
function pageKeeper(index) {
  const editions = openEditions(index, {});
  const pages = new Map();
  const counts = { kept: 0, changed: 0 };
  function check(context) {
    const edition = editions.live();
    for (const path of new Set([...pages.keys(), ...edition.catalog.addresses().map(({ url }) => url)])) {
      const [{ body, entry }, reads] = recordReads(edition, () => answer(edition, path));
      const old = pages.get(path);
      if (old?.frame === frameOf(edition) && stillHold(edition, old.reads)) {
        expect(old.body, `${path} after ${context}`).toBe(body);
        counts.kept += 1;
        continue;
      }
      counts.changed += Number(old !== undefined && old.body !== body);
      if (entry) pages.set(path, { body, reads: reads(), frame: frameOf(edition) });
      else pages.delete(path);
    }
  }
  return { check, counts };
}

function openSite(app, options = {}) {
  const index = openContentDb(IN_MEMORY);
  const publisher = createPublisher(index, { durable: { db: app, onDamage: () => {} }, ...options });
  publisher.isIndexBehind();
  return {
    index,
    async publish(snapshot, liveSnapshot) {
      const plan = await publisher.plan({ snapshot, liveSnapshot, history: async () => null });
      publisher.publish(plan, { cause: "folder", branchTip: null });
      return plan;
    },
  };
}

const OWN = [changer, 5, "alias,any case,file,guid,id,name,path,served,show,stem,url"];
const HUGO = [hugoChanger, 2, "alias,any case,bundle,file,guid,id,listing,name,path,served,stem,url"];
const ORGANISED = [
  organisedChanger,
  4,
  "alias,any case,file,id,name,original,path,served,show,stem,term,translation,url",
];
const TRANSLATED = [translationChanger, 2, "id,original,url"];

test.each([
  ...[1, 2, 3, 4].map((seed) => [seed, ...OWN]),
  [5, ...HUGO],
  [6, hugoChanger, 2, "alias,any case,bundle,file,guid,id,listing,name,path,served,stem,translation,url"],
  ...[7, 8, 9, 10].map((seed) => [seed, ...TRANSLATED]),
  ...[11, 12].map((seed) => [seed, ...ORGANISED]),
  [13, vaultChanger, 2, "alias,file,id,name,named,path,served,url"],
])(
  "after any change, the index and the kept pages equal ones made from nothing but the files and the records (seed %i)",
  async (seed, changerOf, kinds, dependencies) => {
    const [folder, app, change] = [tempFolder(), openAppDb(IN_MEMORY), changerOf(seededRandom(seed))];
    const [site, reader] = [openSite(app), createFolderReader(folder)];
    const seen = { dependencies: new Set(), kinds: new Set(), partial: 0 };
    const pages = pageKeeper(site.index);
    let before = null;
    for (let step = 0; step < 120; step += 1) {
      const files = change();
      writeFiles(folder, files);
      const snapshot = await reader.snapshot();
      const plan = await site.publish(snapshot, before ?? undefined);
      before = snapshot;
      seen.partial += Number(plan.affectedPaths.size < snapshot.files.size / 2);
      for (const { entry, dependencies } of plan.entries) {
        seen.kinds.add(entry.kind);
        for (const { kind } of dependencies) seen.dependencies.add(kind);
      }

      const records = new Sqlite(Buffer.from(app.serialize()));
      // A large plan is kept on disk, which must make no difference either.
      const rebuilt = openSite(records, step % 2 ? { maxInMemory: 0 } : {});
      await rebuilt.publish(snapshot);
      const words = ["word1", "word2"];
      expect(contentsOf(site.index, words), `step ${step}: ${Object.keys(files)}`).toEqual(
        contentsOf(rebuilt.index, words),
      );
      pages.check(`step ${step}: ${Object.keys(files)}`);
      if (changerOf === organisedChanger && step % 10 === 9)
        expect(listsOf(site.index)).toEqual(listsOf(rebuilt.index));
      for (const db of [records, rebuilt.index]) db.close();
    }
    expect([seen.kinds.size, [...seen.dependencies].sort().join()]).toEqual([kinds, dependencies]);
    expect(seen.partial).toBeGreaterThan(40);
    expect(pages.counts.kept).toBeGreaterThan(40);
    expect(pages.counts.changed).toBeGreaterThan(20);
  },
);
