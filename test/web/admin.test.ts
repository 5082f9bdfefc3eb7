import { expect, test } from "vitest";
import { basic } from "../helpers/admin.js";
import { formsIn, siteWithReplies, submit } from "../helpers/replies.js";

test("a script with Basic authentication uses /-/admin, which runs nothing of the blog's and acts only with its token", async () => {
  const own = { "views/admin/layout.njk": "Mine", "views/partials/head.njk": "<script>mine</script>" };
  const { site, server, comment, list, page } = await siteWithReplies(own, "--workers", "2");
  const headers = basic(await site.key("phone", "admin"));
  for (const text of ["One", "Two", "Three"]) await comment({ text });
  expect((await server.get("/-/admin")).headers.get("www-authenticate")).toMatch(/^Basic/);
  expect((await server.get("/-/admin", { headers: basic(await site.key("other", "push")) })).status).toBe(403);
  expect((await server.get("/-/admin", { headers: { ...headers, "Sec-Fetch-Dest": "empty" } })).status).toBe(403);

  const admin = await server.get("/-/admin", { headers });
  expect(admin.text).toMatch(/^(?!.*(?:Mine|<script)).*Waiting \(3\)/s);
  expect(admin.headers.get("cache-control")).toBe("no-store");
  const { token } = formsIn(admin.text)[0].fields;
  const form = (action, id) => ({ action: "/-/admin", fields: { token, do: action, id } });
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
  expect((await act("delete", "2")).status).toBe(303);
  expect(await act("answer", "2", { text: "Typed" })).toMatchObject({
    status: 400,
    text: expect.stringContaining("Typed"),
  });
  await act("block", "3");
  expect((await list()).map(({ text }) => text)).toEqual(["One", "Thanks"]);
  expect((await comment({ text: "Four" })).status).toBe(403);

  for (const [action, id, status] of [
    ["approve", "1", 303],
    ["approve", "2", 400],
    ["delete", "2", 400],
    ["block", "3", 400],
    ["unblock", "1", 303],
    ["unblock", "1", 400],
    ["block-text", "", 303],
    ["send", "1", 400],
    ["cancel", "1", 400],
    ["constructor", "1", 400],
  ])
    expect((await act(action, id, { text: "casino" })).status, `${action} ${id}`).toBe(status);
  expect((await server.get("/-/admin?show=approved", { headers })).text).toContain("Thanks");
});
