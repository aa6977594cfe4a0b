/** Closed intervals of real numbers. Each operation contains all of its results, and widens only where inexact. */

import type { Rational } from '../../fp754/rational.js';
import { doubleAbove, doubleBelow } from '../../fp754/round.js';
import { addUp, divDown, divUp, mulDown, mulUp, sqrtDown, sqrtUp } from './directed.js';

/** `lo` may be minus infinity and `hi` plus infinity. Only `meet` gives an empty one, and only `hull` takes one. */
export interface Interval {
  readonly lo: number;
  readonly hi: number;
}

/** V8 gives all literals `{ lo, hi }` one shape, and compiles the kernel again when it first sees one of fractions. */
class Ends implements Interval {
  declare readonly lo: number;
  declare readonly hi: number;

  constructor(lo: number, hi: number) {
    this.lo = lo;
    this.hi = hi;
  }
}

export const interval = (lo: number, hi: number): Interval => new Ends(lo, hi);
export const point = (x: number): Interval => interval(x, x);
export const within = (radius: number): Interval => interval(-radius, radius);
export const between = (lo: Rational, hi: Rational): Interval => interval(doubleBelow(lo), doubleAbove(hi));

export const ZERO = point(0);
export const HALF = point(0.5);
export const ONE = point(1);
export const TWO = point(2);
export const UNIT = interval(0, 1);
export const ENTIRE = within(Infinity);
export const NON_NEGATIVE = interval(0, Infinity);
export const NON_POSITIVE = interval(-Infinity, 0);
export const EMPTY = interval(Infinity, -Infinity);

export const isEmpty = (x: Interval): boolean => x.lo > x.hi;
export const isPoint = (x: Interval): boolean => x.lo === x.hi;
export const isZero = (x: Interval): boolean => x.lo === 0 && x.hi === 0;
const isOne = (x: Interval): boolean => x.lo === 1 && x.hi === 1;
export const isBounded = (x: Interval): boolean => x.lo > -Infinity && x.hi < Infinity;
export const isInside = (x: Interval, y: Interval): boolean => y.lo <= x.lo && x.hi <= y.hi;
export const contains = (x: Interval, value: number): boolean => x.lo <= value && value <= x.hi;

/** The largest and the smallest magnitude. */
export const mag = (x: Interval): number => Math.max(-x.lo, x.hi);
export const mig = (x: Interval): number => Math.max(x.lo, -x.hi, 0);

/** These two only steer choices, so their rounding does not matter. */
export const width = (x: Interval): number => x.hi - x.lo;
export const middle = (x: Interval): number => Math.min(Math.max(x.lo / 2 + x.hi / 2, x.lo), x.hi);

export const hull = (x: Interval, y: Interval): Interval => interval(Math.min(x.lo, y.lo), Math.max(x.hi, y.hi));

/** Making an interval costs more than most operations do, so here and below an operand is given back where it can be. */
export function meet(x: Interval, y: Interval): Interval {
  if (isInside(x, y)) return x;
  return isInside(y, x) ? y : interval(Math.max(x.lo, y.lo), Math.min(x.hi, y.hi));
}

export const min = (x: Interval, y: Interval): Interval => interval(Math.min(x.lo, y.lo), Math.min(x.hi, y.hi));
export const max = (x: Interval, y: Interval): Interval => interval(Math.max(x.lo, y.lo), Math.max(x.hi, y.hi));

export const neg = (x: Interval): Interval => interval(-x.hi, -x.lo);
export const abs = (x: Interval): Interval => interval(mig(x), mag(x));

export function add(x: Interval, y: Interval): Interval {
  return isZero(y) ? x : isZero(x) ? y : interval(-addUp(-x.lo, -y.lo), addUp(x.hi, y.hi));
}

export function sub(x: Interval, y: Interval): Interval {
  return isZero(y) ? x : interval(-addUp(-x.lo, y.hi), addUp(x.hi, -y.lo));
}

/** With a factor of one sign, the sign of each end of the other says which corner is extreme. */
export function mul(x: Interval, y: Interval): Interval {
  if (isOne(x) || isZero(y)) return y;
  if (isOne(y) || isZero(x)) return x;
  if (y.lo < 0 && y.hi > 0) return x.lo < 0 && x.hi > 0 ? mulAroundZero(x, y) : mul(y, x);
  const forLo = y.lo >= 0 ? x.lo : x.hi;
  const forHi = y.lo >= 0 ? x.hi : x.lo;
  return interval(-mulUp(-forLo, forLo < 0 ? y.hi : y.lo), mulUp(forHi, forHi > 0 ? y.hi : y.lo));
}

function mulAroundZero(x: Interval, y: Interval): Interval {
  return interval(-Math.max(mulUp(-x.lo, y.hi), mulUp(x.hi, -y.lo)), Math.max(mulUp(x.lo, y.lo), mulUp(x.hi, y.hi)));
}

/** The quotients by the non-zero members of `y`. */
export function div(x: Interval, y: Interval): Interval {
  if (y.lo < 0 && y.hi <= 0) return div(neg(x), neg(y));
  if (y.lo < 0 || y.hi === 0) return ENTIRE;
  return interval(divDown(x.lo, x.lo < 0 ? y.lo : y.hi), divUp(x.hi, x.hi > 0 ? y.lo : y.hi));
}

export const square = (x: Interval): Interval => interval(mulDown(mig(x), mig(x)), mulUp(mag(x), mag(x)));

/** The roots of the members that have one. */
export const sqrt = (x: Interval): Interval => interval(sqrtDown(Math.max(x.lo, 0)), sqrtUp(Math.max(x.hi, 0)));

/** The numbers that have the sign of a member, and at most the root of its size. */
export const signedRoot = (x: Interval): Interval => interval(-sqrt(neg(x)).hi, sqrt(x).hi);

/** Up to this many intervals are kept as they are. More are kept as bare ends, which take a quarter of the room. */
const MOST_OBJECTS = 1 << 16;

/** Many intervals, all zero at first. */
export class Intervals {
  private readonly objects: Interval[] | undefined;
  private readonly ends: Float64Array;

  constructor(length: number) {
    this.objects = length <= MOST_OBJECTS ? new Array(length).fill(ZERO) : undefined;
    this.ends = new Float64Array(this.objects ? 0 : 2 * length);
  }

  get(index: number): Interval {
    return this.objects ? this.objects[index] : interval(this.ends[2 * index], this.ends[2 * index + 1]);
  }

  set(index: number, x: Interval): void {
    if (this.objects) this.objects[index] = x;
    else {
      this.ends[2 * index] = x.lo;
      this.ends[2 * index + 1] = x.hi;
    }
  }

  /** Makes the first `count` zero again. */
  clear(count: number): void {
    if (this.objects) this.objects.fill(ZERO, 0, count);
    else this.ends.fill(0, 0, 2 * count);
  }
}
