import { UserError } from "../../support/errors.js";
import { printable, utcMinute } from "../../support/text.js";
import type { Restic } from "./client.js";

const TAG = "inkhook";
const SITE_TAG = "site:";
const INCOMPLETE_TAG = "incomplete";
const SHORT_ID = 8;
const MAX_LISTED = 10;

export interface Snapshot {
  id: string;
  time: number;
  siteId: string;
  /** The machine and the folder of the site. */
  origin: string;
  /** The site had losses when this was made. */
  isIncomplete: boolean;
}

export const shortId = (id: string): string => id.slice(0, SHORT_ID);

/** restic's `--tag` takes a list with commas, all of which a snapshot must have. */
export const tagsOf = (siteId: string, isIncomplete = false): string =>
  [TAG, SITE_TAG + siteId, ...(isIncomplete ? [INCOMPLETE_TAG] : [])].join();

/** The snapshots of every Inkhook site in the repository, newest first. */
export async function listSnapshots(restic: Restic): Promise<Snapshot[]> {
  const listed: { id: string; time: string; hostname?: string; paths: string[]; tags: string[] }[] | null = JSON.parse(
    await restic.run(["snapshots", "--json", "--no-lock", "--tag", TAG]),
  );
  return (listed ?? [])
    .map(({ id, time, hostname = "", paths, tags }) => ({
      id,
      time: Date.parse(time),
      siteId: tags.find((tag) => tag.startsWith(SITE_TAG))?.slice(SITE_TAG.length) ?? "",
      origin: printable(`${hostname}:${paths[0]?.replace(/\/cache\/[^/]+\/site$/, "")}`),
      isIncomplete: tags.includes(INCOMPLETE_TAG),
    }))
    .filter(({ siteId }) => siteId !== "")
    .sort((a, b) => b.time - a.time);
}

export const describeSnapshot = ({ id, time, origin, isIncomplete }: Snapshot): string =>
  `${shortId(id)}  ${utcMinute(time)}  ${origin}${isIncomplete ? "  (incomplete)" : ""}`;

export function askToChoose(reason: string, choices: Snapshot[]): UserError {
  const lines = choices.map((snapshot) => `\n  ${describeSnapshot(snapshot)}`);
  return new UserError(`${reason}; choose a snapshot with --snapshot ID:${lines.join("")}`);
}

/** Without a `wanted` id, the newest is chosen only if no other could be meant. */
export function chooseSnapshot(snapshots: Snapshot[], repository: string, wanted = "latest"): Snapshot {
  const [newest] = snapshots;
  if (!newest)
    throw new UserError(`${repository} has no snapshot from \`inkhook backup --restic\`; check RESTIC_REPOSITORY`);
  if (wanted !== "latest") {
    const [match, ...others] = snapshots.filter(({ id }) => id.startsWith(wanted));
    if (match && others.length === 0) return match;
    const reason = `${repository} has ${match ? "more than one" : "no"} Inkhook snapshot "${printable(wanted)}"`;
    throw askToChoose(reason, (match ? [match, ...others] : snapshots).slice(0, MAX_LISTED));
  }
  const siteIds = new Set(snapshots.map(({ siteId }) => siteId));
  if (siteIds.size > 1) {
    const newestOfEach = [...siteIds].flatMap((id) => snapshots.find(({ siteId }) => siteId === id) ?? []);
    throw askToChoose(`${repository} has ${siteIds.size} sites, and these are their newest snapshots`, newestOfEach);
  }
  const complete = snapshots.find(({ isIncomplete }) => !isIncomplete) ?? newest;
  if (complete !== newest)
    throw askToChoose("the site had lost data before its newest snapshot, which an earlier one may have", [
      newest,
      complete,
    ]);
  return newest;
}
