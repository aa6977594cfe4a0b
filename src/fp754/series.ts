/** The one power series behind every elementary function, and the two constants that reduce their arguments. */

import { div, Imprecise, type Interval, mul, neg, ONE, order, rescale, shift, square, sub, whole } from './interval.js';

/**
 * The sum of `t_0 = 1` and `t_k = t_(k-1) z p/q`, where `ratio(k) = [p, q]` and `0 < p < q`, for `|z| <= 1/2`.
 *
 * It is summed in fixed point at the lower end of `z`. Each term at least halves the error of the one before and adds
 * under two units, so it is within four. Once a term is zero, the exact rest is below eight. The slope in `z` is at most
 * the sum of `k 2^(1-k)`, which is four.
 */
function series(z: Interval, ratio: (k: bigint) => readonly [bigint, bigint], bits: number): Interval {
  if (order(z) >= 0) throw new Imprecise('an operand is too wide for a series');
  const places = BigInt(bits + 16);
  const { lo, hi, scale } = rescale(z, -Number(places));
  let sum = 0n;
  let k = 0n;
  for (let term = 1n << places; term !== 0n; ) {
    sum += term;
    const [p, q] = ratio(++k);
    term = (((term * lo) >> places) * p) / q;
  }
  const error = 4n * (k + 2n + hi - lo);
  return { lo: sum - error, hi: sum + error, scale };
}

/* Each is `x` times a series, so it keeps its relative accuracy near zero. */

export const expm1NearZero = (x: Interval, bits: number): Interval =>
  mul(
    x,
    series(x, (k) => [1n, k + 1n], bits),
    bits,
  );

/** The series is in `-x^2 / 4`, which lets `x` reach 1.4. */
export const sinNearZero = (x: Interval, bits: number): Interval =>
  mul(
    x,
    series(neg(shift(square(x, bits), -2)), (k) => [2n, k * (2n * k + 1n)], bits),
    bits,
  );

const oddReciprocals = (k: bigint): [bigint, bigint] => [2n * k - 1n, 2n * k + 1n];

export const atanNearZero = (x: Interval, bits: number): Interval =>
  mul(x, series(neg(square(x, bits)), oddReciprocals, bits), bits);

export const atanhNearZero = (x: Interval, bits: number): Interval =>
  mul(x, series(square(x, bits), oddReciprocals, bits), bits);

/** Keeps a constant at precisions that are powers of two, so that an answer never depends on earlier questions. */
function constant(compute: (bits: number) => Interval): (bits: number) => Interval {
  const known: Interval[] = [];
  return (bits) => {
    const level = 32 - Math.clz32(bits + 8);
    known[level] ??= compute(2 ** level);
    return rescale(known[level], -bits - 2);
  };
}

const reciprocal = (n: bigint, bits: number): Interval => div(ONE, whole(n), bits);

export const ln2 = constant((bits) => shift(atanhNearZero(reciprocal(3n, bits), bits), 1));

/** Machin's formula. */
export const pi = constant((bits) =>
  sub(shift(atanNearZero(reciprocal(5n, bits), bits), 4), shift(atanNearZero(reciprocal(239n, bits), bits), 2), bits),
);
