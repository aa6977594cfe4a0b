/** The declarations of a file: formats, rounding modes, constants and functions. */

import { binary64 } from '../../fp754/format.js';
import type { Context, Expr, Location } from '../program.js';
import { quote } from '../wording.js';
import { parseWrittenBudget, type WrittenBudget } from './budgets.js';
import { parsePrecision, parseRounding } from './context.js';
import { ExpressionParser } from './expression.js';
import { parseParameters, type WrittenParameter } from './parameters.js';
import type { Scanner } from './scanner.js';

export interface Declaration {
  readonly at: Location;
  readonly name: string;
  readonly context: Context;
  /** A constant has no list of parameters, not even an empty one. */
  readonly parameters?: readonly WrittenParameter[];
  readonly requires: readonly Expr[];
  readonly budgets: readonly WrittenBudget[];
  readonly specification?: Expr;
  readonly modulo?: Expr;
  readonly body: Expr;
}

export function parseDeclarations(tokens: Scanner): Declaration[] {
  const expressions = new ExpressionParser(tokens);
  const declarations: Declaration[] = [];
  let context: Context = {};
  while (tokens.kind !== 'end') {
    const { at } = tokens;
    const name = tokens.name("a declaration, such as 'f(x in [0, 1]) = x * x'");
    if (name === 'format' && tokens.text !== '(' && tokens.text !== '=') {
      context = { ...context, precision: parsePrecision(tokens) };
    } else if (name === 'rounding' && tokens.text !== '(' && tokens.text !== '=') {
      context = { ...context, rounding: parseRounding(tokens) };
    } else {
      declarations.push({ at, name, context, ...parseDefinition(tokens, expressions, name) });
    }
  }
  // What a function leaves open comes from its caller, but above the first `format` or `rounding` the default holds.
  const defaults: Context = {
    ...(context.precision && { precision: binary64 }),
    ...(context.rounding && { rounding: 'nearestEven' }),
  };
  return declarations.map((declaration) => ({ ...declaration, context: { ...defaults, ...declaration.context } }));
}

function parseDefinition(
  tokens: Scanner,
  expressions: ExpressionParser,
  name: string,
): Omit<Declaration, 'at' | 'name' | 'context'> {
  const parameters = tokens.accept('(') ? parseParameters(tokens, expressions) : undefined;
  const requires: Expr[] = [];
  const budgets: WrittenBudget[] = [];
  let specification: Expr | undefined;
  let modulo: Expr | undefined;
  while (parameters) {
    const { at } = tokens;
    if (tokens.accept('requires')) requires.push(expressions.parse());
    else if (tokens.accept('ensures')) budgets.push(parseWrittenBudget(tokens, expressions, at, 'required'));
    else if (!specification && tokens.acceptWord('spec')) specification = expressions.parse();
    else if (!modulo && tokens.acceptWord('modulo')) modulo = expressions.parse();
    else break;
  }
  if (!tokens.accept('=')) {
    throw parameters
      ? tokens.expected(`'requires', 'ensures', or '=' and the body of ${quote(name)}`)
      : tokens.expected(`'(' or '=' after ${quote(name)}`, "declare 'f(x) = ...', 'c = ...', 'format' or 'rounding'");
  }
  const body = expressions.parse();
  if (tokens.is('requires') || tokens.is('ensures')) {
    throw tokens.expected('the next declaration', "put this clause before the function's '='");
  }
  if (tokens.is('=')) throw tokens.expected('the next declaration', "compare with '==', and finish the one before");
  if (tokens.is(',')) throw tokens.expected('an operator', 'write a decimal point, or put a tuple in brackets');
  if (tokens.kind !== 'end' && !tokens.startsLine) {
    throw tokens.expected('an operator, or a new line for the next declaration');
  }
  return { parameters, requires, budgets, body, ...(specification && { specification }), ...(modulo && { modulo }) };
}
