/** Literals of arrays, objects and strings. */

import type { ArrayExpression, Node, ObjectExpression, TemplateLiteral } from '@babel/types';
import type { Location } from '../../../syntax/program.js';
import { force } from '../branches.js';
import { done, type Task } from '../task.js';
import type { Value } from '../values.js';
import { keyOf } from './chains.js';
import { withKey } from './computed.js';
import type { Environment, Execution } from './environment.js';
import { unsupported } from './errors.js';
import { evaluate, withOperands } from './expressions.js';
import { ownKeys } from './keys.js';
import { Accessor, type Arr, isNullish, type Key, Obj } from './objects.js';
import { concatenate } from './operators.js';
import { defineProperty, getProperty } from './properties.js';

export function arrayLiteral(cx: Execution, { elements }: ArrayExpression, environment: Environment): Task<Value> {
  return withOperands(cx, elements, environment, (values) => done(cx.realm.array(cx.m, values)));
}

/** Goes on with the key of a property, a method or a field. */
export function* withKeyOf(
  cx: Execution,
  member: Node & { key: Node },
  environment: Environment,
  use: (key: Key) => Task<Value>,
): Task<Value> {
  if (!('computed' in member && member.computed)) return yield* use(keyOf(member.key));
  return yield* withKey(cx, null, yield* evaluate(cx, member.key, environment), environment.at(member.key), use);
}

/** A getter and a setter of one name make one property. */
export function methodValue(cx: Execution, home: Obj, key: Key, kind: string, method: Value): Value {
  if (kind !== 'get' && kind !== 'set') return method;
  const before = cx.m.read(home.cell(key));
  const { get, set }: Partial<Accessor> = before instanceof Accessor ? before : {};
  return kind === 'get' ? new Accessor(method, set) : new Accessor(get, method);
}

export function* objectLiteral(cx: Execution, { properties }: ObjectExpression, environment: Environment): Task<Value> {
  const { m, realm } = cx;
  const object = new Obj(realm.prototypes.Object);
  for (const property of properties) {
    const at = environment.at(property);
    if (property.type === 'SpreadElement') {
      yield* copyProperties(cx, object, yield* evaluate(cx, property.argument, environment), [], at);
      continue;
    }
    yield* withKeyOf(cx, property, environment, function* (key): Task<Value> {
      const isMethod = property.type === 'ObjectMethod';
      const value = isMethod
        ? realm.closure(cx, property, environment, object)
        : yield* evaluate(cx, property.value, environment);
      if (key === '__proto__' && !isMethod && !property.computed && !property.shorthand) {
        if (value !== null && !(value instanceof Obj)) return m.obstacle(unsupported('this prototype'), at);
        object.prototype = value;
        if (value && m.role === 'prelude') value.isPrototype = true;
        return null;
      }
      if (m.role === 'prelude') realm.noteProperty(object, key, value);
      return yield* defineProperty(
        cx,
        object,
        key,
        isMethod ? methodValue(cx, object, key, property.kind, value) : value,
      );
    });
  }
  return object;
}

/** As `{ ...from }` does. */
export function copyProperties(cx: Execution, to: Obj, from: Value, except: readonly Key[], at: Location): Task<Value> {
  const { m } = cx;
  return force(m, from, function* (source): Task<Value> {
    if (isNullish(source)) return null;
    return yield* force(m, yield* ownKeys(cx, source, at, ['string', 'symbol']), function* (keys): Task<Value> {
      for (const [index, { value: name }] of (keys as Arr).cells) {
        if (index === 'length') continue;
        yield* withKey(cx, null, name, at, function* (key): Task<Value> {
          return except.includes(key)
            ? null
            : yield* defineProperty(cx, to, key, yield* getProperty(cx, source, key, at));
        });
      }
      return null;
    });
  });
}

export function* template(cx: Execution, node: TemplateLiteral, environment: Environment): Task<Value> {
  const at = environment.at(node);
  let text: Value = node.quasis[0].value.cooked ?? '';
  for (const [i, expression] of node.expressions.entries()) {
    text = yield* concatenate(cx, text, yield* evaluate(cx, expression, environment), at);
    text = yield* concatenate(cx, text, node.quasis[i + 1].value.cooked ?? '', at);
  }
  return text;
}
