/** Where to split a box: where the sweep puts most of the blame for its slack. This is all heuristic: any cut is sound. */

import { powerOfTwo } from '../fp754/round.js';
import type { Measure } from '../semantics/graph.js';
import type { Box, Cut } from './box.js';
import { binade } from './doubles.js';
import { funnelsOf } from './funnels.js';
import { cutAtKink, isKink, Slicer } from './slices.js';
import { Fact, type Sweeper } from './sweep/sweeper.js';

/** A range whose ends are this many times apart is split by exponent rather than by value. */
const MANY_BINADES = 16;
/** A kink is preferred to an input that has up to this many times its blame. */
const KINK_PREFERENCE = 16;
const KINK_PREFERENCE_AT_HAZARD = 2;
/** Those preferences hold while so few tests can flip, and fall quickly with more. */
const FEW_FLIPS = { tests: 2, bitsForEachMore: 5 };
/** Likewise a slice. The inputs share the blame that passes through it, so it usually comes first. */
const SLICE_PREFERENCE = 1.5;
/** And a funnel, whose cut costs each box below it a second pass. It is cut no thinner than this share of its size. */
const FUNNEL = { preference: 0.9, thinnest: 2 ** -16 };

/** The number with the fewest binary digits in `[lo, hi]`: zero and the edges of binades come first. */
function simplest(lo: number, hi: number): number {
  if (lo <= 0 && hi >= 0) return 0;
  for (let unit = powerOfTwo(binade(Math.max(-lo, hi))); unit > 0; unit /= 2) {
    const candidate = Math.ceil(lo / unit) * unit;
    if (candidate <= hi) return candidate;
  }
  return lo;
}

/** A point strictly inside `[lo, hi]`, which was `span` wide at first, if there is one. */
export function splitPoint(lo: number, hi: number, span: number): number | undefined {
  if (hi <= 0 && lo < 0) {
    const mirrored = splitPoint(-hi, -lo, span);
    return mirrored === undefined ? undefined : -mirrored;
  }
  let at: number;
  if (lo < 0) at = 0;
  else if (lo > 0 && hi > MANY_BINADES * lo) at = powerOfTwo(Math.round((binade(lo) + binade(hi)) / 2));
  else if (lo === 0 && hi * MANY_BINADES < span) at = powerOfTwo(Math.max(2 * binade(hi) - binade(span), -1074));
  else at = simplest(lo + (hi - lo) * 0.3, hi - (hi - lo) * 0.3);
  return lo < at && at < hi ? at : undefined;
}

export class Splitter {
  /** The tests and absolute values, last first. */
  private readonly kinks: number[] = [];
  private funnels: readonly number[] | undefined;
  private slicer: Slicer | undefined;

  constructor(private readonly sweeper: Sweeper) {
    const { size, op } = sweeper.graph;
    for (let node = size - 1; node >= 0; node--) if (isKink(op[node])) this.kinks.push(node);
    sweeper.inputAdvice.forgetMerits();
  }

  /** `reward`, from 0 to 1, is how much the cut has helped. */
  learn({ node }: Cut, reward: number): void {
    this.sweeper.inputAdvice.learnMerit(node, reward);
  }

  /** After the error of `result` has been bounded. */
  forError(box: Box, result: number, measure: Measure): Cut | undefined {
    this.sweeper.blameError(result, measure);
    return this.choose(box, KINK_PREFERENCE);
  }

  /** After a forward sweep that could not settle something about these nodes. */
  forNodes(box: Box, nodes: readonly number[], cuts: 'inputs' | 'anywhere' = 'anywhere'): Cut | undefined {
    this.sweeper.blameValues(nodes);
    return this.choose(box, cuts === 'inputs' ? 0 : KINK_PREFERENCE_AT_HAZARD);
  }

  private choose(box: Box, preference: number): Cut | undefined {
    const { sweeper } = this;
    let best: Cut | undefined;
    let most = 0;
    const fade = this.shareForTests();
    for (const node of this.kinks) {
      const score = sweeper.blameOf(node) * preference * fade;
      const cut = score > most ? cutAtKink(sweeper, box, node) : undefined;
      if (cut) [best, most] = [cut, score];
    }
    if (sweeper.hasRelations && preference > 0) {
      this.slicer ??= new Slicer(sweeper);
      const inPrecondition = sweeper.metHazard && this.slicer.cutInPrecondition(box);
      const urgent = inPrecondition || this.slicer.cutInSliver(box) || this.slicer.cutAtFlip(box);
      if (urgent) return urgent;
      for (const node of this.slicer.candidates) {
        const score =
          this.slicer.stakeOf(node, preference === KINK_PREFERENCE) *
          SLICE_PREFERENCE *
          (isKink(sweeper.graph.op[node]) ? fade : 1);
        const cut = score > most ? this.slicer.cutFor(box, node, sweeper.metHazard) : undefined;
        if (cut) [best, most] = [cut, score];
      }
    }
    if (preference === KINK_PREFERENCE) {
      this.funnels ??= funnelsOf(sweeper.graph);
      for (const node of this.funnels) {
        const score = sweeper.blameOf(node) * sweeper.inputAdvice.meritOf(node) * FUNNEL.preference;
        const at = score > most ? this.funnelPoint(node) : undefined;
        if (at !== undefined) [best, most] = [{ node, at }, score];
      }
    }

    for (
      let node = sweeper.inputAdvice.takeBestInput(most);
      node >= 0;
      node = sweeper.inputAdvice.takeBestInput(most)
    ) {
      const at = this.inputPoint(node);
      if (at !== undefined) return { node, at };
    }
    return best;
  }

  /** Cuts at tests multiply with each other, so where many can flip, the inputs come first and rule most flips out. */
  private shareForTests(): number {
    const { flips } = this.sweeper;
    const tests = flips.length > FEW_FLIPS.tests ? new Set(flips.map(({ test }) => test)).size : 0;
    return powerOfTwo(-FEW_FLIPS.bitsForEachMore * Math.max(0, tests - FEW_FLIPS.tests));
  }

  private funnelPoint(node: number): number | undefined {
    const { lo, hi, width, magnitude } = this.sweeper.fact(Fact.Real, node);
    return width > FUNNEL.thinnest * magnitude ? splitPoint(lo, hi, width) : undefined;
  }

  private inputPoint(input: number): number | undefined {
    const { sweeper } = this;
    const { lo, hi } = sweeper.fact(Fact.Admitted, input);
    const span = sweeper.tape.root[input].width;
    if (!sweeper.graph.inputs[input].whole) return splitPoint(lo, hi, span);
    const at = Math.floor(splitPoint(lo, hi, span) ?? lo) + 0.5;
    return lo < at && at < hi ? at : undefined;
  }
}
