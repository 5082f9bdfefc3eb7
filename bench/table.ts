import type { measurePublishing } from "./publishing.js";
import type { measureServing } from "./serving.js";

export type Results = Awaited<ReturnType<typeof measurePublishing>> &
  Awaited<ReturnType<typeof measureServing>> & { posts: number; hugo: number };

const time = (ms: number) => (ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`);
const rate = (perSecond: number) => `${(Math.round(perSecond / 10) * 10).toLocaleString("en")}/s`;
const times = (ratio: number) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}x`;
const megabytes = (size: number) => `${Math.round(size)} MB`;

/** A measure, its target, its cell, and whether the target is met. Targets that name no size hold for the larger. */
type Row = [string, string, (r: Results) => string, ((r: Results, isLarge: boolean) => boolean)?];

const ROWS: Row[] = [
  ["Hugo's rebuild", "", (r) => time(r.hugo)],
  [
    "Push of one edit",
    "7x and 50x faster than Hugo",
    (r) => `${time(r.edit)}, ${times(r.hugo / r.edit)} faster`,
    (r, isLarge) => r.hugo / r.edit >= (isLarge ? 50 : 7),
  ],
  ["Push of one new post", "", (r) => time(r.newPost)],
  [
    "First push",
    "at most 2x and 1x Hugo's time",
    (r) => `${time(r.firstPush)}, ${times(r.firstPush / r.hugo)}`,
    (r, isLarge) => r.firstPush / r.hugo <= (isLarge ? 1 : 2),
  ],
  ["Push of settings; of a template", "", (r) => `${time(r.settingsChange)}; ${time(r.templateChange)}`],
  ["Files that those two render", "none", (r) => String(r.renderedAnew), (r) => r.renderedAnew === 0],
  ["Restart, until serving", "under 1 s", (r) => time(r.restart), (r) => r.restart < 1000],
  ["Cached page", "", (r) => rate(r.cached)],
  [
    "against bare `node:http`",
    "0.85x",
    (r) => `${times(r.cached / r.bareNode)} of ${rate(r.bareNode)}`,
    (r) => r.cached / r.bareNode >= 0.85,
  ],
  [
    "against nginx, gzipping",
    "3x",
    (r) => `${times(r.cached / r.nginxGzip)} of ${rate(r.nginxGzip)}`,
    (r) => r.cached / r.nginxGzip >= 3,
  ],
  ["against nginx `gzip_static`", "", (r) => `${times(r.cached / r.nginxStatic)} of ${rate(r.nginxStatic)}`],
  [
    "Cold crawl, against nginx gzipping",
    "0.25x",
    (r) => `${rate(r.crawl)}, ${times(r.crawl / r.nginxCrawl)} of ${rate(r.nginxCrawl)}`,
    (r) => r.crawl / r.nginxCrawl >= 0.25,
  ],
  ["The same, straight after a restart", "", (r) => `${rate(r.firstCrawl)}, ${times(r.firstCrawl / r.nginxCrawl)}`],
  ["Search, p95", "under 20 ms", (r) => time(r.search), (r) => r.search < 20],
  [
    "Readers during a full reindex, p99",
    "under 50 ms, no errors",
    (r) => `${time(r.readers.p99)}, ${r.readers.errors} errors`,
    (r) => r.readers.p99 < 50 && r.readers.errors === 0,
  ],
  ["Memory at rest after the first push", "160 MB", (r) => megabytes(r.atRest), (r) => r.atRest <= 160],
  ["Memory at the first push's peak", "400 MB", (r) => megabytes(r.peak), (r) => r.peak <= 400],
  [
    "Memory at the peak of a full reindex under load",
    "400 MB",
    (r) => megabytes(r.reindexPeak),
    (r) => r.reindexPeak <= 400,
  ],
];

export function table(results: Results[]): string {
  const cells = ([name, target, show, isMet]: Row) => [
    name,
    target,
    ...results.map((r) => show(r) + (isMet?.(r, r.posts > 750) === false ? " **missed**" : "")),
  ];
  const head = ["Measure", "Target", ...results.map(({ posts }) => `${posts.toLocaleString("en")} posts`)];
  return [head, head.map(() => "---"), ...ROWS.map(cells)].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
