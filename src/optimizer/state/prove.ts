/** The ways to bound repeated calls, cheapest first: which lead-in to unroll, and how finely to divide a call. */

import { type LeadIn, proveLeadIn } from '../../check/induction/lead-in.js';
import { join, type Span } from '../../check/induction/statement.js';
import { Step } from '../../check/induction/step.js';
import { Hazard } from '../../check/kernel/facts.js';
import { isEmpty, mag, width } from '../../check/kernel/interval.js';
import { CertificateError, type Graph as KernelGraph, type Proof as Steps } from '../../check/statement.js';
import type { Graph } from '../../semantics/graph.js';
import { sizeOfCall, unroll } from '../../semantics/state/unroll.js';
import { type Box, WHOLE_BOX } from '../box.js';
import { conclude } from '../conclude.js';
import { sweeperFor } from '../deepen.js';
import type { Effort } from '../effort.js';
import { maximise } from '../maximise.js';
import { Objective } from '../objective.js';
import type { Proof } from '../proof.js';
import type { Stepwise } from '../stepwise.js';
import { Cutter } from './cuts.js';
import type { Induction } from './induction.js';
import { findInvariant } from './invariant.js';
import { INTERVALS, planLeadIn } from './lead-in.js';
import { hasShrunk, type Reached, valuesReached } from './reach.js';

/** A step as the search has it, and as the kernel does. Their nodes have the same numbers. */
export interface Subject {
  readonly graph: Graph;
  readonly kernel: KernelGraph;
}

/** What the kernel has derived of each result, and how. */
export interface Proved {
  readonly results: readonly Span[];
  /** Of each state as any call begins. */
  readonly states: readonly Span[];
  readonly induction: Induction;
  readonly proof: Proof;
  /** They cover any call from within the invariant. */
  readonly boxes: readonly Box[];
}

interface Beginning extends LeadIn {
  readonly leadInProof: Proof;
  readonly reached?: Reached;
}

/**
 * Calls to unroll, cases to divide a call into, and the kernel's steps to spend, cheapest first. A transient may have to
 * die away before the step is seen to contract.
 */
// biome-ignore format: a table
const PLANS = [[0, 1, 1e5], [64, 1, 1e5], [0, 16, 1.5e5], [512, 1, 2e5], [0, 128, 6e5], [64, 16, 2e5], [0, 512, 6e5]] as const;
/** Unrolling is tried for this many calls even where an invariant serves, since it divides the inputs. */
const FEW_CALLS = 64;
/** No plan is begun after this many steps: without a useful bound, and with one. */
const WORK = { seeking: 8e5, polishing: 4e4 };
/** The nodes of a graph that is all the calls. */
const MOST_UNROLLED = 2 ** 18;

function stepsOf(proof: Proof): Steps {
  const steps: Steps[number][] = [];
  for (const pending = [proof]; pending.length > 0; ) {
    const tree = pending.pop() as Proof;
    steps.push(tree);
    if (tree.kind === 'split') pending.push(tree.above, tree.below);
  }
  return steps;
}

/** An error that is no smaller than the value's whole range says only that both runs stay in that range. */
export const isVacuous = ({ real, error }: Span): boolean =>
  mag(error) > 0 && mag(error) >= width(real) / 4 && mag(error) > mag(real) / 64;

/** The geometric mean of the errors, so that each result counts however small it is. */
function scoreOf({ results }: Proved): number {
  const sizes = results.map(({ error }) => Math.max(mag(error), Number.MIN_VALUE));
  return Math.exp(sizes.reduce((sum, size) => sum + Math.log(size), 0) / sizes.length);
}

const better = (x: Proved | undefined, y: Proved | undefined): Proved | undefined =>
  x && (!y || scoreOf(x) <= scoreOf(y)) ? x : y;

export class Prover {
  /** The last operation that could not be shown to be safe. */
  hazard: Hazard | undefined;
  private readonly step: Step;
  private readonly cutter: Cutter;
  private readonly beginnings = new Map<string, Beginning | undefined>();

  constructor(
    private readonly subject: Subject,
    private readonly effort: Effort,
  ) {
    this.step = new Step(subject.kernel, effort.assumeStability ?? false);
    this.cutter = new Cutter(this.step);
  }

  /** Bounds that many calls, which may be `Infinity`. */
  *prove(steps: number): Stepwise<Proved | undefined> {
    const { graph } = this.subject;
    const { isCurved } = this.cutter;
    const [before, share] = [this.spent, this.effort.share ?? 1];
    // State that the source does not have only tells the first call from the others.
    const first = graph.results.some(({ hidden }) => hidden) ? 1 : 0;
    const isShort = steps * sizeOfCall(graph) <= MOST_UNROLLED;
    let best: Proved | undefined;
    for (const plan of isCurved ? PLANS : PLANS.slice(0, 1)) {
      const [leadIn, leaves, work] = plan;
      const isUseful = best !== undefined && !best.results.some(isVacuous);
      if (this.spent - before > share * WORK[isUseful ? 'polishing' : 'seeking'] || this.meetsTarget(best)) break;
      const calls = Math.max(leadIn, first);
      if (calls < steps) best = better(best, yield* this.after(calls, steps, leaves, share * work));
      const mayGain = isShort && (isCurved || steps <= FEW_CALLS || !best) && !this.meetsTarget(best);
      if (plan === PLANS[0] && mayGain) best = better(best, yield* this.unrolled(steps));
      if (best && steps <= FEW_CALLS) break;
    }
    return best;
  }

  private get spent(): number {
    return this.step.plan.meter.spent;
  }

  private meetsTarget(proved: Proved | undefined): boolean {
    const { target = -1 } = this.effort;
    return proved?.results.every(({ error }) => mag(error) <= target) ?? false;
  }

  /** By an invariant that holds after a lead-in. */
  private *after(leadIn: number, steps: number, most: number, work: number): Stepwise<Proved | undefined> {
    const { step, cutter, effort } = this;
    const beginning = this.beginning(leadIn, steps);
    if (!beginning) return undefined;
    const { leadInProof, states: start, reached } = beginning;
    const [leaves, end] = [Math.min(most, effort.maxBoxes ?? most), this.spent + work];
    const isSpent = (): boolean => (cutter.isCurved && this.spent > end) || (effort.interrupted?.(leaves) ?? false);
    const found = yield* findInvariant({ step, cutter, start, reached, calls: steps - leadIn, leaves, isSpent });
    if (found instanceof Hazard) this.hazard = found;
    if (!found || found instanceof Hazard) return undefined;
    const { invariant, window, proof, boxes } = found;
    const results = found.results.map((span, i) => join(span, beginning.results[i]));
    const induction = { steps, leadIn, leadInProof, invariant, window };
    return { results, states: this.statesOf(results), induction, proof, boxes };
  }

  /** Missing if the lead-in cannot be shown to be safe, or no transient is seen to die away in it. */
  private beginning(leadIn: number, steps: number): Beginning | undefined {
    const key = `${leadIn} ${steps}`;
    if (this.beginnings.has(key)) return this.beginnings.get(key);
    const { graph } = this.subject;
    const reached = this.cutter.isCurved ? valuesReached(graph, leadIn, steps) : undefined;
    const isWorthwhile = leadIn <= 1 || hasShrunk(this.beginning(0, steps)?.reached, reached);
    const leadInProof = isWorthwhile ? planLeadIn(graph, leadIn) : undefined;
    const first = leadInProof && this.tryLeadIn(leadIn, leadInProof);
    const isInhabited = first && !first.states.some(({ real }) => isEmpty(real));
    const beginning = isInhabited ? { ...first, leadInProof, reached } : undefined;
    this.beginnings.set(key, beginning);
    return beginning;
  }

  /** All the calls as one graph, by the ordinary search. */
  private *unrolled(steps: number): Stepwise<Proved | undefined> {
    const graph = unroll(this.subject.graph, steps, 'every');
    const objective = new Objective(sweeperFor(graph, this.effort), 'absolute');
    const maximum = yield* maximise(objective, { ...this.effort, share: (this.effort.share ?? 1) / 4 });
    if (maximum.search.top.priority === Infinity) return undefined;
    const leadInProof = conclude(maximum, graph.results.length).tree.proof;
    const results = this.tryLeadIn(steps, leadInProof)?.results;
    const induction = { steps, leadIn: steps, leadInProof, window: 0 };
    return results && { results, states: this.statesOf(results), induction, proof: INTERVALS, boxes: [WHOLE_BOX] };
  }

  private statesOf(results: readonly Span[]): Span[] {
    const start = proveLeadIn(this.subject.kernel, 0, [INTERVALS], false).states;
    return this.step.states.map(({ result }, i) => join(start[i], results[result]));
  }

  private tryLeadIn(calls: number, proof: Proof): LeadIn | undefined {
    try {
      return proveLeadIn(this.subject.kernel, calls, stepsOf(proof), this.effort.assumeStability ?? false);
    } catch (error) {
      if (error instanceof CertificateError) return undefined;
      throw error;
    }
  }
}
