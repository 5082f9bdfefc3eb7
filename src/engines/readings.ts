import type { Addresses } from "../content/addresses.js";
import { asBoolean, createFieldReader } from "../content/fields.js";
import { sitePath } from "../content/permalink.js";
import { type Finding, warning } from "../content/problems.js";
import type { Page, Reading } from "../content/reading.js";
import { isReservedPath, listRouteAt } from "../content/routes.js";

/** A tag's address is reserved only while a post has the tag. */
const isTaken = (url: string) => isReservedPath(url) && !/^\/tags\/[^/]+\/?$/.test(url);

/** Applies Inkhook's reserved addresses and draft flags to a generator's reading. */
export function fitToInkhook(reading: Reading, page: Page, engine: string, findings: Finding[]): Reading | null {
  const url = listRouteAt(reading.url) ?? reading.url;
  if (isTaken(url)) {
    if (!reading.draft)
      findings.push(warning(1, `this is left out, because ${url} is one of Inkhook's own addresses; give it another`));
    return null;
  }
  const fields = createFieldReader([...page.fields, ...(reading.inherited ?? [])]);
  const isSet = (...keys: string[]) =>
    keys.map((key) => fields.first(key)).find((field) => asBoolean(field?.value) === true);
  const password = fields.first("password");
  const mark = isSet("draft");
  const isHeld = !reading.draft && (password ?? mark);
  if (isHeld) {
    const message = password
      ? "posts cannot have passwords, so this is kept as a draft"
      : `${engine} would publish this in spite of \`draft: true\`, but Inkhook does not; remove that line to keep its address`;
    findings.push(warning(isHeld.line, message));
  }
  const status = [fields.first("status"), fields.first("visibility")].find((field) =>
    /^(?:draft|hidden|private|unlisted)$/i.test(String(field?.value)),
  );
  const doubtful = isSet("private") ?? status;
  if (doubtful && !reading.draft && !isHeld && !reading.unlisted)
    findings.push(
      warning(
        doubtful.line,
        `${engine} publishes this in spite of \`${doubtful.key}\`, so it is served, though not listed; write \`draft: true\` to hide it`,
      ),
    );
  const { staysInFeeds, ...others } = reading;
  const isOnlyHidden = staysInFeeds && !doubtful && !isSet("unlisted");
  return {
    ...others,
    ...(isOnlyHidden && { staysInFeeds, listings: reading.listings?.filter(({ format }) => format !== "html") }),
    url,
    kind: listRouteAt(url) ? "page" : reading.kind,
    aliases: [...new Set(reading.aliases)].filter((alias) => alias !== url),
    draft: reading.draft || Boolean(isHeld) || (reading.closesAt ?? Number.POSITIVE_INFINITY) <= Date.now(),
    ...((doubtful ?? isSet("hidden", "unlisted")) && { unlisted: true }),
  };
}

/** Moves a reading to another address, and redirects the old one. */
export function movedTo(url: string, reading: Reading, aliases: string[] = []): Reading {
  return {
    ...reading,
    url,
    aliases: [...new Set([...reading.aliases, ...aliases, reading.url])].filter((alias) => alias !== url),
  };
}

/** Applies what `inkhook adopt` found on the old site, which also proves that the entry was public. */
export function adopted(reading: Reading, { url, id, aliases = [] }: Addresses["entries"][string]): Reading {
  const { isInDoubt: _, ...known } = reading;
  const moved = url === undefined || isTaken(sitePath(url)) ? known.url : sitePath(url);
  return { ...movedTo(moved, known, aliases.map(sitePath)), ...(id && { guid: id }) };
}
