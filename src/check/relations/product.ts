/**
 * The rules for a product of powers, as `fp754/products.ts` finds it. Each step has `e = sa ea + sb eb + bend + d` with the
 * real run's own slopes, and those multiply out to the product's slopes in its parts. So its error is exactly the sum of
 * the slope in each factor times that one's `e`, and of the slope in each step times that one's `bend + d`.
 */

import type { Part, Powers } from '../../fp754/products.js';
import type { Facts } from '../kernel/facts.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, contains, div, ENTIRE, type Interval, isBounded, isZero, meet, mul, neg, ONE, point, sqrt, square, sub, TWO, width,
  within, ZERO,
} from '../kernel/interval.js';
import { Op } from '../statement.js';
import type { Relations } from './relations.js';

/** The reverse sweep goes by the parts unless they give an error this much wider than the node's own slopes do. */
const WIDEST = 1.001;

/** Missing unless `n` is a product whose algebra holds. */
function partsOf({ facts: { r }, structure }: Relations, n: number): readonly Part[] | undefined {
  const parts = structure.products.get(n);
  const isInDomain = ({ node, role }: Part): boolean =>
    role === 'radicand' ? r.get(node).lo > 0 : role !== 'divisor' || !contains(r.get(node), 0);
  return parts?.every(isInDomain) ? parts : undefined;
}

/** For a positive multiple of a half. */
function raise(base: Interval, exponent: number): Interval {
  if (exponent <= 1) return exponent === 1 ? base : sqrt(base);
  return exponent % 2 === 0 ? square(raise(base, exponent / 2)) : mul(base, raise(base, exponent - 1));
}

function times({ r, plan }: Facts, first: Interval, powers: Powers): Interval {
  let product = first;
  plan.meter.spend(powers.size);
  for (const [factor, power] of powers)
    product = power < 0 ? div(product, raise(r.get(factor), -power)) : mul(product, raise(r.get(factor), power));
  return product;
}

/** Encloses the real value of `n`. */
export function byFactors(relations: Relations, n: number): Interval {
  const whole = partsOf(relations, n)?.at(-1);
  return whole ? times(relations.facts, ONE, whole.own) : ENTIRE;
}

/** What the real run's slopes leave out of `drift`, which is `x - r`. */
function bendOf({ plan: { graph }, r, e }: Facts, step: number, drift: Interval): Interval {
  const op = graph.op[step];
  if (op === Op.MUL) return mul(e.get(graph.a[step]), e.get(graph.b[step]));
  if (op === Op.DIV) return neg(div(mul(drift, e.get(graph.b[step])), r.get(graph.b[step])));
  return op === Op.SQRT ? neg(div(square(drift), mul(TWO, r.get(step)))) : ZERO;
}

/** `d` is within `unit` times `r + drift`, plus `underflow`; and the slope times `r` is `power` times the product. */
function shareOfStep(facts: Facts, product: number, { node, power }: Part, slope: Interval): Interval {
  const rounder = facts.rounder(node);
  const drift = sub(facts.e.get(node), facts.d.get(node));
  const scaled = add(mul(point(power), facts.r.get(product)), mul(slope, drift));
  const relative = rounder ? add(mul(within(rounder.unit), scaled), mul(slope, within(rounder.underflow))) : ENTIRE;
  return add(meet(mul(slope, facts.d.get(node)), relative), mul(slope, bendOf(facts, node, drift)));
}

/** Encloses the error of `n`, which has been recorded, and notes its expansion if that beats its slopes. */
export function errorByParts(relations: Relations, n: number): Interval {
  const { facts, expansions } = relations;
  const { plan, e, d, sa, sb } = facts;
  const parts = partsOf(relations, n);
  if (expansions.size > 0) expansions.delete(n);
  if (!parts?.every(({ node }) => isBounded(e.get(node)))) return ENTIRE;
  const terms: [number, Interval][] = [];
  let rest = ZERO;
  for (const part of parts) {
    if (part.role !== 'step' && isZero(e.get(part.node))) continue;
    const slope = times(facts, point(part.power), part.cofactors);
    if (part.role === 'step') rest = add(rest, shareOfStep(facts, n, part, slope));
    else terms.push([part.node, slope]);
  }
  const total = terms.reduce((sum, [factor, slope]) => add(sum, mul(slope, e.get(factor))), rest);
  const bySlopes = add(add(mul(sa.get(n), e.get(plan.a[n])), mul(sb.get(n), e.get(plan.b[n]))), d.get(n));
  const own = facts.isCut[n] ? e.get(n) : bySlopes;
  if (isBounded(total) && width(total) <= WIDEST * width(own) && !facts.identity(n)) expansions.set(n, { terms, rest });
  return total;
}
