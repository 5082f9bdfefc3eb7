import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loggableError, loggableUrl } from "../../src/web/http/secrets.js";
import { tempFolder } from "../helpers/files.js";
import { runningSite } from "../helpers/site.js";

const SECRET = "0123456789abcdef0123456789abcdef";

test("no spelling of a secret address is fit for a log", () => {
  const escaped = (character, times) => `%${"25".repeat(times - 1)}${character.charCodeAt(0).toString(16)}`;
  const spelt = (text) =>
    fc
      .tuple(...[...text].map((one) => fc.constantFrom(one, one, one.toUpperCase(), escaped(one, 1), escaped(one, 2))))
      .map((characters) => characters.join(""));
  const urls = fc.tuple(
    fc.constantFrom(
      "",
      "/blog",
      "https://example.org/bl%C3%B6g",
      "/search?q=",
      "https://a.example/?to=https%3A%2F%2Fb",
    ),
    fc.constantFrom("/paste/", "/-/preview/", "//paste//", "/-/./preview/", "/paste/x/../").chain(spelt),
    spelt(SECRET),
    fc.constantFrom("", "/", "/view", "?download", "#L1"),
  );
  fc.assert(
    fc.property(urls, (parts) => {
      expect(loggableUrl(parts.join(""))).toMatch(/\/(?:paste\/\[name\]|preview\/\[token\])$/i);
      expect(loggableUrl(parts.join("")).toLowerCase()).not.toContain("0123");
    }),
    { seed: 3, numRuns: 1000 },
  );
  for (const url of ["/paste", "/paste/", "/tags/paste/", "/copy-paste/x", "/preview/x", "/a%2Fb?q=%41%20"])
    expect(loggableUrl(url)).toBe(url);
});

test("a logged error quotes no secret address, and keeps its stack", () => {
  const error = Object.assign(new Error(`at /paste/${SECRET}`, { cause: `/-/preview/${SECRET}/` }), { input: SECRET });
  error.stack += "\n    at read (file:///dist/paste/form.js:1:2)";
  const logged = loggableError(error);
  expect(JSON.stringify([logged, logged.message, logged.stack])).not.toContain(SECRET);
  expect(logged.stack).toContain("/dist/paste/form.js:1:2");
});

test("neither log holds a preview's address or a paste's name", async () => {
  const accessLog = join(tempFolder(), "access.log");
  const flags = ["--access-log", accessLog, "--url", "http://127.0.0.1/blog"];
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" }, ...flags);
  const pushed = await blog.publish({ "public/x.bin": "x" }, "origin", "HEAD:side");
  const [preview, token] = /\/blog\/-\/preview\/(\w+)\//.exec(pushed);
  const headers = { authorization: await site.key("k"), oneshot: "true" };
  const oneShot = new URL((await server.get("/paste", { method: "PUT", body: "x", headers })).text).pathname;
  for (const path of [preview, oneShot]) {
    expect((await server.get(path)).status).toBe(200);
    await server.get("/blog/", { headers: { referer: `http://127.0.0.1${path}` } });
  }

  // Each is made to fail, so that it reaches the server's log too.
  const hash = await blog.git("rev-parse", "HEAD:public/x.bin");
  rmSync(join(site.remote, "objects", hash.slice(0, 2), hash.slice(2)));
  expect((await server.get(`${preview}x.bin`)).status).toBe(500);
  rmSync(join(site.root, "pastes"), { recursive: true });
  writeFileSync(join(site.root, "pastes"), "");
  await server.get(oneShot, { method: "DELETE", headers });

  const { stderr } = await server.stop();
  for (const log of [readFileSync(accessLog, "utf8"), stderr]) {
    expect(log).toMatch(/\/-\/preview\/\[token\].*\/paste\/\[name\]/s);
    for (const secret of [token, oneShot.split("/").at(-1)]) expect(log).not.toContain(secret);
  }
});
