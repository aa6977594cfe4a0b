/** The constructors of buffers and their views, and the methods of `DataView`. */

import type { Location } from '../../../../syntax/program.js';
import { bitsOf, floatOf } from '../../bits/floats.js';
import { reverseBytes } from '../../bits/integers.js';
import { integerSlot, type SlotType } from '../../bits/types.js';
import { choose } from '../../branches.js';
import { atIndex } from '../../indices.js';
import { knownWhole } from '../../numbers.js';
import { done, type Task } from '../../task.js';
import { type Value, whole } from '../../values.js';
import { Bytes, ELEMENT_TYPES, TypedArray, toElement, View } from '../buffers.js';
import { truthOf } from '../conversions.js';
import type { Execution } from '../environment.js';
import { raise, unsupported } from '../errors.js';
import { withElements, withElementsOf } from '../iteration.js';
import { toLength } from '../lengths.js';
import { type Call, Obj, Undefined } from '../objects.js';
import { getProperty } from '../properties.js';
import { type Body, defineAll, defineClass, mirror, native, operand, plainly } from './define.js';

const bytesOf = ({ realm }: Execution, size: number): Bytes => new Bytes(realm.prototypes.ArrayBuffer, size);

/** The part of a buffer that a view's further operands name, in units of `unit` bytes. */
function* spanOf(call: Call, buffer: Bytes, unit: number): Task<[offset: number, count: number]> {
  const { cx, at } = call;
  const [start, length] = [operand(call, 1), operand(call, 2)];
  if (!Number.isFinite(buffer.size))
    cx.m.obstacle(unsupported('a view of an array whose length is not known', 'give that in its @range'), at);
  const offset = start instanceof Undefined ? 0 : Number(yield* knownWhole(cx.m, start, 'an offset', at));
  const count = length instanceof Undefined ? (buffer.size - offset) / unit : yield* toLength(cx, length, at);
  const fits =
    offset >= 0 && offset % unit === 0 && Number.isInteger(count) && count >= 0 && offset + count * unit <= buffer.size;
  return fits ? [offset, count] : raise(cx, 'a view that does not fit its buffer', at);
}

function typedArray(kind: string, { size }: SlotType, prototype: Obj): Body {
  return plainly(function* (call): Task<Value> {
    const { cx, at } = call;
    const from = operand(call, 0);
    if (!call.newTarget) raise(cx, `a call of \`${kind}Array\` without \`new\``, at);
    if (from instanceof Bytes) return new TypedArray(prototype, kind, from, ...(yield* spanOf(call, from, size)));
    const blank = (length: number): TypedArray =>
      new TypedArray(prototype, kind, bytesOf(cx, length * size), 0, length);
    if (!(from instanceof Obj)) return blank(yield* toLength(cx, from, at));
    const isIterable = !((yield* getProperty(cx, from, Symbol.iterator, at)) instanceof Undefined);
    return yield* (isIterable ? withElements : withElementsOf)(cx, from, at, function* (elements): Task<Value> {
      const made = blank(elements.length);
      for (const [index, element] of elements.entries()) yield* made.store(cx, index, element, at);
      return made;
    });
  });
}

/** A `get` or a `set` of a `DataView`, which is big-endian unless its last operand says otherwise. */
function accessor(kind: string, type: SlotType, stores: boolean): Body {
  const word = type.kind === 'integer' ? type : integerSlot(8 * type.size, false);
  function* access(
    { cx }: Call,
    view: View,
    offset: number,
    isLittle: boolean,
    value: Value,
    at: Location,
  ): Task<Value> {
    const { m } = cx;
    const place = view.offset + offset;
    if (isLittle)
      return yield* stores ? view.buffer.store(cx, place, type, value, at) : view.buffer.load(cx, place, type, at);
    if (stores) {
      const bits = type.kind === 'float' ? yield* bitsOf(m, type.format, value, at) : value;
      return yield* view.buffer.store(cx, place, word, yield* reverseBytes(m, bits, word, at), at);
    }
    const bits = yield* reverseBytes(m, yield* view.buffer.load(cx, place, word, at), word, at);
    return type.kind === 'float' ? yield* floatOf(m, type.format, bits, at) : bits;
  }
  return plainly(function* (call): Task<Value> {
    const { cx, self, at } = call;
    if (!(self instanceof View)) return raise(cx, 'a method of `DataView` on something else', at);
    const value = stores ? yield* toElement(cx, kind, operand(call, 1), at) : null;
    const isLittle = yield* truthOf(cx, operand(call, stores ? 2 : 1), at);
    const end = self.byteLength - type.size + 1;
    const result = yield* atIndex(cx.m, operand(call, 0), end, at, (offset) =>
      offset >= 0 && offset < end
        ? choose(cx.m, isLittle, at, (little) => access(call, self, offset, little, value, at))
        : raise(cx, 'an offset out of bounds', at),
    );
    return stores ? new Undefined() : result;
  });
}

export function installTypedArrays(cx: Execution): void {
  const { m, realm } = cx;
  const { prototypes } = realm;
  const buffer = defineClass(cx, 'ArrayBuffer', prototypes.ArrayBuffer, function* (call): Task<Value> {
    return bytesOf(call.cx, yield* toLength(call.cx, operand(call, 0), call.at));
  });
  defineAll(cx, buffer, { isView: plainly((call) => done(operand(call, 0) instanceof View)) });
  const dataView = plainly(function* (call): Task<Value> {
    const from = operand(call, 0);
    return from instanceof Bytes
      ? new View(prototypes.DataView, from, ...(yield* spanOf(call, from, 1)))
      : raise(call.cx, 'a `DataView` of no buffer', call.at);
  });
  defineClass(cx, 'DataView', prototypes.DataView, dataView, { isView: true });

  const base = native(cx, ({ cx: on, at }) => raise(on, 'a call of an abstract class', at));
  base.define(m, 'prototype', prototypes.TypedArray, false);
  for (const [kind, type] of ELEMENT_TYPES) {
    const prototype = new Obj(prototypes.TypedArray);
    prototype.isPrototype = true;
    realm.typedPrototypes.set(kind, prototype);
    const maker = defineClass(cx, `${kind}Array`, prototype, typedArray(kind, type, prototype), { isView: true });
    maker.prototype = base;
    for (const holder of [maker, prototype]) holder.define(m, 'BYTES_PER_ELEMENT', whole(type.size), false);
    defineAll(cx, prototypes.DataView, {
      [`get${kind}`]: accessor(kind, type, false),
      [`set${kind}`]: [accessor(kind, type, true), { changesSelf: true }],
    });
  }
  mirror(cx, buffer, 'ArrayBuffer', ArrayBuffer);
}
