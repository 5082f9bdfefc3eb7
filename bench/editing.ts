import { setTimeout } from "node:timers/promises";
import type { Site } from "./inkhook.js";
import { get } from "./pages.js";
import { medianOf, timed } from "./processes.js";
import { type Figures, time } from "./table.js";

const TYPING_MS = 3000;

/** Times the editor's form, from sending it until the answer that says that the entry is live. */
export async function measureEditing(site: Site): Promise<Figures> {
  await site.publish({ "inkhook.toml": "[editor]\nenabled = true\n" });
  const key = await site.addKey("phone", "write");
  const headers = { authorization: `Bearer ${key}` };
  let round = 0;
  let saved = "";

  async function send(page: string, action: string): Promise<number> {
    const hidden = (await get(site.url + page, { headers })).matchAll(/type="hidden" name="(.*?)" value="(.*?)"/g);
    round += 1;
    const typed = { title: `Post ${round}`, body: `Some *words*, ${round}.\n\n`.repeat(100), do: action };
    const body = new URLSearchParams({ ...Object.fromEntries([...hidden].map(([, ...field]) => field)), ...typed });
    await setTimeout(TYPING_MS);
    return timed(async () => {
      const response = await fetch(site.url + page, { method: "POST", headers, body, redirect: "manual" });
      const text = await response.text();
      if (response.status >= 400) throw new Error(`The editor answered ${response.status}:\n${text}`);
      saved = response.headers.get("location") ?? saved;
    });
  }

  const figures = {
    "A new post from the editor": time(await medianOf(5, () => send("/-/admin/write/post", "publish"))),
    "An edit from the editor": time(await medianOf(5, () => send(saved, "save"))),
    "A preview in the editor": time(await medianOf(5, () => send(saved, "preview"))),
  };
  await site.git("pull", "-q", "--ff-only", `${site.folder}/site/repo.git`, "main");
  return figures;
}
