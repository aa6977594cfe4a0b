/**
 * Cuts on the values of operations. Trouble often lies on a thin, slanted set of inputs that no boxes can isolate, but
 * that one cut on the right value does. This is all heuristic: any cut is sound.
 */

import { powerOfTwo } from '../fp754/round.js';
import { type Graph, Op } from '../semantics/graph.js';
import { type Box, type Cut, cutsOn, type Quantity } from './box.js';
import { binade } from './doubles.js';
import { Interval } from './interval.js';
import { Fact, type Sweeper } from './sweep/sweeper.js';

/** A test is cut on each side of the sliver where it can flip, and no more. */
const CUTS_PER_KINK = 2;
/** The ends of a finished slice are at most this many times as far from the singular point as each other. */
const THIN = 4;
/** A slice that reaches the singular point is cut at least this many binades down. */
const LEAST_DESCENT = 4;

/** A divisor whose error is this share of its least size is sliced before nearly all else, if a clamp hides the quotient. */
const HIDDEN_POLE = { share: 1e-3, preference: 1e6 };

/** Each hole in a precondition that is cut doubles the boxes. */
const MOST_HOLES = 4;
const MOST_STEPS = 64;

/** Where an operation's slope is unbounded: the field that holds the operand, and its values there. */
// biome-ignore format: a table
const SINGULARITIES: Readonly<Partial<Record<number, readonly [field: 'a' | 'b', ...points: number[]]>>> = {
  [Op.Div]: ['b', 0], [Op.Sqrt]: ['a', 0], [Op.Cbrt]: ['a', 0], [Op.Pow]: ['a', 0],
  [Op.Log]: ['a', 0], [Op.Log2]: ['a', 0], [Op.Log10]: ['a', 0], [Op.Log1p]: ['a', -1],
  [Op.Asin]: ['a', -1, 1], [Op.Acos]: ['a', -1, 1], [Op.Atanh]: ['a', -1, 1], [Op.Acosh]: ['a', 1],
};

type Edge = (x: number, period: number) => number;

/** For a rounding to a whole number, an exponent, or a remainder by `period`: an edge of its steps that is near `x`. */
// biome-ignore format: a table
const EDGES: Readonly<Partial<Record<number, Edge>>> = {
  [Op.Floor]: Math.round, [Op.Ceil]: Math.round, [Op.Trunc]: Math.round,
  [Op.RoundAway]: (x) => Math.floor(x) + 0.5, [Op.RoundEven]: (x) => Math.floor(x) + 0.5,
  [Op.Logb]: (x) => Math.sign(x) * powerOfTwo(binade(Math.abs(x) * Math.SQRT2)),
  [Op.Fmod]: (x, period) => Math.round(x / period) * period,
  [Op.Remainder]: (x, period) => (Math.floor(x / period) + 0.5) * period,
};

/** The first few nodes at whose steps a slicer cuts. */
export function stepsOf({ size, op }: Graph): number[] {
  const steps: number[] = [];
  for (let node = 0; node < size && steps.length < MOST_STEPS; node++) if (EDGES[op[node]]) steps.push(node);
  return steps;
}

/** The sweep's last word on a node in a branch may be about a shadow, which the box's cuts do not bind. */
function realValues(sweeper: Sweeper, box: Box, node: number): Interval {
  let values = sweeper.fact(Fact.Real, node);
  for (let cut = box; cut; cut = cut.rest)
    if (cut.node === node && !cut.quantity) values = values.meet(new Interval(cut.lo, cut.hi));
  return values;
}

export const isKink = (op: Op): boolean => op === Op.Negative || op === Op.Zero || op === Op.Abs;

/** A cut that settles the sign of the operand of a test or an absolute value, outside the sliver where it can flip. */
export function cutAtKink(sweeper: Sweeper, box: Box, node: number): Cut | undefined {
  const { op, a } = sweeper.graph;
  const operand = a[node];
  const cuts = cutsOn(box, operand);
  const { lo, hi } = sweeper.fact(Fact.Real, operand);
  if (op[node] === Op.Abs) return cuts === 0 && lo < 0 && hi > 0 ? { node: operand, at: 0 } : undefined;
  const margin = Math.max(sweeper.fact(Fact.Error, operand).magnitude * 1.001, Number.MIN_VALUE);
  if (cuts >= CUTS_PER_KINK || lo > margin || hi < -margin) return undefined;
  if (Math.max(-lo, hi) <= 4 * margin) return undefined;
  return { node: operand, at: hi > -lo ? margin : -margin };
}

/** A cut at `at` in the first run that has values on both sides of it. */
function cutInEitherRun(sweeper: Sweeper, box: Box, node: number, at: number): Cut | undefined {
  const isOpen = (fact: Fact, quantity?: Quantity): boolean => {
    const { lo, hi } = sweeper.fact(fact, node);
    return lo < at && at < hi && cutsOn(box, node, quantity) === 0;
  };
  if (isOpen(Fact.Real)) return { node, at };
  return node >= sweeper.graph.bodyStart && isOpen(Fact.Float, 'float') ? { node, at, quantity: 'float' } : undefined;
}

/** Cuts `values`, which reach near `point`, by the exponent of their distance from it. */
function sliceAt({ lo, hi }: Interval, point: number, finest: number): number | undefined {
  const side = hi - point >= point - lo ? 1 : -1;
  const [near, far] = side > 0 ? [lo - point, hi - point] : [point - hi, point - lo];
  if (near < -finest && point === 0) return 0;
  if (far <= THIN * Math.max(near, finest) || far === Infinity) return undefined;
  const top = binade(far);
  const exponent = near > 0 ? Math.ceil((binade(near) + top) / 2) : top - Math.max(LEAST_DESCENT, -top >> 1);
  const at = point + side * Math.max(powerOfTwo(exponent), finest);
  return lo < at && at < hi ? at : undefined;
}

/** Cuts that only a sweep with relations makes use of. */
export class Slicer {
  /** The nodes for which `cutFor` may have a cut, last first. */
  readonly candidates: number[] = [];
  /** The operands of `atan2`, whose slopes are unbounded where both are zero. Slices of what is under them part the two. */
  private readonly sidesOfAngles = new Set<number>();
  private readonly steps: readonly number[];

  constructor(private readonly sweeper: Sweeper) {
    this.steps = stepsOf(sweeper.graph);
    const { size, op, a, b, bodyStart } = sweeper.graph;
    for (let node = size - 1; node >= bodyStart; node--) {
      if (op[node] === Op.Atan2) this.sidesOfAngles.add(a[node]).add(b[node]);
      const isChoice = op[node] === Op.Min || op[node] === Op.Max;
      const isTest = op[node] === Op.Negative || op[node] === Op.Zero;
      if (SINGULARITIES[op[node]] || EDGES[op[node]] || isChoice || isTest || this.isGuardable(node))
        this.candidates.push(node);
    }
  }

  /** A precondition with `abs` or `or` may leave a hole that no interval holds, and in which a hazard lies. */
  cutInPrecondition(box: Box): Cut | undefined {
    const { sweeper } = this;
    const { op, a, inputs, bodyStart } = sweeper.graph;
    for (let node = inputs.length, holes = 0; node < bodyStart && holes < MOST_HOLES; node++) {
      if (op[node] !== Op.Abs && op[node] !== Op.Or) continue;
      holes++;
      const side = op[a[node]] === Op.Not ? a[a[node]] : a[node];
      const cut = op[node] === Op.Abs ? cutAtKink(sweeper, box, node) : cutInEitherRun(sweeper, box, side, 0.5);
      if (cut) return cut;
    }
    return undefined;
  }

  /** Once the sliver around a step's edge is cut out, what each run makes of it comes before all else. */
  cutInSliver(box: Box): Cut | undefined {
    for (const node of this.steps) {
      const cut = cutsOn(box, this.sweeper.graph.a[node]) > 0 ? this.cutFor(box, node, false) : undefined;
      if (cut?.node === node) return cut;
    }
    return undefined;
  }

  /** A jump that has no bound may get one where the branch of each run is known. */
  cutAtFlip(box: Box): Cut | undefined {
    const flip = this.sweeper.flips.find(({ jump }) => jump === Infinity);
    return flip && this.cutFor(box, flip.test, false);
  }

  /** A factor of a divisor may have a hole around zero, which a guard or a conditional has made. */
  private isGuardable(node: number): boolean {
    const { graph, tape } = this.sweeper;
    return tape.hasBranches && tape.factorsOfDivisors[node] === 1 && graph.op[node] !== Op.Mul;
  }

  /** The blame that a cut for `node` may lessen. A slice does little for what only passes through. */
  stakeOf(node: number, isForError: boolean): number {
    const { sweeper } = this;
    const subject = this.subjectOf(node);
    if (isForError && this.isHiddenPole(node)) return HIDDEN_POLE.preference * sweeper.blameOf(subject);
    if (subject === node || !isForError || this.sidesOfAngles.has(node)) return sweeper.blameOf(subject);
    return sweeper.ownBlameOf(node) + sweeper.ownBlameOf(subject);
  }

  /** Where a quotient's error has blown up, a later clamp takes the blame for it, and spreads that over all its sources. */
  private isHiddenPole(node: number): boolean {
    const { sweeper } = this;
    if (sweeper.graph.op[node] !== Op.Div || !sweeper.fact(Fact.Adjoint, node).isZero) return false;
    const divisor = sweeper.graph.b[node];
    const { lo, hi } = sweeper.fact(Fact.Real, divisor);
    return sweeper.fact(Fact.Error, divisor).magnitude >= HIDDEN_POLE.share * Math.max(0, lo, -hi);
  }

  private subjectOf(node: number): number {
    const { graph } = this.sweeper;
    const singularity = SINGULARITIES[graph.op[node]];
    return singularity ? graph[singularity[0]][node] : node;
  }

  /** No slice by exponent clears a hazard, since the last one still has it. */
  cutFor(box: Box, node: number, isAtHazard: boolean): Cut | undefined {
    const { sweeper } = this;
    const op = sweeper.graph.op[node];
    const bySign = isAtHazard && this.isGuardable(node) ? cutInEitherRun(sweeper, box, node, 0) : undefined;
    if (bySign) return bySign;
    if (op === Op.Negative || op === Op.Zero) return cutInEitherRun(sweeper, box, node, 0.5);
    if (EDGES[op]) return this.cutAtStep(box, node, EDGES[op]);
    return op === Op.Min || op === Op.Max ? this.cutOnOrder(box, node) : this.slice(box, node, isAtHazard);
  }

  /**
   * Later code may make up for a step's jump, as after a reduction of range. So the sliver where it can flip is cut
   * out, and then into the values that each run gives it. In so thin a box, the two runs' results show the error.
   */
  private cutAtStep(box: Box, node: number, edgeNear: Edge): Cut | undefined {
    const { sweeper } = this;
    const operand = sweeper.graph.a[node];
    const steps = sweeper.fact(Fact.Real, node).hull(sweeper.fact(Fact.Float, node));
    const { lo, hi, middle, magnitude } = realValues(sweeper, box, operand);
    const error = sweeper.fact(Fact.Error, node).magnitude;
    const period = sweeper.graph.b[node] < 0 ? undefined : sweeper.fact(Fact.Real, sweeper.graph.b[node]).magnitude;
    const hasOneEdge = period
      ? hi - lo < period && error > period / 16 && !sweeper.period
      : steps.width === 1 && error > 0;
    // In a branch that only one run has taken, the other's values are unknown.
    if (!hasOneEdge || !Number.isFinite(steps.middle)) return undefined;
    const margin = Math.max(sweeper.fact(Fact.Error, operand).magnitude * 1.001, magnitude * Number.EPSILON);
    const edge = edgeNear(middle, period ?? 1);
    const at = hi - edge > edge - lo ? edge + margin : edge - margin;
    const isWide = Math.max(hi - edge, edge - lo) > 4 * margin && lo < at && at < hi;
    if (isWide) return { node: operand, at };
    // A run's value may seem settled only because a later cut has been carried back to it.
    const quantity = cutsOn(box, node) === 0 ? undefined : 'float';
    return cutsOn(box, node, quantity) === 0 && node >= sweeper.graph.bodyStart
      ? { node, at: steps.middle, quantity }
      : undefined;
  }

  private cutOnOrder(box: Box, node: number): Cut | undefined {
    const { sweeper } = this;
    const [a, b] = [sweeper.graph.a[node], sweeper.graph.b[node]].map((operand) => sweeper.fact(Fact.Real, operand));
    const isOpen = a.lo < b.hi && b.lo < a.hi && a.lo < a.hi && b.lo < b.hi;
    return isOpen && cutsOn(box, node, 'order') === 0 ? { node, at: 0, quantity: 'order' } : undefined;
  }

  private slice(box: Box, singular: number, isAtHazard: boolean): Cut | undefined {
    const { sweeper } = this;
    const node = this.subjectOf(singular);
    if (isAtHazard || node < sweeper.graph.inputs.length || sweeper.isProduct(singular)) return undefined;
    const values = realValues(sweeper, box, node);
    // No slice is finer than the operand's error, which the float run's value may stray by.
    const finest = Math.max(sweeper.fact(Fact.Error, node).magnitude, Number.MIN_VALUE);
    for (const point of SINGULARITIES[sweeper.graph.op[singular]]?.slice(1) ?? []) {
      const at = sliceAt(values, point as number, finest);
      if (at !== undefined) return { node, at };
    }
    return undefined;
  }
}
