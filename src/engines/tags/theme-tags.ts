import type { Call } from "./calls.js";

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
    return call.opening.startsWith("{%") && call.named.size === 0 && call.words.includes(",") && !/^"/.test(call.words)
      ? withNamed(call, Object.fromEntries(keys.map((key, at) => [key, values[at]])))
      : call;
  };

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
};

export const asThemeMeansIt = (call: Call): Call =>
  (Object.hasOwn(THEME_TAGS, call.name) && THEME_TAGS[call.name]?.(call)) || call;
