/** Shares a bound out among the inputs, literals and operations, where it peaks. */

import type { Slip } from '../fp754/exactness/index.js';
import { toDouble } from '../fp754/round.js';
import { Op } from '../semantics/graph.js';
import { isOperation, isStep } from '../semantics/ops.js';
import type { Maximum } from './conclude.js';
import type { Interval } from './interval.js';
import type { Objective } from './objective.js';
import { climb, type Peak } from './probe.js';
import type { Contribution, Explanation, Witness } from './results.js';
import { Fact, type Sweeper } from './sweep/sweeper.js';

/** A sum this many times smaller than an operand has lost several digits. */
const CANCELLATION = 16;
/** That is worth pointing out if the sum's error is at least this share of the whole. */
const LEAST_SHARE = 0.01;
/** A probe that is this many times below the bound may have missed the peak. */
const FAR_BELOW = 4;
/** One that is this many times below says nothing of what makes the bound. */
const UNRELATED = 1000;

export interface Subject {
  /** An index into the graph's results, and the bound on that one. */
  readonly index: number;
  readonly bound: number;
  /** Whether a jump makes the bound. */
  readonly isJump: boolean;
  witness(): Witness | undefined;
}

/**
 * A probe explains a bound more sharply than a box can, and goes through each conditional to its arithmetic. But it
 * misses jumps, so the box is used for those, and for any bound that no probe comes near.
 */
function sweepAtPeak(
  objective: Objective,
  { search, peak }: Maximum,
  { index, bound, isJump, witness }: Subject,
): void {
  const { sweeper } = objective;
  const { box, estimate } = search.top;
  const { leaf } = estimate;
  const valueAt = (point: readonly number[]): number => objective.eachNear(point, leaf)?.[index] ?? -Infinity;
  const higher = (known: Peak, point: readonly number[] | undefined): Peak => {
    const value = point ? valueAt(point) : -Infinity;
    return point && value > known.value && value <= FAR_BELOW * bound ? { point, value } : known;
  };
  let best: Peak = { point: [], value: 0 };
  const isPoor = (): boolean => !isJump && FAR_BELOW * best.value < bound;
  if (isPoor() && peak.value > -Infinity) best = higher(best, peak.point);
  if (isPoor()) best = higher(best, climb(sweeper.inputsOf(box), valueAt).point);
  if (isPoor())
    best = higher(
      best,
      witness()?.point.map(({ real }) => toDouble(real)),
    );
  sweeper.keepSlopes();
  if (UNRELATED * best.value <= bound || !objective.sweepNear(best.point, leaf)) sweeper.sweep(box, leaf);
}

export function explain(objective: Objective, maximum: Maximum, subject: Subject): Explanation {
  const { sweeper } = objective;
  const { op, a, b, size, inputs, results } = sweeper.graph;
  const result = results[subject.index].node;
  const sizeOf = (fact: Fact, node: number): number => sweeper.fact(fact, node).magnitude;
  sweepAtPeak(objective, maximum, subject);

  // Plain numbers stand in for the adjoints, whose intervals would blow up along a feedback loop.
  const adjoints = new Float64Array(size);
  adjoints[result] = 1;
  const credits = new Map<number, number>();
  const typical = (slope: Interval): number =>
    slope.hasZero ? (slope.hi >= -slope.lo ? slope.hi : slope.lo) : slope.middle;
  const contributions: Contribution[] = [];
  const cancellations: { node: number; factor: number }[] = [];
  for (let node = result; node >= 0; node--) {
    const weight = adjoints[node] + (credits.get(node) ?? 0);
    if ((!adjoints[node] && !weight) || sizeOf(Fact.Error, node) === 0) continue;
    const secant = secantOf(sweeper, node);
    const amount = Math.abs(weight) * (secant?.own ?? sizeOf(Fact.OwnError, node));
    if (amount > 0) contributions.push({ node, cause: causeOf(sweeper, node), amount });
    const identity = sweeper.tape.transformations.get(node)?.identity;
    for (const value of identity?.values ?? []) adjoints[value.node] += adjoints[node] * value.weight;
    for (const slip of identity?.slips ?? []) {
      credits.set(slip.node, (credits.get(slip.node) ?? 0) + adjoints[node] * factorOf(sweeper, slip));
    }
    if (identity || (sweeper.isCut(node) && !secant)) continue;
    const [slopeA, slopeB] =
      secant?.slopes ?? [Fact.SlopeA, Fact.SlopeB].map((slope) => typical(sweeper.fact(slope, node)));
    adjoints[a[node]] += adjoints[node] * slopeA;
    if (b[node] >= 0) adjoints[b[node]] += adjoints[node] * slopeB;
    if (op[node] !== Op.Add && op[node] !== Op.Sub) continue;
    const sizes = [a[node], b[node]].map((operand) =>
      sizeOf(Fact.Error, operand) > 0 ? sizeOf(Fact.Real, operand) : 0,
    );
    const factor = Math.max(...sizes) / Math.max(sizeOf(Fact.Real, node), sizeOf(Fact.Error, node));
    if (factor >= CANCELLATION) cancellations.push({ node, factor });
  }
  const total = contributions.reduce((sum, { amount }) => sum + amount, 0);
  const matters = ({ node }: { node: number }): boolean =>
    Math.abs(adjoints[node]) * sizeOf(Fact.Error, node) >= LEAST_SHARE * total;
  return {
    peak: inputs.map((_, i) => sweeper.fact(Fact.Real, i).middle),
    contributions: contributions.sort((p, q) => q.amount - p.amount),
    cancellations: cancellations.filter(matters).sort((p, q) => q.factor - p.factor),
  };
}

/**
 * Where an operation is too steep or too curved for slopes, as a root is near zero, the sweep has only its whole error.
 * All of that but one rounding comes from the operands, which share it by their relative errors.
 */
function secantOf(sweeper: Sweeper, node: number): { own: number; slopes: number[] } | undefined {
  const { op, a, b, rounding, roundings } = sweeper.graph;
  const isSmooth = isOperation(op[node]) && op[node] !== Op.Select && !isStep(op[node]);
  if (!isSmooth || !sweeper.isCut(node) || sweeper.tape.transformations.has(node)) return undefined;
  const errorOf = (of: number): number => (of < 0 ? 0 : sweeper.fact(Fact.Error, of).magnitude);
  const sizeOf = (of: number): number => Math.max(sweeper.fact(Fact.Float, of).magnitude, errorOf(of));
  const isSum = op[node] === Op.Add || op[node] === Op.Sub;
  const operands = [a[node], b[node]];
  const weights = operands.map((of) => errorOf(of) && errorOf(of) / (isSum ? 1 : sizeOf(of)));
  const whole = weights[0] + weights[1];
  if (!(whole > 0 && whole + errorOf(node) < Infinity)) return undefined;
  const format = roundings[rounding[node]]?.format;
  const own = format ? Math.min(errorOf(node), (sizeOf(node) * format.radix ** (1 - format.precision)) / 2) : 0;
  const slopes = operands.map((of, i) => weights[i] && ((errorOf(node) - own) * (weights[i] / whole)) / errorOf(of));
  return slopes.every(Number.isFinite) ? { own, slopes } : undefined;
}

/** What an identity multiplies a rounding error by. */
function factorOf(sweeper: Sweeper, { node, weight, isUndone }: Slip): number {
  const { op, b } = sweeper.graph;
  const float = (of: number): number => sweeper.fact(Fact.Float, of).middle;
  return weight * (!isUndone ? 1 : op[node] === Op.Div ? float(b[node]) : 2 * float(node));
}

function causeOf(sweeper: Sweeper, node: number): Contribution['cause'] {
  const op = sweeper.graph.op[node];
  if (op === Op.Input) return 'input';
  if (op === Op.Literal) return 'literal';
  if (sweeper.tape.transformations.has(node)) return 'rounding';
  return sweeper.isCut(node) && (op === Op.Select || isStep(op)) ? 'jump' : 'rounding';
}
