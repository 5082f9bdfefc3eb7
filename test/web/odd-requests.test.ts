import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { oddRequests, statusOfRaw } from "../helpers/odd-requests.js";
import { sampleBlog } from "../helpers/sample-blog.js";
import { runningSite } from "../helpers/site.js";

const ROUTES =
  `/ /page/ /feed.xml /atom.xml /feed.json /rss.xml /sitemap.xml /robots.txt /search /search?q= /search?q=a&page=
  /archive/ /2021/ /tags/ /tags/c/ /tags/c/feed.xml /projects/ /podcasts/ /podcasts/talk/ /podcasts/talk/feed.xml
  /podcasts/talk/one.wav /podcasts/talk/one.vtt /about /about/ /style.css /-/img/ /-/preview/ /-/health /-/metrics
  /-/reload /paste /paste/ /paste?page= /paste/kept.c /paste/kept.c/view /paste/once`.split(/\s+/);
const GIT = [
  "info/refs?service=git-upload-pack",
  "info/refs?service=git-receive-pack",
  "git-upload-pack",
  "git-receive-pack",
  "",
];

test.each(["with", "without"])("%s a key, no odd request ends the server or earns a 500", async (keyed) => {
  const flags = ["--rate-limit", "off", "--trust-proxy", "--access-log", "/dev/null"];
  const { site, server, blog } = await runningSite(await sampleBlog(), ...flags);
  const [preview] = /\/-\/preview\/\w+\//.exec(await blog.publish({}, "origin", "HEAD:side"));
  const [resized] = /\/-\/img\/[\w-]+\.webp/.exec((await server.get("/2021/04/01/photo/")).text);
  const key = await site.key("k", "paste,push,metrics");
  for (const more of [{ filename: "kept.c" }, { filename: "once", oneshot: "true" }])
    await server.get("/paste", { method: "PUT", body: "int a;", headers: { authorization: key, ...more } });

  const git = GIT.map((path) => `/-/git/${path}`);
  const everywhere = [...ROUTES, ...git, preview, `${preview}search?q=`, resized];
  const authorization = keyed === "with" ? key : null;
  const statuses = new Set();
  for (const [paths, methods, numRuns] of [
    [everywhere, ["GET", "GET", "GET", "HEAD"], 1500],
    [["/paste"], ["POST", "POST", "POST", "PUT"], 800],
    [git, ["POST"], 100],
    [everywhere, ["POST", "PUT", "DELETE", "OPTIONS", "PATCH", "TRACE"], 300],
  ]) {
    const requests = oddRequests({ paths, methods, key, authorization });
    const isAnswered = async (request) => {
      const status = await statusOfRaw(server.url, request);
      statuses.add(status);
      expect(status >= 200 && status < 500, `${status}\n${server.seen.stderr.slice(-1500)}`).toBe(true);
    };
    await fc.assert(fc.asyncProperty(requests, isAnswered), { seed: 11, numRuns, endOnFailure: true });
    for (const [request, early] of fc.sample(fc.tuple(requests, fc.nat(40)), { seed: 12, numRuns: 50 }))
      await statusOfRaw(server.url, request, { hangUpAt: request.length - early });
  }
  expect([...statuses]).toEqual(expect.arrayContaining([200, 304, 301, 400, 404, 405]));

  await expect.poll(() => readdirSync(join(site.root, "pastes")).join()).not.toContain(".pending");
  const { status, stderr } = await server.stop();
  expect([status, stderr.match(/.*"level":"error".*/g)]).toEqual([0, null]);
});
