import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { createClient } from "../../src/remote/client.js";
import { openLinkCache } from "../../src/remote/links/cache.js";
import { createLinkChecker } from "../../src/remote/links/checker.js";
import { tempFolder } from "../helpers/files.js";
import { answering, otherSite } from "../helpers/other-site.js";

/** A checker whose pauses are recorded and take no time. */
function checker({ file = join(tempFolder(), "links.jsonl"), fetch, isOnline = true } = {}) {
  const pauses = [];
  const check = createLinkChecker({
    client: fetch ? { fetch } : createClient({ allows: (address) => address === "127.0.0.1", followsRedirects: false }),
    cache: openLinkCache(file, (error) => expect.unreachable(error)),
    pace: { gapMs: 500, atOnce: 3, sleep: async (ms) => pauses.push(ms) },
    canResolveNames: async () => isOnline,
  });
  return { check, pauses, file };
}
const asked = ({ requests }) => requests.map(({ method, url }) => `${method} ${url}`);
const failing = (code) => async () => {
  throw Object.assign(new Error("failed"), { code });
};

test("HEAD is believed only if it succeeds, redirects are followed, and each URL is asked once", async () => {
  const other = await otherSite({
    "/ok": "Fine",
    "/no-head": (response, { method }) => response.writeHead(method === "HEAD" ? 404 : 200).end(),
    "/hangs-up": (response, { method }) => (method === "HEAD" ? response.destroy() : response.end()),
    "/moved": answering(301, { Location: "/ok#top" }),
    "/to-gone": answering(302, { Location: "/gone" }),
    "/gone": answering(410),
    "/forbidden": answering(403),
    "/broken": answering(500),
    "/loop": answering(302, { Location: "/loop" }),
    "/ftp": answering(302, { Location: "ftp://127.0.0.1/" }),
  });
  const { check, pauses } = checker();
  const paths = [...Object.keys(other.pages), "/missing"];
  const verdicts = await Promise.all(paths.map((path) => check(other.url + path)));
  expect(verdicts.map(({ is }) => is).join(" ")).toBe(
    "alive alive alive alive gone gone unknown unknown unknown unknown gone",
  );
  expect(verdicts[4].why).toBe(`it redirects to ${other.url}/gone, and the server answers 410 Gone`);
  expect(asked(other).filter((line) => /\/(?:ok|loop|gone)/.test(line))).toEqual([
    "HEAD /ok",
    "HEAD /gone",
    "GET /gone",
    "HEAD /loop",
    "GET /loop",
  ]);
  expect(new Set(pauses)).toEqual(new Set([500]));
  expect(pauses.length).toBeGreaterThanOrEqual(other.requests.length - 1);
});

test("a short Retry-After is waited for, and a long one stops the requests to that host, in the next run too", async () => {
  const statuses = [429, 503, 200];
  const other = await otherSite({
    "/busy": (response) => response.writeHead(statuses.shift(), { "Retry-After": "7" }).end(),
    "/later": answering(429, { "Retry-After": new Date(Date.now() + 3_600_000).toUTCString() }),
  });
  const { check, pauses, file } = checker();
  expect([(await check(`${other.url}/busy`)).is, ...pauses]).toEqual(["alive", 7000, 7000]);
  expect(await check(`${other.url}/later`)).toEqual({ is: "unknown", why: expect.stringContaining("429") });
  expect((await check(`${other.url}/other`)).is).toBe("unknown");
  expect((await checker({ file }).check(`${other.url}/other`)).is).toBe("unknown");
  expect(asked(other)).toEqual(["HEAD /busy", "HEAD /busy", "HEAD /busy", "HEAD /later"]);
});

test("a redirect that only HEAD gets is not believed, a raw Location is encoded once, and a password is not sent", async () => {
  const other = await otherSite({
    "/start": answering(301, { Location: "/picky" }),
    "/picky": (response, { method }) => response.writeHead(method === "HEAD" ? 302 : 200, { Location: "/404" }).end(),
    "/raw": answering(301, { Location: Buffer.from("/café").toString("latin1") }),
    "/caf%C3%A9": "Fine",
  });
  const { check } = checker();
  for (const path of ["/start", "/raw"]) expect((await check(other.url + path)).is, path).toBe("alive");
  expect((await createClient({ allows: () => true }).fetch(`${other.url}/raw`)).status).toBe(200);
  expect(await check(other.url.replace("//", "//me:secret@"))).toEqual({
    is: "unknown",
    why: expect.stringContaining("user name or password"),
  });
});

test.each([
  ["1.5", 1500],
  ["-1", 5000],
])("Retry-After: %s is a pause of %i ms", async (written, ms) => {
  const statuses = [429, 200];
  const { check, pauses } = checker({
    fetch: async () => ({ status: statuses.shift(), headers: { "retry-after": written } }),
  });
  expect([(await check("https://a.test/")).is, ...pauses]).toEqual(["alive", ms]);
});

test("a host has one request at a time, and all hosts together have a limit", async () => {
  const open = [];
  let most = 0;
  const { check } = checker({
    async fetch({ host }) {
      expect(open).not.toContain(host);
      most = Math.max(most, open.push(host));
      await setImmediate();
      open.splice(open.indexOf(host), 1);
      return { status: 200, headers: {} };
    },
  });
  const verdicts = await Promise.all(
    Array.from({ length: 20 }, (_, at) => check(`http://${"abcde"[at % 5]}.test/${at}`)),
  );
  expect([most, verdicts.every(({ is }) => is === "alive")]).toEqual([3, true]);
});

test.each([
  ["ENOTFOUND", true, "gone", "the name a.test does not exist"],
  ["ENOTFOUND", false, "unknown", "check your network"],
  ["EAI_AGAIN", true, "unknown", "check your network"],
  ["ENETUNREACH", true, "unknown", "check your network"],
  ["ECONNREFUSED", true, "unknown", "refused"],
  ["CERT_HAS_EXPIRED", true, "unknown", "TLS"],
  ["ETIMEDOUT", true, "unknown", "timed out"],
])("%s, when other names resolve (%s), counts as %s", async (code, isOnline, is, why) => {
  const { check } = checker({ fetch: failing(code), isOnline });
  expect(await check("https://a.test/")).toEqual({ is, why: expect.stringContaining(why) });
});

test("a host that keeps timing out is given up", async () => {
  const { check } = checker({ fetch: failing("ETIMEDOUT") });
  const verdicts = await Promise.all([1, 2, 3, 4].map((at) => check(`https://a.test/${at}`)));
  expect(verdicts[3].why).toBe("3 requests to a.test timed out in a row");
});

test("the cache keeps certain results until they expire, and survives a half-written line", async () => {
  const other = await otherSite({ "/ok": "Fine", "/old": "Fine", "/broken": answering(500) });
  const first = checker();
  const paths = ["/ok", "/missing", "/broken"];
  for (const path of paths) await first.check(other.url + path);
  appendFileSync(
    first.file,
    `${JSON.stringify({ key: `${other.url}/old`, is: "gone", why: "", until: 1 })}\n{"key":"ht`,
  );
  other.requests.length = 0;
  const { check } = checker(first);
  for (const path of [...paths, "/old"]) await check(other.url + path);
  expect(await checker(first).check(`${other.url}/old`)).toMatchObject({ is: "alive", isCached: true });
  expect(asked(other)).toEqual(["HEAD /broken", "GET /broken", "HEAD /old"]);

  const failures = [];
  writeFileSync(first.file, "");
  openLinkCache(join(first.file, "below"), (error) => failures.push(error.code)).set({ key: "a" });
  expect(failures).toEqual(["ENOTDIR"]);
});
