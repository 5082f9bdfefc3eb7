import type { Call } from "./calls.js";
import { commonEmbed, embed } from "./markup.js";
import { hasWord, hyphenated } from "./names.js";
import { videoShortcode } from "./video-shortcodes.js";

type AddressOf = (id: string, call: Call) => string | undefined;

const KIND = /^(?:song|track|album|playlist|artist|episode|show)$/;
const kindIn = ({ named, positional }: Call) =>
  [named.get("type") ?? "", ...positional].find((word) => KIND.test(word));

function mastodon(id: string, { named, positional }: Call): string | undefined {
  const server = ["server", "instance", "host", "domain"].map((key) => named.get(key)).find(Boolean) ?? positional[0];
  const host = /^(?:https:\/\/)?([\w-]+(?:\.[\w-]+)+)\/?$/.exec(server ?? "")?.[1];
  const user = (named.get("user") ?? named.get("username"))?.replace(/^@?/, "@");
  return host && /^\w+$/.test(id) ? `https://${host}/${user ?? "web/statuses"}/${id}` : undefined;
}

/** The services that themes embed by an id. */
const SERVICES: Record<string, AddressOf> = {
  asciinema: (id) => `https://asciinema.org/a/${id}`,
  bilibili: (id) => `https://www.bilibili.com/video/${/^\d+$/.test(id) ? "av" : ""}${id}`,
  caniuse: (id) => `https://caniuse.com/${id}`,
  codeberg: (id) => `https://codeberg.org/${id}`,
  codepen: (id, { named }) => `https://codepen.io/${named.get("user") ?? "anon"}/pen/${id}`,
  dailymotion: (id) => `https://www.dailymotion.com/video/${id}`,
  github: (id) => `https://github.com/${id}`,
  gitlab: (id, { named }) => `https://gitlab.com/${named.has("projectID") ? "projects" : "-/snippets"}/${id}`,
  googledrive: (id) => `https://drive.google.com/file/d/${id}/view`,
  huggingface: (id, { named }) => `https://huggingface.co/${named.has("dataset") ? "datasets/" : ""}${id}`,
  loom: (id) => `https://www.loom.com/share/${id}`,
  mastodon,
  netease: (id, call) => `https://music.163.com/${kindIn(call) ?? "song"}?id=${id}`,
  slideshare: (id) =>
    `https://www.slideshare.net/${id.includes("/") ? "" : `slideshow/embed_code/${/^\d+$/.test(id) ? "" : "key/"}`}${id}`,
  soundcloud: (id, call) =>
    /^\d+$/.test(id)
      ? `https://w.soundcloud.com/player/?url=https://api.soundcloud.com/${kindIn(call) === "playlist" ? "playlists" : "tracks"}/${id}`
      : `https://soundcloud.com/${id}`,
  speakerdeck: (id) => `https://speakerdeck.com/player/${id}`,
  spotify: (id, call) =>
    `https://open.spotify.com/${id.includes("/") ? "" : `${call.named.get("type") ?? kindIn(call) ?? "track"}/`}${id}`,
  strava: (id) => `https://www.strava.com/activities/${id.split("/")[0]}`,
  streamable: (id) => `https://streamable.com/${id}`,
  tencent(id, call) {
    const kind = kindIn(call);
    if (!kind) return `https://v.qq.com/x/page/${id}.html`;
    return `https://y.qq.com/n/ryqq/${kind === "artist" ? "singer" : kind === "playlist" ? kind : `${kind}Detail`}/${id}`;
  },
  twitch: (id) => `https://www.twitch.tv/videos/${id}`,
  youku: (id) => `https://v.youku.com/v_show/id_${id}.html`,
};
const COMMON = ["youtube", "vimeo", "peertube", "tweet", "twitter", "instagram", "gist"];
const ID_KEY =
  /^(?:(?:video|project|tweet|track|song|activity|status|post|pen|bv|a|v)-?)?id$|^(?:data-)?(?:slug-?)?hash$|^(?:video|v|code|repo|model|dataset|slug|pen|track)$/;
const AFFIX = "(?:embed(?:ded)?|player|video|audio|music|clip|lite|lazy|responsive|i?frame|card|widget|post|my)*";
/** A service's name may be split, as in `YouTube`, or joined to a word, as in `youtubeplayer`. */
const NAMES = [...COMMON, ...Object.keys(SERVICES)].map((service) => ({
  service,
  isIn: hasWord(AFFIX + (service === "youtube" ? "(?:you-?tube|yt)" : [...service].join("-?")) + AFFIX),
}));
/** Such a tag may name its service in any argument. */
const isPlayer = hasWord("video|audio|music|meting|media|embed|\\w?player");

export const isService = (word: string): boolean => NAMES.some(({ service }) => service === word);

/** Embeds what a tag such as `youtubeLite id=…`, `video provider="vimeo" id=…` or `music netease song ID` names. */
export function serviceEmbed(call: Call): string | undefined {
  const { name, named } = call;
  const names = [name, ...["provider", "platform", "service", "type"].map((key) => named.get(key) ?? "")];
  const others = isPlayer(name) ? [...call.positional, ...named.keys(), named.get("server")] : [];
  const service = NAMES.find(({ service, isIn }) => names.some(isIn) || others.includes(service))?.service;
  const positional = call.positional.filter((word) => !(word === service && isPlayer(name)));
  const ownId = [...named].find(([key]) => ID_KEY.test(hyphenated(key)) || key === service)?.[1];
  const id = ownId ?? (service === "mastodon" ? positional.at(-1) : positional.find((word) => !KIND.test(word)));
  if (!service || !id || /\s/.test(id)) return undefined;
  const title = named.get("title") ?? named.get("label");
  if (/^https?:\/\//.test(id)) return embed(id, title);
  const addressOf = SERVICES[service];
  if (addressOf) {
    const address = addressOf(id, call);
    return address && embed(address, title);
  }
  const given = new Map(named);
  if (ownId) given.set("id", ownId);
  if (title) given.set("title", title);
  const usual = { name: service, positional: ownId && service === "gist" ? [ownId] : positional, named: given };
  return videoShortcode(usual) ?? commonEmbed(usual);
}
