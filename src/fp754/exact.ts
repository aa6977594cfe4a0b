/**
 * The first half of each arithmetic operation: its result "correct to infinite precision and with unbounded range".
 * Operands may be any rationals.
 */

import {
  type Float,
  finite,
  INVALID,
  infinity,
  isSignalling,
  isZero,
  negate,
  type Outcome,
  pole,
  propagateNaN,
  quietly,
  relate,
  zero,
} from './float.js';
import type { RoundingMode } from './format.js';
import { Rational } from './rational.js';
import { roundToInteger } from './round.js';

export const identity = (x: Float): Outcome => (x.kind === 'nan' ? propagateNaN(x) : quietly(x));

/** The mode only decides the sign of a zero that comes from cancellation. */
export function sum(x: Float, y: Float, mode: RoundingMode): Outcome {
  if (x.kind === 'nan' || y.kind === 'nan') return propagateNaN(x, y);
  if (x.kind === 'infinite') return y.kind === 'infinite' && x.negative !== y.negative ? INVALID : quietly(x);
  if (y.kind === 'infinite') return quietly(y);
  return quietly(finite(x.value.add(y.value), x.negative === y.negative ? x.negative : mode === 'toNegative'));
}

export const difference = (x: Float, y: Float, mode: RoundingMode): Outcome =>
  sum(x, y.kind === 'nan' ? y : negate(y), mode);

export function product(x: Float, y: Float): Outcome {
  if (x.kind === 'nan' || y.kind === 'nan') return propagateNaN(x, y);
  const negative = x.negative !== y.negative;
  if (x.kind === 'finite' && y.kind === 'finite') return quietly(finite(x.value.mul(y.value), negative));
  return isZero(x) || isZero(y) ? INVALID : quietly(infinity(negative));
}

export function quotient(x: Float, y: Float): Outcome {
  if (x.kind === 'nan' || y.kind === 'nan') return propagateNaN(x, y);
  const negative = x.negative !== y.negative;
  if (x.kind === 'infinite') return y.kind === 'infinite' ? INVALID : quietly(infinity(negative));
  if (y.kind === 'infinite') return quietly(zero(negative));
  if (isZero(y)) return isZero(x) ? INVALID : pole(negative);
  return quietly(finite(x.value.div(y.value), negative));
}

/** `x - n y`, where `n` is `x / y` rounded to a whole number: to nearest for `remainder`, toward zero for `fmod`. */
export function residue(x: Float, y: Float, mode: RoundingMode): Outcome {
  if (x.kind === 'nan' || y.kind === 'nan') return propagateNaN(x, y);
  if (x.kind === 'infinite' || isZero(y)) return INVALID;
  if (y.kind === 'infinite') return quietly(x);
  const n = Rational.of(roundToInteger(x.value.div(y.value), mode));
  return quietly(finite(x.value.sub(n.mul(y.value)), x.negative));
}

export function integral(x: Float, mode: RoundingMode): Outcome {
  return x.kind === 'finite' ? quietly(finite(Rational.of(roundToInteger(x.value, mode)), x.negative)) : identity(x);
}

/** As C's `fmin` and `fmax`: a quiet NaN gives way to a number. Here -0 is less than +0. */
export function extremum(x: Float, y: Float, wanted: 'less' | 'greater'): Outcome {
  if (isSignalling(x) || isSignalling(y)) return propagateNaN(x, y);
  const relation = relate(x, y);
  if (relation === 'unordered') return quietly(y.kind === 'nan' ? x : y);
  if (relation === 'equal') return quietly(x.negative === (wanted === 'less') ? x : y);
  return quietly(relation === wanted ? x : y);
}
