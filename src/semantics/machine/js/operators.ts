/** JavaScript's binary and unary operators, on values. */

import { Rational } from '../../../fp754/rational.js';
import type { Location, Operator, Relation } from '../../../syntax/program.js';
import { equivalent, not } from '../../unfold/conditions.js';
import { applyOperator } from '../../unfold/operations.js';
import { bitwise, bitwiseNot } from '../bits/script.js';
import { force } from '../branches.js';
import type { Machine } from '../machine.js';
import { compare, compareKnown, operate } from '../numbers.js';
import type { Task } from '../task.js';
import { Choice, isScalar, isTruth, type Truth, Unknown, type Value } from '../values.js';
import { withKey } from './computed.js';
import { isNumber, TEXT_OF_NUMBER, toNumber, toPrimitive, toText, truthOf } from './conversions.js';
import type { Execution } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { isNullish, Obj, Undefined } from './objects.js';
import { hasProperty, isInstance } from './properties.js';

const ARITHMETIC: ReadonlyMap<string, Operator> = new Map(
  Object.entries({ '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '%': 'fmod' } as const),
);

const RELATIONS: ReadonlyMap<string, Relation> = new Map(
  Object.entries({
    '<': '<',
    '<=': '<=',
    '>': '>',
    '>=': '>=',
    '==': '==',
    '===': '==',
    '!=': '!=',
    '!==': '!=',
  } as const),
);

/** Longer strings are no help in computing numbers. */
const LONGEST_TEXT = 1_000_000;

/** The result, where the operands are plain numbers and it takes no task to get it. */
export function quickly(m: Machine, symbol: string, left: Value, right: Value, at: Location): Value | undefined {
  if (!isScalar(left) || !isScalar(right)) return undefined;
  const operator = ARITHMETIC.get(symbol);
  if (operator) return applyOperator(m.scope, operator, at, [left, right]);
  const relation = left instanceof Rational && right instanceof Rational && RELATIONS.get(symbol);
  return relation ? compareKnown(m, relation, left as Rational, right as Rational) : undefined;
}

export function* binary(cx: Execution, symbol: string, left: Value, right: Value, at: Location): Task<Value> {
  const { m } = cx;
  const quick = quickly(m, symbol, left, right, at);
  if (quick !== undefined) return quick;
  if (left instanceof Choice && !left.isNumber)
    return yield* force(m, left, (each) => binary(cx, symbol, each, m.resolve(right), at));
  if (right instanceof Choice && !right.isNumber)
    return yield* force(m, right, (each) => binary(cx, symbol, left, each, at));
  if (symbol === 'instanceof') return yield* isInstance(cx, left, right, at);
  if (symbol === 'in') {
    if (right instanceof Unknown) refuseUnknown(cx, right, at);
    if (!(right instanceof Obj)) return raise(cx, '`in` something that is no object', at, right);
    return yield* withKey(cx, right, left, at, (key) => hasProperty(cx, right, key, at));
  }
  if (/^[=!]==?$/.test(symbol)) {
    const isEqual = yield* equal(cx, left, right, symbol.length === 3, at);
    return symbol[0] === '=' ? isEqual : not(m.unfolding, isEqual, at);
  }
  if (left instanceof Obj || right instanceof Obj) {
    const first = yield* toPrimitive(cx, left, 'number', at);
    return yield* binary(cx, symbol, first, yield* toPrimitive(cx, right, 'number', at), at);
  }
  const isText = (value: Value): boolean => typeof value === 'string' || value === TEXT_OF_NUMBER;
  if (symbol === '+' && (isText(left) || isText(right))) return yield* concatenate(cx, left, right, at);
  const relation = RELATIONS.get(symbol);
  if (relation && typeof left === 'string' && typeof right === 'string') {
    return compareKnown(m, relation, Rational.of(BigInt(Number(left > right) - Number(left < right))), Rational.ZERO);
  }
  // An option that was left out compares as false with everything, and code relies on that.
  if (relation && (left instanceof Undefined || right instanceof Undefined) && ![left, right].some(isAssumed))
    return false;
  const [x, y] = [yield* toNumber(cx, left, at), yield* toNumber(cx, right, at)];
  if (relation) return yield* compare(m, relation, x, y, at);
  if (symbol === '**') return yield* power(m, x, y, at);
  const operator = ARITHMETIC.get(symbol);
  return yield* operator
    ? operate(m, m.scope, operator, at, [x, y])
    : bitwise(m, symbol as Parameters<typeof bitwise>[1], x, y, at);
}

const isAssumed = (value: Value): boolean => value instanceof Undefined && value.origin?.isAssumed === true;

/** Engines deliver exactly a whole power of a whole number that is below 2^53, and a power of two that is normal. */
export function* power(m: Machine, base: Value, exponent: Value, at: Location): Task<Value> {
  const areWhole = base instanceof Rational && exponent instanceof Rational && base.isInteger && exponent.isInteger;
  if (
    areWhole &&
    base.sign > 0 &&
    exponent.abs().num <= 1022n &&
    base.num < 2n ** 53n &&
    m.unfolding.settings.version !== 1
  ) {
    const exact = base.pow(Number(exponent.num));
    if ((base.num === 2n || (exact.isInteger && exact.num < 2n ** 53n)) && m.scope.context.holds(exact)) return exact;
  }
  return yield* operate(m, m.scope, 'pow', at, [base, exponent]);
}

export function* concatenate(cx: Execution, left: Value, right: Value, at: Location): Task<Value> {
  const [first, second] = [yield* toText(cx, left, at), yield* toText(cx, right, at)];
  if (first instanceof Choice || second instanceof Choice) {
    return yield* force(cx.m, first, (p) => force(cx.m, cx.m.resolve(second), (q) => concatenate(cx, p, q, at)));
  }
  if (typeof first !== 'string' || typeof second !== 'string') return TEXT_OF_NUMBER;
  return first.length + second.length > LONGEST_TEXT
    ? cx.m.obstacle(unsupported('a string this long'), at)
    : first + second;
}

/** Neither is a choice, unless of numbers. */
function* equal(cx: Execution, left: Value, right: Value, isStrict: boolean, at: Location): Task<Truth> {
  const { m } = cx;
  const unknown = [left, right].find((side) => side instanceof Unknown);
  if (unknown instanceof Unknown) {
    if (unknown.isOpaque && [left, right].some(isNullish)) return false;
    return yield* compare(m, '==', unknown, Rational.ZERO, at);
  }
  if (isNumber(left) && isNumber(right)) return yield* compare(m, '==', left, right, at);
  if (isTruth(left) && isTruth(right)) {
    if (typeof left === 'boolean' || typeof right === 'boolean') {
      const [known, other] = typeof left === 'boolean' ? [left, right] : [right, left];
      return known ? other : not(m.unfolding, other, at);
    }
    return equivalent(m.unfolding, left, right, at);
  }
  if (isNullish(left) || isNullish(right)) {
    cx.arguments?.askAfter(isNullish(left) ? right : left);
    return isNullish(left) && isNullish(right) && (!isStrict || (left === null) === (right === null));
  }
  if (left instanceof Obj && right instanceof Obj) return left.current === right.current;
  if (
    isStrict ||
    typeof left === 'symbol' ||
    typeof right === 'symbol' ||
    (typeof left === 'string' && typeof right === 'string')
  )
    return left === right;
  const convert = (value: Value): Task<Value> =>
    left instanceof Obj || right instanceof Obj ? toPrimitive(cx, value, 'number', at) : toNumber(cx, value, at);
  return (yield* binary(cx, '==', yield* convert(left), yield* convert(right), at)) as Truth;
}

export function* unary(cx: Execution, symbol: '!' | '+' | '-' | '~', operand: Value, at: Location): Task<Value> {
  const { m } = cx;
  if (symbol === '!') return not(m.unfolding, yield* truthOf(cx, operand, at), at);
  const x = yield* toNumber(cx, operand, at);
  if (symbol === '+') return x;
  return yield* symbol === '-' ? operate(m, m.scope, 'neg', at, [x]) : bitwiseNot(m, x, at);
}
