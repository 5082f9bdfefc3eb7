import type { Publish } from "../db/record-tables.js";
import { readPushes } from "../git/pushes.js";
import { openRepository } from "../git/repository.js";
import type { SitePaths } from "../support/paths.js";

/** Pushes that were made while the server was down are published as one, so the reflog may be longer than the log. */
const SPARE_PUSHES = 500;

/** Adds each publish's subject, and who pushed it. `newer` is the number of publishes that came after these. */
export async function describePublishes(site: SitePaths, publishes: Publish[], newer = 0) {
  const repository = openRepository(site);
  const commits = publishes.flatMap(({ commit }) => commit ?? []);
  const [subjects, pushes] = await Promise.all([
    repository.subjects(commits),
    commits.length > 0 ? readPushes(repository, newer + commits.length + SPARE_PUSHES) : [],
  ]);
  return publishes.map((publish) => {
    const { commit, at, cause, summary } = publish;
    const push = cause === "rollback" ? undefined : pushes.find((one) => one.commit === commit && one.at <= at);
    return {
      ...publish,
      summary: summary || "nothing changed",
      subject: subjects.get(commit ?? "") ?? "",
      pusher: push?.pusher,
    };
  });
}
