/**
 * The rounding rules. A number is on grid `g` if it is a multiple of `radix^g`, in the radix of the function's own
 * format; every number is on grid minus infinity.
 */

import { binary64, type Format, isNearest, isSubformat, leastQuantum, type RoundingMode } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { doubleAbove, doubleBelow, exponentOf, largestFinite, powerOfTwo, roundUnbounded } from '../../fp754/round.js';
import type { Accuracy, Rounding } from '../statement.js';
import { binade, mulUp } from './directed.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, between, hull, type Interval, interval, isPoint, isZero, mag, meet, mig, point, sub, within, ZERO,
} from './interval.js';
import { roundAway, roundEven } from './operators.js';

/** Zero is on every grid, and this one stands for them all. */
export const COARSEST_GRID = 1e7;

const powersOfTen = new Map<number, Interval>();

const POWERS_OF_TWO = Array.from({ length: 2100 }, (_, i) =>
  interval(powerOfTwo(Math.min(i - 1075, 1023)), powerOfTwo(Math.max(i - 1075, -1074))),
);

/** Encloses `radix^k`, which may be far outside the doubles. */
export function power(radix: number, k: number): Interval {
  if (radix === 2) return POWERS_OF_TWO[Math.max(-1075, Math.min(k, 1024)) + 1075];
  return powerOfTen(k);
}

function powerOfTen(k: number): Interval {
  const saturated = Math.max(-330, Math.min(k, 310));
  const exact = (): Rational => Rational.power(10, saturated);
  const enclosure = powersOfTen.get(saturated) ?? between(exact(), exact());
  powersOfTen.set(saturated, enclosure);
  return enclosure;
}

/** The format's values at and just above `size` are `radix` to this power apart. It is too low for an infinity. */
export function quantumAt(size: number, format: Format): number {
  if (size === 0) return leastQuantum(format);
  const finite = Math.min(size, Number.MAX_VALUE);
  const exponent = format.radix === 2 ? binade(finite) : exponentOf(Rational.fromDouble(finite), 10);
  return Math.max(exponent, format.emin) - format.precision + 1;
}

/** No number up to `size` has its neighbours further apart, since a power of the radix is a value itself. */
export function quantumUpTo(size: number, format: Format): number {
  const quantum = quantumAt(size, format);
  const exponent = quantum + format.precision - 1;
  return exponent > format.emin && size <= power(format.radix, exponent).lo ? quantum - 1 : quantum;
}

const TO_WHOLE: Record<RoundingMode, (x: number) => number> = {
  ...{ nearestEven: roundEven, nearestAway: roundAway },
  ...{ toPositive: Math.ceil, toNegative: Math.floor, toZero: Math.trunc },
};

/** Encloses a double rounded with no largest exponent. */
function roundDouble(x: number, format: Format, mode: RoundingMode): Interval {
  if (x === 0 || !Number.isFinite(x)) return point(x);
  if (format.radix === 2) {
    const quantum = quantumAt(Math.abs(x), format);
    // A double is a multiple of its own ulp already.
    if (quantum <= quantumAt(Math.abs(x), binary64)) return point(x);
    // No format's least quantum is above 0, so the scaling is exact.
    const rounded = TO_WHOLE[mode](x / powerOfTwo(quantum)) * powerOfTwo(quantum);
    if (Number.isFinite(rounded)) return point(rounded);
  }
  const rounded = roundUnbounded(Rational.fromDouble(x), format, mode);
  return between(rounded, rounded);
}

/** A float value `f = x + d`, on a grid. */
export interface Rounded {
  readonly f: Interval;
  readonly d: Interval;
  readonly grid: number;
}

export class Rounder {
  readonly format: Format;
  /** Encloses the largest finite value. */
  readonly largest: Interval;
  /** Whether grids are in this format's radix. */
  readonly hasGrid: boolean;
  /** The rounder for a last operand that may exceed `beyond` in magnitude. */
  readonly far: { readonly beyond: number; readonly rounder: Rounder } | undefined;
  readonly isDecimal: boolean;
  /** Whether it rounds as JavaScript's arithmetic does. */
  readonly isNative: boolean;
  /** A library function's accuracy. No function can do better than correct rounding. */
  readonly ulps: number;
  /** It errs by at most `unit` times the exact result, plus `underflow`. */
  readonly unit: number;
  readonly underflow: number;
  private readonly holdsDoubles: boolean;

  constructor(
    readonly rounding: Rounding,
    gridRadix: number,
  ) {
    const { format, mode } = rounding;
    this.format = format;
    const isBeyondDoubles = format.emax > (format.radix === 2 ? 1024 : 309);
    const largest = isBeyondDoubles ? Rational.power(2, 1024) : largestFinite(format);
    this.largest = between(largest, largest);
    this.isDecimal = format.radix === 10;
    this.hasGrid = format.radix === gridRadix;
    this.holdsDoubles = isSubformat(binary64, format);
    this.isNative =
      this.holdsDoubles && isSubformat(format, binary64) && rounding.kind === 'correct' && mode === 'nearestEven';
    this.ulps = rounding.kind === 'library' ? Math.max(doubleAbove(rounding.ulps), isNearest(mode) ? 0.5 : 1) : 0;
    const worstUlps = Math.max(this.ulps, isNearest(mode) ? 0.5 : 1);
    this.unit = mulUp(worstUlps, power(format.radix, 1 - format.precision).hi);
    this.underflow = mulUp(worstUlps, power(format.radix, leastQuantum(format)).hi);
    if (rounding.kind !== 'library' || !rounding.far) return;
    const { beyond, ulps } = rounding.far;
    this.far = { beyond: doubleBelow(beyond), rounder: new Rounder({ ...rounding, ulps, far: undefined }, gridRadix) };
  }

  /** The values of the format in `x`. */
  valuesIn(x: Interval): Interval {
    return meet(x, this.roundEnds(x, 'toPositive', 'toNegative'));
  }

  /** The grid of all values of the format in `f`. */
  gridOfValues(f: Interval): number {
    return this.hasGrid ? quantumAt(mig(f), this.format) : -Infinity;
  }

  /**
   * Rounds a number in `x` that is on `grid`, and that `isShort` if it has no more digits than the format.
   * The result holds provided that `f` is within `largest`.
   */
  round(x: Interval, grid: number, isShort: boolean): Rounded {
    const { kind, mode } = this.rounding;
    if (this.rounding.kind === 'library')
      return this.conclude(x, this.libraryValues(x, this.rounding), this.libraryError(x), -Infinity);
    const rounded = this.roundEnds(x, mode, mode);
    const d = this.correctError(x, grid, isShort);
    // A multiple of a power of the radix rounds to one.
    const kept = this.hasGrid || isZero(d) ? grid : -Infinity;
    return kind === 'optional' ? { f: hull(rounded, x), d, grid: kept } : this.conclude(x, rounded, d, kept);
  }

  private conclude(x: Interval, f: Interval, d: Interval, grid: number): Rounded {
    return { f, d: isPoint(f) ? meet(d, sub(f, x)) : d, grid: Math.max(grid, this.gridOfValues(f)) };
  }

  /** Rounding is monotonic. */
  private roundEnds(x: Interval, lower: RoundingMode, upper: RoundingMode): Interval {
    if (this.holdsDoubles) return x;
    return interval(roundDouble(x.lo, this.format, lower).lo, roundDouble(x.hi, this.format, upper).hi);
  }

  /** A short number is a value unless it is subnormal, and a multiple of the quantum is one anywhere. */
  private correctError(x: Interval, grid: number, isShort: boolean): Interval {
    const { format, mode } = this.rounding;
    if (isShort && mig(x) >= power(format.radix, format.emin).hi) return ZERO;
    const quantum = quantumUpTo(isShort ? 0 : mag(x), format);
    if (this.hasGrid && grid >= quantum) return ZERO;
    const ulp = power(format.radix, quantum).hi;
    const half = format.radix === 2 ? power(2, quantum - 1).hi : mulUp(ulp, 0.5);
    // Zero is a candidate too.
    if (isNearest(mode)) return within(Math.min(half, mag(x)));
    const lowers = mode === 'toNegative' || (mode === 'toZero' && x.hi > 0);
    const raises = mode === 'toPositive' || (mode === 'toZero' && x.lo < 0);
    return interval(lowers ? -ulp : 0, raises ? ulp : 0);
  }

  private libraryError(x: Interval): Interval {
    return within(mulUp(this.ulps, power(this.format.radix, quantumAt(mag(x), this.format)).hi));
  }

  /** `|d| <= share |x| + least`, and if `share <= 1` then `x` plus or minus that rises with `x`. */
  private libraryValues(x: Interval, { floors, ceilings }: Accuracy): Interval {
    const share = this.unit;
    const least = within(this.underflow);
    const around = (end: number): Interval => add(point(end), add(within(mulUp(share, Math.abs(end))), least));
    const floor = Math.max(...floors.filter((landmark) => landmark <= x.lo));
    const ceiling = Math.min(...ceilings.filter((landmark) => landmark >= x.hi));
    const near = meet(add(x, this.libraryError(x)), interval(floor, ceiling));
    const f = share <= 1 ? meet(near, interval(around(x.lo).lo, around(x.hi).hi)) : near;
    // Past the largest value, the function may overflow instead.
    return mag(f) <= this.largest.lo ? this.valuesIn(f) : f;
  }
}
