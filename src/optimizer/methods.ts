/** Which rules a search applies to its boxes. It starts with the cheapest, and takes up what gains on the top box. */

import { DEFAULT_STEPS, type Effort } from './effort.js';
import { type BoxEstimate, FEW_SYMBOLS, type Objective } from './objective.js';
import type { Peak } from './probe.js';
import type { Leaf } from './proof.js';
import type { Search } from './search.js';

/** The most symbols in a form, by level of the method, and the most that one sweep may handle in all. */
const SYMBOLS = [0, FEW_SYMBOLS, 128, 512, 2048];
const MOST_TERMS = 1.2e8;
/** With more nodes, one sweep with relations takes more than the whole default effort, and three times the memory. */
const MOST_RELATED_NODES = 4e6;
/** A stronger method is taken up where it leaves at most this share of the gap between the bound and the probes. */
const WORTHWHILE = 0.7;
/** A search takes up the relations if its bound is this far above the probes after this many boxes, or is still missing. */
const FAR_OFF = { ratio: 8, boxes: 32, boxesWithoutBound: 8 };
/** Otherwise they must gain this many tolerances on the top box, since they double the cost of each. */
const TOLERANCES_FOR_RELATIONS = 4;
/** Within this factor of the probes, they are dropped again if they gain nothing. */
const WORTH_SLICING = 4;

/** What the choice depends on. */
export interface Searcher {
  readonly objective: Objective;
  readonly search: Search<BoxEstimate>;
  readonly peak: Peak;
  readonly tolerance: number;
  /** The steps taken so far, and the multiple of the default effort that is allowed. */
  readonly steps: number;
  readonly share: number;
}

export class Methods {
  current: Leaf;
  /** The sizes of forms to choose from, smallest first. */
  private readonly symbols: readonly number[];

  constructor(
    private readonly searcher: Searcher,
    { method = 'auto' }: Effort,
  ) {
    const { graph, period } = searcher.objective.sweeper;
    const affordable = SYMBOLS.filter((symbols) => symbols * graph.size <= MOST_TERMS);
    this.symbols =
      method === 'interval' ? [0] : method === 'affine' && affordable.length > 1 ? affordable.slice(1) : affordable;
    const [symbols] = this.symbols;
    this.current = { kind: 'leaf', symbols, bernstein: method === 'bernstein', relations: period !== undefined };
  }

  /** Tries stronger methods on the top box, the cheaper first, and says whether one was taken up. */
  strengthen(): boolean {
    const before = this.current;
    this.tryRelations();
    this.trySymbols();
    if (this.current.symbols !== before.symbols) this.tryRelations();
    return this.current !== before;
  }

  /** Small boxes often need the relations no more, and are then better cut on the inputs. */
  relax(): void {
    const { objective, search, peak, tolerance } = this.searcher;
    const { box, priority } = search.top;
    if (!this.current.relations || objective.sweeper.period || priority >= WORTH_SLICING * peak.value) return;
    const plain = { ...this.current, relations: false };
    if (objective.onBox(box, plain, Infinity).bound <= priority * (1 + tolerance)) this.current = plain;
  }

  /** Relations also allow slices, whose worth no one box shows. */
  private get isFarOff(): boolean {
    const { search, peak } = this.searcher;
    const { boxes, top } = search;
    if (top.priority === Infinity) return boxes >= FAR_OFF.boxesWithoutBound;
    // Dives do not count here, since one that has no slices settles on every jump.
    return (boxes >= FAR_OFF.boxes || !top.estimate.cut) && top.priority > FAR_OFF.ratio * peak.value;
  }

  /** Evaluates the top box by another method, and takes that up if it gains this many tolerances. */
  private tryOut(method: Leaf, tolerances: number): BoxEstimate {
    const { objective, search, peak, tolerance } = this.searcher;
    const { box, priority } = search.top;
    const estimate = objective.onBox(box, method, 0);
    const reachable = Math.max(0, Math.min(peak.value, estimate.bound));
    const closesGap = estimate.bound - reachable <= WORTHWHILE * (priority - reachable);
    if (closesGap && estimate.bound * (1 + tolerance * tolerances) < priority) this.current = method;
    if (estimate.bound * (1 + tolerance) < priority) search.reviseTop(estimate);
    return estimate;
  }

  private tryRelations(): void {
    const { objective, search } = this.searcher;
    const isTooLarge = objective.sweeper.graph.size > MOST_RELATED_NODES;
    if (this.current.relations || isTooLarge || search.top.priority <= 0) return;
    const method = { ...this.current, relations: true };
    if (this.isFarOff) this.current = method;
    this.tryOut(method, TOLERANCES_FOR_RELATIONS);
  }

  private trySymbols(): void {
    const { searcher, symbols } = this;
    const { search } = searcher;
    const { leaf, isSaturated } = search.top.estimate;
    if (leaf === this.current && !isSaturated) return;
    for (let next = symbols.indexOf(this.current.symbols) + 1; next < symbols.length; next++) {
      const isMissing = search.top.priority === Infinity;
      const isSpent = searcher.steps > (isMissing ? 2 : 1) * searcher.share * DEFAULT_STEPS;
      if (search.top.priority <= 0 || (isSpent && next > 1)) return;
      const method = { ...this.current, symbols: symbols[next] };
      // Each level makes every later box several times dearer, so it must gain ever more tolerances to be kept.
      const estimate = this.tryOut(method, next ** 3);
      if (!estimate.isSaturated || !(this.current === method || isMissing)) return;
    }
  }
}
