/** Where to split a box: where the sweep puts most of the blame for its slack. This is all heuristic: any cut is sound. */

import { Rational } from '../fp754/rational.js';
import { powerOfTwo } from '../fp754/round.js';
import type { Measure } from '../semantics/graph.js';
import type { Box, Cut } from './box.js';
import { above, binade } from './doubles.js';
import { funnelsOf } from './funnels.js';
import { cutAtKink, isKink, Slicer } from './slices.js';
import { Fact, type Sweeper } from './sweep/sweeper.js';

/** A range whose ends are this many times apart is split by exponent rather than by value. */
const MANY_BINADES = 16;
/** A kink is preferred to an input that has up to this many times its blame, by what is blamed. */
const KINK_PREFERENCE = { error: 16, values: 2 };
/** Likewise a slice. The inputs share the blame that passes through it, so it usually comes first. */
const SLICE_PREFERENCE = 1.5;
/** And a funnel, whose cut costs each box below it a second pass. It is cut no thinner than this share of its size. */
const FUNNEL = { preference: 0.9, thinnest: 2 ** -16 };
/** A test keeps its preference while so few can flip, and loses it quickly with more. */
const FEW_FLIPS = { tests: 2, bitsForEachMore: 5 };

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

interface Choice {
  readonly score: number;
  readonly cut?: Cut;
}

const NO_CHOICE: Choice = { score: 0, cut: undefined };

export class Splitter {
  /** The tests and absolute values, last first. */
  private readonly kinks: number[] = [];
  private funnels: readonly number[] | undefined;
  private knownSlicer: Slicer | undefined;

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
    return this.urgentCut(box) ?? this.inputCut(this.bestOnNodes(box, 'error'));
  }

  /** After a forward sweep that could not settle something about these nodes. */
  forNodes(box: Box, nodes: readonly number[], cuts: 'inputs' | 'anywhere' = 'anywhere'): Cut | undefined {
    this.sweeper.blameValues(nodes);
    if (cuts === 'inputs') return this.inputCut(NO_CHOICE);
    return this.urgentCut(box) ?? this.inputCut(this.bestOnNodes(box, 'values'));
  }

  /** Missing if the last sweep had no relations, and so no use for slices. */
  private get slicer(): Slicer | undefined {
    if (!this.sweeper.hasRelations) return undefined;
    this.knownSlicer ??= new Slicer(this.sweeper);
    return this.knownSlicer;
  }

  /** One that is made wherever the blame lies. */
  private urgentCut(box: Box): Cut | undefined {
    const { slicer, sweeper } = this;
    if (!slicer) return undefined;
    if (sweeper.metHazard) return slicer.cutInPrecondition(box) ?? slicer.cutInSliver(box);
    return slicer.cutInSliver(box) ?? slicer.cutAtFlip(box);
  }

  /** The best of the kinks, the slices and the funnels, after the blame for an error or for values has been shared out. */
  private bestOnNodes(box: Box, blamed: keyof typeof KINK_PREFERENCE): Choice {
    const { sweeper, slicer } = this;
    this.funnels ??= funnelsOf(sweeper.graph);
    let best = NO_CHOICE;
    if (!slicer && this.kinks.length + this.funnels.length === 0) return best;
    const offer = (score: number, cut: Cut | undefined): void => {
      if (cut) best = { score, cut };
    };
    const forTests = this.shareForTests();
    for (const node of this.kinks) {
      const score = sweeper.blameOf(node) * KINK_PREFERENCE[blamed] * forTests;
      if (score > best.score) offer(score, cutAtKink(sweeper, box, node));
    }
    for (const node of slicer?.candidates ?? []) {
      const preference = SLICE_PREFERENCE * (isKink(sweeper.graph.op[node]) ? forTests : 1);
      const score = (slicer?.stakeOf(node, blamed === 'error') ?? 0) * preference;
      if (score > best.score) offer(score, slicer?.cutFor(box, node, sweeper.metHazard));
    }
    if (blamed === 'values') return best;
    for (const node of this.funnels) {
      const score = sweeper.blameOf(node) * sweeper.inputAdvice.meritOf(node) * FUNNEL.preference;
      if (score > best.score) offer(score, this.funnelCut(node));
    }
    return best;
  }

  /** A cut on the best input, unless `rival` scores as high. */
  private inputCut(rival: Choice): Cut | undefined {
    const { inputAdvice } = this.sweeper;
    for (let node = inputAdvice.takeBestInput(rival.score); node >= 0; node = inputAdvice.takeBestInput(rival.score)) {
      const cut = this.cutOfInput(node);
      if (cut) return cut;
    }
    return rival.cut;
  }

  /** Cuts at tests multiply with each other, so where many can flip, the inputs come first and rule most flips out. */
  private shareForTests(): number {
    const { flips } = this.sweeper;
    const tests = flips.length > FEW_FLIPS.tests ? new Set(flips.map(({ test }) => test)).size : 0;
    return powerOfTwo(-FEW_FLIPS.bitsForEachMore * Math.max(0, tests - FEW_FLIPS.tests));
  }

  private funnelCut(node: number): Cut | undefined {
    const { lo, hi, width, magnitude } = this.sweeper.fact(Fact.Real, node);
    const at = width > FUNNEL.thinnest * magnitude ? splitPoint(lo, hi, width) : undefined;
    return at === undefined ? undefined : { node, at };
  }

  private cutOfInput(node: number): Cut | undefined {
    const { graph, tape } = this.sweeper;
    const { lo, hi } = this.sweeper.fact(Fact.Admitted, node);
    const inside = splitPoint(lo, hi, tape.root[node].width);
    const at = graph.inputs[node].whole ? Math.floor(inside ?? lo) + 0.5 : inside;
    if (at !== undefined) return lo < at && at < hi ? { node, at } : undefined;
    // A sliver in which a test can flip may be no more than the gap between two doubles.
    if (hi !== above(lo) || !tape.isDouble(node)) return undefined;
    return { node, at: lo, exact: Rational.fromDouble(lo).add(Rational.fromDouble(hi)).div(Rational.of(2n)) };
  }
}
