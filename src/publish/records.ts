import type { Description } from "../content/describe.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { LFS_ADVICE, type Snapshot } from "../content/snapshot.js";
import type { EntryRecord, FileRecord, Identity } from "../db/records.js";
import { fingerprint } from "../support/hash.js";
import { addressOf } from "../support/urls.js";
import type { Member } from "./cast.js";
import type { Library } from "./library.js";
import { type FileUse, type Linking, link, type Resolved } from "./link.js";
import { resolve } from "./resolve.js";
import { type SiteIndex, stillHolds, type Trace, tracing } from "./site-index.js";
import type { Survey } from "./survey.js";

interface Built extends Pick<Linking, "uses" | "findings"> {
  record: EntryRecord;
  member: Member;
  trace: Trace;
}

const sameIdentity = (a: Identity, b: Identity) =>
  a.id === b.id && a.firstUrl === b.firstUrl && a.firstSite === b.firstSite;

/** Makes the rows of an edition. An entry is linked anew only when it, or something that it points at, has changed. */
export function createRecordBuilder(library: Library) {
  let memo = new WeakMap<Description, Built>();
  let memoFor = "";

  return async function build(
    snapshot: Snapshot,
    { settings, root, assets }: Survey,
    members: Member[],
    index: SiteIndex,
    problems: Problem[],
  ) {
    if (memoFor !== settings.url) [memo, memoFor] = [new WeakMap(), settings.url];
    const site = {
      root,
      host: settings.url && new URL(settings.url).host,
      base: settings.url && addressOf(settings.url).base,
    };

    const stale: { member: Member; trace: Trace; resolved: Resolved }[] = [];
    for (const member of members) {
      const known = memo.get(member.description);
      if (
        known?.member.entry === member.entry &&
        sameIdentity(known.member.identity, member.identity) &&
        stillHolds(known.trace, index)
      )
        continue;
      const trace: Trace = [];
      const around = { ...site, index: tracing(index, trace) };
      stale.push({
        member,
        trace,
        resolved: member.description.references.map((reference) => [
          reference,
          resolve(reference.url, member.entry, around),
        ]),
      });
    }

    const publicAssets = [...assets.values()].filter(({ isPublic }) => isPublic);
    const maybePointers = publicAssets.map(({ file }) => file).filter(({ size }) => size > 100 && size < 1024);
    const referenced = stale.flatMap(({ resolved }) =>
      resolved.flatMap(([, target]) => (target.is === "asset" ? target.asset.file : [])),
    );
    await library.probe(snapshot, [...referenced, ...maybePointers]);
    for (const { path, hash } of maybePointers) {
      if (library.mediaFacts(hash)?.isLfsPointer) problems.push(inFile(path, warning(1, `this ${LFS_ADVICE}`)));
    }

    for (const { member, trace, resolved } of stale) {
      const { entry: linked, links, mentions, uses, findings } = link(member.entry, resolved, library.mediaFacts);
      const { identity, documentKey } = member;
      const entry = {
        ...linked,
        identity: identity.id,
        firstUrl: identity.firstUrl ?? linked.url,
        firstSite: identity.firstSite,
        links,
      };
      const record = {
        entry,
        documentKey,
        mentions,
        fingerprint: fingerprint(JSON.stringify([entry, documentKey, mentions])),
      };
      memo.set(member.description, { record, member, trace, uses, findings });
    }

    const files = new Map<string, Omit<FileRecord, "fingerprint">>();
    const serve = ({ file: { path, hash, size }, url, width }: FileUse, draft: boolean, opensAt: number) => {
      const key = `${path}\0${url}\0${width}`;
      const known = files.get(key);
      const isSooner = !known || (known.draft === draft ? opensAt < known.opensAt : known.draft);
      if (isSooner) files.set(key, { path, hash, size, url, width, draft, opensAt });
    };
    for (const { file, url } of publicAssets) serve({ file, url, width: null }, false, 0);

    const entries = members.map((member) => {
      const { record, uses, findings } = memo.get(member.description) as Built;
      for (const finding of findings) problems.push(inFile(member.entry.path, finding));
      for (const use of uses) serve(use, member.entry.draft, member.entry.opensAt);
      return record;
    });
    return {
      entries,
      files: [...files.values()].map((file) => ({ ...file, fingerprint: fingerprint(JSON.stringify(file)) })),
    };
  };
}
