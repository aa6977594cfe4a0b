/** Drives the branch and bound on an error: splits the top box, and now and then looks at how low the bound can go. */

import { type Cut, halves, WHOLE_BOX } from './box.js';
import type { Maximum } from './conclude.js';
import { DEFAULT_BOXES, DEFAULT_STEPS, DEFAULT_TOLERANCE, type Effort, FEW_STEPS, hasStalled } from './effort.js';
import { Methods, type Searcher } from './methods.js';
import { type BoxEstimate, INTERVALS, type Objective } from './objective.js';
import { estimateByPoints } from './points.js';
import { climb, type Peak, probesFor } from './probe.js';
import type { Leaf } from './proof.js';
import { Search } from './search.js';
import type { Stepwise } from './stepwise.js';

/** While a search is cheap it aims for this share of the tolerance, which usually costs a few more boxes. */
const SHARE_WHILE_CHEAP = 0.4;
/** Probes cannot see a jump, nor an edge that only rounding crosses. Dives can, and go this deep for each input. */
const LEVELS_PER_INPUT = 12;
/** Dives start once the search has this many boxes for each of their levels, and so take a small part of its time. */
const BOXES_PER_LEVEL = 6;
/** After one that has found no more than the probes, they wait until there are this many times the boxes. */
const PAUSE_FOR_DIVES = 4;
/** A cut earns its full reward if both halves close this share of the gap to the floor, taken as at least `leastGap`. */
const USEFUL_CUT = { share: 0.02, leastGap: 1e-3 };
/** As a share of its size, the width of a range that holds few. */
const FEW_DOUBLES = 64 * Number.EPSILON;
const NEAR_TARGET_SHARE = 8;
/** The caller is asked whether to go on after this many steps, and gets a turn of its own after this many such bits. */
const STEPS_PER_BIT = 1000;
const BITS_PER_PAUSE = 16;
const MOST_WEIGHTED_RESULTS = 16;

export function* maximise(objective: Objective, effort: Effort): Stepwise<Maximum> {
  const maximiser = new Maximiser(objective, effort);
  for (let round = 1; !effort.interrupted?.(maximiser.search.boxes) && maximiser.advanceABit(); round++) {
    if (round % BITS_PER_PAUSE === 0) yield;
  }
  if (!effort.interrupted?.(maximiser.search.boxes)) maximiser.tryPoints();
  return maximiser;
}

class Maximiser implements Maximum, Searcher {
  search: Search<BoxEstimate>;
  peak: Peak = { point: [], value: -Infinity };
  readonly tolerance: number;
  private readonly methods: Methods;
  private readonly firstStep: number;
  private readonly history: { boxes: number; bound: number }[] = [];
  /** Estimates that the current method did not beat. */
  private readonly upToDate = new Set<BoxEstimate>();
  private nextReview = 1;
  private nextDive = 0;
  /** The highest bound at which a dive has settled. */
  private attained = 0;

  constructor(
    readonly objective: Objective,
    private readonly effort: Effort,
  ) {
    this.methods = new Methods(this, effort);
    this.tolerance = effort.tolerance ?? DEFAULT_TOLERANCE;
    this.firstStep = objective.sweeper.steps;
    if (effort.target === undefined) objective.weights = weightsFor(objective);
    this.search = new Search((box) => objective.onBox(box, this.method, this.floor));
  }

  /** Gives `false` if it is time to stop. */
  advanceABit(): boolean {
    const end = this.steps + STEPS_PER_BIT;
    while (this.steps < end) if (!this.advance()) return false;
    return true;
  }

  /** Does one thing to lower the bound, or gives `false` if it is time to stop. */
  private advance(): boolean {
    const { search, floor } = this;
    const { box, estimate, priority } = search.top;
    if (priority <= floor) return false;
    if (search.boxes >= this.nextReview) return this.review();
    if (this.isSpent) return false;
    if (estimate.leaf !== this.method && !this.upToDate.has(estimate)) {
      const better = this.objective.onBox(box, this.method, floor);
      const kept = better.bound <= estimate.bound ? better : { ...estimate, cut: better.cut };
      this.upToDate.add(kept);
      search.reviseTop(kept);
    } else if (estimate.cut) this.split(estimate.cut, estimate.bound, floor);
    else return this.escalate();
    return true;
  }

  /** At the end: replaces the search by one leaf that visits every point, if that does better. */
  tryPoints(): void {
    const { boxes, top } = this.search;
    const isOpen = top.priority > (this.effort.target ?? 0) && this.effort.maxBoxes === undefined;
    const estimate = isOpen && estimateByPoints(this.objective, top.priority);
    if (!estimate) return;
    this.search = new Search(() => estimate);
    this.search.boxes += boxes;
  }

  get steps(): number {
    return this.objective.sweeper.steps - this.firstStep;
  }

  /** The multiple of the default effort: more where a target is within reach. */
  get share(): number {
    const { share = 1, target } = this.effort;
    if (target === undefined) return share;
    return this.floor === target && this.search.top.priority <= 2 * target ? NEAR_TARGET_SHARE * share : share;
  }

  private get method(): Leaf {
    return this.methods.current;
  }

  private split(cut: Cut, bound: number, floor: number): void {
    const gain = Math.max(0, bound - this.search.splitTop(cut));
    const gap = Math.max(bound - floor, USEFUL_CUT.leastGap * bound);
    if (bound < Infinity) this.objective.splitter.learn(cut, Math.min(1, gain / gap / USEFUL_CUT.share) || 0);
  }

  /** No splitting is expected to bring the bound below this. */
  private get reached(): number {
    return Math.max(this.peak.value, this.attained);
  }

  /** The bound that is good enough. */
  private get floor(): number {
    const { target } = this.effort;
    return target !== undefined && this.reached <= target ? target : this.reached * (1 + this.aim);
  }

  /** How close to the probes is close enough. */
  private get aim(): number {
    return this.steps < FEW_STEPS ? SHARE_WHILE_CHEAP * this.tolerance : this.tolerance;
  }

  private get isSpent(): boolean {
    const { maxBoxes } = this.effort;
    const boxes = this.search.boxes + 2;
    if (maxBoxes !== undefined) return boxes > maxBoxes;
    const { share } = this;
    return boxes > share * DEFAULT_BOXES || this.steps > share * DEFAULT_STEPS;
  }

  private get hasStalled(): boolean {
    const { search, reached, floor } = this;
    const bound = search.top.priority;
    const earlier = this.history.findLast(({ boxes }) => 2 * boxes <= search.boxes)?.bound;
    // A target that one more such gain would reach is worth it, however small the gain.
    if (earlier === undefined || (floor === this.effort.target && earlier - bound >= bound - floor)) return false;
    const progress = { bound, earlier, reached, floor, isDeep: search.top.depth > this.diveDepth };
    return hasStalled(progress, this.tolerance, this.steps / this.share);
  }

  /** Every so often: probes the top box, tries another method on it, and asks whether to go on. */
  private review(): boolean {
    const { search, objective } = this;
    this.nextReview = Math.max(8, 1.5 * search.boxes);
    if (this.canAfford(probesFor(objective.sweeper.graph.inputs.length))) this.probe();
    // Intervals can be as far off near a point as on the box, so agreement between the two is checked once, if cheap.
    const isDoubted = search.boxes === 1 && this.steps < 2 * FEW_STEPS;
    if (isDoubted || search.top.priority > this.floor) this.escalate();
    if (search.top.priority > this.floor) this.methods.relax();
    if (search.top.priority > this.floor && this.canDive) {
      const settled = this.dive();
      this.attained = Math.max(this.attained, settled);
      if (settled > 0 && settled <= this.peak.value * (1 + this.tolerance))
        this.nextDive = PAUSE_FOR_DIVES * search.boxes;
    }
    this.history.push({ boxes: search.boxes, bound: search.top.priority });
    return !(search.top.priority === Infinity ? this.effort.isHopeless?.(search.top, search.boxes) : this.hasStalled);
  }

  private probe(): void {
    const { search, objective } = this;
    const ranges = objective.sweeper.inputsOf(search.top.box);
    // A probe stands for a neighbourhood, so it says nothing of a box whose few values can be taken one by one.
    if (search.top.depth > 0 && ranges.every(([lo, hi]) => hi - lo <= FEW_DOUBLES * Math.abs(hi))) return;
    const peak = climb(ranges, (point) => objective.near(point, this.method), search.top.priority / (1 + this.aim));
    if (peak.value > this.peak.value && peak.value < Infinity) this.peak = peak;
  }

  /** Whether looking around with this many sweeps costs no more than the search so far, or little in any case. */
  private canAfford(sweeps: number): boolean {
    return sweeps * this.search.top.estimate.steps <= Math.max(this.steps, DEFAULT_STEPS / 3);
  }

  private get canDive(): boolean {
    const { boxes, top } = this.search;
    // Where a precondition shuts out every probe, only a dive can show when to stop.
    const wait = this.reached === 0 && this.objective.sweeper.graph.precondition >= 0 ? 1 : BOXES_PER_LEVEL;
    const isDue = boxes >= Math.max(this.nextDive, wait * this.diveDepth);
    return top.priority < Infinity && isDue && this.canAfford(2 * this.diveDepth);
  }

  private get diveDepth(): number {
    return LEVELS_PER_INPUT * this.objective.sweeper.graph.inputs.length;
  }

  /** Follows the higher half of the top box down to a tiny one. If the bound has settled there, no splitting beats it. */
  private dive(): number {
    const bounds: number[] = [];
    let { box, estimate } = this.search.top;
    while (estimate.cut && bounds.length < this.diveDepth) {
      const [low, high] = halves(box, estimate.cut).map((half) => ({
        box: half,
        estimate: this.objective.onBox(half, this.method, 0),
      }));
      ({ box, estimate } = low.estimate.bound > high.estimate.bound ? low : high);
      bounds.push(estimate.bound);
    }
    const earlier = estimate.cut ? bounds[bounds.length >> 1] : estimate.bound;
    return estimate.bound < Infinity && earlier <= estimate.bound * (1 + this.tolerance / 2) ? estimate.bound : 0;
  }

  /** Says whether a stronger method was taken up. What probes and dives had found by the old one then counts no more. */
  private escalate(): boolean {
    if (!this.methods.strengthen()) return false;
    const { point, value } = this.peak;
    const isRetried = value > -Infinity && this.canAfford(2);
    this.peak = { point, value: isRetried ? this.objective.near(point, this.method) : -Infinity };
    this.attained = 0;
    this.upToDate.clear();
    return true;
  }
}

/** With a few results, each counts relative to the error that it seems to have. */
function weightsFor(objective: Objective): number[] | undefined {
  const { results, inputs, size } = objective.sweeper.graph;
  const isCheap = probesFor(inputs.length) * size < FEW_STEPS;
  if (results.length < 2 || results.length > MOST_WEIGHTED_RESULTS || !isCheap) return undefined;
  const seen = results.map(() => 0);
  climb(objective.sweeper.inputsOf(WHOLE_BOX), (point) => {
    const each = objective.eachNear(point, INTERVALS) ?? [];
    each.forEach((value, i) => {
      seen[i] = Math.max(seen[i], value);
    });
    return each.reduce((sum, value) => sum + value, 0);
  });
  const largest = Math.max(...seen);
  return largest > 0 && largest < Infinity
    ? seen.map((value) => (value > 1e-30 * largest ? largest / value : 1))
    : undefined;
}
