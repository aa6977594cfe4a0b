/** Applies the relational rules to one node, in a pass that has them. They cost more than intervals, and less than forms. */

import { Op } from '../../../../semantics/graph';
import { Run } from '../../codes';
import { gapBetween } from '../gap';
import { Node, tape, valuesIn } from '../node';
import { addUp, divUp } from '../numbers/directed';
import {
  add,
  between,
  ENTIRE,
  hasBothSigns,
  hi,
  Interval,
  isBounded,
  isEmpty,
  lo,
  magnitude,
  meet,
  mul,
  ONE,
  point,
  root,
  within,
  ZERO,
} from '../numbers/interval';
import { powerBelow } from '../numbers/rounder';
import { pass, Runs } from '../pass';
import { realFromTwin, twinOf } from '../twins';
import { byFactors, errorByParts } from './product';
import { quotientOf } from './quotient';
import { isOutermostSum, regroupError, regroupReal } from './regroup';
import { errorOf, floatOf, fold } from './relative';
import { signOfProduct } from './signs';
import { findWraps } from './wraps';

/** Narrows `r`, the real value of `node`. */
export function relateReal(node: Node, r: Interval, isDefined: bool, runs: Runs): Interval {
  const relations = node.relations;
  pass.steps++;
  relations.isDefined = isDefined;
  relations.isTakenApart = false;
  relations.source = node.isAssumed && runs !== Runs.Float ? pickedBy(node) : null;
  if (!isDefined || node.isConstant) return r;
  r = meet(meet(r, exactOf(node, r, Run.Real)), quotientOf(node, Run.Real));
  r = meet(meet(r, byKin(node)), byLattice(node));
  r = meet(r, isOutermostSum(node) ? regroupReal(node) : byFactors(node));
  const source = relations.source;
  return source ? meet(r, source.r) : r;
}

/** Encloses the exact float result, which lies in `x`. Its being a quotient is of use only where the real one is smaller. */
export function exactFloatOf(node: Node, x: Interval): Interval {
  const found = exactOf(node, x, Run.Float);
  const isNearReal = magnitude(x) <= 2 * magnitude(node.r) && isBounded(node.r);
  return isNearReal ? found : meet(found, quotientOf(node, Run.Float));
}

/** An exact float root that is not zero is at least the root of one step of its operand's grid. */
export function rootOfGrid(node: Node, x: Interval): Interval {
  return node.op === Op.Sqrt && lo(x) > 0 ? root(between(powerBelow(tape.radix, node.a.grid), Infinity)) : ENTIRE;
}

function stepOfRemainder(node: Node, run: Run): f64 {
  if (run === Run.Float) return powerBelow(tape.radix, min(node.a.grid, node.b.grid));
  return node.relations.denominator > 0 ? -divUp(-1, node.relations.denominator) : 0;
}

function byKin(node: Node): Interval {
  const kin = node.relations.kin;
  const twin = kin ? twinOf(kin.tested) : null;
  return kin && twin ? add(mul(kin.factor, realFromTwin(kin.tested, twin)), kin.constant) : ENTIRE;
}

/**
 * Encloses a real step or test of a multiple of `1 / D`. Every edge is a multiple of `1 / (2 D)`, so a shorter move
 * crosses none, and may be made to the side whose value the edge itself has.
 */
function byLattice(node: Node): Interval {
  const op = node.op;
  const a = node.a.r;
  const move = 0.25 / node.a.relations.denominator;
  if (move === Infinity) return ENTIRE;
  if (op === Op.Zero) return magnitude(a) <= move ? ONE : ENTIRE;
  let side = op === Op.Floor || op === Op.Negative ? 1.0 : op === Op.Ceil ? -1.0 : 0.0;
  if (op === Op.Trunc || op === Op.RoundAway) side = lo(a) >= 0 ? 1 : hi(a) <= 0 ? -1 : 0;
  return side === 0 ? ENTIRE : node.operator.image(add(a, point(side * move)), ZERO);
}

/** The operand that the box assumes a minimum or a maximum to pick. */
function pickedBy(node: Node): Node | null {
  const order = node.notes.order;
  if ((node.op !== Op.Min && node.op !== Op.Max) || hasBothSigns(order)) return null;
  return hi(order) <= 0 === (node.op === Op.Min) ? node.a : node.b;
}

/** Encloses a run's exact result, which lies in `values`. */
function exactOf(node: Node, values: Interval, run: Run): Interval {
  if (!node.isBinary) return ENTIRE;
  // A remainder is less than its divisor, and both are on the remainder's grid or lattice.
  if (node.op === Op.Fmod) return within(addUp(magnitude(valuesIn(run, node.b)), -stepOfRemainder(node, run)));
  if (node.op === Op.Sub && !node.a.isConstant && !node.b.isConstant) return gapBetween(node.a, node.b, run);
  return (node.op === Op.Mul || node.op === Op.Div) && hasBothSigns(values) ? signOfProduct(node, run) : ENTIRE;
}

/** Narrows the error and the float value of a node that has just been rounded. */
export function relateError(node: Node): void {
  node.e = meet(node.e, errorOf(node));
  if (node.relations.partCount > 0) node.e = meet(node.e, errorByParts(node));
  if (!node.isCut && isOutermostSum(node)) node.e = meet(node.e, regroupError(node));
  if (isEmpty(node.e)) return;
  fold(node);
  if (pass.hasWraps) findWraps(node);
  node.f = meet(node.f, floatOf(node));
}
