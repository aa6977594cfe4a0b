/** Member accesses and calls, with `?.` and `super`. */

import type { CallExpression, NewExpression, Node, OptionalCallExpression } from '@babel/types';
import { ancestorsOf } from '../../../syntax/script/scopes.js';
import { bare, isClass, isMember, keyName, type Member, memberName } from '../../../syntax/script/tree.js';
import { force } from '../branches.js';
import { done, type Task } from '../task.js';
import { Choice, isScalar, Unknown, type Value } from '../values.js';
import { call, construct } from './calls.js';
import { callSuper } from './classes.js';
import { withKey } from './computed.js';
import { tolerantly } from './effects/forget.js';
import type { Environment, Execution } from './environment.js';
import { refuseUnknown, unsupported } from './errors.js';
import { evaluate, leaf, withOperands } from './expressions.js';
import { deleteProperty } from './keys.js';
import { canonical, isNullish, type Key, UNDEFINED, Undefined } from './objects.js';
import { getProperty } from './properties.js';
import { readThis } from './variables.js';

type Invocation = CallExpression | OptionalCallExpression;

const privateNames = new WeakMap<Node, Map<string, symbol>>();

/** The key that a name, a literal or a private name is. Each class has private names of its own. */
export function keyOf(node: Node): Key {
  const name = keyName(node, false) ?? '';
  if (node.type !== 'PrivateName') return canonical(name);
  const owner = [...ancestorsOf(node)].find(
    (outer) => isClass(outer) && outer.body.body.some((member) => memberName(member) === name),
  ) as Node;
  const names = privateNames.get(owner) ?? new Map<string, symbol>();
  privateNames.set(owner, names.set(name, names.get(name) ?? Symbol(name)));
  return names.get(name) as symbol;
}

/** A member expression's key, where that is written out; otherwise the value in its brackets. */
export function* nameOf(cx: Execution, { property, computed }: Member, environment: Environment): Task<Value> {
  if (computed) return leaf(cx, property, environment) ?? (yield* evaluate(cx, property, environment));
  return property.type === 'Identifier' ? property.name : keyOf(property);
}

export function* readMember(
  cx: Execution,
  base: Value,
  name: Value,
  node: Member,
  environment: Environment,
): Task<Value> {
  const at = environment.at(node);
  if (!node.computed) return yield* getProperty(cx, base, name as Key, at);
  if (base instanceof Choice && !base.isNumber)
    return yield* force(cx.m, base, (each) => readMember(cx, each, name, node, environment));
  return yield* withKey(cx, base, name, at, (key) => getProperty(cx, base, key, at));
}

/** What the rest of a chain gives once a `?.` has met `null` or `undefined`. */
const CUT_SHORT = Symbol('cut short');

export function chain(cx: Execution, node: Member | Invocation, environment: Environment): Task<Value> {
  if (node.type === 'MemberExpression' || node.type === 'CallExpression') return link(cx, node, environment);
  return (function* (): Task<Value> {
    return yield* force(cx.m, yield* link(cx, node, environment), (value) =>
      done(value === CUT_SHORT ? UNDEFINED : value),
    );
  })();
}

function link(cx: Execution, node: Member | Invocation, environment: Environment): Task<Value> {
  if (isMember(node)) return member(cx, node, environment, undefined);
  const task = invocation(cx, node, environment);
  return cx.isTolerant ? tolerantly(cx, node, environment, task, (unknown) => unknown) : task;
}

/** Goes on with what stands to the left of a link, unless the chain ends there. */
function* after(
  cx: Execution,
  left: Node,
  node: Member | Invocation,
  environment: Environment,
  use: (value: Value) => Task<Value>,
): Task<Value> {
  const isInChain = node.type.startsWith('Optional') && left.type.startsWith('Optional') && !left.extra?.parenthesized;
  const value = isInChain
    ? yield* link(cx, left as Member | Invocation, environment)
    : yield* evaluate(cx, left, environment);
  return yield* unlessCut(cx, value, node, environment, use);
}

function unlessCut(
  cx: Execution,
  value: Value,
  node: Member | Invocation,
  environment: Environment,
  use: (value: Value) => Task<Value>,
): Task<Value> {
  if (!node.type.startsWith('Optional') && !(value instanceof Choice && !value.isNumber)) return use(value);
  return force(cx.m, value, (each) => {
    if (node.optional && each instanceof Unknown && !each.isOpaque) refuseUnknown(cx, each, environment.at(node));
    return each === CUT_SHORT || (node.optional && isNullish(each)) ? done(CUT_SHORT) : use(each);
  });
}

/** Reads a member. If it is to be called, `invoke` gets it with its object. */
function* member(
  cx: Execution,
  node: Member,
  environment: Environment,
  invoke?: (method: Value, self: Value) => Task<Value>,
): Task<Value> {
  const object = bare(node.object);
  if (object.type === 'Super') {
    const [self, at] = [yield* readThis(cx, object, environment), environment.at(node)];
    const prototype = environment.activation.home?.prototype ?? null;
    const method = yield* withKey(cx, null, yield* nameOf(cx, node, environment), at, (key) =>
      getProperty(cx, prototype, key, at, self),
    );
    return invoke ? yield* invoke(method, self) : method;
  }
  const plain = node.type === 'MemberExpression' ? leaf(cx, object, environment) : undefined;
  function* read(base: Value): Task<Value> {
    const value = yield* readMember(cx, base, yield* nameOf(cx, node, environment), node, environment);
    if (invoke && !node.computed && (value instanceof Undefined || isScalar(value)))
      cx.arguments?.requireMethod(base, keyOf(node.property), environment.at(node));
    return invoke ? yield* invoke(value, base) : value;
  }
  return yield* plain === undefined
    ? after(cx, object, node, environment, read)
    : unlessCut(cx, plain, node, environment, read);
}

function invocation(cx: Execution, node: Invocation, environment: Environment): Task<Value> {
  const [callee, at] = [bare(node.callee), environment.at(node)];
  const using = (use: (operands: Value[]) => Task<Value>): Task<Value> =>
    withOperands(cx, node.arguments, environment, use);
  if (callee.type === 'Super') return using((operands) => callSuper(cx, environment, operands, at));
  if (!isMember(callee))
    return after(cx, callee, node, environment, (target) =>
      using((operands) => call(cx, target, UNDEFINED, operands, at)),
    );
  return member(cx, callee, environment, (method, self) =>
    unlessCut(cx, method, node, environment, (target) => using((operands) => call(cx, target, self, operands, at))),
  );
}

export function newExpression(cx: Execution, node: NewExpression, environment: Environment): Task<Value> {
  function* make(): Task<Value> {
    const maker = yield* evaluate(cx, node.callee, environment);
    return yield* withOperands(cx, node.arguments, environment, (operands) =>
      construct(cx, maker, operands, environment.at(node)),
    );
  }
  return cx.isTolerant ? tolerantly(cx, node, environment, make(), (unknown) => unknown) : make();
}

export function* deletion(cx: Execution, target: Node, environment: Environment): Task<Value> {
  const at = environment.at(target);
  if (target.type !== 'MemberExpression') return cx.m.obstacle(unsupported('this `delete`'), at);
  const base = yield* evaluate(cx, target.object, environment);
  return yield* withKey(cx, base, yield* nameOf(cx, target, environment), at, (key) =>
    deleteProperty(cx, base, key, at),
  );
}
