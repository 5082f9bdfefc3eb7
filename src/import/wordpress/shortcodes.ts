import { lookup } from "mime-types";
import { figure, gallery, link, picture, player } from "../blog/markup.js";
import { plainText } from "../markdown/tree.js";
import type { Attachment } from "./records.js";
import { expandShortcodes, type Shortcode } from "./shortcode-syntax.js";

export interface Surroundings {
  attachment(id: string): Attachment | undefined;
  /** Returns the post's own attachments, in order. */
  attached(): Attachment[];
  unconverted: Set<string>;
}

const kindOf = (url: string) => (lookup(url.replace(/[?#].*/, "")) || "").split("/")[0];

/** Another site's player becomes a link, so that nothing is loaded from there until it is clicked. */
export function embedded(url: string): string {
  const kind = kindOf(url);
  return kind === "audio" || kind === "video" ? player(kind, url) : kind === "image" ? picture(url) : link(url);
}

const urlIn = ({ attributes, body = "" }: Shortcode) =>
  [plainText(body), ...attributes.values()].find((value) => /^(?:https?:)?\/\S+$/.test(value));

function chosen({ attributes }: Shortcode, kind: string, around: Surroundings): Attachment[] {
  const ids = (name: string) => attributes.get(name)?.match(/\d+/g);
  const named = ids("ids") ?? ids("include");
  const excluded = ids("exclude")?.map(around.attachment) ?? [];
  const found =
    named?.map(around.attachment) ??
    around.attached().filter((one) => kindOf(one.url) === kind && !excluded.includes(one));
  if (found.length === 0 || found.includes(undefined))
    around.unconverted.add('files of a gallery that are not in the export (choose "All content" in WordPress)');
  return found.filter((one) => one !== undefined);
}

function caption({ attributes, body = "" }: Shortcode, around: Surroundings): string {
  const [, shown = body, text = ""] = /^(.*?<img\b[^<>]*>(?:\s*<\/a>)?)(.*)$/is.exec(body) ?? [];
  const words = [attributes.get("caption"), text].join(" ");
  return figure(withShortcodes(shown, around), words, attributes.get("align")?.replace(/\W/g, ""));
}

function recording(tag: "audio" | "video", shortcode: Shortcode, around: Surroundings): string | undefined {
  const poster = shortcode.attributes.get("poster");
  const url = urlIn({
    ...shortcode,
    attributes: new Map([...shortcode.attributes].filter(([name]) => name !== "poster")),
  });
  const [own] = url ? [] : around.attached().filter((one) => kindOf(one.url) === tag);
  const mediaUrl = url ?? own?.url;
  return mediaUrl && (kindOf(mediaUrl) ? player(tag, mediaUrl, poster) : link(mediaUrl));
}

const service = (prefix: string) => (shortcode: Shortcode) => {
  const id = shortcode.attributes.get("id") ?? shortcode.attributes.get("0") ?? shortcode.body;
  const url = urlIn(shortcode) ?? (prefix && id && prefix + id.trim());
  return url ? link(url) : undefined;
};

const form = (_: Shortcode, { unconverted }: Surroundings) => {
  unconverted.add("a form, which is left out");
  return "";
};

type Expand = (shortcode: Shortcode, around: Surroundings) => string | undefined;

const SHORTCODES = new Map<string, Expand>(
  Object.entries({
    caption,
    wp_caption: caption,
    gallery: (shortcode, around) =>
      gallery(chosen(shortcode, "image", around).map(({ url, alt, caption: text }) => figure(picture(url, alt), text))),
    playlist(shortcode, around) {
      const tag = shortcode.attributes.get("type") === "video" ? "video" : "audio";
      return chosen(shortcode, tag, around)
        .map(({ url, caption: text }) => figure(player(tag, url), text))
        .join("");
    },
    audio: (shortcode, around) => recording("audio", shortcode, around),
    video: (shortcode, around) => recording("video", shortcode, around),
    embed(shortcode) {
      const url = urlIn(shortcode);
      return url && embedded(url);
    },
    youtube: service("https://www.youtube.com/watch?v="),
    vimeo: service("https://vimeo.com/"),
    gist: service("https://gist.github.com/"),
    tweet: service("https://x.com/i/status/"),
    wpvideo: service("https://videopress.com/v/"),
    videopress: service("https://videopress.com/v/"),
    ...Object.fromEntries(
      ["soundcloud", "instagram", "googlemaps", "spotify", "flickr"].map((name) => [name, service("")]),
    ),
    ...Object.fromEntries(
      ["contact-form", "contact-form-7", "wpforms", "gravityform", "ninja_form"].map((name) => [name, form]),
    ),
    mathjax: () => "",
    latexpage: () => "",
  } satisfies Record<string, Expand>),
);

/** Converts WordPress's and Jetpack's shortcodes to HTML. Other plugins' shortcodes stay as text. */
export function withShortcodes(html: string, around: Surroundings): string {
  return expandShortcodes(html, (shortcode) => {
    const { name, attributes, body } = shortcode;
    const text = SHORTCODES.get(name)?.(shortcode, around);
    // Text such as [sic] is not a shortcode.
    const isShortcode =
      body !== undefined || name.includes("_") || [...attributes.keys()].some((key) => !/^\d/.test(key));
    if (text === undefined && isShortcode) around.unconverted.add(`the shortcode [${name}], which stays as text`);
    return text;
  });
}
