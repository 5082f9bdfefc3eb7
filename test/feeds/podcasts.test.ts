import { parseRssFeed } from "feedsmith";
import { describe, expect, test } from "vitest";

import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { LFS_POINTER, mp3 } from "../helpers/media.js";
import { picture } from "../helpers/pictures.js";

const cover = await picture(1400, 1400).jpeg().toBuffer();
const SHOW = { title: "Show", image: "cover.jpg", category: "Technology" };
const EPISODE = { title: "One", date: "2020-01-01", audio: "one.mp3" };

/** The keys under test come first, on line 2. */
const front = (own, usual) =>
  post(
    Object.entries({ ...own, ...usual, ...own })
      .map(([key, value]) => `${key}: ${value}`)
      .join("\n"),
  );

function filesOf({ show = {}, episode = {}, files = {} }) {
  const all = {
    "index.md": front(show, SHOW),
    "one.md": front(episode, EPISODE),
    "cover.jpg": cover,
    "one.mp3": mp3(2),
  };
  return Object.fromEntries(Object.entries({ ...all, ...files }).map(([name, bytes]) => [`podcasts/s/${name}`, bytes]));
}

async function publish(parts) {
  const site = await serveFiles(filesOf(parts), { url: "https://example.org" });
  const xml = await site.text("/podcasts/s/feed.xml");
  const feed = parseRssFeed(xml);
  const problems = site.report.split("\n").filter((line) => /: (?:warning|error): /.test(line));
  return { site, xml, feed, item: feed.items?.[0], problems };
}

describe("what Apple would refuse is named and kept out of the feed", () => {
  test.each([
    ["category", "Tech", /one of Arts, .*Technology/, /^(?!.*<itunes:category)/s],
    ["category", "Arts > Cooking", /one of Books, /, /<itunes:category text="Arts"\/>/],
    ["category", "Technology > Gadgets", /write `category: Technology`$/, /<itunes:category text="Technology"\/>/],
    ["category", "Books", /`category: Arts > Books`/, /text="Arts">\s*<itunes:category text="Books"/],
    ["language", "German", /`language: de`/, /<language>de</],
    ["language", "Français", /`language: fr`/, /<language>fr</],
    ["language", "zz", /such as `en`/, /<language>en</],
    ["explicit", "sometimes", /`true` or `false`/, /<itunes:explicit>false</],
    ["type", "weekly", /`episodic` or `serial`/, /<itunes:type>episodic</],
    ["email", "me at home", /one address/, /^(?!.*me at home)/s],
    ["title", "x".repeat(256), /255 characters/, /<title>x{254}…</],
    ["author", "x".repeat(256), /255 characters/, /<itunes:author>x{254}…</],
    ["description", "é".repeat(2001), /4000 bytes/, /<description>é{1800,1998}…</],
  ])("a show's %s (%#)", async (key, value, advice, expected) => {
    const { problems, xml } = await publish({ show: { [key]: value } });
    expect(problems).toEqual([expect.stringContaining("index.md:2: warning")]);
    expect(problems[0]).toMatch(advice);
    expect(xml).toMatch(expected);
  });

  test.each([
    ...["0", "-1", "1.5", "S1E2", "1, 2"].map((value) => ["episode", value, "<itunes:episode>"]),
    ["season", "0", "<itunes:season>"],
    ["episode_type", "teaser", "<itunes:episodeType>"],
    ["explicit", "maybe", "<itunes:explicit>"],
    ...["an hour", "1:75", "0"].map((value) => ["duration", value, "<itunes:duration>"]),
    ["audio_type", "audio/mp3", "audio/mp3"],
    ["description", "x".repeat(4001), "x".repeat(4000)],
  ])("an episode's %s (%#)", async (key, value, absent) => {
    const { problems, xml } = await publish({
      episode: { [key]: value, audio: "https://cdn.example/a.mp3", length: 9 },
    });
    expect(problems).toEqual([expect.stringContaining("one.md:2: warning")]);
    expect(xml.split("<item>")[1]).not.toContain(absent);
  });

  test.each([
    [{ episode: { audio: "a.ogg" }, files: { "a.ogg": "sound" } }, /one\.md:2: .*plays only/],
    [{ episode: { audio: "https://cdn.example/get.php", length: 9 } }, /one\.md:2: .*plays only/],
    [{ episode: { image: "a.png" }, files: { "a.png": picture(1400, 1399).png() } }, /one\.md:2: .*square/],
    [{ show: { image: "a.jpg" }, files: { "a.jpg": picture(1400, 1400).webp() } }, /index\.md:2: .*JPEG or PNG/],
    [{ show: { image: "https://cdn.example/a.webp" } }, /index\.md:2: .*ends in \.jpg/],
    [{ files: { "cover.jpg": picture(1400, 1400).toColourspace("cmyk").jpeg() } }, /index\.md:3: .*RGB/],
    [{ show: { image: "a.png" }, files: { "a.png": picture(1400, 1400).ensureAlpha().png() } }, /index\.md:2: .*alpha/],
    [{ show: { guid: "12" } }, /index\.md:2: .*not a valid podcast guid/],
    [{ episode: { title: "" } }, /one\.md:1: .*no title/],
    [{ files: { "index.md": front({}, SHOW).replace("Text.", "") } }, /index\.md:1: .*no description/],
  ])("what other apps take is named and kept (%#)", async ({ files = {}, ...parts }, message) => {
    for (const name of Object.keys(files)) files[name] = (await files[name].toBuffer?.()) ?? files[name];
    const { problems, item } = await publish({ ...parts, files });
    expect(problems).toEqual([expect.stringMatching(message)]);
    expect(item.enclosures[0].type).toMatch(/^audio\//);
  });
});

test("whatever leaves no doubt passes in silence, in Apple's spelling", async () => {
  const description = "x".repeat(4000);
  const { problems, feed } = await publish({
    show: { category: "tv and film > after shows", language: "pt_BR", explicit: "clean", type: "Serial", description },
    episode: { episode: "007", season: 2, episode_type: "Bonus", explicit: "yes", image: "cover.jpg" },
  });
  expect(problems).toEqual([]);
  expect(feed).toMatchObject({
    description,
    language: "pt-BR",
    itunes: { categories: [{ text: "TV & Film", categories: [{ text: "After Shows" }] }], type: "serial" },
    items: [{ itunes: { episode: 7, season: 2, episodeType: "bonus", explicit: true, duration: 2 } }],
  });
});

test.each([
  ["serial", {}, 1],
  ["serial", { episode: 1 }, 0],
  ["serial", { episode_type: "trailer" }, 0],
  ["episodic", {}, 0],
])("in a %s show, an episode with %j lacks %i numbers", async (type, episode, count) => {
  const { warnings } = await read(filesOf({ show: { type }, episode }));
  expect(warnings.filter((line) => line.includes("has no number"))).toHaveLength(count);
});

test.each([
  ["ép 1.mp3", "%C3%A9p%201.mp3"],
  ["%C3%A9p%201.mp3?key=a%2Fb&x='y'", "%C3%A9p%201.mp3?key=a%2Fb&x='y'"],
  ["100%  [a%20b].mp3", "100%25%20%20%5Ba%20b%5D.mp3"],
])("the remote %s is encoded once", async (name, encoded) => {
  const url = (extension) => `"https://cdn.example/${name.replace("mp3", extension)}"`;
  const { feed, item } = await publish({
    show: { image: url("jpg") },
    episode: { audio: url("mp3"), length: 9, image: url("png"), transcript: url("vtt"), chapters: url("json") },
  });
  const { transcripts, chapters } = item.podcast;
  expect([item.enclosures[0].url, feed.itunes.image, item.itunes.image, transcripts[0].url, chapters.url]).toEqual(
    ["mp3", "jpg", "png", "vtt", "json"].map((extension) => `https://cdn.example/${encoded.replace("mp3", extension)}`),
  );
});

test.each([
  ["ep #1?.m4a", "ep #1?.m4a", "ep%20%231%3F.m4a"],
  ["#1.m4a", "#1.m4a", "%231.m4a"],
  ["100%25.m4a", "100%25.m4a", "100%2525.m4a"],
  ["100%.m4a", "100%.m4a", "100%25.m4a"],
  ["[live]  two.m4a", "[live]  two.m4a", "%5Blive%5D%20%20two.m4a"],
  ["part: two.m4a", "part: two.m4a", "part:%20two.m4a"],
  ["my%20ep.m4a", "my ep.m4a", "my%20ep.m4a"],
  ["a.m4a?v=1.2", "a.m4a", "a.m4a?v=1.2"],
  ["a.m4a #old.mp3", "a.m4a", "a.m4a"],
  ["ep #2.m4a # remastered", "ep #2.m4a", "ep%20%232.m4a"],
])("`audio: %s` names %s", async (audio, name, path) => {
  const { site, item, problems } = await publish({ episode: { audio }, files: { [name]: "sound" } });
  expect(problems).toEqual([]);
  expect(item.enclosures).toEqual([{ url: `https://example.org/podcasts/s/${path}`, length: 5, type: "audio/x-m4a" }]);
  expect(await site.text(`/podcasts/s/${path}`)).toBe("sound");
});

test("artwork, transcripts and chapters are names too, and a comment stays a comment", async () => {
  const { item, feed, problems } = await publish({
    show: { image: "no #1.jpg" },
    episode: { transcript: "why?.vtt", chapters: "5%20.json", image: "#old.jpg" },
    files: { "no #1.jpg": cover, "why?.vtt": "WEBVTT", "5%20.json": "{}" },
  });
  expect(problems).toEqual([]);
  expect(feed.itunes.image).toMatch(/\/no%20%231\.jpg$/);
  expect(item.podcast).toMatchObject({
    transcripts: [{ url: expect.stringMatching(/\/why%3F\.vtt$/), type: "text/vtt" }],
    chapters: { url: expect.stringMatching(/\/5%2520\.json$/) },
  });
});

test.each([
  ["an LFS pointer", { length: 4096 }, LFS_POINTER, /one\.md:\d: error: one\.mp3 is a Git LFS pointer/],
  ["missing", { audio: "gone.mp3", length: 4096 }, "", /one\.md:2: error: .*missing/],
  ["empty", {}, "", /one\.md:\d: warning: .*not a recording/],
  ["not on the web", { audio: "ftp://cdn.example/a.mp3", length: 9 }, "", /one\.md:2: warning: .*not a recording/],
])("audio that is %s is reported and never listed", async (_, episode, bytes, message) => {
  const { xml, problems } = await publish({ episode, files: { "one.mp3": bytes } });
  expect(problems).toEqual([expect.stringMatching(message)]);
  expect(xml).not.toContain("<enclosure");
});

test("other LFS pointers, and missing files, stay out of the feed", async () => {
  const { xml, problems } = await publish({
    episode: { transcript: "one.vtt", chapters: "gone.json" },
    files: { "cover.jpg": LFS_POINTER, "one.vtt": LFS_POINTER },
  });
  expect(problems).toHaveLength(3);
  expect(xml).toContain("<enclosure");
  expect(xml).not.toMatch(/cover\.jpg|one\.vtt|gone\.json/);
});
