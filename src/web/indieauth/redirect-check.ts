import { z } from "zod";
import { addressRule, createClient, type Fetched } from "../../remote/client.js";
import { linksOf } from "../../remote/link-relations.js";
import { orElse } from "../../support/errors.js";
import type { AuthorizationRequest } from "./authorization-request.js";

const LIMITS = { maxBytes: 256 * 1024, timeoutMs: 5000 };
const metadataSchema = z.object({ client_id: z.string(), redirect_uris: z.array(z.string()) });

/** IndieAuth, section 4.2.2. An `<a>` does not count, because a visitor's comment could add one. */
function listedIn(page: Fetched): string[] {
  const json: unknown = orElse(undefined, () => JSON.parse(page.body.toString()));
  const metadata = metadataSchema.safeParse(json).data;
  if (metadata && URL.parse(metadata.client_id)?.href === page.url.href) return metadata.redirect_uris;
  return [...linksOf(page, "redirect_uri", ["link"])];
}

/** Whether the code would go to the client. It is "unknown" if the client lists no addresses, or cannot be reached. */
export async function checkRedirect(
  { clientId, redirectUri }: AuthorizationRequest,
  allowPrivateFetch: boolean,
): Promise<"own" | "foreign" | "unknown"> {
  const redirect = new URL(redirectUri);
  if (redirect.origin === new URL(clientId).origin) return "own";
  // Through an open redirect on the client's site, anyone could supply the list.
  const client = createClient({ ...LIMITS, allows: addressRule(allowPrivateFetch), followsRedirects: false });
  const page = await client.fetch(clientId, { headers: { accept: "application/json, text/html" } }).catch(() => null);
  const listed = page?.status === 200 ? listedIn(page) : [];
  if (listed.length === 0) return "unknown";
  return listed.some((written) => URL.parse(written, clientId)?.href === redirect.href) ? "own" : "foreign";
}
