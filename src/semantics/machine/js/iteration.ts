/** What can be spread, taken apart or looped over: arrays of any kind, strings, maps and sets. */

import type { Location } from '../../../syntax/program.js';
import { force } from '../branches.js';
import { MOST_ELEMENTS } from '../indices.js';
import type { Task } from '../task.js';
import { Choice, Unknown, type Value, whole } from '../values.js';
import { call } from './calls.js';
import type { Execution } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { toLength, withKnownLength } from './lengths.js';
import { Closure, Undefined } from './objects.js';
import { getProperty } from './properties.js';

/** Goes on with a list that stands for an iterable, or else with its iterator. */
export function* withSequence<T>(
  cx: Execution,
  iterable: Value,
  at: Location,
  use: (sequence: Value, isIndexed: boolean) => Task<T>,
): Task<T> {
  const { m, realm } = cx;
  if (iterable instanceof Unknown) return refuseUnknown(cx, iterable, at);
  if (typeof iterable === 'string') return yield* use(realm.array(m, [...iterable]), true);
  const method = yield* getProperty(cx, iterable, Symbol.iterator, at);
  if (method === realm.intrinsic('values')) return yield* use(iterable, true);
  if (method instanceof Undefined) return raise(cx, 'iterating over something that is not iterable', at, method);
  if (!(method instanceof Closure && realm.isHosted(method)))
    return m.obstacle(unsupported('an iterator of the program', 'use an array'), at);
  return yield* use(yield* call(cx, method, iterable, [], at), false);
}

/** Goes on with all the elements of something that has a `length`. */
export function* withElementsOf(
  cx: Execution,
  list: Value,
  at: Location,
  use: (elements: Value[]) => Task<Value>,
): Task<Value> {
  const { m } = cx;
  if (list instanceof Choice) return yield* force(m, list, (each) => withElementsOf(cx, each, at, use));
  return yield* withKnownLength(cx, list, at, function* (): Task<Value> {
    const length = yield* getProperty(cx, list, 'length', at);
    const elements = new Array<Value>(yield* toLength(cx, length, at));
    m.spend(elements.length, at);
    for (let index = 0; index < elements.length; index++) elements[index] = yield* getProperty(cx, list, index, at);
    return yield* use(elements);
  });
}

/** An iterator is asked for no more than the `most` elements that are wanted. */
export function withElements(
  cx: Execution,
  iterable: Value,
  at: Location,
  use: (elements: Value[]) => Task<Value>,
  most = MOST_ELEMENTS + 1,
): Task<Value> {
  return force(cx.m, iterable, (each) =>
    withSequence(cx, each, at, function* (sequence, isIndexed): Task<Value> {
      const list = isIndexed
        ? sequence
        : yield* call(cx, cx.realm.intrinsic('drain'), null, [sequence, whole(most)], at);
      return yield* withElementsOf(cx, list, at, use);
    }),
  );
}
