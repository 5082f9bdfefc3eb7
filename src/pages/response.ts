import type { ServedFile } from "../db/rows.js";
import type { CardContent } from "./cards/card.js";

export const HTML = "text/html; charset=utf-8";

export interface TextResponse {
  is: "body";
  status: number;
  type: string;
  body: string;
  isFeed?: boolean;
  immutable?: boolean;
  /** The id of the entry whose page this is. */
  entry?: string;
  /** Set for search results, which depend on the query. */
  search?: { query: string; foundNothing: boolean };
}

/** The site's response to a path, independent of HTTP. */
export type SiteResponse = Content & {
  /** Set if a rule shows the content of another path here. */
  rewrite?: { path: string; isCacheable: boolean };
};

type Content =
  | TextResponse
  | { is: "body"; status: 200; type: "font/woff2"; body: Buffer; isFeed?: false; immutable: boolean }
  /** `location` is encoded, and includes the site's sub-path. The default status is 301. */
  | { is: "redirect"; location: string; status?: number; dropsQuery?: boolean }
  /** `status` is set for a small HTML file that a rule uses as an error page. */
  | { is: "file"; file: ServedFile; immutable: boolean; status?: number }
  | { is: "picture"; file: ServedFile; size: number; format: "webp" | "jpg" | "png" }
  | { is: "card"; card: CardContent };

export const isText = (response: SiteResponse): response is TextResponse =>
  response.is === "body" && typeof response.body === "string";

/** Renders the response for a path that exists. This is a separate step, because a redirect only checks that it exists. */
export type Responder = (query: URLSearchParams) => SiteResponse;

export const htmlResponse = (body: string, status = 200): TextResponse => ({ is: "body", status, type: HTML, body });
