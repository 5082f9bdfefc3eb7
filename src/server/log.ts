import { pino } from "pino";
import { isError } from "../content/problems.js";
import { linesOf } from "../publish/report-text.js";
import type { Reporter } from "../publish/reports.js";

export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(details: object, message: string): void;
}

/** One JSON object a line, on stderr. */
export function createLog(): Log {
  const options = {
    base: { pid: process.pid },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  return pino(options, process.stderr);
}

export function logReports(log: Log): Reporter {
  const asError = (line: string) => log.error({}, line);
  const asWarning = (line: string) => log.warn(line);
  return (report) => {
    if (report.is === "preview") log.info(`The preview of ${report.branch} is ready`);
    else if (report.is === "shared") log.info("A draft is shared; `inkhook status` shows its address");
    else if (report.is === "problems") {
      linesOf({ ...report, problems: report.problems.filter((problem) => !isError(problem)) }).forEach(asWarning);
      linesOf({ ...report, problems: report.problems.filter(isError), more: 0 }).forEach(asError);
    } else if (report.is === "verdict" && report.outcome === "failed") asError(report.message);
    else if (report.is === "notice" && report.level === "warning") asWarning(report.message);
    else for (const line of linesOf(report)) log.info(line.trim());
  };
}
