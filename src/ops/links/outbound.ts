import { decodeText } from "../../content/decode.js";
import type { Entry } from "../../content/entry.js";
import { formatOf } from "../../content/formats.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import { withinSite } from "../../content/host-rules/source.js";
import { codeFinder } from "../../content/render/find-code.js";
import { oldAddressesOf, pathBelow } from "../../content/settings/old-urls.js";
import type { Plan } from "../../plan/build-plan.js";
import { orElse } from "../../support/errors.js";
import { countLines } from "../../support/text.js";
import { findUses } from "./find-uses.js";

export interface OutboundLink {
  file: string;
  line: number;
  written: string;
  /** What is requested, which has no fragment. Null if the link is not a valid URL. */
  url: string | null;
}

const isWebLink = (value: unknown): value is string => typeof value === "string" && /^(?:https?:)?\/\//i.test(value);

const isPublic = ({ draft, opensAt, closesAt = Number.POSITIVE_INFINITY }: Entry) =>
  !draft && opensAt <= Date.now() && Date.now() < closesAt;

const frontMatterUrls = ({ image, episode, meta }: Entry) =>
  [image, episode?.audio, episode?.transcript, episode?.chapters, meta.link, meta.canonical_url].filter(isWebLink);

function requestedFor(written: string): string | null {
  const url = URL.parse(written.replace(/^\/\//, "https://"));
  if (url) url.hash = "";
  return url?.href ?? null;
}

function commentFinder(body: string, isCode: (offset: number) => boolean): (offset: number) => boolean {
  const inComment = new Uint8Array(body.length);
  for (let start = body.indexOf("<!--"); start !== -1; ) {
    const end = isCode(start) ? start : body.indexOf("-->", start);
    if (end === -1) break;
    inComment.fill(1, start, end);
    start = body.indexOf("<!--", end + 1);
  }
  return (offset) => inComment[offset] === 1;
}

/** Each use of each URL in one file, as [URL, line]. */
function usesIn(text: string, entry: Entry, ofBody: string[]): [string, number][] {
  const { body, bodyLine } = orElse({ fields: null, body: text, bodyLine: 1 }, () => splitFrontMatter(text));
  const isCode = codeFinder(body, formatOf(entry.path) ?? "markdown");
  const isComment = commentFinder(body, isCode);
  // A shortcode makes its URL from an argument, which is usually the URL's last word.
  const guess = (url: string) => {
    const at = body.indexOf(/[\w-]{4,}(?=\W*$)/.exec(url.slice(-200))?.[0] ?? url);
    return at === -1 ? 1 : countLines(body, at) + 1;
  };
  const inBody = findUses(body, ofBody, (offset) => !isCode(offset) && !isComment(offset));
  const inHead = findUses(text.split("\n", bodyLine - 1).join("\n"), frontMatterUrls(entry), () => true);
  return [
    ...[...inHead].map(([url, [line = 1]]): [string, number] => [url, line]),
    ...[...inBody].flatMap(([url, lines]) =>
      (lines.length > 0 ? lines : [guess(url)]).map((line): [string, number] => [url, line + bodyLine - 1]),
    ),
  ];
}

/** The links from public entries to other sites. A request for a draft's link would tell that site about the draft. */
export async function outboundLinks(
  { entries, snapshot, settings }: Plan,
  externalUrlsOf: (documentKey: string) => string[],
  isAsked: (path: string) => boolean,
): Promise<OutboundLink[]> {
  const wanted = new Map(
    [...entries].filter(({ entry }) => isPublic(entry) && isAsked(entry.path)).map((row) => [row.entry.path, row]),
  );
  const links = new Map<string, OutboundLink>();
  for await (const [{ path }, bytes] of snapshot.read(
    [...wanted.keys()].flatMap((at) => snapshot.files.get(at) ?? []),
  )) {
    const row = wanted.get(path);
    if (!row) continue;
    const ofBody = externalUrlsOf(row.documentKey).filter(isWebLink);
    if (ofBody.length === 0 && frontMatterUrls(row.entry).length === 0) continue;
    for (const [written, line] of usesIn(decodeText(bytes, settings).text, row.entry, ofBody)) {
      const url = requestedFor(written);
      // The live site may not have this blog's newest pages yet.
      if (url !== null && (withinSite(url, settings.url) ?? pathBelow(oldAddressesOf(settings, settings.url), url)))
        continue;
      links.set(`${path} ${line} ${written}`, { file: path, line, written, url });
    }
  }
  return [...links.values()];
}
