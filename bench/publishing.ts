import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { openSite, type Site } from "./inkhook.js";
import { bareRendering, hugoRebuild } from "./peers.js";
import {
  median,
  medianOf,
  peakMb,
  processorMs,
  residentMb,
  run,
  summedRssMb,
  timed,
  untilIdle,
  untilIndexerEnds,
} from "./processes.js";
import { against, type Figures, megabytes, time } from "./table.js";

const SETTLE_MS = 15_000;
const IDLE_MS = 3000;

type Change = Record<string, string> | undefined;

const hooklessOf = (site: Site) => join(site.folder, "hookless.git");

/** Pushes the whole blog to an empty site. */
async function pushAll(site: Site, posts: number) {
  await untilIdle(site.pid());
  const before = processorMs(site.pid());
  const elapsed = await timed(() => site.push(`${posts} added`));
  return { elapsed, processor: processorMs(site.pid()) - before };
}

export async function measureFirstPush(site: Site, posts: number): Promise<Figures> {
  const times = posts > 10_000 ? 1 : 3;
  const content = join(site.blog, "content");
  const hugo = await hugoRebuild(join(site.folder, "hugo"), content, times);
  const bare = await bareRendering(content, times);
  await run("git", ["init", "-q", "--bare", hooklessOf(site)]);
  const transfer = await timed(() => site.git("push", hooklessOf(site), "main"));

  const pushes: Awaited<ReturnType<typeof pushAll>>[] = [];
  while (pushes.length < times - 1) {
    const spare = await openSite(site.folder, `spare${pushes.length}`);
    pushes.push(await pushAll(spare, posts));
    await spare.stop();
    await run("sync", []);
  }
  const peak = await peakMb(site.pid(), async () => {
    pushes.push(await pushAll(site, posts));
    await Promise.all([setTimeout(SETTLE_MS), untilIndexerEnds(site.pid())]);
  });
  return {
    "First push, against Hugo's rebuild": against(time, median(pushes.map(({ elapsed }) => elapsed)), hugo),
    "The server's processor time for that": time(median(pushes.map(({ processor }) => processor))),
    "The same push with no hooks": time(transfer),
    "markdown-it and highlight.js alone, on both cores": time(bare),
    "Memory at the first push's peak": megabytes(peak),
    "Memory at rest, after the first push": megabytes(residentMb(site.pid())),
  };
}

export async function measurePublishing(site: Site, posts: string[]): Promise<Figures> {
  const pushHookless = () => timed(() => site.git("push", hooklessOf(site), "main"));

  let round = 0;
  /** Returns the time of a push, and that of the same push with no hooks. */
  async function pushBoth(change: () => Change, expected: string, remote?: string) {
    round += 1;
    await site.commit(change());
    await setTimeout(IDLE_MS);
    const bare = await pushHookless();
    await setTimeout(IDLE_MS / 10);
    return { bare, ours: await timed(() => site.push(expected, remote)) };
  }
  const afterIdling = async (change: () => Change, expected: string) => (await pushBoth(change, expected)).ours;
  const editOne = () => void appendFileSync(posts[(round * 97) % posts.length] ?? "", "\nAn edit.\n");
  async function edits(times: number, prepare?: () => Promise<void>, remote?: string) {
    const pairs = [];
    while (pairs.length < times) {
      await prepare?.();
      pairs.push(await pushBoth(editOne, "1 changed", remote));
    }
    return { ours: median(pairs.map(({ ours }) => ours)), bare: median(pairs.map(({ bare }) => bare)) };
  }

  const restarts: number[] = [];
  /** After a restart, the indexer ends in seconds instead of ten minutes. */
  async function rest(): Promise<void> {
    await site.stop();
    restarts.push(await timed(() => site.start()));
    await untilIndexerEnds(site.pid());
  }
  const overHttp = `${site.url.replace("//", `//author:${await site.addKey("laptop", "push")}@`)}/-/git`;
  const coldOverHttp = await edits(3, rest, overHttp);
  const cold = await edits(7, rest);
  const warm = await edits(15);
  await setTimeout(SETTLE_MS);
  const afterPush = residentMb(site.pid());
  const summedAfterPush = summedRssMb(site.pid());
  const newPost = await medianOf(3, () =>
    afterIdling(() => ({ [`content/posts/new-${round}.md`]: `# New ${round}\n\nText.\n` }), "1 added"),
  );
  const settings = await afterIdling(
    () => ({ "inkhook.toml": 'title = "Another"\n[bots]\nblock = ["ai"]\n' }),
    "settings",
  );
  const template = await medianOf(3, () =>
    afterIdling(() => ({ "views/partials/footer.njk": `<p>{{ site.title }} ${round}</p>` }), "templates"),
  );
  await untilIdle(site.pid());
  await rest();
  await setTimeout(SETTLE_MS);
  return {
    "One edit after a rest, against a push with no hooks": against(time, cold.ours, cold.bare),
    "The same over HTTP": time(coldOverHttp.ours),
    "One edit soon after another, against a push with no hooks": against(time, warm.ours, warm.bare),
    "Push of a new post": time(newPost),
    "Push of settings": time(settings),
    "Push of a template, against one edit": against(time, template, warm.ours),
    "Restart, until serving": time(median(restarts)),
    "Memory at rest, after a restart": megabytes(residentMb(site.pid())),
    "Memory after edits, with the indexer running": megabytes(afterPush),
    "The same, with shared code counted for each process": megabytes(summedAfterPush),
  };
}
