import { expect, test } from "vitest";
import { readEpisodeText } from "../../src/content/podcast/episode-texts.js";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { publishedBy02 } from "../helpers/lists.js";
import { mp3 } from "../helpers/media.js";

const VTT = `WEBVTT
Kind: captions

NOTE Private remark

intro
00:01.000 --> 00:01.000 align:start
<v Ann>Tea &amp; <i>biscuits</i>

00:00:03.000 --> 00:00:05.000
are &lt;b&gt;.

01:02:03.500 --> 01:02:05.000
<v.loud Bo Li>Samovar!</v>
`;
const SPOKEN = [
  { start: 1, speaker: "Ann", text: "Tea & biscuits are <b>." },
  { start: 3723.5, speaker: "Bo Li", text: "Samovar!" },
];
const segments = SPOKEN.map(({ start, speaker, text }) => ({ startTime: start, speaker, body: text }));

test.each([
  ["a.vtt", VTT, SPOKEN],
  ["a.txt", Buffer.from(`\ufeff${VTT.replaceAll("\n", "\r\n")}`, "utf16le"), SPOKEN],
  ["a.json", JSON.stringify({ segments }), SPOKEN],
  ["a.json", '{"segments":[{"start":2,"text":" 你好"},{"start":3,"text":"世界"}]}', [{ start: 2, text: "你好世界" }]],
  [
    "a.html",
    "<title>T</title><script>x()</script><cite>Ann:</cite><time>0:01</time><p>Tea &amp; <b>biscuits</b> are &lt;b&gt;.<p>Yes",
    [SPOKEN[0], { text: "Yes" }],
  ],
  [
    "a.srt",
    "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}Ann: 1 < 2\n42\n2\n0:0:3,0-->0:0:4,0\nBo: Yes\n",
    [
      { start: 1, text: "Ann: 1 < 2 42" },
      { start: 3, text: "Bo: Yes" },
    ],
  ],
  [
    "a.vtt",
    "WEBVTT\n\n00:01.000 --> 00:02.000\n \none<00:00:01.500><c> two</c>\n\n00:02.000 --> 00:03.000\none two\nthree\n",
    [{ start: 1, text: "one two three" }],
  ],
  ["a.txt", "One\nline.\n\n\nTwo.\n", [{ text: "One line." }, { text: "Two." }]],
  ["a.txt", "Ann: One.\nBo: Two.", [{ text: "Ann: One." }, { text: "Bo: Two." }]],
])("transcript %# is read from %s", async (name, content, transcript) => {
  expect(await readEpisodeText("transcript", name, Buffer.from(content), {})).toEqual({ transcript });
});

test("a long speech is divided at the ends of its sentences", async () => {
  const cues = Array.from(
    { length: 40 },
    (_, at) => `${at}:00.0 --> ${at}:30.0\nThese words make ${at % 2 ? "one." : "up"}`,
  );
  const { transcript } = await readEpisodeText("transcript", "a.vtt", Buffer.from(cues.join("\n\n")), {});
  expect(transcript.map(({ start, text }) => [start, text.at(-1)])).toEqual([
    [0, "."],
    [1200, "."],
  ]);
});

const PAGE = "/podcasts/talk/one/";
const CHAPTERS = [
  { startTime: 65.5, title: "Kettles & <pots>", url: "https://a.example/" },
  { startTime: 0, title: "Welcome", url: "javascript:x()" },
  { startTime: 9, title: "Silent", toc: false },
];
const episode = (more = "", date = "2020-01-02") =>
  post(`title: One\ndate: ${date}\naudio: one.mp3\ntranscript: one.vtt\nchapters: one.json\n${more}`, "Notes.");
const SHOW = {
  "podcasts/talk/index.md": post("title: Talk"),
  "podcasts/talk/one.md": episode(),
  "podcasts/talk/one.mp3": mp3(1),
  "podcasts/talk/one.vtt": VTT,
  "podcasts/talk/one.json": JSON.stringify({ chapters: CHAPTERS }),
};
const finds = async (site, word) => (await site.text(`/search?q=${word}`)).includes(PAGE);

test("an episode's page shows its chapters and transcript, search finds them, and the feed only links", async () => {
  const site = await serveFiles(SHOW);
  const html = await site.text(PAGE);
  expect(html).toMatch(
    /<span>Welcome<.*one.mp3#t=65">1:05<\/a> <a href="https:\/\/a.example\/">Kettles &amp; &lt;pots&gt;/s,
  );
  expect(html).toMatch(/href="#episode-transcript".*id="episode-transcript".*1:02:03<\/a> <b>Bo Li:<\/b> Samovar!/s);
  expect(html).not.toMatch(/Silent|Private remark|javascript:/);
  expect(await site.text("/search?q=samovar")).toContain("<mark>Samovar</mark>");
  expect(await finds(site, "kettles")).toBe(true);
  expect(await site.text("/podcasts/talk/feed.xml")).toMatch(/^(?!.*Samovar).*one\.vtt/s);
});

test("they follow edits of their files, also while the episode's own file has an error", async () => {
  const site = await serveFiles(SHOW);
  const words = () => Promise.all(["samovar", "teapot", "caddy"].map((word) => finds(site, word)));
  await site.change({ "podcasts/talk/one.vtt": VTT.replace("Samovar", "Teapot") });
  expect(await words()).toEqual([false, true, false]);
  await site.change({ "podcasts/talk/one.md": episode("tags: [") });
  await site.change({ "podcasts/talk/one.vtt": VTT.replace("Samovar", "Caddy") });
  expect(await words()).toEqual([false, false, true]);
  await site.change({ "podcasts/talk/one.vtt": null, "podcasts/talk/one.json": null });
  expect(await words()).toEqual([false, false, false]);
  expect(await site.text(PAGE)).toMatch(/^(?!.*episode-).*Notes\./s);
});

test.each([
  ["a draft", episode("draft: true\nshare: true")],
  ["a scheduled episode", episode("share: true", "2999-01-02")],
])("those of %s are shown only at its secret address", async (_, text) => {
  const site = await serveFiles({ ...SHOW, "podcasts/talk/one.md": text });
  expect(await finds(site, "samovar")).toBe(false);
  await site.http.get("/podcasts/talk/one.vtt").expect(404);
  const [address] = /\/-\/draft\/\w+\//.exec(site.report);
  expect(await site.text(address)).toContain(`href="${address}podcasts/talk/one.mp3#t=3723"`);
});

test("a transcript in the drafts folder is not shown with a public episode", async () => {
  const text = episode().replace("one.vtt", "../../drafts/one.vtt");
  const site = await serveFiles({ ...SHOW, "podcasts/talk/one.md": text, "drafts/one.vtt": VTT });
  expect([(await site.text(PAGE)).includes("Samovar"), await finds(site, "samovar")]).toEqual([false, false]);
});

test("a file that cannot be read stays a link, with a warning at its line", async () => {
  const site = await serveFiles({ ...SHOW, "podcasts/talk/one.json": '{"chapters": [,]}' });
  expect(site.report).toMatch(/one.md:6: warning: podcasts\/talk\/one.json is only linked.*not valid JSON/);
  expect(await site.text(PAGE)).toMatch(/href="\/podcasts\/talk\/one.json".*Samovar/s);
});

test("an older site only links to them", async () => {
  const site = await serveFiles({});
  publishedBy02(site);
  await site.change(SHOW);
  expect(await site.text(PAGE)).toMatch(/^(?!.*Samovar).*href="\/podcasts\/talk\/one.vtt"/s);
});
