/**
 * The reverse sweep. With an adjoint `A = 1` at a result and `A_a += A s_a`, the result's error is exactly the sum of
 * `A d` over all nodes, so errors that cancel along different routes cancel here.
 */

import { Role } from '../codes';
import { blank } from './memory';
import { Node, nodeAt, tape } from './node';
import { add, Interval, isZero, middle, mignitude, mul, ONE, point, scale, sub, width, ZERO } from './numbers/interval';
import { Kind, Values } from './operators/operator';
import { pass } from './pass';

/** An adjoint whose width is at most this share of its size counts as a number. */
const THIN = 1e-9;

let sweeps = 0;

/** Whether the last reverse sweep gave `node` an adjoint. */
export function isReached(node: Node): bool {
  return node.linear.reachedIn === sweeps;
}

function begin(result: Node): void {
  sweeps++;
  addToAdjoint(result, ONE);
}

function addToAdjoint(node: Node, term: Interval): void {
  const linear = node.linear;
  linear.adjoint = isReached(node) ? add(term, linear.adjoint) : term;
  linear.reachedIn = sweeps;
}

/** Encloses the error of `result`. */
export function sweepBack(result: Node): Interval {
  let error = ZERO;
  begin(result);
  for (let index = result.index; index >= 0; index--) {
    const node = nodeAt(index);
    if (!isReached(node)) continue;
    const linear = node.linear;
    if (pass.hasRelations && !node.isCut && isThin(linear.adjoint)) error = add(error, centre(node));
    const adjoint = linear.adjoint;
    if (pass.hasRelations && node.relations.isTakenApart) {
      error = add(add(error, handOnByParts(node, adjoint)), linear.isSlip ? mul(creditOf(node), linear.d) : ZERO);
      continue;
    }
    error = add(error, linear.isSlip ? creditedShare(node) : scale(adjoint, node.ownError));
    if (node.hasIdentity) handOnByIdentity(node, adjoint);
    if (node.isCut || node.hasIdentity) continue;
    handOn(node.a, linear.sa, adjoint);
    handOn(node.b, linear.sb, adjoint);
  }
  return error;
}

/** Gives the part of the result's error that arises in the steps of a product. */
function handOnByParts(product: Node, adjoint: Interval): Interval {
  let error = ZERO;
  for (let i = 0; i < product.relations.partCount; i++) {
    const part = product.relations.parts.at(i);
    if (part.role === Role.Step) error = add(error, part.share);
    else handOn(part.node, part.slope, adjoint);
  }
  return scale(adjoint, error);
}

/** A slip is credited with a share of `d` alone, which may cancel the share that its adjoint gives it. */
function handOnByIdentity(node: Node, adjoint: Interval): void {
  const transformation = node.notes.transformation;
  for (let i = 0; i < transformation.valueCount; i++) {
    const value = transformation.values.at(i);
    handOn(value.node, point(value.weight), adjoint);
  }
  for (let i = 0; i < transformation.slipCount; i++) {
    const slip = transformation.slips.at(i);
    const notes = slip.node.notes;
    notes.credit = add(creditOf(slip.node), mul(slip.factor, adjoint));
    notes.creditedIn = sweeps;
    addToAdjoint(slip.node, ZERO);
  }
}

function creditOf(node: Node): Interval {
  return node.notes.creditedIn === sweeps ? node.notes.credit : ZERO;
}

/** The part of the result's error that a node which the last reverse sweep reached is left with. */
function creditedShare(node: Node): Interval {
  const linear = node.linear;
  if (!node.isCut || node.hasIdentity) return mul(add(linear.adjoint, creditOf(node)), linear.d);
  return add(mul(linear.adjoint, node.e), mul(creditOf(node), linear.d));
}

function isThin(adjoint: Interval): bool {
  return width(adjoint) <= THIN * mignitude(adjoint);
}

/**
 * Replaces an adjoint by its middle, and gives what that leaves out. The widths of adjoints never cancel, so even those
 * from the sweep's own rounding would swamp a long linear recurrence.
 */
function centre(node: Node): Interval {
  const adjoint = node.linear.adjoint;
  node.linear.adjoint = point(middle(adjoint));
  return scale(sub(adjoint, node.linear.adjoint), node.e);
}

function handOn(operand: Node, slope: Interval, adjoint: Interval): void {
  if (!isZero(slope) && !isZero(operand.e)) addToAdjoint(operand, scale(slope, adjoint));
}

const a = blank<Values>();
const b = blank<Values>();

/**
 * The same with two points of the box in the place of the two runs, so that the inputs' adjoints are the slopes of the
 * real value. It gives `false` if that value depends on a conditional, which may jump.
 */
export function differentiate(result: Node): bool {
  begin(result);
  for (let index = result.index; index >= tape.bodyStart; index--) {
    const node = nodeAt(index);
    const adjoint = node.linear.adjoint;
    if (!isReached(node) || isZero(adjoint) || node.isConstant) continue;
    const operator = node.operator;
    if (operator.kind === Kind.Control) return false;
    a.set(node.a.r, node.a.r, ZERO);
    b.set(node.b.r, node.b.r, ZERO);
    addToAdjoint(node.a, mul(operator.slopeA(a, b, node.r, node.r), adjoint));
    if (node.isBinary) addToAdjoint(node.b, mul(operator.slopeB(a, b, node.r, node.r), adjoint));
  }
  return true;
}
