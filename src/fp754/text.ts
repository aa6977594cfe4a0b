/** Floating-point data from and to text. */

import { parseNumber, toDecimal, toExactString, toHex } from './decimal.js';
import { deliver, round } from './deliver.js';
import {
  type Environment,
  type Float,
  finite,
  infinity,
  negate,
  type Outcome,
  QUIET_NAN,
  quietly,
  relate,
  SIGNALLING_NAN,
} from './float.js';
import type { Format, RoundingMode } from './format.js';
import type { Rational } from './rational.js';

const NAMED = new Map<string, Float>([
  ['inf', infinity()],
  ['infinity', infinity()],
  ['nan', QUIET_NAN],
  ['snan', SIGNALLING_NAN],
]);

/** What `parseNumber` reads, or `Infinity`, `NaN` or `sNaN` in any case, with its sign and without rounding. */
export function parseFloatExactly(text: string): Float | undefined {
  const negative = text.startsWith('-');
  const named = NAMED.get(text.replace(/^[+-]/, '').toLowerCase());
  if (named) return negative ? negate(named) : named;
  const value = parseNumber(text);
  return value && finite(value, negative);
}

/** Rounds once. Throws a `SyntaxError` if the text is not a number. */
export function floatFromString(text: string, to: Environment): Outcome {
  const exact = parseFloatExactly(text);
  if (!exact) throw new SyntaxError(`${JSON.stringify(text)} is not a number`);
  return deliver(quietly(exact), to);
}

function spell(x: Float, number: (value: Rational) => string): string {
  if (x.kind === 'nan') return x.signalling ? 'sNaN' : 'NaN';
  if (x.kind === 'finite' && x.value.sign !== 0) return number(x.value);
  return (x.negative ? '-' : '') + (x.kind === 'finite' ? number(x.value) : 'Infinity');
}

/** Exact: in decimal, or in hexadecimal where that would be long. */
export const floatToString = (x: Float): string => spell(x, toExactString);

export const floatToHex = (x: Float): string => spell(x, toHex);

/** Correctly rounded to `digits` significant digits. */
export const floatToDecimal = (x: Float, digits: number, mode: RoundingMode = 'nearestEven'): string =>
  spell(x, (value) => toDecimal(value, digits, mode));

/** The shortest decimal that rounds back to `x`, a value of the format; the nearer one if there are two. */
export function floatToShortest(x: Float, format: Format): string {
  const readsBack = (text: string): boolean => {
    const value = parseNumber(text);
    return value !== undefined && relate(round(value, { format, mode: 'nearestEven' }).value, x) === 'equal';
  };
  return spell(x, (value) => {
    for (let digits = 1; digits <= format.precision + 1; digits++) {
      const modes = ['nearestEven', 'toNegative', 'toPositive'] as const;
      const text = modes.map((mode) => toDecimal(value, digits, mode)).find(readsBack);
      if (text) return text;
    }
    throw new RangeError(`the number is not a value of ${format.name}: convert it first`);
  });
}
