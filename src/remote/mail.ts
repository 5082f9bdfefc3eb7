import { connect } from "node:net";
import type { SendMailOptions } from "nodemailer";
import { lazyPackage } from "../support/lazy.js";

const nodemailer = lazyPackage<typeof import("nodemailer")>("nodemailer");

export const NO_SMTP = "the server has no SMTP server; set INKHOOK_SMTP, or give `serve --smtp`";

export interface MailOptions {
  /** With its password, so it is never logged. */
  url?: string;
  perSecond: number;
  dkim?: { keySelector: string; privateKey: string };
}

export type Mail = Pick<SendMailOptions, "subject" | "text" | "html" | "headers" | "messageId" | "replyTo"> & {
  from: { name: string; address: string };
  to: string;
};

/** One connection to the owner's SMTP server, kept open between messages. */
export function createMailer(address: string, dkim: MailOptions["dkim"]) {
  const { protocol, hostname, port: written, username, password } = new URL(address);
  const [host, secure] = [hostname.replace(/^\[|\]$/g, ""), protocol === "smtps:"];
  const port = Number(written) || (secure ? 465 : username ? 587 : 25);
  // A relay on this machine seldom has a good certificate, and needs none.
  const isLocal = /^(?:localhost|127(?:\.\d+){3}|::1)$/.test(host);
  const transport = nodemailer().createTransport({
    ...{ pool: true, maxConnections: 1, maxRequeues: 0, host, port, secure },
    ...{ ignoreTLS: isLocal, requireTLS: !isLocal && username !== "" },
    ...{ greetingTimeout: 30_000, socketTimeout: 120_000, disableFileAccess: true, disableUrlAccess: true },
    ...(username && { auth: { user: decodeURIComponent(username), pass: decodeURIComponent(password) } }),
    // With Nagle's algorithm, the end of each message would wait 40 ms for an acknowledgement.
    getSocket(_: unknown, done: (error: Error | null, socket?: object) => void) {
      const connection = connect({ host, port, noDelay: true, timeout: 30_000 });
      connection.once("error", done).once("timeout", () => connection.destroy(new Error(`${host} does not answer`)));
      connection.once("connect", () =>
        done(null, { connection: connection.off("error", done).removeAllListeners("timeout") }),
      );
    },
  });
  return {
    send: ({ to, ...mail }: Mail) =>
      transport.sendMail({
        ...mail,
        to: { name: "", address: to },
        ...(dkim && { dkim: { ...dkim, domainName: mail.from.address.split("@").at(-1) ?? "" } }),
      }),
    close: () => transport.close(),
  };
}
