/** The error of a graph's results as something to maximise: its bound on a box, and its value near a point. */

import { type Measure, Op } from '../semantics/graph.js';
import type { Box, Cut } from './box.js';
import type { Interval } from './interval.js';
import type { Leaf } from './proof.js';
import type { Estimate } from './search.js';
import { stepsOf } from './slices.js';
import { Splitter } from './split.js';
import { Fact, type Flip, type Hazard, type Sweeper } from './sweep/sweeper.js';

/** `safety`: no error at all, only whether anything can fail. */
export type Goal = Measure | 'safety';

export interface BoxEstimate extends Estimate {
  readonly hazard: Hazard | undefined;
  /** For each result: its bound, and the ends of its real value. Both are empty unless the box has a bound. */
  readonly each: readonly number[];
  readonly ranges: readonly Interval[];
  readonly flips: readonly Flip[];
  /** Whether more symbols could tighten it. */
  readonly isSaturated: boolean;
  /** What its forward sweep cost. */
  readonly steps: number;
  /** Where best to split; missing if that is impossible or will never be needed. */
  readonly cut: Cut | undefined;
}

export const FEW_SYMBOLS = 32;
export const INTERVALS: Leaf = { kind: 'leaf', symbols: 0, bernstein: false };

export class Objective {
  /** What each result's error counts for, so that a small one is not left loose beside a large one. */
  weights: readonly number[] | undefined;
  /** The hazard that the last probe ran into. */
  hazardNear: Hazard | undefined;
  readonly splitter: Splitter;
  private steps: readonly number[] | undefined;

  /** With `onlyFlips`, boxes in which the runs agree on every branch count as empty. */
  constructor(
    readonly sweeper: Sweeper,
    private readonly goal: Goal,
    private readonly onlyFlips = false,
  ) {
    this.splitter = new Splitter(sweeper);
  }

  /** `floor`: a box whose bound is no higher will not be split. */
  onBox(box: Box, leaf: Leaf, floor: number): BoxEstimate {
    const { sweeper, splitter } = this;
    const before = sweeper.steps;
    const outcome = sweeper.sweep(box, leaf);
    const steps = sweeper.steps - before;
    const { flips, guards, isSaturated } = sweeper;
    if (typeof outcome === 'object') {
      // That a loop ends follows from what its steps compute, never from a cut of its test.
      const cut = splitter.forNodes(
        box,
        [...guards, ...this.causesOf(outcome)],
        outcome.code === 'limit' ? 'inputs' : 'anywhere',
      );
      return { bound: Infinity, leaf, hazard: outcome, each: [], ranges: [], flips, isSaturated, steps, cut };
    }
    const each = outcome && (flips.length > 0 || !this.onlyFlips) ? this.errors() : undefined;
    if (!each)
      return {
        bound: -Infinity,
        leaf,
        hazard: undefined,
        each: [],
        ranges: [],
        flips: [],
        isSaturated,
        steps,
        cut: undefined,
      };
    const { results } = sweeper.graph;
    const worst = this.worstOf(each);
    const bound = this.weigh(each, worst);
    const ranges = results.map(({ node }) => sweeper.fact(Fact.Real, node));
    const cut = bound > floor ? this.cutFor(box, results[worst].node, bound) : undefined;
    return { bound, leaf, hazard: undefined, each, ranges, flips, isSaturated, steps, cut };
  }

  /** Sweeps near a point, and says whether it is admissible and meets no hazard. */
  sweepNear(point: readonly number[], leaf: Leaf): boolean {
    const { sweeper } = this;
    if (!point.every(Number.isFinite)) return false;
    const admissible = point.map((x, i) => (sweeper.graph.inputs[i].whole ? Math.round(x) : x));
    let outcome = sweeper.sweepNear(admissible, leaf);
    // Intervals that blow up make any loop look endless.
    if (typeof outcome === 'object' && outcome.code === 'limit' && leaf.symbols === 0)
      outcome = sweeper.sweepNear(admissible, { ...leaf, symbols: FEW_SYMBOLS, relations: true });
    if (typeof outcome === 'object') this.hazardNear = outcome;
    return outcome === true;
  }

  /** Each result's bound near a point, unless the point is excluded or meets a hazard. */
  eachNear(point: readonly number[], leaf: Leaf): number[] | undefined {
    const counts = this.sweepNear(point, leaf) && (this.sweeper.flips.length > 0 || !this.onlyFlips);
    return counts ? this.errors() : undefined;
  }

  near(point: readonly number[], leaf: Leaf): number {
    const each = this.eachNear(point, leaf);
    return each && !this.isOnStep() ? this.weigh(each, this.worstOf(each)) : -Infinity;
  }

  /** Whether the last sweep left a step in doubt. Cuts on its value may lower that bound, so it is no floor. */
  private isOnStep(): boolean {
    const { sweeper } = this;
    this.steps ??= stepsOf(sweeper.graph);
    const matters = (node: number): boolean => sweeper.flips.length > 0 || !sweeper.fact(Fact.Adjoint, node).isZero;
    return this.steps.some((node) => sweeper.isCut(node) && matters(node) && !sweeper.fact(Fact.Error, node).isZero);
  }

  /** Missing if the two sweeps contradict each other, which shows the box to be empty. */
  private errors(): number[] | undefined {
    const { sweeper, goal } = this;
    const { results } = sweeper.graph;
    // Every box keeps this array, and one that is grown by `push` has room for 17.
    const each = new Array<number>(results.length);
    for (let i = 0; i < results.length; i++) {
      const bound = goal === 'safety' ? 0 : sweeper.errorOf(results[i], goal);
      if (bound === undefined) return undefined;
      each[i] = bound;
    }
    return each;
  }

  private weigh(each: readonly number[], result: number): number {
    return each.length === 0 ? 0 : each[result] * (this.weights?.[result] ?? 1);
  }

  private worstOf(each: readonly number[]): number {
    let worst = 0;
    for (let i = 1; i < each.length; i++) if (this.weigh(each, i) > this.weigh(each, worst)) worst = i;
    return worst;
  }

  private cutFor(box: Box, result: number, bound: number): Cut | undefined {
    const { splitter, sweeper, goal } = this;
    if (bound < Infinity && goal !== 'safety') return splitter.forError(box, result, goal);
    const wildTests = sweeper.flips.filter(({ jump }) => jump === Infinity).map(({ test }) => test);
    return splitter.forNodes(box, [result, ...wildTests]);
  }

  /** The nodes whose values decide whether a hazard is real. */
  causesOf({ node, code }: Pick<Hazard, 'node' | 'code'>): number[] {
    const { op, a, b } = this.sweeper.graph;
    if (op[node] === Op.Input) return [node];
    if (op[node] === Op.Literal || op[node] === Op.Unreachable) return [];
    if (op[node] === Op.Div && code !== 'overflow') return [b[node]];
    return b[node] < 0 ? [a[node]] : [a[node], b[node]];
  }
}
