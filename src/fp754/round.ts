/** Rounding of exact numbers: the one definition from which every other rounding fact follows. */

import { binary64, type Format, leastQuantum, type RoundingMode } from './format.js';
import { bitLength, Rational } from './rational.js';

/** `num / den` as a whole number, for a positive `den`. The fraction need not be in lowest terms. */
function roundQuotient(num: bigint, den: bigint, mode: RoundingMode): bigint {
  const inward = num / den;
  const rest = num - inward * den;
  if (rest === 0n) return inward;
  const sign = num < 0n ? -1n : 1n;
  const pastHalf = 2n * sign * rest - den;
  switch (mode) {
    case 'toZero':
      return inward;
    case 'toNegative':
      return num < 0n ? inward + sign : inward;
    case 'toPositive':
      return num > 0n ? inward + sign : inward;
    case 'nearestAway':
      return pastHalf >= 0n ? inward + sign : inward;
    case 'nearestEven':
      return pastHalf > 0n || (pastHalf === 0n && (inward & 1n) === 1n) ? inward + sign : inward;
  }
}

export const roundToInteger = (x: Rational, mode: RoundingMode): bigint => roundQuotient(x.num, x.den, mode);

/** The multiple of `radix^quantum` next to `x`. */
export function roundToMultiple(x: Rational, radix: number, quantum: number, mode: RoundingMode): Rational {
  const { num, den } = Rational.power(radix, quantum);
  return Rational.of(roundQuotient(x.num * den, x.den * num, mode) * num, den);
}

/** The `e` with `radix^e <= |x| < radix^(e+1)`, for a non-zero `x`. */
export function exponentOf(x: Rational, radix: number): number {
  const lengths = bitLength(x.num) - bitLength(x.den);
  if (radix === 2 && x.isDyadic) return lengths;
  const magnitude = x.abs();
  let e = Math.floor(lengths / Math.log2(radix));
  while (magnitude.compare(Rational.power(radix, e)) < 0) e--;
  while (magnitude.compare(Rational.power(radix, e + 1)) >= 0) e++;
  return e;
}

/** The format's values around `x` are `radix` to this power apart. */
export function quantumOf(x: Rational, format: Format): number {
  if (x.sign === 0) return leastQuantum(format);
  return Math.max(exponentOf(x, format.radix), format.emin) - format.precision + 1;
}

/** The unit in the last place: the gap between the format's values in the binade of `x`. */
export const ulp = (x: Rational, format: Format): Rational => Rational.power(format.radix, quantumOf(x, format));

/** Rounds with gradual underflow but no largest exponent: the result overflows if it exceeds `largestFinite`. */
export function roundUnbounded(x: Rational, format: Format, mode: RoundingMode): Rational {
  return roundToMultiple(x, format.radix, quantumOf(x, format), mode);
}

const largestOf = new WeakMap<Format, Rational>();

export function largestFinite(format: Format): Rational {
  const { radix, precision, emax } = format;
  const largest =
    largestOf.get(format) ??
    Rational.of(BigInt(radix) ** BigInt(precision) - 1n).mul(Rational.power(radix, emax - precision + 1));
  largestOf.set(format, largest);
  return largest;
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
