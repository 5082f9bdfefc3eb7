/** What one serving process has counted. */
export interface Counts {
  responses: Record<number, number>;
  cacheHits: number;
  storeHits: number;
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
  const byStatus = statuses.map((status) => `{status="${status}"} ${sum(({ responses }) => responses[status])}`);
  const families: [name: string, help: string, samples: number | string[]][] = [
    ["http_responses_total", "Responses by status.", byStatus],
    ["cache_hits_total", "Responses served from memory.", sum(({ cacheHits }) => cacheHits)],
    ["stored_pages_served_total", "Pages served from disk, without rendering.", sum(({ storeHits }) => storeHits)],
    ["cache_bytes", "Memory set aside for cached responses.", sum(({ cacheBytes }) => cacheBytes)],
    ["resident_memory_bytes", "Resident memory of the serving processes.", sum(({ residentBytes }) => residentBytes)],
    ["workers", "Serving processes.", processes.length],
    ["entries", "Public entries.", site.entries],
    ["content_errors", "Errors in the live files.", site.problems],
    ["last_change_timestamp_seconds", "When the live site last changed.", Math.floor(site.lastChange / 1000)],
    ["pastes", "Stored pastes.", site.pastes.count],
    ["paste_bytes", "Size of all pastes.", site.pastes.bytes],
  ];
  const lines = families.flatMap(([name, help, samples]) => [
    `# HELP inkhook_${name} ${help}`,
    `# TYPE inkhook_${name} ${name.endsWith("_total") ? "counter" : "gauge"}`,
    ...(typeof samples === "number" ? [` ${samples}`] : samples).map((sample) => `inkhook_${name}${sample}`),
  ]);
  return `${lines.join("\n")}\n`;
}
