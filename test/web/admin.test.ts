import { expect, test } from "vitest";
import { formsIn, siteWithReplies, submit } from "../helpers/replies.js";

const basic = (key) => ({ Authorization: `Basic ${Buffer.from(`me:${key}`).toString("base64")}` });

test("the admin page needs its scope, runs nothing of the blog's, and acts only on its own forms", async () => {
  const own = { "views/admin/page.njk": "Mine", "views/partials/head.njk": "<script>mine</script>" };
  const { site, server, comment, list, page } = await siteWithReplies(own, "--workers", "2");
  const headers = basic(await site.key("phone", "admin"));
  for (const text of ["One", "Two", "Three"]) await comment({ text });
  expect((await server.get("/-/admin")).headers.get("www-authenticate")).toMatch(/^Basic/);
  expect((await server.get("/-/admin", { headers: basic(await site.key("other", "push")) })).status).toBe(403);
  expect((await server.get("/-/admin", { headers: { ...headers, "Sec-Fetch-Dest": "empty" } })).status).toBe(403);

  const admin = await server.get("/-/admin", { headers });
  expect(admin.text).toMatch(/^(?!.*(?:Mine|<script)).*Waiting \(3\)/s);
  expect(admin.headers.get("cache-control")).toBe("no-store");
  const form = (action, id) => formsIn(admin.text).find(({ fields }) => fields.do === action && fields.id === id);
  for (const [fields, more] of [
    [{ token: "" }, {}],
    [{}, { Origin: "https://elsewhere.example" }],
    [{}, { "Sec-Fetch-Site": "same-site" }],
    [{}, basic(await site.key("tablet", "admin"))],
  ])
    expect((await submit(server, form("approve", "1"), fields, { ...headers, ...more })).status).toBe(403);
  expect(await page()).not.toContain("One");

  const act = (action, id, fields) => submit(server, form(action, id), fields, { ...headers, Origin: server.url });
  expect((await act("answer", "1", { text: "Thanks" })).status).toBe(303);
  expect(await page()).toMatch(/One.*by-owner.*Thanks/s);
  await act("delete", "2");
  expect(await act("answer", "2", { text: "Typed" })).toMatchObject({
    status: 400,
    text: expect.stringContaining("Typed"),
  });
  await act("block", "3");
  expect((await list()).map(({ text }) => text)).toEqual(["One", "Thanks"]);
  expect((await comment({ text: "Four" })).status).toBe(403);
});
