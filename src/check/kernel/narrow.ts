/** The backward rules: what an assumption about one node says about the nodes that it was computed from. */

import { Op } from '../statement.js';
import type { Facts, Run } from './facts.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, EMPTY, type Interval, interval, isEmpty, isInside, isPoint, isZero, meet, NON_NEGATIVE, point, sub, ZERO,
} from './interval.js';
import { power } from './rounding.js';

/** How many arithmetic operations back an assumption is carried. */
const REACH = 8;

/** The members of `a` on which a test has that outcome, if each is zero or at least `step` away from it. */
function passing(test: Op, outcome: boolean, a: Interval, step: number): Interval {
  if (test === Op.NEGATIVE) return !outcome ? NON_NEGATIVE : a.lo >= 0 ? EMPTY : interval(-Infinity, -step);
  if (outcome) return ZERO;
  return isZero(a) ? EMPTY : interval(a.lo > -step ? step : a.lo, a.hi < step ? -step : a.hi);
}

/** Assumes that a run executes `node` and that its value lies in `values`. Gives `false` if it cannot. */
export function assume(facts: Facts, node: number, run: Run, values: Interval): boolean {
  const { plan } = facts;
  const other = run === 'real' ? 'float' : 'real';
  const own = facts.values(run);
  const pending: [node: number, reach: number][] = [];

  /** The other run's value is only the error away. */
  function narrow(n: number, to: Interval, reach: number): boolean {
    if (isInside(own.get(n), to)) return true;
    plan.meter.spend(1);
    const mine = meet(own.get(n), to);
    if (isEmpty(mine)) return false;
    const theirs = meet(facts.values(other).get(n), (run === 'real' ? add : sub)(mine, facts.e.get(n)));
    facts.revise(run, n, mine);
    facts.revise(other, n, theirs);
    if (reach > 0 && plan.graph.op[n] > Op.LITERAL && plan.graph.op[n] < Op.IF) pending.push([n, reach]);
    return !isEmpty(theirs);
  }

  /** A float value is on its grid, and so is a real value that equals it. */
  function invertTest(n: number): boolean {
    if (!isPoint(own.get(n))) return true;
    const a = plan.a[n];
    const isOnGrid = run === 'float' || isZero(facts.e.get(a));
    const step = isOnGrid ? power(plan.graph.format.radix, facts.grid[a]).lo : 0;
    const operand = meet(own.get(a), passing(plan.graph.op[n], own.get(n).lo === 1, own.get(a), step));
    if (!narrow(a, operand, REACH)) return false;
    facts.affine?.constrain(a, run, operand);
    return true;
  }

  /** The operation's exact result is `r`, or `f - d`. */
  function invert(n: number, reach: number): boolean {
    const op = plan.graph.op[n];
    if (op === Op.NEGATIVE || op === Op.ZERO) return invertTest(n);
    const { invertA, invertB } = plan.operator(n);
    const z = run === 'real' ? own.get(n) : sub(own.get(n), facts.d.get(n));
    const [a, b] = [plan.a[n], plan.b[n]];
    const further = op >= Op.NOT ? REACH : reach - 1;
    return (
      narrow(a, invertA(z, own.get(a), own.get(b)), further) && narrow(b, invertB(z, own.get(a), own.get(b)), further)
    );
  }

  if (!narrow(node, values, REACH)) return false;
  for (let next = pending.pop(); next; next = pending.pop()) if (!invert(...next)) return false;
  return true;
}

export const decide = (facts: Facts, condition: number, run: Run, outcome: boolean): boolean =>
  assume(facts, condition, run, point(Number(outcome)));
