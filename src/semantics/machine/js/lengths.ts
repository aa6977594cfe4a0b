/** The lengths of arrays, which may depend on tests. */

import { Rational } from '../../../fp754/rational.js';
import type { Location } from '../../../syntax/program.js';
import { asChoice, force } from '../branches.js';
import { atIndex, MOST_ELEMENTS } from '../indices.js';
import { knownWhole, operate } from '../numbers.js';
import { done, type Task } from '../task.js';
import { Choice, Unknown, type Value, whole } from '../values.js';
import { toNumber } from './conversions.js';
import type { Execution } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { ABSENT, Arr, Undefined } from './objects.js';

export function* addElement(cx: Execution, array: Arr, index: number, value: Value, at: Location): Task<Value> {
  const { m } = cx;
  if (index >= MOST_ELEMENTS) m.obstacle(TOO_LONG, at);
  m.write(array.cell(index), value);
  if (array.prototype === cx.realm.prototypes.Arguments) return null;
  return yield* withKnownLength(cx, array, at, () => {
    const length = m.read(array.length);
    if (length instanceof Rational && length.num <= index) m.write(array.length, whole(index + 1));
    return done(null);
  });
}

/** If it is an array whose length depends on tests, goes on with each length that it may have. */
export function withKnownLength({ m }: Execution, array: Value, at: Location, use: () => Task<Value>): Task<Value> {
  const length = array instanceof Arr ? m.read(array.length) : null;
  if (!(array instanceof Arr) || length instanceof Rational || length instanceof Unknown) return use();
  return atIndex(m, length, undefined, at, (count) => {
    if (count < 0) m.fail('a negative length', at);
    m.write(array.length, whole(count));
    return use();
  });
}

const TOO_LONG = unsupported(`an array of more than ${MOST_ELEMENTS} elements`, 'analyse a smaller case');

export function* resize(cx: Execution, array: Arr, value: Value, at: Location): Task<Value> {
  const { m } = cx;
  const flag = m.resolve(asChoice(m, value));
  if (flag instanceof Choice) return yield* force(m, flag, (each) => resize(cx, array, each, at));
  const before = m.read(array.length);
  if (before instanceof Unknown && array.supply) return refuseUnknown(cx, before, at);
  const length = yield* arrayLength(cx, flag, at);
  const isShort = before instanceof Rational && Number(before.num) - length < array.cells.size;
  const beyond = isShort
    ? Array.from({ length: Number(before.num) - length }, (_, i) => length + i)
    : [...array.cells.keys()];
  for (const key of beyond) if (typeof key === 'number' && key >= length) m.write(array.cell(key), ABSENT);
  if (length === 0) m.write(array.others, ABSENT);
  m.write(array.length, whole(length));
  return null;
}

/** A length that drops its fraction, as that of a typed array or of an object like an array does. */
export function* toLength(cx: Execution, value: Value, at: Location): Task<number> {
  if (value instanceof Undefined) return 0;
  return yield* arrayLength(cx, yield* operate(cx.m, cx.m.scope, 'trunc', at, [yield* toNumber(cx, value, at)]), at);
}

/** A number as the length of a new array. */
export function* arrayLength(cx: Execution, value: Value, at: Location): Task<number> {
  const length = yield* knownWhole(cx.m, value, 'a length', at);
  if (length < 0n) raise(cx, 'a negative length', at);
  if (length > MOST_ELEMENTS) cx.m.obstacle(TOO_LONG, at);
  return Number(length);
}
