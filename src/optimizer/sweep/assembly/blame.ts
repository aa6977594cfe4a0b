/**
 * The slack in a box's bound comes from slopes and ulps that vary over the box. It is blamed on the nodes whose values
 * vary, and handed down to their operands, for the search to cut where most of it ends up. This is all heuristic.
 */

import { Op } from '../../../semantics/graph';
import { scoreInputs } from './inputs';
import { NONE, Node, nodeAt, tape } from './node';
import { binade, powerOfTwo } from './numbers/directed';
import { Interval, isBounded, isZero, magnitude, mignitude, width } from './numbers/interval';
import { pass } from './pass';
import { isReached } from './reverse';

const PERIOD = 2 * Math.PI;
/** Products of two such numbers stay finite. */
const MOST = 1e150;
/**
 * A cofactor counts for more if it makes a part's error grow as the slope falls, since only a cut parts the two peaks;
 * much more than this starves the other inputs. Any other divisor counts for less: its slope peaks at its least value,
 * however wide it is.
 */
const OPPOSED = 12.0;
const POLE = 0.5;

function bounded(x: f64): f64 {
  return x < MOST ? x : isNaN(x) ? 0 : MOST;
}

/** A page that is only read takes no memory. */
export function clearBlame(): void {
  for (let index = 0; index < tape.size; index++) {
    const linear = tape.linears.at(index);
    if (!pass.isLean || linear.blame !== 0) linear.blame = 0;
  }
}

export function blame(node: Node, amount: f64): void {
  node.linear.blame += amount;
}

/** After the reverse sweep of `result`. */
export function blameError(result: Node): void {
  for (let index = result.index; index >= 0; index--) {
    const node = nodeAt(index);
    if (!isReached(node) || node.isConstant) continue;
    const linear = node.linear;
    const weight = bounded(magnitude(linear.adjoint));
    if (pass.hasRelations && node.relations.isTakenApart) {
      blameParts(node, weight);
      continue;
    }
    const own = weight * bounded(magnitude(node.ownError));
    if (own > 0) blame(node, own * slackOf(node));
    if (node.isCut || node.op === Op.Select) continue;
    const viaA = weight * width(linear.sa) * bounded(magnitude(node.a.e));
    const viaB = weight * width(linear.sb) * bounded(magnitude(node.b.e));
    const isProduct = node.op === Op.Mul && node.isBinary;
    blame(isProduct || node.op === Op.Div ? node.b : node, bounded(viaA));
    blame(isProduct ? node.a : node, bounded(viaB));
  }
}

/** The slope in each part varies with its cofactors, each by its power. */
function blameParts(product: Node, weight: f64): void {
  for (let i = 0; i < product.relations.partCount; i++) {
    const part = product.relations.parts.at(i);
    const amount = weight * bounded(magnitude(part.share));
    for (let j = 0; j < part.cofactorCount && amount > 0; j++) {
      const power = part.cofactors.at(j);
      const spread = min(1, (abs(power.exponent) * width(power.factor.r)) / magnitude(power.factor.r));
      blame(power.factor, bounded(amount * spread * (power.isOpposed ? OPPOSED : power.exponent < 0 ? POLE : 1)));
    }
  }
}

/** The share of a node's own error that a smaller box might shed. That of a jump is all of it. */
function slackOf(node: Node): f64 {
  if (!node.isCut || node.op === Op.Input) return ulpSpread(node.f);
  const isRelative = pass.hasRelations && 8 * magnitude(node.relations.offset) < magnitude(node.e);
  // At the ends of an arc sine, an error is as good as relative, and yet comes from the edge.
  return isRelative && node.op !== Op.Select && !isBounded(node.operator.edges)
    ? max(ulpSpread(node.f), 1 - mignitude(node.r) / magnitude(node.r))
    : 1;
}

/** The share of the largest ulp on an interval that a smaller one might shed. */
function ulpSpread(f: Interval): f64 {
  return mignitude(f) > 0 && magnitude(f) <= 2 * powerOfTwo(binade(mignitude(f))) ? 0 : 0.5;
}

/** Adds each node's blame to its operands', down to the inputs, which it scores. */
export function handBlameDown(): void {
  for (let index = 0; index < tape.size && pass.hasRelations; index++)
    nodeAt(index).relations.ownBlame = nodeAt(index).linear.blame;
  for (let index = tape.size - 1; index >= tape.inputCount; index--) {
    const node = nodeAt(index);
    const amount = node.linear.blame;
    if (!(amount > 0) || node.isConstant || node.a === NONE) continue;
    if (node.op === Op.Select && node.isCut) blameSelect(node, amount);
    else if (node.op === Op.Select) blame(isZero(node.linear.sa) ? node.b : node.a, amount);
    else if (!node.isBinary) blame(node.a, amount * responseOf(node));
    else {
      const share = shareOfA(node);
      blame(node.a, amount * share);
      blame(node.b, amount * (1 - share));
    }
  }
  scoreInputs();
}

/** A wave stays as wide as it is until its operand spans less than a period, so each cut before that does only a part. */
function responseOf(node: Node): f64 {
  const span = width(node.a.r);
  return (node.op === Op.Sin || node.op === Op.Cos) && span > PERIOD ? PERIOD / bounded(span) : 1;
}

/** An undecided select blames its condition and the values that it joins. */
function blameSelect(select: Node, amount: f64): void {
  blame(select.notes.conditional.condition, amount / 2);
  blame(select.a, amount / 4);
  blame(select.b, amount / 4);
}

/** The real values, unless the float ones are far less certain, as they are after a step that is in doubt. */
function widerRun(node: Node): Interval {
  return isBounded(node.f) && width(node.f) > 2 * width(node.r) ? node.f : node.r;
}

/** The part of the width of a binary node that is due to its first operand. */
function shareOfA(node: Node): f64 {
  const a = widerRun(node.a);
  const b = widerRun(node.b);
  let first = bounded(width(a));
  let second = bounded(width(b));
  if (node.op === Op.Mul || node.op === Op.Div) {
    first /= bounded(magnitude(a));
    second /= node.op === Op.Div ? mignitude(b) : bounded(magnitude(b));
  }
  const share = first / (first + bounded(second));
  return isNaN(share) ? 0.5 : share;
}
