import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { faultsOf, openPage } from "../helpers/browser.js";
import { seededRandom, tempFolder, writeFiles } from "../helpers/files.js";
import { must } from "../helpers/processes.js";
import { A, REPLIES_ON, siteWithReplies, submit } from "../helpers/replies.js";

test.each(["light", "dark"])(
  "%s: in Chromium on a phone, a reader comments and the owner answers",
  async (colorScheme) => {
    const { site, server } = await siteWithReplies({ "inkhook.toml": `${REPLIES_ON}[stats]\nenabled = true` });
    const page = await openPage({
      colorScheme,
      viewport: { width: 320, height: 640 },
      userAgent: "Mozilla/5.0 (Android 14; Mobile; rv:128.0) Gecko/128.0 Firefox/128.0",
      httpCredentials: { username: "me", password: await site.key("phone", "admin") },
    });
    const faults = [];
    page.on("console", (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
    async function press(name) {
      await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name, exact: true }).click()]);
      faults.push(...(await faultsOf(page)));
    }

    await page.goto(server.url + A);
    await page.getByLabel("Name").fill("Reader");
    await page.getByLabel("Website").fill("not one");
    await page.getByLabel("Comment").fill(`Hello ${"long".repeat(40)}\n\n    ${"code ".repeat(40)}`);
    await press("Send");
    await page.getByLabel("Website").fill("example.org");
    await press("Send");
    expect(await page.getByRole("alert").textContent()).toContain("Thank you");

    await page.goto(`${server.url}/-/admin`);
    faults.push(...(await faultsOf(page)));
    await page.getByText("Answer", { exact: true }).click();
    await page.getByLabel("Your answer").fill("Welcome");
    await press("Approve and answer");
    expect(await page.locator("main").textContent()).toMatch(/Approved and answered.*Nothing is waiting/s);
    for (const name of ["Approved (2)", "Delete…", "Go back", "Blocked (0)", "Site", "Followers", "Statistics"]) {
      await Promise.all([page.waitForEvent("load"), page.getByRole("link", { name, exact: true }).first().click()]);
      faults.push(...(await faultsOf(page)));
    }
    expect(await page.locator("main").textContent()).toContain("Views: 1");

    await page.goto(server.url + A);
    expect(await page.locator(".replies").textContent()).toMatch(/Reader.*Hello.*Owner.*Author.*Welcome/s);
    expect([...faults, ...(await faultsOf(page))]).toEqual([]);
    expect(await page.evaluate("fetch('/-/admin').then(({ status }) => status)")).toBe(403);
  },
);

test("in lynx, a reader comments and the owner approves", async () => {
  const { site, server, list } = await siteWithReplies();
  const typed = (text) => [...text].map((letter) => (letter === " " ? "<space>" : letter));
  async function lynx(path, keys, ...flags) {
    const script = [...keys, "^J", "Q"].map((key) => `key ${key}\n`).join("");
    const file = join(writeFiles(tempFolder(), { script }), "script");
    await must("timeout", ["60", "lynx", `-cmd_script=${file}`, ...flags, server.url + path], {
      env: { TERM: "vt100", LINES: "80" },
    });
  }
  /** Lynx's search stops at the link that has a text, and Tab goes on to the next field. */
  const after = (text) => ["/", ...typed(text), "^J", "<tab>"];
  await lynx(A, [...after("January 2"), ...typed("Reader"), "<tab>", "<tab>", "<tab>", ...typed("From lynx"), "<tab>"]);
  expect(await list()).toMatchObject([{ author: "Reader", text: "From lynx", state: "pending" }]);
  await lynx("/-/admin", [...after("Likes and shares"), "<tab>", "<tab>"], `-auth=me:${await site.key("a", "admin")}`);
  expect(await must("lynx", ["-dump", "-nolist", server.url + A])).toMatch(/Comments.*Reader.*From lynx/s);
});

test("every comment that was acknowledged outlives the kills of two workers and their primary", async () => {
  const flags = ["--workers", "2", "--rate-limit", "off", "--trust-proxy"];
  const { site, server: first, formAt, list, cli } = await siteWithReplies({}, ...flags);
  const [form, random] = [await formAt(A), seededRandom(16)];
  let [server, total] = [first, 0];
  for (let round = 0; round < 8; round += 1) {
    const acknowledged = [];
    async function send(client) {
      for (let at = 0; ; at += 1) {
        const text = `${round} ${client} ${at}`;
        const headers = { "X-Forwarded-For": `192.0.2.${at % 250}` };
        const answer = await submit(server, form, { name: "R", text }, headers).catch(() => null);
        if (!answer) return;
        if (answer.status === 303) acknowledged.push(text);
      }
    }
    const clients = [1, 2, 3].map(send);
    await expect.poll(() => acknowledged.length, { interval: 5 }).toBeGreaterThan(0);
    await setTimeout(random() * 200);
    await server.killAll();
    await Promise.all(clients);
    server = await site.serve(...flags);
    expect((await list()).map(({ text }) => text)).toEqual(expect.arrayContaining(acknowledged));
    total += acknowledged.length;
    await cli("replies", "delete", "--pending");
  }
  expect(total).toBeGreaterThanOrEqual(8);
});
