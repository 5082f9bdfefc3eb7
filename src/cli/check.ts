import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, relative } from "node:path";
import type { Command } from "commander";
import { FORMATS, formatOf } from "../content/formats.js";
import { FatalProblem, formatProblem, isError, type Problem, sortProblems } from "../content/problems.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { holdsSettings, isBlog } from "../ops/blog-folder.js";
import { type ReadBlog, readBlog } from "../ops/read-blog.js";
import { bodyOf } from "../pages/entries/view.js";
import { linesOf } from "../publish/report-text.js";
import { changesReport, problemsReport } from "../publish/summaries.js";
import { UserError } from "../support/errors.js";
import { compareText, plural } from "../support/text.js";
import { withProgress } from "./progress.js";
import { print } from "./shared.js";

const EXTENSIONS = Object.values(FORMATS).flatMap(({ extensions }) => extensions);

/** Returns the folder to read. For one file, it also returns its relative path and whether it is outside a blog. */
function scopeOf(given: string): { root: string; file?: string; isAlone?: boolean } {
  if (!existsSync(given)) throw new UserError(`there is no file or folder ${given}`);
  const path = realpathSync(given);
  if (statSync(path).isDirectory()) return { root: path };
  if (holdsSettings(basename(path))) return { root: dirname(path), file: basename(path), isAlone: true };
  const [, blog, rules] = /^(.*)\/((?:public|static)\/_(?:redirects|headers))$/s.exec(path) ?? [];
  if (blog && rules) return { root: blog, file: rules };
  if (!formatOf(path))
    throw new UserError(`${given} is neither an entry (${EXTENSIONS.join(", ")}) nor ${SETTINGS_FILE}`);
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
    if (isBlog(folder)) return { root: folder, file: relative(folder, path) };
  }
  // The file's folder still decides what kind of entry it is.
  const file =
    /(?:_?(?:posts|drafts|pages|projects)|articles|blog)\/(?:[^/]+\/)?[^/]+$/.exec(path)?.[0] ?? basename(path);
  return path.endsWith(`/${file}`)
    ? { root: path.slice(0, -file.length), file, isAlone: true }
    : { root: dirname(path), file: basename(path), isAlone: true };
}

interface Flags {
  json?: boolean;
  html?: boolean;
  against?: string;
  links?: boolean;
  allowPrivateFetch?: boolean;
}

async function compareWith(oldSite: string, blog: ReadBlog, folder: string) {
  const { readOldSite, reportDifferences } = await import("./old-site.js");
  return reportDifferences(blog.edition(false), await readOldSite(oldSite, blog.edition(true)), folder);
}

async function check(given: string, { json, html, against, links, allowPrivateFetch = false }: Flags): Promise<void> {
  const { root, file, isAlone } = scopeOf(given);
  if (against !== undefined && file !== undefined)
    throw new UserError("--against compares a whole blog; give its folder");
  const blog = await withProgress("Reading the files", (onStage) =>
    readBlog(root, onStage, isAlone ? file : undefined),
  ).catch((thrown) => {
    // The caller still prints the message, and sets the exit status.
    if (thrown instanceof FatalProblem && (json || html)) {
      const { file: path, line, severity, message } = thrown.problem;
      print(JSON.stringify({ entries: [], problems: [{ file: path, line, severity, message }] }, null, 2));
    }
    throw thrown;
  });
  const { plan, changes } = blog;

  const isAsked = (path: string) => file === undefined || path === file.normalize();
  const shown = (path: string) => (file === undefined ? path : basename(path));
  const outbound = links
    ? await (await import("./check-links.js")).checkLinks(blog, isAsked, allowPrivateFetch)
    : undefined;
  const ofLinks = sortProblems(outbound?.problems ?? []);
  const problems: Problem[] = sortProblems([...plan.problems, ...ofLinks])
    .filter((problem) => isAsked(problem.file))
    .map(({ file: path, line, severity, message }) => ({ file: shown(path), line, severity, message }));
  const edition = blog.edition(true);
  const entries = edition.catalog
    .all()
    .filter(({ path }) => isAsked(path))
    .sort((a, b) => compareText(a.path, b.path));
  const errors = problems.filter(isError).length;
  const compared = against === undefined ? undefined : await compareWith(against, blog, root);
  process.exitCode = errors > 0 || compared?.passes === false ? 1 : 0;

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
    return print(
      JSON.stringify({ entries: described, problems, against: compared?.data, links: outbound?.counts }, null, 2),
    );
  }
  const asked = changes.filter(({ path }) => isAsked(path) && !compared);
  for (const line of linesOf(changesReport(asked, plan.settings.url))) print(line);
  // With a comparison, only the warnings that a push would show are printed.
  for (const line of compared
    ? [...linesOf(problemsReport(plan.problems)), ...ofLinks.map(formatProblem), ...compared.lines]
    : problems.map(formatProblem))
    print(line);
  print(
    `${plural(entries.length, "entry", "entries")}, ${plural(errors, "error")}, ${plural(problems.length - errors, "warning")}`,
  );
  if (outbound) print(outbound.summary);
  if (compared) print(compared.summary);
}

export function define(command: Command): void {
  command
    .description(
      "Reads a folder, or one file, as a push would. It does not need a site. Exits 1 if there is any error.",
    )
    .argument("[PATH]", "a blog's folder, or one file", ".")
    .option(
      "--against <OLD>",
      "compare addresses, feed ids and contents with the old site (a built folder or a URL); exit 1 if a URL or feed id would be lost, or an entry would become public",
    )
    .option("--links", "also check the links from public entries to other sites; a dead link is a warning")
    .option("--allow-private-fetch", "let --links fetch from private and loopback addresses")
    .option("--json", "print the entries and the problems as JSON")
    .option("--html", "add each entry's body to the JSON")
    .action(check);
}
