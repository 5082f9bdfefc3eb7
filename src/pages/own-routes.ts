import { posix } from "node:path";
import { contentType } from "mime-types";
import { isReservedPath } from "../content/routes.js";
import { legalXmlText } from "../feeds/xml.js";
import { HttpError } from "../support/errors.js";
import type { Edition } from "./edition.js";
import { ownRoutesOf } from "./lists/claims.js";
import { titleFromName } from "./lists/names.js";
import { HTML, type TextResponse } from "./response.js";
import type { Requested, Route } from "./route.js";
import { finishPage } from "./theme/finish-page.js";
import { pageView, renderOwnTemplate } from "./theme/render-page.js";

function typeOf(path: string): string {
  const type = path.endsWith("/") ? HTML : contentType(posix.extname(path)) || "text/plain";
  return type.includes("charset") ? type : `${type}; charset=utf-8`;
}

function renderRoute({ edition, path, home }: Requested, template: string): TextResponse {
  const type = typeOf(path);
  const isXml = /xml|opml/.test(type);
  const { language } = home;
  const page = pageView(edition, { title: titleFromName(posix.parse(path).name), path, language, home: home.path });
  const output = renderOwnTemplate(edition, template, { page }, { language, autoescape: isXml || type === HTML });
  if (output === undefined) throw new HttpError(500, "This page's template failed; the server's log says why");
  const body = isXml ? legalXmlText(output) : type === HTML ? finishPage(edition, output) : output;
  return { is: "body", status: 200, type, body, isFeed: /\.(?:xml|rss|atom)$/.test(path) };
}

const servedPaths = (edition: Edition) => [...ownRoutesOf(edition).keys()].filter((path) => !isReservedPath(path));

/** The templates in views/routes/. They may be feeds, and each is rendered once for a publish, so they have no rate limit. */
export const ownRoute: Route = {
  cost: "none",
  paths: servedPaths,
  find(requested) {
    const template = ownRoutesOf(requested.edition).get(requested.path);
    return template && !isReservedPath(requested.path) ? () => renderRoute(requested, template) : undefined;
  },
};
