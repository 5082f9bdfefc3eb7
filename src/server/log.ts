import { pino } from "pino";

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

/** Logs what the indexer says, at the level that each line names. */
export function logLines(log: Log): (line: string) => void {
  return (line) => {
    if (/:\d+: error: |^Failed: /.test(line)) log.error({}, line);
    else if (/:\d+: warning: /.test(line)) log.warn(line);
    else log.info(line.trim().replace(/\/-\/preview\/\w+/, "/-/preview/…"));
  };
}
