/**
 * Interval arithmetic at any precision. Each operation encloses all its exact results, and rounds outward to `bits`
 * binary digits.
 */

import { bitLength, greater, lesser, Rational } from './rational.js';

/** The numbers from `lo * 2^scale` to `hi * 2^scale`. */
export interface Interval {
  readonly lo: bigint;
  readonly hi: bigint;
  readonly scale: number;
}

/** The numbers from the first to the second. */
export type Bracket = readonly [lo: Rational, hi: Rational];

/** An operand is too wide for an operation, as a divisor that holds zero is. More precision may help. */
export class Imprecise extends RangeError {}

/** All of an operand lies outside the operation's domain. */
export class OutOfDomain extends RangeError {}

/** An enclosure reaches past `2^MAX_SCALE`. */
export class TooLarge extends RangeError {}

/** Far beyond the range of any format. Numbers below `2^-MAX_SCALE` are not told from zero. */
export const MAX_SCALE = 2 ** 21;

export const whole = (n: bigint): Interval => ({ lo: n, hi: n, scale: 0 });
export const ONE = whole(1n);

export const neg = ({ lo, hi, scale }: Interval): Interval => ({ lo: -hi, hi: -lo, scale });

/** `x * 2^k`. */
export const shift = ({ lo, hi, scale }: Interval, k: number): Interval => ({ lo, hi, scale: scale + k });

/** The least `k` such that all of `x` is below `2^k` in magnitude; minus infinity for zero. */
export function order({ lo, hi, scale }: Interval): number {
  return lo === 0n && hi === 0n ? Number.NEGATIVE_INFINITY : scale + bitLength(hi > -lo ? hi : lo);
}

/** `x` on the grid of multiples of `2^scale`. A right shift rounds down. */
export function rescale(x: Interval, scale: number): Interval {
  if (scale === x.scale) return x;
  const count = BigInt(scale - x.scale);
  return { lo: x.lo >> count, hi: -(-x.hi >> count), scale };
}

function trim(x: Interval, bits: number): Interval {
  const top = order(x);
  if (top === Number.NEGATIVE_INFINITY) return whole(0n);
  if (top > MAX_SCALE) throw new TooLarge(`a number exceeds 2^${MAX_SCALE}`);
  return rescale(x, Math.max(x.scale, top - bits, -MAX_SCALE));
}

/** Both on one grid, as fine as `bits` digits of the larger. */
function align(x: Interval, y: Interval, bits: number): [Interval, Interval] {
  const scale = Math.max(Math.min(x.scale, y.scale), Math.max(order(x), order(y)) - bits);
  return [rescale(x, scale), rescale(y, scale)];
}

export function add(x: Interval, y: Interval, bits: number): Interval {
  const [a, b] = align(x, y, bits);
  return { lo: a.lo + b.lo, hi: a.hi + b.hi, scale: a.scale };
}

export const sub = (x: Interval, y: Interval, bits: number): Interval => add(x, neg(y), bits);

export function abs(x: Interval): Interval {
  if (x.lo >= 0n) return x;
  return x.hi <= 0n ? neg(x) : { lo: 0n, hi: greater(x.hi, -x.lo), scale: x.scale };
}

/** Gives back `x` or `y` itself where it is certain to be the one. */
export function max(x: Interval, y: Interval, bits: number): Interval {
  const [a, b] = align(x, y, bits);
  if (a.lo >= b.hi) return x;
  if (b.lo >= a.hi) return y;
  return { lo: greater(a.lo, b.lo), hi: greater(a.hi, b.hi), scale: a.scale };
}

export function min(x: Interval, y: Interval, bits: number): Interval {
  const larger = max(x, y, bits);
  return larger === x ? y : larger === y ? x : neg(max(neg(x), neg(y), bits));
}

export function mul(x: Interval, y: Interval, bits: number): Interval {
  if (x.hi < -x.lo) return neg(mul(neg(x), y, bits));
  if (y.hi < -y.lo) return neg(mul(x, neg(y), bits));
  // Both upper ends now have the larger magnitude.
  const lo = x.lo < 0n || y.lo < 0n ? lesser(x.lo * y.hi, x.hi * y.lo) : x.lo * y.lo;
  return trim({ lo, hi: x.hi * y.hi, scale: x.scale + y.scale }, bits);
}

export const square = (x: Interval, bits: number): Interval => mul(abs(x), abs(x), bits);

/** For a positive `d`. */
const floorQuotient = (n: bigint, d: bigint): bigint => (n < 0n ? (n + 1n) / d - 1n : n / d);

export function div(x: Interval, y: Interval, bits: number): Interval {
  if (y.hi < 0n) return div(neg(x), neg(y), bits);
  if (y.lo <= 0n) throw new Imprecise('a divisor may be zero');
  const extra = Math.max(0, bits + bitLength(y.hi) - bitLength(x.hi > -x.lo ? x.hi : x.lo));
  const { lo, hi, scale } = rescale(x, x.scale - extra);
  const quotient = {
    lo: floorQuotient(lo, lo < 0n ? y.lo : y.hi),
    hi: -floorQuotient(-hi, hi < 0n ? y.hi : y.lo),
    scale: scale - y.scale,
  };
  return trim(quotient, bits);
}

/** A little above the root of `n`: its leading half from a root of half the length, or from doubles. */
function guessRoot(n: bigint, degree: number): bigint {
  const length = bitLength(n);
  const half = Math.floor(length / (2 * degree));
  if (half >= 20) return (floorRoot(n >> BigInt(degree * half), degree) + 1n) << BigInt(half);
  const dropped = Math.max(0, length - 64);
  return BigInt(Math.ceil(2 ** ((Math.log2(Number(n >> BigInt(dropped))) + dropped) / degree)));
}

/** The whole part of the root of `n >= 0`. A Newton step never lands below it, and from above it always falls. */
export function floorRoot(n: bigint, degree: number): bigint {
  if (n === 0n) return 0n;
  const k = BigInt(degree);
  const step = (x: bigint): bigint => ((k - 1n) * x + n / x ** (k - 1n)) / k;
  let x = step(guessRoot(n, degree));
  for (let next = step(x); next < x; next = step(x)) x = next;
  return x;
}

function root(x: Interval, degree: 2 | 3, bits: number): Interval {
  if (x.lo === 0n && x.hi === 0n) return x;
  const scale = Math.floor(order(x) / degree) - bits;
  const { lo, hi } = rescale(x, degree * scale);
  const below = (n: bigint): bigint => (n < 0n ? -above(-n) : floorRoot(n, degree));
  const above = (n: bigint): bigint => (n <= 0n ? -below(-n) : floorRoot(n - 1n, degree) + 1n);
  return { lo: below(lo), hi: above(hi), scale };
}

export function sqrt(x: Interval, bits: number): Interval {
  if (x.hi < 0n) throw new OutOfDomain('the operand of a square root is negative');
  if (x.lo < 0n) throw new Imprecise('the operand of a square root may be negative');
  return root(x, 2, bits);
}

export const cbrt = (x: Interval, bits: number): Interval => root(x, 3, bits);

/** Exact if the denominator is a power of two. */
export function fromRational(x: Rational, bits: number): Interval {
  return x.isDyadic ? shift(whole(x.num), 1 - bitLength(x.den)) : div(whole(x.num), whole(x.den), bits);
}

export function toBracket({ lo, hi, scale }: Interval): Bracket {
  const unit = Rational.power(2, scale);
  return [Rational.of(lo).mul(unit), Rational.of(hi).mul(unit)];
}
