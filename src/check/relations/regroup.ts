/**
 * A sum that uses a number more than once, as `u + k * (v - u)` does, is collected into one term for each. The nodes
 * that only it uses are taken apart, so a step of a stencil or a filter is enclosed exactly by the step before.
 * A product's factor is taken apart through shared nodes too, since its slope may be too wide for anything to cancel later.
 */

import {
  add,
  contains,
  div,
  ENTIRE,
  type Interval,
  type Intervals,
  isZero,
  mul,
  neg,
  ONE,
  ZERO,
} from '../kernel/interval.js';
import { Op } from '../statement.js';
import type { Expansion, Relations } from './relations.js';

/** The most nodes in a sum that is collected. */
const MOST_NODES = 48;

/** Encloses the quantity of `sum`, which `column` has for each earlier node. */
function regroup(
  relations: Relations,
  sum: number,
  column: Intervals,
  expand: (n: number) => Expansion | undefined,
): Interval {
  const { structure } = relations;
  const { graph, constants, meter } = relations.facts.plan;
  if (graph.op[sum] !== Op.ADD && graph.op[sum] !== Op.SUB) return ENTIRE;
  const isDeep = structure.factors.has(sum);
  if (structure.isInner[sum] && !isDeep) return ENTIRE;
  const weights = new Map<number, Interval>();
  const pending: [number, Interval][] = [[sum, ONE]];
  let total = ZERO;
  for (const [n, weight] of pending) {
    if (pending.length > MOST_NODES + 1) return ENTIRE;
    const isExpanded = n === sum || structure.isInner[n] || (isDeep && structure.isLinear(n) && !constants.has(n));
    const expansion = isExpanded ? expand(n) : undefined;
    if (!expansion) weights.set(n, add(weights.get(n) ?? ZERO, weight));
    else total = add(total, mul(weight, expansion.rest));
    for (const [operand, factor] of expansion?.terms ?? [])
      if (!isZero(factor)) pending.push([operand, mul(weight, factor)]);
  }
  meter.spend(pending.length / 2);
  for (const [n, weight] of weights) total = add(total, mul(weight, column.get(n)));
  return total;
}

/** One factor of a product, and a divisor, go into the weight. */
export function regroupReal(relations: Relations, sum: number): Interval {
  const { plan, r } = relations.facts;
  const { isInner } = relations.structure;
  const termsOf = (n: number): Expansion['terms'] | undefined => {
    const op = plan.graph.op[n];
    const a = plan.a[n];
    const b = plan.b[n];
    if (op === Op.NEG) return [[a, neg(ONE)]];
    if (op === Op.DIV) return contains(r.get(b), 0) ? undefined : [[a, div(ONE, r.get(b))]];
    if (op === Op.MUL) return plan.constants.has(a) || (isInner[b] && !isInner[a]) ? [[b, r.get(a)]] : [[a, r.get(b)]];
    return [
      [a, ONE],
      [b, op === Op.ADD ? ONE : neg(ONE)],
    ];
  };
  return regroup(relations, sum, r, (n) => {
    const terms = termsOf(n);
    return terms && { terms, rest: ZERO };
  });
}

/** A short reverse sweep, from a node whose error has been recorded. */
export function regroupError(relations: Relations, sum: number): Interval {
  const { plan, e, d, sa, sb, isCut } = relations.facts;
  return regroup(relations, sum, e, (n) =>
    isCut[n]
      ? undefined
      : {
          terms: [
            [plan.a[n], sa.get(n)],
            [plan.b[n], sb.get(n)],
          ],
          rest: d.get(n),
        },
  );
}
