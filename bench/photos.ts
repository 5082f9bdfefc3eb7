import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import sharp from "sharp";
import { openSite } from "./inkhook.js";
import { get, pathsOf } from "./pages.js";
import { writeInto } from "./peers.js";
import { median, medianOf, peakMb, timed, untilIdle } from "./processes.js";
import { type Figures, megabytes, time } from "./table.js";

const POSTS = 100;
const EACH = 10;
const RESIZED = 50;
const WIDTH = 2400;
const HEIGHT = 1600;

/** Each picture is another cut of one field of smoothed noise, which compresses about as a photograph does. */
async function writePhotoBlog(blog: string): Promise<number> {
  const noise = { type: "gaussian", mean: 128, sigma: 40 } as const;
  const small = await sharp({ create: { width: 600, height: 450, channels: 3, background: "#888", noise } })
    .png()
    .toBuffer();
  const { data, info } = await sharp(small).resize(3600).raw().toBuffer({ resolveWithObject: true });
  let bytes = 0;
  for (let post = 0; post < POSTS; post += 1) {
    const cut = async (_: unknown, at: number): Promise<[string, Buffer]> => {
      const region = { left: post * 11 + at, top: at * 101 + post, width: WIDTH, height: HEIGHT };
      return [`${at}.jpg`, await sharp(data, { raw: info }).extract(region).jpeg({ optimiseCoding: false }).toBuffer()];
    };
    const pictures = await Promise.all(Array.from({ length: EACH }, cut));
    const text = `# Album ${post}\n\n${pictures.map(([name]) => `![A view](${name})\n\n`).join("")}`;
    writeInto(join(blog, "posts", `album-${post}`), { "index.md": text, ...Object.fromEntries(pictures) });
    bytes += pictures.reduce((sum, [, picture]) => sum + picture.length, 0);
  }
  writeInto(blog, { ".gitattributes": "*.jpg -delta\n" });
  return bytes;
}

export async function measurePhotos(folder: string): Promise<Figures> {
  const bytes = await writePhotoBlog(join(folder, "blog"));
  const site = await openSite(folder);
  let firstPush = 0;
  const peak = await peakMb(site.pid(), async () => {
    firstPush = await timed(() => site.push(`${POSTS} added`));
    await untilIdle(site.pid());
  });
  const edit = await medianOf(3, async () => {
    appendFileSync(join(site.blog, "posts", "album-0", "index.md"), "An edit.\n");
    await site.commit();
    await setTimeout(3000);
    return timed(() => site.push("1 changed"));
  });

  const albums = (await pathsOf(site)).paths.filter((path) => path.includes("album")).slice(0, RESIZED);
  const [first, again]: [number[], number[]] = [[], []];
  const resizingPeak = await peakMb(site.pid(), async () => {
    for (const path of albums) {
      const [, picture] = /(\/-\/img\/[^\s"]+) \d{3}w/.exec(await get(site.url + path)) ?? [];
      for (const times of [first, again]) times.push(await timed(() => get(site.url + picture)));
    }
  });
  await site.stop();
  return {
    [`First push of 1,000 photographs (${megabytes(bytes / 2 ** 20)}); memory at its peak`]: `${time(firstPush)}; ${megabytes(peak)}`,
    "Push of one edit there": time(edit),
    "A small copy of one, the first time and again; memory at the peak": `${time(median(first))}, ${time(median(again))}; ${megabytes(resizingPeak)}`,
  };
}
