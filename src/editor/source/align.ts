/** The indexes of an item that is in both of two lists. */
export type Match = [before: number, after: number];

/** Above this many comparisons, the lists are divided first. */
const MAX_CELLS = 1_000_000;

/** Pairs the items that two lists share, in order. The result is the longest possible unless the lists are huge. */
export function align(before: string[], after: string[]): Match[] {
  const matches: Match[] = [];

  function between([oldStart, newStart]: Match, [oldEnd, newEnd]: Match): void {
    while (oldStart < oldEnd && newStart < newEnd && before[oldStart] === after[newStart])
      matches.push([oldStart++, newStart++]);
    while (oldStart < oldEnd && newStart < newEnd && before[oldEnd - 1] === after[newEnd - 1])
      matches.push([--oldEnd, --newEnd]);
    const [removed, added] = [before.slice(oldStart, oldEnd), after.slice(newStart, newEnd)];
    if (removed.length * added.length <= MAX_CELLS) {
      for (const [i, j] of longestCommon(removed, added)) matches.push([oldStart + i, newStart + j]);
      return;
    }
    const [i, j] = middleOf(removed, added);
    between([oldStart, newStart], [oldStart + i, newStart + j]);
    between([oldStart + i, newStart + j], [oldEnd, newEnd]);
  }

  between([0, 0], [before.length, after.length]);
  return matches.sort(([a], [b]) => a - b);
}

function longestCommon(before: string[], after: string[]): Match[] {
  const width = after.length + 1;
  const lengths = new Uint16Array((before.length + 1) * width);
  const from = (i: number, j: number) => lengths[i * width + j] ?? 0;
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--)
      lengths[i * width + j] =
        before[i] === after[j] ? from(i + 1, j + 1) + 1 : Math.max(from(i + 1, j), from(i, j + 1));
  }
  const matches: Match[] = [];
  for (let i = 0, j = 0; i < before.length && j < after.length; ) {
    if (before[i] === after[j]) matches.push([i++, j++]);
    else if (from(i + 1, j) >= from(i, j + 1)) i++;
    else j++;
  }
  return matches;
}

/** Where to divide two lists: at an item near the middle that the second has only once, or else in half. */
function middleOf(before: string[], after: string[]): Match {
  const places = new Map<string | undefined, number>();
  for (const [index, item] of after.entries()) places.set(item, places.has(item) ? -1 : index);
  const half = before.length >> 1;
  for (let i = half; i < half * 1.5; i++) {
    const j = places.get(before[i]) ?? -1;
    if (j !== -1) return [i, j];
  }
  return [half, after.length >> 1];
}
