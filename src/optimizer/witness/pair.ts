/** Double-double arithmetic: numbers of about 106 bits, good enough to see the rounding errors of doubles. */

import type { RoundingMode } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { powerOfTwo, toDouble } from '../../fp754/round.js';
import { binade } from '../doubles.js';

const SPLIT = 1 << 27;

/** The leading 26 bits, by Veltkamp's splitting. */
function highHalf(x: number): number {
  const scaled = (SPLIT + 1) * x;
  return scaled - (scaled - x);
}

/** `a b - product` by Dekker's method, which is exact unless it overflows or underflows. */
function dekker(a: number, b: number, product: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** `a b - product` exactly; zero where it would underflow. */
function productError(a: number, b: number, product: number): number {
  const error = dekker(a, b, product);
  return Math.abs(product) <= 1e-290 ? 0 : Number.isFinite(error) ? error : hugeProductError(a, b, product);
}

function hugeProductError(a: number, b: number, product: number): number {
  const [larger, smaller] = Math.abs(a) > Math.abs(b) ? [a, b] : [b, a];
  const error = dekker(larger / SPLIT, smaller, product / SPLIT) * SPLIT;
  return Number.isFinite(error) ? error : 0;
}

const isOdd = (whole: number): boolean => Math.floor(whole / 2) !== whole / 2;

/** Of a number's size, what is left of `lo` after a few operations have each added their noise. */
const NOISE = powerOfTwo(-96);

/** The sum of `hi`, its nearest double, and `lo`. Each operation replaces it by its result. */
export class Pair {
  hi = 0;
  lo = 0;

  static of(x: Rational): Pair {
    const hi = toDouble(x);
    return new Pair().set(hi, Number.isFinite(hi) ? toDouble(x.sub(Rational.fromDouble(hi))) : 0);
  }

  set(hi: number, lo: number): this {
    this.hi = hi;
    this.lo = lo;
    return this;
  }

  /** Knuth's two-sum. */
  setSum(a: number, b: number): this {
    const sum = a + b;
    if (b === 0) return this.set(a, 0);
    const part = sum - a;
    return this.set(sum, Number.isFinite(sum) ? a - (sum - part) + (b - part) : 0);
  }

  add(hi: number, lo: number): this {
    const tails = this.lo + lo;
    this.setSum(this.hi, hi);
    return this.setSum(this.hi, this.lo + tails);
  }

  mul(hi: number, lo: number): this {
    const product = this.hi * hi;
    return this.setSum(product, productError(this.hi, hi, product) + this.hi * lo + this.lo * hi);
  }

  div(hi: number, lo: number): this {
    const quotient = this.hi / hi;
    const back = quotient * hi;
    if (!Number.isFinite(back) || Math.abs(back) < 1e-290) return this.set(quotient, 0);
    return this.setSum(quotient, (this.hi - back - productError(quotient, hi, back) + this.lo - quotient * lo) / hi);
  }

  sqrt(): this {
    const root = Math.sqrt(this.hi);
    const back = root * root;
    if (!(back > 1e-290)) return this.set(root, 0);
    return this.setSum(root, (this.hi - back - productError(root, root, back) + this.lo) / (2 * root));
  }

  /** In three steps, since `2^k` itself may be no double. */
  ldexp(k: number): this {
    const third = Math.trunc(k / 3);
    const [most, rest] = [powerOfTwo(third), powerOfTwo(k - 2 * third)];
    return this.hi === 0 ? this : this.set(this.hi * most * most * rest, this.lo * most * most * rest || 0);
  }

  logb(): this {
    if (this.hi === 0) return this.set(-Infinity, 0);
    const size = Math.abs(this.hi);
    const isJustBelow = size === powerOfTwo(binade(size)) && Math.sign(this.lo) === -Math.sign(this.hi);
    return this.set(binade(size) - Number(isJustBelow), 0);
  }

  isBelow(hi: number, lo: number): boolean {
    return this.hi < hi || (this.hi === hi && this.lo < lo);
  }

  /** Drops the noise, so that a tenth times ten is one again. */
  denoise(): this {
    const magnet = this.hi * (NOISE * 2 ** 53);
    return this.set(this.hi, this.lo + magnet - magnet);
  }

  /** Takes for zero a sum that has cancelled down to the noise of an operand. */
  denoiseAfterCancelling(operand: number): this {
    return Math.abs(this.hi) < Math.abs(operand) * NOISE ? this.set(0, 0) : this;
  }

  roundToWhole(mode: RoundingMode): this {
    const { hi, lo } = this;
    const floorHi = Math.floor(hi);
    const floorLo = floorHi === hi ? Math.floor(lo) : 0;
    if (floorHi === hi && floorLo === lo) return this;
    const pastHalf = hi - floorHi - 0.5 + (lo - floorLo);
    const nearestIsUp =
      pastHalf === 0 ? (mode === 'nearestAway' ? hi > 0 : isOdd(floorHi) !== isOdd(floorLo)) : pastHalf > 0;
    const up = mode === 'toPositive' || (mode === 'toZero' ? hi < 0 : mode !== 'toNegative' && nearestIsUp);
    this.setSum(floorHi, up ? floorLo + 1 : floorLo);
    return this.hi === 0 ? this.set(hi < 0 ? -0 : 0, 0) : this;
  }
}
