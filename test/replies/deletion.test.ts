import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { siteWithReplies, submit } from "../helpers/replies.js";

/** Each comment of a page as its depth and its words. */
const threadOf = (html) =>
  [...html.matchAll(/<article class="reply depth-(\d)[^>]*>(.*?)<\/article>/gs)].map(
    ([, depth, inner]) =>
      `${depth} ${inner
        .replace(/ ·.*?<\/p>|<[^>]*>/gs, "")
        .trim()
        .replace(/\s+/g, " ")}`,
  );
const answerPage = (html, id) => new RegExp(`href="([^"]*parent=${id})"`).exec(html)[1].replace("&amp;", "&");

test("a deleted comment leaves a placeholder for as long as it has answers, also in an export", async () => {
  const { comment, cli, list, page, site } = await siteWithReplies();
  await comment({ name: "Alice", text: "Lovely" });
  await cli("replies", "approve", "1");
  await comment({ name: "Bob", site: "bob.example", text: "Nonsense" }, answerPage(await page(), 1));
  await cli("replies", "answer", "2", "Please stop");
  await cli("replies", "delete", "2");
  const thread = ["0 Alice Lovely", "1 Deleted comment", "2 Owner Author ↳ Deleted comment Please stop"];
  expect(threadOf(await page())).toEqual(thread);
  const exported = await cli("replies", "export");
  expect(exported).not.toMatch(/bob|Nonsense/i);
  expect((await site.cli("replies", "answer", "2", "Again")).stderr).toContain("no reply 2");

  const other = await siteWithReplies();
  await other.cli("replies", "import", join(writeFiles(tempFolder(), { "r.json": exported }), "r.json"));
  expect(threadOf(await other.page())).toEqual(thread);

  await cli("replies", "delete", "1", "3");
  expect(await list()).toEqual([]);
});

test("an answer to a comment that is deleted while it is typed goes under a placeholder", async () => {
  const { server, comment, cli, formAt, list, page } = await siteWithReplies();
  await comment({ name: "Bob", text: "Nonsense" });
  await cli("replies", "approve", "1");
  const form = await formAt(answerPage(await page(), 1));
  await cli("replies", "delete", "1");
  expect((await submit(server, form, { name: "", text: "Wrong" })).text).toMatch(
    /Deleted comment.*name="parent" value="1"/s,
  );
  for (const text of ["Wrong", "Wrong", "Rude"])
    expect((await submit(server, form, { name: "Cy", text })).status).toBe(303);
  expect(threadOf(await page())).toEqual([]);

  const waiting = (await list()).filter(({ state }) => state === "pending");
  await cli("replies", "approve", ...waiting.map(({ id }) => String(id)));
  expect(threadOf(await page())).toEqual([
    "0 Deleted comment",
    "1 Cy ↳ Deleted comment Wrong",
    "1 Cy ↳ Deleted comment Rude",
  ]);
});
