import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { openPage } from "../helpers/browser.js";
import { recording } from "../helpers/files.js";
import { curl } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

/** A proxy that passes requests at once and delays responses. */
async function slowLink(url, latency) {
  const proxy = createServer((browser) => {
    const server = connect(Number(new URL(url).port), "127.0.0.1");
    browser.on("error", () => {}).pipe(server);
    server.on("data", (chunk) => setTimeout(() => browser.write(chunk), latency));
    server.on("error", () => {}).on("close", () => setTimeout(() => browser.end(), latency));
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => void proxy.close());
  return `http://127.0.0.1:${proxy.address().port}`;
}

/** Double-clicks a new one-shot's button. The second click comes before the answer to the first. */
async function doubleClicked(name, input, latency) {
  const { site, server } = await runningSite();
  const upload = ["-u", `:${await site.key("k")}`, "-F", `oneshot=@-;filename=${name}`, `${server.url}/paste`];
  const { pathname } = new URL((await curl(upload, { input })).body);
  const link = await slowLink(server.url, latency);
  const page = await openPage();
  await page.goto(link + pathname);
  const { x, y } = await page.locator("main button").boundingBox();
  const first = page.mouse.click(x + 5, y + 5);
  await sleep(latency * 0.7);
  await Promise.all([first, page.mouse.click(x + 5, y + 5, { clickCount: 1 })]);
  // The second click aborts the first navigation, which `waitForURL` would take for a failure.
  await expect.poll(() => page.url()).toContain("?reader=");
  expect((await server.get(pathname, { method: "POST" })).status).toBe(404);
  return { page };
}

test.each([100, 200, 300])("a double click shows a one-shot at %d ms of latency", async (latency) => {
  const { page } = await doubleClicked("a.txt", "The secret", latency);
  await expect.poll(() => page.textContent("body")).toBe("The secret");
});

test("a one-shot recording plays to its end", async () => {
  const { page } = await doubleClicked("a.wav", recording(60), 200);
  await expect.poll(() => page.evaluate("document.querySelector('audio').duration")).toBe(60);
  await page.evaluate("const audio = document.querySelector('audio'); audio.currentTime = 59.5; audio.play()");
  await expect.poll(() => page.evaluate("document.querySelector('audio').ended")).toBe(true);
});
