/** Ranges and budgets from their constant expressions, rounded in the safe direction. */

import { toDecimal } from '../fp754/decimal.js';
import type { Rational } from '../fp754/rational.js';
import type { ConstantEvaluator } from './constant.js';
import { SourceError } from './errors.js';
import type { Expr, Location, Range } from './program.js';

export interface WrittenRange {
  readonly at: Location;
  readonly lo: Expr;
  readonly hi: Expr;
  readonly loOpen?: boolean;
  readonly hiOpen?: boolean;
}

/** An irrational end moves outward. */
export function evaluateRange(written: WrittenRange, constants: ConstantEvaluator): Range {
  const { at, loOpen, hiOpen } = written;
  const [lo] = constants.bounds(written.lo);
  const [, hi] = constants.bounds(written.hi);
  if (lo.compare(hi) > 0) {
    const [from, to] = [lo, hi].map((end) => toDecimal(end, 17));
    throw new SourceError(`the range from ${from} to ${to} is reversed; put the smaller end first`, at);
  }
  return loOpen || hiOpen ? { lo, hi, loOpen, hiOpen } : { lo, hi };
}

/** The size of an error: an input's, to be rounded up, or a budget, to be rounded down. */
export function evaluateError(expr: Expr, constants: ConstantEvaluator, direction: 'up' | 'down'): Rational {
  const [below, above] = constants.bounds(expr);
  if (below.sign < 0) throw new SourceError('the size of an error cannot be negative; remove the sign', expr.at);
  return direction === 'up' ? above : below;
}

/** What a third number in a range most likely means. */
export const DECIMAL_COMMA =
  'a range has two ends; if this is a decimal comma, write a point instead, as in [0.5, 1.5]';
