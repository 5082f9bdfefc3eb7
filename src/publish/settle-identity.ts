import type { Settings } from "../content/settings/schema.js";
import type { Identity } from "../db/records.js";
import type { Baseline } from "./baseline.js";
import type { Member } from "./cast.js";

/** The parts of an identity that depend on the entry's URL. */
export function settleIdentities(
  members: Member[],
  traced: Map<string, Identity>,
  baseline: Baseline,
  settings: Settings,
): Map<string, Identity> {
  const identities = new Map(traced);
  const inUse = new Set(members.map(({ identity }) => identity.id));
  const vanished = new Map(
    [...baseline.entries.values()].filter(({ identity }) => !inUse.has(identity)).map((entry) => [entry.url, entry]),
  );

  for (const member of members) {
    const { entry } = member;
    if (entry.draft) continue;
    // A file rewritten past git's recognition, say from Textile to Markdown, is still the same post.
    const predecessor = member.identity.firstUrl === null ? vanished.get(entry.url) : undefined;
    const inherited = predecessor?.title === entry.title ? baseline.identities.get(predecessor.path) : undefined;
    const identity = inherited ? { ...inherited, firstSeen: member.identity.firstSeen } : member.identity;

    const needsSite = settings.feed.guid === "url" || entry.kind === "show";
    const firstSite = identity.firstSite ?? (needsSite ? settings.url || null : null);
    const isSettled = identity.firstUrl !== null && identity.firstSite === firstSite;
    member.identity = isSettled ? identity : { ...identity, firstUrl: identity.firstUrl ?? entry.url, firstSite };
    identities.set(entry.path, member.identity);
  }
  return identities;
}
