/** The Damerau-Levenshtein distance: the number of insertions, deletions, substitutions and adjacent swaps. */
export function editDistance(from: string, to: string): number {
  const a = [...from.slice(0, 60)];
  const b = [...to.slice(0, 60)];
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
    before = row;
    row = next;
  }
  return row.at(-1) ?? 0;
}

/** Returns the known word that `word` is probably a typo of: one edit away, or two for a long word, ignoring case. */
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
