/**
 * Enclosures of the elementary functions. Each is an identity, evaluated in interval arithmetic, that brings its
 * argument near zero without cancellation. An argument outside the domain throws `OutOfDomain`, and one that
 * straddles its edge throws `Imprecise`.
 */

import {
  add,
  div,
  Imprecise,
  type Interval,
  MAX_SCALE,
  mul,
  neg,
  ONE,
  OutOfDomain,
  order,
  rescale,
  shift,
  sqrt,
  square,
  sub,
  TooLarge,
  whole,
} from './interval.js';
import { atanhNearZero, atanNearZero, expm1NearZero, ln2, pi, sinNearZero } from './series.js';

const TWO = whole(2n);

/** Reducing a larger angle would take too many digits of pi. Every value of binary128 and decimal128 is smaller. */
const MAX_ANGLE_ORDER = 2 ** 15;

/** `x = k period + rest`, with `rest` within about half a period of zero if `x` is narrow. */
function reduce(x: Interval, period: (bits: number) => Interval, bits: number): [k: bigint, rest: Interval] {
  if (order(x) < 0) return [0n, x];
  const wide = bits + order(x);
  const step = period(wide);
  const k = (rescale(div(x, step, wide), -1).lo + 1n) >> 1n;
  return [k, sub(x, mul(whole(k), step, wide), wide)];
}

export function exp(x: Interval, bits: number): Interval {
  if (order(x) > Math.log2(MAX_SCALE)) {
    // exp(3/4) is more than 2.
    const { lo, hi } = rescale(x, 0);
    if (hi <= -0.75 * MAX_SCALE) return { lo: 0n, hi: 1n, scale: -MAX_SCALE };
    if (lo >= 0.75 * MAX_SCALE) throw new TooLarge(`a number exceeds 2^${MAX_SCALE}`);
    throw new Imprecise('an exponent is too wide');
  }
  const [k, rest] = reduce(x, ln2, bits);
  return mul(shift(ONE, Number(k)), add(ONE, expm1NearZero(rest, bits), bits), bits);
}

export const expm1 = (x: Interval, bits: number): Interval =>
  order(x) < 0 ? expm1NearZero(x, bits) : sub(exp(x, bits), ONE, bits);

export const exp2 = (x: Interval, bits: number): Interval => exp(mul(x, ln2(bits), bits), bits);

/** `log(1 + x) = 2 atanh(x / (2 + x))`. */
const log1pNearZero = (x: Interval, bits: number): Interval =>
  shift(atanhNearZero(div(x, add(TWO, x, bits), bits), bits), 1);

export function log(x: Interval, bits: number): Interval {
  if (x.hi < 0n) throw new OutOfDomain('the operand of a logarithm is negative');
  if (x.lo <= 0n) throw new Imprecise('the operand of a logarithm may not be positive');
  // This puts x / 2^k between 2/3 and 4/3.
  const k = order(mul(x, whole(3n), bits)) - 2;
  return add(mul(whole(BigInt(k)), ln2(bits), bits), log1pNearZero(sub(shift(x, -k), ONE, bits), bits), bits);
}

export const log1p = (x: Interval, bits: number): Interval =>
  order(x) < 0 ? log1pNearZero(x, bits) : log(add(ONE, x, bits), bits);

export const log2 = (x: Interval, bits: number): Interval => div(log(x, bits), ln2(bits), bits);

export const log10 = (x: Interval, bits: number): Interval => div(log(x, bits), log(whole(10n), bits), bits);

/** A negative base needs a whole exponent, and a zero one a positive exponent. */
export function pow(x: Interval, y: Interval, bits: number): Interval {
  if (x.lo === 0n && x.hi === 0n && y.lo > 0n) return x;
  if (x.hi < 0n) {
    const { lo: below, hi: above } = rescale(y, 0);
    if (below === above) return mul(whole(below & 1n ? -1n : 1n), pow(neg(x), y, bits), bits);
    const holdsWhole = -(-y.lo << BigInt(y.scale)) <= y.hi << BigInt(y.scale);
    if (holdsWhole) throw new Imprecise('the exponent of a negative base may be whole');
  }
  return exp(mul(y, log(x, bits), bits), bits);
}

const halfPi = (bits: number): Interval => shift(pi(bits), -1);

/** The sine of `x` plus some quarter turns, with `cos r = 1 - 2 sin^2 (r/2)`. */
function sinTurned(x: Interval, quarters: bigint, bits: number): Interval {
  if (order(x) > MAX_ANGLE_ORDER) throw new RangeError(`an angle exceeds 2^${MAX_ANGLE_ORDER}`);
  const [k, rest] = reduce(x, halfPi, bits);
  const value =
    (k + quarters) & 1n
      ? sub(ONE, shift(square(sinNearZero(shift(rest, -1), bits), bits), 1), bits)
      : sinNearZero(rest, bits);
  return (k + quarters) & 2n ? neg(value) : value;
}

export const sin = (x: Interval, bits: number): Interval => sinTurned(x, 0n, bits);
export const cos = (x: Interval, bits: number): Interval => sinTurned(x, 1n, bits);
export const tan = (x: Interval, bits: number): Interval => div(sin(x, bits), cos(x, bits), bits);

const hypot = (x: Interval, y: Interval, bits: number): Interval =>
  sqrt(add(square(x, bits), square(y, bits), bits), bits);

/** The angle of the point `(x, y)`, in `(-pi, pi]`. Adding a point's distance to its `x` halves its angle. */
export function atan2(y: Interval, x: Interval, bits: number): Interval {
  if (x.hi < 0n) {
    if (y.lo < 0n && y.hi >= 0n) throw new Imprecise('an angle may be either pi or -pi');
    return sub(y.lo < 0n ? neg(pi(bits)) : pi(bits), atan2(y, neg(x), bits), bits);
  }
  const halved = add(x, hypot(x, y, bits), bits);
  return shift(atanNearZero(div(y, add(halved, hypot(halved, y, bits), bits), bits), bits), 2);
}

export const atan = (x: Interval, bits: number): Interval => atan2(x, ONE, bits);

/** `sqrt(1 - x^2)`. */
const otherLeg = (x: Interval, bits: number): Interval => sqrt(mul(sub(ONE, x, bits), add(ONE, x, bits), bits), bits);

export const asin = (x: Interval, bits: number): Interval => atan2(x, otherLeg(x, bits), bits);
export const acos = (x: Interval, bits: number): Interval => atan2(otherLeg(x, bits), x, bits);

export const sinh = (x: Interval, bits: number): Interval => shift(sub(expm1(x, bits), expm1(neg(x), bits), bits), -1);
export const cosh = (x: Interval, bits: number): Interval => shift(add(exp(x, bits), exp(neg(x), bits), bits), -1);

export function tanh(x: Interval, bits: number): Interval {
  if (x.hi < 0n) return neg(tanh(neg(x), bits));
  const t = expm1(neg(shift(x, 1)), bits);
  return neg(div(t, add(TWO, t, bits), bits));
}

/** `log(x + sqrt(x^2 + 1))`. */
export function asinh(x: Interval, bits: number): Interval {
  if (x.hi < 0n) return neg(asinh(neg(x), bits));
  return log1p(add(x, div(square(x, bits), add(ONE, hypot(ONE, x, bits), bits), bits), bits), bits);
}

/** `log(x + sqrt(x^2 - 1))`. */
export function acosh(x: Interval, bits: number): Interval {
  const excess = sub(x, ONE, bits);
  return log1p(add(excess, mul(sqrt(excess, bits), sqrt(add(x, ONE, bits), bits), bits), bits), bits);
}

export const atanh = (x: Interval, bits: number): Interval => shift(sub(log1p(x, bits), log1p(neg(x), bits), bits), -1);
