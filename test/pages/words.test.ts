import { readdirSync, readFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { DEFAULT_PHRASES, DEFAULT_WORDS } from "../../src/content/settings/words.js";
import { answer } from "../../src/pages/answer.js";
import { openEditions } from "../../src/pages/edition.js";
import { packaged } from "../../src/support/paths.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { sampleBlog } from "../helpers/sample-blog.js";

const lasting = (minutes) => post("title: A", "word ".repeat(220 * minutes));

test.each(readdirSync(packaged("words")))("%s has every word, and every plural form of its language", (name) => {
  const file = JSON.parse(readFileSync(packaged("words", name), "utf8"));
  const { pluralCategories } = new Intl.PluralRules(name.replace(".json", "")).resolvedOptions();
  expect(Object.keys(file).sort()).toEqual(Object.keys({ ...DEFAULT_WORDS, ...DEFAULT_PHRASES }).sort());
  for (const key of Object.keys(DEFAULT_WORDS)) expect(file[key], key).toMatch(/^[^{}]+$/);
  expect(file.series_part).toContain("{total}");
  for (const [key, english] of Object.entries(DEFAULT_PHRASES)) {
    expect(file[key].other ?? file[key], key).toContain("{n}");
    if (english.other) expect(Object.keys(file[key]).sort(), key).toEqual(pluralCategories.toSorted());
  }
});

test.each([
  ["ru", 2, "2 минуты чтения"],
  ["ru", 5, "5 минут чтения"],
  ["ru", 21, "21 минута чтения"],
  ["ar", 2, "دقيقتان للقراءة"],
  ["fa", 3, "۳ دقیقه مطالعه"],
  ["pt-BR", 3, "3 minutos de leitura"],
  ["zh", 3, "阅读约 3 分钟"],
  ["zh-TW", 3, "閱讀約 3 分鐘"],
  ["sw", 3, "3 min read"],
])("in %s, %i minutes are %s", async (language, minutes, text) => {
  const site = await serveFiles({
    "inkhook.toml": `language = "${language}"`,
    "posts/2020-01-02-a.md": lasting(minutes),
  });
  expect(await site.text("/2020/01/02/a/")).toContain(text);
});

test("no English word of the theme is left on a Russian site", async () => {
  const files = await sampleBlog();
  const site = await serveFiles({ ...files, "inkhook.toml": `language = "ru"\n${files["inkhook.toml"]}` });
  const english = new Set(Object.values(DEFAULT_WORDS));
  const queue = new Set(["/", "/search?q=code", "/nothing/"]);
  for (const path of queue) {
    const { text, type } = await site.http.get(path);
    if (type !== "text/html") continue;
    for (const [, link] of text.matchAll(/<a [^>]*href="(\/[^"#]*)/g)) queue.add(link);
    const shown = [...text.matchAll(/(?<=>|aria-label=")[^<"]+/g)].flatMap(([part]) => part.split(/[·:←→]/));
    expect(
      shown.map((part) => part.trim()).filter((part) => english.has(part)),
      path,
    ).toEqual([]);
  }
  expect(queue.size).toBeGreaterThan(20);
});

test("a translation's pages have its words, its menu and its page for a wrong address", async () => {
  const site = await serveFiles({
    "inkhook.toml": 'per_page = 1\nmenu = ["/", "/about/", "/archive/"]',
    "pages/about.md": post("title: About"),
    "de/pages/about.md": post("title: Über"),
    "de/posts/2020-01-02-a.md": post("title: A", "## B\n\n> [!TIP]\n> C"),
    "de/posts/2020-01-03-b.md": "B",
  });
  const html = await site.text("/de/2020/01/02/a/");
  for (const text of ['"/de/">Startseite<', '"/de/about/">Über<', ">Archiv<", "Tipp", "Link zu diesem Abschnitt"])
    expect(html).toContain(text);
  expect(await site.text("/de/page/2/")).toContain("<title>Seite 2");
  await site.http.get("/de/nothing/").expect(404, /Seite nicht gefunden/);
  await site.http.get("/nothing/").expect(404, /Page not found.*>Archive</s);
});

test("[words] wins, even with the English word, and a language's table wins over that", async () => {
  const site = await serveFiles({
    "inkhook.toml": `language = "de"\n[words]\narchive = "Archive"\nminutes = "<Min>"
      [words.fr]\narchive = "Tout"\nreading_time = { one = "une", other = "{n} mn" }`,
    "posts/2020-01-02-a.md": lasting(3),
    "fr/posts/2020-01-02-a.md": lasting(3),
    "views/partials/footer.njk": "[{{ words.minutes }}|{{ words.page }}]",
  });
  expect(await site.text("/2020/01/02/a/")).toMatch(/>Archive<.*>Suche<.*3 &lt;Min&gt;.*\[&lt;Min&gt;\|Seite\]/s);
  expect(await site.text("/fr/2020/01/02/a/")).toMatch(/>Tout<.*>Rechercher<.*3 mn/s);
});

test.each([
  ['[words]\narchiv = "A"', ":2: unknown setting `words.archiv`; did you mean `archive`?"],
  ['[words.de]\narchiv = "A"', ":2: unknown setting `words.de.archiv`; did you mean `archive`?"],
  ['[words]\npost_count = { one = "A" }', ":2: `words.post_count` must be text, or plural forms"],
])("a slip in %j is an error", async (toml, message) => {
  expect((await read({ "inkhook.toml": toml })).errors).toEqual([expect.stringContaining(message)]);
});

test("settings stored with the English words filled in give the site's language, and keep the author's", async () => {
  const { site } = await serveFiles({ "inkhook.toml": 'language = "de"' });
  const db = new Sqlite(site.contentDb);
  const stored = JSON.stringify({ ...DEFAULT_WORDS, search: "Finden" });
  db.prepare("UPDATE editions SET settings = json_set(json_remove(settings, '$.ownWords'), '$.words', json(?))").run(
    stored,
  );
  const { body } = answer(openEditions(db, {}).live(), "/");
  db.close();
  expect(body).toMatch(/>Archiv<.*>Finden</s);
});
