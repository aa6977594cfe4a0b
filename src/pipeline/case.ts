/** One function with all its settings worked out, and what has been found about it so far. */

import { describeBudgets, type Heading, undecidedBudget, withoutBound } from '../emit/findings.js';
import type { Profile } from '../emit/html/survey.js';
import type { DiagnosticResult, FunctionResult } from '../emit/results.js';
import { abridge } from '../emit/text/style.js';
import type { Analysis } from '../optimizer/results.js';
import type { Budget, Graph, Input } from '../semantics/graph.js';
import { isRoutine } from '../semantics/routine.js';
import { specificationOf } from '../semantics/specification.js';
import { inputsOf, type UnfoldSettings } from '../semantics/unfold/index.js';
import { isPlainlyBounded } from '../semantics/unfold/plain-ranges.js';
import type { Expr, FormulaBudget, Language } from '../syntax/program.js';
import { quote } from '../syntax/wording.js';
import { describeTrouble, remark, type Trouble } from './refusals.js';
import { assumptionsOf, type Settings, unfoldSettings } from './settings.js';
import type { Outcome, Task } from './task.js';

export interface Case extends Task {
  readonly settings: Settings;
  readonly unfolding: UnfoldSettings;
  /** The source's, then the options'. */
  readonly budgets: readonly Budget[];
  readonly formulaBudgets: readonly FormulaBudget[];
  /** With this, the budgets are on the distance from it. */
  readonly specification?: Expr;
  readonly heading: Heading;
}

/** Each step of the work adds to these. */
export interface Findings extends Partial<Outcome> {
  readonly result: FunctionResult;
  /** The graph that the result is about, as it was last unfolded. A function that was not analysed has none. */
  readonly graph?: Graph;
  /** Missing where an earlier certificate took the place of the search. */
  readonly analysis?: Analysis;
  readonly profile?: Profile;
}

export function openCase(task: Task, settings: Settings): Case {
  const { file, program, definition } = task;
  const unfolding = unfoldSettings(settings.model, program.language, definition);
  const assumptions = {
    ...assumptionsOf(unfolding, program.language, definition),
    ...(settings.search.assumeStability && { stability: 'assumed' as const }),
  };
  const { line, column } = definition.at;
  const qualified = isRoutine(definition) && { qualifiedName: definition.qualifiedName };
  const heading = { file, function: definition.name, ...qualified, line, column, assumptions };
  return {
    ...task,
    settings,
    unfolding,
    heading,
    specification: specificationOf(program, definition, unfolding),
    budgets: [...definition.budgets, ...settings.search.budgets],
    formulaBudgets: [...(definition.formulaBudgets ?? []), ...settings.formulaBudgets],
  };
}

export const withDiagnostic = (findings: Findings, diagnostic: DiagnosticResult): Findings => ({
  ...findings,
  result: { ...findings.result, diagnostics: [...findings.result.diagnostics, diagnostic] },
});

/** The options' budgets are for the functions that are analysed, so they do not make a skipped one fail. */
export function unsearched(subject: Case, [status, ...diagnostics]: Trouble): FunctionResult {
  const budgets = status === 'skipped' ? subject.definition.budgets : subject.budgets;
  return { ...withoutBound(subject.heading, status, diagnostics), ...describeBudgets(budgets.map(undecidedBudget)) };
}

const annotation = (x: string): string => `@range ${x} [0, 1]`;

const HOW_TO_GIVE_A_RANGE: Readonly<Record<Language, (x: string) => string>> = {
  fp: (x) => `${x} in [0, 1]`,
  fpcore: (x) => `:pre (<= 0 ${x} 1)`,
  pvs: (x) => `${x} in [0, 1] in the .input file`,
  ts: annotation,
  js: annotation,
  c: annotation,
};

/**
 * Why the function's inputs allow no search, if they do not. A function to which its source gives no range is only there
 * to be called, and is skipped. One that has some ranges but not all was meant to be analysed, and fails.
 */
export function obstacleOf(subject: Case): Trouble | undefined {
  const { program, definition, unfolding } = subject;
  if (!isRoutine(definition) && !definition.fault && isPlainlyBounded(definition)) return undefined;
  try {
    // A library has thousands of functions that nothing describes, and they need not be run to be skipped.
    if (isRoutine(definition) && !definition.annotated && !unfolding.ranges?.size && definition.formals.length > 0) {
      const inputs = definition.formals.map((name) => ({ name }));
      return missingRanges(subject, inputs, definition.firstSubject());
    }
    return missingRanges(subject, inputsOf(program, definition, unfolding));
  } catch (error) {
    return describeTrouble(error, definition);
  }
}

export function missingRanges(
  { program, definition, unfolding }: Case,
  inputs: readonly Pick<Input, 'name' | 'range'>[],
  example?: string,
): Trouble | undefined {
  const missing = inputs.filter(({ range }) => range === undefined);
  if (missing.length === 0) return undefined;
  const overrides = new Set(unfolding.ranges?.values());
  const isMeant = inputs.some(({ range }) => range && !overrides.has(range));
  const names = abridge(missing, 3, ({ name }) => quote(name), '').join(', ');
  const x = (example ?? missing[0].name.replace(/(\[\d+\])+$/, '')).slice(0, 40);
  const option = x.replace(/\[\d+\]/g, '').replaceAll('->', '.');
  const message = `no range for ${names}; write ${HOW_TO_GIVE_A_RANGE[program.language](x)}, or pass --range ${option}=0:1`;
  return isMeant
    ? ['unbounded', remark('missing-range', message, definition)]
    : ['skipped', remark('note', message, definition)];
}
