/** JavaScript's literals, operators and `Math`, each with the meaning that ECMAScript gives it. */

import type { NumericLiteral } from '@babel/types';
import { CONSTANT_NAMES } from '../../fp754/constants.js';
import { binary16, binary32, binary64, type Format } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { largestFinite } from '../../fp754/round.js';
import { apply, boolean, compare, letIn, number, once, whole } from '../build.js';
import { applyIn, conditional, exact, failure, not } from '../imperative/terms.js';
import { BOOLEAN, formatOfInteger } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import { exactly, misuse, mostOf, type Value } from '../imperative/values.js';
import { readNumber } from '../literals.js';
import { ARITY, type Expr, type Location, type Operator, type Relation } from '../program.js';
import { NUMBER } from './types.js';

const INT32 = formatOfInteger({ kind: 'integer', bits: 32, signed: true });

export const numeric = (expr: Expr): Value => ({ expr, type: NUMBER });
export const logical = (expr: Expr): Value => ({ expr, type: BOOLEAN });

/** A value that is `known` while whole numbers are exact. */
function knowing(expr: Expr, known: bigint | undefined): Value {
  return known !== undefined && Number.isSafeInteger(Number(known))
    ? { ...numeric(expr), ...exactly(known) }
    : numeric(expr);
}

export const count = (n: number, at: Location): Value => knowing(exact(n, at), BigInt(n));

/** A literal stands for the number that is written, and not for the double next to it. */
export function literal(node: NumericLiteral, at: Location): Value {
  const text = String(node.extra?.raw).replaceAll('_', '');
  const octal = /^0[0-7]+$/.test(text) ? `0o${text}` : text;
  const value = /^0[box]/i.test(octal) ? Rational.of(BigInt(octal)) : readNumber(text, at);
  return knowing(number(value, at), value.isInteger ? value.num : undefined);
}

export function toNumber({ expr, type }: Value): Expr {
  const { at } = expr;
  if (type.kind === 'boolean') return conditional(expr, whole(1, at), whole(0, at), at);
  return type.kind === 'float' ? expr : refuse(misuse(type, 'an array or an object where a number is needed'), at);
}

export function toBoolean(value: Value): Expr {
  const { at } = value.expr;
  return value.type.kind === 'boolean' ? value.expr : compare('!=', toNumber(value), whole(0, at), at);
}

/** JavaScript would wrap a number that is too large; here that is an overflow. Adding zero removes a zero's sign. */
function toInt32(x: Expr, at: Location): Expr {
  return applyIn(INT32, 'add', [applyIn('real', 'trunc', [x], at), exact(0, at)], at);
}

type Fold = (a: bigint, b: bigint) => bigint | undefined;

const ARITHMETIC = new Map<string, readonly [Operator, Fold?]>([
  ['+', ['add', (a, b) => a + b]],
  ['-', ['sub', (a, b) => a - b]],
  ['*', ['mul', (a, b) => a * b]],
  ['/', ['div', (a, b) => (b !== 0n && a % b === 0n ? a / b : undefined)]],
  ['%', ['fmod']],
  ['**', ['pow']],
]);

export function binary(symbol: string, a: Value, b: Value, at: Location): Value {
  const [x, y] = [toNumber(a), toNumber(b)];
  const arithmetic = ARITHMETIC.get(symbol);
  if (arithmetic) {
    const [operator, fold] = arithmetic;
    const known = a.known !== undefined && b.known !== undefined ? fold?.(a.known, b.known) : undefined;
    return { most: mostOf(symbol, a, b), ...knowing(apply(operator, [x, y], at), known) };
  }
  if (/^([<>]=?|[=!]==?)$/.test(symbol)) {
    if (symbol.length === 3 && a.type.kind !== b.type.kind) refuse(`\`${symbol}\` between a number and a Boolean`, at);
    return logical(compare(symbol.slice(0, 2) as Relation, x, y, at));
  }
  if (symbol === '|' && b.known === 0n) return numeric(toInt32(x, at));
  if ((symbol === '<<' || symbol === '>>') && b.known !== undefined) {
    const places = b.known & 31n;
    const operands = [toInt32(x, at), exact(1n << places, at)];
    const known = a.known === undefined ? undefined : a.known << (symbol === '<<' ? places : -places);
    const scaled = applyIn('real', symbol === '<<' ? 'mul' : 'div', operands, at);
    return knowing(applyIn(INT32, 'floor', [scaled], at), known);
  }
  return refuse(`the operator \`${symbol}\``, at);
}

export function unary(symbol: string, a: Value, at: Location): Value {
  switch (symbol) {
    case '+':
      return knowing(toNumber(a), a.known);
    case '-':
      return knowing(apply('neg', [toNumber(a)], at), a.known === undefined ? undefined : -a.known);
    case '!':
      return logical(not(toBoolean(a), at));
    case '~':
      return numeric(applyIn('real', 'sub', [exact(-1, at), toInt32(toNumber(a), at)], at));
    default:
      return refuse(`the operator \`${symbol}\``, at);
  }
}

export const roundTo = (format: Format, x: Expr, at: Location): Expr =>
  format === binary64 ? x : applyIn(format, 'cast', [x], at);

const MAX_SAFE = Rational.of(BigInt(Number.MAX_SAFE_INTEGER));
const NUMBER_CONSTANTS: ReadonlyMap<string, Rational> = new Map([
  ['Number.EPSILON', Rational.power(2, -52)],
  ['Number.MAX_VALUE', largestFinite(binary64)],
  ['Number.MIN_VALUE', Rational.power(2, -1074)],
  ['Number.MAX_SAFE_INTEGER', MAX_SAFE],
  ['Number.MIN_SAFE_INTEGER', MAX_SAFE.neg()],
]);

export function builtinConstant(path: string, at: Location): Value {
  const name = CONSTANT_NAMES.find((each) => path === `Math.${each}` && !/^(M_|PI_)/.test(each));
  if (name) return numeric({ kind: 'constant', name, at });
  if (path === 'NaN' || path === 'Number.NaN') return numeric(failure('a NaN', at));
  return numeric(number(NUMBER_CONSTANTS.get(path) ?? refuse(`\`${path}\``, at), at));
}

interface Builtin {
  /** Missing if it takes any number of arguments from one up. */
  readonly arity?: number;
  readonly build: (operands: readonly Expr[], at: Location) => Value;
}

const ofOne = (build: (x: Expr, at: Location) => Value): Builtin => ({ arity: 1, build: ([x], at) => build(x, at) });

// biome-ignore format: rows read better than a name a line
const AS_IN_C: readonly Operator[] = [
  'abs', 'sqrt', 'cbrt', 'floor', 'ceil', 'trunc', 'exp', 'expm1', 'log', 'log2', 'log10', 'log1p', 'pow',
  'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
];

const extremum = (operator: Operator): Builtin => ({
  build: (operands, at) => numeric(operands.reduce((a, b) => apply(operator, [a, b], at))),
});

/** However many arguments it has, it is one library function, whose result alone is rounded. */
function hypot([x, ...others]: readonly Expr[], at: Location): Value {
  if (others.length === 0) return numeric(apply('abs', [x], at));
  return numeric(apply('hypot', [x, others.reduce((a, b) => applyIn('real', 'hypot', [a, b], at))], at));
}

/** Ties go up, and the half is added without rounding. */
function round(x: Expr, at: Location): Value {
  return numeric(apply('floor', [applyIn('real', 'add', [x, exact(Rational.of(1n, 2n), at)], at)], at));
}

function sign(operand: Expr, at: Location): Value {
  const zero = whole(0, at);
  const signOf = ([x]: readonly Expr[]): Expr => {
    const notPositive = conditional(compare('<', x, zero, at), whole(-1, at), zero, at);
    return conditional(compare('>', x, zero, at), whole(1, at), notPositive, at);
  };
  return numeric(once([operand], at, signOf));
}

/** A bound proves that every value is finite. */
const always = (answer: boolean): Builtin =>
  ofOne((value, at) => logical(letIn([{ name: '%tested', value }], boolean(answer, at), at)));

const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...AS_IN_C.map((operator): [string, Builtin] => [
    `Math.${operator}`,
    { arity: ARITY[operator], build: (operands, at) => numeric(apply(operator, operands, at)) },
  ]),
  ['Math.min', extremum('min')],
  ['Math.max', extremum('max')],
  ['Math.hypot', { build: hypot }],
  ['Math.round', ofOne(round)],
  ['Math.sign', ofOne(sign)],
  ['Math.fround', ofOne((x, at) => numeric(roundTo(binary32, x, at)))],
  ['Math.f16round', ofOne((x, at) => numeric(roundTo(binary16, x, at)))],
  ['Number', ofOne(numeric)],
  ['isFinite', always(true)],
  ['Number.isFinite', always(true)],
  ['isNaN', always(false)],
  ['Number.isNaN', always(false)],
  [
    'Number.isInteger',
    ofOne((value, at) => logical(once([value], at, ([x]) => compare('==', apply('floor', [x], at), x, at)))),
  ],
]);

/** `lowerOperands` runs only for a function that is known, so that an unknown one is what gets reported. */
export function callBuiltin(path: string, lowerOperands: () => readonly Value[], at: Location): Value {
  const { arity, build } = FUNCTIONS.get(path) ?? refuse(`the function \`${path}\``, at);
  const operands = lowerOperands();
  if (operands.length === 0 || operands.length !== (arity ?? operands.length)) {
    refuse(`\`${path}\` with ${operands.length} arguments`, at);
  }
  if (path.startsWith('Number.') && operands[0].type.kind !== 'float') {
    refuse(`\`${path}\` of anything but a number`, at);
  }
  return build(operands.map(toNumber), at);
}
