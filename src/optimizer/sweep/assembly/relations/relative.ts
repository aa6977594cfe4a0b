/**
 * Errors that scale with the value: `e = relative r + offset`. The first part passes through products, quotients, roots
 * and sums of one sign whatever the size of `r`. The second holds the rest, which is often no more than underflow.
 */

import { Op } from '../../../../semantics/graph';
import { RoundingKind, Run } from '../../codes';
import { blank } from '../memory';
import { Node, tape } from '../node';
import * as on from '../numbers/elementary';
import {
  add,
  clip,
  div,
  ENTIRE,
  hasZero,
  hull,
  Interval,
  isBounded,
  isZero,
  lo,
  magnitude,
  meet,
  mignitude,
  mul,
  neg,
  ONE,
  root,
  scale,
  signedRoot,
  sub,
  within,
  ZERO,
} from '../numbers/interval';
import { Rounder } from '../numbers/rounder';
import { Values } from '../operators/operator';
import { slopeFromZero } from './quotient';
import { addsUp } from './signs';

/** An offset joins the relative part where that loosens the error at no value by more than about this factor. */
const FOLDING_LOSS = 4;
/** At least 1 / e. */
const PEAK_OF_X_EXP_X = 0.36788;

const atOne = blank<Values>().set(ONE, ONE, ZERO);

/** Encloses `e / r`. */
export function ratioOf(node: Node): Interval {
  const relations = node.relations;
  if (hasZero(node.r)) return isZero(relations.offset) ? relations.relative : ENTIRE;
  return meet(add(relations.relative, div(relations.offset, node.r)), div(node.e, node.r));
}

/** Whether the two runs agree on the sign of `node`, and on whether it is zero. */
export function keepsSign(node: Node): bool {
  return isZero(node.relations.offset) && lo(node.relations.relative) > -1;
}

/** Encloses the error, by its two parts. */
export function errorOf(node: Node): Interval {
  return add(scale(node.relations.relative, node.r), node.relations.offset);
}

/** Encloses the float value. */
export function floatOf(node: Node): Interval {
  return add(mul(add(ONE, node.relations.relative), node.r), node.relations.offset);
}

export function setParts(node: Node, relative: Interval, offset: Interval): void {
  node.relations.relative = relative;
  node.relations.offset = offset;
}

/** (1 + p) (1 + q) - 1 */
function compound(p: Interval, q: Interval): Interval {
  return add(add(p, q), scale(p, q));
}

/** Sets the parts of `x - r`, which lies in `drift`, for an operation that both runs find defined. Gives a tighter drift. */
export function handOn(node: Node, x: Interval, drift: Interval, slope: Interval): Interval {
  setParts(node, ENTIRE, ENTIRE);
  if (!isZero(drift)) carry(node, x, slope);
  const tighter = meet(drift, byElasticity(node));
  if (isBounded(node.relations.relative) && isBounded(node.relations.offset)) return meet(tighter, errorOf(node));
  setParts(node, ZERO, tighter);
  return tighter;
}

function carry(node: Node, x: Interval, slope: Interval): void {
  const op = node.op;
  const a = node.a;
  const b = node.isBinary ? node.b : a;
  const p = a.relations.relative;
  const q = b.relations.relative;
  const g = a.relations.offset;
  const h = b.relations.offset;
  // With these, r (1 + p) rises with r and has its sign.
  const isOrderly = lo(p) >= -1 && lo(q) >= -1;
  if (op === Op.Cast || op === Op.Neg) setParts(node, p, op === Op.Neg ? neg(g) : g);
  else if (op === Op.Abs && isOrderly) setParts(node, p, within(magnitude(g)));
  else if ((op === Op.Min || op === Op.Max) && isOrderly) setParts(node, hull(p, q), hull(g, h));
  else if (addsUp(node, Run.Real)) setParts(node, meanOf(node, p, q), op === Op.Add ? add(g, h) : sub(g, h));
  else if (op === Op.Mul) setParts(node, compound(p, q), add(scale(b.f, g), scale(scale(add(ONE, p), a.r), h)));
  else if (op === Op.Div) {
    const ratio = ratioOf(b);
    if (lo(ratio) > -1) setParts(node, div(sub(p, ratio), add(ONE, ratio)), div(g, b.f));
  } else if (op === Op.Sqrt && isOrderly) {
    // The offset moves the root as an error does, from sqrt(r (1 + p)) to x.
    const factor = root(add(ONE, p));
    const bySlope = isZero(g) ? ZERO : div(g, add(x, mul(factor, node.r)));
    setParts(node, div(p, add(ONE, factor)), meet(bySlope, signedRoot(g)));
  } else if (node.operator.isNearIdentity && !(isZero(p) && isZero(g))) {
    const secant = slopeFromZero(node);
    if (!hasZero(secant)) setParts(node, div(scale(slope, p), secant), scale(slope, g));
  } else if (op === Op.Exp) setParts(node, on.expm1(a.e), ZERO);
}

/** The relative part of a sum of one sign is a mean of its terms', weighted by their sizes. */
function meanOf(sum: Node, p: Interval, q: Interval): Interval {
  if (hasZero(sum.r)) return hull(p, q);
  const weightA = clip(div(sum.a.r, sum.r), 0, 1);
  const weightB = clip(div(sum.op === Op.Add ? sum.b.r : neg(sum.b.r), sum.r), 0, 1);
  return meet(hull(p, q), add(scale(weightA, p), scale(weightB, q)));
}

/**
 * A relative change `p` of the operand changes `g` by `t g'(t) p / (1 + s)`, for some `t` on the way and `s` between 0
 * and `p`. For logarithms `t g'(t)` is a constant, and for `exp` it is at least `-1 / e`.
 */
function byElasticity(node: Node): Interval {
  const op = node.op;
  const a = node.a;
  if (op === Op.Log || op === Op.Log2 || op === Op.Log10)
    return scale(node.operator.slopeA(atOne, atOne, ZERO, ZERO), logarithmic(ratioOf(a)));
  if (op !== Op.Exp) return ENTIRE;
  const offset = a.relations.offset;
  const way = hull(hull(a.r, a.f), sub(a.f, offset));
  const slope = on.exp(way);
  const elasticity = clip(mul(way, slope), -PEAK_OF_X_EXP_X, Infinity);
  return add(scale(elasticity, logarithmic(a.relations.relative)), scale(slope, offset));
}

function logarithmic(p: Interval): Interval {
  return lo(p) > -1 ? div(p, add(ONE, hull(p, ZERO))) : ENTIRE;
}

/** Adds the rounding `d` of `x`, which lies on `grid`, to the parts of `x - r`. */
export function addRounding(node: Node, rounder: Rounder | null, x: Interval, d: Interval, grid: i32): void {
  if (!rounder || isZero(d)) return;
  const isLibrary = rounder.kind === RoundingKind.Library;
  const unit = rounder.unit;
  const isOnGrid = !isLibrary && rounder.radix === tape.radix && grid >= rounder.quantum(0);
  let share = within(unit);
  let underflow = ZERO;
  if (mignitude(x) < rounder.leastNormal && !isOnGrid) {
    const distance = !isLibrary && rounder.isNearest ? distanceFromOperand(node) : Infinity;
    if (distance <= FOLDING_LOSS * unit) share = within(distance);
    else underflow = within(rounder.underflow);
  } else if (!hasZero(x)) share = meet(share, div(d, x));
  const relations = node.relations;
  const offset = add(add(relations.offset, scale(share, relations.offset)), underflow);
  setParts(node, compound(relations.relative, share), offset);
}

/**
 * If an operand is a candidate for the rounded result, at most how far it is from the exact one, as a share of that.
 * Rounding to nearest errs no more, even among the subnormals.
 */
function distanceFromOperand(node: Node): f64 {
  const op = node.op;
  let distance = Infinity;
  if (node.operator.isNearIdentity && node.fitsA && magnitude(node.a.f) <= 0.25) distance = magnitude(node.a.f);
  if (op === Op.Div && node.fitsA) distance = magnitude(sub(node.b.f, ONE));
  if (op !== Op.Mul || !node.isBinary) return distance;
  if (node.fitsA) distance = distanceFromOne(node.b.f);
  return node.fitsB ? min(distance, distanceFromOne(node.a.f)) : distance;
}

function distanceFromOne(factor: Interval): f64 {
  return lo(factor) > 0 ? magnitude(div(sub(factor, ONE), factor)) : Infinity;
}

/** Once the error is known: moves the offset into the relative part if that costs little. */
export function fold(node: Node): void {
  const relations = node.relations;
  const least = mignitude(node.r);
  if (least === 0) return;
  const isSmall = magnitude(relations.offset) <= FOLDING_LOSS * least * magnitude(relations.relative);
  if (isSmall || magnitude(node.r) <= FOLDING_LOSS * least) setParts(node, ratioOf(node), ZERO);
}
