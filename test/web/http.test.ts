import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { createThrottle } from "../../src/support/throttle.js";
import { networkOf } from "../../src/web/http/client-address.js";
import { listen, TIMEOUTS } from "../../src/web/http/listen.js";
import { tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { sampleBlog } from "../helpers/sample-blog.js";

const ONE = { "posts/2020-01-02-a.md": "Text" };

test("each encoding has its own ETag, and any of them gives 304", async () => {
  const { http } = await serveFiles(ONE);
  const tags = new Set();
  for (const [accepted, encoding] of [
    ["gzip, br", "br"],
    ["gzip", "gzip"],
    ["br;q=0, *", "gzip"],
    ["identity", undefined],
  ]) {
    const { headers, text } = await http.get("/").set("Accept-Encoding", accepted).expect(200);
    expect(headers).toMatchObject({ vary: "Accept-Encoding", "x-content-type-options": "nosniff" });
    expect([headers["content-encoding"], text.slice(0, 9)]).toEqual([encoding, "<!doctype"]);
    await http.get("/").set("If-None-Match", `W/${headers.etag}`).expect(304);
    tags.add(headers.etag);
  }
  expect(tags.size).toBe(3);
  await http
    .head("/")
    .expect(200)
    .expect("Content-Length", /^[1-9]/);
  await http.post("/").expect(405);
});

test("junk queries and spellings add nothing to the cache", async () => {
  const site = await serveFiles(ONE);
  await site.text("/archive/");
  const { cacheBytes } = site.counts();
  for (const path of ["/archive/?a=1", "/archive/?b=2", "/%61rchive/", "/nothing", "/search?q=text"])
    await site.http.get(path);
  expect(site.counts()).toMatchObject({ cacheBytes, cacheHits: 2 });
});

test("a phone photo is served upright, at fixed widths only, and without its location", async () => {
  const site = await serveFiles(await sampleBlog());
  const image = /<img [^>]+>/.exec(await site.text("/2021/04/01/photo/"))[0];
  expect(image).toContain('width="1000" height="2000"');
  const [source, small] = [/src="([^"]+)"/.exec(image)[1], /(\/-\/img\/\w+-480.webp) 480w/.exec(image)[1]];
  for (const [path, width] of [
    [source, 1000],
    [small, 480],
  ]) {
    const { body } = await site
      .bytes(path)
      .expect("Content-Type", "image/webp")
      .expect("Cache-Control", /immutable/);
    const { exif, ...facts } = await sharp(body).metadata();
    expect([exif, facts.width, facts.height]).toEqual([undefined, width, 2 * width]);
  }
  for (const path of [small.replace("480", "481"), small.replace("480.", "1600."), "/2021/04/01/photo/field.jpg"])
    await site.http.get(path).expect(404);
});

test("media streams with HEAD and Range", async () => {
  const files = await sampleBlog();
  const site = await serveFiles(files);
  const [path, audio] = ["/podcasts/talk/one.wav", files["podcasts/talk/one.wav"]];
  const { headers } = await site.http
    .head(path)
    .expect("Accept-Ranges", "bytes")
    .expect("Content-Length", String(audio.length));
  expect((await site.bytes(path).set("Range", "bytes=8-11").expect(206)).body.toString()).toBe("WAVE");
  await site.http
    .get(path)
    .set("Range", "bytes=9999999-")
    .expect(416)
    .expect("Content-Range", `bytes */${audio.length}`);
  await site.http.get(path).set("If-None-Match", headers.etag).expect(304);
});

test("blocked crawlers get 403 and a matching robots.txt, and the allow list wins", async () => {
  const site = await serveFiles({ ...ONE, "inkhook.toml": '[bots]\nblock = ["ai", "Some.Agent"]\nallow = ["CCBot"]' });
  const as = (agent, path = "/") => site.http.get(path).set("User-Agent", agent);
  for (const agent of ["Mozilla/5.0", "CCBot/2.0", "SomeXAgent", "Miniflux"]) await as(agent).expect(200);
  for (const agent of ["Mozilla/5.0 (compatible; GPTBot/1.2)", "some.agent"])
    await as(agent).expect(403).expect("Cache-Control", "no-store");
  const { text } = await as("GPTBot", "/robots.txt").expect(200);
  expect(text).toMatch(/User-agent: GPTBot\n(?:User-agent: .*\n)*User-agent: Some.Agent\nDisallow: \/\n/);
  expect(text).not.toContain("CCBot");
  await site.http
    .put("/paste")
    .set("User-Agent", "some.agent")
    .auth("", await site.key())
    .send("x")
    .expect(200);
  await site.change({ "static/robots.txt": "# Mine\n" });
  expect(await site.text("/robots.txt")).toMatch(/GPTBot.*# Mine/s);
});

async function exhaust(request) {
  for (let count = 0; count < 20_000; count += 1) {
    const response = await request(count);
    if (response.status === 429) return response;
  }
  throw new Error("Never throttled");
}

test("costly work is limited per client, and cached pages and feeds never are", async () => {
  const { http, logged } = await serveFiles(ONE, { rateLimit: true });
  await http.get("/").expect(200);
  const { headers } = await exhaust((count) =>
    http.get("/search?q=text").set("X-Forwarded-For", `192.0.2.${count % 250}`),
  );
  expect(Number(headers["retry-after"])).toBeGreaterThan(0);
  expect(logged).toEqual([expect.stringContaining("--trust-proxy")]);
  await exhaust((count) => http.get(`/missing/${count}`));
  for (const path of ["/", "/feed.xml", "/atom.xml", "/feed.json"]) await http.get(path).expect(200);
  await http.get("/rss.xml").expect(301);
});

test("behind a trusted proxy, only the address that the proxy added counts", async () => {
  const { http } = await serveFiles(ONE, { rateLimit: true, trustProxy: 1 });
  await exhaust((count) => http.get("/search?q=a").set("X-Forwarded-For", `198.51.100.${count % 250}, 192.0.2.1`));
  await http.get("/search?q=a").set("X-Forwarded-For", "192.0.2.2").expect(200);
  expect(networkOf("2001:db8::1")).toBe(networkOf("2001:0db8:0:0:ffff::2"));
});

test("a throttle refills with time, and forgets clients rather than grow", () => {
  let now = 0;
  const throttle = createThrottle({ burst: 1, perSecond: 0.5 }, () => now);
  expect([throttle.take("a"), throttle.take("a")]).toEqual([0, 2]);
  now = 2000;
  expect([throttle.take("a"), throttle.take("a")]).toEqual([0, 2]);
  for (let client = 0; client < 10_000; client += 1) throttle.take(String(client));
  expect(throttle.take("a")).toBe(0);
});

test("a client that never finishes its headers is cut off", async () => {
  const server = await listen("127.0.0.1", 0, { ...TIMEOUTS, headersTimeout: 50, connectionsCheckingInterval: 20 });
  onTestFinished(server.drain);
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
  socket.write("GET / HTTP/1.1\r\n");
  expect(String((await once(socket, "data"))[0])).toContain("408");
});

test("health is open, and metrics need their scope", async () => {
  const site = await serveFiles(ONE);
  await site.http.get("/-/health").expect(200, "ok\n");
  await site.http.get("/-/metrics").expect(401);
  await site.http
    .get("/-/metrics")
    .set("Authorization", await site.key())
    .expect(403);
  const { text } = await site.http
    .get("/-/metrics")
    .auth(await site.key("prometheus", ["metrics"]), { type: "bearer" })
    .expect(200);
  expect(text).toContain('inkhook_http_responses_total{status="401"} 1\n');
  expect(text).toContain("inkhook_entries 1\n");
});

test("the access log holds no key, and no client can forge a field", async () => {
  const accessLog = join(tempFolder(), "access.log");
  const site = await serveFiles(ONE, { accessLog });
  const key = await site.key();
  await site.http.get(`/paste?key=${key}`).set("User-Agent", 'a" "b');
  await site.http.get(`/?k=${key}`).set("Referer", `http://localhost/${key}`);
  await expect.poll(() => readFileSync(accessLog, "utf8").split("\n").length).toBe(3);
  const log = readFileSync(accessLog, "utf8");
  expect(log).toMatch(
    /^127\.0\.0\.1 - - \[\d\d\/\w{3}\/\d{4}(?::\d\d){3} \+0000\] "GET \/paste HTTP\/1.1" 200 \d+ "-" "a\\x22 \\x22b"\n/,
  );
  expect(log).not.toContain(key.slice(-30));
});
