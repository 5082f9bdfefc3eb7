import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { Command } from "commander";
import { formatOf } from "../content/layout.js";
import { formatProblem, isError, type Problem, sortProblems } from "../content/problems.js";
import { FOREIGN_FILES } from "../content/settings/foreign.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { IN_MEMORY, openContentDb } from "../db/open.js";
import { createFolderReader } from "../git/folder-snapshot.js";
import { openEditions } from "../pages/edition.js";
import { bodyOf } from "../pages/entries/body.js";
import { HELPERS } from "../plan/render/pool.js";
import { createPublisher } from "../publish/publisher.js";
import { linesOf } from "../publish/report-text.js";
import { UserError } from "../support/errors.js";
import { compareText, plural } from "../support/text.js";
import { print } from "./shared.js";

const SETTINGS_FILES = [SETTINGS_FILE, ...FOREIGN_FILES];

/** The folder to read. For one file, also its path in there, and whether it has a blog around it. */
function scopeOf(given: string): { root: string; file?: string; isAlone?: boolean } {
  if (!existsSync(given)) throw new UserError(`there is no file or folder ${given}`);
  const path = realpathSync(given);
  if (statSync(path).isDirectory()) return { root: path };
  if (SETTINGS_FILES.includes(basename(path))) return { root: dirname(path), file: basename(path), isAlone: true };
  if (!formatOf(path))
    throw new UserError(`${given} is neither an entry (.md, .markdown, .textile, .html) nor ${SETTINGS_FILE}`);
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
    if (SETTINGS_FILES.some((name) => existsSync(join(folder, name))))
      return { root: folder, file: relative(folder, path) };
  }
  // The folder that it stands in still says what kind of entry it is.
  const file =
    /(?:_?(?:posts|drafts|pages|projects)|articles|blog)\/(?:[^/]+\/)?[^/]+$/.exec(path)?.[0] ?? basename(path);
  return path.endsWith(`/${file}`)
    ? { root: path.slice(0, -file.length), file, isAlone: true }
    : { root: dirname(path), file: basename(path), isAlone: true };
}

async function check(given: string, { json, html }: { json?: boolean; html?: boolean }): Promise<void> {
  const { root, file, isAlone } = scopeOf(given);
  const db = openContentDb(IN_MEMORY);
  const publisher = createPublisher(db, { helpers: HELPERS });
  const reader = createFolderReader(root);
  const snapshot = await reader.snapshot(isAlone && file ? [file] : undefined);
  const plan = await publisher.plan({ snapshot, history: reader.history, isPartial: isAlone });
  const { changes } = publisher.publish(plan, { cause: "check", branchTip: null });

  const isAsked = (path: string) => file === undefined || path === file.normalize();
  const shown = (path: string) => (file === undefined ? path : basename(path));
  const problems: Problem[] = sortProblems(plan.problems)
    .filter((problem) => isAsked(problem.file))
    .map(({ file: path, line, severity, message }) => ({ file: shown(path), line, severity, message }));
  const edition = openEditions(db, { showHidden: true }).live();
  const entries = edition.catalog
    .list({})
    .filter(({ path }) => isAsked(path))
    .sort((a, b) => compareText(a.path, b.path));
  const errors = problems.filter(isError).length;
  process.exitCode = errors > 0 ? 1 : 0;

  if (json || html) {
    const described = entries.map((entry) => ({
      file: shown(entry.path),
      kind: entry.kind,
      url: edition.href(entry.url),
      title: entry.title,
      date: entry.date?.iso ?? null,
      tags: entry.tags.map(({ name }) => name),
      draft: entry.draft,
      ...(html && { html: bodyOf(edition, entry, "bare") }),
    }));
    return print(JSON.stringify({ entries: described, problems }, null, 2));
  }
  const asked = changes.filter(({ path }) => isAsked(path));
  for (const line of linesOf({ is: "changes", changes: asked, siteUrl: plan.settings.url })) print(line);
  for (const problem of problems) print(formatProblem(problem));
  print(
    `${plural(entries.length, "entry", "entries")}, ${plural(errors, "error")}, ${plural(problems.length - errors, "warning")}`,
  );
}

export function register(program: Command): void {
  program
    .command("check")
    .summary("read a blog or one file as a push would")
    .description("Reads a folder, or one file, as a push would, with no site. Exits 1 if there is any error.")
    .argument("[PATH]", "a blog's folder, or one file", ".")
    .option("--json", "print the entries and the problems as JSON")
    .option("--html", "add each entry's body to the JSON")
    .action(check);
}
