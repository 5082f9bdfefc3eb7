import { UserError } from "../support/errors.js";
import { compareText, printable } from "../support/text.js";

export type Severity = "error" | "warning";

/** A problem that does not have its file's name yet. */
export interface Finding {
  line: number;
  severity: Severity;
  message: string;
  /** How often a shortcode is used, of which this is the first use. */
  uses?: number;
  /** A push does not repeat it for another file. */
  isSaidOnce?: true;
  /** It no longer applies once `inkhook adopt` has found the entry on the old site. */
  endsWithAdoption?: true;
  /** It is about a link to this id in the same body, which the entry may have adopted from its old site. */
  missingId?: string;
  /** An error that earlier versions did not report. It is only a warning for a file that is already live as it is. */
  sparesPublished?: true;
}

export interface Problem extends Finding {
  file: string;
}

/** Stops the reading of one file. */
export class ContentError extends Error {
  constructor(
    message: string,
    readonly line = 1,
  ) {
    super(message);
  }
}

/** Stops the reading of the whole blog, because nothing can safely be published without this file. */
export class FatalProblem extends UserError {
  constructor(readonly problem: Problem) {
    super(formatProblem(problem));
  }
}

export const warning = (line: number, message: string): Finding => ({ line, severity: "warning", message });
export const error = (line: number, message: string): Finding => ({ line, severity: "error", message });
export function undefinedShortcode(line: number, name: string, outcome = "stays as text"): Finding {
  return {
    ...warning(
      line,
      `the shortcode ${name} is not defined, so it ${outcome}; define it in views/shortcodes/${name}.njk`,
    ),
    uses: 0,
  };
}
export function approximatedShortcode(line: number, name: string): Finding {
  const message = `the shortcode ${name} is approximated, because Inkhook cannot run it; to change how it looks, define it in views/shortcodes/${name}.njk`;
  return { ...warning(line, message), uses: 0, isSaidOnce: true };
}
export const isError = (finding: Finding): boolean => finding.severity === "error";
export const inFile = (file: string, finding: Finding): Problem => ({ file, ...finding });

export function formatProblem({ file, line, severity, message }: Problem): string {
  return printable(`${file}:${line}: ${severity}: ${message}`);
}

/** Errors come last, so that they stay visible in a terminal. */
export function sortProblems(problems: Problem[]): Problem[] {
  return problems.toSorted(
    (a, b) => Number(isError(a)) - Number(isError(b)) || compareText(a.file, b.file) || a.line - b.line,
  );
}
