import { hash } from "node:crypto";
import { post, seededRandom } from "../files.js";
import { ELEVENTY_THEME, HEXO_THEME, HUGO_THEME, JEKYLL_LAYOUTS, JEKYLL_THEME, PELICAN_THEME } from "./sites.js";

const PIECES = [
  "rake",
  "Hoe",
  "C++",
  "v2.0",
  "a_b",
  "Über",
  "crème",
  "茶の本",
  "Чай",
  "it's",
  "(old)",
  "tea & cake",
  "one, two",
  "50%",
  "a--b",
  "x - y",
  "why!",
  "ÆØ",
  "l’eau",
  "@home",
  "~1",
];
const IN_TITLES = [...PIECES, "why?", "and/or", "C#", '"so"', "a: b", "🌱", "…"];
const ZONES = ["UTC", "America/Los_Angeles", "Asia/Tokyo", "Europe/Berlin"];

/** A small site of one engine's, with file names, titles, dates and settings that follow from the seed. */
export function seededSite(engine, seed) {
  const random = seededRandom(hash("md5", `${seed}`, "buffer").readUInt32LE());
  const pick = (items) => items[Math.floor(random() * items.length)];
  const phrase = (pieces, number) => `${pick(pieces)}${pick([" ", "-", ". "])}${pick(pieces)} ${number}`;
  const zone = pick(ZONES);
  const base = pick(["", "", "/blog"]);
  const posts = Array.from({ length: 9 }, (_, number) => {
    const day = `${2011 + number}-${pick(["01-01", "03-09", "12-31", "07-15"])}`;
    const offsets = engine === "hexo" ? [] : ["T23:30:00-08:00", "T00:15:00+09:00", "T22:00:00Z"];
    return {
      day,
      // Hexo leaves such a post out of its feed.
      name: phrase(PIECES, number).replaceAll("%", engine === "hexo" ? "" : "%"),
      title: phrase(IN_TITLES, number),
      date:
        day +
        pick([
          "",
          engine === "eleventy" ? "T23:45:00" : " 23:45:00",
          engine === "eleventy" ? "T00:10:00" : " 00:10:00",
          ...offsets,
        ]),
      slug: random() < 0.25 ? phrase(PIECES.slice(0, 9), number) : undefined,
      tags: [...new Set([pick(PIECES.slice(0, 9)), pick(PIECES.slice(9, 13))])],
      category: pick(["Tools", "Odds & Ends", "Größe"]),
      body: `word${number}\n\n## ${phrase(IN_TITLES, number)}\n`,
    };
  });
  const yaml = ({ title, date, slug, tags, category, body }) =>
    post(
      `title: ${JSON.stringify(title)}\ndate: ${date}\ntags: ${JSON.stringify(tags)}\ncategories: ${JSON.stringify([category])}${slug ? `\nslug: ${JSON.stringify(slug)}` : ""}`,
      body,
    );
  const filesOf = (pathOf, textOf = yaml) => Object.fromEntries(posts.map((item) => [pathOf(item), textOf(item)]));
  const url = `https://example.org${base}`;

  const sites = {
    hugo: () => ({
      ...HUGO_THEME,
      "config.toml": `baseURL = "${url}/"\ntimeZone = "${zone}"\n${pick(["", "", "uglyURLs = true", "disablePathToLower = true", "removePathAccents = true"])}
[permalinks]\n${pick(["", 'posts = "/:year/:month/:day/:title/"', 'posts = "/:section/:slug"', 'posts = ":06/:Jan/:yearday/:filename/"', 'posts = "/:monthname/:slugorfilename/"'])}`,
      ...filesOf(
        ({ name }) =>
          `content/${pick(["posts", "posts", "posts/Deep Down", "notes"])}/${name}${pick([".md", ".md", "/index.md"])}`,
      ),
    }),
    jekyll: () => ({
      ...JEKYLL_THEME,
      "_config.yml": `url: https://example.org\nbaseurl: "${base}"\ntimezone: ${zone}\nplugins: [jekyll-feed]\ndefaults:\n${JEKYLL_LAYOUTS}
permalink: ${pick(["date", "pretty", "ordinal", "none", "weekdate", "/:short_year/:i_month/:slug/", "/:slugified_categories/:name", "/:year-:short_month/:title.html"])}`,
      ...filesOf(({ day, name }) => `${pick(["", "", "Deep Down/"])}_posts/${day}-${name}.md`),
    }),
    hexo: () => ({
      ...HEXO_THEME,
      "_config.yml": `url: ${url}\ntimezone: ${zone}\nfilename_case: ${pick([0, 1])}\npretty_urls: {trailing_html: ${pick([true, false])}}
permalink: ${pick([":year/:month/:day/:title/", "p/:hash/", ":category/:name.html", ":year/:i_day/:post_title/"])}`,
      ...filesOf(({ name }) => `source/_posts/${pick(["", "", "Deep Down/"])}${name}.md`),
    }),
    pelican: () => {
      const pattern = pick(["{slug}.html", "{date:%Y/%m/%d}/{slug}/index.html", "{category}/{slug}.html"]);
      return {
        ...PELICAN_THEME,
        "pelicanconf.py": `TIMEZONE = "${zone}"\nARTICLE_URL = "${pattern.replace("index.html", "")}"\nARTICLE_SAVE_AS = "${pattern}"
${pick(["", "SLUGIFY_SOURCE = 'basename'", "SLUGIFY_USE_UNICODE = True", "SLUGIFY_PRESERVE_CASE = True"])}`,
        ...filesOf(
          ({ name, category }) => `content/${category}/${name}.md`,
          ({ title, date, slug, tags, body }) =>
            `Title: ${title}\nDate: ${date}\nTags: ${tags.join("; ")};\n${slug ? `Slug: ${slug}\n` : ""}\n${body}`,
        ),
      };
    },
    eleventy: () => ({
      ...ELEVENTY_THEME,
      "eleventy.config.mjs": `import { feedPlugin } from "@11ty/eleventy-plugin-rss";
export default function (config) {
  config.addPlugin(feedPlugin, { type: "rss", collection: { name: "posts" }, metadata: { base: "${url}/" } });
  return { dir: { input: "src" }, pathPrefix: "${base}/" };
}`,
      "src/posts/posts.json": JSON.stringify({
        tags: "posts",
        permalink: pick([
          undefined,
          "/{{ page.date | date: '%Y/%m' }}/{{ title | slugify }}/",
          "{{ page.filePathStem }}.html",
          "/p/{{ page.fileSlug | slugify }}/",
        ]),
      }),
      ...filesOf(({ day, name }) => `src/posts/${pick(["", `${day}-`])}${name}${pick([".md", "/index.md"])}`),
    }),
  };
  return { files: sites[engine](), zone: engine === "hexo" ? zone : "UTC", base: engine === "pelican" ? "" : base };
}
