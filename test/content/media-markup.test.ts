import { expect, test } from "vitest";
import { hostedVideoAt } from "../../src/content/render/media/video-sites.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";
import { box } from "../helpers/media.js";
import { picture } from "../helpers/pictures.js";

const PNG = await picture(900, 600).png().toBuffer();
const PEERTUBE_ID = "9c9de5e8-0a1e-484a-b099-e80766180a6d";
const readPost = (body, files = {}, name = "posts/a.md") =>
  read({ [name]: post("title: A\ndate: 2020-01-02", body), "posts/a.png": PNG, "posts/b.png": PNG, ...files });
const htmlOf = async (...args) => (await readPost(...args)).entry.html;

test.each([
  ["![](a.png) ![](b.png)", true],
  ["![](a.png)\\\n![](b.png)", true],
  ["[![](a.png)](https://a.example/)\n![](b.png)", true],
  ["> ![](a.png)\n> ![](b.png)", true],
  ["![](https://a.example/a.jpg) ![](https://a.example/b.jpg)", true],
  ["![](a.png)", false],
  ["![](a.png)\n\n![](b.png)", false],
  ["![](a.png) and ![](b.png)", false],
  ["![](a.png) ![](https://a.example/b.mp4)", false],
  ["`![](a.png) ![](b.png)`", false],
  ['<p align="center"><img src="a.png"><img src="b.png"></p>', false],
  ["[![CI](https://ci.example/a.svg)](https://ci.example/) ![npm](https://img.shields.io/npm/v/a)", false],
])("%j is a gallery: %s", async (body, expected) => {
  expect((await htmlOf(body)).includes('class="gallery"')).toBe(expected);
});

test("Textile and HTML bodies get galleries, players and embeds", async () => {
  const textile = await htmlOf("!a.png! !b.png!\n\n!https://a.example/a.mp4!", {}, "posts/a.textile");
  expect(textile).toMatch(/class="gallery".*<video controls/s);
  expect(await htmlOf("<p>https://youtu.be/aqz-KE-bpKQ</p>", {}, "posts/a.html")).toContain("<iframe");
});

test("a gallery of pictures that are written into the file keeps them whole", async () => {
  const url = `data:image/png;base64,${"A".repeat(1_000_000)}`;
  expect((await htmlOf(`![](${url}) ![](${url})`)).split(url)).toHaveLength(3);
});

test("a recording becomes a player with its label, size and caption", async () => {
  const body =
    '![The "<garden>"](Clip.MP4#t=3 "In $& May")\n\nHear ![](<a talk.mp3>), <img src="https://a.example/v.webm" width="300">';
  const { entry, warnings } = await readPost(body, { "posts/Clip.MP4": "v", "posts/a talk.mp3": "a" });
  expect(entry.html).toMatch(
    /<figure><video controls playsinline preload="metadata" src="\/posts\/Clip.MP4#t=3" aria-label="The &quot;&lt;garden&gt;&quot;".*<figcaption>In \$&amp; May</,
  );
  expect(entry.html).toMatch(/<audio controls preload="none" src="\/posts\/a%20talk.mp3".*>a talk.mp3<\/a><\/audio>/);
  expect(entry.html).toContain('preload="none" src="https://a.example/v.webm" width="300"');
  expect([entry.html.includes("<img"), warnings]).toEqual([false, []]);
});

test.each([
  [
    "https://www.youtube.com/watch?v=aqz-KE-bpKQ&t=1m30s&si=x",
    "www.youtube-nocookie.com/embed/aqz-KE-bpKQ?autoplay=1&start=90",
  ],
  ["https://youtu.be/aqz-KE-bpKQ?t=5", "www.youtube-nocookie.com/embed/aqz-KE-bpKQ?autoplay=1&start=5"],
  ["https://m.youtube.com/shorts/aqz-KE-bpKQ", "www.youtube-nocookie.com/embed/aqz-KE-bpKQ?autoplay=1"],
  ["https://youtube.com/playlist?list=PL1", "www.youtube-nocookie.com/embed/videoseries?autoplay=1&list=PL1"],
  ["https://vimeo.com/1084537/0a1b#t=2m", "player.vimeo.com/video/1084537?autoplay=1&dnt=1&h=0a1b#t=120s"],
  [
    `https://tube.example/w/${PEERTUBE_ID}?start=1m`,
    `tube.example/videos/embed/${PEERTUBE_ID}?autoplay=1&p2p=0&start=60`,
  ],
  ["https://www.youtube.com/@channel", undefined],
  ["https://youtube.com.example/watch?v=aqz-KE-bpKQ", undefined],
  ["https://vimeo.com/about", undefined],
  ["https://wiki.example/w/Tea", undefined],
  ["https://wiki.example/w/ElectromagneticPulsing", undefined],
  ["https://wiki.example/w/ThermodynamicMachinery", undefined],
  [
    "https://tube.example/w/kkGMgK9ZtnKfYAgnEtQxbv",
    "tube.example/videos/embed/kkGMgK9ZtnKfYAgnEtQxbv?autoplay=1&p2p=0",
  ],
])("%s plays at %s", (address, player) => {
  expect(hostedVideoAt(address)?.player).toBe(player && `https://${player}`);
});

test.each([
  ["https://youtu.be/_qz-KE--pK_", true],
  ["<https://vimeo.com/1084537>", true],
  ["Watch:\n![A film](https://vimeo.com/1084537)", true],
  ['{{< youtube id="aqz-KE-bpKQ" title="A film" >}}', true],
  ["{% vimeo 1084537 %}", true],
  ['{{ youtube(id="aqz-KE-bpKQ", start=5) }}', true],
  [`{{< peertube tube.example ${PEERTUBE_ID} >}}`, true],
  ["See https://vimeo.com/1084537", false],
  ["[A film](https://vimeo.com/1084537)", false],
  ["- https://vimeo.com/1084537\n- https://vimeo.com/2", false],
  ["Text[^1]\n\n[^1]: https://vimeo.com/1084537", false],
  ["`{{< youtube aqz-KE-bpKQ >}}`", false],
  ["[![A film](https://vimeo.com/1084537)](https://a.example/)", false],
])("%j is an embed: %s", async (body, expected) => {
  const { entry, warnings } = await readPost(body);
  expect([entry.html.includes("<iframe"), / src="http/.test(entry.html), warnings]).toEqual([expected, false, []]);
});

test("an embed stays out of the summary, and its title stays text", async () => {
  const { entry } = await readPost('https://vimeo.com/1\n\nWords.\n\n![a "<b>"](https://vimeo.com/2)');
  expect(entry.summary).toBe("Words.");
  expect(entry.html).toContain('<iframe title="a &quot;&lt;b&gt;&quot;"');
});

test("a generator's shortcodes become embeds, and a blog's own shortcode wins", async () => {
  const body = `{{< youtube aqz-KE-bpKQ >}}\n\n{{< peertube "https://tube.example/w/${PEERTUBE_ID}" >}}\n\nhttps://vimeo.com/1`;
  const hugo = await read({ "content/posts/a.md": post("title: A", body), "hugo.toml": 'title = "A"' });
  expect(hugo.entry.html.match(/<iframe/g)).toHaveLength(3);
  const own = await htmlOf(body, { "views/shortcodes/youtube.njk": "<i>Mine</i>" });
  expect([own.includes("<i>Mine</i>"), own.match(/<iframe/g).length]).toEqual([true, 2]);
});

test.each(["C:\\Users\\sam\\pot.png", "file:///home/sam/pot.png", "/Users/sam/Pictures/pot.png", "~/pot.png"])(
  "%s is reported as a file on the author's computer",
  async (path) => {
    const { warnings } = await readPost(`Text\n\n![A pot](${path})`);
    expect(warnings).toEqual([expect.stringMatching(/^posts\/a.md:7: .*on your own computer.*write pot.png$/)]);
  },
);

test("a HEIC picture gets a warning if it is shown, and none if it is only linked", async () => {
  const heic = box("ftyp", "heic\0\0\0\0mif1heic");
  const { warnings } = await readPost("![](a.HEIC)\n\n[Original](b.heic)", {
    "posts/a.HEIC": heic,
    "posts/b.heic": heic,
  });
  expect(warnings).toEqual([expect.stringMatching(/^posts\/a.md:5: a.HEIC is a HEIC picture/)]);
});

test("a picture is found in another case, but a link or an ambiguous name is only reported", async () => {
  const files = {
    "posts/Img/Pot.PNG": PNG,
    "static/Cup.png": PNG,
    "posts/Plan.pdf": "%PDF",
    "posts/C.png": PNG,
    "posts/c.PNG": PNG,
  };
  const { entry, warnings } = await readPost(
    "![](img/pot.png)\n\n![](/cup.png)\n\n[Plan](plan.pdf)\n\n![](c.png)",
    files,
  );
  expect(entry.html).toMatch(/src="\/posts\/Img\/Pot.PNG".*src="\/Cup.png".*href="plan.pdf"/s);
  expect(warnings).toEqual([
    expect.stringContaining("plan.pdf is missing, but posts/Plan.pdf differs only in case"),
    expect.stringContaining("c.png is missing, but posts/C.png differs only in case"),
  ]);
});

test("a gallery takes the attributes on the line below it", async () => {
  expect(await htmlOf("![](a.png)\n![](b.png)\n{.wide #g}")).toContain('<div class="gallery wide" id="g"');
});

test("YouTube's shortcode keeps both times", async () => {
  expect(await htmlOf("{{< youtube id=aqz-KE-bpKQ start=30 end=60 >}}")).toMatch(/start=30&(?:amp;)+end=60/);
});

test.each([
  ["image: C:\\Users\\a\\b.jpg", "Text"],
  ["image: file:///home/sam/b.jpg", "Text"],
  ["", "![](\\\\nas\\share\\b.jpg)"],
  ["", "[doc](file:///home/sam/b.jpg)"],
  ["", "[doc](/Users/sam/b.jpg)"],
])("%j %j names a file on the author's computer", async (front, body) => {
  const { warnings } = await read({ "posts/a.md": post(`title: A\ndate: 2020-01-02\n${front}`, body) });
  expect(warnings).toEqual([expect.stringMatching(/on your own computer.*write b.jpg$/)]);
});

test("a poster with a location is replaced by a copy", async () => {
  const located = await picture(900, 600)
    .withExif({
      IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1", GPSLongitudeRef: "W", GPSLongitude: "1/1 7/1 0/1" },
    })
    .jpeg()
    .toBuffer();
  const { entry, warnings } = await readPost('<video poster="gps.jpg"></video>', { "posts/gps.jpg": located });
  expect([entry.html, warnings]).toEqual([expect.stringMatching(/poster="[^"]+\.webp"/), []]);
});

test("Hugo's highlight shortcode marks its lines", async () => {
  const body = '{{< highlight go "hl_lines=1 3-4,linenos=table" >}}\na\nb\nc\nd\n{{< /highlight >}}';
  const { entry } = await read({ "content/posts/a.md": post("title: A", body), "hugo.toml": 'title = "A"' });
  expect(entry.html.match(/<mark/g)).toHaveLength(3);
});
