import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

interface Sample {
  name: string;
  title: string;
  body: string;
}

const COMMON = "the of and to a in is that for it with as on be this we are by can not rust release".split(" ");

/** Real posts from a folder. Their front matter gives way to TOML that Hugo and Inkhook read alike. */
export function samplesFrom(folder: string): Sample[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    /(?<!_index)\.(?:md|markdown)$/.test(name),
  );
  return names.sort().map((name) => {
    const [, , front = "", body = ""] =
      /^(?:(---|\+\+\+)\n(.*?)\n\1\n)?(.*)/s.exec(readFileSync(join(folder, name), "utf8")) ?? [];
    const title = /^title *[:=] *"?(.*?)"?$/m.exec(front)?.[1] ?? name;
    // Hugo would stop at a shortcode that it does not know.
    return { name: name.replace(/(?:\/index)?\.\w+$/, ".md"), title, body: body.replace(/\{\{(?=[<%])/g, "{ {") };
  });
}

/** Posts of about 8 KB, with headings, links and code. The same on every run. */
export function generatedSamples(count: number): Sample[] {
  let state = 1;
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const word = () => (below(2) ? COMMON[below(COMMON.length)] : `w${below(1 + below(20_000)).toString(36)}`);
  const words = (length: number) => Array.from({ length }, word).join(" ");
  const paragraph = () =>
    `${words(40)} \`${word()}\`, ${words(25)} [${words(2)}](https://example.org/${word()}) *${words(3)}*.`;
  const code = () =>
    `\`\`\`rust\nfn ${word()}(x: u32) -> String {\n${`    let y = format!("${words(3)} {}", x + ${below(99)}); // ${words(4)}\n`.repeat(5)}}\n\`\`\``;
  const section = () => [`## ${words(4)}`, paragraph(), paragraph(), code(), paragraph(), paragraph()].join("\n\n");
  return Array.from({ length: count }, (_, at) => ({
    name: `post-${at}.md`,
    title: words(6),
    body: [section(), section(), section(), section()].join("\n\n"),
  }));
}

/** Repeats the samples up to `count` posts, no two with the same bytes, so that no cache can stand in for work. */
export function writeCorpus(folder: string, samples: Sample[], count: number): string[] {
  return Array.from({ length: count }, (_, at) => {
    const { name, title, body } = samples[at % samples.length] as Sample;
    const date = new Date(Date.UTC(2025, 0, 1) - at * 86_400_000).toISOString().replace(".000", "");
    const path = join(folder, "content", "posts", `copy${Math.floor(at / samples.length)}`, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      `+++\ntitle = ${JSON.stringify(title)}\ndate = ${date}\ntags = ["topic${at % 40}", "topic${at % 7}"]\n+++\n${body}\n\nPost ${at}.\n`,
    );
    return path;
  });
}
