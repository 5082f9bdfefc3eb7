import { exactRedirects } from "../content/host-rules/redirect-rule.js";
import { sitePath } from "../content/permalink.js";
import { error, inFile, type Problem, warning } from "../content/problems.js";
import { hasQuery, oldAddress } from "../content/query-addresses.js";
import { looseKey } from "../content/routes.js";
import { SETTINGS_FILE } from "../content/settings/read.js";

import { isExternal } from "../support/urls.js";
import { checkRedirectRules } from "./check-redirect-rules.js";
import type { Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** Finds redirects that can never be followed: those in a loop, and those that an entry hides. */
export function checkRedirects(layout: Layout, lookup: Lookup): Problem[] {
  return [...checkExactRedirects(layout, lookup), ...checkRedirectRules(layout, lookup)];
}

function checkExactRedirects({ settings, lineOfSetting }: Layout, lookup: Lookup): Problem[] {
  const redirects = exactRedirects(settings.redirects);
  const keyOf = (url: string) => looseKey(oldAddress(url));
  const holderOf = (url: string) => {
    const entry = hasQuery(url) ? undefined : lookup.entryAtUrl(sitePath(url));
    return entry && !entry.draft && entry.url === sitePath(url) ? entry : undefined;
  };
  const targets = new Map(redirects.map(([from, to]) => [keyOf(from), to]));

  return redirects.flatMap(([from, first]) => {
    const problem = (make: typeof error, message: string) =>
      inFile(SETTINGS_FILE, make(lineOfSetting("redirects", from), `the redirect from ${from} ${message}`));
    const holder = holderOf(from);
    if (holder) return problem(warning, `is not used while ${holder.path} is at that URL`);

    const seen = new Set([keyOf(from)]);
    for (let to: string | undefined = first; to && !isExternal(to) && !holderOf(to); to = targets.get(keyOf(to))) {
      // A loop with a query is only a warning, because earlier versions accepted it.
      if (seen.has(keyOf(to)))
        return problem([...seen].some(hasQuery) ? warning : error, "is part of a loop; point it at the final URL");
      seen.add(keyOf(to));
    }
    return [];
  });
}
