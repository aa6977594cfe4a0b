/** How the built-ins are put in place. */

import { force } from '../../branches.js';
import type { Task } from '../../task.js';
import { Choice, Unknown, type Value } from '../../values.js';
import type { Execution } from '../environment.js';
import { refuseUnknown, unsupported } from '../errors.js';
import { ABSENT, type Call, type Effects, type Key, Native, nameOfKey, Obj, UNDEFINED } from '../objects.js';

export type Body = (call: Call) => Task<Value>;

export const native = ({ realm }: Execution, body: Body, effects?: Effects): Native =>
  new Native(realm.prototypes.Function, body, effects);

export function defineAll(cx: Execution, object: Obj, bodies: Readonly<Record<string, Body | [Body, Effects]>>): void {
  for (const [name, entry] of Object.entries(bodies)) {
    const [body, effects] = Array.isArray(entry) ? entry : [entry];
    object.define(cx.m, name, native(cx, body, effects), false);
  }
}

/** A constructor, or a function that may also serve as one, among the globals. */
export function defineClass(cx: Execution, name: string, prototype: Obj, body: Body, effects?: Effects): Native {
  const maker = native(cx, body, effects);
  maker.define(cx.m, 'prototype', prototype, false);
  maker.define(cx.m, 'name', name, false);
  prototype.define(cx.m, 'constructor', maker, false);
  cx.realm.global.define(cx.m, name, maker, false);
  return maker;
}

/** A function that exists, but that the machine does not run. */
export function stub(cx: Execution, name: string, effects: Effects = { isUnknown: true }): Native {
  const body: Body = ({ cx: caller, at }) => caller.m.obstacle(unsupported(`\`${name}\``), at);
  const made = native(cx, body, effects);
  const unknown = (path: string): Unknown => new Unknown(unsupported(`\`${path}\``));
  made.supply = (key) => {
    if (key !== 'prototype') return key in Function.prototype ? ABSENT : unknown(`${name}.${nameOfKey(key)}`);
    const prototype = new Obj(cx.realm.prototypes.Object, made.born);
    prototype.isPrototype = true;
    prototype.supply = (inner) => unknown(`${name}.prototype.${nameOfKey(inner)}`);
    return prototype;
  };
  return made;
}

/**
 * What an engine's own `real` object has and `object` lacks is there all the same, so that a test for it comes out as it
 * does in the engine, but cannot be used.
 */
export function mirror(cx: Execution, object: Obj, name: string, real: object, effects?: Effects): void {
  object.supply = (key: Key) => {
    const descriptor = Object.getOwnPropertyDescriptor(real, key);
    const path = `${name}.${nameOfKey(key)}`;
    if (!descriptor) return ABSENT;
    return typeof descriptor.value === 'function' ? stub(cx, path, effects) : new Unknown(unsupported(`\`${path}\``));
  };
}

export const operand = ({ operands }: Call, position: number): Value =>
  position < operands.length ? operands[position] : UNDEFINED;

/** Runs `body` with a `self` and operands that are neither choices, unless of numbers, nor unknown. */
export function plainly(body: Body): Body {
  return function resolved(call: Call): Task<Value> {
    const { cx, self, operands, at } = call;
    const values = [self, ...operands];
    const i = values.findIndex((value) => (value instanceof Choice && !value.isNumber) || value instanceof Unknown);
    if (i < 0) return body(call);
    if (values[i] instanceof Unknown) return refuseUnknown(cx, values[i], at);
    return force(cx.m, values[i], (each) => {
      const [first, ...rest] = values.with(i, each).map((value) => cx.m.resolve(value));
      return resolved({ ...call, self: first, operands: rest });
    });
  };
}
