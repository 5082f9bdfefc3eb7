import type { QuartzConfig } from "./config.js";

type Slugs = QuartzConfig["slugs"];

/** Quartz's spelling of a path or a tag in an address. */
export function spell(text: string, slugs: Slugs): string {
  const common = text.replace(/\s/g, "-").replaceAll("%", "-percent").replaceAll("#", "").replace(/\/$/, "");
  if (slugs === "early") return common.replaceAll("?", "-q");
  const plain = common.replaceAll("&", "-and-").replaceAll("?", "");
  return slugs === "5" ? plain.replace(/[<>:"|*]/g, "").toLowerCase() : plain;
}

/** A note's address, which ends in a slash only if the note introduces its folder. */
export function noteUrl(inner: string, slugs: Slugs): string {
  const parts = spell(inner.replace(/\.md$/, ""), slugs).split("/");
  const name = parts.pop() ?? "";
  const isIndex = /^_?index$/.test(name) || (slugs === "5" && name === parts.at(-1));
  return ["", ...parts, isIndex ? "" : name].join("/");
}

export function fileUrl(inner: string, slugs: Slugs): string {
  const extension = /\.[a-z0-9]+$/i.exec(inner)?.[0] ?? "";
  return `/${spell(inner.slice(0, inner.length - extension.length), slugs)}${extension}`;
}
