/** Classes, and TypeScript's enums and namespaces. */

import type { Class, Node, TSEnumDeclaration, TSModuleDeclaration } from '@babel/types';
import { Rational } from '../../../fp754/rational.js';
import type { Location } from '../../../syntax/program.js';
import { type Binding, bindingOf, type Scope, scopeOf } from '../../../syntax/script/scopes.js';
import { exportedBy, type Field, isErased, isField, keyName } from '../../../syntax/script/tree.js';
import { force } from '../branches.js';
import { finish } from '../flow.js';
import { done, type Task } from '../task.js';
import { Unknown, type Value } from '../values.js';
import { construct, storeParameters } from './calls.js';
import { withKey } from './computed.js';
import { Environment, type Execution, UNINITIALISED } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { evaluate } from './expressions.js';
import { methodValue, withKeyOf } from './literals.js';
import { ABSENT, type Closure, canonical, Fn, type Key, Obj, UNDEFINED } from './objects.js';
import { binary } from './operators.js';
import { defineProperty, getProperty } from './properties.js';
import { executeAll, hoist } from './statements.js';
import { initialise, readVariable } from './variables.js';

const isDecorated = (node: Node): boolean => 'decorators' in node && Boolean(node.decorators?.length);

export function* evaluateClass(cx: Execution, node: Class, outer: Environment): Task<Value> {
  const { m, realm } = cx;
  const [environment, at] = [outer.inner(scopeOf(node)), outer.at(node)];
  const members = node.body.body.filter((member) => !isErased(member) && !('abstract' in member && member.abstract));
  if ([node, ...members].some(isDecorated)) m.obstacle(unsupported('a decorator'), at);
  const parent = node.superClass ? yield* evaluate(cx, node.superClass, environment) : undefined;
  const inherited = parent ? yield* getProperty(cx, parent, 'prototype', at) : realm.prototypes.Object;
  if (inherited instanceof Unknown) refuseUnknown(cx, inherited, at);
  if (!(inherited instanceof Obj) || (parent !== undefined && !(parent instanceof Fn)))
    return m.obstacle(unsupported('extending this'), at);

  const prototype = new Obj(inherited);
  const made = realm.closure(cx, node, environment, prototype);
  if (parent) made.prototype = parent;
  prototype.isPrototype = true;
  prototype.define(m, 'constructor', made, false);
  m.write(made.cell('prototype'), prototype);
  const fieldKeys = new Map<Node, Key>();
  made.fieldKeys = fieldKeys;
  for (const member of members) {
    if (member.type === 'ClassAccessorProperty') m.obstacle(unsupported('an `accessor` field'), environment.at(member));
    if (!('key' in member) || (member.type === 'ClassMethod' && member.kind === 'constructor')) continue;
    yield* withKeyOf(cx, member, environment, (key) => {
      if (m.arms.length > 0 && fieldKeys.has(member))
        m.obstacle(unsupported('a field whose name depends on the inputs'), at);
      fieldKeys.set(member, key);
      if (member.type !== 'ClassMethod' && member.type !== 'ClassPrivateMethod') return done(null);
      const home = member.static ? made : prototype;
      const method = realm.closure(cx, member, environment, home);
      realm.noteProperty(home, key, method);
      return defineProperty(cx, home, key, methodValue(cx, home, key, member.kind, method), false);
    });
  }
  if (node.id) initialise(cx, node.id, environment, made);
  for (const member of members) {
    if (isField(member) && member.static) yield* initialiseField(cx, made, member, made);
    if (member.type !== 'StaticBlock') continue;
    const inner = new Environment(outer.source, scopeOf(member), environment, {
      code: member,
      self: m.cell(made),
      home: made,
    });
    hoist(cx, inner);
    yield* finish(yield* executeAll(cx, member.body, inner));
  }
  return made;
}

export function fieldValue(cx: Execution, maker: Closure, field: Field, self: Value): Task<Value> {
  const { environment } = maker;
  const activation = { code: field, self: cx.m.cell(self), home: field.static ? maker : maker.home };
  return field.value
    ? evaluate(cx, field.value, new Environment(environment.source, undefined, environment, activation))
    : done(UNDEFINED);
}

function* initialiseField(cx: Execution, maker: Closure, field: Field, self: Obj): Task<Value> {
  const key = maker.fieldKeys?.get(field) as Key;
  // By its settings, TypeScript either drops a field that has no initialiser or sets it to `undefined`.
  if (!field.value && maker.environment.source.dialect === 'ts' && typeof key !== 'symbol') return null;
  const value = yield* fieldValue(cx, maker, field, self);
  if (cx.m.role === 'prelude') cx.realm.noteProperty(self, key, value);
  return yield* defineProperty(cx, self, key, value);
}

export function initialiseFields(cx: Execution, maker: Closure, instance: Value, at: Location): Task<Value> {
  return force(cx.m, instance, function* (self): Task<Value> {
    if (!(self instanceof Obj)) return cx.m.obstacle(unsupported('this constructor'), at);
    for (const member of maker.fieldKeys?.keys() ?? []) {
      if (isField(member as Node) && !(member as Field).static)
        yield* initialiseField(cx, maker, member as Field, self);
    }
    return null;
  });
}

export function* callSuper(
  cx: Execution,
  environment: Environment,
  operands: readonly Value[],
  at: Location,
): Task<Value> {
  const { self, callee, newTarget } = environment.activation;
  const instance = yield* construct(cx, (callee as Closure).prototype, operands, at, newTarget);
  if (cx.m.read(self) !== UNINITIALISED) raise(cx, 'a second call of `super()`', at);
  cx.m.write(self, instance);
  yield* storeParameters(cx, environment, at);
  yield* initialiseFields(cx, callee as Closure, instance, at);
  return instance;
}

/** Declarations of one name add to one object. */
function objectOf(cx: Execution, node: TSEnumDeclaration | TSModuleDeclaration, environment: Environment): Obj {
  if (node.id.type !== 'Identifier') return cx.m.obstacle(unsupported('this declaration'), environment.at(node));
  const before = readVariable(cx, node.id, environment);
  const object = before instanceof Obj ? before : new Obj(cx.realm.prototypes.Object);
  initialise(cx, node.id, environment, object);
  return object;
}

/** Makes a variable one with the property of its name. */
function share(object: Obj, environment: Environment, { name, slot }: Binding): void {
  object.hasVariables = true;
  environment.cells[slot] = object.cell(name);
}

/** What the other declarations of its name export is in sight. */
function shareBorrowed(object: Obj, environment: Environment, scope: Scope): void {
  for (const binding of scope.borrowed) share(object, environment, binding);
}

export function* declareEnum(cx: Execution, node: TSEnumDeclaration, outer: Environment): Task<void> {
  const [object, environment] = [objectOf(cx, node, outer), outer.inner(scopeOf(node))];
  shareBorrowed(object, environment, scopeOf(node) as Scope);
  let value: Value = Rational.of(-1n);
  for (const member of node.members) {
    const [name, at] = [keyName(member.id, false) as string, outer.at(member)];
    value = member.initializer
      ? yield* evaluate(cx, member.initializer, environment)
      : yield* binary(cx, '+', value, Rational.ONE, at);
    if (member.id.type === 'Identifier') initialise(cx, member.id, environment, value);
    yield* defineProperty(cx, object, canonical(name), value);
    if (value instanceof Rational) yield* withKey(cx, null, value, at, (key) => defineProperty(cx, object, key, name));
  }
}

/** What a namespace exports are its variables themselves, but for functions, which are copied. */
export function* declareNamespace(cx: Execution, node: TSModuleDeclaration, outer: Environment): Task<void> {
  const { body } = node;
  if (body?.type !== 'TSModuleBlock')
    return cx.m.obstacle(unsupported('a dotted namespace', 'nest its parts'), outer.at(node));
  const object = objectOf(cx, node, outer);
  const environment = new Environment(outer.source, scopeOf(body) as Scope, outer, outer.activation);
  shareBorrowed(object, environment, scopeOf(body) as Scope);
  hoist(cx, environment);
  for (const name of exportedBy(node)) {
    const binding = bindingOf(name);
    const isCopied = binding.declaration?.type === 'FunctionDeclaration';
    if (isCopied) object.define(cx.m, name.name, readVariable(cx, name, environment));
    else {
      if (object.cell(name.name).value === ABSENT) object.define(cx.m, name.name, UNDEFINED);
      share(object, environment, binding);
    }
  }
  yield* finish(yield* executeAll(cx, body.body, environment));
}
