/** S-expressions. */

import { SourceError } from '../errors.js';
import { checkNesting } from '../limits.js';
import type { Location } from '../program.js';
import { count, quote } from '../wording.js';
import { type Datum, type List, Outline, type Word } from './outline.js';

export type { Datum, List, Word };

const SPACE = /\s+|;[^\n]*/y;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']' };
const STRUCTURE = /^#s[([]/;
const ATOM = /[^\s()[\]";]+/y;

export function readData(text: string): Datum[] {
  const outline = new Outline(text);
  /** The lists that are open, outermost first. */
  const open: number[] = [];
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf('\n')];
  const endOf = (pattern: RegExp, start: number): number => {
    pattern.lastIndex = start;
    return pattern.test(text) ? pattern.lastIndex : start;
  };
  for (let start = 0, end = 1; start < text.length; start = end++) {
    const first = text[start];
    if (first === ' ') continue;
    for (; lineEnd >= 0 && lineEnd < start; lineEnd = text.indexOf('\n', lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    const column = start - lineStart + 1;
    if (first === '(' || first === '[') {
      checkNesting(open.push(outline.add(start, 0, line, column)), { line, column });
    } else if (first === ')' || first === ']') {
      outline.close(matching(outline, open.pop(), first, { line, column }));
    } else if (first === '"') {
      end = endOfString(text, start + 1, { line, column }) + 1;
      outline.add(start, end, line, column);
    } else if (first === '#' && STRUCTURE.test(text.slice(start, start + 3))) {
      // Racket's `#s(...)` is read as a list that starts with `#s`.
      end = start + 3;
      checkNesting(open.push(outline.add(start + 2, 0, line, column + 2)), { line, column });
      outline.add(start, start + 2, line, column);
    } else {
      end = endOf(ATOM, start);
      if (end > start) outline.add(start, end, line, column);
      else end = endOf(SPACE, start);
    }
  }
  const unclosed = open.at(-1);
  if (unclosed === undefined) return outline.data(0, outline.size);
  const closer = CLOSERS[outline.firstOf(unclosed)];
  throw new SourceError(`this bracket is never closed; add a '${closer}'`, outline.locate(unclosed));
}

/** The innermost open list, if `bracket` closes it. */
function matching(outline: Outline, list: number | undefined, bracket: string, at: Location): number {
  if (list === undefined) throw new SourceError(`this '${bracket}' closes nothing; remove it`, at);
  const closer = CLOSERS[outline.firstOf(list)];
  if (closer === bracket) return list;
  const { line, column } = outline.locate(list);
  throw new SourceError(`expected '${closer}' to close the bracket at line ${line}, column ${column}`, at);
}

function endOfString(text: string, start: number, at: Location): number {
  for (let i = start; i < text.length; i += text[i] === '\\' ? 2 : 1) if (text[i] === '"') return i;
  throw new SourceError(`this string is never closed; add a '"'`, at);
}

export const isAtom = (datum: Datum | undefined, text: string): boolean =>
  datum?.kind === 'atom' && datum.text === text;

/** A sign or a point starts a symbol unless a digit follows. */
export const isNumeral = (text: string): boolean => /^[-+]?\.?\d/.test(text);

export const malformed = (datum: Datum, form: string): SourceError =>
  new SourceError(
    `expected ${form}, found ${datum.kind === 'list' ? `a list of ${count(datum.items.length, 'item')}` : quote(datum.text)}`,
    datum.at,
  );

/** The items of a list, which `form` describes, of exactly `length` items if that is given. */
export function itemsOf(datum: Datum, form: string, length?: number): readonly Datum[] {
  const items = datum.kind === 'list' ? datum.items : undefined;
  if (!items || (length !== undefined && items.length !== length)) throw malformed(datum, form);
  return items;
}

export function symbolOf(datum: Datum): string {
  if (datum.kind !== 'atom' || isNumeral(datum.text) || datum.text[0] === '#') throw malformed(datum, 'a name');
  // Names that differ only in bytes that could not be decoded would be taken for one.
  if (datum.text.includes('\ufffd'))
    throw new SourceError('this name cannot be read; save the file as UTF-8', datum.at);
  return datum.text;
}
