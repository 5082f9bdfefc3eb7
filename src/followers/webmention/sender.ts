import { type Fetched, isTemporary, postForm } from "../../remote/client.js";
import { linksOf } from "../../remote/link-relations.js";
import { isHtml } from "../../remote/page-text.js";
import { outcomeOf, type Sender, type SenderParts } from "../sending.js";

/**
 * Webmention, section 3.1.2: the first Link header, or else the first `<link>` or `<a>`. An empty URL means the page
 * itself.
 */
export function discoverEndpoint(page: Pick<Fetched, "url" | "headers" | "body">): URL | null {
  const [written] = linksOf(page, "webmention", ["link", "a"]);
  return written === undefined ? null : URL.parse(written, page.url.href);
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
