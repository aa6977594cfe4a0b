/** How an operation's exact result rounds, given what is known of its operands. */

import { isNearest, leastQuantum } from '../../fp754/format.js';
import { isShortStep } from '../exactness/rule.js';
import { Op } from '../statement.js';
import { divUp, mulUp } from './directed.js';
import { type Facts, Hazard } from './facts.js';
import {
  abs,
  contains,
  div,
  ENTIRE,
  type Interval,
  interval,
  isBounded,
  isZero,
  mag,
  meet,
  mul,
  ONE,
  sub,
  within,
  ZERO,
} from './interval.js';
import { SQUARE } from './operators.js';
import { COARSEST_GRID, power, quantumUpTo, type Rounded } from './rounding.js';

/** A longer one gains less than a thousandth. */
const LONGEST_DIVISOR = 1024;

/** Rounds the exact float result `x` of node `n`, unless that is `known` already, and rules out overflow. */
export function round(facts: Facts, n: number, x: Interval, grid: number, isShort: boolean, known?: Rounded): Rounded {
  const rounder = facts.rounder(n);
  const rounded = known ?? rounder?.round(x, grid, isShort) ?? { f: x, d: ZERO, grid };
  if (rounder && !(mag(rounded.f) <= rounder.largest.lo)) throw new Hazard(n, 'an overflow');
  return rounded;
}

/** A non-zero multiple of `radix^g` that is smaller than twice that is a power of the radix, up to sign. */
function isPower({ plan, f, grid }: Facts, n: number): boolean {
  return !contains(f.get(n), 0) && mag(f.get(n)) < 2 * power(plan.graph.format.radix, grid[n]).lo;
}

export function gridOfResult(facts: Facts, n: number): number {
  const { plan, grid } = facts;
  const first = grid[plan.a[n]];
  const second = grid[plan.b[n]];
  switch (plan.operator(n).grid) {
    case 'finest':
      return Math.min(first, second);
    case 'product':
      return Math.min(first + second, COARSEST_GRID);
    case 'square':
      return Math.min(2 * first, COARSEST_GRID);
    case 'quotient':
      return isPower(facts, plan.b[n]) ? first - second : -Infinity;
    case 'shifted':
      return plan.graph.format.radix === 2
        ? Math.min(first + Math.trunc(facts.f.get(plan.b[n]).lo), COARSEST_GRID)
        : -Infinity;
    case 'whole':
      return 0;
    case 'none':
      return -Infinity;
  }
}

/** Whether the exact result has no more digits than the node's format. Scaling by a power of the radix adds none. */
export function isShort(facts: Facts, n: number): boolean {
  const { plan } = facts;
  if (plan.transformations.size > 0 && isShortStep(facts, n)) return true;
  const { keepsDigits, grid } = plan.operator(n);
  const a = plan.a[n];
  const b = plan.b[n];
  if (keepsDigits) return plan.fits(a, n) && plan.fits(b, n);
  if (grid === 'shifted') return plan.rounder(n)?.format.radix === 2 && plan.fits(a, n);
  if ((grid !== 'product' && grid !== 'quotient') || !plan.rounder(n)?.hasGrid) return false;
  return (isPower(facts, b) && plan.fits(a, n)) || (grid === 'product' && isPower(facts, a) && plan.fits(b, n));
}

const isSum = (op: Op): boolean => op === Op.ADD || op === Op.SUB;

const NATIVE: Readonly<Partial<Record<number, (a: number, b: number) => number>>> = {
  ...{ [Op.ADD]: (a, b) => a + b, [Op.SUB]: (a, b) => a - b },
  ...{ [Op.MUL]: (a, b) => a * b, [Op.DIV]: (a, b) => a / b },
};

/** Binary64's rounding is the kernel's own. It is monotonic, and these operations have their extremes at corners. */
function natively({ plan, f }: Facts, n: number): Interval {
  const apply = NATIVE[plan.graph.op[n]];
  const isSquare = plan.operator(n) === SQUARE;
  const a = isSquare ? abs(f.get(plan.a[n])) : f.get(plan.a[n]);
  const b = isSquare ? a : f.get(plan.b[n]);
  if (!apply || !plan.rounder(n)?.isNative || !isBounded(a) || !isBounded(b)) return ENTIRE;
  const p = apply(a.lo, b.lo);
  const q = apply(a.lo, b.hi);
  const r = apply(a.hi, b.lo);
  const s = apply(a.hi, b.hi);
  return interval(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

/**
 * Near 1, a product or a quotient is a sum of its operands and 1, plus a term of second order. If the format is fine
 * enough for that sum, rounding to nearest errs by no more than the term. Signs make no difference.
 */
function nearOne({ plan, f, grid }: Facts, n: number, x: Interval): Interval {
  const op = plan.graph.op[n];
  const rounder = plan.rounder(n);
  const first = plan.a[n];
  if ((op !== Op.MUL && op !== Op.DIV) || !rounder?.hasGrid || !isBounded(x)) return ENTIRE;
  const second = plan.graph.b[n];
  const isFine = Math.min(grid[first], grid[second], 0) >= quantumUpTo(mag(x), rounder.format);
  if (!isFine || plan.isLibraryCall(n) || !isNearest(rounder.rounding.mode)) return ENTIRE;
  const a = abs(f.get(first));
  const b = abs(f.get(second));
  // a b = (a + b - 1) + (a - 1) (b - 1), and a / b = (a - b + 1) + (b - a) (b - 1) / b.
  return within(mag(mul(op === Op.MUL ? sub(a, ONE) : div(sub(b, a), b), sub(b, ONE))));
}

/**
 * A value over `k` times a power of two is a whole number of `k`ths of its ulp, and never a tie, so rounding to nearest
 * errs by at most `1 - 1 / k` of half an ulp. A subnormal quotient may be a tie, but has half the ulp or less.
 */
function shortDivisor({ plan, f, grid }: Facts, n: number, x: Interval): Interval {
  const rounder = plan.rounder(n);
  if (rounder?.format.radix !== 2 || !rounder.hasGrid || !plan.fits(plan.a[n], n)) return ENTIRE;
  if (rounder.rounding.kind !== 'correct' || !isNearest(rounder.rounding.mode)) return ENTIRE;
  const k = Math.max(2, mag(f.get(plan.b[n])) / power(2, grid[plan.b[n]]).lo);
  const quantum = quantumUpTo(mag(x), rounder.format);
  if (!(k <= LONGEST_DIVISOR) || !isBounded(x) || quantum <= leastQuantum(rounder.format)) return ENTIRE;
  return within(mulUp(divUp(k - 1, k), power(2, quantum - 1).hi));
}

/** The nearest value to `a + b` is no further from it than `a` is, if that is a value. */
function smallerTerm({ plan, f }: Facts, n: number): Interval {
  const rounding = plan.rounder(n)?.rounding;
  if (!rounding || rounding.kind === 'library' || !isNearest(rounding.mode)) return ENTIRE;
  const fromA = plan.fits(plan.a[n], n) ? mag(f.get(plan.b[n])) : Infinity;
  const fromB = plan.fits(plan.b[n], n) ? mag(f.get(plan.a[n])) : Infinity;
  return within(Math.min(fromA, fromB));
}

/** For a defined operation. */
export function roundResult(facts: Facts, n: number, x: Interval, known: Rounded | undefined): Rounded {
  const op = facts.plan.graph.op[n];
  const { f, d, grid } = round(facts, n, x, gridOfResult(facts, n), isShort(facts, n), known);
  const error = meet(d, isSum(op) ? smallerTerm(facts, n) : op === Op.DIV ? shortDivisor(facts, n, x) : ENTIRE);
  if (!facts.relations) return { f, d: error, grid };
  return { f: meet(f, natively(facts, n)), d: meet(error, nearOne(facts, n, x)), grid };
}

/** A sum of two values of a format never underflows, so rounding it changes no test of its sign. */
export function isTestOfExactSum({ plan, e }: Facts, n: number): boolean {
  const { op, a, b, rounding } = plan.graph;
  if (op[n] !== Op.NEGATIVE && op[n] !== Op.ZERO) return false;
  const sum = op[a[n]] === Op.NEG && rounding[a[n]] < 0 ? a[a[n]] : a[n];
  const isExactOperand = (m: number): boolean => plan.fits(m, sum) && isZero(e.get(m));
  const isCorrect = plan.rounder(sum)?.rounding.kind === 'correct';
  return isSum(op[sum]) && isCorrect && isExactOperand(a[sum]) && isExactOperand(b[sum]);
}
