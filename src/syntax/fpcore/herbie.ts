/** What Herbie writes beyond the standard: operations and literals that name their format. Each becomes a `!`. */

import type { Location } from '../program.js';
import { type Datum, isAtom, type List } from './datum.js';
import { CONSTANTS, OPERATIONS } from './vocabulary.js';

const FORMATS: Readonly<Record<string, string>> = { f32: 'binary32', f64: 'binary64' };

/** Racket writes a single-precision number with `f` for `e`. */
const SINGLE = /^([-+]?[\d.]+)f([-+]?\d+)$/;

const word = (text: string, at: Location): Datum => ({ at, kind: 'atom', text });
const list = (items: Datum[], at: Location): List => ({ at, kind: 'list', items });
const within = (format: Datum, body: Datum, at: Location): List =>
  list([word('!', at), word(':precision', at), format, body], at);

/** The standard's form of a literal in Herbie's, or else nothing. */
export function standardLiteral(datum: Datum): List | undefined {
  const single = datum.kind === 'atom' && datum.text.includes('f') ? SINGLE.exec(datum.text) : null;
  if (!single) return undefined;
  const { at } = datum;
  return within(word('binary32', at), word(`${single[1]}e${single[2]}`, at), at);
}

/** The same for a list, which has these items. */
export function standardOperation(written: List, items: readonly Datum[]): List | undefined {
  const [head] = items;
  if (head?.kind !== 'atom' || !/^#s$|\.f(32|64)$/.test(head.text)) return undefined;
  const [{ at }, operands] = [written, items.slice(1)];
  if (head.text === '#s')
    return isAtom(operands[0], 'literal') && operands.length === 3 ? within(operands[2], operands[1], at) : undefined;
  const [stem, format] = [head.text.slice(0, -4), word(FORMATS[head.text.slice(-3)], at)];
  const name = stem === 'neg' ? '-' : stem;
  if (CONSTANTS.has(name) && operands.length === 0) return within(format, word(name, at), at);
  return OPERATIONS.has(name) || name === 'if'
    ? within(format, list([word(name, at), ...operands], at), at)
    : undefined;
}
