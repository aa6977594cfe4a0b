/** Where the relations meet the core's rules: each narrows what the core has found for one node. */

import { addUp, divDown } from '../kernel/directed.js';
import type { Facts, Run } from '../kernel/facts.js';
import { gapBetween } from '../kernel/gap.js';
import {
  add,
  ENTIRE,
  hull,
  type Interval,
  interval,
  isBounded,
  isEmpty,
  mag,
  max,
  meet,
  min,
  mul,
  sqrt,
  within,
} from '../kernel/interval.js';
import { power } from '../kernel/rounding.js';
import { Op } from '../statement.js';
import { byLattice } from './lattice.js';
import { byFactors, errorByParts } from './product.js';
import { quotientOf } from './quotient.js';
import { regroupError, regroupReal } from './regroup.js';
import type { Parts, Relations } from './relations.js';
import { errorBy, floatBy, fold } from './relative.js';
import { isNonZero, signOfProduct } from './signs.js';
import { findWraps } from './wraps.js';

/** An exact float root that is not zero is at least the root of one step of its operand's grid. */
export function rootOfGrid({ plan: { graph, a }, grid }: Facts, n: number, x: Interval): Interval {
  return graph.op[n] === Op.SQRT && x.lo > 0
    ? sqrt(interval(power(graph.format.radix, grid[a[n]]).lo, Infinity))
    : ENTIRE;
}

function stepOfRemainder({ facts: { plan, grid }, structure }: Relations, n: number, run: Run): number {
  if (run === 'float') return power(plan.graph.format.radix, Math.min(grid[plan.a[n]], grid[plan.b[n]])).lo;
  return structure.denominators[n] > 0 ? divDown(1, structure.denominators[n]) : 0;
}

/** Encloses a run's exact result of `n`, which is defined and lies in `values`. */
function exactOf(relations: Relations, n: number, values: Interval, run: Run): Interval {
  const { graph, constants } = relations.facts.plan;
  const op = graph.op[n];
  const { a, b } = relations.operandsOf(n);
  if (op === Op.SUB && !constants.has(a) && !constants.has(b)) return gapBetween(relations.facts, a, b, run);
  // A remainder is less than its divisor, and both are on the remainder's grid or lattice.
  if (op === Op.FMOD)
    return within(addUp(mag(relations.facts.values(run).get(b)), -stepOfRemainder(relations, n, run)));
  const isOpen = (op === Op.MUL || op === Op.DIV) && values.lo < 0 && values.hi > 0;
  return isOpen ? signOfProduct(relations, n, run) : ENTIRE;
}

/** Encloses the exact float result, which lies in `x`. Its being a quotient is of use only where the real one is smaller. */
export function exactFloatOf(relations: Relations, n: number, x: Interval): Interval {
  const found = exactOf(relations, n, x, 'float');
  const r = relations.facts.r.get(n);
  return mag(x) <= 1.9 * mag(r) && isBounded(r) ? found : meet(found, quotientOf(relations, n, 'float'));
}

function byKin({ facts, structure }: Relations, n: number): Interval {
  const kin = structure.kin.get(n);
  const twin = kin ? facts.twinOf(kin.tested) : -1;
  return kin && twin >= 0 ? add(mul(kin.factor, facts.meetReal(ENTIRE, kin.tested, twin)), kin.constant) : ENTIRE;
}

/** Narrows `r`, the real value of `n`. `order` holds its first real operand less its second. */
export function relateReal(
  relations: Relations,
  n: number,
  r: Interval,
  isDefined: boolean,
  order: Interval,
): Interval {
  const { plan } = relations.facts;
  const op = plan.graph.op[n];
  const { a, b } = relations.operandsOf(n);
  const isPicked = (op === Op.MIN || op === Op.MAX) && (order.hi <= 0 || order.lo >= 0);
  const picked = order.hi <= 0 === (op === Op.MIN) ? a : b;
  plan.meter.spend(2);
  relations.isDefined[n] = Number(isDefined);
  relations.yields[n] = isPicked ? picked : -1;
  if (!isDefined || plan.constants.has(n)) return r;
  let found = isPicked ? meet(r, relations.facts.r.get(picked)) : r;
  found = meet(meet(found, exactOf(relations, n, r, 'real')), quotientOf(relations, n, 'real'));
  found = meet(found, byFactors(relations, n));
  return meet(meet(meet(found, regroupReal(relations, n)), byKin(relations, n)), byLattice(relations, n));
}

/** Narrows the error and the float value of `n`, which have been recorded, by the parts of that error. */
export function relateError(relations: Relations, n: number, parts: Parts): void {
  const { r, f, e } = relations.facts;
  relations.setParts(n, parts);
  e.set(n, meet(e.get(n), errorBy(parts, r.get(n))));
  e.set(n, meet(meet(e.get(n), errorByParts(relations, n)), regroupError(relations, n)));
  if (isEmpty(e.get(n))) return;
  fold(relations, n);
  relations.wraps?.set(n, findWraps(relations, n));
  f.set(n, meet(f.get(n), floatBy(relations.partsOf(n), r.get(n))));
}

/** Before a case's values are gathered: `real` gives the select its real value there, and its error has these parts. */
export function gatherRelations(relations: Relations, select: number, real: number, { relative, offset }: Parts): void {
  const isFirst = relations.facts.isAbsent(select);
  const old = isFirst ? { relative, offset } : relations.partsOf(select);
  relations.setParts(select, { relative: hull(old.relative, relative), offset: hull(old.offset, offset) });
  relations.isNeverZero[select] = Number(
    (isFirst || relations.isNeverZero[select] === 1) && isNonZero(relations, real),
  );
}

/** For a select that has been joined, `yields` in each run that operand or -1, and is `op` in each run. Gives `false` if it has no value. */
export function relateSelect(relations: Relations, select: number, yields: Record<Run, number>, op: Op): boolean {
  const { r, e } = relations.facts;
  const { a, b } = relations.operandsOf(select);
  relations.isDefined[select] = 1;
  relations.yields[select] = yields.real;
  relations.floatYields[select] = yields.float;
  relations.op[select] = op;
  if (op === Op.SELECT) return true;
  r.set(select, meet(r.get(select), (op === Op.MIN ? min : max)(r.get(a), r.get(b))));
  e.set(select, meet(e.get(select), hull(e.get(a), e.get(b))));
  return !isEmpty(r.get(select)) && !isEmpty(e.get(select));
}
