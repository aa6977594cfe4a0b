/**
 * One box often has most of its ranges in common with the last. In straight-line code on which nothing else is assumed,
 * a node's facts follow from the inputs that it is computed from, and so stand for as long as their ranges do.
 */

import { Outcome } from '../codes';
import { sweep } from './branches';
import { stepInput } from './forward';
import { NONE, Node, nodeAt, tape } from './node';
import { equals } from './numbers/interval';
import { pass, Runs } from './pass';

/** The terms of the last pass, if it enclosed every node and may be gone on from. */
const NO_TERMS = -1;
let lastTerms = NO_TERMS;

/** Whether a pass may be a `sweepAnew`, if it `isOrdinary`: of both runs, with nothing assumed. If not, all is forgotten. */
export function mayReuse(isOrdinary: bool): bool {
  const isPlain = !tape.hasTwins && !tape.hasTransformations && !pass.hasForms && !pass.hasWraps && !pass.isLean;
  if (isPlain && isOrdinary) return true;
  lastTerms = NO_TERMS;
  return false;
}

function hasChanged(operand: Node): bool {
  return operand !== NONE && operand.linear.hasChanged;
}

/** Sweeps the whole graph. A node that is kept counts the steps that it took, so no search depends on what came before. */
export function sweepAnew(): Outcome {
  const terms = i32(pass.hasRelations) | (i32(pass.continuesReal) << 1) | (i32(pass.isNear) << 2);
  const isFresh = terms !== lastTerms;
  lastTerms = NO_TERMS;
  pass.hasExcused = false;
  for (let index = 0; index < tape.size; index++) {
    const node = nodeAt(index);
    const linear = node.linear;
    const isInput = index < tape.inputCount;
    linear.hasChanged = (isInput ? takeRange(index) : hasChanged(node.a) || hasChanged(node.b)) || isFresh;
    const before = pass.steps;
    if (!linear.hasChanged) pass.steps += linear.steps;
    else {
      const outcome = isInput ? stepInput(node) : sweep(index, index + 1, Runs.Both);
      if (outcome !== Outcome.Enclosed) return outcome;
      linear.steps = u16(nearest(pass.steps - before));
    }
  }
  if (!pass.hasExcused) lastTerms = terms;
  return Outcome.Enclosed;
}

/** Says whether an input's range is new. */
function takeRange(index: i32): bool {
  const input = tape.inputs.at(index);
  const isNew = !equals(input.range, input.swept);
  input.swept = input.range;
  return isNew;
}
