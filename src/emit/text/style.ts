/** What the terminal reports share: colours, safe text, aligned rows and lists that stay short. */

import { withCommas } from '../../syntax/limits.js';

type Paint = (text: string) => string;

export interface Style {
  readonly bold: Paint;
  readonly dim: Paint;
  readonly red: Paint;
  readonly green: Paint;
  readonly yellow: Paint;
}

/** Users' text, with the characters that could steer a terminal or reorder a line made visible. */
export function printable(text: string): string {
  return text.replace(
    /[^ -~\xa0-\uffff]|[\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const count = (n: number, noun: string): string => `${withCommas(n)} ${noun}${n === 1 ? '' : 's'}`;

/** The first `most` items, and then how many are left out. */
export function abridge<T>(
  items: readonly T[],
  most: number,
  show: (item: T) => string,
  hint = ' (see --json)',
): string[] {
  const shown = items.slice(0, most).map(show);
  return items.length > most ? [...shown, `and ${items.length - most} more${hint}`] : shown;
}

/** A label, and the lines that stand beside it. A row without lines is left out. */
export type Row = readonly [label: string, lines: string | readonly string[] | null | undefined];

const LABEL_WIDTH = 12;

export function rows(table: readonly Row[], style: Style): string[] {
  return table.flatMap(([label, lines]) =>
    [lines ?? []].flat().map((line, i) => `  ${style.dim((i === 0 ? label : '').padEnd(LABEL_WIDTH))} ${line}`),
  );
}

/** One word of a POSIX shell command. */
export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${printable(text).replaceAll("'", "'\\''")}'`;
