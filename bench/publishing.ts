import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Site } from "./inkhook.js";
import { writeInto } from "./peers.js";
import { medianOf, peakMb, residentMb, timed } from "./processes.js";

const SETTLE_MS = 15_000;
const IDLE_MS = 3000;

export async function measurePublishing(site: Site, blog: string, posts: string[]) {
  await setTimeout(IDLE_MS);
  let firstPush = 0;
  const peak = await peakMb(site.pid(), async () => {
    firstPush = await timed(() => site.push(`${posts.length} added`));
    await setTimeout(SETTLE_MS);
  });
  const atRest = residentMb(site.pid());

  let round = 0;
  const afterIdling = async (change: () => void, expected: string) => {
    round += 1;
    change();
    await site.commit();
    await setTimeout(IDLE_MS);
    return timed(() => site.push(expected));
  };
  const edit = await medianOf(7, () =>
    afterIdling(() => appendFileSync(posts[(round * 97) % posts.length] ?? "", "\nAn edit.\n"), "1 changed"),
  );
  const newPost = await medianOf(3, () =>
    afterIdling(
      () => writeFileSync(join(blog, "content", "posts", `new-${round}.md`), `# New ${round}\n\nText.\n`),
      "1 added",
    ),
  );

  const before = site.documents();
  const settingsChange = await afterIdling(
    () => writeInto(blog, { "inkhook.toml": 'title = "Another"\n[bots]\nblock = ["ai"]\n' }),
    "settings",
  );
  const templateChange = await afterIdling(
    () => writeInto(blog, { "views/partials/footer.njk": "<p>{{ site.title }}</p>" }),
    "templates",
  );
  const renderedAnew = [...site.documents()].filter((key) => !before.has(key)).length;

  const restart = await medianOf(3, async () => {
    await site.stop();
    return timed(site.start);
  });
  await setTimeout(SETTLE_MS / 3);
  return { firstPush, peak, atRest, edit, newPost, settingsChange, templateChange, renderedAnew, restart };
}
