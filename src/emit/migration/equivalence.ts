/**
 * A version 1 certificate about JavaScript or C holds the graph that a translation made. The machine lays the same
 * function out differently, so the two are compared by what they compute: first as they stand, then on all their paths. If
 * each run has the same results in both, and can fail in the machine's only where it can in the other, the claims carry over.
 */

import type { Graph, Inputs } from '../../check/statement.js';
import { Rational } from '../../fp754/rational.js';
import { type Fuel, INITIAL_FUEL, SHORT_CIRCUITS } from '../../semantics/graph.js';
import { AllPaths } from './cases.js';
import { coversAsItStands } from './structure.js';
import { eachInput, Terms } from './terms.js';

/** The two readers enclosed an irrational end to different numbers of digits. */
const isClose = (p: Rational | undefined, q: Rational | undefined): boolean =>
  p && q
    ? p
        .sub(q)
        .abs()
        .compare(p.abs().mul(Rational.power(2, -150))) <= 0
    : p === q;

function areAlike(p: Inputs, q: Inputs): boolean {
  const [r, s] = [p.range, q.range];
  const hasSameEnds = isClose(r.lo, s.lo) && isClose(r.hi, s.hi) && r.loOpen === s.loOpen && r.hiOpen === s.hiOpen;
  return hasSameEnds && p.whole === q.whole && p.rounded === q.rounded && isClose(p.error, q.error);
}

const MOST_TRANSLATED_LOOPS = 1000;

/** The translation numbered its loops otherwise, and counted their steps a little differently. */
function ample(fuel: Fuel): Fuel {
  const steps = 1 + Math.max(INITIAL_FUEL, ...fuel.values());
  return new Map(Array.from({ length: MOST_TRANSLATED_LOOPS }, (_, loop) => [loop, steps]));
}

/** The part in which the graphs differ, as a user would look for it, if they do. */
export function differenceInMeaning(certified: Graph, fuel: Fuel, unfold: (fuel: Fuel) => Graph): string | undefined {
  const current = unfold(ample(fuel));
  const [before, now] = [certified, current].map((graph) => new Map(eachInput(graph)));
  const shared = [...before].filter(([name]) => now.has(name));
  if (shared.some(([name, input]) => !areAlike(input, now.get(name) as Inputs))) return 'inputs or their ranges';

  const terms = new Terms();
  if (coversAsItStands(certified, current, terms)) return undefined;
  // The two readers computed different right operands of `&&` and `||` ahead of their guards. This computes none.
  const guarded = unfold(new Map(ample(fuel)).set(SHORT_CIRCUITS, 1));
  if (new AllPaths(terms).covers(certified, guarded)) return undefined;
  return shared.length < before.size && shared.length < now.size
    ? 'inputs or their ranges'
    : 'operations, constants or preconditions';
}
