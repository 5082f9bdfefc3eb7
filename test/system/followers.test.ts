import { generateKeyPairSync } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { faultsOf, openPage } from "../helpers/browser.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { AT_ONCE, news, untilSent } from "../helpers/followers.js";
import { freePort, must, start, statusOf } from "../helpers/processes.js";
import { siteWithReplies } from "../helpers/replies.js";

async function startSnac() {
  const program = join(await must("sh", [packaged(".ci", "other-suites")]), "bookworm-backports/usr/bin/snac");
  const [folder, port] = [join(tempFolder(), "snac"), await freePort()];
  const cli = (command, ...args) => must(program, [command, folder, ...args]);
  await must(program, ["init", folder], { input: `127.0.0.1\n${port}\n127.0.0.1:${port}\n\n\n` });
  const settings = JSON.parse(readFileSync(join(folder, "server.json"), "utf8"));
  writeFiles(folder, { "server.json": JSON.stringify({ ...settings, protocol: "http", num_threads: 16 }) });
  const password = /password is (\S+)/.exec(await cli("adduser", "reader"))[1];
  start(program, ["httpd", folder]);
  const url = `http://127.0.0.1:${port}/reader`;
  await expect.poll(() => statusOf(url)).toBe(200);
  const signedIn = ["-qsSf", "-u", `reader:${password}`];
  return {
    cli,
    /** The last message about each account that the reader follows: its Follow, or the Accept of that. */
    following: () =>
      readdirSync(join(folder, "user/reader/following"))
        .filter((name) => !name.endsWith("_a.json"))
        .map((name) => JSON.parse(readFileSync(join(folder, "user/reader/following", name), "utf8")))
        .map(({ type, actor }) => `${type} ${actor}`),
    timeline: () => must("curl", [...signedIn, `${url}/admin`]),
    post: (path, fields) =>
      must("curl", [
        ...signedIn,
        ...Object.entries(fields).flatMap(([name, value]) => ["--data-urlencode", `${name}=${value}`]),
        `${url}/admin/${path}`,
      ]),
  };
}

test("snac follows, receives, sees an edit, likes, replies, moves to a new domain and unfollows", async () => {
  const { server, blog, list } = await siteWithReplies({ "inkhook.toml": '[fediverse]\nhandle = "blog"' }, ...AT_ONCE);
  const [snac, actor] = [await startSnac(), `${server.url}/-/actor`];
  const followers = async () => JSON.parse((await server.get("/-/followers")).text).totalItems;
  expect(await snac.cli("webfinger", `@blog@${new URL(server.url).host}`)).toContain(actor);
  await snac.post("action", { action: "Follow", actor });
  await expect.poll(followers).toBe(1);

  await blog.publish(news("tea", "First words"));
  await expect.poll(snac.timeline, { interval: 300 }).toContain("First words");
  await blog.publish(news("tea", "Second words"));
  await expect.poll(snac.timeline, { interval: 300 }).toContain("Second words");

  const { id } = JSON.parse(
    await snac.cli("request", "reader", `${server.url}/tea/`).then((said) => said.slice(said.indexOf("{"))),
  );
  await snac.post("action", { action: "Like", id });
  await snac.post("note", { content: "Well put", in_reply_to: id });
  await expect
    .poll(async () => (await list()).map(({ kind, text }) => `${kind} ${text}`).sort(), { interval: 300 })
    .toEqual(["like ", "reply Well put"]);

  const moved = server.url.replace("127.0.0.1", "localhost");
  await blog.publish({
    "inkhook.toml": `url = "${moved}"\nold_urls = ["${server.url}"]\n[fediverse]\nhandle = "blog"`,
  });
  await expect.poll(snac.following, { interval: 300 }).toEqual([`Accept ${moved}/-/actor`]);
  await blog.publish(news("coffee", "Third words"));
  await expect.poll(snac.timeline, { interval: 300 }).toContain("Third words");
  expect(await followers()).toBe(1);
  await snac.post("action", { action: "Unfollow", actor: `${moved}/-/actor` });
  await expect.poll(followers).toBe(0);
});

const VERIFY =
  "import dkim, sys; print(dkim.verify(open(sys.argv[1], 'rb').read(), dnsfunc=lambda *a, **k: sys.argv[2].encode()))";

test("aiosmtpd takes the newsletter, dkimpy verifies it, and its pages and its HTML pass axe on a phone", async () => {
  const [folder, port] = [tempFolder(), await freePort()];
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  writeFiles(folder, { key: privateKey.export({ type: "pkcs8", format: "pem" }) });
  start("/usr/bin/python3", [
    "-m",
    "aiosmtpd",
    "-n",
    "-l",
    `127.0.0.1:${port}`,
    "-c",
    "aiosmtpd.handlers.Mailbox",
    join(folder, "mail"),
  ]);
  const flags = [...AT_ONCE, "--smtp", `smtp://127.0.0.1:${port}`, "--dkim-key", join(folder, "key")];
  const { site, server, blog } = await siteWithReplies(
    { "inkhook.toml": 'title = "春天"\n[newsletter]\nfrom = "blog@example.org"' },
    ...flags,
  );
  const files = () =>
    readdirSync(join(folder, "mail/new"))
      .sort()
      .map((name) => join(folder, "mail/new", name));
  const partOf = (file, type) =>
    must("/usr/bin/python3", [
      "-c",
      "import sys, email.policy; print(email.message_from_binary_file(open(sys.argv[1], 'rb'), policy=email.policy.default).get_body(sys.argv[2:]).get_content())",
      file,
      type,
    ]);

  const page = await openPage({ viewport: { width: 320, height: 640 }, bypassCSP: true });
  const faults = [];
  async function press() {
    faults.push(...(await faultsOf(page)));
    await Promise.all([page.waitForEvent("load"), page.getByRole("button").click()]);
  }
  await page.goto(`${server.url}/-/subscribe`);
  await page.getByLabel("Email address").fill("reader@example.org");
  await press();
  await expect.poll(files).toHaveLength(1);
  const [confirmation] = files();
  await page.goto(/http\S+/.exec(await partOf(confirmation, "plain"))[0]);
  await press();

  await blog.publish(news("tea", `.\n\n    ${"long ".repeat(300)}`));
  await untilSent(site);
  const mail = files().find((file) => file !== confirmation);
  const record = `v=DKIM1; k=rsa; p=${publicKey.export({ type: "spki", format: "der" }).toString("base64")}`;
  expect(await must("/usr/bin/python3", ["-c", VERIFY, mail, record])).toBe("True");
  await page.setContent(await partOf(mail, "html"));
  // A mail is shown inside its client's own landmarks.
  faults.push(...(await faultsOf(page)).filter((fault) => !/^(?:region|landmark)/.test(fault)));
  expect(faults).toEqual([]);
});
