import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { IN_MEMORY, openContentDb } from "../../src/db/open.js";
import { createFolderReader } from "../../src/git/folder-snapshot.js";
import { createPublisher } from "../../src/publish/publisher.js";
import { contentsOf } from "../helpers/contents.js";
import { post, prose, seededRandom } from "../helpers/files.js";
import { feedItems, runningSite } from "../helpers/site.js";

const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 3) }, (_, at) => at + 1);

/** Less the ids and first URLs, which depend on history. */
function withoutHistory(db) {
  const { entries, ...rest } = contentsOf(db, ["edit0", "edit1", "edit2"]);
  db.close();
  return { ...rest, entries: entries.map(({ identity, firstUrl, fingerprint, ...entry }) => entry) };
}

async function fullIndexOf(folder) {
  const db = openContentDb(IN_MEMORY);
  const publisher = createPublisher(db);
  const plan = await publisher.plan({
    snapshot: await createFolderReader(folder).snapshot(),
    history: async () => null,
  });
  publisher.publish(plan, { cause: "check", branchTip: null });
  return db;
}

const pathOf = ({ name }) => `posts/n${name}.md`;
const textOf = ({ title, year, day, draft, edit, link }) =>
  post(
    `title: ${title}\ndate: ${year}-01-1${day}\ndraft: ${draft}\ntags: [t${edit}]\naliases: [/alias${link}/]`,
    `${prose(title.repeat(8))}\nedit${edit} [l](n${link}.md) [f](f${edit}.txt) [s](/f${day}.txt) [n]({% post_url n${link + 1} %}) [a](/alias${edit}/)`,
  );

test.each(SEEDS)(
  "through renames, reused names, force pushes, rollbacks and a deleted index, ids and URLs last (seed %i)",
  async (seed) => {
    const random = seededRandom(seed * 7919);
    const below = (count) => Math.floor(random() * count);
    let { site, server, blog } = await runningSite({
      "inkhook.toml": 'url = "https://example.org"\n[feed]\nlimit = 500',
    });
    let posts = new Map();
    let [names, titles] = [0, 0];
    /** The posts of each commit on the branch, and of each publish that a rollback can lead to. */
    const commits = [new Map()];
    const publishes = [new Map()];
    const [ids, urls] = [new Map(), new Map()];

    const revised = (item) => ({ ...item, day: below(3), draft: below(5) === 0, edit: below(3), link: below(names) });
    const create = (name) => revised({ title: `P${titles++}x`, year: 1900 + titles, name });
    const save = (item) => {
      posts.set(item.title, item);
      return { [pathOf(item)]: textOf(item) };
    };
    const commit = async (files) => {
      await blog.commit(files);
      commits.push(new Map(posts));
    };
    const rename = (item) => ({ [pathOf(item)]: null, ...save({ ...item, name: names++ }) });
    const freeName = () => {
      const name = below(names + 1);
      return name < names && ![...posts.values()].some((item) => item.name === name) ? name : names++;
    };

    const changes = {
      add: () => commit(save(create(freeName()))),
      edit: (item) => commit(save(revised(item))),
      rename: (item) => commit(rename(item)),
      delete: (item) => posts.delete(item.title) && commit({ [pathOf(item)]: null }),
      file: () =>
        commit({ [`${below(2) ? "posts" : "static"}/f${below(3)}.txt`]: below(4) === 0 ? null : String(random()) }),
      reuseInOneCommit: (item) => commit({ ...rename(item), ...save(create(item.name)) }),
      async reuseInTwoCommits(item) {
        await commit(rename(item));
        await commit(save(create(item.name)));
      },
      async reset() {
        const back = 1 + below(Math.min(3, commits.length - 1));
        await blog.git("reset", "-q", "--hard", `HEAD~${back}`);
        commits.length -= back;
        posts = new Map(commits.at(-1));
        await changes[below(2) ? "add" : "file"]();
      },
      async squash() {
        const back = Math.min(3, commits.length - 1);
        await blog.git("reset", "-q", "--soft", `HEAD~${back}`);
        commits.length -= back;
        await commit({ "static/squash.txt": String(random()) });
      },
    };
    const actions = ["add", "add", ...Object.keys(changes), "rollback", "rollback", "deleteIndex"];

    for (let step = 0; step < 35; step += 1) {
      const item = [...posts.values()][below(posts.size)];
      const action = item ? actions[below(actions.length)] : "add";
      const where = `step ${step}, ${action}`;
      if (action === "rollback") {
        expect((await site.cli("rollback")).status, where).toBe(publishes.length > 1 ? 0 : 1);
        if (publishes.length > 1) publishes.pop();
      } else if (action === "deleteIndex") {
        await server.killAll();
        for (const ending of ["", "-wal", "-shm"]) rmSync(join(site.root, `content.db${ending}`), { force: true });
        server = await site.serve();
      } else {
        await changes[action](item);
        const { status, output } = await blog.push("--force");
        expect(status, output).toBe(0);
        publishes.push(new Map(posts));
        if (step % 7 === 3) await blog.push("--force", "origin", "HEAD~:refs/heads/preview");
        expect(withoutHistory(openContentDb(join(site.root, "content.db"))), where).toEqual(
          withoutHistory(await fullIndexOf(blog.folder)),
        );
      }

      const items = await feedItems(server);
      const expected = [...publishes.at(-1).values()].filter(({ draft }) => !draft).map(({ title }) => title);
      expect(items.map(({ title }) => title).sort(), where).toEqual(expected.sort());
      for (const { title, id, url } of items) {
        const path = new URL(url).pathname;
        expect(id, `${title} at ${where}`).toBe(ids.get(title) ?? id);
        ids.set(title, id);
        urls.set(title, new Set(urls.get(title)).add(path));
        for (const earlier of urls.get(title)) {
          if (earlier !== path) expect((await server.get(earlier)).headers.get("location"), where).toBe(path);
        }
      }
      expect(new Set(ids.values()).size, `no two posts have had one id, at ${where}`).toBe(ids.size);
    }
  },
);
