/** A format's values as the simulator sees them: quickly, and right in all but the rarest cases. */

import type { Environment } from '../../fp754/float.js';
import { binary32, binary64, type Format, isNearest, isSubformat, type RoundingMode } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { doubleBelow, largestFinite, powerOfTwo } from '../../fp754/round.js';
import { binade } from '../doubles.js';
import { Pair } from './pair.js';

const POWERS_OF_TEN: Pair[] = [];

function powerOfTen(k: number): Pair {
  const index = Math.max(0, Math.min(620, k + 312));
  POWERS_OF_TEN[index] ??= Pair.of(Rational.power(10, index - 312));
  return POWERS_OF_TEN[index];
}

function decade(size: number): number {
  const guess = Math.round(Math.log10(size));
  return size < powerOfTen(guess).hi ? guess - 1 : guess;
}

/** A factor that takes a power of the radix into the binade below. */
export const JUST_BELOW = 1 - Number.EPSILON;

const scratch = new Pair();

export class Grid {
  readonly format: Format;
  readonly mode: RoundingMode;
  /** The precision in bits. */
  readonly bits: number;
  readonly largest: number;
  /** Whether it rounds as JavaScript's arithmetic does, or as `Math.fround`. */
  private readonly isNative: boolean;
  private readonly isSingle: boolean;

  constructor({ format, mode }: Environment) {
    this.format = format;
    this.mode = mode;
    this.bits = Math.floor(format.precision * Math.log2(format.radix));
    this.largest = format.emax > 1024 ? Number.MAX_VALUE : doubleBelow(largestFinite(format));
    const is = (other: Format): boolean =>
      mode === 'nearestEven' && isSubformat(format, other) && isSubformat(other, format);
    this.isNative = is(binary64);
    this.isSingle = is(binary32);
  }

  private quantum(x: number): number {
    const { radix, emin, precision } = this.format;
    const exponent = x === 0 ? emin : radix === 2 ? binade(Math.abs(x)) : decade(Math.abs(x));
    return Math.max(exponent, emin) - precision + 1;
  }

  ulp(x: number): number {
    return this.format.radix === 2 ? powerOfTwo(Math.max(this.quantum(x), -1074)) : powerOfTen(this.quantum(x)).hi;
  }

  /** How many ulps rounding can move a number near `x` to the side of the given sign. */
  pull(x: number, side: number): number {
    if (isNearest(this.mode)) return 0.5;
    return Number(this.mode === 'toZero' ? side * x < 0 : side > 0 === (this.mode === 'toPositive'));
  }

  /** An overflow gives an infinity in every mode. */
  round(x: Pair): Pair {
    if (this.isNative) return x.set(x.hi, 0);
    return this.isSingle && x.lo === 0 ? x.set(Math.fround(x.hi), 0) : this.roundByDigits(x);
  }

  private roundByDigits(x: Pair): Pair {
    if (x.hi === 0 || !Number.isFinite(x.hi)) return x.set(x.hi, 0);
    if (this.format.radix === 2) {
      const unit = this.ulp(x.lo !== 0 && x.lo < 0 !== x.hi < 0 ? x.hi * (1 - Number.EPSILON / 2) : x.hi);
      x.set(x.hi / unit, x.lo / unit).roundToWhole(this.mode);
      x.set(x.hi * unit, x.lo * unit);
    } else {
      const { hi, lo } = powerOfTen(this.quantum(x.hi));
      x.div(hi, lo).denoise().roundToWhole(this.mode).mul(hi, lo);
    }
    return Math.abs(x.hi) > this.largest ? x.set(x.hi * Number.POSITIVE_INFINITY, 0) : x;
  }

  /** The double that stands for a value of the format near `x`. */
  snap(x: number): number {
    return this.round(scratch.set(x, 0)).hi;
  }
}
