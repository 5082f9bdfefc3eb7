import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { generatedSamples, samplesFrom, writeCorpus } from "./corpus.js";
import { openSite } from "./inkhook.js";
import { hugoRebuild } from "./peers.js";
import { run } from "./processes.js";
import { measurePublishing } from "./publishing.js";
import { measureServing } from "./serving.js";
import { type Results, table } from "./table.js";

const { values } = parseArgs({
  options: { posts: { type: "string" }, sizes: { type: "string", default: "750,7500" } },
});
await run("sh", ["-c", "command -v hugo && command -v wrk && test -x /usr/sbin/nginx"]).catch(() => {
  console.error("The benchmark needs Linux and its peers: apt install hugo nginx-light wrk");
  process.exit(1);
});

const samples = values.posts ? samplesFrom(resolve(process.env.INIT_CWD ?? "", values.posts)) : generatedSamples(750);
const root = mkdtempSync(join(tmpdir(), "inkhook-bench-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true, maxRetries: 10 }));
process.on("SIGINT", () => process.exit(130));

const results: Results[] = [];
for (const count of values.sizes.split(",").map(Number)) {
  const at = (name: string) => join(root, String(count), name);
  console.error(`${count} posts: Hugo`);
  const posts = writeCorpus(at("blog"), samples, count);
  const hugo = await hugoRebuild(at("hugo"), at("blog/content"));

  console.error(`${count} posts: publishing`);
  const site = await openSite(at("site"), at("blog"));
  await site.git("init", "-q", "-b", "main");
  await site.commit();
  // As in any repository with some years behind it.
  await site.git("gc", "-q");
  const publishing = await measurePublishing(site, at("blog"), posts);

  console.error(`${count} posts: serving`);
  results.push({ posts: count, hugo, ...publishing, ...(await measureServing(site, at("nginx"))) });
  await site.stop();
}
console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
console.log(table(results));
