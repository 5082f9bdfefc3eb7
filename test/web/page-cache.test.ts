import { expect, test } from "vitest";
import { represent } from "../../src/web/http/representation.js";
import { createPageCache } from "../../src/web/page-cache.js";

const LIMIT = 200_000;
const page = (entry, length = 5000) => ({ ...represent(200, {}, "x".repeat(length)), entry });

function crawl(cache, prefix, entryOf) {
  for (let at = 0; at < 100; at += 1) {
    cache.set(`${prefix}${at}/`, page(entryOf(at)));
    expect(cache.bytes()).toBeLessThanOrEqual(LIMIT);
  }
}

test("a crawl of the entries leaves the feed in the cache, and has the rest of the room", () => {
  const cache = createPageCache(LIMIT);
  cache.set("/feed.xml", page());
  crawl(cache, "/post-", (at) => `id-${at}`);
  expect(cache.get("/feed.xml")).toBeDefined();
  expect(cache.get("/post-99/")).toBeDefined();
  expect(cache.get("/post-0/")).toBeUndefined();
  expect(cache.bytes()).toBeGreaterThan(0.9 * LIMIT);
});

test("a crawl of the lists leaves the entries half of the room", () => {
  const cache = createPageCache(LIMIT);
  crawl(cache, "/post-", (at) => `id-${at}`);
  crawl(cache, "/page/", () => undefined);
  for (const key of ["/post-99/", "/post-92/", "/page/99/", "/page/92/"]) expect(cache.get(key), key).toBeDefined();
});

test("a response that would take most of the room is not kept, and pushes nothing out", () => {
  const cache = createPageCache(LIMIT);
  cache.set("/a/", page("a"));
  cache.set("/feed.xml", page(undefined, LIMIT / 2));
  expect(cache.get("/feed.xml")).toBeUndefined();
  expect(cache.get("/a/")).toBeDefined();
});

test("dropping an entry takes each of its addresses, and no other", () => {
  const cache = createPageCache(LIMIT);
  const ids = { "/a/": "a", "/a/index.html": "a", "/b/": "b", "/": undefined };
  for (const [key, id] of Object.entries(ids)) cache.set(key, page(id));
  cache.drop(new Set(["a"]));
  expect(Object.keys(ids).filter((key) => cache.get(key))).toEqual(["/b/", "/"]);
});
