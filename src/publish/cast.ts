import { type Description, describe } from "../content/describe.js";
import type { Entry } from "../content/entry.js";
import type { Place } from "../content/layout.js";
import { error, inFile, isError, type Problem, warning } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";
import type { Identity } from "../db/records.js";
import type { Baseline } from "./baseline.js";
import type { Library, Wanted } from "./library.js";

/** An entry that has its place in the site. */
export interface Member {
  entry: Entry;
  description: Description;
  documentKey: string;
  identity: Identity;
}

export interface Source extends Wanted {
  place: Place;
}

/** Decides which version of each file is in the site: the new one, the last good one, or none. */
export function cast(
  library: Library,
  sources: Source[],
  identities: Map<string, Identity>,
  settings: Settings,
  baseline: Baseline,
  problems: Problem[],
): Member[] {
  const before = new Map([...baseline.entries.values()].map((entry) => [entry.identity, entry]));

  const memberOf = (source: Source, documentKey: string, report: boolean): Member | null => {
    const identity = identities.get(source.file.path) as Identity;
    const facts = library.facts(documentKey);
    const description =
      facts &&
      describe({ path: source.file.path, place: source.place, facts, firstSeen: identity.firstSeen }, settings);
    if (report) for (const finding of description?.findings ?? []) problems.push(inFile(source.file.path, finding));
    if (description?.entry) return { entry: description.entry, description, documentKey, identity };
    return report && description?.findings.some(isError) ? lastGood(source) : null;
  };
  const lastGood = (source: Source): Member | null => {
    const live = before.get(identities.get(source.file.path)?.id ?? "");
    return live ? memberOf(source, live.documentKey, false) : null;
  };

  const candidates = sources.flatMap((source) => memberOf(source, source.key, true) ?? []);
  const isIncumbent = ({ identity, entry }: Member) =>
    before.get(identity.id)?.url === entry.url && !before.get(identity.id)?.draft;
  const holders = new Map<string, Member>();
  const members: Member[] = [];
  const admit = (member: Member): Member | undefined => {
    const key = member.entry.url.replace(/\/$/, "");
    const holder = member.entry.draft ? undefined : holders.get(key);
    if (!holder) members.push(member);
    if (!holder && !member.entry.draft) holders.set(key, member);
    return holder;
  };

  const losers: Member[] = [];
  for (const member of [...candidates.filter(isIncumbent), ...candidates.filter((other) => !isIncumbent(other))]) {
    const holder = admit(member);
    if (!holder) continue;
    const message = `${member.entry.url} is also the URL of ${holder.entry.path}; give one of them another \`slug\` or \`permalink\``;
    problems.push(inFile(member.entry.path, error(member.description.urlLine, message)));
    losers.push(member);
  }
  const sourceAt = new Map(losers.length > 0 ? sources.map((source) => [source.file.path, source]) : []);
  for (const loser of losers) {
    const earlier = lastGood(sourceAt.get(loser.entry.path) as Source);
    if (earlier) admit(earlier);
  }
  warnOfSharedIds(members, problems);
  return underTheirShows(members, problems);
}

function warnOfSharedIds(members: Member[], problems: Problem[]): void {
  const holders = new Map<string, string>();
  for (const { entry } of members) {
    if (entry.guid === null || entry.draft || entry.kind === "page") continue;
    const holder = holders.get(entry.guid);
    if (holder)
      problems.push(
        inFile(
          entry.path,
          warning(1, `${holder} has the same feed id, so readers will show only one; change \`guid\` or \`id\``),
        ),
      );
    else holders.set(entry.guid, entry.path);
  }
}

/** An episode needs a show, and is hidden for as long as its show is. */
function underTheirShows(members: Member[], problems: Problem[]): Member[] {
  const shows = new Map(
    members.filter(({ entry }) => entry.kind === "show").map(({ entry }) => [entry.showName, entry]),
  );
  return members.flatMap((member) => {
    const { entry } = member;
    if (entry.kind !== "episode") return member;
    const show = shows.get(entry.showName);
    if (!show && !entry.draft) {
      problems.push(
        inFile(entry.path, error(1, `this episode has no show; add podcasts/${entry.showName}/index.md with a title`)),
      );
      return [];
    }
    if (!show || (!show.draft && show.opensAt <= entry.opensAt)) return member;
    return {
      ...member,
      entry: { ...entry, draft: entry.draft || show.draft, opensAt: Math.max(entry.opensAt, show.opensAt) },
    };
  });
}
