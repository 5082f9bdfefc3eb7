import { posix } from "node:path";
import { escapeHtml } from "../../../support/text.js";
import { decodePath, isExternal, splitSuffix } from "../../../support/urls.js";
import { marker } from "../markers.js";

const AUDIO = /\.(?:mp3|m4[ab]|aac|og[ga]|opus|flac|wav|weba)$/i;
const VIDEO = /\.(?:mp4|m4v|mov|webm|ogv|mkv|3gp)$/i;
/** The attributes of a picture that a player has no use for, or that are written in another way. */
const LEFT_OUT = /^(?:src|srcset|sizes|alt|loading|decoding|controls|playsinline)$/;

export function playerFor(url: string): "audio" | "video" | undefined {
  const [path] = splitSuffix(url);
  if (AUDIO.test(path)) return "audio";
  return VIDEO.test(path) ? "video" : undefined;
}

/** A player for a recording that was written as a picture. It holds a link, for the programs that play nothing. */
export function player(
  tag: "audio" | "video",
  url: string,
  attributes: Map<string, string>,
  isInLink: boolean,
): string {
  const alt = attributes.get("alt");
  const own = [...attributes].filter(([name]) => !LEFT_OUT.test(name));
  const all = new Map([
    // A video's metadata gives it its size and first frame. Another site is not contacted until the reader plays.
    ["preload", tag === "video" && !isExternal(url) ? "metadata" : "none"],
    ["src", marker("url", url)],
    ...(alt ? [["aria-label", alt] as const] : []),
    ...own,
  ]);
  const written = [...all].map(([name, value]) => ` ${name}="${value}"`).join("");
  const name = alt || escapeHtml(posix.basename(decodePath(splitSuffix(url)[0])));
  const fallback = isInLink ? name : `<a href="${marker("url", url)}">${name}</a>`;
  return `<${tag} controls${tag === "video" ? " playsinline" : ""}${written} data-player="">${fallback}</${tag}>`;
}

const PLAYER = /<(audio|video) controls[^<>]* data-player="">(.*?)<\/\1>/gs;

/** Replaces these players by their links, in a finished body. */
export const playersAsLinks = (html: string): string => html.replace(PLAYER, "$2");
