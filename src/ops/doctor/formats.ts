import { formatOf } from "../../content/formats.js";
import { DOCUTILS_ADVICE } from "../../content/rst/convert.js";
import { withDocutils } from "../../content/rst/docutils.js";
import { createEditionStore } from "../../db/editions.js";
import { createLiveEntryStore } from "../../db/live-entries.js";
import { LIVE } from "../../db/rows.js";
import type { SitePaths } from "../../support/paths.js";
import { readIndex } from "../open-index.js";
import { ok, problem, type Result } from "./result.js";

/** Says nothing about a site that has no reStructuredText. */
export async function checkDocutils(site: SitePaths): Promise<Result[]> {
  const { isWaiting, isUsed } = readIndex(site, (index) => ({
    isWaiting: createEditionStore(index)
      .problems(LIVE)
      .some(({ message }) => message.includes(DOCUTILS_ADVICE)),
    isUsed: [...createLiveEntryStore(index).paths()].some((path) => formatOf(path) === "rst"),
  }));
  if (!isWaiting && !isUsed) return [];
  const version = await withDocutils((docutils) => docutils?.version);
  if (!version)
    return [
      problem("it is not installed, and the site's .rst entries need it", `${DOCUTILS_ADVICE}, then inkhook reindex`),
    ];
  if (!isWaiting) return [ok(`version ${version} reads the .rst entries`)];
  return [problem("it was missing when the .rst entries were last read", "inkhook reindex")];
}
