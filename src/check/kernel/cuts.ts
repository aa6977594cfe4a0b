/** The rules that apply what a leaf assumes about an operation or a select. */

import { Op, type Quantity } from '../statement.js';
import type { Facts, Run, Runs } from './facts.js';
import { encloseAgain } from './forward.js';
import { ENTIRE, type Interval, interval, isEmpty, isZero } from './interval.js';
import { assume } from './narrow.js';

/** For each quantity, bounds by node. They hold wherever the run that they are about executes the node. */
export type Cuts = { readonly real: ReadonlyMap<number, Interval> } & {
  readonly [quantity in Quantity]?: ReadonlyMap<number, Interval>;
};

/** The last node that they bound, or -1. */
export function lastCut({ real, float, order }: Cuts): number {
  let last = -1;
  for (const bounds of [real, float, order]) if (bounds) for (const n of bounds.keys()) last = Math.max(last, n);
  return last;
}

/** A shadow is not the real run, and nothing is assumed of it. */
export const orderAt = (cuts: Cuts, n: number, runs: Runs): Interval =>
  (runs === 'float' ? undefined : cuts.order?.get(n)) ?? ENTIRE;

/** The outcome of a test, or a whole number that is rounded correctly. */
function isWholeFloat({ plan }: Facts, n: number): boolean {
  const op = plan.graph.op[n];
  return op === Op.NEGATIVE || op === Op.ZERO || (plan.operator(n)?.grid === 'whole' && !plan.isLibraryCall(n));
}

/** A remainder on one side of its wrap is at that end of its range. */
function resultsWithin(facts: Facts, n: number, run: Run, bounds: Interval): Interval {
  const { plan } = facts;
  const operator = plan.operator(n);
  const [a, b] = [facts.values(run).get(plan.a[n]), facts.values(run).get(plan.b[n])];
  const isExact = run === 'real' || isZero(facts.d.get(n));
  return operator && isExact && operator.isDefined(a, b) ? operator.imageWithin(bounds, a, b) : bounds;
}

/** Assumes of `value` what the leaf says of `n`, which equals it in that run. */
function apply(facts: Facts, cuts: Cuts, n: number, value: number, run: Run): boolean {
  const bounds = cuts[run]?.get(n);
  // An execution that lacks the node is on neither side of a split, so such a bound is not used.
  if (!bounds || facts.plan.partial.has(n)) return true;
  const isWhole = run === 'real' ? facts.relations?.structure.denominators[n] === 1 : isWholeFloat(facts, n);
  const possible = facts.relations ? resultsWithin(facts, n, run, bounds) : bounds;
  const values = facts.relations && isWhole ? interval(Math.ceil(possible.lo), Math.floor(possible.hi)) : possible;
  if (isEmpty(values) || !assume(facts, value, run, values)) return false;
  facts.affine?.constrain(value, run, values);
  return true;
}

/** Applies the cuts on `n`, whose values are those of the nodes `real` and `float`, in the runs that execute it. */
export function restrict(facts: Facts, cuts: Cuts, runs: Runs, n: number, real = n, float = n): boolean {
  return (
    (runs === 'float' || apply(facts, cuts, n, real, 'real')) &&
    (runs === 'real' || apply(facts, cuts, n, float, 'float'))
  );
}

/**
 * Applies the cuts on an operation that has just been evaluated. The nodes that they narrow may then have smaller
 * errors too. No scope undoes an error, so that goes only for the nodes from `floor` on, which are all in this one.
 */
export function slice(facts: Facts, cuts: Cuts, runs: Runs, n: number, floor: number): boolean {
  if (!cuts.real.has(n) && !cuts.float?.has(n)) return true;
  const before = facts.open();
  if (!restrict(facts, cuts, runs, n)) return false;
  if (!facts.relations || runs !== 'both') return true;
  return facts.revisedSince(before).every((m) => m < floor || encloseAgain(facts, m));
}
