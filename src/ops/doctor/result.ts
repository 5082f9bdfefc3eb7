/** A `warning` needs no action today. */
export type Result = { is: "ok"; found: string } | { is: "warning" | "problem"; found: string; fix: string };

export const ok = (found: string): Result => ({ is: "ok", found });
export const warning = (found: string, fix: string): Result => ({ is: "warning", found, fix });
export const problem = (found: string, fix: string): Result => ({ is: "problem", found, fix });
