import { createHash, generateKeyPairSync, sign, verify } from "node:crypto";
import { once } from "node:events";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished } from "vitest";
import { post } from "./files.js";
import { answering, otherSite } from "./other-site.js";

export const AT_ONCE = ["--allow-private-fetch", "--announce-delay", "0s"];
export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";

/** A post of today's, at /NAME/. */
export const news = (name, body = `About ${name}.`, front = "") => ({
  [`posts/${name}.md`]: post(`title: ${name}\npermalink: /${name}/\n${front}`, body),
});

const rsa = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const digestOf = (body) => createHash("sha256").update(body).digest("base64");

/** Checks a request as Mastodon's documentation describes, with no library. */
export function isSignedBy({ method, url, headers, body }, pem) {
  const part = (name) => new RegExp(`${name}="([^"]+)"`).exec(headers.signature)[1];
  const names = part("headers").split(" ");
  const text = names
    .map((name) => `${name}: ${name === "(request-target)" ? `${method.toLowerCase()} ${url}` : headers[name]}`)
    .join("\n");
  const isWhole = !body || (names.includes("digest") && headers.digest === `SHA-256=${digestOf(body)}`);
  return (
    isWhole &&
    names.includes("date") &&
    verify("sha256", Buffer.from(text), pem, Buffer.from(part("signature"), "base64"))
  );
}

/** A server of the fediverse, with a shared inbox. */
export async function fediverseServer() {
  const other = await otherSite({ "/inbox": answering(202) });
  function account(name, { publicKey, privateKey } = rsa()) {
    const id = `${other.url}/users/${name}`;
    const key = { id: `${id}#main-key`, owner: id, publicKeyPem: publicKey.export({ type: "spki", format: "pem" }) };
    const actor = {
      id,
      type: "Person",
      preferredUsername: name,
      inbox: `${id}/inbox`,
      endpoints: { sharedInbox: `${other.url}/inbox` },
      publicKey: key,
    };
    other.pages[`/users/${name}`] = answering(
      200,
      { "Content-Type": "application/activity+json" },
      JSON.stringify(actor),
    );
    other.pages[`/users/${name}/inbox`] = answering(202);
    const signed = (text) => sign("sha256", Buffer.from(text), privateKey).toString("base64");

    async function send(
      server,
      activity,
      { date = new Date(), covers = "(request-target) host date digest", swap, isRfc } = {},
    ) {
      const body = JSON.stringify({ id: `${id}/${activity.type}`, actor: id, ...activity });
      const values = {
        "(request-target)": "post /-/inbox",
        host: new URL(server.url).host,
        date: date.toUTCString(),
        digest: `SHA-256=${digestOf(body)}`,
      };
      const text = covers
        .split(" ")
        .map((one) => `${one}: ${values[one]}`)
        .join("\n");
      const draft = {
        date: values.date,
        digest: values.digest,
        signature: `keyId="${key.id}",algorithm="hs2019",headers="${covers}",signature="${signed(text)}"`,
      };
      const [input, digest] = [
        `("@method" "@target-uri" "content-digest");created=${Math.floor(date / 1000)};keyid="${key.id}"`,
        `sha-256=:${digestOf(body)}:`,
      ];
      const base = `"@method": POST\n"@target-uri": ${server.url}/-/inbox\n"content-digest": ${digest}\n"@signature-params": ${input}`;
      const headers = isRfc
        ? { "content-digest": digest, "signature-input": `sig1=${input}`, signature: `sig1=:${signed(base)}:` }
        : draft;
      return (await server.get("/-/inbox", { method: "POST", headers, body: swap?.(body) ?? body })).status;
    }
    return { id, send, follow: (server) => send(server, { type: "Follow", object: `${server.url}/-/actor` }) };
  }
  const received = (type) =>
    other.requests
      .filter(({ method }) => method === "POST")
      .map((request) => ({ ...JSON.parse(request.body), request }))
      .filter((activity) => activity.type === type);
  return { ...other, account, received };
}

/** `refusals` maps an address to the code and the words that it is refused with. */
export async function mailServer(options = {}) {
  const [mails, refusals] = [[], {}];
  const server = new SMTPServer({
    ...{
      authOptional: true,
      allowInsecureAuth: true,
      disableReverseLookup: true,
      closeTimeout: 100,
      disabledCommands: ["STARTTLS"],
      ...options,
    },
    onRcptTo({ address }, _, done) {
      const [responseCode, words] = refusals[address] ?? [];
      done(responseCode && Object.assign(new Error(words), { responseCode }));
    },
    async onData(stream, { envelope }, done) {
      mails.push({ ...(await simpleParser(stream, { skipImageLinks: true })), recipient: envelope.rcptTo[0].address });
      done();
    },
  }).on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { url: `smtp://127.0.0.1:${server.server.address().port}`, mails, refusals };
}

export const outboxOf = async (site) => JSON.parse((await site.cli("outbox", "--json")).stdout);

export const untilSent = (site) =>
  expect
    .poll(async () => (await outboxOf(site)).filter(({ state }) => /waiting|sending/.test(state)), { interval: 300 })
    .toEqual([]);
