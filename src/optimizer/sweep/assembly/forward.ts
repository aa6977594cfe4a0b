/** The forward sweep's step: encloses one node's real value, float value and error, from those of its operands. */

import { Op } from '../../../semantics/graph';
import { Fault, Grid, Outcome, RoundingKind, Run } from '../codes';
import * as affine from './affine';
import { byIdentity, realByIdentity } from './exactness';
import { blank } from './memory';
import { Constant, Node, tape } from './node';
import {
  add,
  between,
  contains,
  ENTIRE,
  greater,
  hasZero,
  hi,
  hull,
  Interval,
  isBounded,
  isEmpty,
  isZero,
  lesser,
  lo,
  magnitude,
  meet,
  neg,
  point,
  scale,
  sub,
  width,
  within,
  ZERO,
} from './numbers/interval';
import { Kind, Values } from './operators/operator';
import { canFail, hazard, pass, Runs } from './pass';
import { exactFloatOf, relateError, relateReal, rootOfGrid } from './relations';
import { echoes } from './relations/echo';
import { addRounding, handOn, keepsSign, setParts } from './relations/relative';
import { missesPole } from './relations/signs';
import { exactGrid, leaveUnrounded, raiseGrid, round, rounderOf, roundOperation } from './rounding';
import { exactFromTwin, publish, realFromTwin, twinOf } from './twins';

/** The reverse sweep stops where the slopes give an error this much wider than other rules do. */
const CUT_RATIO = 1.001;
/** Relations gain a little nearly everywhere, which is not worth the loss of errors that cancel further on. */
const CUT_RATIO_FOR_RELATIONS = 16;

const NOT_CONSTANT = blank<Constant>();
const signOnly = blank<Values>();
const atEdge = blank<Values>();

/** Encloses an input, from its range in the box. */
export function stepInput(node: Node): Outcome {
  const input = tape.inputs.at(node.index);
  const rounder = node.rounder;
  let r = input.range;
  if (input.isWhole) r = between(ceil(lo(r)), floor(hi(r)));
  if (rounder && !input.isRounded && isZero(input.statedError)) r = pass.isNear ? rounder.round(r) : rounder.snap(r);
  node.r = r;
  if (isEmpty(r)) return Outcome.Infeasible;

  const x = add(r, input.statedError);
  let d = ZERO;
  if (rounder && input.isRounded) d = round(node, rounder, x, input.grid, false);
  else {
    leaveUnrounded(node, rounder && !pass.isNear ? rounder.snap(x) : x, input.grid);
    if (rounder) raiseGrid(node, rounder);
  }
  if (isEmpty(node.f)) return Outcome.Infeasible;
  affine.startReal(node);
  publish(node);
  startError(node, add(input.statedError, d), d);
  if (pass.hasRelations) {
    setParts(node, ZERO, input.statedError);
    addRounding(node, rounder, x, d, input.grid);
  }
  return input.isRounded ? finish(node) : reconcile(node);
}

/** Encloses a literal or an operation. */
export function step(node: Node, runs: Runs): Outcome {
  const operator = node.operator;
  const constant = node.isConstant ? node.notes.constant : NOT_CONSTANT;
  let r = constant.r;
  let fault = Fault.None;
  let isNearPole = false;
  if (!constant.hasReal) {
    fault = operator.fault(node.a.r, node.b.r);
    if (!fault) r = operator.image(node.a.r, node.b.r);
    else if (isContinued(node)) r = operator.image(nearestIn(operator.edges, node.a.r), ZERO);
    else if (pass.hasRelations && missesPole(node)) {
      fault = Fault.None;
      isNearPole = true;
      r = operator.image(node.a.r, node.b.r);
    } else if (runs !== Runs.Float && canFail(node)) return hazard(node, fault, Run.Real);
    // In a precondition or a shadow the root of a negative number is zero, and any other undefined result unknown.
    else r = node.op === Op.Sqrt ? operator.image(node.a.r, ZERO) : ENTIRE;
  }
  if (pass.hasRelations) r = relateReal(node, r, !fault, runs);

  const hasIdentity = node.hasIdentity && runs === Runs.Both;
  if (hasIdentity) r = meet(r, realByIdentity(node));
  if (node.isKnown) r = meet(r, node.notes.known);
  const twin = twinOf(node);
  publish(node);
  if (twin) r = meet(r, realFromTwin(node, twin));
  if (pass.hasForms && !isEmpty(r)) {
    r = affine.stepReal(node, twin, r, !fault && !isNearPole && !constant.hasReal && operator.kind === Kind.Numeric);
  }
  if (isEmpty(r)) return Outcome.Infeasible;
  node.r = r;
  if (pass.hasRelations && !echoes(node)) return Outcome.Infeasible;
  if (runs === Runs.Real) return skipFloat(node);

  const isSettled = node.op === Op.Literal || (constant.hasReal && constant.hasFloat);
  const outcome = isSettled ? stepConstant(node, constant) : stepOperation(node, twin, !fault, constant, hasIdentity);
  if (pass.hasForms && runs === Runs.Both) affine.releaseOperands(node);
  return outcome;
}

function isContinued(node: Node): bool {
  return pass.continuesReal && !contains(node.operator.edges, node.a.r) && node.index >= tape.bodyStart;
}

function nearestIn(domain: Interval, values: Interval): Interval {
  return lesser(greater(values, point(lo(domain))), point(hi(domain)));
}

/** Encloses the float value and the error of an operation again, after a cut has narrowed it and its operands. */
export function stepAgain(node: Node): Outcome {
  const operator = node.operator;
  const mayFail = operator.fault(node.a.r, node.b.r) || operator.fault(node.a.f, node.b.f);
  if (operator.kind !== Kind.Numeric || node.isConstant || mayFail) return Outcome.Enclosed;
  const f = node.f;
  const e = node.e;
  const outcome = stepOperation(node, null, true, NOT_CONSTANT, node.hasIdentity);
  node.set(node.r, meet(node.f, f), meet(node.e, e));
  return outcome === Outcome.Enclosed ? reconcile(node) : outcome;
}

/** For a node that the float run does not execute. */
function skipFloat(node: Node): Outcome {
  leaveUnrounded(node, ENTIRE, Grid.None);
  startError(node, ENTIRE, ENTIRE);
  if (pass.hasRelations) setParts(node, ZERO, ENTIRE);
  return Outcome.Enclosed;
}

function stepConstant(node: Node, constant: Constant): Outcome {
  const rounder = node.rounder;
  if (constant.hasFloat) startError(node, constant.e, takeFloat(node, constant));
  else {
    const d = rounder ? round(node, rounder, node.r, Grid.None, false) : leaveUnrounded(node, node.r, Grid.None);
    startError(node, d, d);
  }
  if (pass.hasRelations) setParts(node, ZERO, node.e);
  return finish(node);
}

function takeFloat(node: Node, constant: Constant): Interval {
  node.f = constant.f;
  node.grid = constant.grid;
  return constant.d;
}

/** The float run's part of an operation: its exact result `x`, the drift `x - r`, and then the rounding. */
function stepOperation(
  node: Node,
  twin: Node | null,
  isRealDefined: bool,
  constant: Constant,
  hasIdentity: bool,
): Outcome {
  const operator = node.operator;
  const r = node.r;
  let a: Values = operator.kind === Kind.Comparison ? asTested(node.a) : node.a;
  // The float operand is in the domain, so the nearest real one that is lies between the two.
  const isPastEdge = !isRealDefined && isContinued(node);
  if (isPastEdge) a = atEdge.set(nearestIn(operator.edges, a.r), a.f, hull(a.e, ZERO));
  const b = node.b;
  const fault = operator.fault(a.f, b.f);
  if (fault && canFail(node)) return hazard(node, fault, Run.Float);
  let x = fault ? ENTIRE : operator.image(a.f, b.f);
  if (twin) x = meet(x, exactFromTwin(node, twin));
  if (pass.hasRelations && !fault) x = meet(x, exactFloatOf(node, x));
  if (isEmpty(x)) return Outcome.Infeasible;

  let sa = ZERO;
  let sb = ZERO;
  let drift = ENTIRE;
  let linearWidth = Infinity;
  const readsSign = operator.readsSignOfZero(a.f, b.f) && !hasPlusSign(node);
  if (readsSign) x = hull(x, neg(x));
  else if ((isRealDefined || isPastEdge) && !fault) {
    drift = ZERO;
    if (!isZero(a.e)) {
      sa = operator.slopeA(a, b, r, x);
      drift = scale(sa, a.e);
    }
    if (!isZero(b.e)) {
      sb = operator.slopeB(a, b, r, x);
      drift = add(drift, scale(sb, b.e));
    }
    if (isBounded(sa) && isBounded(sb) && !isPastEdge) linearWidth = width(drift);
    drift = meet(drift, operator.drift(a, b));
  }
  if (!pass.isNear || linearWidth === Infinity) drift = meet(drift, sub(x, r));
  let isLinear = linearWidth <= CUT_RATIO * width(drift) && linearWidth < Infinity;
  if (pass.hasRelations && !isEmpty(drift)) {
    if (isRealDefined && !fault) drift = handOn(node, x, drift, sa);
    else setParts(node, ZERO, drift);
    isLinear = isLinear && linearWidth <= CUT_RATIO_FOR_RELATIONS * width(drift);
  }
  if (hasIdentity) {
    drift = meet(drift, byIdentity(node, false));
    x = meet(x, byIdentity(node, true));
  }
  x = meet(x, add(r, drift));
  if (pass.hasRelations) x = meet(x, rootOfGrid(node, x));
  if (isEmpty(drift) || isEmpty(x)) return Outcome.Infeasible;

  const d = constant.hasFloat ? takeFloat(node, constant) : roundOperation(node, x);
  if (isEmpty(d) || isEmpty(node.f)) return Outcome.Infeasible;
  if (pass.hasRelations) addRounding(node, rounderOf(node), x, d, exactGrid(node));
  if (isLinear && !pass.isLean) carryError(node, add(drift, d), sa, sb, d);
  else startError(node, add(drift, d), d);
  return finish(node);
}

/** Whether an operation that reads the sign of a zero `a` finds a plus, and no zero `b`, whose sign counts too. */
function hasPlusSign(node: Node): bool {
  return pass.hasRelations && node.a.relations.isUnsigned && (!node.isBinary || !hasZero(node.b.f));
}

/** Records an error that is not traced to the operands'. */
function startError(node: Node, e: Interval, d: Interval): void {
  node.isCut = true;
  node.e = e;
  if (!pass.isLean) node.linear.d = d;
  affine.startError(node);
}

/** Records `e = sa a.e + sb b.e + d`. */
function carryError(node: Node, e: Interval, sa: Interval, sb: Interval, d: Interval): void {
  const linear = node.linear;
  linear.sa = sa;
  linear.sb = sb;
  linear.d = d;
  node.isCut = false;
  node.e = pass.hasForms ? affine.stepError(node, e, sa, sb, d) : e;
}

/** For a node whose float value is a rounded result, which may overflow. */
function finish(node: Node): Outcome {
  const rounder = node.rounder;
  if (rounder && magnitude(node.f) > rounder.largest) {
    if (canFail(node)) return hazard(node, Fault.Overflow, Run.Float);
    node.f = meet(node.f, within(rounder.largest));
  }
  if (pass.hasRelations) relateError(node);
  return reconcile(node);
}

/** Lets `r`, `f` and `e` narrow each other. */
function reconcile(node: Node): Outcome {
  const e = node.e;
  const f = meet(node.f, add(node.r, e));
  const r = meet(node.r, sub(f, e));
  if (isEmpty(e) || isEmpty(f) || isEmpty(r)) return Outcome.Infeasible;
  node.f = f;
  node.r = r;
  return Outcome.Enclosed;
}

/** A sum of floats never underflows, so rounding it keeps its sign: a test sees only its operands' errors. */
function asTested(operand: Node): Values {
  if (pass.hasRelations && keepsSign(operand)) return signOnly.set(operand.r, operand.f, ZERO);
  const sum = operand.op === Op.Neg && !operand.rounder ? operand.a : operand;
  const rounder = sum.rounder;
  if ((sum.op !== Op.Add && sum.op !== Op.Sub) || !rounder || rounder.kind !== RoundingKind.Correct) return operand;
  const isExact = sum.fitsA && sum.fitsB && isZero(sum.a.e) && isZero(sum.b.e);
  return isExact ? signOnly.set(operand.r, operand.f, ZERO) : operand;
}
