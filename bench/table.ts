/** Each measure's result, as it is printed. */
export type Figures = Record<string, string>;

export const time = (ms: number) => (ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms < 20 ? 1 : 0)} ms`);
export const rate = (perSecond: number) => `${(Math.round(perSecond / 10) * 10).toLocaleString("en")}/s`;
export const megabytes = (size: number) => `${Math.round(size)} MB`;

/** Ours, and how many times the other's that is. */
export const against = (show: (value: number) => string, ours: number, other: number) =>
  `${show(ours)}, ${(ours / other).toFixed(2)}x ${show(other)}`;

export function table(columns: Record<string, Figures>): string {
  const all = Object.values(columns);
  const head = ["Measure", ...Object.keys(columns)];
  const rows = Object.keys(all[0] ?? {}).map((name) => [name, ...all.map((figures) => figures[name] ?? "")]);
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
