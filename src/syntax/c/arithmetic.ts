/** C's literals, conversions and operators, where `int` has 32 bits, `long` 64, and no operation is done in more. */

import { binary32, binary64, binary80 } from '../../fp754/format.js';
import { bitLength, Rational } from '../../fp754/rational.js';
import { boolean, compare, letIn, number, once } from '../build.js';
import type { Frame } from '../imperative/frame.js';
import { applyIn, conditional, exact } from '../imperative/terms.js';
import {
  BOOLEAN,
  type FloatType,
  formatAround,
  formatOfInteger,
  type IntegerType,
  keyOf,
  limitsOf,
  type Type,
} from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import { exactly, misuse, mostOf, type Value } from '../imperative/values.js';
import { readNumber } from '../literals.js';
import type { Expr, Location, Operator, Relation } from '../program.js';

export const integer = (bits: number, signed: boolean): IntegerType => ({ kind: 'integer', bits, signed });

export const INT = integer(32, true);
export const LONG = integer(64, true);
export const SIZE = integer(64, false);
export const FLOAT: FloatType = { kind: 'float', format: binary32 };
export const DOUBLE: FloatType = { kind: 'float', format: binary64 };
export const LONG_DOUBLE: FloatType = { kind: 'float', format: binary80 };

/** By the suffix of a literal or of a library function. */
export const FLOAT_TYPES: ReadonlyMap<string, FloatType> = new Map([
  ['', DOUBLE],
  ['f', FLOAT],
  ['l', LONG_DOUBLE],
]);

type Arithmetic = FloatType | IntegerType;

function fits(n: bigint, type: IntegerType): boolean {
  const [least, greatest] = limitsOf(type);
  return least <= n && n <= greatest;
}

export const constant = (n: bigint, type: IntegerType, at: Location): Value => ({
  expr: exact(n, at),
  type,
  ...exactly(n),
});

export const truth = (holds: boolean, at: Location): Value => ({
  expr: boolean(holds, at),
  type: BOOLEAN,
  known: BigInt(holds),
});

/** A compiler works out literals and static initialisers to nearest, whatever mode the program runs in. */
export const atCompileTime = (body: Expr): Expr => ({
  kind: 'annotate',
  context: { rounding: 'nearestEven' },
  body,
  at: body.at,
});

export function literal(frame: Frame, written: string, at: Location): Value {
  const text = written.toLowerCase().replaceAll("'", '');
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(text) ?? [];
  if (digits) {
    const n = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
    // It has the first type that holds it, but a decimal one is unsigned only if it says so.
    const allowed = ({ bits, signed }: IntegerType): boolean =>
      (bits === 64 || !suffix.includes('l')) && (suffix.includes('u') ? !signed : signed || digits.startsWith('0'));
    const type = [INT, integer(32, false), LONG, SIZE].find((each) => allowed(each) && fits(n, each));
    return constant(n, type ?? refuse('an integer that no type can hold', at), at);
  }
  const match =
    /^(0x[\da-f.]+p[-+]?\d+|(?=\d*[.e])[\d.]+(?:e[-+]?\d+)?)([fl]?)$/.exec(text) ??
    refuse(`the literal \`${written}\``, at);
  const type = FLOAT_TYPES.get(match[2]) as FloatType;
  return { expr: frame.literal(type.format, atCompileTime(number(readNumber(match[1], at), at))), type };
}

export function toBoolean({ expr, type, known }: Value): Value {
  const { at } = expr;
  if (known !== undefined) return truth(known !== 0n, at);
  if (type.kind === 'boolean') return { expr, type };
  if (type.kind !== 'float' && type.kind !== 'integer') refuse(misuse(type, 'a struct or an array as a condition'), at);
  return { expr: compare('!=', expr, exact(0, at), at), type: BOOLEAN };
}

/** The integer promotions. */
export function promote(value: Value): Value & { readonly type: Arithmetic } {
  const { expr, type, known } = value;
  const { at } = expr;
  if (type.kind === 'float') return { ...value, type };
  if (type.kind === 'integer') return { ...value, type: type.bits < INT.bits ? INT : type };
  if (type.kind !== 'boolean') refuse(misuse(type, 'a struct or an array where a number is needed'), at);
  return {
    ...(known === undefined ? { expr: conditional(expr, exact(1, at), exact(0, at), at) } : constant(known, INT, at)),
    type: INT,
  };
}

/** The usual arithmetic conversions. */
export function commonType(a: Arithmetic, b: Arithmetic): Arithmetic {
  if (a.kind === 'float' && b.kind === 'float') return a.format.precision >= b.format.precision ? a : b;
  if (a.kind === 'float' || b.kind === 'float') return a.kind === 'float' ? a : b;
  return a.bits > b.bits || (a.bits === b.bits && !a.signed) ? a : b;
}

/** As on assignment. The real run too drops the fraction of a number that becomes an integer. */
export function convert(frame: Frame, given: Value, type: Type, at: Location): Value {
  if (type.kind === 'boolean') return toBoolean(given);
  if (type.kind !== 'float' && type.kind !== 'integer') {
    const isSame = type.kind === 'record' && keyOf(type) === keyOf(given.type);
    return isSame ? given : refuse(misuse(type, 'a conversion to a pointer or to another struct'), at);
  }
  const value = promote(given);
  const { expr, known } = value;
  if (type.kind === 'float') {
    if (known !== undefined) return { expr: frame.literal(type.format, number(Rational.of(known), expr.at)), type };
    // An integer has no negative zero, though the operations that stand for it do. Adding zero removes that.
    if (value.type.kind === 'integer') return { expr: frame.apply(type.format, 'add', [expr, exact(0, at)], at), type };
    // Even a conversion to a wider type may round, once a user has replaced the function's own format.
    return { expr: value.type.format === type.format ? expr : frame.apply(type.format, 'cast', [expr], at), type };
  }
  if (value.type.kind === 'float') return { expr: checked(applyIn('real', 'trunc', [expr], at), type, at), type };
  const from = given.type.kind === 'integer' ? limitsOf(given.type) : [0n, 1n];
  if (from.every((limit) => fits(limit, type))) return { ...value, type };
  if (known !== undefined && (!type.signed || fits(known, type))) return constant(reduce(known, type), type, expr.at);
  return { expr: type.signed ? checked(expr, type, at) : wrapped(expr, type, at), type, most: value.most };
}

const reduce = (n: bigint, { bits, signed }: IntegerType): bigint => (signed ? n : BigInt.asUintN(bits, n));

/** A whole `n` that overflows unless the type holds it: just then, |2n - least - greatest| is below `2^bits`. */
function checked(value: Expr, type: IntegerType, at: Location): Expr {
  const [least, greatest] = limitsOf(type);
  return once([value], at, ([n]) => {
    const twice = applyIn('real', 'mul', [exact(2, at), n], at);
    const centred = applyIn(formatAround(type), 'sub', [twice, exact(least + greatest, at)], at);
    return letIn([{ name: '%fits', value: centred }], n, at);
  });
}

/** The remainder of `value` by `2^bits` that is not negative. */
function wrapped(value: Expr, { bits }: { readonly bits: number }, at: Location): Expr {
  const size = exact(1n << BigInt(bits), at);
  return once([value], at, ([n]) => {
    const turns = applyIn('real', 'floor', [applyIn('real', 'div', [n, size], at)], at);
    return applyIn('real', 'sub', [n, applyIn('real', 'mul', [turns, size], at)], at);
  });
}

/** An unsigned result wraps around, and a signed one that does not fit is an overflow. */
function inInteger(type: IntegerType, operator: Operator, operands: readonly Expr[], at: Location): Expr {
  if (type.signed) return applyIn(formatOfInteger(type), operator, operands, at);
  return wrapped(applyIn('real', operator, operands, at), type, at);
}

const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ['+', 'add'],
  ['-', 'sub'],
  ['*', 'mul'],
  ['/', 'div'],
]);

const RELATIONS = new Map<string, (a: bigint, b: bigint) => boolean>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
]);

const FOLDS = new Map<string, (a: bigint, b: bigint) => bigint | undefined>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => (b === 0n ? undefined : a / b)],
  ['%', (a, b) => (b === 0n ? undefined : a % b)],
  ['&', (a, b) => a & b],
  ['|', (a, b) => a | b],
  ['^', (a, b) => a ^ b],
]);

export function binary(frame: Frame, symbol: string, left: Value, right: Value, at: Location): Value {
  if (symbol === '<<' || symbol === '>>') return shift(frame, symbol, promote(left), promote(right), at);
  const type = commonType(promote(left).type, promote(right).type);
  const [a, b] = [left, right].map((operand) => convert(frame, operand, type, at));
  const known = a.known !== undefined && b.known !== undefined ? ([a.known, b.known] as const) : undefined;
  const relation = RELATIONS.get(symbol);
  if (relation) {
    return known
      ? truth(relation(...known), at)
      : { expr: compare(symbol as Relation, a.expr, b.expr, at), type: BOOLEAN };
  }
  if (type.kind === 'float') {
    const operator = OPERATORS.get(symbol) ?? refuse(`\`${symbol}\` on floating-point numbers`, at);
    return { expr: frame.apply(type.format, operator, [a.expr, b.expr], at), type };
  }
  const folded = known && FOLDS.get(symbol)?.(...known);
  if (folded !== undefined && fits(reduce(folded, type), type)) return constant(reduce(folded, type), type, at);
  return { expr: integerOperation(symbol, type, a, b, at), type, most: mostOf(symbol, a, b) };
}

function integerOperation(symbol: string, type: IntegerType, a: Value, b: Value, at: Location): Expr {
  const quotient = (operands: readonly Expr[]): Expr =>
    applyIn(formatOfInteger(type), 'trunc', [applyIn('real', 'div', operands, at)], at);
  if (symbol === '/') return quotient([a.expr, b.expr]);
  if (symbol === '%') {
    // A remainder is undefined where its quotient overflows.
    return once([a.expr, b.expr], at, (operands) =>
      letIn([{ name: '%quotient', value: quotient(operands) }], applyIn('real', 'fmod', operands, at), at),
    );
  }
  const mask = symbol === '&' ? b.known : undefined;
  if (mask !== undefined && mask >= 0n && (mask & (mask + 1n)) === 0n) {
    return wrapped(a.expr, { bits: bitLength(mask) }, at);
  }
  return inInteger(
    type,
    OPERATORS.get(symbol) ?? refuse(`the bitwise operator \`${symbol}\``, at),
    [a.expr, b.expr],
    at,
  );
}

/** A shift to the right rounds down, as it does in every compiler for two's complement. */
function shift(frame: Frame, symbol: '<<' | '>>', a: Value, { known: places }: Value, at: Location): Value {
  const { type } = a;
  if (type.kind !== 'integer' || places === undefined || places < 0n || places >= type.bits) {
    refuse('a shift that is not of an integer by a constant number of places', at);
  }
  const scale = constant(1n << places, type, at);
  if (symbol === '<<') return binary(frame, '*', a, scale, at);
  if (a.known !== undefined) return constant(a.known >> places, type, at);
  return { expr: applyIn('real', 'floor', [applyIn('real', 'div', [a.expr, scale.expr], at)], at), type };
}

export function unary(frame: Frame, symbol: string, operand: Value, at: Location): Value {
  const value = promote(operand);
  const { type } = value;
  if (symbol === '+') return value;
  if (type.kind === 'float' && symbol === '-') return { expr: frame.apply(type.format, 'neg', [value.expr], at), type };
  if (type.kind === 'float') refuse(`\`${symbol}\` on a floating-point number`, at);
  return binary(frame, '-', constant(reduce(symbol === '~' ? -1n : 0n, type), type, at), value, at);
}
