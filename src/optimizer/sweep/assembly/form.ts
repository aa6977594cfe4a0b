/**
 * Affine forms: a centre plus a weighted sum of noise symbols, each an unknown number in [-1, 1]. A missing form stands
 * for a number about which nothing is known. Each form has one owner, which gives it back with `release`.
 */

import { allocate, blank, Table } from './memory';
import { addUp } from './numbers/directed';
import { add, hi, Interval, lo, mul, point, within } from './numbers/interval';

const UNIT_ROUNDOFF = f64.EPSILON / 2;
/** Covers the rounding of the sum of up to millions of rounding errors. */
const SAFETY = 1 + 1e-9;
/** Covers the underflow of as many products. */
const UNDERFLOW = 1e-300;

@unmanaged
@final
export class Term {
  weight!: f64;
  symbol!: i32;
}

/** Its terms follow it in memory, in increasing order of their symbols. */
@unmanaged
@final
export class Form {
  centre!: f64;
  /** At least the sum of the weights' absolute values. */
  radius!: f64;
  count!: i32;
  /** While it is not in use. */
  nextFree!: Form | null;

  get terms(): Table<Term> {
    return changetype<Table<Term>>(changetype<usize>(this) + offsetof<Form>());
  }

  get range(): Interval {
    return add(point(this.centre), within(this.radius));
  }
}

/** The unused forms that have room for one power of two of terms. */
@unmanaged
class Shelf {
  first!: Form | null;
}

/** What the forms of one pass share. */
@unmanaged
@final
class Supply {
  /** The most symbols that a form keeps. */
  limit!: i32;
  nextSymbol!: i32;
  /** Terms handled so far. */
  work!: f64;
  /** Whether the limit has cost anything. */
  isSaturated!: bool;
  /** The terms of the form that is being made, and room to rank them. Both hold those of two forms, and one more. */
  draft!: Table<Term>;
  ranks!: Table<Term>;
  capacity!: i32;

  restart(limit: i32): void {
    this.limit = limit;
    this.nextSymbol = 0;
    this.work = 0;
    this.isSaturated = false;
    if (2 * limit < this.capacity) return;
    this.capacity = 2 * limit + 1;
    this.draft = Table.of<Term>(this.capacity);
    this.ranks = Table.of<Term>(this.capacity);
  }
}

/** At a fixed address, like `pass`. */
export const supply = changetype<Supply>(memory.data(offsetof<Supply>(), 16));
export const ZERO_FORM = blank<Form>();
const shelves = Table.of<Shelf>(32);

function sizeClass(count: i32): i32 {
  return 32 - clz(max(count, 2) - 1);
}

function obtain(count: i32): Form {
  const shelf = shelves.at(sizeClass(count));
  const form = shelf.first;
  if (!form) return changetype<Form>(allocate(1, offsetof<Form>() + Table.bytes<Term>(1 << sizeClass(count))));
  shelf.first = form.nextFree;
  return form;
}

export function release(form: Form | null): void {
  if (!form) return;
  const shelf = shelves.at(sizeClass(form.count));
  form.nextFree = shelf.first;
  shelf.first = form;
}

/** A new form with the first `count` of `terms`. */
function formOf(centre: f64, terms: Table<Term>, count: i32): Form | null {
  const form = obtain(count);
  let radius = 0.0;
  for (let i = 0; i < count; i++) {
    const term = terms.at(i);
    put(form.terms.at(i), term.symbol, term.weight);
    radius = addUp(radius, abs(term.weight));
  }
  form.centre = centre;
  form.radius = radius;
  form.count = count;
  if (isFinite(radius + centre)) return form;
  release(form);
  return null;
}

function put(term: Term, symbol: i32, weight: f64): void {
  term.symbol = symbol;
  term.weight = weight;
}

export function duplicate(form: Form | null): Form | null {
  return form ? formOf(form.centre, form.terms, form.count) : null;
}

/** A number in `values` that is related to nothing so far. */
export function fresh(values: Interval): Form | null {
  return combine(0, ZERO_FORM, 0, ZERO_FORM, values);
}

/**
 * `alpha a + beta b + offset`. The width of the offset and the rounding errors of this very computation become one new
 * symbol, which every later use of the result shares.
 */
export function combine(alpha: f64, a: Form | null, beta: f64, b: Form | null, offset: Interval): Form | null {
  if (!a || !b) return null;
  const centres = add(add(scaled(alpha, a.centre), scaled(beta, b.centre)), offset);
  const centre = lo(centres) / 2 + hi(centres) / 2;
  const aCount = alpha === 0 ? 0 : a.count;
  const bCount = beta === 0 ? 0 : b.count;
  const draft = supply.draft;
  let count = 0;
  let lost = 0.0;
  for (let i = 0, j = 0; i < aCount || j < bCount; ) {
    const fromA = i < aCount ? a.terms.at(i).symbol : i32.MAX_VALUE;
    const fromB = j < bCount ? b.terms.at(j).symbol : i32.MAX_VALUE;
    const p = fromA <= fromB ? alpha * a.terms.at(i++).weight : 0;
    const q = fromB <= fromA ? beta * b.terms.at(j++).weight : 0;
    const weight = p + q;
    const partOfQ = weight - p;
    lost += abs(p - (weight - partOfQ) + (q - partOfQ));
    if (weight !== 0) put(draft.at(count++), min(fromA, fromB), weight);
  }
  lost = (lost + scalingError(alpha, a) + scalingError(beta, b)) * SAFETY;
  let noise = addUp(lost, max(addUp(hi(centres), -centre), addUp(centre, -lo(centres))));
  supply.work += 8 + aCount + bCount;
  if (count >= supply.limit) {
    // A quarter of the room is cleared, so that the next few forms fit. The smallest terms go.
    supply.isSaturated = true;
    const threshold = sizeAtRank(count, count - supply.limit + (supply.limit >> 2));
    const all = count;
    let dropped = 0.0;
    count = 0;
    for (let i = 0; i < all; i++) {
      const term = draft.at(i);
      if (abs(term.weight) > threshold) put(draft.at(count++), term.symbol, term.weight);
      else dropped = addUp(dropped, abs(term.weight));
    }
    noise = addUp(noise, dropped);
  }
  if (noise !== 0) put(draft.at(count++), supply.nextSymbol++, noise);
  return formOf(centre, draft, count);
}

function scaled(factor: f64, x: f64): Interval {
  return factor === 0 || abs(factor) === 1 ? point(factor * x) : mul(point(factor), point(x));
}

/** A bound on the rounding errors of multiplying each weight of `form` by `factor`. */
function scalingError(factor: f64, form: Form): f64 {
  const size = abs(factor);
  return size === 0 || size === 1 || form.radius === 0 ? 0 : size * form.radius * UNIT_ROUNDOFF + UNDERFLOW;
}

/** What would be at `rank` if the sizes of the draft's first `count` weights were sorted, by Hoare's selection. */
function sizeAtRank(count: i32, rank: i32): f64 {
  const sizes = supply.ranks;
  for (let i = 0; i < count; i++) sizes.at(i).weight = abs(supply.draft.at(i).weight);
  for (let from = 0, to = count - 1; from < to; ) {
    const pivot = sizes.at(rank).weight;
    let i = from;
    let j = to;
    while (i <= j) {
      while (sizes.at(i).weight < pivot) i++;
      while (sizes.at(j).weight > pivot) j--;
      if (i > j) break;
      const size = sizes.at(i).weight;
      sizes.at(i++).weight = sizes.at(j).weight;
      sizes.at(j--).weight = size;
    }
    if (j < rank) from = i;
    if (rank < i) to = j;
  }
  return sizes.at(rank).weight;
}
