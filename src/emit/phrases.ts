/** The sentences that the terminal report, the page and SARIF have in common. */

import type { Assumptions, BudgetResult, ExplanationResult, FunctionResult, Inputs, WitnessResult } from './results.js';
import { abridge, count } from './text/style.js';

export const MOST_INPUTS_SHOWN = 12;
/** Of an input that has one in each call. */
export const MOST_VALUES_SHOWN = 8;

function valuePhrase(value: string): string {
  const list = value.split(',');
  return list.length > MOST_VALUES_SHOWN ? `${list.slice(0, 2).join(',')},... (${list.length} values)` : value;
}

const inputPhrases = (inputs: Inputs): string[] =>
  abridge(Object.entries(inputs), MOST_INPUTS_SHOWN, ([name, value]) => `${name} = ${valuePhrase(value)}`);

export const inputsPhrase = (inputs: Inputs): string => inputPhrases(inputs).join(', ');

/** Such as ` at x = 1, y = 2`; nothing for a function without inputs. */
export function atInputs(inputs: Inputs | undefined): string {
  const phrase = inputsPhrase(inputs ?? {});
  return phrase && ` at ${phrase}`;
}

/** What a bound on a function with state covers, to follow it. */
export const callsPhrase = (steps: FunctionResult['steps']): string =>
  steps === undefined
    ? ''
    : steps === 'all'
      ? ' after any number of calls'
      : ` in the first ${count(Number(steps), 'call')}`;

const inUlps = (ulps: string): string => `${ulps} ulp${ulps === '1' ? '' : 's'}`;

const accuracy = (ulps: string): string => (ulps === '0.5' ? 'correctly rounded' : `within ${inUlps(ulps)}`);

const listed = (names: readonly string[]): string => `${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'}`;

export function assumptionPhrases(assumptions: Assumptions): string[] {
  const { format, rounding, inputs, libm, libmUlps, libmUlpsEach = {}, contraction, overlap, stability } = assumptions;
  const { target, defaults, absent, others = [] } = assumptions;
  return [
    format,
    rounding,
    `${inputs} inputs`,
    `library functions ${accuracy(libmUlps)}`,
    ...Object.entries(libmUlpsEach).map(([name, ulps]) => `${name} ${accuracy(ulps)}`),
    ...Object.entries(assumptions.libmUlpsFar ?? {}).map(
      ([name, far]) => `${name} ${accuracy(far.ulps)} past ${far.beyond}`,
    ),
    ...(libm ? [`as in ${libm}`] : []),
    ...(target ? [`compiled for ${target}`] : []),
    ...(contraction ? [contraction === 'none' ? 'no contraction' : 'with or without contraction'] : []),
    ...(overlap ? ['that no arguments overlap'] : []),
    ...(defaults ? [`that ${listed(defaults)} left out`] : []),
    ...(absent ? [`that ${listed(absent)} absent`] : []),
    ...others.map((clause) => `that ${clause}`),
    ...(stability ? ['that no test flips'] : []),
  ];
}

const amount = (measure: BudgetResult['measure'], value: string): string =>
  measure === 'ulps' ? inUlps(value) : value;

const witnessed = (measure: BudgetResult['measure'], witness: WitnessResult): string =>
  amount(measure, witness.relativeError ?? witness.ulpError ?? witness.error);

export function witnessPhrase({
  error,
  relativeError,
  ulpError,
  element,
  inputs,
  steps,
  limit,
}: WitnessResult): string {
  const measured = relativeError ? ` (relative error ${relativeError})` : ulpError ? ` (${inUlps(ulpError)})` : '';
  return `${error}${measured}${element ? ` in ${element}` : ''}${steps ? ` after ${count(steps, 'call')}` : ''}${limit ? `, against a budget of ${limit},` : ''}${atInputs(inputs)}`;
}

/** A ratio that says little of a search, since that ends as soon as its budget is met. */
const LOOSE = 1.5;

export function hasStoppedAtBudget({ budgets = [], witness, spec, steps }: FunctionResult): boolean {
  // An invariant is sought whatever the budget, and a specification has its own account.
  if (spec || steps) return false;
  const absolute = budgets.filter(({ measure, formula }) => measure === 'absolute' && !formula);
  return absolute.length > 0 && absolute.every(({ verdict }) => verdict === 'proved') && Number(witness?.ratio) > LOOSE;
}

export function tightnessPhrase(result: FunctionResult): string | undefined {
  if (hasStoppedAtBudget(result)) return 'the search stopped once the budget was met, so the bound may be loose';
  return result.witness?.ratio && `the bound is ${result.witness.ratio} times the witnessed error`;
}

/** More inputs than this get a line each. */
const FEW_INPUTS = 3;

export function witnessLines(witness: WitnessResult): string[] {
  const inputs = inputPhrases(witness.inputs);
  return inputs.length > FEW_INPUTS
    ? [`${witnessPhrase({ ...witness, inputs: {} })} at`, ...inputs]
    : [witnessPhrase(witness)];
}

/** The first few, without those whose share would be printed as 0.0%. */
export const notableCauses = (causes: ExplanationResult['contributions']): ExplanationResult['contributions'] =>
  causes.slice(0, 8).filter(({ share }) => Number(share) >= 0.0005);

export const budgetPhrase = ({ measure, limit }: Pick<BudgetResult, 'measure' | 'limit'>): string =>
  `${measure === 'relative' ? 'relative error' : 'error'} <= ${amount(measure, limit)}`;

/** What stands behind a verdict: the bound, the input that breaks the budget, or the gap left between the two. */
export function verdictPhrase({ measure, verdict, bound, witness, formula, reason }: BudgetResult): string {
  if (formula && witness)
    return `it reaches ${witnessed(measure, witness)} where that is ${witness.limit},${atInputs(witness.inputs)}`;
  if (formula) return verdict === 'proved' ? 'it holds for all inputs' : (reason ?? 'it was not compared');
  if (verdict === 'violated' && witness) return `it reaches ${witnessed(measure, witness)}${atInputs(witness.inputs)}`;
  const proved = bound === null ? 'there is no bound' : `the bound is ${amount(measure, bound)}`;
  return witness ? `${proved}, and the worst error found is ${witnessed(measure, witness)}` : proved;
}

/** Whether the result's own witness is this budget's, so that a report need not give its input twice. */
export const sharesWitness = ({ budgets = [], spec }: FunctionResult, budget: BudgetResult): boolean =>
  !spec && budget === budgets.find(({ verdict }) => verdict === 'violated');

export const STATUS_PHRASES: Readonly<Record<FunctionResult['status'], string>> = {
  bounded: 'bounded',
  unbounded: 'no bound',
  empty: 'no input meets the preconditions',
  unsupported: 'unsupported',
  skipped: 'skipped',
};

/** Such as `3 functions: 2 bounded, 1 skipped; 1 budget violated`. */
export function summaryPhrase(results: readonly FunctionResult[]): string {
  const tally = (words: readonly string[]): [string, number][] => {
    const counts = new Map<string, number>();
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
    return [...counts];
  };
  const statuses = tally(results.map(({ status }) => status)).map(([status, n]) => `${n} ${status}`);
  const verdicts = tally(results.flatMap(({ budgets = [] }) => budgets.map(({ verdict }) => verdict)));
  const budgets = verdicts.map(([verdict, n]) => `${count(n, 'budget')} ${verdict}`);
  const parts = [statuses, budgets].map((part) => part.join(', ')).filter(Boolean);
  return [count(results.length, 'function'), parts.join('; ')].filter(Boolean).join(': ');
}
