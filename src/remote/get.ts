import { setTimeout } from "node:timers/promises";
import { messageOf, UserError } from "../support/errors.js";
import { packageVersion } from "../support/paths.js";

const TIMEOUT_MS = 60_000;
const ATTEMPTS = 3;
const MAX_WAIT_S = 30;

export interface GetResponse {
  status: number;
  type: string;
  location: string | null;
  /** Unset if `wants` rejected the type. */
  body?: Buffer;
}

export interface GetOptions {
  /** Whether a body of this type is read. */
  wants(type: string): boolean;
  mostBytes: number;
}

async function attempt(url: URL, { wants, mostBytes }: GetOptions): Promise<GetResponse & { retryAfter: number }> {
  const headers = { "User-Agent": `Inkhook/${packageVersion()}` };
  const response = await fetch(url, { headers, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
  const { status } = response;
  const type = response.headers.get("content-type") ?? "";
  const location = response.headers.get("location");
  const head = { status, type, location, retryAfter: Number(response.headers.get("retry-after")) || 1 };
  if (status !== 200 || !wants(type)) {
    await response.body?.cancel();
    return head;
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > mostBytes) return head;
    chunks.push(chunk);
  }
  return { ...head, body: Buffer.concat(chunks) };
}

/** Makes a GET request without following redirects. It retries temporary failures, and then throws a UserError. */
export async function get(url: URL, options: GetOptions): Promise<GetResponse> {
  for (let count = 1; ; count += 1) {
    const answer = await attempt(url, options).catch((error) => messageOf(error.cause ?? error));
    if (typeof answer !== "string" && answer.status !== 429 && answer.status < 500) return answer;
    if (count === ATTEMPTS)
      throw new UserError(`${url} cannot be read (${typeof answer === "string" ? answer : `status ${answer.status}`})`);
    await setTimeout(1000 * Math.min(typeof answer === "string" ? 1 : answer.retryAfter, MAX_WAIT_S));
  }
}
