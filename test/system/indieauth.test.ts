import { expect, test } from "vitest";
import { faultsOf, openPage } from "../helpers/browser.js";
import { serveFiles } from "../helpers/in-process.js";
import { answering, otherSite } from "../helpers/other-site.js";

test("on a phone, the owner signs in and allows an app, which may then redirect to a third site", async () => {
  const blog = await serveFiles({ "inkhook.toml": "[editor]\nenabled = true\n" });
  const third = await otherSite({ "/": "<p>Signed in</p>" });
  const app = await otherSite({ "/callback": answering(302, { Location: third.url }) });
  const query = new URLSearchParams({
    response_type: "code",
    client_id: `${app.url}/`,
    redirect_uri: `${app.url}/callback`,
    code_challenge: "a".repeat(43),
    code_challenge_method: "S256",
    scope: "create update delete media profile",
  });
  app.pages["/"] = `<a href="${blog.url}/-/indieauth/authorize?${query}">Sign in</a>`;

  const page = await openPage({ viewport: { width: 390, height: 844 } });
  await page.goto(app.url);
  await page.getByRole("link").click();
  await page.getByLabel("Key").fill(await blog.key("phone", ["write"]));
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByLabel("Delete entries").uncheck();
  expect(await faultsOf(page)).toEqual([]);
  await page.getByRole("button", { name: "Allow" }).click();
  await page.waitForURL(third.url);
  expect(app.requests.map(({ url }) => url)).toContainEqual(expect.stringMatching(/^\/callback\?code=/));
});
