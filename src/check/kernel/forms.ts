/**
 * Affine forms: a centre plus a weighted sum of noise symbols. A form stands for a number if, in each execution under
 * consideration, the symbols have values in [-1, 1] that make every form equal to its number at once.
 */

import { addDown, addUp, mulDown, mulUp } from './directed.js';
import { ENTIRE, type Interval, interval, meet, ZERO } from './interval.js';
import type { Meter } from './meter.js';

export interface Form {
  readonly centre: number;
  /** In increasing order. */
  readonly symbols: readonly number[];
  readonly weights: readonly number[];
  /** At least the sum of the weights' magnitudes. */
  readonly radius: number;
}

export const ZERO_FORM: Form = { centre: 0, symbols: [], weights: [], radius: 0 };

/** A missing form stands for any number. */
export const rangeOfForm = (form: Form | undefined): Interval =>
  form ? interval(addDown(form.centre, -form.radius), addUp(form.centre, form.radius)) : ENTIRE;

/** Covers the rounding of a sum of thousands of rounding errors. */
const SAFETY = 1 + 1e-9;

/** A product errs by at most `2^-53` of itself, or by less than 1e-323 if it underflows. */
function scalingError(factor: number, { radius }: Form): number {
  const size = Math.abs(factor);
  return size === 0 || size === 1 || radius === 0 ? 0 : size * radius * (Number.EPSILON / 2) + 1e-300;
}

/** The terms of the form that is being made, and their magnitudes. Reusing these spares growing arrays for each form. */
const symbols: number[] = [];
const weights: number[] = [];
const sizes: number[] = [];

/** The one that has `rank` smaller ones among the first `count` sizes, by Hoare's selection. It only steers a choice. */
function sizeAtRank(count: number, rank: number): number {
  for (let from = 0, to = count - 1; from < to; ) {
    const pivot = sizes[rank];
    let i = from;
    let j = to;
    while (i <= j) {
      while (sizes[i] < pivot) i++;
      while (sizes[j] > pivot) j--;
      if (i > j) break;
      const size = sizes[i];
      sizes[i++] = sizes[j];
      sizes[j--] = size;
    }
    if (j < rank) from = i;
    if (rank < i) to = j;
  }
  return sizes[rank];
}

/** Of the first `count` terms, keeps at most the `keep` largest, and gives the total magnitude of the others. */
function condense(count: number, keep: number): { kept: number; dropped: number } {
  for (let i = 0; i < count; i++) sizes[i] = Math.abs(weights[i]);
  const threshold = sizeAtRank(count, count - keep - 1);
  let dropped = 0;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (Math.abs(weights[i]) > threshold) {
      symbols[kept] = symbols[i];
      weights[kept++] = weights[i];
    } else dropped = addUp(dropped, Math.abs(weights[i]));
  }
  return { kept, dropped };
}

/** The `k >= 0` that makes the least value of `sign form - k constraint` greatest. That is concave in `k`. */
function bestMultiplier(sign: number, form: Form, constraint: Form): number {
  const bends: [k: number, weight: number][] = [];
  let gain = -constraint.centre;
  for (let i = 0, j = 0; j < constraint.symbols.length; j++) {
    while (form.symbols[i] < constraint.symbols[j]) i++;
    const k = form.symbols[i] === constraint.symbols[j] ? (sign * form.weights[i]) / constraint.weights[j] : 0;
    const weight = Math.abs(constraint.weights[j]);
    if (k > 0) bends.push([k, weight]);
    gain += k > 0 ? weight : -weight;
  }
  let best = 0;
  for (const [k, weight] of gain > 0 ? bends.sort(([p], [q]) => p - q) : []) {
    if (gain > 0) best = k;
    gain -= 2 * weight;
  }
  return best;
}

/** One supply of symbols, for forms of at most `limit` terms. */
export class Forms {
  private nextSymbol = 0;

  constructor(
    private readonly limit: number,
    private readonly meter: Meter,
  ) {}

  fresh(values: Interval): Form | undefined {
    return this.combine(0, ZERO_FORM, 0, ZERO_FORM, values);
  }

  /** `alpha a + beta b + offset`. All that the old symbols do not account for becomes a new one. */
  combine(alpha: number, a: Form | undefined, beta: number, b: Form | undefined, offset: Interval): Form | undefined {
    if (!a || !b) return undefined;
    const aCount = alpha === 0 ? 0 : a.symbols.length;
    const bCount = beta === 0 ? 0 : b.symbols.length;
    this.meter.spend((1 + aCount + bCount) / 16);
    let count = 0;
    let lost = 0;
    for (let i = 0, j = 0; i < aCount || j < bCount; ) {
      const symbol = j === bCount || (i < aCount && a.symbols[i] < b.symbols[j]) ? a.symbols[i] : b.symbols[j];
      const p = i < aCount && a.symbols[i] === symbol ? alpha * a.weights[i++] : 0;
      const q = j < bCount && b.symbols[j] === symbol ? beta * b.weights[j++] : 0;
      const weight = p + q;
      // The exact error of that sum, by Dekker.
      lost += Math.abs(Math.abs(p) > Math.abs(q) ? weight - p - q : weight - q - p);
      if (weight === 0) continue;
      symbols[count] = symbol;
      weights[count++] = weight;
    }
    const least = addDown(addDown(mulDown(alpha, a.centre), mulDown(beta, b.centre)), offset.lo);
    const most = addUp(addUp(mulUp(alpha, a.centre), mulUp(beta, b.centre)), offset.hi);
    const centre = least / 2 + most / 2;
    const rounding = (lost + scalingError(alpha, a) + scalingError(beta, b)) * SAFETY;
    let noise = addUp(rounding, Math.max(addUp(most, -centre), addUp(centre, -least)));
    if (count >= this.limit) {
      const { kept, dropped } = condense(count, this.limit - (this.limit >> 2) - 1);
      count = kept;
      noise = addUp(noise, dropped);
    }
    if (noise !== 0) {
      symbols[count] = this.nextSymbol++;
      weights[count++] = noise;
    }
    let radius = 0;
    for (let i = 0; i < count; i++) radius = addUp(radius, Math.abs(weights[i]));
    if (!Number.isFinite(radius + centre)) return undefined;
    return { centre, symbols: symbols.slice(0, count), weights: weights.slice(0, count), radius };
  }

  /** Encloses `form` where each constraint is at least 0. There `form >= form - k constraint`, for any `k >= 0`. */
  rangeWhere(form: Form | undefined, constraints: readonly Form[]): Interval {
    if (constraints.length === 0) return rangeOfForm(form);
    const lowest = (sign: number, constraint: Form): number => {
      this.meter.spend(constraint.symbols.length / 16);
      const k = form ? bestMultiplier(sign, form, constraint) : 0;
      return k > 0 && k < Infinity ? rangeOfForm(this.combine(sign, form, -k, constraint, ZERO)).lo : -Infinity;
    };
    return constraints.reduce((range, c) => meet(range, interval(lowest(1, c), -lowest(-1, c))), rangeOfForm(form));
  }
}
