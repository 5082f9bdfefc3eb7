import type { IncomingMessage, ServerResponse } from "node:http";
import { isEndpoint } from "../content/host-rules/source.js";
import { isUnder } from "../content/settings/old-urls.js";
import type { Edition } from "../pages/edition.js";
import { withSuffix } from "../pages/follow-rules.js";
import { oldAddresses, pathAtOldAddress } from "../pages/old-addresses.js";
import { locationForQuery } from "../pages/query-redirects.js";
import { outcomeFor } from "../pages/redirects.js";
import { find } from "../pages/routes.js";
import { HttpError } from "../support/errors.js";
import { type Address, decodePath, splitSuffix, withoutBase } from "../support/urls.js";
import type { FeatureParts } from "./feature-parts.js";
import { abandonBody } from "./http/errors.js";
import { PLAIN, REVALIDATE, SECURITY } from "./http/headers.js";

/** Clients drop their key at a redirect to another host, and a monitor may not follow one. */
const FOR_PROGRAMS = /^\/(?:paste\/?|-\/(?:health|metrics|micropub\/?|indieauth\/token|git(?:\.git)?\/.*))$/;
/** A fediverse server accepts a document only from the host of its id. */
const FEDIVERSE = /^\/(?:\.well-known\/webfinger|-\/(?:actor|outbox|followers|following|(?:posts|quotes)\/[^/]+))$/;
const HEADERS = { ...SECURITY, ...REVALIDATE, "Content-Type": PLAIN, "Access-Control-Allow-Origin": "*" };

const arrivals = new WeakMap<IncomingMessage, Address>();

/** The old address at which a request arrived, if it is answered there. */
export const oldAddressOf = (request: IncomingMessage): Address | undefined => arrivals.get(request);

/** Splits a Host header. The URL parser lowers its case and encodes an international name. */
function readHost(header = ""): { name: string; port: string } {
  const text = Buffer.from(header, "latin1").toString();
  const name = URL.parse(`http://${text}`)?.hostname.replace(/\.$/, "") ?? "";
  return { name, port: /:(\d+)$/.exec(text)?.[1] ?? "" };
}

function readOrigin({ origin }: Address) {
  const { hostname, port, protocol } = new URL(origin);
  return { name: hostname.replace(/\.$/, ""), port, defaultPort: protocol === "https:" ? "443" : "80" };
}

/** Whenever it is unclear which address the client used, the answer is none, because a wrong guess would loop. */
function createMatcher(edition: Edition) {
  const own = readOrigin(edition);
  const all = oldAddresses(edition).map((address) => {
    const old = readOrigin(address);
    return { ...old, address, isOwnHost: old.name === own.name && old.port === own.port };
  });
  const sharesName = all.some(({ name }) => name === own.name);

  return ({ headers, socket, url = "" }: IncomingMessage) => {
    if (headers.host === own.name && !sharesName) return undefined;
    const { name, port } = readHost(headers.host);
    const isProxied = headers["x-forwarded-for"] !== undefined;
    // This proxy has replaced Host with the address of Inkhook itself.
    if (isProxied && port === String(socket.localPort)) return undefined;
    const candidates = all.filter((old) => {
      if (old.name !== name) return false;
      // nginx passes Host without its port.
      if (name !== own.name) return port === "" || old.port === "" || port === old.port;
      const mayBeOwnPort = port === "" ? own.port === "" || isProxied : port === (own.port || own.defaultPort);
      if (mayBeOwnPort || old.isOwnHost) return mayBeOwnPort && old.isOwnHost;
      return (port || old.defaultPort) === (old.port || old.defaultPort);
    });
    const exact = candidates.find(({ address }) => isUnder(url, address.base));
    const match = exact ?? candidates[0];
    if (!match?.isOwnHost) return match;
    // A proxy may strip the site's sub-path, so on its own host only a further sub-path marks a request as old.
    const { base } = match.address;
    const isCurrent = isUnder(url, edition.base) && edition.base.length >= base.length;
    return exact && base !== "" && !isCurrent ? match : undefined;
  };
}

/** Skips the site's own permanent redirect, if it has one for this path. */
function finalLocation(edition: Edition, url: string, mayWork: () => boolean): string {
  const [encoded, suffix] = splitSuffix(url);
  const path = decodePath(encoded);
  const same = edition.base + url;
  if (isEndpoint(path)) return same;
  const byQuery = locationForQuery(edition, path, suffix.slice(1));
  if (byQuery) return byQuery;
  if (find(edition, path) || !mayWork()) return same;
  const outcome = outcomeFor(edition, path, new URLSearchParams(suffix));
  if (outcome.is !== "redirect" || ![301, 308].includes(outcome.status ?? 301)) return same;
  const location = withSuffix(outcome.location, outcome.dropsQuery ? "" : suffix);
  const [back] = splitSuffix(pathAtOldAddress(edition, new URL(location, edition.origin).href) ?? "");
  if (back === encoded) throw new HttpError(404, "A redirect rule of this site leads back to this old address");
  return location;
}

/**
 * Redirects a request for one of `old_urls`, and returns true if it did. A request that cannot follow a redirect only
 * loses its old sub-path, and is then answered as usual.
 */
export function createOldAddressHandler({ cache, guards }: Pick<FeatureParts, "cache" | "guards">) {
  return (edition: Edition, request: IncomingMessage, response: ServerResponse): boolean => {
    const { url: given = "", method } = request;
    const match = given.startsWith("/") && edition.remember("old hosts", () => createMatcher(edition))(request);
    if (!match) return false;
    const { address, isOwnHost } = match;
    const rest = isUnder(given, address.base) ? given.slice(address.base.length) : given;
    const url = rest.startsWith("/") ? rest : `/${rest}`;
    const [path] = splitSuffix(url);
    // The site may have a page of its own below the old sub-path.
    const ownPath = decodePath(withoutBase(splitSuffix(given)[0], edition.base));
    if (isOwnHost && cache.withLive((live) => find(live, ownPath))) return false;

    const isForFediverse = !isOwnHost && edition.settings.fediverse !== undefined && FEDIVERSE.test(path);
    if ((method !== "GET" && method !== "HEAD") || isForFediverse || FOR_PROGRAMS.test(path)) {
      arrivals.set(request, address);
      request.url = edition.base + url;
      return false;
    }
    const target = cache.withLive((live) => finalLocation(live, url, () => guards.wait(request, "render") === 0));
    const location = target.startsWith("/") ? edition.origin + target : target;
    if (request.headers["content-length"] ?? request.headers["transfer-encoding"]) abandonBody(request);
    response.writeHead(301, { ...HEADERS, Location: location }).end(`Moved to ${location}\n`);
    return true;
  };
}
