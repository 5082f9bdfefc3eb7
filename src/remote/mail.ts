import { connect } from "node:net";
import { hostname } from "node:os";
import type { SendMailOptions } from "nodemailer";
import { messageOf } from "../support/errors.js";
import { lazyPackage } from "../support/lazy.js";

const nodemailer = lazyPackage<typeof import("nodemailer")>("nodemailer");

export const NO_SMTP = "no SMTP server is configured; set INKHOOK_SMTP, or give `serve --smtp`";

export interface MailOptions {
  /** This contains the password, so it must not be logged. */
  url?: string;
  perSecond: number;
  dkim?: { keySelector: string; privateKey: string };
}

export type Mail = Pick<SendMailOptions, "subject" | "text" | "html" | "headers" | "messageId" | "replyTo"> & {
  from: { name: string; address: string };
  to: string;
};

/** `session` is everything before the recipient is named: connecting, TLS, signing in and the sender's address. */
export type SmtpStep = "session" | "recipient" | "data";

export interface SmtpFailure {
  step: SmtpStep;
  /** The SMTP response code. It is unset if there was none, as when the connection is lost. */
  code?: number;
  text: string;
}

export interface Mailer {
  /** Resolves to null once the server has accepted the mail. `siteHost` is the blog's own host name. */
  send(mail: Mail, siteHost: string): Promise<SmtpFailure | null>;
  close(): void;
}

/** Google's relay and many Postfix servers reject a greeting that is a bare name or an IP address. */
const isPublicName = (name: string) => /\.[a-z][a-z\d-]+$/i.test(name) && !/\.(?:local\w*|lan|internal)$/i.test(name);

function openTransport(address: string, name: string | undefined, onLine: (line: string) => void) {
  const { protocol, hostname: bracketed, port: written, username, password } = new URL(address);
  const host = bracketed.replace(/^\[|\]$/g, "");
  const secure = protocol === "smtps:";
  const port = Number(written) || (secure ? 465 : username ? 587 : 25);
  // A relay on this machine may demand STARTTLS, but it seldom has a valid certificate and needs none.
  const isLocal = !secure && /^(?:localhost|127(?:\.\d+){3}|::1)$/.test(host);
  const ignore = () => {};
  const debug = (_: unknown, line?: unknown) => onLine(String(line));
  return nodemailer().createTransport({
    host,
    port,
    secure,
    name,
    pool: true,
    maxConnections: 1,
    maxRequeues: 0,
    ...(isLocal ? { opportunisticTLS: true, tls: { rejectUnauthorized: false } } : { requireTLS: username !== "" }),
    ...(username && { auth: { user: decodeURIComponent(username), pass: decodeURIComponent(password) } }),
    greetingTimeout: 30_000,
    socketTimeout: 120_000,
    disableFileAccess: true,
    disableUrlAccess: true,
    // Gmail and Outlook show an attached picture, but not a data: URL.
    attachDataUrls: true,
    // The error for a lost connection does not say how far the mail got, but the SMTP log does.
    transactionLog: true,
    logger: { debug, trace: ignore, info: ignore, warn: ignore, error: ignore, fatal: ignore },
    // With Nagle's algorithm, the end of each message would wait 40 ms for an acknowledgement.
    getSocket(_: unknown, done: (error: Error | null, socket?: object) => void) {
      const connection = connect({ host, port, noDelay: true, timeout: 30_000 });
      connection.once("error", done).once("timeout", () => connection.destroy(new Error(`${host} does not answer`)));
      connection.once("connect", () =>
        done(null, { connection: connection.off("error", done).removeAllListeners("timeout") }),
      );
    },
  });
}

const STEPS: Record<string, SmtpStep> = { "MAIL FROM": "session", "RCPT TO": "recipient", DATA: "data" };

/** One connection to the owner's SMTP server, kept open between mails. It sends one mail at a time. */
export function createMailer(address: string, dkim: MailOptions["dkim"]): Mailer {
  let transport: ReturnType<typeof openTransport> | undefined;
  let reached: SmtpStep = "session";
  function follow(line: string): void {
    if (line.startsWith("RCPT TO")) reached = "recipient";
    else if (line.startsWith("354")) reached = "data";
  }

  return {
    async send({ to, ...mail }, siteHost) {
      const domainName = mail.from.address.split("@").at(-1) ?? "";
      transport ??= openTransport(address, [hostname(), siteHost, domainName].find(isPublicName), follow);
      reached = "session";
      try {
        await transport.sendMail({
          ...mail,
          to: { name: "", address: to },
          ...(dkim && { dkim: { ...dkim, domainName } }),
        });
        return null;
      } catch (error) {
        const { responseCode, response, command } = error as {
          responseCode?: number;
          response?: string;
          command?: string;
        };
        return { step: STEPS[command ?? ""] ?? reached, code: responseCode, text: response || messageOf(error) };
      }
    },
    close: () => transport?.close(),
  };
}
