/** Numbers as reports print them. */

import { toDecimal, toExactString } from '../fp754/decimal.js';
import type { RoundingMode } from '../fp754/format.js';
import { Rational } from '../fp754/rational.js';
import type { Enclosure } from '../optimizer/results.js';
import { claimText } from './claim.js';
import type { Inputs } from './results.js';

const DIGITS = 6;

const doubleText = (x: number, digits: number, mode: RoundingMode): string =>
  Number.isFinite(x) ? toDecimal(Rational.fromDouble(x), digits, mode) : String(x);

export const textAbove = (x: number): string => (Number.isFinite(x) ? claimText(x) : String(x));

export const exactTextAbove = (x: Rational): string => toDecimal(x, DIGITS, 'toPositive');

export const exactTextBelow = (x: Rational): string => toDecimal(x, DIGITS, 'toNegative');

/** For figures that only inform. */
export const textNear = (x: number, digits = 3): string => doubleText(x, digits, 'nearestEven');

export const textOutside = ([lo, hi]: Enclosure): [string, string] => [
  doubleText(lo, DIGITS, 'toNegative'),
  doubleText(hi, DIGITS, 'toPositive'),
];

/** The texts of many results' figures, in which one is often the same as the last. */
export function textsOf<T extends number | Enclosure, Text>(figures: readonly T[], text: (figure: T) => Text): Text[] {
  const texts: Text[] = [];
  for (const [i, figure] of figures.entries())
    texts.push(i > 0 && isSame(figure, figures[i - 1]) ? texts[i - 1] : text(figure));
  return texts;
}

const isSame = (x: number | Enclosure, y: number | Enclosure): boolean =>
  typeof x === 'number' || typeof y === 'number' ? x === y : x[0] === y[0] && x[1] === y[1];

export const exactText = (x: Rational | number): string =>
  toExactString(typeof x === 'number' ? Rational.fromDouble(x) : x);

/** `Object.fromEntries` defines its keys, so even `__proto__` is an ordinary name. */
export function byName(inputs: readonly { readonly name: string }[], text: (input: number) => string): Inputs {
  return Object.fromEntries(inputs.map(({ name }, i) => [name, text(i)]));
}
