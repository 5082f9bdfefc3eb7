import { formatProblem } from "../../src/content/problems.js";
import { createCatalog } from "../../src/db/catalog.js";
import { createEditionStore } from "../../src/db/editions.js";
import { queries } from "../../src/db/open.js";
import { searchEntries } from "../../src/db/search.js";

/** All that an index holds of the live site, hidden entries included. `words` are searched for. */
export function contentsOf(db, words = []) {
  const scope = { edition: 0, now: Date.now(), showHidden: true };
  const [catalog, editions] = [createCatalog(queries(db), scope), createEditionStore(db)];
  const paths = (entries) => entries.map(({ path }) => path).sort();
  return {
    entries: catalog.all().map(({ document, ...entry }) => ({
      ...entry,
      html: catalog.html(document),
      from: paths(catalog.mentioning(entry.identity)),
    })),
    terms: db
      .prepare(
        "SELECT path, taxonomy, slug, t.name FROM terms t JOIN entries ON id = entry WHERE live = 1 ORDER BY 1, 2, 3",
      )
      .all(),
    settings: editions.settings(0),
    templates: editions.templates(0),
    problems: editions.problems(0).map(formatProblem).sort(),
    files: db
      .prepare("SELECT owner, url, path, hash, width, draft, opens_at FROM files WHERE live = 1 ORDER BY fingerprint")
      .all(),
    found: words.map((word) =>
      paths(searchEntries(queries(db), scope, { phrases: [[[word]]], home: null, limit: 100, offset: 0 })),
    ),
  };
}
