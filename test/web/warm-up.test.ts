import { expect, onTestFinished, test } from "vitest";
import { sendJob, serveControl } from "../../src/server/control.js";
import { sitePaths } from "../../src/support/paths.js";
import { serveFiles } from "../helpers/in-process.js";
import { inkhook, must } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

test("the indexer is started when git connects to push, but not by a fetch or a stranger", async () => {
  const { http, site, key } = await serveFiles({ "posts/a.md": "A" }, { tree: undefined });
  await must("git", ["init", "-q", "--bare", site.repo]);
  const jobs = [];
  const run = async (job) => jobs.push(job.do) > 0;
  onTestFinished(await serveControl(site.socket, { run, sync: async () => {}, status: {} }));
  const secret = await key("laptop", ["push"]);

  await http.get("/-/git/info/refs?service=git-receive-pack").expect(401);
  await http.get("/-/git/info/refs?service=git-upload-pack").auth("a", secret).expect(200);
  expect(jobs).toEqual([]);
  await http.get("/-/git/info/refs?service=git-receive-pack").auth("a", secret).expect(200);
  await expect.poll(() => jobs).toEqual(["warm-up"]);
});

test("warming up publishes nothing, before the first push or after it", async () => {
  const { site, blog } = await runningSite();
  const log = async () => (await inkhook(["--site", site.root, "log"])).stdout;
  const reports = [];
  const warmUp = () => sendJob(sitePaths(site.root).socket, { do: "warm-up" }, (report) => reports.push(report));

  expect(await warmUp()).toBe(true);
  await blog.publish({ "posts/2020-01-02-a.md": "# A" });
  const before = await log();
  expect(await warmUp()).toBe(true);
  expect(await log()).toBe(before);
  expect(reports.filter(({ is }) => is !== "progress")).toEqual([]);
});
