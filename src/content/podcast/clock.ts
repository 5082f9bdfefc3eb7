/** Writes whole seconds as `M:SS` or `H:MM:SS`. */
export function clock(seconds: number): string {
  const hours = Math.floor(seconds / 3600);
  const minutes = Math.floor(seconds / 60) % 60;
  const pad = (number: number) => String(number).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${pad(minutes)}` : minutes}:${pad(seconds % 60)}`;
}

/** Reads a number of seconds, or a time such as `1:02:03.5`. */
export function secondsOf(value: unknown): number | undefined {
  if (typeof value === "number") return value >= 0 && value < 1e9 ? value : undefined;
  const text = typeof value === "string" ? value.trim().replace(",", ".") : "";
  if (!/^\d{1,9}(?::[0-5]?\d){0,2}(?:\.\d+)?$/.test(text)) return undefined;
  return text.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
}
