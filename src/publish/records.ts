import { checkServedPictures } from "../content/media/served-pictures.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { LFS_ADVICE, type SnapshotFile } from "../content/snapshot.js";
import type { EntryRecord, FileRecord, Reach } from "../db/records.js";
import { fingerprint } from "../support/hash.js";
import { addressOf } from "../support/urls.js";
import type { Member } from "./cast.js";
import type { Library } from "./library.js";
import { type FileUse, link, type Resolved } from "./link.js";
import { groupKeys } from "./reach.js";
import { resolve } from "./resolve.js";
import type { SiteIndex } from "./site-index.js";
import type { Asset, Survey } from "./survey.js";

export interface Rows {
  entries: EntryRecord[];
  files: FileRecord[];
  problems: Problem[];
}

/** Links the members to the rest of the site, and makes the rows for them and for the files that are served. */
export async function buildRows(
  library: Library,
  { settings, root, assets }: Survey,
  reach: Reach,
  members: Member[],
  indexFor: (asked: Set<string>) => SiteIndex,
): Promise<Rows> {
  const site = {
    root,
    host: settings.url && new URL(settings.url).host,
    base: settings.url && addressOf(settings.url).base,
  };
  const resolutions = members.map((member) => {
    const asked = new Set(groupKeys(member.entry));
    const around = { ...site, index: indexFor(asked) };
    const resolved: Resolved = member.description.references.map((reference) => [
      reference,
      resolve(reference.url, member.entry, around),
    ]);
    return { member, resolved, dependencies: [...asked] };
  });

  const publicAssets = (reach ? [...reach].flatMap((path) => assets.get(path) ?? []) : [...assets.values()]).filter(
    ({ isPublic }) => isPublic,
  );
  const maybePointers = publicAssets.map(({ file }) => file).filter(({ size }) => size > 100 && size < 1024);
  const referenced = resolutions.flatMap(({ resolved }) =>
    resolved.flatMap(([, target]) => (target.is === "asset" ? target.asset.file : [])),
  );
  await library.probe([...referenced, ...maybePointers]);
  const problems = maybePointers
    .filter(({ hash }) => library.mediaFacts(hash)?.isLfsPointer)
    .map(({ path }) => inFile(path, warning(1, `this ${LFS_ADVICE}`)));
  problems.push(...(await checkUnusedPictures(library, publicAssets, referenced)));

  const files = new Map<string, FileRecord>();
  function serve(
    owner: string,
    { file: { path, hash, size }, url, width }: FileUse,
    draft: boolean,
    opensAt: number,
  ): void {
    const row = { owner, path, hash, size, url, width, draft, opensAt };
    const key = fingerprint(JSON.stringify(row));
    files.set(key, { ...row, fingerprint: key });
  }
  for (const { file, url } of publicAssets) serve(file.path, { file, url, width: null }, false, 0);

  const entries = resolutions.map(({ member: { entry: described, identity, documentKey }, resolved, dependencies }) => {
    const { entry: linked, links, mentions, uses, findings } = link(described, resolved, library.mediaFacts);
    for (const finding of findings) problems.push(inFile(linked.path, finding));
    for (const use of uses) serve(linked.path, use, linked.draft, linked.opensAt);
    const entry = {
      ...linked,
      identity: identity.id,
      firstUrl: identity.firstUrl ?? linked.url,
      firstSite: identity.firstSite,
      links,
    };
    const record = { entry, documentKey, mentions, dependencies };
    return { ...record, fingerprint: fingerprint(JSON.stringify(record)) };
  });
  return { entries, problems, files: [...files.values()] };
}

/** The pictures that entries use are checked as they are linked. */
function checkUnusedPictures(library: Library, served: Asset[], referenced: SnapshotFile[]): Promise<Problem[]> {
  const used = new Set(referenced.map(({ path }) => path));
  const unused = served.map(({ file }) => file).filter(({ path }) => !used.has(path));
  return checkServedPictures(unused, library);
}
