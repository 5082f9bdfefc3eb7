/** A substring keeps its whole parent string in memory, so long-lived values are copied. */
export const detached = <T>(value: T): T => structuredClone(value);

export const countIn = (counts: Map<string, number>, key: string) =>
  counts.set(counts.has(key) ? key : detached(key), (counts.get(key) ?? 0) + 1);

// biome-ignore lint/suspicious/noControlCharactersInRegex: no page can hold these, and real exports do
const CONTROLS = /[\0-\x08\x0e-\x1f\x7f\ufdd0-\ufdef\ufeff\ufffe\uffff]/g;

/** Word processors use a vertical tab as a line break, so it becomes a space. */
export const withoutControls = (text: string): string => text.replace(CONTROLS, "").replace(/[\v\f]/g, " ");
