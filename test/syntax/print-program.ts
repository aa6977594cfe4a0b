/**
 * Programs as text in halfulp's language. Reading the text of a program that came from that language gives the same
 * program. One from another language gets an equivalent text, less what the language cannot say, such as `:spec`.
 */

import { toExactString } from '../../src/fp754/decimal.js';
import { printExpr, printName, printPrecision } from '../../src/syntax/fp/print.js';
import type { Context, Definition, Measure, Parameter, Program, Range } from '../../src/syntax/program.js';

export function printProgram({ functions }: Program): string {
  const paragraphs: string[] = [];
  const inForce = new Map<string, string>();
  for (const definition of functions) {
    for (const [keyword, value] of settingsOf(definition.context, inForce)) {
      if (inForce.get(keyword) !== value) paragraphs.push(`${keyword} ${value}`);
      inForce.set(keyword, value);
    }
    paragraphs.push(printDefinition(definition));
  }
  return paragraphs.map((paragraph) => `${paragraph}\n`).join('\n');
}

/** A declaration holds for all that follows, so a default has to be declared again after another value. */
function settingsOf({ precision, rounding }: Context, inForce: ReadonlyMap<string, string>): [string, string][] {
  const settings: [string, string][] = [];
  if (precision || inForce.has('format')) settings.push(['format', precision ? printPrecision(precision) : 'binary64']);
  if (rounding || inForce.has('rounding')) settings.push(['rounding', rounding ?? 'nearestEven']);
  return settings;
}

function printDefinition({
  name,
  identifier,
  helper,
  parameters,
  requires,
  specification,
  period,
  budgets,
  formulaBudgets = [],
  body,
}: Definition): string {
  const isConstant = helper && parameters.length === 0;
  const head = printName(identifier ?? name) + (isConstant ? '' : `(${parameters.map(printParameter).join(', ')})`);
  const clauses = [
    ...requires.map((condition) => `requires ${printExpr(condition)}`),
    ...(specification ? [`spec ${printExpr(specification)}`] : []),
    ...(period ? [`modulo ${toExactString(period[0])}`] : []),
    ...budgets.map(({ measure, limit }) => printBudget(measure, toExactString(limit))),
    ...formulaBudgets.map(({ measure, text }) => printBudget(measure, text)),
  ];
  return `${[head, ...clauses].join('\n  ')}${clauses.length > 0 ? '\n' : ' '}= ${printExpr(body)}`;
}

function printParameter({ name, shape, whole, precision, ranges, error, state }: Parameter): string {
  const sizes = shape?.map((size) => (typeof size === 'string' ? printName(size) : size));
  const type = [whole && 'int', precision && printPrecision(precision)].filter(Boolean).join(' ');
  const each = ranges?.map(printRange).join(', ');
  return [
    state && 'state ',
    printName(name),
    sizes && `[${sizes.join(', ')}]`,
    type && `: ${type}`,
    ranges && ` in ${ranges.length === 1 ? each : `[${each}]`}`,
    error && ` +- ${toExactString(error)}`,
  ].join('');
}

function printRange({ lo, hi, loOpen, hiOpen }: Range): string {
  const ends = [lo, hi].map(toExactString);
  return `${loOpen ? '(' : '['}${ends.join(', ')}${hiOpen ? ')' : ']'}`;
}

function printBudget(measure: Measure, limit: string): string {
  const error = `error <= ${limit}`;
  return `ensures ${{ absolute: error, relative: `relative ${error}`, ulps: `${error} ulps` }[measure]}`;
}
