/** The second half of each operation: coercing an exact result to its destination, with the exceptions that signals. */

import { type Environment, type Flag, finite, INVALID, infinity, type Outcome, quietly, raising } from './float.js';
import { type Format, isNearest, leastQuantum } from './format.js';
import { type Bracket, Imprecise, type Interval, OutOfDomain, TooLarge, toBracket } from './interval.js';
import { Rational } from './rational.js';
import { exponentOf, largestFinite, roundToMultiple } from './round.js';

/** A number known only through enclosures: an irrational, or a rational too long to be near a value of the format. */
export interface Enclosed {
  readonly enclose: (bits: number) => Interval;
  /** Its sign, should it be `TooLarge` to enclose. */
  readonly overflowsNegative: boolean;
}

export type Exact = Outcome | Enclosed;

const INEXACT: readonly Flag[] = ['inexact'];

/** Trapped results are scaled by `radix` to this power: three quarters of the exponent range, as a multiple of 12. */
export function biasAdjustment({ emin, emax }: Format): number {
  return 12 * Math.ceil((emax - emin) / 16);
}

/** Rounds any rational into the format. */
export function round(x: Rational, environment: Environment): Outcome {
  if (x.num === 0n) return quietly(finite(x));
  const { format, mode, traps } = environment;
  const { radix, precision, emin, emax } = format;
  const negative = x.num < 0n;
  const exponent = exponentOf(x, radix);
  const scaledBy = (k: number): Outcome => round(x.mul(Rational.power(radix, k)), { ...environment, traps: [] });
  const delivering = (value: Rational): Outcome =>
    value.equals(x) ? quietly(finite(x)) : { value: finite(value, negative), flags: INEXACT };

  // What the result would be were the exponent range unbounded. Rounding raises the exponent by at most one.
  const unbounded = roundToMultiple(x, radix, exponent - precision + 1, mode);
  if (exponent >= emax && exponentOf(unbounded, radix) > emax) {
    if (traps?.includes('overflow')) return raising(['overflow'], scaledBy(-biasAdjustment(format)));
    const outward = isNearest(mode) || mode === (negative ? 'toNegative' : 'toPositive');
    const largest = negative ? largestFinite(format).neg() : largestFinite(format);
    return { value: outward ? infinity(negative) : finite(largest), flags: ['overflow', 'inexact'] };
  }
  if (exponent >= emin) return delivering(unbounded);

  const tiny = environment.tininess === 'beforeRounding' || exponentOf(unbounded, radix) < emin;
  if (tiny && traps?.includes('underflow')) return raising(['underflow'], scaledBy(biasAdjustment(format)));
  const subnormal = roundToMultiple(x, radix, leastQuantum(format), mode);
  const lost = !subnormal.equals(environment.loss === 'denormalization' ? unbounded : x);
  return raising(tiny && lost ? ['underflow'] : [], delivering(subnormal));
}

/** Numbers past `radix` to this power all round alike, trapped or not, and so do those below its reciprocal. */
function reach(format: Format): number {
  return Math.max(format.emax, -leastQuantum(format)) + biasAdjustment(format) + 2;
}

/** No value of the format, nor any tie between two, needs more bits than this above or below the fraction bar. */
export function longestTie(format: Format): number {
  return Math.ceil((reach(format) + 1) * Math.log2(format.radix)) + 1;
}

const THIRD = Rational.of(1n, 3n);

/**
 * A rational that rounds as every number strictly inside the bracket does, if they agree. Results and flags change only
 * at multiples of half a unit in the last place.
 */
function standIn([lo, hi]: Bracket, format: Format): Rational | undefined {
  if (lo.sign < 0) return hi.sign > 0 ? undefined : standIn([hi.neg(), lo.neg()], format)?.neg();
  const limit = reach(format);
  const exponent = lo.sign === 0 ? -limit : exponentOf(lo, format.radix);
  if (exponent >= limit) return Rational.power(format.radix, limit).add(THIRD);
  const half = Rational.power(format.radix, Math.max(exponent - format.precision + 1, -limit)).div(Rational.of(2n));
  const below = Rational.of((lo.num * half.den) / (lo.den * half.num));
  return hi.compare(below.add(Rational.ONE).mul(half)) <= 0 ? below.add(THIRD).mul(half) : undefined;
}

/** Ziv's strategy: an enclosure fine enough comes, because the number is neither a value of the format nor a tie. */
function roundEnclosed({ enclose, overflowsNegative }: Enclosed, environment: Environment): Outcome {
  const { format } = environment;
  for (let bits = Math.ceil(format.precision * Math.log2(format.radix)) + 32; ; bits *= 2) {
    try {
      const x = standIn(toBracket(enclose(bits)), format);
      if (x) return round(x, environment);
    } catch (trouble) {
      if (trouble instanceof OutOfDomain) return INVALID;
      if (trouble instanceof TooLarge) {
        const huge = Rational.power(format.radix, reach(format));
        return round(overflowsNegative ? huge.neg() : huge, environment);
      }
      if (!(trouble instanceof Imprecise)) throw trouble;
    }
  }
}

export function deliver(exact: Exact, environment: Environment): Outcome {
  if ('enclose' in exact) return roundEnclosed(exact, environment);
  const { value, flags } = exact;
  return value.kind === 'finite' && value.value.num !== 0n ? raising(flags, round(value.value, environment)) : exact;
}
