import { Parser } from "htmlparser2";
import LinkHeader from "http-link-header";
import { type Fetched, isTemporary, postForm } from "../remote/client.js";
import { isHtml, pageText } from "../remote/page-text.js";
import { outcomeOf } from "./outbox/dispatch.js";
import type { Sender, SenderParts } from "./outbox/senders.js";

const isEndpoint = (rel = "") => /(?:^|\s)webmention(?:\s|$)/i.test(rel);

/** It keeps no stack of open elements, so its time is linear whatever the page. */
class FlatParser extends Parser {
  protected override isVoidElement = () => true;
}

function inHeader(header: string): string | undefined {
  try {
    return LinkHeader.parse(header).refs.find(({ rel }) => isEndpoint(rel))?.uri;
  } catch {
    return undefined;
  }
}

function inPage(html: string): string | undefined {
  const found: string[] = [];
  const onopentag = (tag: string, { rel, href }: Record<string, string>) =>
    (tag === "link" || tag === "a") && href !== undefined && isEndpoint(rel) && found.push(href);
  if (/webmention/i.test(html)) new FlatParser({ onopentag }).end(html);
  return found[0];
}

/** Webmention, section 3.1.2: the first Link header, and else the first `<link>` or `<a>`. An empty address is the page's own. */
export function discoverEndpoint({ url, headers, body }: Pick<Fetched, "url" | "headers" | "body">): URL | null {
  const type = headers["content-type"] ?? "";
  const written = inHeader(String(headers.link ?? "")) ?? (isHtml(type) ? inPage(pageText(body, type)) : undefined);
  return written === undefined ? null : URL.parse(written, url.href);
}

export const createSender = ({ client }: SenderParts): Sender => ({
  async send({ delivery: { recipient: target }, edition, entry, announcement }) {
    const source = edition.absolute(entry?.url ?? announcement?.url ?? "/");
    const page = await client.fetch(target, { headers: { accept: "text/html, */*;q=0.1" }, wants: isHtml });
    if (isTemporary(page.status)) return outcomeOf(page);
    const endpoint = page.status < 300 && discoverEndpoint(page);
    return endpoint ? outcomeOf(await postForm(client, endpoint, { source, target })) : { is: "skipped" };
  },
});
