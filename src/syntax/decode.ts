/** Source files as editors, Windows and PDFs leave them, made plain in one place for every language. */

/**
 * The text of a file in UTF-8 or UTF-16, with or without a byte-order mark. Other bytes become U+FFFD: that is harmless
 * in a comment and an error anywhere else, so a legacy code page never has to be guessed.
 */
export function decodeSource(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

/** Source code is mostly ASCII, which in UTF-16 has a zero in every other byte. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 4096);
  const zerosAt = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  return zerosAt(1) > sample.length / 8 ? 'utf-16le' : zerosAt(0) > sample.length / 8 ? 'utf-16be' : 'utf-8';
}

const REPLACEMENTS: readonly (readonly [RegExp, string])[] = [
  // Hyphens, the en dash and minus signs.
  [/[\u2010-\u2013\u2212\ufe63\uff0d]/g, '-'],
  // No-break, thin and wide spaces.
  [/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' '],
  // The soft hyphen, and marks of no width.
  [/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, ''],
];

/** Ends every line with a line feed, and replaces look-alikes of the minus sign and the space, except in quotes. */
export function normalizeSource(text: string): string {
  const lines = text.replace(/\r+\n|\r/g, '\n');
  if (!/[\u0080-\uffff]/.test(lines)) return lines;
  const plain = (run: string): string => REPLACEMENTS.reduce((s, [from, to]) => s.replace(from, to), run);
  return lines.replace(/("[^"\n]*"|'[^'\n]*')|[\u0080-\uffff]+/g, (run, quoted) => quoted ?? plain(run));
}
