/**
 * Taylor models: polynomials with a remainder, in variables that range over [-1, 1]. An execution gives each variable
 * one value. A model *holds* a number if that is within `slack` of the polynomial there, in units of `2^scale`.
 */

import type * as wide from '../../fp754/interval.js';
import { powerOfTwo } from '../../fp754/round.js';
import { addDown, addUp, binade, nextDown, nextUp, shiftDown, shiftUp } from '../kernel/directed.js';
import { type Interval, interval } from '../kernel/interval.js';
import type { Monomial } from './monomial.js';

export interface Term {
  readonly monomial: Monomial;
  readonly coefficient: bigint;
  /** The double nearest to the coefficient. */
  readonly value: number;
}

export interface Model {
  /** The largest first, and each monomial at most once. */
  readonly terms: readonly Term[];
  readonly scale: number;
  readonly slack: number;
  /** No less than the sum of the coefficients' magnitudes. */
  readonly norm: number;
}

export const NOUGHT: Model = { terms: [], scale: 0, slack: 0, norm: 0 };

/** A factor that covers the rounding of up to 2^20 operations on doubles that are not negative, and do not underflow. */
export const UP = 1 + powerOfTwo(-32);

/** All that the model holds is below 2 to this power in magnitude. */
export const orderOf = ({ scale, norm, slack }: Model): number =>
  norm + slack === 0 ? -Infinity : scale + binade((norm + slack) * UP) + 1;

/** Times `2^k`. */
export const shifted = ({ terms, scale, slack, norm }: Model, k: number): Model => ({
  terms,
  scale: scale + k,
  slack,
  norm,
});

export const negated = ({ terms, scale, slack, norm }: Model): Model => ({
  terms: terms.map(({ monomial, coefficient, value }) => ({ monomial, coefficient: -coefficient, value: -value })),
  scale,
  slack,
  norm,
});

/** The constant term, which is the polynomial's value in the middle of the box. */
export function centreOf({ terms, scale }: Model): wide.Interval {
  const coefficient = terms.find(({ monomial }) => monomial.degree === 0)?.coefficient ?? 0n;
  return { lo: coefficient, hi: coefficient, scale };
}

/**
 * The range on [-1, 1] of a polynomial with no constant term, less its rounding. One whose slope keeps its sign is
 * extreme at the ends. Otherwise Horner's rule rewrites it in Chebyshev's polynomials, which stay within [-1, 1], by
 * `t T_k = (T_(k+1) + T_|k-1|) / 2`. An approximation's error oscillates, and has far smaller coefficients there.
 */
function extremes(coefficients: readonly number[]): Interval {
  const degree = coefficients.length - 1;
  let [atOne, atMinusOne, bend] = [0, 0, 0];
  for (let k = 1; k <= degree; k++) {
    atOne += coefficients[k];
    atMinusOne += k % 2 === 0 ? coefficients[k] : -coefficients[k];
    if (k > 1) bend += k * Math.abs(coefficients[k]);
  }
  if (Math.abs(coefficients[1]) > bend * UP) return interval(Math.min(atOne, atMinusOne), Math.max(atOne, atMinusOne));
  let series = [coefficients[degree]];
  for (let k = degree - 1; k >= 0; k--) {
    const next = [coefficients[k]];
    for (let j = 0; j < series.length; j++) {
      next.push(series[j] / 2);
      next[Math.abs(j - 1)] += series[j] / 2;
    }
    series = next;
  }
  const spread = series.reduce((sum, weight, j) => (j === 0 ? 0 : sum + Math.abs(weight)), 0);
  return interval(series[0] - spread, series[0] + spread);
}

/** Encloses all that the model holds, times `2^lift`. */
export function rangeOf({ terms, scale, slack }: Model, lift = 0): Interval {
  /** The terms in each variable alone. The others are bounded one by one. */
  const byVariable: number[][] = [];
  let centre = 0;
  let variation = 0;
  let highest = 0;
  let lo = 0;
  let hi = 0;
  for (const { monomial, value } of terms) {
    const { degree, variable, isEven } = monomial;
    if (degree === 0) {
      centre = value;
      continue;
    }
    variation += Math.abs(value);
    highest = Math.max(highest, degree);
    if (variable >= 0) {
      byVariable[variable] ??= [];
      const coefficients = byVariable[variable];
      while (coefficients.length <= degree) coefficients.push(0);
      coefficients[degree] = value;
    } else {
      lo -= isEven && value > 0 ? 0 : Math.abs(value);
      hi += isEven && value < 0 ? 0 : Math.abs(value);
    }
  }
  byVariable.forEach((coefficients) => {
    const range = extremes(coefficients);
    lo += range.lo;
    hi += range.hi;
  });
  // A term's part in the result goes through fewer roundings than this, and no step magnifies a sum of magnitudes.
  const roundings = terms.length + 4 * highest + 2;
  const margin = (slack + variation * roundings * powerOfTwo(-53)) * UP;
  const isExact = Math.abs(centre) <= Number.MAX_SAFE_INTEGER;
  const least = addDown(isExact ? centre : nextDown(centre), addDown(lo, -margin));
  const most = addUp(isExact ? centre : nextUp(centre), addUp(hi, margin));
  return interval(shiftDown(least, scale + lift), shiftUp(most, scale + lift));
}
