/**
 * The rule of induction over calls. The lead-in is bounded as it is unrolled, and must leave the state within the
 * invariant. Suppose that every later call so far began within it and kept its nodes within it. Then `Step.nodesOf`
 * encloses those nodes in the next call, so if they are within the invariant, the cases cover that call too and show
 * that it does not fail. `Step.resultsOf` then encloses its results, and if the new state is within the invariant, the
 * supposition holds for one call more.
 */

import { divUp } from '../kernel/directed.js';
import { isEmpty, mag, mig } from '../kernel/interval.js';
import { power, quantumAt } from '../kernel/rounding.js';
import { type Claim, type Goal, type Graph, insist, type Proof } from '../statement.js';
import { proveLeadIn } from './lead-in.js';
import { areWithin, casesOf, type Induction, isWithin, join, type Span } from './statement.js';
import { type Case, Step } from './step.js';

/** Encloses each result over all the calls, in none of which a run fails, or throws a `CertificateError`. */
function proveByInduction(graph: Graph, induction: Induction, proof: Proof, isStable: boolean): readonly Span[] {
  const { steps, leadIn, leadInProof, invariant, window } = induction;
  const first = proveLeadIn(graph, leadIn, leadInProof, isStable);
  if (!invariant || first.states.some(({ real }) => isEmpty(real))) return first.results;
  const keeps = (state: Span, i: number): boolean => isWithin(state, invariant.states[i]);
  insist(first.states.every(keeps), 'its state does not start within its invariant');

  const step = new Step(graph, isStable);
  const cases: Case[] = [];
  for (const { bounds, leaf } of casesOf(graph, proof)) {
    const found = step.caseOf(invariant, bounds, leaf);
    if (found) cases.push(found);
  }
  const run = { start: first.states, calls: steps - leadIn, window };
  const wanted = { real: [...invariant.nodes.real.keys()], error: [...invariant.nodes.error.keys()] };
  const nodes = step.nodesOf(wanted, invariant.states, cases, run);
  const results = step.resultsOf(invariant.states, cases, run).map(({ span }) => span);
  const isKept = areWithin(nodes, invariant.nodes) && step.states.every(({ result }, i) => keeps(results[result], i));
  insist(isKept, 'its proof does not show that a call keeps its invariant');
  return results.map((span, i) => join(span, first.results[i]));
}

export const replayInduction = (graph: Graph, claim: Claim, induction: Induction): number[] =>
  boundsOf(graph, proveByInduction(graph, induction, claim.proof, claim.assumeStability), claim.measure);

/** Neither a number's magnitude nor its ulp is less than at the smallest that it can be. */
export function boundsOf({ results }: Graph, spans: readonly Span[], measure: Goal['measure']): number[] {
  return spans.map(({ real, error }, i) => {
    const size = isEmpty(error) ? 0 : Math.abs(mag(error));
    if (measure === 'absolute' || size === 0) return size;
    const { format } = results[i];
    return divUp(size, measure === 'relative' ? mig(real) : power(format.radix, quantumAt(mig(real), format)).lo);
  });
}
