/** The terminal report of `analyze`. Its length does not grow with a function's inputs, results or tests. */

import {
  assumptionPhrases,
  atInputs,
  budgetPhrase,
  callsPhrase,
  notableCauses,
  STATUS_PHRASES,
  sharesWitness,
  tightnessPhrase,
  verdictPhrase,
  witnessLines,
} from '../phrases.js';
import { flipsAreHarmless, readable } from '../readable.js';
import {
  type BudgetResult,
  type DiagnosticResult,
  type ElementResult,
  type ExplanationResult,
  type FunctionResult,
  type PathResult,
  type Place,
  type ProofResult,
  placeIn,
  type WitnessResult,
} from '../results.js';
import type { Sources } from '../sources.js';
import { distancePhrase, specificationRows } from '../specification.js';
import { around, locatedMessage, placeText } from './excerpt.js';
import { abridge, count, printable, type Row, rows, type Style } from './style.js';

const MOST_LINES = 8;

export interface Display {
  readonly sources: Sources;
  readonly style: Style;
}

/** `replay` is the command that runs the function on its witness or on a failing input. */
export function analysisReport(exact: FunctionResult, display: Display, replay?: string): string[] {
  const result = readable(exact);
  const { style } = display;
  const isAnalysed = result.status !== 'skipped' && result.status !== 'unsupported';
  // The title of a skipped function gives its first diagnostic.
  const diagnostics = result.diagnostics.slice(result.status === 'skipped' ? 1 : 0);
  const table: Row[] = [
    ...(result.spec ? specificationRows(result.spec) : []),
    ...boundRows(result),
    ['budget', result.budgets?.map((budget) => budgetLine(budget, result, style))],
    // Beside a specification, these two would be about the comparison that matters less.
    ['witness', result.spec ? undefined : result.witness && witnessRow(result, result.witness)],
    ['replay', result.spec?.absoluteError ? undefined : replay],
    ...(result.explanation ? explanationRows(result, result.explanation, display) : []),
    ['assuming', isAnalysed ? assumptionPhrases(result.assumptions).join(', ') : undefined],
    ['certificate', result.certificate && printable(result.certificate)],
    ['coq', result.coq && proofLine(result.coq)],
    ['pvs', result.pvs && proofLine(result.pvs)],
  ];
  return [
    titleLine(result, style),
    ...rows(table, style),
    ...(result.paths ?? []).flatMap((path, i) => pathLines(path, i + 1, style)),
    ...diagnosticLines({ ...result, diagnostics }, display),
  ];
}

const titleLine = (result: FunctionResult, style: Style): string =>
  `${heading(result, style)}: ${verdictLine(result, style)}`;

export const verdictLine = (result: FunctionResult, style: Style): string =>
  headline(result, style) + (result.status === 'bounded' ? callsPhrase(result.steps) : '');

/** The functions that were skipped for want of ranges. The first one's advice stands for all. */
export function bystandersLine(results: readonly FunctionResult[], style: Style): string {
  if (results.length === 1) return titleLine(results[0], style);
  const names = abridge(results, 5, (result) => printable(result.function), '').join(', ');
  const advice = results[0].diagnostics[0].message.replace(/^.*?; /, '');
  return style.dim(`skipped, for want of ranges: ${names}; for the first, ${printable(advice)}`);
}

export function heading(result: Pick<FunctionResult, 'file' | 'function' | 'line'>, style: Style): string {
  return `${style.bold(printable(result.function))} ${style.dim(`(${printable(result.file)}:${result.line})`)}`;
}

function headline(
  { status, absoluteError, elements = [], boolean, diagnostics, spec }: FunctionResult,
  style: Style,
): string {
  if (spec) return (spec.absoluteError === null ? style.red : style.green)(printable(distancePhrase(spec)));
  if (status === 'skipped') return style.dim(`skipped: ${printable(diagnostics[0].message)}`);
  if (status !== 'bounded') return style.red(STATUS_PHRASES[status]);
  if (boolean === 'can-flip') return style.yellow('the Boolean result can flip');
  return style.green(
    boolean ? 'the Boolean result is stable' : (floatsPhrase(elements) ?? `error <= ${absoluteError}`),
  );
}

const worstFirst = (a: ElementResult, b: ElementResult): number => Number(b.absoluteError) - Number(a.absoluteError);

/** A counter or a status code that is off by one would hide the bound that matters. */
function floatsPhrase(elements: readonly ElementResult[]): string | undefined {
  const floats = elements.filter(({ integer, boolean }) => !integer && !boolean);
  if (floats.length === 0 || floats.length === elements.length) return undefined;
  const returned = floats.find(({ name }) => name === 'return');
  const { name, absoluteError } = returned ?? floats.toSorted(worstFirst)[0];
  return `error <= ${absoluteError} in ${returned || floats.length === 1 ? printable(name) : 'each floating-point result'}`;
}

const HARMLESS = '; a flip costs no more than rounding';

function boundRows(result: FunctionResult): Row[] {
  const { status, range, elements, relativeError, stableError, unstableError, tests = [] } = result;
  if (status !== 'bounded') return [];
  const stable = tests.filter((test) => test.stable).length;
  const isQuiet = flipsAreHarmless(result);
  const branches = [`error <= ${stableError} where no test flips`, `error <= ${unstableError} where one does`];
  return [
    elements
      ? ['results', elementLines(elements)]
      : ['result', range && !result.boolean ? `within [${range.join(', ')}]` : null],
    ['modulo', result.moduloError && `error <= ${result.moduloError}, apart from whole periods`],
    ['relative', relativeError && `error <= ${relativeError}`],
    ['formula', result.formula && `error <= ${printable(result.formula)}`],
    ['tests', tests.length > 0 ? `${stable} of ${tests.length} proved stable${isQuiet ? HARMLESS : ''}` : null],
    ['branches', unstableError === null || result.boolean || isQuiet ? null : branches],
  ];
}

/** In order if they all fit, and otherwise the worst. */
function elementLines(elements: readonly ElementResult[]): string[] {
  return abridge(
    elements.length > MOST_LINES ? elements.toSorted(worstFirst) : elements,
    MOST_LINES,
    ({ name, absoluteError, range, boolean }) =>
      `${printable(name)}: ${boolean?.replace('-', ' ') ?? `error <= ${absoluteError}, in [${range.join(', ')}]`}`,
  );
}

function budgetLine(budget: BudgetResult, result: FunctionResult, style: Style): string {
  const paint = { proved: style.green, violated: style.red, unknown: style.yellow }[budget.verdict];
  const isPlain =
    budget.verdict === 'proved'
      ? budget.formula || (budget.measure === 'absolute' && !result.spec)
      : sharesWitness(result, budget);
  return `${printable(budgetPhrase(budget))} is ${paint(budget.verdict)}${isPlain ? '' : `: ${printable(verdictPhrase(budget))}`}`;
}

function witnessRow(result: FunctionResult, witness: WitnessResult): string[] {
  const [found, ...inputs] = witnessLines(witness).map(printable);
  return [`error ${found}`, ...inputs.map((input) => `  ${input}`), ...[tightnessPhrase(result) ?? []].flat()];
}

function explanationRows(result: FunctionResult, explanation: ExplanationResult, { sources, style }: Display): Row[] {
  const { peak, contributions, cancellations } = explanation;
  const shown = notableCauses(contributions);
  const whereIs = (at: Place): string =>
    at.file === undefined ? `${at.line}:${at.column}` : placeText(placeIn(result, at));
  const quote = (at: Place, width = 0): string => {
    const [before, after] = around(sources.lines(placeIn(result, at).file)[at.line - 1] ?? '', at.column, 80);
    const code = style.dim(before.trimStart()) + after.trimEnd().replace(/^(\w+|\S)/, style.bold);
    return `${whereIs(at).padEnd(Math.max(width, 7))} ${code}`;
  };
  const width = Math.max(0, ...shown.map(({ subject }) => subject.length));
  const placeWidth = Math.max(0, ...shown.map((part) => whereIs(part).length));
  return [
    ['peak', printable(atInputs(peak)).replace(' at', 'near') || null],
    [
      'causes',
      abridge(contributions, shown.length, (part) => {
        const share = `${(100 * Number(part.share)).toFixed(1)}%`.padStart(6);
        return `${share}  ${part.amount.padEnd(8)}  ${printable(part.subject).padEnd(width)}  ${quote(part, placeWidth)}`;
      }),
    ],
    [
      'cancellation',
      abridge(
        cancellations,
        3,
        (at) => `${at.factor === 'Infinity' ? 'complete' : `${at.factor}-fold`} at ${quote(at)}`,
      ),
    ],
  ];
}

function proofLine({ file, bound }: ProofResult): string {
  return `${printable(file)} ${bound === null ? 'has symbolic lemmas only' : `states error <= ${bound}`}`;
}

function pathLines(path: PathResult, number: number, style: Style): string[] {
  const bound = { bounded: `: error <= ${path.bound}`, unbounded: ': no bound', infeasible: ': no input takes it' };
  const table: Row[] = [
    ['  real run', printable(path.realCondition)],
    ['  float run', printable(path.floatCondition)],
    ['  result', printable(path.realResult)],
    ['  error', printable(path.error)],
    ['  where', path.where.map(({ name, term }) => printable(`${name} = ${term}`))],
  ];
  const title = style.bold(`path ${number}, ${path.stable ? 'stable' : 'unstable'}`);
  return [`  ${title}${path.status ? bound[path.status] : ''}`, ...rows(table, style)];
}

/** Errors in the source and faults of halfulp's own are not results: they go to standard error. */
const isFault = ({ code }: DiagnosticResult): boolean => code === 'error' || code === 'internal';

export function diagnosticLines(result: Pick<FunctionResult, 'file' | 'diagnostics'>, display: Display): string[] {
  const diagnostics = result.diagnostics.filter((diagnostic) => !isFault(diagnostic));
  const lines = diagnostics.slice(0, MOST_LINES).flatMap((diagnostic) => {
    const problem = { ...placeIn(result, diagnostic), message: diagnostic.message };
    const [message, ...excerpt] = locatedMessage(problem, diagnostic.code, display.sources, display.style);
    const input = atInputs(diagnostic.inputs);
    return [
      message,
      ...(diagnostic.code === 'note' ? [] : excerpt),
      ...(input ? [`  it fails${printable(input)}`] : []),
    ];
  });
  if (diagnostics.length > MOST_LINES)
    lines.push(`and ${count(diagnostics.length - MOST_LINES, 'more diagnostic')} (see --json)`);
  return lines.map((line) => `  ${line}`);
}
