/**
 * The Bernstein coefficients of a quotient of polynomials on one box, in whole numbers.
 *
 * Write a variable's ends as `p0 / q0` and `p1 / q1`, with `q = 0` for an infinite one. Between them lie the numbers
 * `(s p0 + t p1) / (s q0 + t q1)` with `s, t >= 0`. Substituting that and clearing denominators turns a polynomial of
 * degree `n` into the sum of `c_i s^(n-i) t^i`, so a quotient is a weighted mean of the ratios of its two sides'
 * coefficients. For a polynomial on a bounded box, those ratios are its Bernstein coefficients.
 */

import { bitLength, Rational } from '../../fp754/rational.js';
import type { Bounds, End } from '../../semantics/unfold/bounds.js';

/** One variable of a dense array of coefficients, in which its exponent counts `stride` places. */
export interface Axis {
  readonly input: number;
  readonly degree: number;
  readonly stride: number;
}

/** The two sides of a quotient, by powers of the variables. */
export interface Tensors {
  readonly axes: readonly Axis[];
  readonly numerator: readonly bigint[];
  readonly denominator: readonly bigint[];
}

/** The lower end of a variable's range, neither end, or the upper end. */
export type Side = -1 | 0 | 1;

/** What the highest coefficient says about one variable. */
export interface Lead {
  readonly input: number;
  /** Where that coefficient sits. */
  readonly side: Side;
  /** How much the coefficients vary along this variable from there. */
  readonly variation: number;
}

export interface Summit {
  /** Missing if the coefficients give no bound. It is open if no point of the box attains it. */
  readonly ceiling: End | undefined;
  readonly leads: readonly Lead[];
}

/** What a patch costs however small, and how many of its products cost as much as the intervals of one node. */
const STEPS_PER_PATCH = 20;
const PRODUCTS_PER_STEP = 3;

type Ends = readonly [p0: bigint, q0: bigint, p1: bigint, q1: bigint];

const endsOf = ({ lo, hi }: Bounds): Ends => [
  lo?.value.num ?? -1n,
  lo?.value.den ?? 0n,
  hi?.value.num ?? 1n,
  hi?.value.den ?? 0n,
];

/** Multiplies a form in `s` and `t` by `u s + v t`, in place. */
function raise(form: bigint[], u: bigint, v: bigint): bigint[] {
  form.push(0n);
  for (let i = form.length - 1; i > 0; i--) form[i] = form[i] * u + form[i - 1] * v;
  form[0] *= u;
  return form;
}

/** Substitutes for one variable, by Horner's rule on each line of the array. */
function substitute(values: bigint[], { degree, stride }: Axis, [p0, q0, p1, q1]: Ends): void {
  const weights = [[1n]];
  for (let k = 0; k < degree; k++) weights.push(raise([...weights[k]], q0, q1));
  for (let block = 0; block < values.length; block += stride * (degree + 1)) {
    for (let start = block; start < block + stride; start++) {
      const line = [values[start + degree * stride]];
      for (let k = 1; k <= degree; k++) {
        raise(line, p0, p1);
        const coefficient = values[start + (degree - k) * stride];
        if (coefficient !== 0n) for (let i = 0; i <= k; i++) line[i] += coefficient * weights[k][i];
      }
      for (let i = 0; i <= degree; i++) values[start + i * stride] = line[i];
    }
  }
}

export class Patch {
  private constructor(
    private readonly axes: readonly Axis[],
    private readonly box: readonly Bounds[],
    private readonly values: readonly bigint[],
    /** None is negative. */
    private readonly weights: readonly bigint[],
  ) {}

  /** Missing where a variable has no end at all, or the denominator may change its sign. */
  static on(box: readonly Bounds[], { axes, numerator, denominator }: Tensors): Patch | undefined {
    if (axes.some(({ input }) => !box[input].lo && !box[input].hi)) return undefined;
    const [values, weights] = [[...numerator], [...denominator]];
    for (const axis of axes) {
      const ends = endsOf(box[axis.input]);
      substitute(values, axis, ends);
      substitute(weights, axis, ends);
    }
    const [isPositive, isNegative] = [weights.some((w) => w > 0n), weights.some((w) => w < 0n)];
    if (isPositive === isNegative) return undefined;
    const oriented = (numbers: bigint[]): bigint[] => (isPositive ? numbers : numbers.map((n) => -n));
    return new Patch(axes, box, oriented(values), oriented(weights));
  }

  /** What it cost, in nodes evaluated or their like. */
  get steps(): number {
    const words = 1 + Math.max(bitLength(this.values[0]), bitLength(this.values[this.values.length - 1])) / 256;
    const products = words * this.values.length * this.axes.reduce((sum, { degree }) => sum + degree, 1);
    return STEPS_PER_PATCH + products / PRODUCTS_PER_STEP;
  }

  /** The highest coefficient of `sign` times the quotient. */
  summit(sign: 1 | -1): Summit {
    const { weights } = this;
    const values = sign > 0 ? this.values : this.values.map((value) => -value);
    if (values.some((value, i) => value > 0n && weights[i] === 0n)) return { ceiling: undefined, leads: [] };
    let top = weights.findIndex((weight) => weight > 0n);
    for (let i = top + 1; i < values.length; i++) if (values[i] * weights[top] > values[top] * weights[i]) top = i;

    const sharp = this.levelFace((i) => values[i] * weights[top] === values[top] * weights[i]);
    const value = Rational.of(values[top], weights[top]);
    const from = sharp ?? top;
    const leads = this.axes.map(({ input, degree, stride }): Lead => {
      const place = Math.floor(from / stride) % (degree + 1);
      let variation = 0;
      for (let i = from - place * stride, k = 0; k <= degree; i += stride, k++) {
        const drop = values[top] * weights[i] - values[i] * weights[top];
        if (weights[i] > 0n) variation = Math.max(variation, roughRatio(drop, weights[top] * weights[i]));
      }
      return { input, side: place === 0 ? -1 : place === degree ? 1 : 0, variation };
    });
    return { ceiling: { value, open: sharp === undefined }, leads };
  }

  /**
   * The sharpness test. The mean equals the highest coefficient only on a face all of whose coefficients do. The least
   * faces that belong to the box are its vertices, or span each variable that has no closed end.
   * Gives the first index of such a face, among those from `start` along the axes from `from` on.
   */
  private levelFace(isLevel: (index: number) => boolean, from = 0, start = 0): number | undefined {
    if (from === this.axes.length) return isLevel(start) ? start : undefined;
    const { input, degree, stride } = this.axes[from];
    const { lo, hi } = this.box[input];
    const at = (place: number): number | undefined => this.levelFace(isLevel, from + 1, start + place * stride);
    if (lo?.open === false || hi?.open === false) {
      return (lo?.open === false ? at(0) : undefined) ?? (hi?.open === false ? at(degree) : undefined);
    }
    const first = at(0);
    for (let place = 1; first !== undefined && place <= degree; place++) if (at(place) === undefined) return undefined;
    return first;
  }
}

/** Near `p / q`, without the cost of reducing it. */
function roughRatio(p: bigint, q: bigint): number {
  const excess = BigInt(Math.max(0, bitLength(q) - 512));
  return Number(p >> excess) / Number(q >> excess);
}
