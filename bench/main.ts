import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { measureCommands } from "./commands.js";
import { generatedSamples, samplesFrom, writeCorpus } from "./corpus.js";
import { measureDeployed } from "./deployed.js";
import { measureEditing } from "./editing.js";
import { measureFeatures } from "./features.js";
import { openSite } from "./inkhook.js";
import { measureMail } from "./mail.js";
import { measurePhotos } from "./photos.js";
import { run } from "./processes.js";
import { measureFirstPush, measurePublishing } from "./publishing.js";
import { measureReindex, measureServing } from "./serving.js";
import { type Figures, table } from "./table.js";

const PARTS = "serving,reindex,editing,commands,deployed,features,mail,photos";
const { values } = parseArgs({
  options: {
    posts: { type: "string" },
    sizes: { type: "string", default: "750,7500" },
    parts: { type: "string", default: PARTS },
  },
});
await run("sh", ["-c", "command -v hugo && command -v wrk && command -v caddy && test -x /usr/sbin/nginx"]).catch(
  () => {
    console.error("The benchmark needs Linux, a current Hugo, and: apt install nginx-light caddy wrk");
    process.exit(1);
  },
);

const samples = values.posts ? samplesFrom(resolve(process.env.INIT_CWD ?? "", values.posts)) : generatedSamples(750);
const root = mkdtempSync(join(tmpdir(), "inkhook-bench-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true, maxRetries: 10 }));
process.on("SIGINT", () => process.exit(130));

/** Publishing is always measured, as the other parts need its site. */
async function part(name: string, measure: () => Promise<Figures>): Promise<Figures> {
  if (name !== "publishing" && !values.parts.split(",").includes(name)) return {};
  console.error(`Measuring ${name}`);
  const figures = await measure();
  console.error(figures);
  return figures;
}

const bySize: Record<string, Figures> = {};
const once: Figures = {};
for (const [at, count] of values.sizes.split(",").map(Number).entries()) {
  const folder = join(root, String(count));
  const posts = writeCorpus(join(folder, "blog"), samples, count);
  const site = await openSite(folder);
  bySize[`${count.toLocaleString("en")} posts`] = {
    ...(await part("publishing", () => measureFirstPush(site, count))),
    ...(await part("publishing", () => measurePublishing(site, posts))),
    ...(await part("serving", () => measureServing(site))),
    ...(await part("reindex", () => measureReindex(site))),
    ...(await part("editing", () => measureEditing(site))),
  };
  if (at === 0)
    for (const [name, measure] of Object.entries({
      commands: measureCommands,
      deployed: measureDeployed,
      features: measureFeatures,
      mail: measureMail,
    }))
      Object.assign(once, await part(name, () => measure(site)));
  await site.stop();
}
Object.assign(once, await part("photos", () => measurePhotos(join(root, "photos"))));

const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`;
const hugo = `Hugo ${/v[\d.]+/.exec(await run("hugo", ["version"]))}`;
console.log([`${machine}, ${hugo}`, table(bySize), table({ Result: once })].join("\n\n"));
