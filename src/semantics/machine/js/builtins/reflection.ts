/** `Object`, `Function` and `Array`, as far as they cannot be written in JavaScript. */

import type { Location } from '../../../../syntax/program.js';
import { force } from '../../branches.js';
import { done, type Task } from '../../task.js';
import { isTruth, type Value, whole } from '../../values.js';
import { TypedArray } from '../buffers.js';
import { call } from '../calls.js';
import { withKey } from '../computed.js';
import { isNumber, truthOf } from '../conversions.js';
import type { Execution } from '../environment.js';
import { raise, unsupported } from '../errors.js';
import { withElementsOf } from '../iteration.js';
import { ownKeys, unlist } from '../keys.js';
import { arrayLength } from '../lengths.js';
import { Accessor, Arr, type Call, Fn, isNullish, Obj, UNDEFINED, Undefined } from '../objects.js';
import { defineProperty, getProperty, hasProperty } from '../properties.js';
import { type Body, defineAll, defineClass, mirror, native, operand, plainly, stub } from './define.js';

const objectIn = ({ cx, at }: Call, value: Value): Obj =>
  value instanceof Obj ? value : raise(cx, 'a built-in that needs an object, and is given none', at, value);

/** What is not kept in cells can be changed only where no other run or arm can see the object. */
function requireOwn({ m }: Execution, object: Obj, what: string, at: Location): void {
  if (object.born < (m.journals.at(-1)?.opened ?? Number.NEGATIVE_INFINITY))
    m.obstacle(unsupported(`${what} of an object that was made earlier`), at);
}

const defineOne: Body = plainly((invocation) => {
  const { cx, at } = invocation;
  const [object, descriptor] = [objectIn(invocation, operand(invocation, 0)), operand(invocation, 2)];
  return withKey(cx, null, operand(invocation, 1), at, function* (key): Task<Value> {
    const part = (name: string): Task<Value> => getProperty(cx, descriptor, name, at);
    const [get, set, value] = [yield* part('get'), yield* part('set'), yield* part('value')];
    const [isEnumerable, isWritable] = [
      yield* truthOf(cx, yield* part('enumerable'), at),
      yield* truthOf(cx, yield* part('writable'), at),
    ];
    const isAccessor = !(get instanceof Undefined && set instanceof Undefined);
    const isNew = (yield* hasProperty(cx, object, key, at, true)) === false;
    const isOdd =
      object.isFrozen ||
      typeof isEnumerable !== 'boolean' ||
      typeof isWritable !== 'boolean' ||
      (typeof key === 'number' && !(object.constructor === Obj));
    const states = function* (name: string): Task<boolean> {
      return (yield* hasProperty(cx, objectIn(invocation, descriptor), name, at)) === true;
    };
    const changesConstant =
      object.readonlyKeys?.has(key) && (yield* states('value')) && value !== object.cell(key).value;
    if (isOdd || changesConstant) return cx.m.obstacle(unsupported('this `Object.defineProperty`'), at);
    if (!isNew && !isEnumerable && (yield* states('enumerable'))) yield* unlist(cx, object, key);
    if (!isAccessor && !isWritable && (isNew || (yield* states('writable')))) {
      requireOwn(cx, object, 'a constant property', at);
      object.readonlyKeys = new Set(object.readonlyKeys).add(key);
    }
    const present = (each: Value): Value | undefined => (each instanceof Undefined ? undefined : each);
    if (cx.m.role === 'prelude') for (const each of [value, get, set]) cx.realm.noteProperty(object, key, each);
    // A descriptor without a value leaves the one that is there.
    if (isAccessor || isNew || (yield* states('value'))) {
      yield* defineProperty(
        cx,
        object,
        key,
        isAccessor ? new Accessor(present(get), present(set)) : value,
        isEnumerable,
      );
    }
    return object;
  });
});

function prototypeIn(invocation: Call, value: Value): Obj | null {
  if (value === null) return null;
  const prototype = objectIn(invocation, value);
  if (invocation.cx.m.role === 'prelude') prototype.isPrototype = true;
  return prototype;
}

function* tagOf({ cx, self, at }: Call): Task<Value> {
  if (isNullish(self)) return self === null ? '[object Null]' : '[object Undefined]';
  const tag = self instanceof Obj ? yield* getProperty(cx, self, Symbol.toStringTag, at) : undefined;
  if (typeof tag === 'string' || self instanceof TypedArray)
    return `[object ${self instanceof TypedArray ? `${self.kind}Array` : (tag as string)}]`;
  if (self instanceof Obj)
    return `[object ${isArray(cx, self) ? 'Array' : self instanceof Arr ? 'Arguments' : self instanceof Fn ? 'Function' : 'Object'}]`;
  return `[object ${isNumber(self) ? 'Number' : isTruth(self) ? 'Boolean' : typeof self === 'string' ? 'String' : 'Symbol'}]`;
}

const isArray = ({ realm }: Execution, value: Value): boolean =>
  value instanceof Arr && value.prototype !== realm.prototypes.Arguments;

const hasOwn: Body = plainly(({ cx, self, operands: [name], at }) =>
  self instanceof Obj ? withKey(cx, self, name, at, (key) => hasProperty(cx, self, key, at, true)) : done(false),
);

export function installReflection(cx: Execution): void {
  const { prototypes } = cx.realm;
  const object = defineClass(
    cx,
    'Object',
    prototypes.Object,
    plainly(({ cx: on, operands: [value = UNDEFINED], at }) => {
      if (value instanceof Obj || isNullish(value))
        return done(value instanceof Obj ? value : new Obj(prototypes.Object));
      return on.m.obstacle(unsupported('wrapping a primitive value in an object'), at);
    }),
  );
  defineAll(cx, object, {
    keys: (invocation) => ownKeys(invocation.cx, operand(invocation, 0), invocation.at),
    getOwnPropertySymbols: (invocation) => ownKeys(invocation.cx, operand(invocation, 0), invocation.at, ['symbol']),
    defineProperty: defineOne,
    getPrototypeOf: plainly((invocation) => done(objectIn(invocation, operand(invocation, 0)).prototype)),
    setPrototypeOf: plainly((invocation) => {
      const target = objectIn(invocation, operand(invocation, 0));
      requireOwn(invocation.cx, target, 'changing the prototype', invocation.at);
      const prototype = prototypeIn(invocation, operand(invocation, 1));
      for (let link = prototype; link; link = link.prototype)
        if (link === target) raise(invocation.cx, 'a circle of prototypes', invocation.at);
      target.prototype = prototype;
      return done(target);
    }),
    create: plainly((invocation) => done(new Obj(prototypeIn(invocation, operand(invocation, 0))))),
    freeze: plainly(({ cx: on, operands: [target = UNDEFINED], at }) => {
      if (target instanceof Obj && !target.isFrozen) {
        requireOwn(on, target, 'freezing', at);
        target.isFrozen = true;
      }
      return done(target);
    }),
  });
  const itself = native(cx, ({ self }) => done(self));
  prototypes.Object.define(cx.m, 'valueOf', itself, false);
  defineAll(cx, prototypes.Object, {
    hasOwnProperty: hasOwn,
    toString: plainly(tagOf),
  });

  const maker = stub(cx, 'Function', {});
  maker.define(cx.m, 'prototype', prototypes.Function, false);
  cx.realm.global.define(cx.m, 'Function', maker, false);
  defineAll(cx, prototypes.Function, {
    call: (invocation) =>
      call(invocation.cx, invocation.self, operand(invocation, 0), invocation.operands.slice(1), invocation.at),
    apply: (invocation) => {
      const { cx: on, self, at } = invocation;
      const invoke = (operands: Value[]): Task<Value> => call(on, self, operand(invocation, 0), operands, at);
      return force(on.m, operand(invocation, 1), (list) =>
        isNullish(list) ? invoke([]) : withElementsOf(on, list, at, invoke),
      );
    },
  });

  const array = defineClass(
    cx,
    'Array',
    prototypes.Array,
    plainly(function* ({ cx: on, operands, at }): Task<Value> {
      const isLength = operands.length === 1 && isNumber(operands[0]);
      const made = on.realm.array(on.m, isLength ? [] : operands);
      if (isLength) made.length.value = whole(yield* arrayLength(on, operands[0], at));
      return made;
    }),
  );
  defineAll(cx, array, { isArray: plainly(({ cx: on, operands: [value = UNDEFINED] }) => done(isArray(on, value))) });
  // These are not run either, but are known to change nothing.
  for (const name of ['is', 'isFrozen', 'isSealed', 'isExtensible', 'getOwnPropertyNames'])
    object.define(cx.m, name, stub(cx, `Object.${name}`, {}), false);
  mirror(cx, object, 'Object', Object);
  mirror(cx, array, 'Array', Array);
}
