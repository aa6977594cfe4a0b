/** The analysis of a function with state. Each bound here is the kernel's own, whether or not a certificate is written. */

import { boundsOf } from '../../check/induction/rule.js';
import type { Graph as KernelGraph } from '../../check/statement.js';
import { Rational } from '../../fp754/rational.js';
import { doubleBelow } from '../../fp754/round.js';
import { evaluate } from '../../semantics/evaluate.js';
import { type Budget, type Fuel, type Graph, INITIAL_FUEL, type Measure } from '../../semantics/graph.js';
import { unroll } from '../../semantics/state/unroll.js';
import { analyzeStepwise, outcomeOf, UnsoundnessError } from '../analyze.js';
import { deepen } from '../deepen.js';
import type { Effort } from '../effort.js';
import { confirmed, needsFuel } from '../failures.js';
import type { Analysis, AnalysisSettings, Bound, Diagnostic, Witness } from '../results.js';
import type { Stepwise } from '../stepwise.js';
import { confirm } from '../witness/confirm.js';
import { explainCalls } from './explain.js';
import { testsOf } from './flips.js';
import { growthOf } from './growth.js';
import { mayFlip, whyUnbounded, whyVacuous } from './messages.js';
import { isVacuous, type Proved, Prover, type Subject } from './prove.js';
import { type Observations, observe, type Sequence } from './sequences.js';

/** How often a loop within the step is unfolded further, because a later call may take longer over it than the first. */
const MOST_DEEPENINGS = 3;

function confirmFailure(step: Graph, { calls, point: pointOf }: Sequence): Diagnostic | undefined {
  const [graph, point] = [unroll(step, calls, 'last'), pointOf()];
  const { admissible, floatFailure: float, realFailure: real } = evaluate(graph, point, { digits: 0 });
  const failure = float && (!real || float.node <= real.node) ? float : real;
  if (!admissible || !failure || needsFuel(graph, failure.node)) return undefined;
  const run = float?.node === real?.node ? 'both' : failure === float ? 'float' : 'real';
  const diagnostic = confirmed(graph, { ...failure, run, point });
  return { ...diagnostic, message: `in call ${calls}, ${diagnostic.message}`, calls };
}

/** The witness is the one for the absolute error, whatever the measure. */
function confirmError(
  step: Graph,
  seen: Observations | undefined,
  goal: Parameters<typeof confirm>[2],
): Witness | undefined {
  if (!seen?.worst) return undefined;
  const { calls, point } = seen.worst;
  const graph = unroll(step, calls, 'last');
  const witness = confirm({ ...graph, results: graph.results.filter(({ hidden }) => !hidden) }, point(), goal);
  return witness && { ...witness, calls };
}

function boundOf(
  { kernel }: Subject,
  { results, proof, induction, boxes }: Proved,
  measure: Measure,
): Bound | undefined {
  const each = boundsOf(kernel, results, measure);
  const value = each.reduce((p, q) => Math.max(p, q), 0);
  return value < Infinity ? { measure, value, each, proof, induction, boxes: boxes.length, peaks: [] } : undefined;
}

/** `build` unfolds one call, and `translate` gives that graph as the kernel reads it from a certificate. */
export function* analyzeState(
  build: (fuel: Fuel) => Graph,
  translate: (graph: Graph) => KernelGraph,
  settings: AnalysisSettings,
): Stepwise<Analysis> {
  const { steps = Infinity, budgets = [] } = settings;
  const firstCall = yield* deepen(build, { ...settings, target: Number.MAX_VALUE });
  if (!Number.isFinite(firstCall.search.top.priority)) return { ...(yield* analyzeStepwise(build, settings)), steps };

  const limits = budgets.map(({ measure, limit }) => (measure === 'absolute' ? doubleBelow(limit) : -1));
  const effort: Effort = { ...settings, target: limits.length > 0 ? Math.min(...limits) : undefined };
  let { graph } = firstCall.objective.sweeper;
  for (let deepenings = 0; ; deepenings++) {
    const subject = { graph, kernel: translate(graph) };
    const prover = new Prover(subject, effort);
    const proved = yield* prover.prove(steps);
    const node = prover.hazard?.node;
    if (proved || node === undefined || !needsFuel(graph, node) || deepenings === MOST_DEEPENINGS) {
      const analysis = conclusionOf(subject, proved, node, settings);
      const [flip] = analysis.absolute || analysis.growth ? [] : firstCall.search.top.estimate.flips;
      const hint = flip && mayFlip(firstCall.objective.sweeper.graph, flip.test);
      return hint ? { ...analysis, diagnostics: [...analysis.diagnostics, hint] } : analysis;
    }
    graph = build(new Map(graph.fuel).set(graph.a[node], 4 * (graph.fuel.get(graph.a[node]) ?? INITIAL_FUEL)));
  }
}

function conclusionOf(
  subject: Subject,
  proved: Proved | undefined,
  hazard: number | undefined,
  settings: AnalysisSettings,
): Analysis {
  const { graph } = subject;
  const { steps = Infinity, budgets = [], assumeStability } = settings;
  const boundIn = (measure: Measure): Bound | undefined => proved && boundOf(subject, proved, measure);
  const absolute = boundIn('absolute');
  const worst = Math.max(0, absolute?.each.indexOf(absolute.value) ?? 0);
  let observations: Observations | undefined;
  const seen = (): Observations | undefined => (observations ??= observe(graph, worst, steps));

  const witnessFor = (measure: Measure): Witness | undefined => {
    const witness = confirmError(graph, seen(), { measure, assumeStability });
    const bound = witness && boundIn(measure)?.each[witness.result];
    if (witness && bound !== undefined && witness.error.compare(Rational.fromDouble(bound)) > 0) {
      throw new UnsoundnessError(`a witnessed error is above the ${measure} bound ${bound}`);
    }
    return witness;
  };
  const judge = (budget: Budget) => outcomeOf(budget, boundIn(budget.measure), () => witnessFor(budget.measure));
  const common = {
    graph,
    steps,
    budgets: budgets.map(judge),
    witness: settings.witness ? witnessFor('absolute') : undefined,
  };

  if (!proved || !absolute) {
    const { failing, errors = [] } = seen() ?? {};
    const failure = failing && confirmFailure(graph, failing);
    // Where time ran out, a slow approach to a bound would pass for growth.
    const isCutShort = settings.interrupted?.(0) === true;
    const growth = isCutShort ? undefined : growthOf(failing ? errors.slice(0, failing.calls - 1) : errors);
    const diagnostics = [
      ...(failure ? [failure] : []),
      ...(!failure || growth ? [whyUnbounded(graph, steps, growth, hazard)] : []),
    ];
    return { ...common, status: 'unbounded', diagnostics, growth };
  }

  const vacuous = proved.results.findIndex((span, i) => isVacuous(span) && !graph.results[i].boolean);
  const growth = vacuous < 0 ? undefined : growthOf(seen()?.errors ?? []);
  const relative =
    settings.relative || budgets.some(({ measure }) => measure === 'relative') ? boundIn('relative') : undefined;
  const tests = assumeStability ? [] : testsOf(graph, proved);
  return {
    ...common,
    status: 'bounded',
    diagnostics: vacuous < 0 ? [] : [whyVacuous(graph, vacuous, steps, growth)],
    growth,
    absolute,
    relative,
    ranges: proved.results.map(({ real }) => [real.lo, real.hi]),
    stableError: absolute.value,
    unstableError: tests?.every(({ stable }) => stable) ? undefined : absolute.value,
    tests,
    explanation: settings.explain ? explainCalls(subject, proved, worst, assumeStability ?? false) : undefined,
  };
}
