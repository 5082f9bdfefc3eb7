import { expect, test } from "vitest";
import { faultsOf, openPage } from "../helpers/browser.js";
import { siteWithEditor } from "../helpers/editor.js";
import { post } from "../helpers/files.js";
import { phonePhoto } from "../helpers/pictures.js";
import { feedItems } from "../helpers/site.js";

const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
const TEA = "posts/2020-01-02-tea.md";
const FILES = { [TEA]: post("title: Tea", "One.\n") };

async function signedIn({ server, key }, options = {}) {
  const page = await openPage({ ...PHONE, ...options });
  await page.goto(`${server.url}/-/admin/`);
  await page.fill("[name=key]", key);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("link", { name: "New post" }).waitFor();
  return page;
}

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const follow = (page, name) => page.getByRole("link", { name }).first().click();
const told = (page, text) => page.getByText(text).first().waitFor();
const photo = async () => ({ name: "heron.jpg", mimeType: "image/jpeg", buffer: await phonePhoto() });

test("without JavaScript, a note with a photo is previewed, and survives the end of its sign-in", async () => {
  const editor = await siteWithEditor(FILES, "--workers", "2");
  const page = await signedIn(editor, { javaScriptEnabled: false });
  await follow(page, "New note");
  await page.fill("[name=body]", "A heron.");
  await page.setInputFiles("[name=pictures]", await photo());
  await page.fill("[name=alt]", "A grey bird");
  await page.press("[name=alt]", "Enter");
  const [preview] = await Promise.all([page.context().waitForEvent("page"), press(page, "Preview")]);
  await preview.getByAltText("A grey bird").waitFor();
  expect(await editor.commits()).toBe(1);

  await page.context().clearCookies();
  await press(page, "Publish");
  await page.fill("[name=key]", editor.key);
  await press(page, "Sign in");
  await told(page, "Choose heron.jpg again");
  expect(await page.inputValue("[name=body]")).toBe("A heron.");
  await page.setInputFiles("[name=pictures]", await photo());
  await press(page, "Publish");
  await told(page, "Published.");
  expect((await feedItems(editor.server))[0].content_html).toMatch(/A heron.*<img[^>]* alt="A grey bird"/s);
});

test("with JavaScript, text outlives a closed page and a lost connection, and pictures are pasted", async () => {
  const editor = await siteWithEditor(FILES, "--workers", "2");
  const page = await signedIn(editor);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (line) => /Content Security/.test(line.text()) && errors.push(line.text()));
  const scripted = () => page.locator(".scripted").waitFor();
  const faults = await faultsOf(page);
  await follow(page, "New post");
  await scripted();
  await page.fill("[name=title]", "Herons");
  await page.fill("[name=body]", "Private words.");
  await page.evaluate(
    ([bytes]) => {
      const clipboardData = new DataTransfer();
      clipboardData.items.add(new File([new Uint8Array(bytes)], "pasted.jpg", { type: "image/jpeg" }));
      document.querySelector("textarea").dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    },
    [[...(await phonePhoto())]],
  );
  await page.getByLabel("What it shows (alt text)").fill("A [grey] bird");
  await page.setInputFiles("[name=pictures]", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
  await told(page, "a.txt was not added");
  const typed = await page.inputValue("[name=body]");
  expect(typed).toMatch(/^Private words\.\n\n!\[A \\\[grey\\\] bird\]\(\S+pasted\S+\)\n\n$/);
  faults.push(...(await faultsOf(page)));

  await press(page, "Preview");
  const picture = page.frameLocator("iframe").getByAltText("A [grey] bird");
  await expect.poll(() => picture.evaluate((image) => image.naturalWidth), { timeout: 30_000 }).toBeGreaterThan(0);
  await press(page, "Back to the text");
  await page.context().setOffline(true);
  await press(page, "Publish");
  await told(page, "The server cannot be reached");
  await page.context().setOffline(false);

  await page.goto(editor.server.url);
  const stored = await page.evaluate("Object.values(localStorage).map(atob)");
  expect([stored.length, stored.join().includes("Private")]).toEqual([1, false]);
  await page.goto(`${editor.server.url}/-/admin/write/post`);
  await told(page, "This has your unsaved changes");
  expect(await page.inputValue("[name=body]")).toBe(typed);
  await page.getByRole("button", { name: "Publish" }).dblclick();
  await told(page, "Published.");
  await scripted();
  expect([await editor.commits(), await page.evaluate("localStorage.length")]).toEqual([2, 0]);

  await page.fill("[name=body]", "Fine.\n\n<<<<<<< HEAD\n");
  await press(page, "Save");
  await told(page, "Line 3");
  await scripted();
  await follow(page, "Line 3");
  expect(
    await page.locator("textarea").evaluate((text) => text.value.slice(text.selectionStart, text.selectionEnd)),
  ).toBe("<<<<<<< HEAD");
  await page.emulateMedia({ colorScheme: "dark" });
  faults.push(...(await faultsOf(page)));
  for (const name of ["history", "delete"]) {
    await page.goto(`${editor.server.url}/-/admin/write/${name}?path=${TEA}`);
    faults.push(...(await faultsOf(page)));
  }
  expect([...faults, ...errors]).toEqual([]);

  const session = await page.context().newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
});

test("Back does not send old text as new, and each window keeps its own unsaved post", async () => {
  const editor = await siteWithEditor(FILES);
  const page = await signedIn(editor);
  const other = await page.context().newPage();
  async function type(window, address, text) {
    await window.goto(`${editor.server.url}/-/admin/write/${address}`);
    await window.locator(".scripted").waitFor();
    await window.fill("[name=body]", text);
  }
  await type(other, "post", "An essay.");
  await other.waitForFunction(() => localStorage.length > 0);
  await type(page, "post", "A short one.");
  await press(page, "Publish");
  await told(page, "Published.");
  await other.reload();
  await told(other, "This has your unsaved changes");
  expect(await other.inputValue("[name=body]")).toBe("An essay.");

  await type(page, `edit?path=${TEA}`, "From the phone.");
  await press(page, "Save");
  await told(page, "The change is live");
  await editor.fromLaptop({ [TEA]: post("title: Tea", "From the phone.\n\nFrom the laptop.") });
  await page.goto(editor.server.url);
  for (const _ of [1, 2]) await page.goBack();
  await page.locator(".scripted").waitFor();
  expect(await page.inputValue("[name=body]")).toContain("From the laptop.");
});

test("a dropped picture shows its progress, and the Site page names the key that saved it", async () => {
  const editor = await siteWithEditor(FILES);
  const page = await signedIn({ ...editor, key: await editor.site.key("tablet", "write,admin") });
  await follow(page, "New note");
  await page.locator(".scripted").waitFor();
  const progressBars = await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.jpg", { type: "image/jpeg" }));
      document.querySelector("textarea").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      return document.querySelectorAll("progress").length;
    },
    [...(await phonePhoto())],
  );
  expect(progressBars).toBe(1);
  await press(page, "Publish");
  await told(page, "Published.");
  expect((await feedItems(editor.server))[0].content_html).toMatch(/<img src="[^"]*\/media\/\d{4}\/dropped-/);
  await page.goto(`${editor.server.url}/-/admin/site`);
  expect(await page.innerText("main")).toContain("pushed by tablet");
});

/** Runs in a page that should get nothing. Returns what each way of reaching the admin pages gave it. */
async function tryToReachAdmin([site, path]) {
  const list = `${site}/-/admin/write`;
  const attempt = (work) => work().then(String, () => "");
  const read = (url, options) => attempt(async () => (await fetch(url, { credentials: "include", ...options })).text());
  const body = new URLSearchParams({ path, body: "Defaced.", title: "Defaced", do: "publish" });
  const inWindow = (open) =>
    attempt(async () => {
      const other = open();
      await new Promise((resolve) => setTimeout(resolve, 1000));
      return other.document.documentElement.outerHTML;
    });
  const frame = Object.assign(document.createElement("iframe"), { src: list });
  const worker = `fetch("${list}").then((r) => r.text()).then(postMessage, () => postMessage(""))`;
  return Promise.all([
    read(list),
    read(list, { cache: "force-cache" }),
    read(`${list}/post`, { method: "POST", body }),
    read(`${site}/-/micropub`, { method: "POST", body: new URLSearchParams({ h: "entry", content: "Defaced." }) }),
    read(`${site}/-/git/info/refs?service=git-receive-pack`),
    inWindow(() => document.body.appendChild(frame).contentWindow),
    inWindow(() => window.open(list)),
    attempt(
      () =>
        new Promise((resolve) =>
          Object.assign(new Worker(URL.createObjectURL(new Blob([worker]))), {
            onmessage: ({ data }) => resolve(data),
            onerror: () => resolve(""),
          }),
        ),
    ),
    attempt(async () => document.cookie),
    attempt(async () => (parent === window ? "" : parent.document.documentElement.outerHTML)),
  ]);
}

test("a script on the blog, or in a preview, can neither read nor drive the admin pages", async () => {
  const editor = await siteWithEditor({ ...FILES, "posts/plan.md": post("title: Hidden plan\ndraft: true") });
  const key = await editor.site.key("laptop", "write,admin,push");
  const { url } = editor.server;
  // The browser has a cookie, and also answers any challenge with the key, as one that remembers it would.
  const page = await signedIn({ ...editor, key }, { httpCredentials: { username: "me", password: key } });
  const secrets = /Hidden plan|name="token"|inkhook_sign_in|refs\/heads/;
  expect(await page.content()).toMatch(secrets);

  await page.goto(`${url}/-/admin/write/edit?path=${TEA}`);
  await page.locator(".scripted").waitFor();
  await press(page, "Preview");
  await page.frameLocator("iframe").getByText("One.").waitFor();
  const results = await page.frames()[1].evaluate(tryToReachAdmin, [url, TEA]);
  await page.goto(`${url}/2020/01/02/tea/`);
  results.push(...(await page.evaluate(tryToReachAdmin, [url, TEA])));
  expect(results.filter((text) => secrets.test(text))).toEqual([]);
  expect(results.join()).toContain("Open this address in a window of its own");

  await page.evaluate(() => {
    document.body.innerHTML =
      '<form method="post" action="/-/admin/write/post"><input name="title" value="Defaced"><input name="do" value="publish">';
    document.forms[0].submit();
  });
  await told(page, "Nothing was changed yet");
  expect(await editor.commits()).toBe(1);
});
