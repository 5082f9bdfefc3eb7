import { addressOf, decodePath, isWebUrl } from "../../support/urls.js";
import { type Finding, warning } from "../problems.js";

const MAX_LINE_LENGTH = 2000;

/** Inkhook's own endpoints, which no rule can move or answer for. */
export const isEndpoint = (path: string): boolean => /^\/(?:paste|-)(?:\/|$)/.test(path);

/** The lines of `_redirects` or `_headers` that are neither empty nor comments, trimmed. */
export function* linesIn(text: string, findings: Finding[]): Generator<{ line: number; text: string; isCut: boolean }> {
  for (const [at, written] of text.split("\n").entries()) {
    const trimmed = written.trim();
    if (trimmed === "" || trimmed.startsWith("#")) continue;
    const isCut = trimmed.length > MAX_LINE_LENGTH;
    if (isCut)
      findings.push(
        warning(at + 1, `this line is skipped, because it has over ${MAX_LINE_LENGTH} characters; shorten it`),
      );
    yield { line: at + 1, text: trimmed.slice(0, MAX_LINE_LENGTH), isCut };
  }
}

/** The rest of an absolute URL after the site's own address. Undefined if the URL is somewhere else. */
export function withinSite(url: string, siteUrl: string): string | undefined {
  if (!isWebUrl(siteUrl)) return undefined;
  const { origin, base } = addressOf(siteUrl);
  const isOwn = url.slice(0, origin.length).toLowerCase() === origin && url.startsWith(base, origin.length);
  const rest = url.slice(origin.length + base.length);
  if (!isOwn || !/^(?:[/?#]|$)/.test(rest)) return undefined;
  return rest.startsWith("/") ? rest : `/${rest}`;
}

export const patternOf = (path: string): string => decodePath(path).replace(/\*+/g, "*").replace(/^\*/, "/*");
