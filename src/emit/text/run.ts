/** The terminal report of `run`. */

import { parseNumber, toDecimal } from '../../fp754/decimal.js';
import { assumptionPhrases, inputsPhrase } from '../phrases.js';
import { inDecimals } from '../readable.js';
import type { RunResult, ValueResult } from '../results.js';
import { type Display, diagnosticLines, heading } from './analysis.js';
import { abridge, count, printable, type Row, rows } from './style.js';

const errorText = ({ error, ulps }: ValueResult): string =>
  error === null ? 'not defined' : `${error}${ulps === null ? '' : ` (${ulps} ulp)`}`;

/** A hexadecimal float is hard to set beside the real result, so it gets a decimal too. */
function floatText(float: string): string {
  const value = float.includes('0x') ? parseNumber(float) : undefined;
  return value ? `${toDecimal(value, 20)} (${float})` : float;
}

export function runReport(result: RunResult, display: Display): string[] {
  const { float, real, elements, flags, inputs, assumptions } = result;
  const elementLine = (element: ValueResult & { name: string }): string =>
    `${printable(element.name)}: float ${element.float}, real ${element.real ?? 'undefined'}, error ${errorText(element)}`;
  const values: Row[] = elements
    ? [['results', abridge(elements, 16, elementLine)]]
    : [
        ['float', floatText(float ?? '')],
        ['real', real ?? 'undefined'],
      ];
  const table: Row[] = [
    ['at', printable(inputsPhrase(inDecimals(inputs, result.assumptions))) || null],
    ['after', result.steps ? count(result.steps, 'call') : null],
    ...values,
    ['error', errorText(result)],
    ['flags', flags.join(', ') || 'none'],
    ['assuming', assumptionPhrases(assumptions).join(', ')],
  ];
  return [
    heading(result, display.style),
    ...(float === null ? [] : rows(table, display.style)),
    ...diagnosticLines(result, display),
  ];
}
