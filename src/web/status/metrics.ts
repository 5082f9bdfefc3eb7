/** What one serving process has counted. */
export interface Counts {
  responses: Record<number, number>;
  cacheHits: number;
  cacheBytes: number;
  residentBytes: number;
}

export interface SiteFigures {
  entries: number;
  problems: number;
  lastChange: number;
  pastes: { count: number; bytes: number };
}

/** Prometheus's text format, version 0.0.4. */
export function prometheusText(processes: Counts[], site: SiteFigures): string {
  const sum = (pick: (counts: Counts) => number | undefined) =>
    processes.reduce((total, counts) => total + (pick(counts) ?? 0), 0);
  const statuses = [
    ...new Set([200, ...processes.flatMap(({ responses }) => Object.keys(responses).map(Number))]),
  ].sort();
  const family = (name: string, help: string, samples: number | [labels: string, value: number][]) => {
    const lines = (typeof samples === "number" ? [["", samples]] : samples).map(
      ([labels, value]) => `inkhook_${name}${labels} ${value}\n`,
    );
    return `# HELP inkhook_${name} ${help}\n# TYPE inkhook_${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n${lines.join("")}`;
  };
  return [
    family(
      "http_responses_total",
      "Responses by status.",
      statuses.map((status) => [`{status="${status}"}`, sum(({ responses }) => responses[status])]),
    ),
    family(
      "cache_hits_total",
      "Responses served from memory.",
      sum(({ cacheHits }) => cacheHits),
    ),
    family(
      "cache_bytes",
      "Memory set aside for cached responses.",
      sum(({ cacheBytes }) => cacheBytes),
    ),
    family(
      "resident_memory_bytes",
      "Resident memory of the serving processes.",
      sum(({ residentBytes }) => residentBytes),
    ),
    family("workers", "Serving processes.", processes.length),
    family("entries", "Public entries.", site.entries),
    family("content_errors", "Errors in the live files.", site.problems),
    family("last_change_timestamp_seconds", "When the live site last changed.", Math.floor(site.lastChange / 1000)),
    family("pastes", "Stored pastes.", site.pastes.count),
    family("paste_bytes", "Size of all pastes.", site.pastes.bytes),
  ].join("");
}
