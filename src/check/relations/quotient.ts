/**
 * Bounds a quotient whose dividend shrinks with its divisor, as in `x / sqrt(x * x + y * y)`, by taking both apart until
 * they meet. Every bound `c` here says `|p|^k <= c max(|q|, floor)` in one run, and an infinite one says nothing. The
 * floor is the least size of a divisor that `q` is a term of. It limits what underflow can do in the float run.
 */

import { addDown, addUp, divUp, mulUp, sqrtDown, sqrtUp } from '../kernel/directed.js';
import type { Facts, Run } from '../kernel/facts.js';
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

/** A value is within `unit` times its exact result, plus `underflow`, of that result. */
function slipOf(facts: Facts, n: number, run: Run): { unit: number; underflow: number } {
  const { plan } = facts;
  const rounder = run === 'float' ? facts.rounder(n) : undefined;
  if (!rounder) return { unit: 0, underflow: 0 };
  const staysOnGrid = plan.graph.op[n] === Op.ADD || plan.graph.op[n] === Op.SUB || plan.operator(n)?.keepsDigits;
  const isOnGrid = staysOnGrid && plan.fits(plan.a[n], n) && plan.fits(plan.b[n], n) && !plan.isLibraryCall(n);
  return { unit: rounder.unit, underflow: isOnGrid ? 0 : rounder.underflow };
}

/** Encloses a run's exact result of a quotient, or of a product with one, as in `x * (1 / length)`. */
export function quotientOf(relations: Relations, node: number, run: Run): Interval {
  const { facts, op } = relations;
  const { plan } = facts;
  const values = facts.values(run);
  const most = (n: number): number => mag(values.get(n));
  const least = (n: number): number => mig(values.get(n));
  // The float run has no operation that is not defined.
  const isDefined = (n: number): boolean => run === 'float' || relations.isDefined[n] === 1;
  let pairs = 0;

  /** The later of the two nodes is taken apart, since the earlier cannot contain it. */
  function share(dividend: number, k: Power, divisor: number, floor = 0): number {
    const [p, q] = [relations.sourceOf(dividend, run), relations.sourceOf(divisor, run)];
    if (most(dividend) === 0) return 0;
    if (run === 'real' ? plan.areTwins(p, q) : p === q) return k === 1 ? 1 : most(dividend);
    const bottom = Math.max(least(divisor), floor);
    const direct = over(raised(most(dividend), k), bottom);
    if (pairs++ >= MOST_PAIRS || !isDefined(Math.max(p, q))) return direct;
    plan.meter.spend(1 / 2);
    if (run === 'float') return Math.min(direct, withRounding(p, k, q, bottom));
    if (liesWithin(facts, p, q)) return Math.min(direct, k === 1 ? 1 : most(dividend));
    return Math.min(direct, p > q ? byDividend(p, k, q, 0) : byDivisor(p, k, q, 0));
  }

  function withRounding(p: number, k: Power, q: number, floor: number): number {
    const { unit, underflow } = slipOf(facts, Math.max(p, q), run);
    if (unit >= 1) return Infinity;
    if (p < q) {
      // (1 - unit) |x| <= |q| + underflow, for the exact x.
      const growth = underflow === 0 ? 1 : addUp(1, over(underflow, floor));
      return over(times(byDivisor(p, k, q, floor), growth), addDown(1, -unit));
    }
    // |p| <= (1 + unit) |x| + underflow, and (a + b)^2 <= 2 a^2 + 2 b^2.
    const scaled = times(byDividend(p, k, q, floor), raised(addUp(1, unit), k));
    return underflow === 0 ? scaled : times(k, addUp(scaled, over(raised(underflow, k), floor)));
  }

  /** For the exact result of `p`. */
  function byDividend(p: number, k: Power, q: number, floor: number): number {
    const { a, b } = relations.operandsOf(p);
    const of = (n: number): number => share(n, k, q, floor);
    const scaled = (n: number, factor: number): number => times(of(n), raised(factor, k));
    if (keepsSize(op[p])) return of(a);
    if (op[p] === Op.MIN || op[p] === Op.MAX) return Math.max(of(a), of(b));
    // (a + b)^2 <= 2 a^2 + 2 b^2
    if (op[p] === Op.ADD || op[p] === Op.SUB) return times(k, addUp(of(a), of(b)));
    if (op[p] === Op.SQRT) return k === 2 ? share(a, 1, q, floor) : Infinity;
    if (op[p] === Op.DIV) return scaled(a, over(1, least(b)));
    if (plan.operator(p) === SQUARE && k === 1) return share(a, 2, q, floor);
    if (op[p] === Op.MUL) return Math.min(scaled(a, most(b)), scaled(b, most(a)));
    return run === 'real' && plan.operator(p)?.isNearIdentity ? scaled(a, mag(slopeFromZero(facts, p))) : Infinity;
  }

  /** For the exact result of `q`. The floor goes on only to operands on the same scale. */
  function byDivisor(p: number, k: Power, q: number, floor: number): number {
    const { a, b } = relations.operandsOf(q);
    const of = (n: number): number => share(p, k, n, floor);
    if (keepsSize(op[q])) return of(a);
    if (outweighsOperands(relations, q, run)) return Math.min(of(b), of(a));
    if (op[q] === Op.MIN || op[q] === Op.MAX) return Math.max(of(a), of(b));
    if (op[q] === Op.SQRT) return times(k === 1 ? 1 : most(p), sqrtUp(share(p, 2, a)));
    if (op[q] === Op.DIV) return times(share(p, k, a), most(b));
    if (plan.operator(q) === SQUARE && k === 2) return raised(share(p, 1, a), 2);
    if (op[q] === Op.MUL) return Math.min(over(share(p, k, a), least(b)), over(share(p, k, b), least(a)));
    const hasSlope = run === 'real' && plan.operator(q)?.isNearIdentity;
    return hasSlope ? over(share(p, k, a), mig(slopeFromZero(facts, q))) : Infinity;
  }

  const isWideQuotient = (n: number): boolean => op[n] === Op.DIV && most(plan.b[n]) / NARROW >= least(plan.b[n]);

  function timesQuotient(factor: number, other: number): number {
    const quotient = relations.sourceOf(other, run);
    if (!isWideQuotient(quotient) || !isDefined(quotient)) return Infinity;
    const exact = times(most(plan.a[quotient]), share(factor, 1, plan.b[quotient]));
    const { unit, underflow } = slipOf(facts, quotient, run);
    return addUp(times(exact, addUp(1, unit)), underflow === 0 ? 0 : times(most(factor), underflow));
  }

  const { a, b } = relations.operandsOf(node);
  if (op[node] === Op.MUL && a !== b) return within(Math.min(timesQuotient(a, b), timesQuotient(b, a)));
  if (!isWideQuotient(node)) return ENTIRE;
  const size = share(a, 1, b);
  // A dividend that shrinks only as the root of its divisor still keeps the quotient from overflowing.
  return within(run === 'real' ? size : Math.min(size, over(sqrtUp(share(a, 2, b)), sqrtDown(least(b)))));
}
