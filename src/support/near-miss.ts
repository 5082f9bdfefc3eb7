/** The letters to add, drop, change or swap with a neighbour to turn one word into the other. */
export function editDistance(from: string, to: string): number {
  const [a, b] = [[...from.slice(0, 60)], [...to.slice(0, 60)]];
  let before: number[] = [];
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (const [index, letter] of a.entries()) {
    const next = [index + 1];
    for (const [at, other] of b.entries()) {
      const swapped = letter === b[at - 1] && other === a[index - 1] ? (before[at - 1] ?? 0) + 1 : Infinity;
      next.push(
        Math.min((row[at] ?? 0) + Number(letter !== other), (row[at + 1] ?? 0) + 1, (next[at] ?? 0) + 1, swapped),
      );
    }
    [before, row] = [row, next];
  }
  return row.at(-1) ?? 0;
}

/** The known word that `word` is most likely a slip for: one edit away, or two in a long word. Case does not count. */
export function nearMiss(word: string, known: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let best: { candidate: string; edits: number } | undefined;
  for (const candidate of known) {
    if (candidate === word) return undefined;
    const allowed = candidate.length >= 9 ? 2 : 1;
    if (Math.abs(candidate.length - typed.length) > allowed) continue;
    const edits = editDistance(typed, candidate.toLowerCase());
    if (edits <= allowed && edits < (best?.edits ?? Infinity)) best = { candidate, edits };
  }
  return best?.candidate;
}
