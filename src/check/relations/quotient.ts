/**
 * Bounds a real quotient whose dividend shrinks with its divisor, as in `x / sqrt(x * x + y * y)`, by taking both apart
 * until they meet. Every bound `c` here says `|p|^k <= c |q|`, and an infinite one says nothing.
 */

import { addUp, divUp, mulUp, sqrtUp } from '../kernel/directed.js';
import type { Facts } from '../kernel/facts.js';
import { gapBetween } from '../kernel/gap.js';
import { ENTIRE, hull, type Interval, mag, mig, within, ZERO } from '../kernel/interval.js';
import { SQUARE } from '../kernel/operators.js';
import { Op } from '../statement.js';
import type { Relations } from './relations.js';
import { outweighsOperands } from './signs.js';

/** The most pairs of nodes that are compared. */
const MOST_PAIRS = 96;
/** Intervals do nearly as well on a divisor whose ends are less than this many times apart. */
const NARROW = 1.499;

type Power = 1 | 2;

const times = (x: number, y: number): number => (Math.max(x, y) === Infinity ? Infinity : mulUp(x, y));
const over = (x: number, y: number): number => (x === Infinity || y === 0 ? Infinity : divUp(x, y));
const raised = (x: number, k: Power): number => (k === 1 ? x : times(x, x));
const keepsSize = (op: Op): boolean => op === Op.NEG || op === Op.ABS || op === Op.CAST;

/** For a function that is zero at zero: encloses its real value over its operand's. */
export function slopeFromZero({ plan, r }: Facts, n: number): Interval {
  const secant = { ra: ZERO, rb: ZERO, r: ZERO, fa: r.get(plan.a[n]), fb: ZERO, x: hull(r.get(n), ZERO) };
  return plan.operator(n).slopeA(secant);
}

/** Whether both are differences, and the ends of `p` lie between those of `q`, as in `(x - least) / (most - least)`. */
function liesWithin(facts: Facts, p: number, q: number): boolean {
  const { op, a, b } = facts.plan.graph;
  const isAtMost = (x: number, y: number): boolean => gapBetween(facts, x, y, 'real').hi <= 0;
  return (
    op[p] === Op.SUB && op[q] === Op.SUB && [a[p], b[p]].every((end) => isAtMost(b[q], end) && isAtMost(end, a[q]))
  );
}

/** Encloses the real value of a quotient, or of a product with one, as in `x * (1 / length)`. */
export function quotientOf(relations: Relations, node: number): Interval {
  const { facts, op } = relations;
  const { plan } = facts;
  if (op[node] !== Op.MUL && op[node] !== Op.DIV) return ENTIRE;
  const most = (n: number): number => mag(facts.r.get(n));
  const least = (n: number): number => mig(facts.r.get(n));
  let pairs = 0;

  /** The later of the two nodes is taken apart, since the earlier cannot contain it. */
  function share(dividend: number, k: Power, divisor: number): number {
    const [p, q] = [relations.sourceOf(dividend), relations.sourceOf(divisor)];
    if (most(dividend) === 0) return 0;
    if (plan.areTwins(p, q)) return k === 1 ? 1 : most(dividend);
    const direct = over(raised(most(dividend), k), least(divisor));
    if (pairs++ >= MOST_PAIRS || !relations.isDefined[Math.max(p, q)]) return direct;
    plan.meter.spend(1 / 2);
    if (liesWithin(facts, p, q)) return Math.min(direct, k === 1 ? 1 : most(dividend));
    return Math.min(direct, p > q ? byDividend(p, k, q) : byDivisor(p, k, q));
  }

  function byDividend(p: number, k: Power, q: number): number {
    const { a, b } = relations.operandsOf(p);
    const scaled = (n: number, factor: number): number => times(share(n, k, q), raised(factor, k));
    if (keepsSize(op[p])) return share(a, k, q);
    if (op[p] === Op.MIN || op[p] === Op.MAX) return Math.max(share(a, k, q), share(b, k, q));
    // (a + b)^2 <= 2 a^2 + 2 b^2
    if (op[p] === Op.ADD || op[p] === Op.SUB) return times(k, addUp(share(a, k, q), share(b, k, q)));
    if (op[p] === Op.SQRT) return k === 2 ? share(a, 1, q) : Infinity;
    if (op[p] === Op.DIV) return scaled(a, over(1, least(b)));
    if (plan.operator(p) === SQUARE && k === 1) return share(a, 2, q);
    if (op[p] === Op.MUL) return Math.min(scaled(a, most(b)), scaled(b, most(a)));
    return plan.operator(p)?.isNearIdentity ? scaled(a, mag(slopeFromZero(facts, p))) : Infinity;
  }

  function byDivisor(p: number, k: Power, q: number): number {
    const { a, b } = relations.operandsOf(q);
    if (keepsSize(op[q])) return share(p, k, a);
    if (outweighsOperands(relations, q)) return Math.min(share(p, k, b), share(p, k, a));
    if (op[q] === Op.MIN || op[q] === Op.MAX) return Math.max(share(p, k, a), share(p, k, b));
    if (op[q] === Op.SQRT) return times(k === 1 ? 1 : most(p), sqrtUp(share(p, 2, a)));
    if (op[q] === Op.DIV) return times(share(p, k, a), most(b));
    if (plan.operator(q) === SQUARE && k === 2) return raised(share(p, 1, a), 2);
    if (op[q] === Op.MUL) return Math.min(over(share(p, k, a), least(b)), over(share(p, k, b), least(a)));
    return plan.operator(q)?.isNearIdentity ? over(share(p, k, a), mig(slopeFromZero(facts, q))) : Infinity;
  }

  const isWideQuotient = (n: number): boolean => op[n] === Op.DIV && most(plan.b[n]) / NARROW >= least(plan.b[n]);

  function timesQuotient(factor: number, other: number): number {
    const quotient = relations.sourceOf(other);
    if (!isWideQuotient(quotient) || !relations.isDefined[quotient]) return Infinity;
    return times(most(plan.a[quotient]), share(factor, 1, plan.b[quotient]));
  }

  const { a, b } = relations.operandsOf(node);
  if (op[node] === Op.MUL && a !== b) return within(Math.min(timesQuotient(a, b), timesQuotient(b, a)));
  return within(isWideQuotient(node) ? share(a, 1, b) : Infinity);
}
