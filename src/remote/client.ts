import { lookup } from "node:dns";
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { packageVersion } from "../support/paths.js";
import { MB } from "../support/sizes.js";
import { isPublicAddress } from "./addresses.js";

const MAX_HOPS = 5;
export const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** The request is not allowed, so it should not be retried. */
export class RefusedFetch extends Error {}

export class PrivateAddress extends RefusedFetch {}

export interface Outgoing {
  method?: "GET" | "HEAD" | "POST";
  /** A function is called for each redirect, for headers that sign the URL. */
  headers?: Record<string, string> | ((url: URL) => Promise<Record<string, string>>);
  body?: string;
  wants?(type: string): boolean;
}

export interface Fetched {
  url: URL;
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
  isCut: boolean;
}

export interface ClientOptions {
  allows?(address: string): boolean;
  maxBytes?: number;
  /** The limit for the whole request, including redirects and the body. */
  timeoutMs?: number;
  followsRedirects?: boolean;
  keepAlive?: boolean;
  signal?: AbortSignal;
}

export const addressRule = (allowPrivate: boolean) => (allowPrivate ? () => true : isPublicAddress);

/** Node reads a header as Latin-1, so each of these characters is one byte that the server did not encode. */
const encodeRawBytes = (header: string) =>
  header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);

/** The client for all outgoing HTTP requests except those of `inkhook paste`. It limits addresses, size and time. */
export function createClient(options: ClientOptions = {}) {
  const { allows = isPublicAddress, maxBytes = MB, timeoutMs = 20_000, followsRedirects = true } = options;
  const refusal = (host: string) =>
    new PrivateAddress(`${host} is not a public address; \`serve --allow-private-fetch\` allows private ones`);

  /** The socket connects to the addresses that were checked, which prevents DNS rebinding. */
  const checkedLookup: LookupFunction = (host, hints, done) =>
    lookup(host, { ...hints, all: true }, (error, found = []) => {
      const allowed = found.filter(({ address }) => allows(address));
      if (error || !allowed[0]) done(error ?? refusal(host), []);
      else if (hints.all) done(null, allowed);
      else done(null, allowed[0].address, allowed[0].family);
    });

  async function open(url: URL, { method = "GET", headers, body }: Outgoing, signal: AbortSignal) {
    if (!/^https?:$/.test(url.protocol)) throw new RefusedFetch("only http and https addresses are fetched");
    if (url.username || url.password)
      throw new RefusedFetch("the URL has a user name or password, which Inkhook does not send");
    const host = url.hostname.replace(/^\[|\]$/g, "");
    if (isIP(host) && !allows(host)) throw refusal(host);
    const all = {
      "user-agent": `Inkhook/${packageVersion()}`,
      "accept-encoding": "gzip",
      ...(typeof headers === "function" ? await headers(url) : headers),
    };
    const send = url.protocol === "https:" ? httpsRequest : httpRequest;
    return new Promise<IncomingMessage>((resolve, reject) => {
      send(
        url,
        { method, headers: all, signal, agent: options.keepAlive ? undefined : false, lookup: checkedLookup },
        resolve,
      )
        .on("error", reject)
        .end(body);
    });
  }

  /** Resolves at the headers. The caller reads or destroys `body`. */
  async function stream(address: string | URL, outgoing: Outgoing, signal: AbortSignal) {
    let url = new URL(address);
    for (let hop = 0; hop <= MAX_HOPS; hop += 1) {
      const response = await open(url, outgoing, signal);
      const { statusCode: status = 0, headers } = response;
      if (headers.location) headers.location = encodeRawBytes(headers.location);
      // A 303 means that the POST was accepted, so it is not repeated.
      const next = followsRedirects && REDIRECTS.has(status) && !(status === 303 && outgoing.body) && headers.location;
      if (!next) {
        const isPacked = headers["content-encoding"] === "gzip";
        const body: Readable = isPacked ? pipeline(response, createGunzip(), () => {}) : response;
        return { url, status, headers, body };
      }
      response.destroy();
      if (!URL.canParse(next, url.href)) throw new RefusedFetch("it redirects to an invalid URL");
      url = new URL(next, url);
    }
    throw new RefusedFetch(`it redirects more than ${MAX_HOPS} times`);
  }

  async function fetch(address: string | URL, outgoing: Outgoing = {}): Promise<Fetched> {
    const controller = new AbortController();
    const abort = () => controller.abort();
    const timer = setTimeout(abort, timeoutMs);
    options.signal?.addEventListener("abort", abort);
    try {
      const { body, ...head } = await stream(address, outgoing, controller.signal);
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of outgoing.wants?.(head.headers["content-type"] ?? "") === false ? [] : body) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > maxBytes) break;
      }
      body.destroy();
      return { ...head, body: Buffer.concat(chunks, Math.min(size, maxBytes)), isCut: size > maxBytes };
    } catch (error) {
      if (!controller.signal.aborted) throw error;
      throw Object.assign(new Error(`no complete response arrived in ${timeoutMs / 1000} s`), { code: "ETIMEDOUT" });
    } finally {
      clearTimeout(timer);
      options.signal?.removeEventListener("abort", abort);
    }
  }

  return { fetch, stream };
}

export type Client = ReturnType<typeof createClient>;

export const isTemporary = (status: number): boolean => status >= 500 || status === 429 || status === 408;

export const postForm = (client: Client, url: string | URL, fields: Record<string, string>): Promise<Fetched> =>
  client.fetch(url, {
    method: "POST",
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body: String(new URLSearchParams(fields)),
    wants: () => false,
  });
