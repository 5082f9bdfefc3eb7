import { createEditionStore, isFromFuture } from "../db/editions.js";
import { type Db, queries } from "../db/open.js";
import { createRecordReader } from "../db/record-tables.js";
import { isSearchWhole } from "../db/search.js";
import type { Repository } from "../git/repository.js";

/** Checks, without starting the indexer, whether the live site, previews and search index are up to date. */
export async function findUpToDate(index: Db, app: Db | null, repository: Repository) {
  const { live, tips } = await repository.branches();
  const editions = createEditionStore(index);
  const head = createRecordReader(index).head();
  const isValid =
    Boolean(editions.live()?.settingsKey) && (!app || createRecordReader(app).head().revision === head.revision);
  const previews = editions.previews();
  return {
    live: isValid && !isFromFuture(editions.live()) && head.branchTip === (tips.get(live) ?? null),
    search: isSearchWhole(queries(index)),
    previews:
      previews.length === tips.size - Number(tips.has(live)) &&
      previews.every(
        ({ branch, commit, settingsKey }) => settingsKey && branch !== live && tips.get(branch ?? "") === commit,
      ),
  };
}
