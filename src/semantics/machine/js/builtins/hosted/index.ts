/**
 * The built-ins that JavaScript can say best. The machine runs this text as it runs the program, so their loops and
 * callbacks need no rules of their own. A `+` before an index tells the search for what functions change that it is one.
 */

import { Source } from '../../../../../syntax/script/source.js';
import { ARRAYS } from './arrays.js';
import { COLLECTIONS } from './collections.js';
import { OBJECTS } from './objects.js';
import { TYPED_ARRAYS } from './typed.js';

export const HOSTED_FILE = 'the built-in functions';

const COMMON = `'use strict';
const { keys, getOwnPropertySymbols, getPrototypeOf, defineProperty, create } = Object;
const { max, min, trunc } = Math;
const { isArray } = Array;
const TypedArray = getPrototypeOf(Int8Array);

function install(target, methods) {
  for (const key of allKeys(methods)) defineProperty(target, key, { value: methods[key], writable: true });
}
function allKeys(object) {
  return [...keys(object), ...getOwnPropertySymbols(object)];
}
const Iterator = (class { [Symbol.iterator]() { return this; } }).prototype;
// It sees what is changed while it runs.
function iterate(list, item, isThere) {
  let i = 0, done = false;
  return {
    __proto__: Iterator,
    next() {
      while (isThere && i < list.length && !isThere(i)) i++;
      done ||= i >= list.length;
      return done ? { value: undefined, done: true } : { value: item(i++), done: false };
    },
  };
}
function values() {
  return iterate(this, (i) => this[+i]);
}
function drain(iterator, most) {
  const made = [];
  for (let step; made.length < most && !(step = iterator.next()).done; ) made.push(step.value);
  return made;
}
function same(x, y) {
  return x === y || (x !== x && y !== y);
}
`;

let source: Source | undefined;

export function hostedSource(): Source {
  source ??= new Source(COMMON + ARRAYS + TYPED_ARRAYS + OBJECTS + COLLECTIONS, 'js', HOSTED_FILE);
  return source;
}
