import { lookup } from "node:dns/promises";
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { isPublicAddress } from "../../remote/addresses.js";
import { createClient, isTemporary, RefusedFetch } from "../../remote/client.js";
import { isDiskFull, messageOf } from "../../support/errors.js";

const ATTEMPTS = 3;
const SILENCE_MS = 60_000;
const MAX_WAIT_S = 30;
const MAX_FAILURES = 8;

export class DownloadError extends Error {
  constructor(
    message: string,
    readonly isTemporary = false,
    readonly waitSeconds = 1,
  ) {
    super(message);
  }
}

export type Download = (url: string, file: string) => Promise<void>;

/** The old site may be on the owner's own network. Any other host has to be public. */
export async function createDownload(siteUrl: string): Promise<Download> {
  const own = await lookup(new URL(siteUrl).hostname.replace(/^\[|\]$/g, ""), { all: true }).catch(() => []);
  const client = createClient({
    allows: (address) => isPublicAddress(address) || own.some((one) => one.address === address),
  });
  const failures = new Map<string, number>();

  async function attempt(url: string, file: string): Promise<void> {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), SILENCE_MS);
    try {
      const { status, headers, body } = await client.stream(url, {}, controller.signal);
      // A parked domain or a login form returns 200 for every URL.
      const isPage = /^text\/html/i.test(headers["content-type"] ?? "") && !/\.html?$/i.test(url);
      if (status !== 200 || isPage) body.destroy();
      if (status !== 200)
        throw new DownloadError(`status ${status}`, isTemporary(status), Number(headers["retry-after"]) || 1);
      if (isPage) throw new DownloadError("the server sent a web page instead");
      await pipeline(
        body,
        async function* (chunks) {
          for await (const chunk of chunks) yield timer.refresh() && chunk;
        },
        createWriteStream(file),
      );
    } catch (error) {
      if (error instanceof DownloadError || isDiskFull(error)) throw error;
      if (error instanceof RefusedFetch) throw new DownloadError(messageOf(error).replace(/;.*/, ""));
      throw new DownloadError(
        controller.signal.aborted ? `no data arrived for ${SILENCE_MS / 1000} s` : messageOf(error) || "no connection",
        true,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  return async (url, file) => {
    const { host } = new URL(url);
    for (let count = 1; (failures.get(host) ?? 0) < MAX_FAILURES; count += 1) {
      try {
        await attempt(url, file);
        return void failures.delete(host);
      } catch (error) {
        if (!(error instanceof DownloadError && error.isTemporary)) throw error;
        if (count === ATTEMPTS) {
          failures.set(host, (failures.get(host) ?? 0) + 1);
          throw error;
        }
        await sleep(1000 * Math.min(error.waitSeconds, MAX_WAIT_S));
      }
    }
    throw new DownloadError(`${host} keeps failing`, true);
  };
}
