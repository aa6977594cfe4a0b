/** The analysis of one function, from its error graph to bounds, witnesses and verdicts. */

import type { Bracket } from '../fp754/interval.js';
import { Rational } from '../fp754/rational.js';
import { doubleBelow } from '../fp754/round.js';
import type { Budget, Fuel, Graph, Measure } from '../semantics/graph.js';
import { type Box, WHOLE_BOX } from './box.js';
import { conclude, type Maximum } from './conclude.js';
import { casesFor, deepen, diagnose, sweeperFor } from './deepen.js';
import type { Effort } from './effort.js';
import { explain } from './explain.js';
import { continued } from './failures.js';
import { Interval } from './interval.js';
import { decisiveJump, isMadeByFlip, nodesInDoubt, noteOnJump } from './jumps.js';
import { maximise } from './maximise.js';
import { FEW_SYMBOLS, Objective } from './objective.js';
import { rangesOf } from './ranges.js';
import type {
  Analysis,
  AnalysisSettings,
  Bound,
  BudgetOutcome,
  Diagnostic,
  Enclosure,
  SearchSettings,
  Witness,
} from './results.js';
import { stabilityOf } from './stability.js';
import { finish, type Stepwise } from './stepwise.js';
import type { Sweeper } from './sweep/sweeper.js';
import { recoversErrors } from './sweep/transformations.js';
import { findWitness } from './witness/index.js';

const MOST_PEAKS = 4;

/** An error that really occurs is above a bound. This is a fault in halfulp, never in the program being analysed. */
export class UnsoundnessError extends Error {
  override readonly name = 'UnsoundnessError';
}

/** `build` unfolds the function with the given fuel. Every input must have a range. */
export function analyzeGraph(build: (fuel: Fuel) => Graph, settings: AnalysisSettings = {}): Analysis {
  return finish(analyzeStepwise(build, settings));
}

export function* analyzeStepwise(build: (fuel: Fuel) => Graph, settings: AnalysisSettings = {}): Stepwise<Analysis> {
  const { budgets = [], period } = settings;
  const effortFor = (measure: Measure): Effort => {
    const limits = budgets.filter((budget) => budget.measure === measure).map(({ limit }) => doubleBelow(limit));
    return { ...settings, target: limits.length > 0 ? Math.min(...limits) : undefined };
  };
  const main = yield* deepen(build, period ? settings : effortFor('absolute'));
  const { objective, search } = main;
  const { sweeper } = objective;
  const { graph } = sweeper;
  if (!Number.isFinite(search.top.priority)) {
    const isEmpty = search.top.priority < 0;
    const diagnostics = isEmpty ? [whyEmpty(sweeper, settings)] : yield* diagnose(main, settings);
    const unknown = budgets.map((budget): BudgetOutcome => ({ budget, verdict: 'unknown' }));
    return { graph, status: isEmpty ? 'empty' : 'unbounded', diagnostics, budgets: unknown };
  }

  const absolute = boundOf(objective, main, 'absolute');
  const modulo = period && (yield* boundModulo(sweeper, period, absolute, effortFor('absolute')));
  const bounds = new Map<Measure, Bound>([['absolute', modulo ?? absolute]]);
  const diagnostics = main.continuedAt === undefined ? [] : [continued(graph, main.continuedAt)];
  const jump = decisiveJump(sweeper, main);
  if (jump !== undefined && !period) diagnostics.push(noteOnJump(sweeper, jump));
  for (const measure of ['relative', 'ulps'] as const) {
    if (!budgets.some((budget) => budget.measure === measure) && !(measure === 'relative' && settings.relative))
      continue;
    const ratio = new Objective(sweeper, measure);
    const maximum = yield* maximise(ratio, effortFor(measure));
    if (Number.isFinite(maximum.search.top.priority)) bounds.set(measure, boundOf(ratio, maximum, measure));
    else
      diagnostics.push({
        code: 'note',
        message: `no ${measure === 'ulps' ? 'bound in ulps' : 'relative bound'}: the result can be zero, or too near it to tell`,
      });
  }

  const witnessFor = (measure: Measure, target?: number): Witness | undefined => {
    const bound = bounds.get(measure);
    const { assumeStability } = settings;
    const witness = findWitness(graph, {
      peaks: (bound ?? absolute).peaks,
      measure,
      assumeStability,
      target,
      period: measure === 'absolute' ? period : undefined,
      jump:
        period || measure !== 'absolute'
          ? undefined
          : { nodes: jump === undefined ? nodesInDoubt(sweeper, main) : [jump], bound: absolute.value },
    });
    if (witness && bound && witness.error.compare(Rational.fromDouble(bound.each[witness.result])) > 0) {
      throw new UnsoundnessError(`a witnessed error is above the ${measure} bound ${bound.each[witness.result]}`);
    }
    return witness;
  };
  const judge = (budget: Budget): BudgetOutcome =>
    outcomeOf(budget, bounds.get(budget.measure), () => witnessFor(budget.measure, doubleBelow(budget.limit)));

  const stability = yield* stabilityOf(sweeper, main, absolute.value, settings);
  const isJump = jump !== undefined || isMadeByFlip(main, stability.stableError ?? Infinity);
  const index = absolute.each.indexOf(absolute.value);
  let worst: Witness | undefined;
  const witness = (): Witness | undefined => (worst ??= witnessFor('absolute'));
  return {
    graph,
    status: 'bounded',
    diagnostics,
    absolute,
    relative: bounds.get('relative'),
    modulo,
    recoversErrors: recoversErrors(sweeper.tape),
    ranges: rangesOf(objective, main),
    ...stability,
    budgets: budgets.map(judge),
    witness: settings.witness ? witness() : undefined,
    explanation:
      settings.explain && index >= 0
        ? explain(objective, main, { index, bound: absolute.value, isJump, witness })
        : undefined,
  };
}

/** The bound on the error modulo a period, which the `plain` one is too. */
function* boundModulo(sweeper: Sweeper, [least, most]: Bracket, plain: Bound, effort: Effort): Stepwise<Bound> {
  const { lo, hi } = Interval.around(least, most);
  sweeper.measureModulo(new Interval(lo, hi));
  const objective = new Objective(sweeper, 'absolute');
  const maximum = yield* maximise(objective, effort);
  sweeper.measureModulo(undefined);
  const found = maximum.search.top.priority < Infinity ? boundOf(objective, maximum, 'absolute') : plain;
  return { ...(found.value < plain.value ? found : plain), period: { lo, hi } };
}

/** A witness is sought only for a budget that the bound does not meet. */
export function outcomeOf(budget: Budget, bound: Bound | undefined, seek: () => Witness | undefined): BudgetOutcome {
  if (bound && Rational.fromDouble(bound.value).compare(budget.limit) <= 0) return { budget, verdict: 'proved', bound };
  const witness = seek();
  const verdict = witness && witness.error.compare(budget.limit) > 0 ? 'violated' : 'unknown';
  return { budget, verdict, bound, witness };
}

/** The bound of one conditional error bound: over the runs whose conditionals have these outcomes. */
export function boundPath(
  graph: Graph,
  outcomes: ReadonlyMap<number, { readonly real?: boolean; readonly float?: boolean }>,
  settings: SearchSettings = {},
): number | 'infeasible' | 'unbounded' {
  const sweeper = sweeperOf(graph);
  sweeper.cases = (node, real, float) => {
    const wanted = outcomes.get(node);
    return (
      (real === undefined || real === (wanted?.real ?? real)) &&
      (float === undefined || float === (wanted?.float ?? float))
    );
  };
  const objective = new Objective(sweeper, 'absolute');
  const maximum = finish(maximise(objective, { ...settings, share: 0.25 }));
  const { priority } = maximum.search.top;
  return priority < 0
    ? 'infeasible'
    : priority === Infinity
      ? 'unbounded'
      : boundOf(objective, maximum, 'absolute').value;
}

/** The bound on a part of the inputs' ranges, with little splitting. Missing if no input lies there. */
export function boundOnBox(
  graph: Graph,
  ranges: readonly Enclosure[],
  settings: SearchSettings = {},
): { bound: number; unstable: boolean } | undefined {
  const sweeper = sweeperOf(graph);
  sweeper.cases = casesFor(settings);
  const box = ranges.reduce<Box>((rest, [lo, hi], node) => ({ node, lo, hi, rest }), WHOLE_BOX);
  const leaf = { kind: 'leaf', symbols: settings.method === 'interval' ? 0 : FEW_SYMBOLS, bernstein: false } as const;
  const { bound, flips } = new Objective(sweeper, 'absolute').onBox(box, leaf, Infinity);
  return bound < 0 ? undefined : { bound, unstable: flips.length > 0 };
}

const sweepers = new WeakMap<Graph, Sweeper>();

/** Paths and plots sweep one graph many times. */
function sweeperOf(graph: Graph): Sweeper {
  const sweeper = sweepers.get(graph) ?? sweeperFor(graph, {});
  sweepers.set(graph, sweeper);
  return sweeper;
}

function boundOf(objective: Objective, maximum: Maximum, measure: Measure): Bound {
  const { search } = maximum;
  const { tree, each, value } = conclude(maximum, objective.sweeper.graph.results.length);
  return {
    measure,
    each,
    value,
    boxes: search.boxes,
    continuesReal: objective.sweeper.continuesReal,
    get proof(): Bound['proof'] {
      return tree.proof;
    },
    get peaks(): Enclosure[][] {
      const highest = search.frontier
        .filter(({ priority }) => priority >= 0)
        .sort((p, q) => q.priority - p.priority || q.depth - p.depth);
      return highest.slice(0, MOST_PEAKS).map(({ box }) => objective.sweeper.inputsOf(box));
    },
  };
}

function whyEmpty({ graph, tape }: Sweeper, { assumeStability }: SearchSettings): Diagnostic {
  const node = tape.root.findIndex(({ isEmpty }) => isEmpty);
  if (node < 0) {
    const message = `no input meets the preconditions${assumeStability ? ' and takes the same branches in both runs' : ''}`;
    return { code: 'empty', message, at: graph.precondition < 0 ? undefined : graph.locate(graph.precondition) };
  }
  const { name, range, whole } = graph.inputs[node];
  const hasReals = range !== undefined && range.lo.compare(range.hi) < (range.loOpen || range.hiOpen ? 0 : 1);
  const format = graph.roundings[graph.rounding[node]]?.format.name;
  const lack = whole ? 'no whole number' : `no ${format} number; widen it, or take the inputs as rounded`;
  const message = hasReals
    ? `the range of \`${name}\` holds ${lack}`
    : `no value of \`${name}\` meets the preconditions`;
  return { code: 'empty', message, at: graph.locate(node) };
}
