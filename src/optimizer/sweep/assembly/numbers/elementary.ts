/**
 * Enclosures of the elementary functions, from AssemblyScript's own `Math`, which gives the same bits on every machine,
 * widened by a margin. The tests measure its accuracy, and the kernel uses functions of its own.
 * Each encloses the values at those members of its operands where it is defined.
 */

import { binade, powerOfTwo } from './directed';
import { complement, errorFunction } from './error-function';
import {
  absolute,
  between,
  clip,
  EMPTY,
  ENTIRE,
  hasZero,
  hi,
  hull,
  Interval,
  isZero,
  lo,
  magnitude,
  meet,
  NON_NEGATIVE,
  neg,
  ONE,
  point,
  unsigned,
  within,
  ZERO,
} from './interval';

/**
 * Each margin is over four times what its functions err by, and holds the kernel's enclosures. They are no wider, since
 * the jump between two branches that meet is a difference of such values. The usual one is 16 ulps or more.
 */
const MARGIN = powerOfTwo(-48);
const NARROW_MARGIN = powerOfTwo(-50);
const WIDE_MARGIN = powerOfTwo(-45);
const UNDERFLOW_MARGIN = powerOfTwo(-1066);
/** Room for the argument reduction of sine, cosine and tangent, per unit of the argument. */
const REDUCTION_MARGIN = powerOfTwo(-69);
/** Past this, sine and cosine are only known to lie in [-1, 1]. */
const LARGEST_ANGLE = powerOfTwo(30);

export const UNIT = within(1);
export const FROM_MINUS_ONE = between(-1, Infinity);
export const FROM_ONE = between(1, Infinity);

function over(y: f64, margin: f64 = MARGIN): f64 {
  const finite = max(y, -f64.MAX_VALUE);
  const size = abs(finite);
  return finite + (size > 1e-280 ? size * margin : size * margin + UNDERFLOW_MARGIN);
}

function under(y: f64, margin: f64 = MARGIN): f64 {
  return -over(-y, margin);
}

function around(y: f64, isExact: bool, margin: f64 = MARGIN): Interval {
  return isExact ? point(y) : between(under(y, margin), over(y, margin));
}

function clamp(x: f64, to: Interval): f64 {
  return min(max(x, lo(to)), hi(to));
}

export type Image = (a: Interval) => Interval;

@final
class Increasing {
  f!: (x: f64) => f64;
  domain: Interval = ENTIRE;
  range: Interval = ENTIRE;
  margin: f64 = MARGIN;
  /** A point of the function's graph. */
  x0: f64 = 0;
  y0: f64 = 0;
  /** Whether `y`, which `f` gave, is exactly the value at `x`. */
  isExact: (x: f64, y: f64) => bool = () => false;

  on(a: Interval): Interval {
    const from = clamp(lo(a), this.domain);
    const to = clamp(hi(a), this.domain);
    const left = this.at(from);
    const values = meet(between(lo(left), hi(from === to ? left : this.at(to))), this.range);
    return clip(values, from >= this.x0 ? this.y0 : -Infinity, to <= this.x0 ? this.y0 : Infinity);
  }

  private at(x: f64): Interval {
    const y = this.f(x);
    return around(y, this.isExact(x, y), this.margin);
  }
}

function isWhole(x: f64): bool {
  return isFinite(x) && trunc(x) === x;
}

function isPowerOfTwo(k: f64, x: f64): bool {
  return isWhole(k) && x > 0 && x < Infinity && powerOfTwo(i32(k)) === x;
}

function isPowerOfTen(k: f64, x: f64): bool {
  return isWhole(k) && k >= 0 && k <= 15 && f64(i64(10) ** i64(k)) === x;
}

/** The cube of a number of 17 bits is computed exactly. */
function isCube(x: f64, y: f64): bool {
  return abs(x) > 1e-30 && isWhole(y / powerOfTwo(binade(y) - 16)) && y * y * y === x;
}

const EXP: Increasing = { f: Math.exp, range: NON_NEGATIVE, y0: 1, margin: NARROW_MARGIN };
const EXP2: Increasing = { f: Math.exp2, range: NON_NEGATIVE, y0: 1, isExact: isPowerOfTwo };
const EXPM1: Increasing = { f: Math.expm1, range: FROM_MINUS_ONE };
const LOG: Increasing = { f: Math.log, domain: NON_NEGATIVE, x0: 1, margin: NARROW_MARGIN };
const LOG2: Increasing = { f: Math.log2, domain: NON_NEGATIVE, x0: 1, isExact: (x, y) => isPowerOfTwo(y, x) };
const LOG10: Increasing = { f: Math.log10, domain: NON_NEGATIVE, x0: 1, isExact: (x, y) => isPowerOfTen(y, x) };
const LOG1P: Increasing = { f: Math.log1p, domain: FROM_MINUS_ONE };
const CBRT: Increasing = { f: Math.cbrt, isExact: isCube, margin: NARROW_MARGIN };
const ASIN: Increasing = { f: Math.asin, domain: UNIT };
const ATAN: Increasing = { f: Math.atan };
const SINH: Increasing = { f: Math.sinh };
const TANH: Increasing = { f: Math.tanh, range: UNIT };
const ASINH: Increasing = { f: Math.asinh };
const ACOSH: Increasing = { f: Math.acosh, domain: FROM_ONE, x0: 1 };
const ATANH: Increasing = { f: Math.atanh, domain: UNIT };
const ERF: Increasing = { f: errorFunction, range: UNIT, margin: WIDE_MARGIN };
const ERFC_OF_OPPOSITE: Increasing = { f: (x) => complement(-x), range: between(0, 2), y0: 1, margin: WIDE_MARGIN };
const ACOS_OF_OPPOSITE: Increasing = { f: (x) => Math.acos(-x), domain: UNIT, x0: -1 };
const COSH_OF_POSITIVE: Increasing = { f: Math.cosh, y0: 1 };

export const exp: Image = (a) => EXP.on(a);
export const exp2: Image = (a) => EXP2.on(a);
export const expm1: Image = (a) => EXPM1.on(a);
export const log: Image = (a) => LOG.on(a);
export const log2: Image = (a) => LOG2.on(a);
export const log10: Image = (a) => LOG10.on(a);
export const log1p: Image = (a) => LOG1P.on(a);
export const cbrt: Image = (a) => CBRT.on(a);
export const asin: Image = (a) => ASIN.on(a);
export const atan: Image = (a) => ATAN.on(a);
export const sinh: Image = (a) => SINH.on(a);
export const tanh: Image = (a) => TANH.on(a);
export const asinh: Image = (a) => ASINH.on(a);
export const acosh: Image = (a) => ACOSH.on(a);
export const atanh: Image = (a) => ATANH.on(a);
export const erf: Image = (a) => ERF.on(a);
export const erfc: Image = (a) => ERFC_OF_OPPOSITE.on(neg(a));
export const acos: Image = (a) => ACOS_OF_OPPOSITE.on(neg(a));
export const cosh: Image = (a) => COSH_OF_POSITIVE.on(absolute(a));

/** A function that is monotonic between its values `(-1)^k` at `(k + phase) pi`. */
function wave(f: (x: f64) => f64, phase: f64, a: Interval): Interval {
  const firstTurn = ceil(under(lo(a) / Math.PI) - phase);
  const lastTurn = floor(over(hi(a) / Math.PI) - phase);
  if (!(magnitude(a) <= LARGEST_ANGLE) || lastTurn > firstTurn) return UNIT;
  const left = f(lo(a));
  const right = f(hi(a));
  const leftSlack = abs(lo(a)) * REDUCTION_MARGIN;
  const rightSlack = abs(hi(a)) * REDUCTION_MARGIN;
  const ends = between(
    under(min(left - leftSlack, right - rightSlack)),
    over(max(left + leftSlack, right + rightSlack)),
  );
  return meet(firstTurn === lastTurn ? hull(ends, point(i32(firstTurn) & 1 ? -1 : 1)) : ends, UNIT);
}

export function sin(a: Interval): Interval {
  if (isZero(a)) return ZERO;
  const values = wave(Math.sin, 0.5, a);
  return magnitude(a) < 3 ? clip(values, lo(a) >= 0 ? 0 : -1, hi(a) <= 0 ? 0 : 1) : values;
}

export function cos(a: Interval): Interval {
  return isZero(a) ? ONE : wave(Math.cos, 0, a);
}

export function hasPoleOfTan(a: Interval): bool {
  return hasZero(cos(a));
}

/** What the reduction loses of the angle is magnified by the slope, `1 + tan^2`. */
function tangent(x: f64): Interval {
  const y = Math.tan(x);
  const slack = abs(x) * REDUCTION_MARGIN * (1 + y * y);
  return between(under(y - slack), over(y + slack));
}

export function tan(a: Interval): Interval {
  return isZero(a) ? ZERO : hasPoleOfTan(a) ? ENTIRE : hull(tangent(lo(a)), tangent(hi(a)));
}

/** The hull of a function that has its extremes at corners of the box `a` by `b`. */
function corners(a: Interval, b: Interval, at: (x: f64, y: f64) => Interval): Interval {
  let values = EMPTY;
  for (let corner = 0; corner < 4; corner++) {
    values = hull(values, at(corner & 1 ? hi(a) : lo(a), corner & 2 ? hi(b) : lo(b)));
  }
  return values;
}

function power(x: f64, y: f64): Interval {
  return x === 1 ? ONE : around(max(0, x) ** y, y === 0 || (x <= 0 && y > 0), WIDE_MARGIN);
}

export function pow(a: Interval, b: Interval): Interval {
  return meet(corners(a, b, power), NON_NEGATIVE);
}

function angle(y: f64, x: f64): Interval {
  return around(Math.atan2(unsigned(y), unsigned(x)), y === 0 && x > 0);
}

/** The angle of `(x, y)`, which jumps from -pi to pi where `y` reaches zero from below and `x` is negative. */
export function atan2(y: Interval, x: Interval): Interval {
  const crossesCut = hasZero(y) && (hasZero(x) || (lo(x) < 0 && lo(y) < 0));
  return crossesCut ? within(over(Math.PI)) : corners(y, x, angle);
}

export const LN2 = around(Math.LN2, false);
export const LN10 = around(Math.LN10, false);
