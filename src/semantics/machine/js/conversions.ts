/** ECMAScript's conversions. */

import { parseNumber } from '../../../fp754/decimal.js';
import { Rational } from '../../../fp754/rational.js';
import { toDouble } from '../../../fp754/round.js';
import type { Location } from '../../../syntax/program.js';
import { literal } from '../../unfold/operations.js';
import { asChoice, choose, force } from '../branches.js';
import { compare, scalar } from '../numbers.js';
import { done, type Task } from '../task.js';
import { Choice, isFiniteNumber, isTruth, MINUS_ZERO, NonFinite, type Truth, Unknown, type Value } from '../values.js';
import { call } from './calls.js';
import type { Execution } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { Fn, Obj, Undefined } from './objects.js';
import { getProperty } from './properties.js';

export const isNumber = (value: Value): boolean => isFiniteNumber(value) || value instanceof NonFinite;

export function* truthOf(cx: Execution, value: Value, at: Location): Task<Truth> {
  if (isTruth(value)) return value;
  cx.arguments?.askAfter(value, true);
  if (value instanceof Choice && !value.isNumber)
    return (yield* force(cx.m, value, (each) => truthOf(cx, each, at))) as Truth;
  if (isFiniteNumber(value) || value instanceof Unknown) return yield* compare(cx.m, '!=', value, Rational.ZERO, at);
  if (value instanceof NonFinite) return !Number.isNaN(value.value);
  return !(value === null || value === '' || value instanceof Undefined);
}

/** The known number that a double of the machine's own is. */
export const fromDouble = (x: number, at: Location): Value =>
  Number.isFinite(x) ? (Object.is(x, -0) ? MINUS_ZERO : Rational.fromDouble(x)) : new NonFinite(x, at);

export function* toPrimitive(cx: Execution, value: Value, hint: 'number' | 'string', at: Location): Task<Value> {
  if (value instanceof Choice && !value.isNumber)
    return yield* force(cx.m, value, (each) => toPrimitive(cx, each, hint, at));
  if (!(value instanceof Obj)) return value;
  if ((yield* getProperty(cx, value, Symbol.toPrimitive, at)) instanceof Fn)
    cx.m.obstacle(unsupported('`Symbol.toPrimitive`'), at);
  for (const name of hint === 'number' ? ['valueOf', 'toString'] : ['toString', 'valueOf']) {
    const method = yield* getProperty(cx, value, name, at);
    const result = method instanceof Undefined ? value : yield* call(cx, method, value, [], at);
    if (!(result instanceof Obj)) return result;
  }
  return raise(cx, 'an object that has no primitive value', at);
}

/** Gives what `numbers.ts` takes. An `undefined` becomes a NaN that remembers where it came from. */
export function* toNumber(cx: Execution, value: Value, at: Location): Task<Value> {
  const { m } = cx;
  if (isNumber(value)) return value;
  if (value instanceof Unknown) return new Unknown(m.explain(value), value.at ?? at);
  if (isTruth(value)) return yield* scalar(m, value, at);
  if (value instanceof Choice) return yield* force(m, value, (each) => toNumber(cx, each, at));
  if (value === null) return Rational.ZERO;
  if (value instanceof Undefined) {
    const { origin } = value;
    if (origin?.isAssumed) m.obstacle(origin.what, at);
    return new NonFinite(Number.NaN, origin?.at ?? at, origin?.what ?? 'arithmetic on `undefined`');
  }
  if (typeof value === 'string') {
    const double = Number(value);
    const written = Number.isFinite(double) && double !== 0 ? parseNumber(value.trim()) : undefined;
    return written ? literal(m.scope, written, at) : fromDouble(double, at);
  }
  if (typeof value === 'symbol') return raise(cx, 'a symbol as a number', at);
  return yield* toNumber(cx, yield* toPrimitive(cx, value, 'number', at), at);
}

/** A number's text is known only if the number is. */
export const TEXT_OF_NUMBER = new Unknown(
  unsupported('text that is made from a number which is not known'),
  undefined,
  true,
);

/** A string, a choice of strings, or an `Unknown`. */
export function* toText(cx: Execution, value: Value, at: Location): Task<Value> {
  const { m } = cx;
  if (typeof value === 'string' || value instanceof Unknown) return value;
  const flag = m.resolve(asChoice(m, value));
  if (flag instanceof Choice) return yield* force(m, flag, (each) => toText(cx, each, at));
  if (isTruth(flag)) return yield* choose(m, flag, at, (holds) => done(String(holds)));
  if (flag instanceof NonFinite) return String(flag.value);
  const known = typeof flag === 'number' ? m.enclosures.valueOf(flag) : flag;
  if (known instanceof Rational) return String(toDouble(known));
  if (isFiniteNumber(flag)) return TEXT_OF_NUMBER;
  if (flag === null || flag instanceof Undefined) return flag === null ? 'null' : 'undefined';
  if (typeof flag === 'symbol') return raise(cx, 'a symbol as a string', at);
  return yield* toText(cx, yield* toPrimitive(cx, flag, 'string', at), at);
}

export function* typeOf(cx: Execution, value: Value, at: Location): Task<Value> {
  if (isNumber(value)) return 'number';
  if (isTruth(value)) return 'boolean';
  if (value instanceof Choice) return yield* force(cx.m, value, (each) => typeOf(cx, each, at));
  if (value instanceof Unknown) return value === TEXT_OF_NUMBER ? 'string' : refuseUnknown(cx, value, at);
  if (value instanceof Undefined) return 'undefined';
  return value instanceof Fn ? 'function' : typeof value;
}
