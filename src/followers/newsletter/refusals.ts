import type { SmtpFailure } from "../../remote/mail.js";
import type { Deferral } from "../sending.js";

/** RFC 3463 codes for an unknown mailbox or domain, and the phrases of servers that send no such code. */
const NO_SUCH_ADDRESS =
  /\b5\.(?:1\.(?:[1236]|10)|2\.1)\b|no such (?:user|mailbox|recipient|address)|(?:user|mailbox|recipient|address) (?:is )?(?:unknown|unavailable|not found|disabled|does not exist)|(?:unknown|invalid) (?:user|mailbox|recipient)|unrouteable address/i;
const ABOUT_THE_MAILBOX = /\b[45]\.2\.[12]\b|mailbox (?:is )?full|(?:user|mailbox|recipient) (?:is )?over quota/i;
/** Postfix reports a bad sender only at RCPT TO, in the same words as a bad recipient. */
const ABOUT_THE_SENDER = /\b5\.7\.\d|sender/i;
/** Amazon SES says "Throttling failure", Microsoft 365 "SubmissionQuotaExceeded", and Gmail gives 5.4.5. */
const OVER_A_LIMIT = /\b5\.4\.5\b|throttl|quota|limit|\brate\b|too (?:many|much|fast)|slow down/i;
const TOO_LARGE = /\b5\.(?:2\.3|3\.4)\b|size|too (?:big|large|long)/i;
/** RFC 6531, section 3.7.4: the server cannot take an address that is not ASCII. */
const NEEDS_UTF8 = /\b5\.(?:6\.7|1\.3)\b|utf-?8|ascii|syntax|illegal char/i;

export type Refusal = Deferral | { is: "failed"; error: string; endsSubscription?: boolean };

/** Classifies an SMTP failure. Only a refusal that is clearly about the recipient is final. */
export function outcomeOfRefusal({ step, code, text: error }: SmtpFailure, recipient: string): Refusal {
  const later = (cause: Deferral["cause"]): Deferral => ({ is: "later", error, cause });
  if (code === undefined)
    return step === "session" ? later("host") : { ...later("message"), isUnconfirmed: step === "data" };

  const words = error.replace(/\S+@\S+/g, "");
  const isPermanent = code >= 500;
  const isOfRecipient = step === "recipient" && !ABOUT_THE_SENDER.test(words);
  if (isOfRecipient && isPermanent) {
    // The address may be valid, so it stays subscribed for a relay that can send to it.
    if (/\P{ASCII}/u.test(recipient) && NEEDS_UTF8.test(words)) return { is: "failed", error };
    if (NO_SUCH_ADDRESS.test(words) && !OVER_A_LIMIT.test(words))
      return { is: "failed", error, endsSubscription: true };
  }
  // Each mail has one recipient, so a server may also report a full mailbox after the data.
  const mayBeOfMailbox = isOfRecipient || (step === "data" && !/sender|submission|sending/i.test(words));
  if (mayBeOfMailbox && ABOUT_THE_MAILBOX.test(words)) return isPermanent ? { is: "failed", error } : later("message");
  if (TOO_LARGE.test(words)) return later("message");
  if (OVER_A_LIMIT.test(words)) return later("throttling");
  return later(step === "session" || code === 421 || code === 530 ? "host" : "message");
}
