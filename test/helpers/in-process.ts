import supertest from "supertest";
import { onTestFinished } from "vitest";
import { createKeyStore } from "../../src/db/keys.js";
import { IN_MEMORY, openAppDb, openContentDb } from "../../src/db/open.js";
import { createFolderReader } from "../../src/git/folder-snapshot.js";
import { addKey } from "../../src/keys/keyring.js";
import { makeFolders } from "../../src/ops/site.js";
import { openEditions } from "../../src/pages/edition.js";
import { bodyOf } from "../../src/pages/entries/view.js";
import { createFolderJobs } from "../../src/publish/folder-jobs.js";
import { createPublisher } from "../../src/publish/publisher.js";
import { linesOf } from "../../src/publish/report-text.js";
import { createWeb } from "../../src/server/web.js";
import { sitePaths } from "../../src/support/paths.js";
import { listen } from "../../src/web/http/listen.js";
import { tempFolder, writeFiles } from "./files.js";

/** Reads some files as a blog. `entry` is that of the first file. */
export async function read(files) {
  const db = openContentDb(IN_MEMORY);
  const publisher = createPublisher(db);
  const snapshot = await createFolderReader(writeFiles(tempFolder(), files)).snapshot();
  const plan = await publisher.plan({ snapshot, history: async () => null });
  publisher.publish(plan, { cause: "check", branchTip: null });
  const edition = openEditions(db, { showHidden: true }).live();
  const entries = edition.catalog.all().map((entry) => ({
    ...entry,
    iso: entry.date?.iso,
    labels: entry.tags.map(({ name }) => name),
    html: bodyOf(edition, entry, "bare"),
  }));
  db.close();
  const lines = (severity) =>
    plan.problems
      .filter((problem) => problem.severity === severity)
      .map(({ file, line, message }) => `${file}:${line}: ${message}`);
  const entry = entries.find(({ path }) => path === Object.keys(files)[0].normalize());
  return { entry, entries, settings: plan.settings, errors: lines("error"), warnings: lines("warning") };
}

/** The real app over real databases, in this process, for supertest. */
export async function serveFiles(files, options = {}) {
  const [folder, site] = [tempFolder(), sitePaths(tempFolder())];
  makeFolders(site);
  const [db, appDb] = [openContentDb(site.contentDb), openAppDb(site.appDb)];
  const publisher = createPublisher(db, { url: options.url });
  const run = createFolderJobs(site, publisher, { folder, listenUrl: "", copyUpTo: Number.POSITIVE_INFINITY });
  const server = await listen("127.0.0.1", 0);
  const logged = [];
  const log = { info: () => {}, warn: (line) => logged.push(line), error: (_, line) => logged.push(line) };
  const defaults = { site, tree: folder, trustProxy: 0, rateLimit: false, maxPaste: 1 << 20, isLocalPreview: false };
  const web = createWeb({ ...defaults, ...options }, server.url, log, { damaged: () => {} });
  server.open(web.listener);
  onTestFinished(async () => {
    await server.drain();
    for (const resource of [web, db, appDb]) resource.close();
  });

  async function change(more) {
    const lines = [];
    writeFiles(folder, more);
    await run({ do: "reindex", full: false }, (report) => lines.push(...linesOf(report)));
    web.refresh();
    return lines.join("\n");
  }
  const http = supertest(server.url);
  const asText = (response, done) => {
    const chunks = [];
    response.on("data", (chunk) => chunks.push(chunk)).on("end", () => done(null, Buffer.concat(chunks)));
  };
  const bytes = (path) => http.get(path).buffer(true).parse(asText);
  return {
    report: await change(files),
    http,
    bytes,
    change,
    folder,
    site,
    logged,
    publisher,
    url: server.url,
    counts: web.counts,
    text: async (path) => (await bytes(path).expect(200)).body.toString(),
    key: (name = "laptop", scopes = ["paste"]) => addKey(createKeyStore(appDb), name, scopes),
  };
}
