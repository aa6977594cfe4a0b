/**
 * Errors that scale with the value: `e = relative r + offset`. The first part passes through products, quotients, roots
 * and sums of one sign whatever the size of `r`. The second holds the rest, which is often no more than underflow.
 */

import { isNearest, leastQuantum } from '../../fp754/format.js';
import * as on from '../kernel/elementary.js';
import type { Facts } from '../kernel/facts.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, contains, div, ENTIRE, hull, type Interval, interval, isBounded, isZero, mag, meet, mig, mul, neg, ONE,
  signedRoot, sqrt, sub, UNIT, within, ZERO,
} from '../kernel/interval.js';
import { LEAST_X_EXP_X } from '../kernel/operators.js';
import { power } from '../kernel/rounding.js';
import { Op } from '../statement.js';
import { slopeFromZero } from './quotient.js';
import type { Parts, Relations } from './relations.js';
import { addsUp } from './signs.js';

/** An offset joins the relative part where that loosens the error at no value by more than about this factor. */
const FOLDING_LOSS = 4;

const AT_ONE = { ra: ONE, rb: ZERO, r: ZERO, fa: ONE, fb: ZERO, x: ZERO };

const parts = (relative: Interval, offset: Interval): Parts => ({ relative, offset });
export const absolute = (e: Interval): Parts => parts(ZERO, e);
export const errorBy = ({ relative, offset }: Parts, r: Interval): Interval => add(mul(relative, r), offset);
export const floatBy = ({ relative, offset }: Parts, r: Interval): Interval => add(mul(add(ONE, relative), r), offset);

/** Whether the two runs agree on the sign of the value, and on whether it is zero. */
export const keepsSign = ({ relative, offset }: Parts): boolean => isZero(offset) && relative.lo > -1;

/** (1 + p) (1 + q) - 1 */
const compound = (p: Interval, q: Interval): Interval => add(add(p, q), mul(p, q));

/** The error is one of these numbers times the real value. */
export function ratioOf(relations: Relations, n: number): Interval {
  const { relative, offset } = relations.partsOf(n);
  const r = relations.facts.r.get(n);
  if (contains(r, 0)) return isZero(offset) ? relative : ENTIRE;
  return meet(add(relative, div(offset, r)), div(relations.facts.e.get(n), r));
}

/** The relative part of a sum of one sign is a mean of its terms', weighted by their sizes. */
function meanOf({ plan, r }: Facts, sum: number, p: Interval, q: Interval): Interval {
  if (contains(r.get(sum), 0)) return hull(p, q);
  const second = plan.graph.op[sum] === Op.ADD ? r.get(plan.b[sum]) : neg(r.get(plan.b[sum]));
  const weighed = (term: Interval, part: Interval): Interval => mul(meet(div(term, r.get(sum)), UNIT), part);
  return meet(hull(p, q), add(weighed(r.get(plan.a[sum]), p), weighed(second, q)));
}

/** The parts of `x - r`, from those of the operands. */
function carried(relations: Relations, n: number, x: Interval): Parts | undefined {
  const { facts } = relations;
  const op = facts.plan.graph.op[n];
  const { a, b } = relations.operandsOf(n);
  const { relative: p, offset: g } = relations.partsOf(a);
  const { relative: q, offset: h } = relations.partsOf(b);
  // With this, r (1 + p) rises with r and has its sign.
  const isOrderly = p.lo >= -1 && q.lo >= -1;
  if (op === Op.CAST || op === Op.NEG) return parts(p, op === Op.NEG ? neg(g) : g);
  if (op === Op.ABS && isOrderly) return parts(p, within(mag(g)));
  if ((op === Op.MIN || op === Op.MAX) && isOrderly) return parts(hull(p, q), hull(g, h));
  if (addsUp(facts, n, 'real')) return parts(meanOf(facts, n, p, q), op === Op.ADD ? add(g, h) : sub(g, h));
  if (op === Op.MUL)
    return parts(compound(p, q), add(mul(facts.f.get(b), g), mul(mul(add(ONE, p), facts.r.get(a)), h)));
  if (op === Op.DIV) {
    const ratio = ratioOf(relations, b);
    return ratio.lo > -1 ? parts(div(sub(p, ratio), add(ONE, ratio)), div(g, facts.f.get(b))) : undefined;
  }
  if (op === Op.SQRT && isOrderly) {
    // The offset moves the root as an error does, from sqrt(ra (1 + p)) to x.
    const factor = sqrt(add(ONE, p));
    const bySlope = isZero(g) ? ZERO : div(g, add(x, mul(factor, facts.r.get(n))));
    return parts(div(p, add(ONE, factor)), meet(bySlope, signedRoot(g)));
  }
  if (op === Op.EXP) return parts(on.expm1(facts.e.get(a)), ZERO);
  const slope = facts.sa.get(n);
  const secant = facts.plan.operator(n).isNearIdentity && isBounded(slope) ? slopeFromZero(facts, n) : ZERO;
  return contains(secant, 0) ? undefined : parts(div(mul(slope, p), secant), mul(slope, g));
}

/**
 * A relative change `p` of the operand changes `g` by `t g'(t) p / (1 + s)`, for some `t` on the way and `s` between 0
 * and `p`. For logarithms `t g'(t)` is a constant, and for `exp` it is at least `-1 / e`.
 */
function byElasticity(relations: Relations, n: number): Interval {
  const { plan, r, f } = relations.facts;
  const op = plan.graph.op[n];
  const a = plan.a[n];
  const logarithmic = (p: Interval): Interval => (p.lo > -1 ? div(p, add(ONE, hull(p, ZERO))) : ENTIRE);
  if (op === Op.LOG || op === Op.LOG2 || op === Op.LOG10)
    return mul(plan.operator(n).slopeA(AT_ONE), logarithmic(ratioOf(relations, a)));
  if (op !== Op.EXP) return ENTIRE;
  const { relative, offset } = relations.partsOf(a);
  const way = hull(hull(r.get(a), f.get(a)), sub(f.get(a), offset));
  const slope = on.exp(way);
  const change = logarithmic(relative);
  const elasticity = meet(mul(way, slope), interval(LEAST_X_EXP_X, Infinity));
  return isBounded(change) ? add(mul(elasticity, change), mul(slope, offset)) : ENTIRE;
}

/**
 * For an operation that both runs find defined, and whose real value and slopes have been recorded: the parts of `x - r`, which
 * lies in `drift`, and a tighter enclosure of that.
 */
export function handOn(
  relations: Relations,
  n: number,
  x: Interval,
  drift: Interval,
): { parts: Parts; drift: Interval } {
  const found = isZero(drift) ? undefined : carried(relations, n, x);
  const tighter = meet(drift, byElasticity(relations, n));
  if (!found || !isBounded(found.relative) || !isBounded(found.offset))
    return { parts: absolute(tighter), drift: tighter };
  return { parts: found, drift: meet(tighter, errorBy(found, relations.facts.r.get(n))) };
}

/** If an operand is a candidate for the rounded result: at most how far it is from the exact one, as a share of that. */
function distanceFromOperand({ plan, f }: Facts, n: number): number {
  const [op, a, b] = [plan.graph.op[n], plan.a[n], plan.b[n]];
  const fromOne = (factor: Interval): number => (factor.lo > 0 ? mag(div(sub(factor, ONE), factor)) : Infinity);
  const ifFits = (operand: number, distance: number): number => (plan.fits(operand, n) ? distance : Infinity);
  if (op === Op.DIV) return ifFits(a, mag(sub(f.get(b), ONE)));
  if (op === Op.MUL && b !== plan.nothing) return Math.min(ifFits(a, fromOne(f.get(b))), ifFits(b, fromOne(f.get(a))));
  return plan.operator(n)?.isNearIdentity && mag(f.get(a)) <= 0.25 ? ifFits(a, mag(f.get(a))) : Infinity;
}

/** The parts of `d`, the error of rounding `x` on `grid`, with `x` in the place of `r`. */
function partsOfRounding(facts: Facts, n: number, x: Interval, d: Interval, grid: number): Parts {
  const rounder = facts.rounder(n);
  if (!rounder || isZero(d)) return absolute(ZERO);
  const { format, mode, kind } = rounder.rounding;
  const isCorrect = kind !== 'library';
  const { unit, underflow } = rounder;
  const isOnGrid = isCorrect && rounder.hasGrid && grid >= leastQuantum(format);
  if (isOnGrid || mig(x) >= power(format.radix, format.emin).hi)
    return parts(meet(within(unit), contains(x, 0) ? ENTIRE : div(d, x)), ZERO);
  // The nearest value is no further than any candidate, even among the subnormals.
  const distance = isCorrect && isNearest(mode) ? distanceFromOperand(facts, n) : Infinity;
  if (distance <= FOLDING_LOSS * unit) return parts(within(distance), ZERO);
  return parts(within(unit), within(underflow));
}

/** From the parts of `x - r` to those of the whole error. */
export function withRounding(facts: Facts, n: number, before: Parts, x: Interval, d: Interval, grid: number): Parts {
  const { relative, offset } = partsOfRounding(facts, n, x, d, grid);
  return parts(compound(before.relative, relative), add(add(before.offset, mul(relative, before.offset)), offset));
}

/** Once the error has been recorded: moves the offset into the relative part if that costs little. */
export function fold(relations: Relations, n: number): void {
  const { relative, offset } = relations.partsOf(n);
  const r = relations.facts.r.get(n);
  const isCheap = mag(offset) <= FOLDING_LOSS * mig(r) * mag(relative) || mag(r) <= FOLDING_LOSS * mig(r);
  if (mig(r) > 0 && isCheap) relations.setParts(n, parts(ratioOf(relations, n), ZERO));
}
