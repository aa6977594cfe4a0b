/** Pieces of error messages. */

const LONGEST_QUOTE = 40;
/** Control characters, and those that have no width or change the direction of text. */
const UNPRINTABLE = /[^ -~\u00a0-\u200a\u2010-\u2027\u2030-\u205f\u2070-\ufefe\uff00-\uffff]/g;

/** A piece of the user's text, shortened, with control characters spelled out. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  const code = (character: string): string => (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return `'${short.replace(UNPRINTABLE, (character) => `U+${code(character).padStart(4, '0')}`)}'`;
}

export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;

/** Asks about the candidate closest to a misspelt word, or gives the other advice where none is close. */
export function suggest(word: string, candidates: Iterable<string>, otherwise: string): string {
  let best: string | undefined;
  let least = word.length > LONGEST_QUOTE ? 0 : Math.min(2, Math.floor((word.length + 1) / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best === undefined ? otherwise : `did you mean ${quote(best)}?`;
}

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
