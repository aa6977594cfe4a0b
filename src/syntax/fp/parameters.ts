/** Parameters and their ranges. They may name constants that are declared further down, so they are evaluated later. */

import type { ConstantEvaluator } from '../constant.js';
import { SourceError } from '../errors.js';
import { checkShape } from '../limits.js';
import { INTEGER } from '../literals.js';
import type { Expr, Parameter } from '../program.js';
import { DECIMAL_COMMA, evaluateError, evaluateRange, type WrittenRange } from '../ranges.js';
import { count, quote } from '../wording.js';
import { parsePrecision } from './context.js';
import { type ExpressionParser, Level } from './expression.js';
import type { Scanner } from './scanner.js';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export interface WrittenParameter extends Pick<Parameter, 'at' | 'name' | 'precision' | 'whole'> {
  readonly shape?: readonly Expr[];
  readonly ranges?: readonly WrittenRange[];
  readonly error?: Expr;
}

/** `x[3]: int binary32 in [0, 1] +- 1e-9`, where all but the name may be left out. */
export function parseParameter(tokens: Scanner, expressions: ExpressionParser): WrittenParameter {
  const parameter: Mutable<WrittenParameter> = { at: tokens.at, name: tokens.name('the name of a parameter') };
  while (tokens.accept('[')) {
    do parameter.shape = [...(parameter.shape ?? []), expressions.parse()];
    while (tokens.accept(','));
    tokens.expect(']', `after the array's size (for a range, write '${parameter.name} in [0, 1]')`);
  }
  if (tokens.accept(':')) {
    if (tokens.acceptWord('int')) parameter.whole = true;
    if (!parameter.whole || tokens.kind === 'name') parameter.precision = parsePrecision(tokens);
    if (parameter.precision === INTEGER) parameter.whole = true;
  }
  if (tokens.accept('in')) parameter.ranges = parseRanges(tokens, expressions);
  if (acceptPlusMinus(tokens)) parameter.error = expressions.parse(Level.Comparison);
  return parameter;
}

/** In an expression `+-` is a sum and a sign, so it is two tokens. */
function acceptPlusMinus(tokens: Scanner): boolean {
  if (!tokens.accept('+')) return tokens.accept('+-');
  tokens.accept('/');
  tokens.expect('-', "to make '+-', before the input's error");
  return true;
}

/** One range, or a list of them in square brackets. */
function parseRanges(tokens: Scanner, expressions: ExpressionParser): WrittenRange[] {
  if (!startsList(tokens)) return [parseWrittenRange(tokens, expressions)];
  tokens.next();
  const ranges: WrittenRange[] = [];
  do ranges.push(parseWrittenRange(tokens, expressions));
  while (tokens.accept(',') && !tokens.is(']'));
  tokens.expect(']', 'after the list of ranges');
  return ranges;
}

/** Tells `[[0, 1], ...` and `[(0, 1), ...` from `[(1 + 2) / 4, 1]` by the depth of the first comma. */
function startsList(tokens: Scanner): boolean {
  if (!tokens.is('[') || !/[[(#]/.test(tokens.nextCharacter)) return false;
  const ahead = tokens.fork();
  let depth = 0;
  for (; ahead.kind !== 'end' && !ahead.is(','); ahead.next()) {
    if (ahead.is('[') || ahead.is('(')) depth++;
    if ((ahead.is(']') || ahead.is(')')) && --depth === 0) break;
  }
  return depth > 1;
}

export function parseWrittenRange(tokens: Scanner, expressions: ExpressionParser): WrittenRange {
  const { at } = tokens;
  const loOpen = tokens.accept('(');
  if (!loOpen && !tokens.accept('[')) throw tokens.expected('a range, such as [0, 1]');
  const lo = expressions.parse();
  tokens.expect(',', 'between the ends of the range');
  const hi = expressions.parse();
  if (tokens.is(',')) throw new SourceError(DECIMAL_COMMA, tokens.at);
  const hiOpen = tokens.accept(')');
  if (!hiOpen) tokens.expect(']', 'after the range');
  return { at, lo, hi, loOpen, hiOpen };
}

export function evaluateParameter(written: WrittenParameter, constants: ConstantEvaluator): Parameter {
  const { at, name, precision, whole, shape, ranges, error } = written;
  const parameter: Mutable<Parameter> = { at, name };
  if (precision) parameter.precision = precision;
  if (whole) parameter.whole = whole;
  const sizes = shape?.map((size) => evaluateSize(size, constants));
  if (sizes) parameter.shape = checkShape(sizes, at);
  if (error) parameter.error = evaluateError(error, constants, 'up');
  if (ranges) parameter.ranges = ranges.map((range) => evaluateRange(range, constants));
  if (ranges && ranges.length > 1) {
    const elements = (sizes ?? []).reduce<number>((n, size) => n * (typeof size === 'number' ? size : Number.NaN), 1);
    if (elements !== ranges.length) {
      const has = Number.isNaN(elements) ? 'no fixed size' : count(elements, 'element');
      const message = `${quote(name)} has ${has} but ${ranges.length} ranges; give one range for all elements, or one each`;
      throw new SourceError(message, ranges[0].at);
    }
  }
  return parameter;
}

/** A name that is not a constant's takes the size of the argument. */
function evaluateSize(size: Expr, constants: ConstantEvaluator): number | string {
  if (size.kind === 'name' && !constants.declares(size.name)) return size.name;
  const [below, above] = constants.bounds(size);
  if (below.equals(above) && below.isInteger && below.sign >= 0) return Number(below.num);
  throw new SourceError("an array's size cannot be negative or fractional; give a whole number", size.at);
}
