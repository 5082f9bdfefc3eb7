import { LITERAL_BRACE } from "../../content/marker-characters.js";
import { isShownPicture } from "../../content/media.js";
import { playerFor } from "../../content/render/media/players.js";
import { hostedVideoAt } from "../../content/render/media/video-sites.js";
import { splitSuffix } from "../../support/urls.js";
import { sourceLink } from "./arguments.js";
import type { Call } from "./calls.js";
import { hasWord, hyphenated, isKeystroke, isPassword, isSecret } from "./names.js";
import type { Address } from "./plain-html.js";

const isTitle = hasWord("title|summary|label|header|heading|name|question|term|dt");
const isText = hasWord(
  "(?:fig)?caption|text|content|desc|description|subtitle|subheader|excerpt|message|msg|note|quote|answer|badge|" +
    "author|by|cite|source|credits?|attr|attribution|copyright|artist|location|date|tooltip|comment",
);
const isLayout = hasWord(
  "class(?:es|name)?|style|css|icon|colou?r|width|height|sizes?|srcset|align|position|float|margin|padding|ratio|" +
    "layout|rel|target|loading|allow|sandbox|options?|command|types?|id|params|group|format|thumb|thumbnail|placeholder|client",
);
const isLinkKey = hasWord("href|link|url|to|(?:attr|page)(?:link|ref)");
const isSourceKey = hasWord("src|path|file|filename|url|image|img|photo|picture");
const isPictureName = hasWord("img|image|figure|fig|picture|pic|photo|screenshot|\\w+(?:img|image)|lightbox|fancybox");
const isKeyboard = hasWord("kbd|keys?|keyboard|shortcut|hotkey");
const isFrameName = hasWord("iframe|embed|video|audio|pdf|\\w?player|slides?");
export const isLinkName = hasWord("\\w*link|button|btn|a|cta|download");

const URL_LIKE = /^(?:(?:https?:)?\/\/\S+|(?:mailto|tel):\S+|\.{0,2}\/\S*|[^\s:]+\.(?:pdf|zip))$/i;
/** Words that choose a look. */
const STYLE =
  /^(?:true|false|left|right|center|centre|top|bottom|small|medium|large|larger|wide|full|block|inline|outline|open|checked|regular|cyan|default|primary|secondary|success|info|note|tip|important|warning|danger|error|caution|flat|modern|simple|disabled|no-icon|Fit|Fill|Resize|Crop|red|green|blue|yellow|orange|purple|pink|gr[ae]y|#[\da-f]{3,8}|-?[\d.]+(?:px|r?em|%|x\d*|-\d+)?|fa[bsr]?(?:[ -].*)?|[\w-]+: ?[^ ]+;.*|--\w+|)$/;
/** An id or a key, which means nothing to a reader and may be secret. */
const OPAQUE = /^(?=.*\d)(?=.*[a-z])[\w+/=.-]{10,}$|^[\w+/=-]{24,}$/i;

const COLOUR = /^(?:red|green|blue|cyan|yellow|orange|purple|pink|gr[ae]y)$/;
const OTHER_SIZE = /^(.+)-(?:x?[sl]|m|sm|md|lg|small|medium|large|full|hd|2x|retina|webp|avif)$/;

export const isStyle = (word: string): boolean => STYLE.test(word);

/** Whether a word is a usual name for an argument. */
export const isOption = (key: string): boolean =>
  /^(?:alt|bg|child)$/.test(key) ||
  [isTitle, isText, isLayout, isLinkKey, isSourceKey, isSecret].some((test) => test(key));

export const isProse = (text: string): boolean => /\p{L}/u.test(text) && /\s|[^\0-\x7f]/.test(text);

/** A tag's arguments, by what they are for. Texts are Markdown. */
export interface Arguments {
  addresses: Address[];
  alt?: string;
  poster?: string;
  titles: string[];
  texts: string[];
  /** The words among the positional arguments. */
  loose: string;
  /** If all of those seem to choose a look, the one that is most likely to be the content. */
  likeliest?: string;
}

function kindOf(value: string, key: string, name: string): Address["kind"] | undefined {
  if (/[\n*]/.test(value) || (/\s/.test(value) && key && !isSourceKey(key))) return undefined;
  if (isShownPicture(splitSuffix(value)[0])) return "picture";
  if (playerFor(value)) return "recording";
  if (key && hasWord("image|img|photo|picture")(key) && URL_LIKE.test(value)) return "picture";
  const isMain = key ? isSourceKey(key) : URL_LIKE.test(value);
  if (isMain && isPictureName(name) && !/link|href/i.test(key)) return "picture";
  if (isMain && URL_LIKE.test(value) && (isFrameName(name) || (hostedVideoAt(value) && !isLinkName(name))))
    return "embed";
  return URL_LIKE.test(value) || (isLinkKey(key) && /href|link|url|ref/i.test(key) && !STYLE.test(value))
    ? "link"
    : undefined;
}

/** Words that choose a look come before or after a text, and the same words inside it are part of it. */
function withoutStyles(words: string[]): string[] {
  const isWord = (word: string) => !STYLE.test(word.replace(/,$/, ""));
  return words.slice(Math.max(0, words.findIndex(isWord)), words.findLastIndex(isWord) + 1);
}

/** Hexo's players quote a whole option, as in `"url=…"`. */
function withKey(word: string): readonly [key: string, value: string] {
  const [, key = "", value = word] = /^(\w+)=(\S+)$/.exec(word) ?? [];
  return [key, value];
}

/** A tag such as `api-key` holds a secret, but `key "Enter"` and `key-point "Some words"` do not. */
function isSecretOf(name: string, value: string): boolean {
  if (!isSecret(name)) return false;
  const isAbout = hyphenated(name).startsWith("key-") && !isPassword(name) && isProse(value);
  return !isAbout && !(isKeyboard(name) && isKeystroke(value));
}

/** A tag that names an entry by its file, as in `ref(to="blog/rake.md")`, becomes a link to it. */
export function asEntryLink(call: Call): Call | undefined {
  const { name, named, positional, inner } = call;
  const isLink = isLinkName(name) || hasWord("\\w*ref|post|page|article")(name);
  // These show a file's name or its text.
  if (!isLink && (inner !== undefined || hasWord("\\w*(?:file|code|include|import)\\w*|path")(name))) return undefined;
  if (named.has("href")) return undefined;
  const given = [...positional.map((value) => ["", value] as const), ...named];
  const [key, path] =
    given.find(
      ([key, value]) =>
        /^[^\s:*]+\.(?:mdx?|markdown)(?:#\S*)?$/.test(value) &&
        (key ? ![isTitle, isText, isSecret].some((test) => test(key)) : !isSecret(name)) &&
        (isLink || value.includes("/") || isLinkKey(key) || /^(?:page|post)$/.test(key)),
    ) ?? [];
  if (!path) return undefined;
  const others = [...named].filter(([other]) => other !== key);
  return {
    ...call,
    positional: positional.filter((value) => value !== path),
    named: new Map([...others, ["href", sourceLink(path.replace(/^@\//, ""))]]),
  };
}

/** `printed` is the text that the tag's template writes, as far as it is known. */
export function sortArguments({ name, named, positional }: Call, printed = ""): Arguments {
  const sorted: Arguments = { addresses: [], titles: [], texts: [], loose: "" };
  const loose: string[] = [];
  const unnamed = positional.filter((value) => !isSecretOf(name, value)).map(withKey);
  const keys = new Set([...named.keys()].map(hyphenated));
  for (const [given, written] of [...unnamed, ...named]) {
    const key = /^keys?$/.test(given) && isKeyboard(name) && isKeystroke(written) ? "" : given;
    // `src_l` beside `src` is the same picture.
    if (keys.has(OTHER_SIZE.exec(hyphenated(key))?.[1] ?? "") && isShownPicture(splitSuffix(written)[0])) continue;
    const value = written.replaceAll(LITERAL_BRACE, "{").trim();
    if (!value || isSecret(key) || isLayout(key) || /^javascript:\S/i.test(value)) continue;
    const list = value
      .replace(/^[[{]|[\]}]$|,$/g, "")
      .split(/\s*,\s*/)
      .map((item) => item.replace(/^["']|["']$/g, ""));
    const isList = list.every((item) => isShownPicture(item) && !item.includes("*"));
    const kind = kindOf(value.replace(/,$/, ""), key, name);
    if (hasWord("alt")(key)) sorted.alt = value;
    else if (key === "poster" || (key === "pic" && isFrameName(name))) sorted.poster = value;
    else if (isTitle(key) && !(kind && /name/i.test(key)) && !isLinkKey(key)) sorted.titles.push(value);
    else if (hasWord("caption")(key) && !isLinkKey(key)) sorted.texts.push(value);
    else if (isList && list.length > 1)
      sorted.addresses.push(...list.map((url) => ({ kind: "picture" as const, url })));
    else if (kind) {
      const isTarget = kind === "picture" && sorted.addresses.length + named.size > 1 && /link|href/i.test(key);
      sorted.addresses.push({ kind: isTarget ? "link" : kind, url: value.replace(/,$/, "") });
    } else if (!key) loose.push(...(OPAQUE.test(value) && !printed.includes(value) ? [] : [value]));
    else if (/^(?:true|false)$/.test(value)) continue;
    else if (isText(key) || isProse(value) || (value.length > 1 && printed.includes(value))) sorted.texts.push(value);
  }
  sorted.loose = withoutStyles(loose)
    .join(" ")
    .replace(/^[\s,@]+|[\s,]+$/g, "");
  const plain = sorted.loose
    ? []
    : loose.filter((word) => /^(?!true$|false$|fa[bsr]?$)(?:[a-z]+|-?[\d.]+%?)$/i.test(word));
  sorted.likeliest = plain.findLast((word) => !COLOUR.test(word)) ?? plain.at(-1);
  return sorted;
}
