/** Error budgets. */

import type { ConstantEvaluator } from '../constant.js';
import type { Budget, Expr, Location, Measure } from '../program.js';
import { evaluateError } from '../ranges.js';
import { type ExpressionParser, Level } from './expression.js';
import type { Scanner } from './scanner.js';

export interface WrittenBudget {
  readonly at: Location;
  readonly measure: Measure;
  readonly limit: Expr;
}

const FORMS = "'error <= 1e-9', 'relative error <= 1e-9' or 'error <= 2 ulps'";

/** Where the words are `optional`, a budget may also be written `1e-9`, `1e-9 relative` or `2 ulps`. */
export function parseWrittenBudget(
  tokens: Scanner,
  expressions: ExpressionParser,
  at: Location,
  words: 'required' | 'optional',
): WrittenBudget {
  let measure = acceptMeasure(tokens);
  if (tokens.acceptWord('error')) tokens.expect('<=', 'and the largest error to allow');
  else if (words === 'required') throw tokens.expected(`a budget: ${FORMS}`);
  const limit = expressions.parse(Level.Comparison);
  measure ??= acceptMeasure(tokens);
  return { at, measure: measure ?? 'absolute', limit };
}

function acceptMeasure(tokens: Scanner): Measure | undefined {
  if (tokens.acceptWord('ulp')) return 'ulps';
  return (['absolute', 'relative', 'ulps'] as const).find((measure) => tokens.acceptWord(measure));
}

export function evaluateBudget({ at, measure, limit }: WrittenBudget, constants: ConstantEvaluator): Budget {
  return { at, measure, limit: evaluateError(limit, constants, 'down') };
}
