/** Finds the operation whose jump makes a bound what it is. A test that flips is reported by `stability.ts`. */

import { Op } from '../semantics/graph.js';
import { isStep } from '../semantics/ops.js';
import { cutsOn } from './box.js';
import { coverOf, type Maximum } from './conclude.js';
import { NAMES } from './names.js';
import type { Diagnostic } from './results.js';
import { Fact, type Sweeper } from './sweep/sweeper.js';

/** A jump makes the bound if it is this share of it, and this many times the error of its operands. */
const DECISIVE = 0.25;
const ABRUPT = 16;
/** Probes keep off the edges of steps, so a bound that is this many times theirs comes from one. */
const FAR_ABOVE_PROBES = 1000;

const WRAPS: ReadonlySet<Op> = new Set([Op.Fmod, Op.Remainder, Op.Atan2]);
const canJump = (op: Op): boolean => isStep(op) || op === Op.Atan2;

/** The node that jumps in the box where the bound peaks, if its jump is much of that bound. */
export function decisiveJump(sweeper: Sweeper, { search: { top }, peak }: Maximum): number | undefined {
  const { op, a, b, size, results } = sweeper.graph;
  const { leaf, each } = top.estimate;
  const bound = each.reduce((p, q) => Math.max(p, q), 0);
  if (bound === 0 || !op.some(canJump) || sweeper.sweep(top.box, leaf) !== true) return undefined;
  sweeper.errorOf(results[each.indexOf(bound)], 'absolute');
  const sizeOf = (fact: Fact, node: number): number => (node < 0 ? 0 : sweeper.fact(fact, node).magnitude);
  for (let node = 0; node < size; node++) {
    if (!canJump(op[node]) || !sweeper.isCut(node)) continue;
    const error = sizeOf(Fact.Error, node);
    const handedOn = sizeOf(Fact.Error, a[node]) + sizeOf(Fact.Error, b[node]);
    const isAbrupt = op[node] === Op.Atan2 ? error > Math.PI : op[node] !== Op.Ldexp && error > ABRUPT * handedOn;
    // In the sliver that is cut out around an edge, errors are the runs' differences, and are not traced back.
    const isParted = cutsOn(top.box, node) > 0 && bound > FAR_ABOVE_PROBES * peak.value;
    if (isAbrupt && (isParted || sizeOf(Fact.Adjoint, node) * error >= DECISIVE * bound)) return node;
  }
  return undefined;
}

/** Whether a test that flips makes the bound. Where the branches meet, as in a clamp, a flip costs no more than rounding. */
export const isMadeByFlip = ({ search: { top } }: Maximum, stableError: number): boolean =>
  top.estimate.flips.some(({ margin, jump }) => jump > ABRUPT * margin && jump > stableError);

/** The steps and the comparisons on which the two runs may differ where the bound peaks, or flip at nearly that cost. */
export function nodesInDoubt(sweeper: Sweeper, maximum: Maximum): number[] {
  const { top } = maximum.search;
  const { op, bodyStart } = sweeper.graph;
  const isDecision = (code: Op): boolean => canJump(code) || code === Op.Negative || code === Op.Zero;
  if (!op.some(isDecision) || sweeper.sweep(top.box, top.estimate.leaf) !== true) return [];
  const isInDoubt = (node: number): boolean => {
    const { magnitude } = sweeper.fact(Fact.Error, node);
    return sweeper.isCut(node) && magnitude > 0 && magnitude < Infinity;
  };
  const high = coverOf(maximum).filter(({ bound }) => bound >= DECISIVE * top.priority);
  const nodes = new Set(high.flatMap(({ flips }) => flips.map(({ test }) => test)));
  for (let node = bodyStart; node < op.length; node++) if (isDecision(op[node]) && isInDoubt(node)) nodes.add(node);
  return [...nodes];
}

export function noteOnJump({ graph }: Sweeper, node: number): Diagnostic {
  const op: Op = graph.op[node];
  const cause = `this ${NAMES[op]} can jump between the two runs, where rounding takes its operand across ${WRAPS.has(op) ? 'the wrap' : 'a step'}`;
  const advice = WRAPS.has(op)
    ? `; if the result is an angle, give its period with \`${graph.premises ? '@' : ''}modulo\``
    : '';
  return { code: 'note', message: `${cause}, and that makes the bound${advice}`, at: graph.locate(node) };
}
