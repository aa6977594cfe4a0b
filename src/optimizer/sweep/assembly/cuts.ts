/** What a box assumes about a node besides the inputs' ranges. */

import { Run } from '../codes';
import * as affine from './affine';
import { assume } from './narrow';
import { Node, valuesIn } from './node';
import { between, hi, Interval, isZero, lo } from './numbers/interval';
import { GridRule, Kind } from './operators/operator';
import { pass } from './pass';

/** The values that the box allows a run. A whole number, such as the outcome of a test, is left no fractions. */
function allowed(node: Node, run: Run): Interval {
  const values = run === Run.Real ? node.notes.assumed : node.notes.assumedFloat;
  const isDecision = node.operator.kind === Kind.Comparison || node.operator.grid === GridRule.Whole;
  const isWhole = run === Run.Real ? node.relations.denominator === 1 : isDecision;
  if (!pass.hasRelations) return values;
  const a = valuesIn(run, node.a);
  const b = valuesIn(run, node.b);
  // A remainder on one side of its wrap is at that end of its range.
  const isExact = (run === Run.Real || isZero(node.linear.d)) && !node.operator.fault(a, b);
  const possible = isExact ? node.operator.imageWithin(values, a, b) : values;
  return isWhole ? between(ceil(lo(possible)), floor(hi(possible))) : possible;
}

/** Assumes of `value` what the box says of `node`, which equals it in that run. */
export function applyCut(node: Node, value: Node, run: Run): bool {
  const values = allowed(node, run);
  if (!assume(value, run, values)) return false;
  affine.constrain(value, run, values);
  return true;
}
