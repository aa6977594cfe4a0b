/** A message at a place in the source, with the line that it is about. */

import type { Problem } from '../results.js';
import type { Sources } from '../sources.js';
import { printable, type Style } from './style.js';

type Place = Pick<Problem, 'file' | 'line' | 'column'>;

export const placeText = ({ file, line, column }: Place): string =>
  printable(line === undefined ? file : `${file}:${line}:${column}`);

/** At most `width` characters of a line, which may be megabytes long, cut in two at `column`. */
export function around(line: string, column: number, width: number): [before: string, after: string] {
  const start = Math.max(0, Math.min(column - 1 - Math.floor(width / 2), line.length - width));
  const clean = (text: string): string => printable(text.replaceAll('\t', '  '));
  return [
    (start > 0 ? '...' : '') + clean(line.slice(start, column - 1)),
    clean(line.slice(column - 1, start + width)) + (start + width < line.length ? '...' : ''),
  ];
}

/** The source line and a caret; nothing where the place has no line. */
export function excerpt({ file, line = 0, column = 1 }: Place, sources: Sources, style: Style): string[] {
  const text = sources.lines(file)[line - 1];
  if (text === undefined) return [];
  const [before, after] = around(text, column, 110);
  const number = String(line).padStart(4);
  return [
    `${style.dim(`${number} |`)} ${before}${after}`,
    `${style.dim(`${' '.repeat(number.length)} |`)} ${' '.repeat([...before].length)}${style.bold('^')}`,
  ];
}

const MILD = new Set(['warning', 'unstable-test']);

/** `file:line:column: label: message`, as compilers write it. */
export function locatedMessage(problem: Problem, label: string, sources: Sources, style: Style): string[] {
  const paint = label === 'note' ? style.dim : MILD.has(label) ? style.yellow : style.red;
  return [`${placeText(problem)}: ${paint(label)}: ${printable(problem.message)}`, ...excerpt(problem, sources, style)];
}
