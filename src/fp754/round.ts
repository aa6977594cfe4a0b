/** Rounding of exact numbers: the one definition from which every other rounding fact follows. */

import { binary64, type Format, leastQuantum, type RoundingMode } from './format.js';
import { bitLength, Rational } from './rational.js';

export function roundToInteger(x: Rational, mode: RoundingMode): bigint {
  const below = x.floor();
  if (x.isInteger) return below;
  const pastHalf = 2n * (x.num - below * x.den) - x.den;
  switch (mode) {
    case 'toNegative':
      return below;
    case 'toPositive':
      return below + 1n;
    case 'toZero':
      return x.sign < 0 ? below + 1n : below;
    case 'nearestAway':
      return pastHalf > 0n || (pastHalf === 0n && x.sign > 0) ? below + 1n : below;
    case 'nearestEven':
      return pastHalf > 0n || (pastHalf === 0n && (below & 1n) === 1n) ? below + 1n : below;
  }
}

/** The `e` with `radix^e <= |x| < radix^(e+1)`, for a non-zero `x`. */
export function exponentOf(x: Rational, radix: number): number {
  const magnitude = x.abs();
  let e = Math.floor((bitLength(x.num) - bitLength(x.den)) / Math.log2(radix));
  while (magnitude.compare(Rational.power(radix, e)) < 0) e--;
  while (magnitude.compare(Rational.power(radix, e + 1)) >= 0) e++;
  return e;
}

/** The format's values around `x` are `radix` to this power apart. */
export function quantumOf(x: Rational, format: Format): number {
  if (x.sign === 0) return leastQuantum(format);
  return Math.max(exponentOf(x, format.radix), format.emin) - format.precision + 1;
}

/** Rounds with gradual underflow but no largest exponent: the result overflows if it exceeds `largestFinite`. */
export function roundUnbounded(x: Rational, format: Format, mode: RoundingMode): Rational {
  const unit = Rational.power(format.radix, quantumOf(x, format));
  return Rational.of(roundToInteger(x.div(unit), mode)).mul(unit);
}

export function largestFinite({ radix, precision, emax }: Format): Rational {
  return Rational.of(BigInt(radix) ** BigInt(precision) - 1n).mul(Rational.power(radix, emax - precision + 1));
}

/** The double next to `x` in the direction of `mode`; past the largest double, that or an infinity. */
export function toDouble(x: Rational, mode: RoundingMode = 'nearestEven'): number {
  if (x.isInteger && Number.isSafeInteger(Number(x.num))) return Number(x.num);
  const quantum = quantumOf(x, binary64);
  const rounded = Number(roundToInteger(x.div(Rational.power(2, quantum)), mode)) * powerOfTwo(quantum);
  const inward = mode === 'toZero' || mode === (x.sign > 0 ? 'toNegative' : 'toPositive');
  return inward && !Number.isFinite(rounded) ? x.sign * Number.MAX_VALUE : rounded;
}

export const doubleBelow = (x: Rational): number => toDouble(x, 'toNegative');
export const doubleAbove = (x: Rational): number => toDouble(x, 'toPositive');

const POWERS_OF_TWO = new Float64Array(2098).fill(Number.MIN_VALUE);
for (let i = 1; i < POWERS_OF_TWO.length; i++) POWERS_OF_TWO[i] = 2 * POWERS_OF_TWO[i - 1];

/** Exactly `2^k`, which ECMAScript's `**` does not promise; zero or infinity outside the range of doubles. */
export function powerOfTwo(k: number): number {
  return k < -1074 ? 0 : k > 1023 ? Number.POSITIVE_INFINITY : POWERS_OF_TWO[k + 1074];
}
