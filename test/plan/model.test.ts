import { join } from "node:path";
import { expect, test } from "vitest";
import { formatProblem } from "../../src/content/problems.js";
import { createCatalog } from "../../src/db/catalog.js";
import { createEditionStore } from "../../src/db/editions.js";
import { IN_MEMORY, openContentDb, queries } from "../../src/db/open.js";
import { searchEntries } from "../../src/db/search.js";
import { createFolderReader } from "../../src/git/folder-snapshot.js";
import { createPublisher } from "../../src/publish/publisher.js";
import { post, prose, seededRandom } from "../helpers/files.js";
import { feedItems, runningSite } from "../helpers/site.js";

/** All that readers can learn from an index, less the ids, which depend on history. */
function contentsOf(db) {
  const scope = { edition: 0, now: Date.now(), showHidden: false };
  const catalog = createCatalog(queries(db), scope);
  const paths = (entries) => entries.map(({ path }) => path).sort();
  const contents = {
    entries: catalog.list({}).map(({ identity, firstUrl, document, ...entry }) => ({
      ...entry,
      html: catalog.html(document),
      from: paths(catalog.mentioning(identity)),
    })),
    tags: catalog.tags(),
    problems: createEditionStore(db).problems(0).map(formatProblem).sort(),
    files: catalog
      .fileUrls()
      .sort()
      .map((url) => [url, catalog.fileAt(url)]),
    found: ["edit0", "edit1", "edit2"].map((word) => paths(searchEntries(queries(db), scope, [word], 100, 0))),
  };
  db.close();
  return contents;
}

async function fullIndexOf(folder) {
  const db = openContentDb(IN_MEMORY);
  const publisher = createPublisher(db);
  const plan = await publisher.plan({
    snapshot: await createFolderReader(folder).snapshot(),
    history: async () => null,
  });
  publisher.publish(plan, { cause: "test", branchTip: null });
  return db;
}

test.each([1, 2, 3])("after any pushes the index equals a full one, and ids and URLs last (seed %i)", async (seed) => {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const { site, server, blog } = await runningSite({ "inkhook.toml": "[feed]\nlimit = 500" });
  let posts = new Map();
  let names = 0;
  const history = [new Map()];
  const [ids, urls] = [new Map(), new Map()];

  const pathOf = ({ name }) => `posts/n${name}.md`;
  const textOf = ({ title, day, draft, edit, link }) =>
    post(
      `title: ${title}\ndate: 2020-01-1${day}\ndraft: ${draft}\ntags: [t${edit}]\naliases: [/alias${link}/]`,
      `${prose(title.repeat(8))}\nedit${edit} [l](n${link}.md) [f](f${edit}.txt) [s](/f${day}.txt) [n]({% post_url n${link + 1} %}) [a](/alias${edit}/)`,
    );
  const revised = (item) => ({ ...item, day: below(3), draft: below(5) === 0, edit: below(3), link: below(names) });
  const save = (item) => {
    posts.set(item.title, item);
    return { [pathOf(item)]: textOf(item) };
  };

  for (let step = 0; step < 30; step += 1) {
    const item = [...posts.values()][below(posts.size)];
    const action = item ? below(8) : 0;
    if (action === 7) {
      const back = 1 + below(Math.min(3, history.length - 1));
      await blog.git("reset", "-q", "--hard", `HEAD~${back}`);
      history.length -= back;
      posts = new Map(history.at(-1));
    }
    let files = { [`${below(2) ? "posts" : "static"}/f${below(3)}.txt`]: below(4) === 0 ? null : `step ${step}` };
    if (action <= 2)
      files = save(revised({ title: `P${String.fromCharCode(65 + step)}x${names}`.replace(/\W/, "_"), name: names++ }));
    if (action === 3) files = save(revised(item));
    if (action === 4) files = { [pathOf(item)]: null, ...save({ ...item, name: names++ }) };
    if (action === 5 && posts.delete(item.title)) files = { [pathOf(item)]: null };
    await blog.publish(files, "--force");
    history.push(new Map(posts));
    if (step % 7 === 3) await blog.push("--force", "origin", "HEAD~:refs/heads/preview");

    expect(contentsOf(openContentDb(join(site.root, "content.db"))), `step ${step}`).toEqual(
      contentsOf(await fullIndexOf(blog.folder)),
    );
    const items = await feedItems(server);
    expect(items.map(({ title }) => title).sort()).toEqual(
      [...posts.values()]
        .filter(({ draft }) => !draft)
        .map(({ title }) => title)
        .sort(),
    );
    for (const { title, id, url } of items) {
      expect(id, `${title} at step ${step}`).toBe(ids.get(title) ?? id);
      ids.set(title, id);
      urls.set(title, new Set(urls.get(title)).add(url));
      for (const earlier of urls.get(title)) {
        if (earlier !== url) expect((await server.get(earlier)).headers.get("location")).toBe(new URL(url).pathname);
      }
    }
  }
});
