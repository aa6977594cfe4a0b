/** What one rounding does to a whole interval of exact results. */

import { Mode, RoundingKind } from '../../codes';
import { decimalExponent, powerOfTen, roundDecimal } from '../host';
import { addDown, addUp, binade, mulUp, powerOfTwo } from './directed';
import { add, between, clip, hi, hull, Interval, lo, magnitude, meet, within } from './interval';

export function powerAbove(radix: i32, k: i32): f64 {
  return radix === 2 ? powerOfTwo(max(k, -1074)) : powerOfTen(k, true);
}

export function powerBelow(radix: i32, k: i32): f64 {
  return radix === 2 ? powerOfTwo(min(k, 1023)) : powerOfTen(k, false);
}

export function toInteger(x: f64, mode: Mode): f64 {
  if (mode === Mode.NearestEven) return nearest(x);
  if (mode === Mode.ToPositive) return ceil(x);
  if (mode === Mode.ToNegative) return floor(x);
  const whole = trunc(x);
  return mode === Mode.NearestAway && abs(x - whole) >= 0.5 ? whole + copysign(1.0, x) : whole;
}

/** Sets of the landmarks -1, 0 and 1 are masks. */
export function maskOf(landmark: i32): i32 {
  return 1 << (landmark + 1);
}

@unmanaged
@final
export class Rounder {
  index!: i32;
  kind!: RoundingKind;
  mode!: Mode;
  radix!: i32;
  precision!: i32;
  emin!: i32;
  /** A result that may round to more than this may overflow, or leave the range of doubles. */
  largest!: f64;
  ulps!: f64;
  /** The rounder for a last operand that may exceed `beyond` in magnitude, if that is another. */
  beyond!: f64;
  far!: Rounder | null;
  /** The landmarks that a library function does not pass. */
  floors!: i32;
  ceilings!: i32;
  holdsDoubles!: bool;

  get isNearest(): bool {
    return this.mode === Mode.NearestEven || this.mode === Mode.NearestAway;
  }

  /** Whether it rounds as the sweep's own arithmetic does. */
  get isNative(): bool {
    const isBinary64 = this.radix === 2 && this.precision === 53 && this.emin === -1022;
    return isBinary64 && this.kind === RoundingKind.Correct && this.mode === Mode.NearestEven;
  }

  /** At least the smallest normal number. */
  get leastNormal(): f64 {
    return powerAbove(this.radix, this.emin);
  }

  /** It errs by at most `unit` times the exact result, plus `underflow`. */
  get unit(): f64 {
    return mulUp(this.worstUlps, powerAbove(this.radix, 1 - this.precision));
  }

  get underflow(): f64 {
    return mulUp(this.worstUlps, powerAbove(this.radix, this.quantum(0)));
  }

  private get worstUlps(): f64 {
    return this.kind === RoundingKind.Library ? this.ulps : this.isNearest ? 0.5 : 1;
  }

  /** The rounder that holds for an operation whose last operand lies in `last` in the float run. */
  given(last: Interval): Rounder {
    const far = this.far;
    return far && magnitude(last) > this.beyond ? far : this;
  }

  /** The format's values at and just above `size` are `radix` to this power apart. */
  quantum(size: f64): i32 {
    const exponent = size === 0 ? this.emin : this.radix === 2 ? binade(size) : decimalExponent(size);
    return max(exponent, this.emin) - this.precision + 1;
  }

  /** The same just below `size`: a power of the radix rounds exactly, so it counts with the binade below. */
  quantumBelow(size: f64): i32 {
    const quantum = this.quantum(size);
    const exponent = quantum + this.precision - 1;
    return exponent > this.emin && size <= powerBelow(this.radix, exponent) ? quantum - 1 : quantum;
  }

  /** Encloses the rounded results. Rounding is monotonic, so the ends decide. */
  round(x: Interval): Interval {
    if (this.kind === RoundingKind.Library) return this.approximate(x);
    if (this.holdsDoubles) return x;
    const f = between(this.roundEnd(lo(x), this.mode, false), this.roundEnd(hi(x), this.mode, true));
    return this.kind === RoundingKind.Optional ? hull(f, x) : f;
  }

  /** Moves the ends of `f` inward to values of the format. The result is empty if it held none. */
  snap(f: Interval): Interval {
    if (this.holdsDoubles) return f;
    return clip(f, this.roundEnd(lo(f), Mode.ToPositive, false), this.roundEnd(hi(f), Mode.ToNegative, true));
  }

  /** Encloses the error of correctly rounding members of `x` where the format's values are `radix^quantum` apart. */
  correctError(x: Interval, quantum: i32): Interval {
    if (this.isNearest) {
      const half = this.radix === 2 ? powerAbove(2, quantum - 1) : mulUp(0.5, powerAbove(10, quantum));
      return meet(within(half), within(magnitude(x)));
    }
    const ulp = powerAbove(this.radix, quantum);
    const lowers = this.mode === Mode.ToNegative || (this.mode === Mode.ToZero && hi(x) > 0);
    const raises = this.mode === Mode.ToPositive || (this.mode === Mode.ToZero && lo(x) < 0);
    return between(lowers ? -ulp : 0, raises ? ulp : 0);
  }

  /** Here a power of the radix has the ulp of the binade above. */
  libraryError(x: Interval): Interval {
    return within(mulUp(this.ulps, powerAbove(this.radix, this.quantum(magnitude(x)))));
  }

  private approximate(x: Interval): Interval {
    const share = this.unit;
    const least = this.underflow;
    const reachBelow = addUp(mulUp(share, abs(lo(x))), least);
    const reachAbove = addUp(mulUp(share, abs(hi(x))), least);
    let f = add(x, this.libraryError(x));
    if (share <= 1) f = clip(f, addDown(lo(x), -reachBelow), addUp(hi(x), reachAbove));
    for (let landmark = -1; landmark <= 1; landmark++) {
      if (this.floors & maskOf(landmark) && lo(x) >= landmark) f = clip(f, landmark, Infinity);
      if (this.ceilings & maskOf(landmark) && hi(x) <= landmark) f = clip(f, -Infinity, landmark);
    }
    return magnitude(f) <= this.largest ? this.snap(f) : f;
  }

  /** Rounds `x` with no largest exponent. A result that is no double is widened, `upper` or not. */
  private roundEnd(x: f64, mode: Mode, upper: bool): f64 {
    if (x === 0 || !isFinite(x)) return x;
    if (this.radix === 10) return roundDecimal(this.index, x, mode, upper);
    const quantum = this.quantum(abs(x));
    if (quantum <= max(binade(x) - 52, -1074)) return x;
    const unit = powerOfTwo(quantum);
    const units = x / unit;
    const rounded = toInteger(units === 0 ? copysign(f64.MIN_VALUE, x) : units, mode) * unit;
    return isFinite(rounded) || upper === x > 0 ? rounded : copysign(f64.MAX_VALUE, x);
  }
}
