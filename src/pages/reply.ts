import type { ServedFile } from "../db/rows.js";
import type { Card } from "./cards/card.js";

export const HTML = "text/html; charset=utf-8";

/** What a site says to a path, short of HTTP. */
export type Reply =
  /** `entry` is the id of the entry whose page this is, and `unanswered` a search that found nothing. */
  | {
      is: "body";
      status: number;
      type: string;
      body: string;
      isFeed?: boolean;
      immutable?: boolean;
      entry?: string;
      unanswered?: string;
    }
  | { is: "body"; status: 200; type: "font/woff2"; body: Buffer; isFeed?: false; immutable: boolean }
  /** `location` is encoded, and has the site's sub-path. */
  | { is: "redirect"; location: string; dropsQuery?: boolean }
  | { is: "file"; file: ServedFile; immutable: boolean }
  | { is: "picture"; file: ServedFile; size: number; format: "webp" | "jpg" | "png" }
  | { is: "card"; card: Card };

export const isText = (reply: Reply): reply is Extract<Reply, { body: string }> =>
  reply.is === "body" && typeof reply.body === "string";

/** A path that exists. Making its reply is a separate step, as a redirect needs only to know that it exists. */
export type Found = (query: URLSearchParams) => Reply;

export const htmlReply = (body: string, status = 200) => ({ is: "body", status, type: HTML, body }) satisfies Reply;
