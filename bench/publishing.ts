import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Site } from "./inkhook.js";
import { hugoRebuild } from "./peers.js";
import {
  median,
  medianOf,
  peakMb,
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

export async function measurePublishing(site: Site, posts: string[]): Promise<Figures> {
  const hugo = await hugoRebuild(join(site.folder, "hugo"), join(site.blog, "content"), posts.length > 10_000 ? 1 : 3);
  const hookless = join(site.folder, "hookless.git");
  await run("git", ["init", "-q", "--bare", hookless]);
  const pushHookless = () => timed(() => site.git("push", hookless, "main"));
  await pushHookless();

  let firstPush = 0;
  const peak = await peakMb(site.pid(), async () => {
    firstPush = await timed(() => site.push(`${posts.length} added`));
    await Promise.all([setTimeout(SETTLE_MS), untilIndexerEnds(site.pid())]);
  });
  const atRest = residentMb(site.pid());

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
  const cold = await edits(5, rest);
  const warm = await edits(7);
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
    "First push, against Hugo's rebuild": against(time, firstPush, hugo),
    "Restart, until serving": time(median(restarts)),
    "Memory at the first push's peak": megabytes(peak),
    "Memory at rest, after the first push": megabytes(atRest),
    "Memory at rest, after a restart": megabytes(residentMb(site.pid())),
    "Memory after edits, with the indexer running": megabytes(afterPush),
    "The same, with shared code counted for each process": megabytes(summedAfterPush),
  };
}
