/** Separates the error of runs that take the same branches from that of runs that do not. */

import { type Graph, Op } from '../semantics/graph.js';
import { conclude, coverOf, type Maximum } from './conclude.js';
import { casesFor } from './deepen.js';
import type { Effort } from './effort.js';
import { maximise } from './maximise.js';
import { Objective } from './objective.js';
import type { Analysis, TestReport } from './results.js';
import type { Stepwise } from './stepwise.js';
import type { Flip, Sweeper } from './sweep/sweeper.js';

/** The multiple of the default effort for the part of the error that does not decide the bound. */
const SIDE_SHARE = 0.25;

type Stability = Pick<Analysis, 'stableError' | 'unstableError' | 'tests'>;

const flipsOf = (maximum: Maximum): Flip[] => coverOf(maximum).flatMap(({ flips }) => flips);

/** `whole` is the search over all runs, and `bound` what it proved. */
export function* stabilityOf(sweeper: Sweeper, whole: Maximum, bound: number, effort: Effort): Stepwise<Stability> {
  const { graph } = sweeper;
  let flips = sweeper.tape.hasBranches ? flipsOf(whole) : [];
  let [stableError, unstableError] = [bound, bound];
  const side = { ...effort, share: SIDE_SHARE, target: undefined };
  const boundOf = (maximum: Maximum): number =>
    maximum.search.top.priority === Infinity ? Infinity : conclude(maximum, graph.results.length).value;

  const { estimate } = whole.search.top;
  if (flips.length > 0 && (estimate.flips.length > 0 || estimate.hazard)) {
    const { cases } = sweeper;
    sweeper.cases = casesFor({ assumeStability: true });
    stableError = Math.min(bound, boundOf(yield* maximise(new Objective(sweeper, 'absolute'), side)));
    sweeper.cases = cases;
  } else if (flips.length > 0) {
    const unstable = yield* maximise(new Objective(sweeper, 'absolute', true), side);
    if (boundOf(unstable) < Infinity) [unstableError, flips] = [Math.min(bound, boundOf(unstable)), flipsOf(unstable)];
  }
  const tests = effort.assumeStability || !sweeper.tape.hasBranches ? [] : reportTests(sweeper, graph, flips);
  return { stableError, unstableError: flips.length > 0 ? unstableError : undefined, tests };
}

/** One report for each comparison in the source on which a branch depends. */
export function reportTests({ tape }: Sweeper, graph: Graph, flips: readonly Flip[]): TestReport[] {
  const reports = new Map<string, TestReport>();
  const include = (test: number, stable: boolean, margin: number, jump: number): void => {
    const at = graph.locate(test);
    const place = `${at.file}:${at.line}:${at.column}`;
    const known = reports.get(place) ?? { at, stable, margin, jump };
    reports.set(place, {
      at,
      stable: stable && known.stable,
      margin: Math.max(margin, known.margin),
      jump: Math.max(jump, known.jump),
    });
  };
  const isComparison = (node: number): boolean => graph.op[node] === Op.Negative || graph.op[node] === Op.Zero;
  for (let node = graph.bodyStart; node < graph.size; node++) {
    if (graph.op[node] !== Op.If) continue;
    for (const atom of tape.atoms(graph.a[node])) if (isComparison(atom.node)) include(atom.node, true, 0, 0);
  }
  for (const { test, margin, jump } of flips) include(test, false, margin, jump);
  return [...reports.values()];
}
