/** Assignments, and the patterns of declarations and parameters. */

import type { ArrayPattern, AssignmentExpression, Node, ObjectPattern, UpdateExpression } from '@babel/types';
import { Rational } from '../../../fp754/rational.js';
import { bare, describe, type Member } from '../../../syntax/script/tree.js';
import { force } from '../branches.js';
import { done, type Task } from '../task.js';
import { Choice, Latent, Unknown, type Value } from '../values.js';
import { TypedArray } from './buffers.js';
import { nameOf, readMember } from './chains.js';
import { withKey } from './computed.js';
import { toNumber } from './conversions.js';
import type { Environment, Execution } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { evaluate, leaf, shortCircuit } from './expressions.js';
import { withElements } from './iteration.js';
import { copyProperties, withKeyOf } from './literals.js';
import { Arr, isNullish, type Key, Obj, UNDEFINED, Undefined } from './objects.js';
import { binary, quickly } from './operators.js';
import { getProperty, setProperty } from './properties.js';
import { assignVariable, initialise, readVariable } from './variables.js';

/** A variable, or a property whose object and key have been evaluated. */
interface Place {
  read(): Task<Value>;
  write(value: Value): Task<Value>;
}

function* placeOf(cx: Execution, node: Node, environment: Environment): Task<Place> {
  if (node.type === 'Identifier') {
    const write = (value: Value): Task<Value> => {
      assignVariable(cx, node, environment, value);
      return done(null);
    };
    return { read: () => done(readVariable(cx, node, environment)), write };
  }
  const at = environment.at(node);
  if (node.type !== 'MemberExpression' || node.object.type === 'Super')
    return cx.m.obstacle(unsupported(`an assignment to ${describe(node)}`), at);
  const base = leaf(cx, node.object, environment) ?? (yield* evaluate(cx, node.object, environment));
  const name = yield* nameOf(cx, node, environment);
  return {
    read: () => readMember(cx, cx.m.resolve(base), name, node, environment),
    write: (value) => writeMember(cx, cx.m.resolve(base), name, value, node, environment),
  };
}

function writeMember(
  cx: Execution,
  base: Value,
  name: Value,
  value: Value,
  node: Member,
  environment: Environment,
): Task<Value> {
  const at = environment.at(node);
  if (!node.computed) return setProperty(cx, base, name as Key, value, at);
  if (base instanceof Choice && !base.isNumber)
    return force(cx.m, base, (each) => writeMember(cx, each, name, value, node, environment));
  return withKey(cx, base, name, at, (key) => setProperty(cx, base, key, value, at));
}

export function* assignment(cx: Execution, node: AssignmentExpression, environment: Environment): Task<Value> {
  const [target, at, symbol] = [bare(node.left), environment.at(node), node.operator.slice(0, -1)];
  if (target.type === 'ArrayPattern' || target.type === 'ObjectPattern') {
    const value = yield* evaluate(cx, node.right, environment);
    yield* bind(cx, target, value, environment, 'assign');
    return value;
  }
  const place = yield* placeOf(cx, target, environment);
  function* store(before?: Value): Task<Value> {
    const right = leaf(cx, node.right, environment) ?? (yield* evaluate(cx, node.right, environment));
    const value =
      before === undefined
        ? right
        : (quickly(cx.m, symbol, before, right, at) ?? (yield* binary(cx, symbol, before, right, at)));
    yield* place.write(value);
    return value;
  }
  if (symbol === '') return yield* store();
  const before = yield* place.read();
  return yield* symbol === '&&' || symbol === '||' || symbol === '??'
    ? shortCircuit(cx, symbol, before, at, store)
    : store(before);
}

export function* update(cx: Execution, node: UpdateExpression, environment: Environment): Task<Value> {
  const [target, at, symbol] = [bare(node.argument), environment.at(node), node.operator[0]];
  const counter = leaf(cx, target, environment);
  const counted = counter === undefined ? undefined : quickly(cx.m, symbol, counter, Rational.ONE, at);
  if (target.type === 'Identifier' && counted !== undefined) {
    assignVariable(cx, target, environment, counted);
    return node.prefix ? counted : (counter as Value);
  }
  const place = yield* placeOf(cx, target, environment);
  const before = yield* toNumber(cx, yield* place.read(), at);
  const value = yield* binary(cx, symbol, before, Rational.ONE, at);
  yield* place.write(value);
  return node.prefix ? value : before;
}

/** Gives the variables of a pattern their values, as their declaration does or as an assignment does. */
export function* bind(
  cx: Execution,
  target: Node,
  value: Value,
  environment: Environment,
  how: 'declare' | 'assign',
): Task<Value> {
  const { m } = cx;
  const pattern = bare(target);
  switch (pattern.type) {
    case 'TSParameterProperty':
      return yield* bind(cx, pattern.parameter, value, environment, how);
    case 'AssignmentPattern': {
      const isNumber = value instanceof Latent || (value instanceof Choice && value.isNumber);
      function* orDefault(given: Value): Task<Value> {
        if (given instanceof Unknown && !given.isOpaque) return given;
        cx.arguments?.askAfter(given);
        return given instanceof Undefined
          ? yield* evaluate(cx, (pattern as { right: Node }).right, environment)
          : given;
      }
      return yield* bind(cx, pattern.left, isNumber ? value : yield* force(m, value, orDefault), environment, how);
    }
    case 'ArrayPattern':
      return yield* force(m, m.resolve(value), (each) => bindElements(cx, pattern, each, environment, how));
    case 'ObjectPattern':
      return yield* force(m, m.resolve(value), (each) => bindProperties(cx, pattern, each, environment, how));
    default:
      if (how === 'assign' || pattern.type !== 'Identifier')
        return yield* (yield* placeOf(cx, pattern, environment)).write(value);
      initialise(cx, pattern, environment, value);
      return null;
  }
}

function* bindElements(
  cx: Execution,
  pattern: ArrayPattern,
  from: Value,
  environment: Environment,
  how: 'declare' | 'assign',
): Task<Value> {
  const { elements } = pattern;
  const at = environment.at(pattern);
  cx.arguments?.reconsider(from, 0);
  const hasRest = elements.at(-1)?.type === 'RestElement';
  // An array need not have a known length for its first elements to be taken.
  if ((from instanceof Arr || from instanceof TypedArray) && !hasRest) {
    for (const [index, element] of elements.entries()) {
      if (element) yield* bind(cx, element, yield* getProperty(cx, from, index, at), environment, how);
    }
    return null;
  }
  return yield* withElements(
    cx,
    from,
    at,
    function* (values): Task<Value> {
      for (const [index, element] of elements.entries()) {
        if (element?.type === 'RestElement')
          yield* bind(cx, element.argument, cx.realm.array(cx.m, values.slice(index)), environment, how);
        else if (element) yield* bind(cx, element, index < values.length ? values[index] : UNDEFINED, environment, how);
      }
      return null;
    },
    hasRest ? undefined : elements.length,
  );
}

function* bindProperties(
  cx: Execution,
  pattern: ObjectPattern,
  from: Value,
  environment: Environment,
  how: 'declare' | 'assign',
): Task<Value> {
  const at = environment.at(pattern);
  if (from instanceof Unknown) refuseUnknown(cx, from, at);
  if (isNullish(from)) raise(cx, 'taking `null` or `undefined` apart', at, from);
  function* bindFrom(start: number, taken: readonly Key[]): Task<Value> {
    const property = pattern.properties.at(start);
    if (!property) return null;
    if (property.type === 'RestElement') {
      const rest = new Obj(cx.realm.prototypes.Object);
      yield* copyProperties(cx, rest, from, taken, at);
      return yield* bind(cx, property.argument, rest, environment, how);
    }
    return yield* withKeyOf(cx, property, environment, function* (key): Task<Value> {
      yield* bind(cx, property.value, yield* getProperty(cx, from, key, environment.at(property)), environment, how);
      return yield* bindFrom(start + 1, [...taken, key]);
    });
  }
  return yield* bindFrom(0, []);
}
