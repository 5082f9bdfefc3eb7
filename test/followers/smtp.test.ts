import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { outcomeOfRefusal } from "../../src/followers/newsletter/refusals.js";
import { createMailer } from "../../src/remote/mail.js";
import { mailServer } from "../helpers/followers.js";
import { smtpReply } from "../helpers/simulated-outbox.js";

const MAIL = { from: { name: "Blog", address: "blog@example.org" }, to: "a@example.org", text: "Text" };

function send(url, siteHost = "blog.example.org") {
  const mailer = createMailer(url);
  onTestFinished(() => mailer.close());
  return mailer.send(MAIL, siteHost);
}

test.each([
  ["recipient", "550 5.1.1 <a@example.org>: Recipient address rejected: User unknown in relay recipient table", "ends"],
  ["recipient", "550 No such user here", "ends"],
  ["recipient", "550 5.1.1 <sender@example.org> unknown", "ends"],
  ["recipient", "552 5.2.2 Mailbox full", "failed"],
  ["recipient", "452 4.2.2 Mailbox is over quota", "message"],
  ["recipient", "550 Administrative prohibition", "message"],
  ["recipient", "550 5.1.1 <b@example.org>: Sender address rejected: User unknown", "message"],
  ["recipient", "450 4.1.1 User unknown", "message"],
  ["recipient", "421 4.3.2 Shutting down", "host"],
  ["data", "451 4.3.0 Temporary local problem", "message"],
  ["data", "552 5.3.4 Message size limit exceeded", "message"],
  ["data", "454 Throttling failure: Maximum sending rate exceeded", "throttling"],
  ["data", "550 5.4.5 Daily user sending limit exceeded", "throttling"],
  ["data", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException", "throttling"],
  ["data", "552 5.2.2 Mailbox full, user over quota", "failed"],
  ["data", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException", "throttling"],
  ["session", "553 Not yours", "host"],
])("at the %s step, %s: %s", (step, text, expected) => {
  const { is, cause, endsSubscription } = outcomeOfRefusal(smtpReply(step, text), "a@example.org");
  expect(endsSubscription ? "ends" : (cause ?? is)).toBe(expected);
});

test("a relay that cannot take a non-ASCII address does not end its subscription", () => {
  const refusal = outcomeOfRefusal(smtpReply("recipient", "501 5.1.3 Bad recipient address syntax"), "я@example.org");
  expect([refusal.is, refusal.endsSubscription]).toEqual(["failed", undefined]);
});

test.each(["blog.example.org", "127.0.0.1"])("a site at %s greets the relay with a domain name", async (siteHost) => {
  const greetings = [];
  const onMailFrom = (_, { hostNameAppearsAs }, done) => done(void greetings.push(hostNameAppearsAs));
  expect(await send((await mailServer({ onMailFrom })).url, siteHost)).toBeNull();
  expect(greetings).toEqual([expect.stringMatching(/^[\w.-]+\.[a-z]+$/)]);
});

test("a relay on loopback may demand STARTTLS, and a password may hold a percent sign", async () => {
  const onAuth = ({ password }, { secure }, done) =>
    done(secure && password === "100%41" ? null : new Error("Wrong"), { user: "me" });
  const { url, mails } = await mailServer({
    authOptional: false,
    allowInsecureAuth: false,
    disabledCommands: [],
    onAuth,
  });
  expect(await send(url.replace("//", "//me:100%2541@"))).toBeNull();
  expect(mails).toHaveLength(1);
});

test.each([
  ["EHLO", "session"],
  ["RCPT", "recipient"],
  [".", "data"],
])("a connection that is lost at %j is reported as the %s step", async (command, step) => {
  const server = createServer((socket) => {
    let isInData = false;
    socket.on("error", () => {}).write("220 Ready\r\n");
    createInterface({ input: socket }).on("line", (line) => {
      if (line.startsWith(command)) socket.destroy();
      else if (!isInData) socket.write(line === "DATA" ? "354 Go on\r\n" : "250 OK\r\n");
      isInData ||= line === "DATA";
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  expect(await send(`smtp://127.0.0.1:${server.address().port}`)).toMatchObject({ step, code: undefined });
});
