import type { Location } from './program.js';

/** Turns offsets in `text` into locations. `file` is given for any file but the program's own. */
export function locator(text: string, file?: string): (offset: number) => Location {
  const starts = [0];
  for (const { index } of text.matchAll(/\n/g)) starts.push(index + 1);
  return (offset) => {
    const row = lastAtMost(starts, offset);
    const at = { line: row + 1, column: offset - starts[row] + 1 };
    return file === undefined ? at : { ...at, file };
  };
}

/** The position of the last of the `ascending` numbers that is at most `x`, or else 0. */
function lastAtMost(ascending: readonly number[], x: number): number {
  let [lo, hi] = [0, ascending.length - 1];
  while (lo < hi) {
    const middle = (lo + hi + 1) >> 1;
    if (ascending[middle] <= x) lo = middle;
    else hi = middle - 1;
  }
  return lo;
}
