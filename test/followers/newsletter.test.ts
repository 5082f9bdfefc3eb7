import { generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { AT_ONCE, mailServer, news, outboxOf, untilSent } from "../helpers/followers.js";
import { must } from "../helpers/processes.js";
import { A, formsIn, siteWithReplies, submit } from "../helpers/replies.js";

const SETTINGS = 'title = "Tea & Co"\n[newsletter]\nfrom = "blog@example.org"\n';
const fileOf = (content) => join(writeFiles(tempFolder(), { file: content }), "file");

async function withNewsletter(files = {}, ...flags) {
  const mail = await mailServer();
  const running = await siteWithReplies(
    { "inkhook.toml": SETTINGS, ...files },
    ...AT_ONCE,
    "--smtp",
    mail.url,
    ...flags,
  );
  const subscribed = async () =>
    JSON.parse(await running.cli("subscribers", "list", "--json")).map(({ email }) => email);
  return { ...running, ...mail, subscribed };
}

test("a reader subscribes, confirms, gets a post and leaves with one click; no GET acts", async () => {
  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ type: "pkcs8", format: "pem" });
  const { site, server, blog, mails, page, subscribed } = await withNewsletter({}, "--dkim-key", fileOf(key));
  const [form] = formsIn(await page());
  expect((await submit(server, form, { email: " Reader@Example.org " })).text).toContain("Check your inbox");
  await expect.poll(() => mails).toHaveLength(1);
  const [button] = formsIn(await page(/http\S+/.exec(mails[0].text)[0]));
  expect(await subscribed()).toEqual([]);
  await submit(server, button);
  expect(await subscribed()).toEqual(["Reader@example.org"]);

  const body = "See [A](2020-01-02-a.md) and $x^2$.\n\n```c\nif (a < b) {}\n```\n\n<script>x()</script>";
  expect(await blog.publish(news("n", body))).toContain("will be sent to 1 subscriber now");
  await untilSent(site);
  const [, { html, text, subject, from, headerLines }] = mails;
  expect([subject, from.value]).toEqual(["n", [{ name: "Tea & Co", address: "blog@example.org" }]]);
  expect(html).toMatch(
    new RegExp(`^(?!.*(?:<script|<math|href="/)).*href="${server.url + A}".*x\\^2.*<pre style`, "s"),
  );
  expect(text).toMatch(new RegExp(`See A <${server.url + A}> and x\\^2.*if \\(a < b\\).*Tea & Co`, "s"));
  const header = (name) => headerLines.find(({ key: found }) => found === name).line;
  expect(header("list-unsubscribe-post")).toBe("List-Unsubscribe-Post: List-Unsubscribe=One-Click");
  expect(header("dkim-signature").replace(/\s/g, "")).toMatch(/d=example\.org.*s=inkhook.*list-unsubscribe-post/i);

  const [, action] = /^List-Unsubscribe: <(\S+)>$/.exec(header("list-unsubscribe"));
  expect([html.includes(action), text.includes(action), (await server.get(action)).status]).toEqual([true, true, 200]);
  expect(await subscribed()).toHaveLength(1);
  expect((await submit(server, { action: action.replace("unsubscribe", "confirm") })).status).toBe(404);
  expect((await submit(server, { action }, { "List-Unsubscribe": "One-Click" })).status).toBe(200);
  expect((await submit(server, button)).status).toBe(404);
  await blog.publish(news("later"));
  await untilSent(site);
  expect([mails.length, await subscribed()]).toEqual([2, []]);
});

test("the form mails a person once, and nobody else through a crafted address", async () => {
  const { server, mails, cli } = await withNewsletter();
  const ask = async (email, more) => (await submit(server, { action: "/-/subscribe" }, { email, ...more })).status;
  for (const email of [
    "a@example.org\r\nBcc: b@example.org",
    "a@example.org,b@example.org",
    "A <a@example.org>",
    "a%b.example@example.org",
    "a@b",
  ])
    expect(await ask(email), email).toBe(400);
  expect(await ask("bot@example.org", { subject: "x" })).toBe(400);
  const statuses = [];
  for (let at = 0; at < 11; at += 1) statuses.push(await ask(`one+${at}@example.org`));
  expect(statuses).toEqual([...Array(10).fill(200), 429]);
  await cli("subscribers", "test", "me@example.org");
  expect(mails.map(({ recipient }) => recipient)).toEqual(["one+0@example.org", "me@example.org"]);
});

test("only a refusal of the address ends a subscription; the owner's template is used", async () => {
  const { site, blog, mails, refusals, cli, subscribed } = await withNewsletter({
    "views/mail/post.njk": "Mine: {{ html }}",
  });
  await cli(
    "subscribers",
    "import",
    fileOf(["good", "gone", "grey", "relay"].map((name) => `${name}@example.org\n`).join("")),
  );
  Object.assign(refusals, {
    "gone@example.org": [550, "5.1.1 No such user"],
    "grey@example.org": [451, "Greylisted"],
    "relay@example.org": [554, "5.7.1 Relay access denied"],
  });
  await blog.publish(news("n"));
  await expect
    .poll(async () => (await site.cli("outbox")).stdout)
    .toMatch(/1 sent, 2 waiting, 1 failed.*Relay access denied/s);
  expect((await site.cli("subscribers", "test", "gone@example.org")).stderr).toContain("No such user");
  for (const address of Object.keys(refusals)) delete refusals[address];
  await untilSent(site);
  expect(await outboxOf(site)).toMatchObject([{ sent: 3, failed: 1 }]);
  expect(mails.map(({ html }) => html.trim())).toEqual(Array(3).fill("Mine: <p>About n.</p>"));
  expect(await subscribed()).not.toContain("gone@example.org");

  await cli("subscribers", "import", fileOf("email\ngone@example.org\n=a@example.org"));
  expect(await cli("subscribers", "export")).toMatch(/^(?!.*gone@).*\n'=a@example\.org,subscribed/s);
  await cli("subscribers", "remove", "GOOD@example.org");
  expect(readFileSync(join(site.root, "app.db"), "latin1")).not.toContain("good@");
});

test("a server that knows no address ends only a few subscriptions, and those who missed a post can still get it", async () => {
  const { site, blog, mails, refusals, cli, subscribed } = await withNewsletter();
  const all = [..."abcdefgh"].map((name) => `${name}@example.org`);
  await cli("subscribers", "import", fileOf(all.join("\n")));
  for (const address of all.slice(1)) refusals[address] = [550, "Unrouteable address"];
  await blog.publish(news("n"));
  await expect.poll(() => outboxOf(site)).toMatchObject([{ sent: 1, failed: 5 }]);
  for (const address of all) delete refusals[address];
  await untilSent(site);
  expect(await subscribed()).toHaveLength(3);

  await cli("subscribers", "reinstate");
  expect((await site.cli("outbox", "announce", "/n/")).stderr).toContain("`inkhook outbox send 1` sends it to those");
  await cli("outbox", "send", "1");
  await untilSent(site);
  expect(mails.map(({ recipient }) => recipient).sort()).toEqual(all);

  await cli("subscribers", "import", fileOf("email,subscribed,created_at\na@example.org,false,2020-01-02"));
  expect((await subscribed()).sort()).toEqual(all.slice(1));
});

test("the owner is told of waiting replies, and the SMTP password shows nowhere", async () => {
  const onAuth = ({ password }, _, done) => done(password === "s3/cret" ? null : new Error("Wrong"), { user: "me" });
  const { url, mails } = await mailServer({ authOptional: false, onAuth });
  const files = { "inkhook.toml": '[replies]\ncomments = true\nnotify = "me@example.org"' };
  const { site, server, comment } = await siteWithReplies(
    files,
    "--workers",
    "2",
    `--smtp=${url.replace("//", "//me:s3%2Fcret@")}`,
  );
  await comment({ text: "Hello" });
  await expect
    .poll(() => mails)
    .toMatchObject([{ subject: "Blog: 1 reply is waiting", text: expect.stringContaining("> Hello") }]);
  const processes = await must("sh", ["-c", "cat /proc/[0-9]*/cmdline 2>/dev/null; true"]);
  const refused = await site.cli("serve", "--smtp", "http://me:s3cret@127.0.0.1");
  expect([refused.status, processes.includes(site.root)]).toEqual([1, true]);
  expect(processes + server.seen.stderr + refused.output).not.toMatch(/s3(?:%2F|\/)?cret/);
});

test("the form says when it sends no confirmation, and does not reveal who is subscribed", async () => {
  const { server, mails, cli } = await withNewsletter();
  await cli("subscribers", "import", fileOf("known@example.org"));
  const ask = async (email) => (await submit(server, { action: "/-/subscribe" }, { email })).text;
  const first = await ask("new@example.org");
  const second = await ask("new@example.org");
  expect(first).toContain("Check your inbox");
  expect(second).not.toContain("Check your inbox");
  expect([await ask("known@example.org"), await ask("known@example.org")]).toEqual([first, second]);
  await cli("subscribers", "test", "me@example.org");
  expect(mails.map(({ recipient }) => recipient)).toEqual(["new@example.org", "me@example.org"]);

  const withoutSmtp = await siteWithReplies({ "inkhook.toml": SETTINGS });
  expect((await submit(withoutSmtp.server, { action: "/-/subscribe" }, { email: "a@example.org" })).status).toBe(503);
});

test("a mailing that misses someone says so everywhere, and addresses in any script get it", async () => {
  const { site, server, blog, mails, refusals, cli } = await withNewsletter();
  const reachable = ["пётр@example.org", "संपर्क@example.org", "a@bücher.example"];
  await cli("subscribers", "import", fileOf([...reachable, "full@example.org"].join("\n")));
  refusals["full@example.org"] = [552, "5.2.2 Mailbox full"];
  await blog.publish(news("n"));
  await untilSent(site);
  expect(mails.map(({ recipient }) => recipient).sort()).toEqual(reachable.sort());
  expect(await cli("outbox")).toMatch(/incomplete.*did not reach 1 recipient\. To try again: inkhook outbox send 1/s);
  expect(await cli("status")).toContain("/n/ has not reached everyone: 3 sent, 0 waiting, 1 failed");
  const headers = { Authorization: `Bearer ${await site.key("owner", "admin")}` };
  expect((await server.get("/-/admin", { headers })).text).toContain("did not reach");

  delete refusals["full@example.org"];
  await cli("outbox", "send", "1");
  await untilSent(site);
  expect([mails.length, (await outboxOf(site))[0].state]).toEqual([4, "sent"]);
  expect(await cli("status")).not.toContain("Undelivered");
});

test("a post that is rolled back while its mail waits goes to the rest when it returns", async () => {
  const { site, blog, mails, refusals, cli } = await withNewsletter();
  await cli("subscribers", "import", fileOf("a@example.org\nb@example.org"));
  refusals["b@example.org"] = [451, "Greylisted"];
  await blog.publish(news("n"));
  await expect.poll(() => outboxOf(site)).toMatchObject([{ sent: 1, waiting: 1 }]);
  await cli("rollback");
  expect(await outboxOf(site)).toMatchObject([{ state: "cancelled", waiting: 0 }]);
  delete refusals["b@example.org"];
  await blog.publish(news("n", "Corrected."));
  await untilSent(site);
  expect(mails.map(({ recipient, text }) => [recipient, text.includes("Corrected")])).toEqual([
    ["a@example.org", false],
    ["b@example.org", true],
  ]);
});
