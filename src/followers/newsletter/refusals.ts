import { messageOf } from "../../support/errors.js";

/** RFC 3463's codes for a mailbox or a domain that does not exist, or the words of servers that give no such code. */
const NO_SUCH_ADDRESS =
  /\b5\.(?:1\.(?:[1236]|10)|2\.1)\b|no such (?:user|mailbox|recipient|address)|(?:user|mailbox|recipient|address) (?:is )?(?:unknown|unavailable|not found|disabled|does not exist)|(?:unknown|invalid) (?:user|mailbox|recipient)|unrouteable address/i;
/** Postfix tells of a bad sender only at RCPT TO, in the words that it has for a bad recipient. */
const OF_THE_SENDER = /\b5\.7\.\d|sender/i;
const OVER_A_LIMIT =
  /\b5\.4\.5\b|(?:daily|hourly|rate|sending|send|message) (?:\w+ )?(?:limit|quota)|too many (?:mess|e?-?mails)/i;
const TOO_LARGE = /\b5\.(?:2\.3|3\.4)\b|size/i;

export type Refusal =
  | { is: "failed"; error: string; endsSubscription?: boolean }
  | { is: "later"; error: string; isOfHost?: boolean; endsSubscription?: undefined };

/** What an SMTP server's refusal means. Only a clear word about the address ends a subscription. */
export function outcomeOfRefusal(thrown: unknown): Refusal {
  const {
    responseCode: code = 0,
    command = "",
    response = "",
  } = thrown as { responseCode?: number; command?: string; response?: string };
  const error = response || messageOf(thrown);
  const words = response.replace(/\S+@\S+/g, "");
  if (code === 421 || code === 530 || (OVER_A_LIMIT.test(words) && !TOO_LARGE.test(words)))
    return { is: "later", error, isOfHost: true };
  if (command === "DATA" && code >= 500) return { is: "failed", error };
  if (command !== "RCPT TO") return { is: "later", error, isOfHost: true };
  if (code === 552) return { is: "failed", error };
  const isGone = code >= 500 && NO_SUCH_ADDRESS.test(words) && !OF_THE_SENDER.test(words);
  return isGone ? { is: "failed", error, endsSubscription: true } : { is: "later", error };
}
