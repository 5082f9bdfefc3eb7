import fc from "fast-check";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

const FILES = {
  "a.md": post(
    "title: Gardens",
    `${"Filler. ".repeat(3000)}The quick brown fox sat in a café on Straße 1 with \`<b>\`.`,
  ),
  "b.md": post("title: Fox", "Brown and quick."),
  "c.md": post("title: 東京", "私は猫が好きです。今天天气很好。"),
  "d.md": post("title: D\ntags: [zebra]", "I write C++."),
  "e.md": post("title: E", "I write C."),
};
const found = async (site, query) =>
  [...(await site.text(`/search?${new URLSearchParams({ q: query })}`)).matchAll(/<h2><a href="\/([\w-]+)\//g)].map(
    ([, name]) => name,
  );

test("words, phrases, accents and unspaced scripts are found, best first", async () => {
  const site = await serveFiles(FILES);
  for (const [query, names] of [
    ["fox", "ba"],
    ['"quick brown"', "a"],
    ["quick brown", "ba"],
    ["CAFE", "a"],
    ["cafe\u0301", "a"],
    ["strasse", "a"],
    ["猫", "c"],
    ["天气", "c"],
    ["東京", "c"],
    ["京東", ""],
    ["c++", "d"],
    ["zebra", "d"],
    ["fox zebra", ""],
    ["", ""],
  ]) {
    expect((await found(site, query)).join(""), query).toBe(names);
  }
  expect(await site.text("/search?q=cafe")).toMatch(/…[^<]*in a <mark>café<\/mark> on Straße 1 with &lt;b&gt;/);
  await site.change({ "b.md": post("title: Hound") });
  expect(await found(site, "fox")).toEqual(["a"]);
});

test.each([
  ["ذَهَبَ الوَلَدُ إلى المدرسة", "الولد", "الوَلَدُ"],
  ["ذهب الولد إلى المدرسة", "الى", "إلى"],
  ["كتـــاب جميل", "کِتاب", "كتـــاب"],
  ["שָׁלוֹם עוֹלָם", "שלום", "שָׁלוֹם"],
  ["यह किताब अच्छी है", "किताब", "किताब"],
  ["यह दान है", "दिन", null],
  ["यह किताबें हैं", "कि", null],
  ["நான் பால் குடித்தேன்", "பல்", null],
  ["ฉันกินข้าวทุกวัน", "ข้าว", "ข้าว"],
  ["ฉันกินข้าวทุกวัน", "ขาว", null],
  ["ខ្ញុំចូលចិត្តកាហ្វេណាស់", "កាហ្វេ", "កាហ្វេ"],
  ["私はバスが好き", "ハス", null],
  ["🥐coffee🧋 time", "coffee", "coffee"],
  ["❤️tea™ time", "tea", "tea"],
  ["It is ₿500 or 20₽.", "500", "500"],
  ["من می\u200cخواهم", "میخواهم", "می\u200cخواهم"],
  ["من میخواهم", "می\u200cخواهم", "میخواهم"],
  ["यह ज़रूरी है", "जरूरी", "ज़रूरी"],
  ["моя сімʼя", "сім'я", "сімʼя"],
  ["a hy\u00adphen", "hyphen", "hy\u00adphen"],
  ["<ruby>漢<rt>かん</rt>字<rt>じ</rt></ruby>です", "漢字", "漢字"],
  ["<ruby>漢<rt>かん</rt>字<rt>じ</rt></ruby>です", "かんじ", "かんじ"],
])("in %j, a search for %j marks %j", async (body, query, marked) => {
  const site = await serveFiles({ "a.md": post("title: A", body) });
  const page = await site.text(`/search?${new URLSearchParams({ q: query })}`);
  expect([await found(site, query), /<mark>(.*?)<\/mark>/.exec(page)?.[1] ?? null]).toEqual([
    marked ? ["a"] : [],
    marked,
  ]);
});

test("words are stemmed in their entry's language, and exact ones rank first", async () => {
  const site = await serveFiles({
    "a.md": post("title: A", `${"Filler. ".repeat(99)}She was running after stories.`),
    "b.md": post("title: B", `${"Filler. ".repeat(99)}I run.`),
    "c.md": post("title: C\nlang: de", "Die Häuser. Das Gift."),
    "d.md": post("title: D\nlang: ru", "Красные книги"),
    "e.md": post("title: E\nlang: ar", "والكتاب في المدرسة"),
    "h.md": post("title: H\nlang: bg", "Той е създаден вчера."),
    "f.md": post("title: F"),
    "f.fr.md": post("title: F\npermalink: /g/", "Les chevaux"),
  });
  for (const [query, names] of [
    ["running", "ab"],
    ["runs story", "a"],
    ['"runs"', ""],
    ['"run"', "b"],
    ["Haus", "c"],
    ["gifted", ""],
    ["красная книга", "d"],
    ["كتاب مدرسة", "e"],
    ["cheval", "g"],
    ["създаден", "h"],
  ])
    expect((await found(site, query)).join(""), query).toBe(names);
  expect(await site.text("/search?q=runs+story")).toMatch(/…[^<]* <mark>running<\/mark> after <mark>stories<\/mark>/);
  await site.change({ "inkhook.toml": 'language = "pl"' });
  expect(await found(site, "runs")).toEqual([]);
});

test.each([
  ["fr", "universités", "universite"],
  ["fr", "nationalites", "nationalité"],
  ["pt", "informações", "informacao"],
  ["nl", "fietsen", "fiets"],
  ["nl", "fiets", "fietsen"],
  ["ar", "اللغات", "لغة"],
  ["ar", "سيارات", "السيارة"],
])("in %s, %s is found by %s", async (language, word, query) => {
  const site = await serveFiles({ "a.md": post(`title: A\nlang: ${language}`, `x ${word} y`) });
  expect(await site.text(`/search?${new URLSearchParams({ q: query })}`)).toContain(`x <mark>${word}</mark> y`);
});

test("a word that very many posts hold lists title matches first, then the newest, a page at a time", async () => {
  const many = Array.from({ length: 1600 }, (_, at) => [
    `p${at}.md`,
    post(`title: ${at === 5 ? "Common" : at}\ndate: ${1e9 + at}\npermalink: /p${at}/`, "common"),
  ]);
  const site = await serveFiles(Object.fromEntries(many));
  expect((await found(site, "common")).slice(0, 3)).toEqual(["p5", "p1599", "p1598"]);
  expect(await site.text("/search?q=common&page=2")).toContain('href="/p1580/"');
});

test("no query is an error, or comes back as markup", async () => {
  const site = await serveFiles(FILES);
  const pieces = fc.constantFrom(
    '"',
    "*",
    "(",
    ")",
    " ",
    "AND",
    "NEAR",
    "title:",
    "^",
    "-",
    "\0",
    "\\",
    "'",
    "fox",
    "猫",
    "\u0301",
    "<x>",
    "{",
    "\ud800",
    "²",
  );
  const property = fc.asyncProperty(fc.array(pieces, { maxLength: 12 }), async (parts) => {
    expect(await site.text(`/search?${new URLSearchParams({ q: parts.join("") })}`)).not.toContain("<x>");
  });
  await fc.assert(property, { seed: 3, numRuns: 400 });
  for (const query of ["q=%ff", "q=a&q=b", "q[a]=b", "q=fox&page=-1", "q=fox&page=1e99", `q=${"a+".repeat(4000)}`])
    await site.text(`/search?${query}`);
});

test("the entry whose title is the query comes first, however long it is", async () => {
  const later = [1, 2, 3].map((n) => [
    `b${n}.md`,
    post(`title: Announcing Kiln 1.2${n}`, "Announcing Kiln, after Kiln 1.0 and 1.1.0."),
  ]);
  const site = await serveFiles({
    "a.md": post("title: Announcing Kiln 1.0", "Other words fill this line. ".repeat(300)),
    "c.md": post("title: Café running", "Other words fill this line. ".repeat(300)),
    "d.md": post("title: Café running notes", "Café running, café running."),
    "e.md": post("title: 東京の猫", "Other words fill this line. ".repeat(300)),
    "f.md": post("title: 東京の猫たち", "東京の猫。東京の猫。"),
    ...Object.fromEntries(later),
  });
  for (const [query, first] of [
    ["Announcing Kiln 1.0", "a"],
    ['"announcing kiln 1.0"', "a"],
    ["cafe running", "c"],
    ["東京の猫", "e"],
  ])
    expect((await found(site, query))[0], query).toBe(first);
});
