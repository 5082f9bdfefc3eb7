import { setTimeout } from "node:timers/promises";
import { codeOf, messageOf, UserError } from "../support/errors.js";
import { type ClientOptions, createClient, type Fetched } from "./client.js";

const ATTEMPTS = 3;
const MAX_WAIT_S = 30;

type Wants = (type: string) => boolean;

/** Requests a URL that the owner gave, which may be private. It follows no redirect, and returns a failure. */
export const get = (url: string, wants: Wants, options: ClientOptions): Promise<Fetched | Error> =>
  createClient({ allows: () => true, followsRedirects: false, ...options })
    .fetch(url, { headers: { accept: "*/*" }, wants })
    .catch((error) => error);

/** Retries temporary failures, and then throws a UserError. */
export async function getWithRetries(url: string, wants: Wants, options: ClientOptions): Promise<Fetched> {
  for (let count = 1; ; count += 1) {
    const result = await get(url, wants, options);
    const hasFailed = !("status" in result);
    if (!hasFailed && result.status !== 429 && result.status < 500) return result;
    const cause = hasFailed ? messageOf(result) || codeOf(result) : `status ${result.status}`;
    if (count === ATTEMPTS) throw new UserError(`${url} cannot be read (${cause})`);
    await setTimeout(1000 * Math.min((!hasFailed && Number(result.headers["retry-after"])) || 1, MAX_WAIT_S));
  }
}
