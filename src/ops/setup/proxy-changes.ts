import { existsSync, readFileSync } from "node:fs";
import { hasSystemd, isInstalled } from "./machine.js";
import { isPending, markPending } from "./pending.js";
import type { Edit, Plan } from "./plan.js";
import type { ProxyKind } from "./proxy-control.js";

/** Plans changes to a proxy's files, which can be undone if the proxy rejects them. */
export function createChanges(plan: Plan, proxy: ProxyKind) {
  const undoSteps: (() => void)[] = [];
  const stepsBefore = plan.steps.length;
  const change = (path: string, text: string | null) => () => {
    if (hasSystemd() && isInstalled(proxy)) markPending(proxy);
    undoSteps.unshift(plan.files.write(path, text));
  };
  return {
    areDue: () => plan.steps.length > stepsBefore || isPending(proxy),
    write(path: string, text: string, what: string): void {
      plan.write(path, text, what, change(path, text));
    },
    /** Removes a file only if it is unchanged since setup wrote it. */
    remove(path: string, why: string): void {
      if (plan.files.stateOf(path, null) === "outdated") plan.step(`delete ${path}, as ${why}`, change(path, null));
    },
    undo(): void {
      for (const undo of undoSteps) undo();
    },
  };
}

export type Changes = ReturnType<typeof createChanges>;

export const withoutComments = (path: string): string =>
  existsSync(path) ? readFileSync(path, "utf8").replace(/#.*/g, "") : "";

/** Finds the addresses with the former port in a proxy's file, or all addresses if neither port occurs. */
export function editsOfPort(path: string, former: number, port: number): Edit[] {
  if (former === port) return [];
  const found: string[] = withoutComments(path).match(/(?:127\.0\.0\.1|localhost):\d+/g) ?? [];
  const having = (number: number) => found.filter((address) => address.endsWith(`:${number}`));
  const stale = having(former).length + having(port).length > 0 ? having(former) : found;
  return stale.map((address) => [address, address.replace(/\d+$/, String(port))]);
}
