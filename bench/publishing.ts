import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Site } from "./inkhook.js";
import { hugoRebuild } from "./peers.js";
import { median, medianOf, peakMb, residentMb, run, timed, untilIdle, untilIndexerEnds } from "./processes.js";
import { against, type Figures, megabytes, time } from "./table.js";

const SETTLE_MS = 15_000;
const IDLE_MS = 3000;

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
  const bare: number[] = [];
  async function afterIdling(change: () => Record<string, string> | undefined, expected: string): Promise<number> {
    round += 1;
    await site.commit(change());
    await setTimeout(IDLE_MS);
    bare.push(await pushHookless());
    await setTimeout(IDLE_MS / 10);
    return timed(() => site.push(expected));
  }
  const editOne = () => void appendFileSync(posts[(round * 97) % posts.length] ?? "", "\nAn edit.\n");
  const coldEdit = await afterIdling(editOne, "1 changed");
  const edit = await medianOf(7, () => afterIdling(editOne, "1 changed"));
  const bareEdit = median(bare);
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
  await setTimeout(SETTLE_MS);
  const withIndexer = residentMb(site.pid());

  const restart = await medianOf(3, async () => {
    await site.stop();
    return timed(() => site.start());
  });
  await untilIdle(site.pid());
  return {
    "Push of one edit, against the same with no hooks": against(time, edit, bareEdit),
    "The same, when it has to start the indexer": time(coldEdit),
    "Push of a new post": time(newPost),
    "Push of settings": time(settings),
    "Push of a template, against one edit": against(time, template, edit),
    "First push, against Hugo's rebuild": against(time, firstPush, hugo),
    "Restart, until serving": time(restart),
    "Memory at the first push's peak": megabytes(peak),
    "Memory at rest": megabytes(atRest),
    "Memory between pushes, with the indexer running": megabytes(withIndexer),
  };
}
