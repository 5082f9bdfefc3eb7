/** A video on another site. */
export interface HostedVideo {
  /** The name that readers know the site by. */
  site: string;
  /** The address of its player, which starts as soon as it is loaded. */
  player: string;
}

const YOUTUBE_HOST = /^(?:(?:www|m|music)\.)?youtube(?:-nocookie)?\.com$/;
const VIMEO_PATH = /^(?:\/video|\/channels\/[\w-]+|\/groups\/[\w-]+\/videos)?\/(\d+)(?:\/([0-9a-f]+))?\/?$/;
/** PeerTube runs on any host, so only its paths and its two kinds of id identify it. */
const PEERTUBE_PATH = /^\/(?:w|videos\/(?:watch|embed))\/([\w-]+)\/?$/;
const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const BASE58_ID = /^[1-9a-km-zA-HJ-NP-Z]{22}$/;
/** Wikis have pages under `/w/` too. A random id hardly ever reads as words. */
const WORDS = /^[A-Za-z][a-z]+(?:[A-Z][a-z]+)*\d*$/;

/** Reads `t=90`, `start=90s` or `#t=1m30s` as seconds. */
function startOf({ searchParams, hash }: URL): number {
  const written = searchParams.get("t") ?? searchParams.get("start") ?? /^#t=(.*)/.exec(hash)?.[1] ?? "";
  const [, hours = 0, minutes = 0, seconds = 0] = /^(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s?)?$/.exec(written) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

function playerUrl(base: string, options: Record<string, string | number | null | undefined>): string {
  const given = Object.entries(options).flatMap(([name, value]): [string, string][] =>
    value ? [[name, String(value)]] : [],
  );
  return `${base}?${new URLSearchParams([["autoplay", "1"], ...given])}`;
}

function youtubeId({ hostname, pathname, searchParams }: URL): string | null | undefined {
  if (hostname === "youtu.be") return pathname.split("/")[1];
  if (!YOUTUBE_HOST.test(hostname)) return undefined;
  if (pathname === "/playlist" && searchParams.has("list")) return "videoseries";
  return pathname === "/watch" ? searchParams.get("v") : /^\/(?:embed|shorts|live|v)\/([^/]+)/.exec(pathname)?.[1];
}

function onYoutube(url: URL): HostedVideo | undefined {
  const id = youtubeId(url);
  if (!id || !/^[\w-]+$/.test(id)) return undefined;
  const options = { start: startOf(url), end: url.searchParams.get("end"), list: url.searchParams.get("list") };
  return { site: "YouTube", player: playerUrl(`https://www.youtube-nocookie.com/embed/${id}`, options) };
}

function onVimeo(url: URL): HostedVideo | undefined {
  const [, id, secret] = (/^(?:www\.|player\.)?vimeo\.com$/.test(url.hostname) && VIMEO_PATH.exec(url.pathname)) || [];
  if (!id) return undefined;
  const player = playerUrl(`https://player.vimeo.com/video/${id}`, { dnt: 1, h: secret ?? url.searchParams.get("h") });
  return { site: "Vimeo", player: startOf(url) ? `${player}#t=${startOf(url)}s` : player };
}

function onPeertube(url: URL): HostedVideo | undefined {
  const id = PEERTUBE_PATH.exec(url.pathname)?.[1] ?? "";
  if (!UUID.test(id) && (!BASE58_ID.test(id) || WORDS.test(id))) return undefined;
  // With peer-to-peer transfer, other viewers would learn the reader's IP address.
  return { site: url.host, player: playerUrl(`${url.origin}/videos/embed/${id}`, { p2p: "0", start: startOf(url) }) };
}

/** Recognises the address of a video on YouTube, Vimeo or a PeerTube server. */
export function hostedVideoAt(address: string): HostedVideo | undefined {
  const url = /^https?:\/\//i.test(address) ? URL.parse(address) : null;
  return url ? (onYoutube(url) ?? onVimeo(url) ?? onPeertube(url)) : undefined;
}
