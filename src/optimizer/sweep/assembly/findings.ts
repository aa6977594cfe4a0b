/** What TypeScript may ask after a sweep. */

import { Op } from '../../../semantics/graph';
import { Fact, Gauge, RoundingKind } from '../codes';
import { blame, blameError, clearBlame, handBlameDown } from './blame';
import { supply } from './form';
import { Node, nodeAt, tape } from './node';
import { addUp, divUp, mulUp } from './numbers/directed';
import {
  ENTIRE,
  hasZero,
  hi,
  Interval,
  isEmpty,
  lo,
  magnitude,
  meet,
  mignitude,
  unsigned,
  ZERO,
} from './numbers/interval';
import { powerAbove, powerBelow, Rounder } from './numbers/rounder';
import { pass } from './pass';
import { isProduct } from './relations/product';
import { ratioOf } from './relations/relative';
import { errorModulo } from './relations/wraps';
import { differentiate, isReached, sweepBack } from './reverse';

export { clearBlame, handBlameDown };

function factOf(fact: Fact, index: i32): Interval {
  const node = nodeAt(index);
  switch (fact) {
    case Fact.Real:
      return node.r;
    case Fact.Float:
      return node.f;
    case Fact.Error:
      return node.e;
    case Fact.OwnError:
      return node.ownError;
    case Fact.SlopeA:
      return node.linear.sa;
    case Fact.SlopeB:
      return node.linear.sb;
    case Fact.Adjoint:
      return isReached(node) ? node.linear.adjoint : ZERO;
    case Fact.Range:
      return tape.inputs.at(index).range;
    case Fact.Admitted: {
      const range = tape.inputs.at(index).range;
      return isEmpty(meet(range, node.r)) ? range : meet(range, node.r);
    }
    default:
      return ENTIRE;
  }
}

export function lowerEnd(fact: Fact, node: i32): f64 {
  return unsigned(lo(factOf(fact, node)));
}

export function upperEnd(fact: Fact, node: i32): f64 {
  return unsigned(hi(factOf(fact, node)));
}

export function isCut(node: i32): bool {
  return nodeAt(node).isCut;
}

export function isRegularProduct(node: i32): bool {
  return isProduct(nodeAt(node));
}

export function steps(): f64 {
  return pass.steps;
}

export function isSaturated(): bool {
  return !pass.hasForms || supply.isSaturated;
}

/** Whether a node only rounds its operand, correctly and to nearest, to the format of `to`. */
function isNearestCast(node: Node, to: Rounder): bool {
  const own = node.rounder;
  if (node.op !== Op.Cast || own === null || own.kind !== RoundingKind.Correct || !own.isNearest) return false;
  return own.radix === to.radix && own.precision === to.precision && own.emin === to.emin;
}

/** The error that was last measured, and the result whose adjoints stand, or -1. */
let error = ZERO;
let reversed = -1;

/**
 * Bounds the error of a result, by the forward sweep, and by a reverse sweep too if it `goesBack`. Ulps are those of the
 * format of `rounding`. It gives -1 if the two sweeps contradict each other, which shows the box to be empty.
 */
export function measure(result: i32, gauge: Gauge, rounding: i32, goesBack: bool): f64 {
  const node = nodeAt(result);
  if (node.isAbsent) return 0;
  error = goesBack ? meet(sweepBack(node), node.e) : node.e;
  reversed = goesBack ? result : -1;
  if (goesBack) pass.steps += tape.size >> 2;
  if (isEmpty(error)) return -1;
  const rounder = tape.rounders.at(rounding);
  let size = max(-lo(error), hi(error));
  if (pass.hasWraps && pass.hasRelations && size > 0) size = errorModulo(node, error, pass.period);
  if (gauge === Gauge.Relative) size = hasZero(node.r) ? Infinity : divUp(size, mignitude(node.r));
  if (gauge === Gauge.Ulps) {
    const ulp = powerBelow(rounder.radix, rounder.quantum(mignitude(node.r)));
    size = divUp(size, ulp);
    // The value nearest to the operand is no further from it than the one nearest to the real result is.
    if (isNearestCast(node, rounder)) size = min(size, addUp(0.5, divUp(mulUp(2, magnitude(node.a.e)), ulp)));
  }
  if (gauge !== Gauge.Absolute && pass.hasRelations && !hasZero(node.r)) {
    // A number is less than radix^precision of its ulps.
    const unit = gauge === Gauge.Ulps ? powerAbove(rounder.radix, rounder.precision) : 1;
    size = min(size, mulUp(magnitude(ratioOf(node)), unit));
  }
  return size >= 0 ? unsigned(size) : Infinity;
}

export function sweepSlopes(result: i32): bool {
  return differentiate(nodeAt(result));
}

/** After `measure`: blames the slack in a result's bound. That of a ratio comes from its real value too. */
export function blameResult(result: i32, gauge: Gauge): void {
  const node = nodeAt(result);
  if (reversed !== result || node.isAbsent) error = sweepBack(node);
  const onValue = gauge === Gauge.Absolute ? 0 : magnitude(error) * (1 - mignitude(node.r) / magnitude(node.r));
  clearBlame();
  if (onValue > 0) blame(node, onValue);
  blameError(node);
  handBlameDown();
}

export function blameNode(node: i32): void {
  nodeAt(node).linear.blame = 1;
}

export function blameOf(node: i32): f64 {
  return nodeAt(node).linear.blame;
}

/** After a sweep with relations. */
export function ownBlameOf(node: i32): f64 {
  return nodeAt(node).relations.ownBlame;
}
