import type { Call } from "./calls.js";
import { isAddress } from "./separators.js";

const withNamed = (call: Call, values: Record<string, string | undefined>): Call => ({
  ...call,
  positional: [],
  named: new Map(Object.entries(values).flatMap(([key, value]) => (value?.trim() ? [[key, value.trim()]] : []))),
});

const withoutArguments = (call: Call) => withNamed(call, {});

/** Names the arguments of a Hexo tag that separates them with commas. */
const byCommas =
  (...keys: string[]) =>
  (call: Call): Call => {
    const values = call.words.split(",").map((value) => value.trim().replace(/^(["'])(.*)\1$/, "$2"));
    // Volantis has the same tags with the address last.
    if (keys[0] === "href" && values.findIndex(isAddress) > 0) return call;
    return call.opening.startsWith("{%") &&
      [...call.named.keys()].every((key) => key === "type") &&
      call.words.includes(",") &&
      !call.words.includes("::") &&
      !/^"/.test(call.words)
      ? withNamed(call, Object.fromEntries(keys.map((key, at) => [key, values[at]])))
      : call;
  };

/** The notes of the Tufte themes begin with an id. */
const withoutId = (call: Call): Call =>
  call.positional.length > 1 && /^\S+$/.test(call.positional[0] ?? "") && /["']/.test(call.words.at(-1) ?? "")
    ? { ...call, positional: call.positional.slice(1) }
    : call;

/** LoveIt's link takes an address, a text and a tooltip. */
function withoutTooltip(call: Call): Call {
  const { opening, named, positional } = call;
  if (named.has("content")) return { ...call, named: new Map([...named].filter(([key]) => key !== "title")) };
  const hasText = opening.startsWith("{{") && isAddress(positional[0] ?? "") && positional[1];
  return hasText ? { ...call, positional: positional.slice(0, 2) } : call;
}

/** The tags of well-known themes whose arguments the general rules would misread. */
const THEME_TAGS: Record<string, (call: Call) => Call> = {
  // Hexo's NexT and Butterfly.
  btn: byCommas("href", "text"),
  button: byCommas("href", "text"),
  hideInline: byCommas("text"),
  hideBlock: byCommas("summary"),
  hideToggle: byCommas("summary"),
  fullimage: byCommas("src", "alt", "title"),
  label: (call) => (/^\w*\s*@/.test(call.words) ? withNamed(call, { text: call.words.replace(/^.*?@/, "") }) : call),
  timeline: byCommas("title"),
  // jekyll-tabs has the group's name before the tab's.
  tab: (call) =>
    call.opening.startsWith("{%") && call.positional.length > 1
      ? { ...call, positional: call.positional.slice(1) }
      : call,
  // These name a group of tabs, a default picture, or an icon.
  tabs: (call) => (call.opening.startsWith("{%") ? withoutArguments(call) : call),
  subtabs: withoutArguments,
  subsubtabs: withoutArguments,
  linkgrid: withoutArguments,
  lg: withoutArguments,
  alert: (call) => ({ ...call, positional: call.positional.filter((word) => !/^[a-z]+(?:-[a-z]+)+$/.test(word)) }),
  // Blowfish's card for another post.
  article: (call) => (call.named.has("link") ? withNamed(call, { href: call.named.get("link") }) : call),
  // LoveIt, DoIt and FixIt take a kind, a title and whether the box is open.
  admonition: (call) =>
    call.positional.length > 1 ? withNamed(call, { type: call.positional[0], title: call.positional[1] }) : call,
  style: withoutArguments,
  link: withoutTooltip,
  sidenote: withoutId,
  marginnote: withoutId,
  marginfigure: withoutId,
};

export const asThemeMeansIt = (call: Call): Call =>
  (Object.hasOwn(THEME_TAGS, call.name) && THEME_TAGS[call.name]?.(call)) || call;
