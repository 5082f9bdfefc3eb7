import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { childrenOf, curl } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

/** Lets a server and its indexer run only until each `mayRun` resolves, and stops them for `pause` ms, until `work` is done. */
async function throttled({ child }, mayRun, pause, work) {
  let isDone = false;
  const result = work().finally(() => {
    isDone = true;
  });
  while (!isDone) {
    await Promise.race([mayRun(), result]);
    process.kill(-child.pid, "SIGSTOP");
    if (!isDone) await setTimeout(pause());
    process.kill(-child.pid, "SIGCONT");
  }
  return result;
}

const LANGUAGES = ["python", "rust", "javascript", "html", "bash", "sql", "cpp", "ruby"];
const LONG = Array.from({ length: 3000 }, (_, at) => `## H ${at}\n\n${"Some *words* go here. ".repeat(12)}\n`).join(
  "\n",
);

test("held to a tenth of a core, it publishes code, maths, Textile and templates, and colours a paste", async () => {
  const { site, server, blog } = await runningSite();
  const key = await site.key("k");
  const files = {
    ...Object.fromEntries(
      LANGUAGES.map((name) => [`pages/${name}.md`, `\`\`\`${name}\n<a b="c"> x = "text"; -- 'text'\n\`\`\``]),
    ),
    "pages/maths.md": "$$x^2$$",
    "pages/old.textile": Buffer.from("h2. Caf\xe9\n\n*bold*", "latin1"),
    "pages/long.md": LONG,
    "views/partials/footer.njk": "{% for a in range(20000) %}{{ '' | upper }}{% endfor %}Own footer",
  };
  const [output, view] = await throttled(
    server,
    () => setTimeout(10),
    () => 90,
    async () => {
      const pushed = await blog.publish(files);
      const { body } = await curl(["-u", `:${key}`, "-F", "file=@-;filename=a.go", `${server.url}/paste`], {
        input: 'func main() { print("a") }\n'.repeat(500),
      });
      return [pushed, await server.get(`${body.trim()}/view`)];
    },
  );
  expect(output.match(/(?:error|warning): .*/g)).toEqual([expect.stringContaining("Windows-1252")]);
  expect(view.text).toContain("hljs-keyword");
  for (const name of LANGUAGES) expect((await server.get(`/${name}/`)).text, name).toContain("hljs-");
  expect((await server.get("/maths/")).text).toMatch(/<msup>.*Own footer/s);
  expect((await server.get("/old/")).text).toMatch(/Café.*<strong>bold/s);
});

test("stalls longer than the deadline, in the middle of a full reindex, cost no post", async () => {
  const { site, server } = await runningSite({ "pages/long.md": post("title: Long", LONG) });
  const [indexer] = childrenOf(server.child.pid, "indexer");
  const used = () =>
    readFileSync(`/proc/${indexer}/stat`, "utf8")
      .split(" ")
      .slice(13, 15)
      .reduce((sum, ticks) => sum + Number(ticks), 0);
  async function forAWhile() {
    for (const from = used(); used() - from < 15 && server.child.exitCode === null; )
      await setTimeout(5, undefined, { ref: false });
  }
  const pauses = [13_000, 13_000];
  const result = await throttled(
    server,
    () => forAWhile().catch(() => {}),
    () => pauses.pop() ?? 0,
    () => site.cli("reindex", "--full"),
  );
  expect([result.status, result.stderr.replace(/(?:Rendering.*|.* \(\d+ s\))\n/g, ""), pauses]).toEqual([0, "", []]);
  expect((await server.get("/long/")).text).toContain("H 2999");
});
