import type { Db } from "../../db/open.js";
import { createSecrets } from "../../db/secrets.js";
import type { Edition } from "../../pages/edition.js";
import { actorId, objectId } from "../../pages/fediverse.js";

const PURPOSE = "quote approval";

/** `entry` is our entry's id, and `post` is the address of the post that quotes it. */
export interface Quote {
  entry: string;
  actor: string;
  post: string;
}

/** FEP-044f quote approvals. Each URL contains the approval and a signature, so nothing is stored. */
export function createQuoteApprovals(db: Db) {
  const secrets = createSecrets(db);

  function urlOf(edition: Edition, { entry, actor, post }: Quote): string {
    const content = Buffer.from(JSON.stringify({ entry, actor, post })).toString("base64url");
    return edition.absolute(`/-/quotes/${content}.${secrets.sign(PURPOSE, content)}`);
  }

  return {
    urlOf,
    /** Reads the last part of an approval's address. Undefined if this site did not issue it. */
    read(token: string): Quote | undefined {
      const [content = "", signature] = token.split(".");
      if (!secrets.isSigned(PURPOSE, content, signature)) return undefined;
      return JSON.parse(Buffer.from(content, "base64url").toString()) as Quote;
    },
    documentOf: (edition: Edition, quote: Quote) => ({
      id: urlOf(edition, quote),
      type: "QuoteAuthorization",
      attributedTo: actorId(edition),
      interactingObject: quote.post,
      interactionTarget: objectId(edition, quote.entry),
    }),
  };
}
