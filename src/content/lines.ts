import { once } from "../support/lazy.js";

/** Returns a function that counts the line ends before an offset, by binary search. */
export function createLineCounter(text: string): (offset: number) => number {
  const lineEnds = once(() => {
    const ends: number[] = [];
    for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) ends.push(at);
    return ends;
  });
  return (offset) => {
    const ends = lineEnds();
    let low = 0;
    let high = ends.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((ends[middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}
