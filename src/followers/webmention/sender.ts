import { Parser } from "htmlparser2";
import { type Fetched, isTemporary, postForm } from "../../remote/client.js";
import { isHtml, pageText } from "../../remote/page-text.js";
import { outcomeOf, type Sender, type SenderParts } from "../sending.js";

const isEndpoint = (rel = "") => /(?:^|\s)webmention(?:\s|$)/i.test(rel);

/** This parser keeps no stack of open elements, so it takes linear time on any page. */
class FlatParser extends Parser {
  protected override isVoidElement = () => true;
}

/** A target or a parameter of RFC 8288, section 3. The http-link-header package misreads a parameter with no value. */
const LINK_PART = /<([^<>]*)>|;\s*([^\s;,=<]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,]*)))?/g;

function inHeader(header: string): string | undefined {
  let target: string | undefined;
  for (const [, link, name, quoted, bare] of header.matchAll(LINK_PART)) {
    target = link ?? target;
    if (name?.toLowerCase() === "rel" && isEndpoint(quoted ?? bare)) return target;
  }
  return undefined;
}

function inPage(html: string): string | undefined {
  const found: string[] = [];
  const onopentag = (tag: string, { rel, href }: Record<string, string>) =>
    (tag === "link" || tag === "a") && href !== undefined && isEndpoint(rel) && found.push(href);
  if (/webmention/i.test(html)) new FlatParser({ onopentag }).end(html);
  return found[0];
}

/**
 * Webmention, section 3.1.2: the first Link header, or else the first `<link>` or `<a>`. An empty URL means the page
 * itself.
 */
export function discoverEndpoint({ url, headers, body }: Pick<Fetched, "url" | "headers" | "body">): URL | null {
  const type = headers["content-type"] ?? "";
  const written = inHeader(String(headers.link ?? "")) ?? (isHtml(type) ? inPage(pageText(body, type)) : undefined);
  return written === undefined ? null : URL.parse(written, url.href);
}

export function createSender({ client }: SenderParts): Sender {
  return async ({ delivery, edition, entry, announcement }) => {
    const source = edition.absolute(entry?.url ?? announcement?.url ?? "/");
    const target = delivery.recipient;
    const page = await client.fetch(target, { headers: { accept: "text/html, */*;q=0.1" }, wants: isHtml });
    if (isTemporary(page.status)) return outcomeOf(page, delivery);
    const endpoint = page.status < 300 && discoverEndpoint(page);
    return endpoint ? outcomeOf(await postForm(client, endpoint, { source, target }), delivery) : { is: "skipped" };
  };
}
