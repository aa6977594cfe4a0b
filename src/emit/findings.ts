/** Puts what the optimizer found into the words and numbers of a result. */

import { toDecimal } from '../fp754/decimal.js';
import { Rational } from '../fp754/rational.js';
import type { Analysis, Bound, BudgetOutcome, Diagnostic, Growth, TestReport, Witness } from '../optimizer/results.js';
import { evaluate } from '../semantics/evaluate.js';
import type { Budget, Graph } from '../semantics/graph.js';
import { unroll } from '../semantics/state/unroll.js';
import type { FormulaBudget } from '../syntax/program.js';
import { assumptionsFor } from './assumptions.js';
import { describeExplanation } from './explanation.js';
import { exactText, exactTextBelow, textAbove, textNear, textOutside, textsOf } from './numbers.js';
import { describePoint } from './point.js';
import {
  type BudgetResult,
  type DiagnosticResult,
  type FunctionResult,
  type GrowthResult,
  locationOf,
  type Steps,
  type TestResult,
  type Verdict,
  type WitnessResult,
} from './results.js';

/** The fields of a result that say what was asked, and about which function. */
export type Heading = Pick<FunctionResult, 'file' | 'function' | 'qualifiedName' | 'line' | 'column' | 'assumptions'>;

/** The result of a function that has no bound. */
export function withoutBound(
  { assumptions, ...heading }: Heading,
  status: FunctionResult['status'],
  diagnostics: readonly DiagnosticResult[],
): FunctionResult {
  const bounds = { absoluteError: null, stableError: null, unstableError: null, range: null };
  return { ...heading, status, ...bounds, assumptions, diagnostics };
}

export function describeAnalysis(heading: Heading, analysis: Analysis): FunctionResult {
  const { graph, absolute, relative, explanation, tests = [] } = analysis;
  const diagnostics = [
    ...analysis.diagnostics.map((diagnostic) => describeDiagnostic(graph, diagnostic, heading)),
    ...tests.filter(({ stable }) => !stable).map(warnOfFlip),
  ];
  const budgets = analysis.budgets.map((outcome) => withWorstWitness(outcome, analysis.witness));
  const witness = budgets.find(({ verdict }) => verdict === 'violated')?.witness ?? analysis.witness;
  return {
    ...withoutBound(
      { ...heading, assumptions: assumptionsFor(heading.assumptions, graph) },
      analysis.status,
      diagnostics,
    ),
    ...(analysis.steps && { steps: describeSteps(analysis.steps) }),
    ...(analysis.growth && { growth: describeGrowth(analysis.growth) }),
    ...(absolute && describeBound(analysis, absolute)),
    ...(tests.length > 0 && { tests: tests.map(describeTest) }),
    ...describeBudgets(budgets.map((outcome) => describeBudget(outcome, analysis))),
    ...(witness && { witness: describeWitness(witness, analysis) }),
    ...(relative && { relativeError: textAbove(relative.value) }),
    ...(analysis.modulo && { moduloError: textAbove(analysis.modulo.value) }),
    ...(explanation && { explanation: describeExplanation(graph, explanation) }),
  };
}

export const describeSteps = (steps: number): Steps => (steps < Infinity ? `${steps}` : 'all');

const describeGrowth = (growth: Growth): GrowthResult =>
  growth.kind === 'polynomial'
    ? { kind: growth.kind, degree: textNear(growth.degree) }
    : { kind: growth.kind, factor: textNear(growth.factor, 4) };

/** The fields about each of a function's results, from the bounds and the range of each. */
export function describeResults(
  { results }: Graph,
  ranges: readonly (readonly [string, string])[],
  absolute: readonly string[],
  relative?: readonly string[],
): Pick<FunctionResult, 'boolean' | 'elements'> {
  const elements = results
    .filter(({ hidden }) => !hidden)
    .map(({ name, boolean, format }, i) => ({
      name,
      absoluteError: absolute[i],
      range: ranges[i],
      ...(relative && { relativeError: relative[i] }),
      ...(format && format.emin === format.emax && { integer: true as const }),
      // Booleans are 0 and 1, so an error below 1 is none.
      ...(boolean && { boolean: Number(absolute[i]) < 1 ? ('stable' as const) : ('can-flip' as const) }),
    }));
  if (elements.length !== 1 || elements[0].name !== '') return { elements };
  return elements[0].boolean ? { boolean: elements[0].boolean } : {};
}

function describeBound(analysis: Analysis, absolute: Bound): Partial<FunctionResult> {
  const { graph, relative, stableError = absolute.value, unstableError } = analysis;
  const ranges = analysis.ranges?.filter((_, i) => !graph.results[i].hidden) ?? [];
  const lo = ranges.reduce((least, range) => Math.min(least, range[0]), Number.POSITIVE_INFINITY);
  const hi = ranges.reduce((most, range) => Math.max(most, range[1]), Number.NEGATIVE_INFINITY);
  return {
    absoluteError: textAbove(absolute.value),
    stableError: textAbove(unstableError === undefined ? absolute.value : Math.min(stableError, absolute.value)),
    unstableError: unstableError === undefined ? null : textAbove(Math.min(unstableError, absolute.value)),
    range: ranges.length === 0 ? null : textOutside([lo, hi]),
    ...describeResults(
      graph,
      textsOf(ranges, textOutside),
      textsOf(absolute.each, textAbove),
      relative && textsOf(relative.each, textAbove),
    ),
    boxes: absolute.boxes,
  };
}

function describeDiagnostic(
  graph: Graph,
  { code, message, at, point, calls }: Diagnostic,
  heading: Heading,
): DiagnosticResult {
  const place = at ? locationOf(at) : { line: heading.line, column: heading.column };
  return { code, message, ...place, ...(point && { inputs: describePoint(graph, point, calls) }) };
}

function describeTest({ at, stable, margin, jump }: TestReport): TestResult {
  return { ...locationOf(at), stable, ...(!stable && { margin: textAbove(margin), jump: textAbove(jump) }) };
}

/** A jump is measured at its conditional, and what follows may bound the results although that has no bound. */
function jumpPhrase(jump: number): string {
  if (jump === 0) return 'which moves no number that both runs return';
  if (jump === Infinity) return 'and what its branches yield may then be any distance apart; the bound allows for that';
  return `for a jump of at most ${textAbove(jump)}`;
}

function warnOfFlip({ at, margin, jump }: TestReport): DiagnosticResult {
  const where = `where its two sides are within ${textAbove(margin)} of each other`;
  const what = at.isIndex ? 'this index can differ between the two runs' : `this test can flip ${where}`;
  const message = `${what}, ${jumpPhrase(jump)}`;
  return { code: 'unstable-test', message, ...locationOf(at) };
}

/** A budget's own search stops at the first input that breaks it, so the search for the worst one may do better. */
function withWorstWitness(outcome: BudgetOutcome, worst?: Witness): BudgetOutcome {
  const { budget, verdict, witness } = outcome;
  if (verdict === 'proved' || worst?.measure !== budget.measure || (witness && witness.error.compare(worst.error) >= 0))
    return outcome;
  return { ...outcome, witness: worst, verdict: worst.error.compare(budget.limit) > 0 ? 'violated' : 'unknown' };
}

export function describeWitness(
  { measure, point, error, result, calls, isModulo }: Witness,
  { graph, absolute, modulo }: Analysis,
): WitnessResult {
  const absoluteError =
    measure === 'absolute'
      ? error
      : evaluate(calls ? unroll(graph, calls, 'last') : graph, point).results[result].error?.[0];
  const bound = isModulo ? modulo : absolute;
  const ratio = bound && absoluteError?.sign && Rational.fromDouble(bound.value).div(absoluteError);
  const { name } = graph.results[result];
  return {
    inputs: describePoint(graph, point, calls),
    error: exactTextBelow(absoluteError ?? Rational.ZERO),
    ...(measure === 'relative' && { relativeError: exactTextBelow(error) }),
    ...(measure === 'ulps' && { ulpError: exactTextBelow(error) }),
    ...(name !== '' && { element: name }),
    ...(ratio && { ratio: toDecimal(ratio, 3, 'toPositive') }),
    ...(calls && { steps: calls }),
  };
}

function describeBudget({ budget, verdict, bound, witness }: BudgetOutcome, analysis: Analysis): BudgetResult {
  return {
    ...undecidedBudget(budget),
    verdict,
    bound: bound ? textAbove(bound.value) : null,
    ...(witness && { witness: describeWitness(witness, analysis) }),
  };
}

export const undecidedBudget = ({ measure, limit, at }: Budget): BudgetResult => ({
  measure,
  limit: exactText(limit),
  ...(at && locationOf(at)),
  verdict: 'unknown',
  bound: null,
});

export const undecidedFormula = ({ measure, text, at }: FormulaBudget): BudgetResult => ({
  measure,
  limit: text,
  formula: true,
  ...(at && locationOf(at)),
  verdict: 'unknown',
  bound: null,
});

const WORST_FIRST: readonly Verdict[] = ['violated', 'unknown', 'proved'];

export function describeBudgets(budgets: readonly BudgetResult[]): Pick<FunctionResult, 'verdict' | 'budgets'> {
  const verdict = WORST_FIRST.find((worst) => budgets.some((budget) => budget.verdict === worst));
  return verdict ? { verdict, budgets } : {};
}
