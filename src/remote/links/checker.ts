import { lookup } from "node:dns/promises";
import { STATUS_CODES } from "node:http";
import { codeOf, messageOf } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import { utcMinute } from "../../support/text.js";
import { type Client, type Fetched, PrivateAddress, REDIRECTS } from "../client.js";
import type { LinkCache } from "./cache.js";
import { createHosts, type Host, type Pace, POLITE } from "./hosts.js";

const DAY_MS = 86_400_000;
const KEEP_MS = { alive: 7 * DAY_MS, gone: DAY_MS };
const MAX_HOPS = 10;
const ATTEMPTS = 3;
const DEFAULT_WAIT_MS = 5000;
const MAX_WAIT_MS = 60_000;
const MAX_TIMEOUTS = 3;
const ACCEPT = { accept: "text/html,*/*;q=0.8" };

export interface Verdict {
  is: "alive" | "gone" | "unknown" | "private";
  why: string;
  isCached?: boolean;
}

type Method = "HEAD" | "GET";
type Step = Verdict | { is: "redirect"; location: string; method: Method };

export interface CheckerOptions {
  /** It must not follow redirects, because each hop waits for its own host. */
  client: Pick<Client, "fetch">;
  cache: LinkCache;
  pace?: Pace;
  canResolveNames?(): Promise<boolean>;
}

/** Some resolvers say that no name exists when there is no network, so a name that always exists is tried too. */
const resolvesKnownName = () =>
  lookup("example.com").then(
    () => true,
    () => false,
  );

const unknown = (why: string): Verdict => ({ is: "unknown", why });
const noSuchName = ({ hostname }: URL): Verdict => ({ is: "gone", why: `the name ${hostname} does not exist` });
const answered = (status: number) => `the server answers ${status} ${STATUS_CODES[status] ?? ""}`.trimEnd();

/** How long a host asks to be left alone, if it does. RFC 9110, section 10.2.3 allows seconds or a date. */
function pauseAskedBy({ status, headers }: Fetched): number | undefined {
  if (status !== 429 && status !== 503) return undefined;
  const written = headers["retry-after"]?.trim() ?? "";
  // `Date.parse` accepts almost any number, but an HTTP date has words in it.
  const date = /[a-z]{3}/i.test(written) ? Date.parse(written) : Number.NaN;
  const ms = /^\d*\.?\d+$/.test(written) ? Math.ceil(Number(written) * 1000) : date - Date.now();
  if (Number.isNaN(ms)) return status === 429 ? DEFAULT_WAIT_MS : undefined;
  return Math.min(Math.max(ms, 0), DAY_MS);
}

function stepOf({ status, headers: { location } }: Fetched, method: Method): Step {
  if (REDIRECTS.has(status) && location) return { is: "redirect", location, method };
  if (status >= 200 && status < 300) return { is: "alive", why: "" };
  return { is: status === 404 || status === 410 ? "gone" : "unknown", why: answered(status) };
}

function causeOf(error: unknown): string {
  const code = codeOf(error);
  if (/^(?:EAI_|ENOTFOUND)/.test(code)) return "its name could not be looked up; check your network";
  if (/^E(?:NET|HOST)(?:UNREACH|DOWN)$/.test(code)) return "its host cannot be reached; check your network";
  if (code === "ECONNREFUSED") return "the connection was refused";
  if (code === "ETIMEDOUT") return "the request timed out";
  if (/CERT|TLS|SSL|SIGNATURE|^EPROTO$/.test(code)) return `the TLS connection failed with ${code}`;
  return messageOf(error) || code;
}

/** Returns a function that tells whether a URL, which has no fragment, still leads to something. */
export function createLinkChecker({
  client,
  cache,
  pace = POLITE,
  canResolveNames = resolvesKnownName,
}: CheckerOptions) {
  const onHost = createHosts(pace);
  const isOnline = once(canResolveNames);
  const steps = new Map<string, Promise<Step>>();

  /** Sends a request, and sends it again after the pause that the host asks for. */
  async function request(url: URL, method: Method, host: Host): Promise<Step> {
    let waitMs: number | undefined;
    for (let attempt = 1; ; attempt += 1) {
      const response = await host.send(
        () => client.fetch(url, { method, headers: ACCEPT, wants: () => false }),
        waitMs,
      );
      host.timeoutsInARow = 0;
      waitMs = pauseAskedBy(response);
      if (waitMs === undefined) return stepOf(response, method);
      if (attempt < ATTEMPTS && waitMs <= MAX_WAIT_MS) continue;
      const until = Date.now() + waitMs;
      // One page that keeps refusing says little about the others, unless the host asks for a real pause.
      if (waitMs <= pace.gapMs) return stepOf(response, method);
      host.givenUp = `${answered(response.status)}, and asks for no requests until ${utcMinute(until + 59_999)}`;
      cache.set({ key: url.host, is: "unknown", why: host.givenUp, until });
      return unknown(host.givenUp);
    }
  }

  async function failure(url: URL, error: unknown, host: Host): Promise<Verdict> {
    if (error instanceof PrivateAddress) return { is: "private", why: `${url.hostname} is a private address` };
    if (codeOf(error) === "ENOTFOUND" && (await isOnline())) return noSuchName(url);
    if (codeOf(error) === "ETIMEDOUT") host.timeoutsInARow += 1;
    if (host.timeoutsInARow >= MAX_TIMEOUTS)
      host.givenUp = `${MAX_TIMEOUTS} requests to ${url.host} timed out in a row`;
    return unknown(causeOf(error));
  }

  /** Many servers mishandle HEAD, so its failure is not believed. */
  async function headOrGet(url: URL, host: Host): Promise<Step> {
    const head = await request(url, "HEAD", host).catch((error) => {
      if (!/^(?:ECONNRESET|ETIMEDOUT|HPE_.*)$/.test(codeOf(error))) throw error;
    });
    const isFinal = head && (head.is === "alive" || head.is === "redirect" || host.givenUp);
    return isFinal ? head : request(url, "GET", host);
  }

  /** These failures send nothing to the host, and are the same for all its URLs, so the others need not wait. */
  const unreachable = new Map<string, Verdict>();

  async function ask(url: URL, method: Method, host: Host): Promise<Step> {
    // RFC 6761, section 6.4: these names never exist.
    if (/\.invalid\.?$/.test(url.hostname)) return noSuchName(url);
    const pause = host.givenUp ?? cache.get(url.host)?.why;
    const known = pause ? unknown(pause) : unreachable.get(url.host);
    if (known) return known;
    try {
      return await (method === "HEAD" ? headOrGet(url, host) : request(url, method, host));
    } catch (error) {
      const verdict = await failure(url, error, host);
      if (error instanceof PrivateAddress || /^(?:ENOTFOUND|EAI_|ENETUNREACH)/.test(codeOf(error)))
        unreachable.set(url.host, verdict);
      return verdict;
    }
  }

  function stepAt(url: URL, method: Method): Promise<Step> {
    const key = `${method} ${url.href}`;
    const step = steps.get(key) ?? onHost(url.host, (host) => ask(url, method, host));
    steps.set(key, step);
    return step;
  }

  /** With GET as the method, each redirect that only HEAD has given is asked for again. */
  async function follow(first: URL, method: Method): Promise<Verdict> {
    let url = first;
    for (let hop = 0; hop <= MAX_HOPS; hop += 1) {
      let step = await stepAt(url, "HEAD");
      if (step.is === "redirect" && step.method === "HEAD") step = await stepAt(url, method);
      if (step.is !== "redirect")
        return hop === 0 ? step : { ...step, why: `it redirects to ${url.href}, and ${step.why}` };
      const next = URL.parse(step.location, url.href);
      if (!next) return unknown("it redirects to an invalid URL");
      next.hash = "";
      url = next;
    }
    return unknown(`it redirects more than ${MAX_HOPS} times`);
  }

  return async (url: string): Promise<Verdict> => {
    const cached = cache.get(url);
    if (cached) return { is: cached.is, why: cached.why, isCached: true };
    const byHead = await follow(new URL(url), "HEAD");
    // Some servers redirect HEAD to an error page, but answer GET.
    const { is, why } = byHead.is === "alive" ? byHead : await follow(new URL(url), "GET");
    if (is === "alive" || is === "gone") cache.set({ key: url, is, why, until: Date.now() + KEEP_MS[is] });
    return { is, why };
  };
}
