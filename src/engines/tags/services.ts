import type { Call } from "./calls.js";
import { commonEmbed, embed } from "./markup.js";
import { hyphenated } from "./names.js";
import { videoShortcode } from "./video-shortcodes.js";

type AddressOf = (id: string, call: Call) => string;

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
  speakerdeck: (id) => `https://speakerdeck.com/player/${id}`,
  spotify: (id, { named }) =>
    `https://open.spotify.com/${id.includes("/") ? "" : `${named.get("type") ?? "track"}/`}${id}`,
  streamable: (id) => `https://streamable.com/${id}`,
  tencent: (id) => `https://v.qq.com/x/page/${id}.html`,
  twitch: (id) => `https://www.twitch.tv/videos/${id}`,
  youku: (id) => `https://v.youku.com/v_show/id_${id}.html`,
};
const COMMON = ["youtube", "vimeo", "peertube", "tweet", "twitter", "instagram", "gist"];
const ID_KEY = /^(?:(?:video|project|tweet|bv|a|v)-?)?id$|^(?:video|v|code|repo|model|dataset|slug)$/;

/** Embeds what a tag such as `youtubeLite id=…` or `video provider="vimeo" id=…` names. */
export function serviceEmbed(call: Call): string | undefined {
  const { name, named, positional } = call;
  const names = [name, ...["provider", "platform", "service", "type"].map((key) => named.get(key) ?? "")];
  const words = names
    .map(hyphenated)
    .join("-")
    .replace(/\byou-tube\b|\byt\b/, "youtube")
    .replace(/\b(git|code|peer|google|speaker)-(hub|lab|pen|tube|drive|deck)\b/, "$1$2")
    .split("-");
  const service = [...COMMON, ...Object.keys(SERVICES)].find((known) => words.includes(known));
  const ownId = [...named].find(([key]) => ID_KEY.test(hyphenated(key)) || key === service)?.[1];
  const id = ownId ?? positional[0];
  if (!service || !id || /\s/.test(id)) return undefined;
  const title = named.get("title") ?? named.get("label");
  if (/^https?:\/\//.test(id)) return embed(id, title);
  const addressOf = SERVICES[service];
  if (addressOf) return embed(addressOf(id, call), title);
  const given = new Map(named);
  if (ownId) given.set("id", ownId);
  if (title) given.set("title", title);
  const usual = { name: service, positional: ownId && service === "gist" ? [ownId] : positional, named: given };
  return videoShortcode(usual) ?? commonEmbed(usual);
}
