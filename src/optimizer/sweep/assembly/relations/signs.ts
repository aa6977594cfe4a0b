/** Signs that intervals cannot show: that of a product with repeated factors, and that a real value is not zero. */

import { Op } from '../../../../semantics/graph';
import { Run } from '../../codes';
import { Stack } from '../memory';
import { Node, tape, valuesIn } from '../node';
import {
  ENTIRE,
  hasBothSigns,
  hasZero,
  hi,
  Interval,
  isZero,
  lo,
  NON_NEGATIVE,
  NON_POSITIVE,
} from '../numbers/interval';
import { nonZeros } from '../scope';

/** How many operations back these rules look, and at how many of the latest numbers that are assumed not to be zero. */
const REACH = 6;
const MOST_NON_ZEROS = 16;

@unmanaged
class Factor {
  node!: Node;
}

/** The factors of unknown sign that have occurred an odd number of times. */
const unpaired = new Stack<Factor>();

/** Encloses a product's exact result by its sign, if its factors of unknown sign come in pairs. */
export function signOfProduct(node: Node, run: Run): Interval {
  unpaired.length = 0;
  const isNegative = hasMinus(node.a, run, REACH) !== hasMinus(node.b, run, REACH);
  return unpaired.length > 0 ? ENTIRE : isNegative ? NON_POSITIVE : NON_NEGATIVE;
}

/** Whether the factors of known sign have a negative product. Correct rounding never reverses a sign. */
function hasMinus(node: Node, run: Run, reach: i32): bool {
  const values = valuesIn(run, node);
  if (!hasBothSigns(values)) return lo(values) < 0;
  if (reach > 0 && (run === Run.Real || !node.isLibraryCall)) {
    if (node.op === Op.Neg || node.op === Op.Cast) return hasMinus(node.a, run, reach - 1) !== (node.op === Op.Neg);
    if (node.op === Op.Mul || (node.op === Op.Div && !hasZero(valuesIn(run, node.b))))
      return hasMinus(node.a, run, reach - 1) !== hasMinus(node.isBinary ? node.b : node.a, run, reach - 1);
  }
  for (let i = 0; i < unpaired.length; i++) {
    if (unpaired.at(i).node !== node) continue;
    unpaired.at(i).node = unpaired.pop().node;
    return false;
  }
  unpaired.push().node = node;
  return false;
}

/** Whether the terms of a sum or a difference never pull against each other in a run. */
export function addsUp(node: Node, run: Run): bool {
  const a = valuesIn(run, node.a);
  const b = valuesIn(run, node.b);
  if (node.op === Op.Add) return (lo(a) >= 0 && lo(b) >= 0) || (hi(a) <= 0 && hi(b) <= 0);
  return node.op === Op.Sub && ((lo(a) >= 0 && hi(b) <= 0) || (hi(a) <= 0 && lo(b) >= 0));
}

/** Whether a run's exact result is at least as large as each operand. */
export function outweighsOperands(node: Node, run: Run): bool {
  if (node.choice !== Op.Max) return addsUp(node, run);
  return lo(valuesIn(run, node.a)) >= 0 && lo(valuesIn(run, node.b)) >= 0;
}

/** Whether the exact result is zero if `operand` is. */
export function vanishesWith(node: Node, operand: Node, run: Run): bool {
  const op = node.op;
  if (op === Op.Add || op === Op.Sub) return isZero(valuesIn(run, operand === node.a ? node.b : node.a));
  if (op === Op.Div) return operand === node.a && !hasZero(valuesIn(run, node.b));
  return op === Op.Mul || op === Op.Neg || op === Op.Abs || op === Op.Cast || op === Op.Sqrt;
}

/** Assumes that the real value of `node` is not zero, nor therefore any of its factors. */
export function excludeZero(node: Node, reach: i32 = REACH): void {
  if (!hasZero(node.r)) return;
  nonZeros.push().valueNumber = node.symbolic.valueNumber >> 1;
  if (reach === 0) return;
  if (vanishesWith(node, node.a, Run.Real)) excludeZero(node.a, reach - 1);
  if (node.isBinary && vanishesWith(node, node.b, Run.Real)) excludeZero(node.b, reach - 1);
}

function isAssumedNonZero(node: Node): bool {
  for (let i = max(0, nonZeros.length - MOST_NON_ZEROS); i < nonZeros.length; i++)
    if (nonZeros.at(i).valueNumber === node.symbolic.valueNumber >> 1) return true;
  return false;
}

export function isNonZero(node: Node, reach: i32 = REACH): bool {
  if (!hasZero(node.r)) return true;
  if (!tape.hasTwins || reach === 0) return false;
  const kin = node.relations.kin;
  if (isAssumedNonZero(node) || (kin && isZero(kin.constant) && isAssumedNonZero(kin.tested))) return true;
  const op = node.op;
  const a = node.a;
  const b = node.isBinary ? node.b : a;
  if (op === Op.Select) return node.relations.isNeverZero;
  if (op === Op.Neg || op === Op.Abs || op === Op.Cast) return isNonZero(a, reach - 1);
  if (op === Op.Sqrt) return lo(a.r) >= 0 && isNonZero(a, reach - 1);
  if (outweighsOperands(node, Run.Real)) return isNonZero(a, reach - 1) || isNonZero(b, reach - 1);
  const needsBoth = op === Op.Mul || op === Op.Div || op === Op.Min || op === Op.Max;
  return needsBoth && isNonZero(a, reach - 1) && isNonZero(b, reach - 1);
}

/** Whether an operation whose real operands touch a pole at zero keeps off it. */
export function missesPole(node: Node): bool {
  const op = node.op;
  if (op === Op.Div) return isNonZero(node.b);
  const isLogarithm = op === Op.Log || op === Op.Log2 || op === Op.Log10;
  return isLogarithm && lo(node.a.r) >= 0 && isNonZero(node.a);
}
