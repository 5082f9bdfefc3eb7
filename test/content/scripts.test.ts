import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

const render = (body, front = "", more = {}) => read({ "a.md": post(`title: T\n${front}`, body), ...more });

test.each([
  ["**提示：**先关电源。", "<strong>提示：</strong>先关电源。"],
  ["他说**“好”**就走了", "他说<strong>“好”</strong>就走了"],
  ["これは*「重要」*です", "これは<em>「重要」</em>です"],
  ["**스크립트(script)**는 좋다", "<strong>스크립트(script)</strong>는 좋다"],
  ["**หมายเหตุ:**ปิดไฟก่อน", "<strong>หมายเหตุ:</strong>ปิดไฟก่อน"],
  ["~~旧的。~~新的", "<s>旧的。</s>新的"],
  ["𠮷**(注)**𠮷", "𠮷<strong>(注)</strong>𠮷"],
  ["int*、char*。", "int*、char*。"],
  ["姓名*、电话*。", "姓名*、电话*。"],
  ["a**(b)**c 和 * 号 * 呢", "a**(b)**c 和 * 号 * 呢"],
  ["春天的花\n都开了。\nOK\n了", "春天的花都开了。OK\n了"],
  ["**春天**\n[的花](https://example.org)", '<strong>春天</strong><a href="https://example.org">的花</a>'],
  ["他说\n“好”\n就走了", "他说“好”就走了"],
  ["コーヒー\nです", "コーヒーです"],
  ["ภาษา\nไทย", "ภาษาไทย"],
  ["안녕\n세계", "안녕\n세계"],
  ["春  \n天", "春<br>\n天"],
  ["苹果$5，香蕉$10。用$表示美元，用$表示钱", "苹果$5，香蕉$10。用$表示美元，用$表示钱"],
])("%j gives %j", async (body, html) => {
  expect((await render(body)).entry.html).toBe(`<p>${html}</p>\n`);
});

test.each([
  ["（https://example.org/b）见 https://example.org/a，再回来。", "https://example.org/b https://example.org/a"],
  ["见https://example.org/a了解，或https://example.org了解。", "https://example.org/a https://example.org"],
  ["https://example.org/x和https://example.org/y?q=1。", "https://example.org/x https://example.org/y?q=1"],
  ["「https://example.org/a」“https://example.org/b”", "https://example.org/a https://example.org/b"],
  ["见https://example.org/a,然后", "https://example.org/a"],
  ["https://zh.example.org/wiki/C语言。", "https://zh.example.org/wiki/C语言"],
  [
    "https://example.org/2020年总结/，https://example.org/s?q=中文",
    "https://example.org/2020年总结/ https://example.org/s?q=中文",
  ],
  ["见www.example.org/a，或www.example.org/b了解", "http://www.example.org/a http://www.example.org/b"],
  ["联系me@example.org了解，或（you@example.org）。", "mailto:me@example.org mailto:you@example.org"],
  ["https://example.org/a를 보세요", "https://example.org/a"],
  ["ดูที่https://example.org/aนะครับ", "https://example.org/a"],
  ["انظر https://example.org/a، ثم https://example.org/b।", "https://example.org/a https://example.org/b"],
])("the links of %j are %s", async (body, links) => {
  const { html } = (await render(body)).entry;
  expect([...html.matchAll(/href="([^"]*)"/g)].map(([, url]) => decodeURI(url)).join(" ")).toBe(links);
  expect(html.replace(/<[^>]*>/g, "").trim()).toBe(body);
});

test.each(["设$x$为整数。", "$x$は整数", "$x$는 정수", "ให้$x$เป็น", "the $x$th", "（$x$）"])(
  "%j holds maths",
  async (body) => {
    expect((await render(body)).entry.html).toContain("<mi>x</mi>");
  },
);

test.each([
  ["One two, three.", 3, 3],
  ["我们去公园，see you。", 4, 6],
  ["今天天气很好我们去公园散步。".repeat(1000), 6000, 9000],
  ["私は猫が好きです。".repeat(100), 500, 700],
  ["วันนี้อากาศดีมากเราไปเดินเล่นที่สวน".repeat(100), 800, 1200],
  ["오늘 날씨가 좋다", 3, 3],
])("the words of text %# are counted", async (body, least, most) => {
  const { words } = (await render(body)).entry;
  expect(words).toBeGreaterThanOrEqual(least);
  expect(words).toBeLessThanOrEqual(most);
});

test.each([
  ["lang: pt_BR", { lang: "pt-BR" }],
  ["lang: no", { lang: "no" }],
  ["language: he\ndir: RTL", { lang: "he", dir: "rtl" }],
  ["language: Go\ndir: src", {}],
])("%j gives the entry %j", async (front, own) => {
  const { lang, dir } = (await render("x", front)).entry;
  expect({ lang, dir }).toEqual(own);
});

test("quotes curl with no space beside them", async () => {
  const { entry } = await render(`他说"你好"，'单引号'也是，it's 5" 长`, "", {
    "inkhook.toml": "[markdown]\ntypographer = true",
  });
  expect(entry.summary).toBe(`他说“你好”，‘单引号’也是，it’s 5" 长`);
});

describe("old encodings", () => {
  const SAMPLES = [
    ["gbk", "zh", "春天", "今天天气很好，我们去公园散步。", "GBK"],
    ["big5", "zh-TW", "春天", "今天天氣很好，我們去公園散步。", "Big5"],
    ["shift_jis", "ja", "表示", "今日は天気がいいので、公園を散歩します。", "Shift-JIS"],
    ["euc-jp", "ja", "表示", "今日は天気がいいので、公園を散歩します。", "EUC-JP"],
    ["euc-kr", "ko", "봄", "오늘은 날씨가 좋아서 공원에 갑니다.", "EUC-KR"],
    ["koi8-r", "ru", "Весна", "Сегодня хорошая погода, и мы идём гулять.", "KOI8-R"],
    ["windows-1251", "ru", "Весна", "Сегодня хорошая погода, и мы идём гулять.", "Windows-1251"],
    ["windows-1253", "el", "Άνοιξη", "Σήμερα ο καιρός είναι πολύ καλός.", "Windows-1253"],
    ["windows-1252", "fr", "Été", "Un événement déjà créé – ça coûte 5 €.", "Windows-1252"],
  ];
  const file = (encoding, title, body, front = "") => iconv.encode(post(`title: ${title}${front}`, body), encoding);

  test.each(SAMPLES)(
    "%s is read on a site in %s, and in any other language",
    async (encoding, own, title, body, name) => {
      for (const language of [own, "en", "ru", "zh"]) {
        const { entry, warnings } = await read({
          "a.md": file(encoding, title, `${body}\n\n    ${"let code = 1; ".repeat(200)}`),
          "inkhook.toml": `language = "${language}"`,
        });
        expect([entry.title, entry.summary], language).toEqual([title, body]);
        expect(warnings).toEqual([
          expect.stringMatching(`^a.md:2: .* read as ${name}.* set encoding = "${name.toLowerCase()}"`),
        ]);
      }
    },
  );

  test.each(SAMPLES)("%s needs no guess once the settings name it", async (encoding, _, title, __, name) => {
    const files = { "a.md": file(encoding, title, "x"), "b.md": post(`title: ${title}`) };
    const { entries, warnings } = await read({ ...files, "inkhook.toml": `encoding = "${name.toLowerCase()}"` });
    expect([...entries.map((entry) => entry.title), ...warnings]).toEqual([title, title]);
  });

  test("the encodings of old mail and of DOS are read", async () => {
    const mail = await read({ "a.md": Buffer.from("---\ntitle: \x1b$BF|K\\\x1b(B\n---\nx") });
    const text = "Сегодня хорошая погода, и мы идём гулять.";
    const dos = await read({ "a.md": file("cp866", "Весна", text), "inkhook.toml": 'language = "ru"' });
    expect([mail.entry.title, dos.entry.summary]).toEqual(["日本", text]);
  });

  test("the language decides what the bytes cannot", async () => {
    const title = "Zażółć gęślą jaźń";
    const onSite = await read({ "a.md": file("windows-1250", title, "x"), "inkhook.toml": 'language = "pl"' });
    const onItsOwn = await read({ "a.md": file("iso-8859-2", title, "x", "\nlang: pl") });
    expect([onSite.entry.title, onItsOwn.entry.title]).toEqual([title, title]);
  });

  test("doubt is said, and so is a setting that does not fit or is no encoding", async () => {
    expect((await read({ "a.md": file("cp874", "สวัสดีครับ", "x") })).warnings).toEqual([
      expect.stringMatching(/read as Windows-874, though it may be \S+; save it as UTF-8/),
    ]);
    const misfit = await read({ "a.md": file("windows-1252", "Café !", "x"), "inkhook.toml": 'encoding = "gbk"' });
    expect([misfit.entry.title, ...misfit.warnings]).toEqual([
      "Café !",
      expect.stringContaining("neither UTF-8 nor gbk"),
    ]);
    for (const name of ["klingon", "base64", "utf-16"])
      expect((await read({ "inkhook.toml": `encoding = "${name}"` })).errors).toEqual([
        expect.stringContaining("must be an encoding"),
      ]);
  });

  test("UTF-8 with a stray byte stays UTF-8, and settings are read like posts", async () => {
    const bytes = Buffer.concat([
      Buffer.from("---\ntitle: T\n---\n今天天气很好"),
      Buffer.from([0x92]),
      Buffer.from("我们去公园"),
    ]);
    const { entry, settings } = await read({
      "a.md": bytes,
      "inkhook.toml": iconv.encode('language = "zh"\ntitle = "茶"', "gbk"),
    });
    expect([entry.summary, settings.title]).toEqual(["今天天气很好’我们去公园", "茶"]);
  });
});
