/**
 * Bounds a quotient whose dividend shrinks with its divisor, as in `x / sqrt(x * x + y * y)`, by taking both apart until
 * they meet. Every bound `c` here says `|p|^k <= c max(|q|, floor)` in one run, which holds at every scale at once. The
 * floor is the least size of a divisor that `q` is a term of. It limits what underflow can do in the float run.
 */

import { Op } from '../../../../semantics/graph';
import { RoundingKind, Run } from '../../codes';
import { gapBetween } from '../gap';
import { blank } from '../memory';
import { Node, valuesIn } from '../node';
import { addDown, addUp, divUp, mulUp } from '../numbers/directed';
import { ENTIRE, hi, hull, Interval, lo, magnitude, mignitude, point, root, within, ZERO } from '../numbers/interval';
import { SQUARE } from '../operators';
import { Exactness, Values } from '../operators/operator';
import { pass } from '../pass';
import { rounderOf } from '../rounding';
import { areTwins } from '../twins';
import { outweighsOperands } from './signs';

/** The most pairs of nodes that are compared. */
const MOST_PAIRS = 96;
/** Intervals do nearly as well on a divisor whose ends are at most this many times apart. */
const NARROW = 1.5;

let pairs = 0;
let run = Run.Real;

/** Encloses a run's exact result of a quotient, or of a product with a quotient, as in `x * (1 / length)`. */
export function quotientOf(node: Node, inRun: Run): Interval {
  pairs = 0;
  run = inRun;
  let size = Infinity;
  if (node.op === Op.Div) size = isWide(node.b) ? ratio(node.a, node.b) : Infinity;
  else if (node.op === Op.Mul && node.isBinary)
    size = min(timesQuotient(node.a, node.b), timesQuotient(node.b, node.a));
  pass.steps += pairs >> 2;
  return size < Infinity ? within(size) : ENTIRE;
}

function most(node: Node): f64 {
  return magnitude(valuesIn(run, node));
}

function least(node: Node): f64 {
  return mignitude(valuesIn(run, node));
}

function isWide(divisor: Node): bool {
  return most(divisor) / NARROW >= least(divisor);
}

/** The float run has no operation that is not defined. */
function isDefined(node: Node): bool {
  return run === Run.Float || node.relations.isDefined;
}

/** At most `|p / q|`. A dividend that shrinks only as the root of its divisor still keeps the quotient from overflowing. */
function ratio(p: Node, q: Node): f64 {
  const size = share(p, 1, q, 0);
  return run === Run.Real ? size : min(size, over(rootUp(share(p, 2, q, 0)), lo(root(point(least(q))))));
}

function timesQuotient(factor: Node, other: Node): f64 {
  const quotient = other.sourceIn(run);
  if (quotient.op !== Op.Div || !isWide(quotient.b) || !isDefined(quotient)) return Infinity;
  const exact = times(most(quotient.a), share(factor, 1, quotient.b, 0));
  const underflow = underflowOf(quotient);
  return addUp(times(exact, addUp(1, unitOf(quotient))), underflow === 0 ? 0 : times(most(factor), underflow));
}

/** A bound that is missing stays so, even times zero. */
function times(x: f64, y: f64): f64 {
  return max(x, y) === Infinity ? Infinity : mulUp(x, y);
}

function over(x: f64, y: f64): f64 {
  return x === Infinity || y === 0 ? Infinity : divUp(x, y);
}

function power(x: f64, k: i32): f64 {
  return k === 1 ? x : times(x, x);
}

function rootUp(x: f64): f64 {
  return hi(root(point(x)));
}

/** A node's value is within `unitOf` times its exact result, plus `underflowOf`, of that result. */
function unitOf(node: Node): f64 {
  const rounder = run === Run.Float ? rounderOf(node) : null;
  return rounder ? rounder.unit : 0;
}

function underflowOf(node: Node): f64 {
  const rounder = run === Run.Float ? rounderOf(node) : null;
  if (!rounder) return 0;
  const exactness = node.operator.exactness;
  const isOnGrid = (exactness === Exactness.Sum || exactness === Exactness.Kept) && node.fitsA && node.fitsB;
  return isOnGrid && rounder.kind !== RoundingKind.Library ? 0 : rounder.underflow;
}

/** `k` is 1 or 2. The later of the two nodes is taken apart, since the earlier cannot contain it. */
function share(dividend: Node, k: i32, divisor: Node, floor: f64): f64 {
  const p = dividend.sourceIn(run);
  const q = divisor.sourceIn(run);
  const size = most(dividend);
  if (size === 0) return 0;
  if (run === Run.Real ? areTwins(p, q) : p === q) return k === 1 ? 1 : size;
  const bottom = max(least(divisor), floor);
  const direct = over(power(size, k), bottom);
  const later = p.index > q.index ? p : q;
  if (pairs++ >= MOST_PAIRS || !isDefined(later) || unitOf(later) >= 1) return direct;
  if (run === Run.Real && liesWithin(p, q)) return min(direct, k === 1 ? 1 : size);
  const inner = run === Run.Real ? 0 : bottom;
  const found = later === p ? byDividend(p, k, q, inner) : byDivisor(p, k, q, inner);
  return min(direct, later === p ? withDividendRounded(found, p, k, bottom) : withDivisorRounded(found, q, bottom));
}

/** `|p| <= (1 + u) |x| + eta` for the exact `x`, and `(a + b)^2 <= 2 a^2 + 2 b^2`. */
function withDividendRounded(c: f64, p: Node, k: i32, floor: f64): f64 {
  const scaled = times(c, power(addUp(1, unitOf(p)), k));
  const underflow = underflowOf(p);
  return underflow === 0 ? scaled : times(k, addUp(scaled, over(power(underflow, k), floor)));
}

/** `(1 - u) |x| <= |q| + eta` for the exact `x`. */
function withDivisorRounded(c: f64, q: Node, floor: f64): f64 {
  const underflow = underflowOf(q);
  return over(underflow === 0 ? c : times(c, addUp(1, over(underflow, floor))), addDown(1, -unitOf(q)));
}

/** Whether both are differences, and the ends of `p` lie between those of `q`, as in `(x - least) / (most - least)`. */
function liesWithin(p: Node, q: Node): bool {
  if (p.op !== Op.Sub || q.op !== Op.Sub) return false;
  return isAtMost(q.b, p.a) && isAtMost(p.a, q.a) && isAtMost(q.b, p.b) && isAtMost(p.b, q.a);
}

function isAtMost(p: Node, q: Node): bool {
  return hi(gapBetween(p, q, Run.Real)) <= 0;
}

/** For the exact result of `p`. */
function byDividend(p: Node, k: i32, q: Node, floor: f64): f64 {
  const op = p.choice;
  const a = p.a;
  const b = p.isBinary ? p.b : a;
  if (op === Op.Neg || op === Op.Abs || op === Op.Cast) return share(a, k, q, floor);
  if (op === Op.Min || op === Op.Max) return max(share(a, k, q, floor), share(b, k, q, floor));
  // (a + b)^2 <= 2 a^2 + 2 b^2
  if (op === Op.Add || op === Op.Sub) return times(k, addUp(share(a, k, q, floor), share(b, k, q, floor)));
  if (op === Op.Sqrt) return k === 2 ? share(a, 1, q, floor) : Infinity;
  if (op === Op.Div) return times(share(a, k, q, floor), power(over(1, least(b)), k));
  if (p.operator === SQUARE && k === 1) return share(a, 2, q, floor);
  if (op === Op.Mul) {
    const byA = times(share(a, k, q, floor), power(most(b), k));
    return min(byA, times(share(b, k, q, floor), power(most(a), k)));
  }
  if (run === Run.Float || !p.operator.isNearIdentity) return Infinity;
  return times(share(a, k, q, 0), power(magnitude(slopeFromZero(p)), k));
}

/** For the exact result of `q`. The floor goes on only to operands on the same scale. */
function byDivisor(p: Node, k: i32, q: Node, floor: f64): f64 {
  const op = q.choice;
  const a = q.a;
  const b = q.isBinary ? q.b : a;
  if (op === Op.Neg || op === Op.Abs || op === Op.Cast) return share(p, k, a, floor);
  if (outweighsOperands(q, run)) return min(share(p, k, b, floor), share(p, k, a, floor));
  if (op === Op.Min || op === Op.Max) return max(share(p, k, a, floor), share(p, k, b, floor));
  if (op === Op.Sqrt) return times(k === 1 ? 1 : most(p), rootUp(share(p, 2, a, 0)));
  if (op === Op.Div) return times(share(p, k, a, 0), most(b));
  if (q.operator === SQUARE && k === 2) return power(share(p, 1, a, 0), 2);
  if (op === Op.Mul) return min(over(share(p, k, a, 0), least(b)), over(share(p, k, b, 0), least(a)));
  if (run === Run.Float || !q.operator.isNearIdentity) return Infinity;
  return over(share(p, k, a, 0), mignitude(slopeFromZero(q)));
}

const fromZero = blank<Values>();
const missing = blank<Values>();

/** For a function that is zero at zero: encloses its real value over its operand's. */
export function slopeFromZero(node: Node): Interval {
  return node.operator.slopeA(fromZero.set(ZERO, node.a.r, node.a.r), missing, ZERO, hull(node.r, ZERO));
}
