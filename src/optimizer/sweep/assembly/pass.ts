/** The terms of the pass in progress, and what it has cost. */

import { Fault, Outcome, Run } from '../codes';
import { excuses, onHazard } from './host';
import { Node, tape } from './node';
import { Interval } from './numbers/interval';

/**
 * Which runs execute a stretch of the graph. Where the float run goes alone, a shadow follows it: real arithmetic that
 * takes the float run's branches and cannot fail. Errors there are measured from the shadow.
 */
export enum Runs {
  Both,
  Real,
  Float,
}

@unmanaged
@final
class Pass {
  /** Nodes evaluated or their like, ever. */
  steps!: f64;
  /** Whether every node is cut, and has no `linear` record: see `spareMemory`. */
  isLean!: bool;
  /** Whether affine forms go beside the intervals. */
  hasForms!: bool;
  /** Whether the rules of `relations/` apply. */
  hasRelations!: bool;
  /** Whether a real operand past the edge of a domain counts as on it: see `Operator.edges`. */
  continuesReal!: bool;
  /** Whether errors are wanted modulo a period: see `relations/wraps.ts`. */
  hasWraps!: bool;
  period!: Interval;
  /** A point stands for its neighbourhood, about which its own rounding errors say nothing. */
  isNear!: bool;
  /** Whether the host has excused a node, which it may not do next time. */
  hasExcused!: bool;
}

/** At a fixed address, since every step reads it. */
export const pass = changetype<Pass>(memory.data(offsetof<Pass>(), 16));

export function feasibleIf(isFeasible: bool): Outcome {
  return isFeasible ? Outcome.Enclosed : Outcome.Infeasible;
}

/** Whether it counts if `node` fails. The precondition is not executed. */
export function canFail(node: Node): bool {
  return (node.index >= tape.bodyStart || node.index < tape.inputCount) && !isExcused(node);
}

export function isExcused(node: Node): bool {
  if (!excuses(node.index)) return false;
  pass.hasExcused = true;
  return true;
}

export function hazard(node: Node, fault: Fault, run: Run): Outcome {
  onHazard(node.index, fault, run);
  return Outcome.Hazard;
}
