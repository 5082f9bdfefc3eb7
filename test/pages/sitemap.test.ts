import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

const pathsIn = (xml) => [...xml.matchAll(/<loc>https:\/\/example\.org(.*?)<\/loc>/g)].map(([, path]) => path);
const tagged = (number) => [
  `posts/2020-01-02-p${number}.md`,
  post(`title: P\ntags: [${Array.from({ length: 100 }, (_, at) => `t${number}-${at}`)}]`),
];

test("past 50,000 addresses the sitemap is an index of parts, which hold each address once", async () => {
  const files = Object.fromEntries(Array.from({ length: 495 }, (_, at) => tagged(at)));
  const { text, change, http } = await serveFiles(files, { url: "https://example.org" });
  const whole = pathsIn(await text("/sitemap.xml"));
  expect(whole).toHaveLength(49_998);
  await http.get("/sitemap-1.xml").expect(404);

  await change(Object.fromEntries([tagged(495)]));
  const index = await text("/sitemap.xml");
  const parts = await Promise.all(pathsIn(index).map(text));
  const paths = parts.flatMap(pathsIn);
  expect([index.includes("<sitemapindex"), paths.length, new Set([...whole, ...paths]).size]).toEqual([
    true,
    50_099,
    50_099,
  ]);
  expect(parts.at(-1)).toContain("<lastmod>2020-01-02");
  await http.get(`/sitemap-${parts.length + 1}.xml`).expect(404);
});
