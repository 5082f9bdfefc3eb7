import cluster from "node:cluster";
import { createPrivateKey } from "node:crypto";
import { readFileSync } from "node:fs";
import type { MailOptions } from "../remote/mail.js";
import { messageOf, succeeds, UserError } from "../support/errors.js";
import { note } from "./shared.js";

export interface MailFlags {
  smtp?: string;
  smtpRate: number;
  dkimKey?: string;
  dkimSelector: string;
}

function checkUrl(written: string): URL {
  const url = URL.parse(written);
  const isPlain =
    url &&
    /^smtps?:$/.test(url.protocol) &&
    url.hostname &&
    !/[?#]/.test(written) &&
    succeeds(() => decodeURIComponent(written)) &&
    url.pathname.length < 2;
  if (isPlain) return url;
  throw new UserError(
    "the SMTP URL must look like smtps://user:password@host:465; write / ? # and % in a password as %2F %3F %23 and %25",
  );
}

/** Hides the password from the process list and from child processes. */
function hidePassword(written: string): void {
  delete process.env.INKHOOK_SMTP;
  const url = new URL(written);
  if (!url.password || !process.argv.some((word) => word.includes(written))) return;
  url.password = "";
  const words = process.argv.map((word) => word.replace(written, () => url.href));
  process.title = words.join(" ");
  cluster.setupPrimary({ args: words.slice(2) });
  note(
    "inkhook: other users could see the password of --smtp as the server started; put the URL in INKHOOK_SMTP instead",
  );
}

function readKey(file: string): string {
  try {
    const pem = readFileSync(file, "utf8");
    createPrivateKey(pem);
    return pem;
  } catch (error) {
    throw new UserError(
      `--dkim-key ${file} cannot be read as a private key (${messageOf(error)}); make one with: openssl genrsa -out FILE 2048`,
    );
  }
}

export function mailOptionsOf({ smtp, smtpRate, dkimKey, dkimSelector }: MailFlags): MailOptions {
  const url = smtp && checkUrl(smtp).href;
  if (smtp) hidePassword(smtp);
  return {
    url,
    perSecond: smtpRate,
    ...(dkimKey && { dkim: { keySelector: dkimSelector, privateKey: readKey(dkimKey) } }),
  };
}
