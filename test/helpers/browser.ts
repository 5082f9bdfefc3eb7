import axe from "axe-core";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { must } from "./processes.js";

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

export async function openPage(options = {}) {
  const executablePath = await must("sh", ["-c", "command -v chromium"]);
  const browser = await chromium.launch({ executablePath, args: [...QUIET, "--no-first-run"] });
  onTestFinished(() => browser.close());
  return (await browser.newContext(options)).newPage();
}

/** axe's violations on the page that is open, and whether it is wider than its window. */
export async function faultsOf(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  const isWide = await page.evaluate("document.documentElement.scrollWidth > innerWidth");
  return [...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), ...(isWide ? ["too wide"] : [])];
}
