import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { createSpareShells } from "../../src/git/launch.js";
import { createGit } from "../../src/git/run.js";
import { childrenOf } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

function gitThroughSpares() {
  const spares = createSpareShells();
  onTestFinished(spares.close);
  const started = [];
  const launch = (...given) => {
    spares.refill();
    started.push(spares.launch(...given));
    return started.at(-1);
  };
  return { git: createGit([], {}, launch), lastProgram: () => started.at(-1).spawnfile };
}

test.each([
  [" two  words ", "/bin/sh"],
  ["$(exit 1) `exit 1` $HOME * ; 'a' \"b\" \\n \\", "/bin/sh"],
  ["-n 春天 \t\r\u0081", "/bin/sh"],
  ["two\nlines", "git"],
])("git gets %j as it is, as an argument and as a variable", async (text, program) => {
  const { git, lastProgram } = gitThroughSpares();
  expect(await git.text(["-c", `a.b=${text}`, "config", "a.b"])).toBe(`${text}\n`);
  expect(await git.text(["--config-env=a.b=VALUE", "config", "a.b"], { VALUE: text })).toBe(`${text}\n`);
  expect(lastProgram()).toBe(program);
});

test("through a spare shell git gets all of its input, and its failure is told", async () => {
  const { git, lastProgram } = gitThroughSpares();
  const child = git.start(["stripspace"]);
  child.stdin.end("one\n\ntwo\n");
  expect([(await child.stdout.toArray()).join(""), lastProgram()]).toEqual(["one\n\ntwo\n", "/bin/sh"]);
  await expect(git.text(["--git-dir=/no/such", "log"])).rejects.toThrow("git failed: fatal: not a git repository");
});

test("a server outlives its spare shells, and leaves none when its indexer ends", async () => {
  const { server, blog } = await runningSite({ "pages/a.md": "One" });
  const [indexer] = childrenOf(server.child.pid, "indexer");
  let spares = [];
  await expect.poll(() => (spares = childrenOf(indexer, "/bin/sh"))).toHaveLength(4);
  process.kill(spares[0], "SIGKILL");
  await expect.poll(() => childrenOf(indexer)).not.toContain(spares[0]);

  // So many entries that the indexer ends after them.
  await blog.publish(Object.fromEntries(Array.from({ length: 500 }, (_, at) => [`pages/p${at}.md`, `Page ${at}`])));
  expect((await server.get("/p499/")).text).toContain("Page 499");
  await expect.poll(() => [indexer, ...spares].filter((pid) => existsSync(`/proc/${pid}`))).toEqual([]);
});
