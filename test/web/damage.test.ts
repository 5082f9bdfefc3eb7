import { closeSync, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import Sqlite from "better-sqlite3";
import supertest from "supertest";
import { expect, onTestFinished, test } from "vitest";
import { createWeb } from "../../src/server/web.js";
import { sitePaths } from "../../src/support/paths.js";
import { listen } from "../../src/web/http/listen.js";
import { runningSite } from "../helpers/site.js";

const UNAVAILABLE = "Keys and pastes are unavailable; the server's log says why\n";

async function stoppedSite() {
  const { site, server, blog } = await runningSite({ "posts/2020-01-02-a.md": "One" });
  const [preview] = /\/-\/preview\/\w+\//.exec(await blog.publish({ "pages/b.md": "Two" }, "origin", "HEAD:side"));
  const key = await site.key("k", "paste,push,metrics");
  await server.stop();
  return { paths: sitePaths(site.root), preview, key };
}

async function serveWeb(site) {
  const server = await listen("127.0.0.1", 0);
  const seen = { logged: [], damaged: 0 };
  const log = { info: () => {}, warn: () => {}, error: (_, line) => seen.logged.push(line) };
  const options = { site, trustProxy: 0, rateLimit: false, maxPaste: 100, isLocalPreview: false };
  const web = createWeb(options, server.url, log, { damaged: () => (seen.damaged += 1) });
  server.open(web.listener);
  onTestFinished(() => server.drain().then(web.close));
  return { http: supertest(server.url), seen };
}

/** Overwrites the first page of a table and of its indexes. The database still opens. */
function ruin(path, table) {
  const db = new Sqlite(path);
  const size = db.pragma("page_size", { simple: true });
  const pages = db.prepare("SELECT rootpage FROM sqlite_schema WHERE tbl_name = ? AND rootpage > 0").pluck().all(table);
  // A write makes other connections drop the pages that they hold.
  db.pragma(`user_version = ${db.pragma("user_version", { simple: true })}`);
  db.pragma("wal_checkpoint(TRUNCATE)");
  db.close();
  const file = openSync(path, "r+");
  for (const page of pages) writeSync(file, Buffer.alloc(size, 0xff), 0, size, (page - 1) * size);
  closeSync(file);
}

test("without app.db the blog is served, and whatever needs it answers 503", async () => {
  const { paths, preview, key } = await stoppedSite();
  for (const end of ["-wal", "-shm"]) rmSync(paths.appDb + end, { force: true });
  writeFileSync(paths.appDb, "junk".repeat(2000));
  const { http, seen } = await serveWeb(paths);
  for (const path of ["/", "/-/health", "/feed.xml", `${preview}b/`]) await http.get(path).expect(200);
  for (const path of ["/paste", "/paste/a", "/-/git/info/refs?service=git-upload-pack", "/-/metrics"]) {
    await http.get(path).expect(503, UNAVAILABLE);
    await http.get(path).auth("", key).expect(503, UNAVAILABLE);
  }
  await http.post("/paste").field("key", key).field("upload", "x").expect(503, UNAVAILABLE);
  expect(seen).toEqual({ logged: [expect.stringContaining("app.db")], damaged: 0 });
});

test.each(["keys", "pastes"])("damage met in app.db's %s gives 503, and does not stop the server", async (table) => {
  const { paths, key } = await stoppedSite();
  // The check at the start passes, so this is damage that a query meets.
  const { http, seen } = await serveWeb(paths);
  ruin(paths.appDb, table);
  for (const path of ["/paste", "/-/metrics"]) await http.get(path).auth("", key).expect(503, UNAVAILABLE);
  await http.post("/paste").field("key", key).field("upload", "x").expect(503, UNAVAILABLE);
  await http.get("/").expect(200);
  expect(seen).toEqual({ logged: Array(3).fill(expect.stringContaining("app.db")), damaged: 0 });
});

test("damage in content.db is reported from every route", async () => {
  const { paths, preview, key } = await stoppedSite();
  ruin(paths.contentDb, "editions");
  const { http, seen } = await serveWeb(paths);
  const routes = ["/", "/-/health", "/-/metrics", "/paste", preview];
  for (const path of routes) await http.get(path).auth("", key).expect(500);
  expect(seen.damaged).toBe(routes.length);
});

test("damage in content.db is reported when a template meets it", async () => {
  const { paths } = await stoppedSite();
  ruin(paths.contentDb, "documents");
  const { http, seen } = await serveWeb(paths);
  await http.get("/").expect(500);
  expect(seen.damaged).toBe(1);
});
