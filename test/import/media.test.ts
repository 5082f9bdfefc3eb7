import { join } from "node:path";
import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { attachment, filesIn, item, wordPressExport } from "../helpers/exports.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { answering, otherSite } from "../helpers/other-site.js";
import { start } from "../helpers/processes.js";

const AT = "/wp-content/uploads/2020";
const file = (body) => answering(200, { "Content-Type": "image/png" }, body);

async function oldSite(pages, html, ...attachments) {
  const old = await otherSite(pages);
  const uploads = attachments.map((url, at) => attachment(at + 2, new URL(url, old.url).href));
  const folder = writeFiles(tempFolder(), {
    export: wordPressExport([item(1, "a", html, { site: old.url }), ...uploads], old.url),
  });
  const begin = (...flags) =>
    start(process.execPath, [PROGRAM, "import", join(folder, "export"), join(folder, "blog"), ...flags]);
  const media = () =>
    Object.fromEntries(Object.entries(filesIn(folder)).filter(([name]) => !/^export|\.(?:md|toml)$/.test(name)));
  return { ...old, begin, media, run: (...flags) => begin(...flags).ended };
}

test("with neither flag nothing is fetched, and --media takes any folder down to the uploads, and only what is used", async () => {
  const html = `<img src="${AT}/caf%C3%A9%20a-300x200.png"> <a href="/wp-config.php">x</a> <img src="${AT}/..%2f..%2f..%2f..%2fout.png">`;
  const copy = writeFiles(tempFolder(), {
    ...{ [`site${AT}/cafe\u0301 a-300x200.png`]: "A", [`site${AT}/b.pdf`]: "B", [`site${AT}/unused.png`]: "U" },
    ...{ "site/wp-config.php": "password", "out.png": "outside" },
  });
  for (const inner of ["site", "site/wp-content", "site/wp-content/uploads"]) {
    const old = await oldSite({}, html, `${AT}/b.pdf`);
    expect((await old.run()).stdout).toMatch(
      /missing +public\/wp-content\/uploads\/2020\/b\.pdf\n.*3 missing.*--download/s,
    );
    expect((await old.run("--media", join(copy, inner))).stdout).toContain("2 copied, 1 missing");
    expect(old.media()).toEqual({ [`blog/public${AT}/b.pdf`]: "B", [`blog/public${AT}/café a-300x200.png`]: "A" });
    expect(old.requests).toEqual([]);
  }
});

test("--download asks only the old site, keeps no part of a file, and goes on after a kill", async () => {
  const other = await otherSite({ "/x.png": file("X") }, "127.0.0.2");
  const half = (response) => response.writeHead(200, { "Content-Length": 10 }).write("half");
  const pages = {
    ...{ [`${AT}/a.png`]: file("A"), [`${AT}/slow.png`]: half, [`${AT}/login.png`]: "<html>Log in" },
    ...{
      [`${AT}/moved.png`]: answering(302, { Location: `${AT}/a.png` }),
      [`${AT}/away.png`]: answering(302, { Location: `${other.url}/x.png` }),
    },
  };
  const names = ["a", "slow", "login", "moved", "away", "gone"].map((name) => `${AT}/${name}.png`);
  const old = await oldSite(pages, `<img src="${other.url}/x.png">`, ...names);
  const killed = old.begin("--download");
  await expect.poll(() => Object.values(old.media()).sort().join()).toBe("A,A,half");
  await killed.killAll();

  pages[`${AT}/slow.png`] = (response) => half(response) && setTimeout(() => response.destroy(), 600);
  const failed = await old.run("--download");
  expect([failed.status, failed.output]).toEqual([
    1,
    expect.stringMatching(
      /away\.png \(.*not a public.*gone\.png \(status 404.*login\.png \(the server sent a web page.*again.*Downloading: 6 of 6/s,
    ),
  ]);

  pages[`${AT}/slow.png`] = file("Whole");
  old.requests.length = 0;
  expect((await old.run("--download")).stdout).toContain("1 downloaded, 2 there already, 3 missing");
  expect(old.media()).toEqual(
    Object.fromEntries(
      Object.entries({ a: "A", moved: "A", slow: "Whole" }).map(([name, body]) => [
        `blog/public${AT}/${name}.png`,
        body,
      ]),
    ),
  );
  expect([old.requests.some(({ url }) => url.endsWith("/a.png")), other.requests]).toEqual([false, []]);
});
