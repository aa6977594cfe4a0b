/** Finds what some code may write, of the heap as it is now, without running it. */

import type { Function as FunctionNode, Node } from '@babel/types';
import type { Location } from '../../../../syntax/program.js';
import {
  type Binding,
  bindingOf,
  enclosing,
  holderOfThis,
  parentOf,
  type Scope,
  scopeAround,
} from '../../../../syntax/script/scopes.js';
import type { Source } from '../../../../syntax/script/source.js';
import { bare, boundBy, childrenOf, isClass, isField, isFunction, isMember } from '../../../../syntax/script/tree.js';
import type { Environment } from '../environment.js';
import { exportsOf, moduleOf } from '../modules.js';
import { ABSENT, Closure, type Obj } from '../objects.js';
import { cellOf } from '../variables.js';
import { Expressions } from './expressions.js';
import { type Call, isNewIn, type Values } from './items.js';
import type { Setting } from './reach.js';
import {
  ANY_KEY,
  assignmentIn,
  copyIn,
  type Invocation,
  isInvocation,
  KEY_LIST,
  keyGivenBy,
  keyIn,
  NUMBERED,
} from './syntax.js';

export class Writes extends Expressions {
  private readonly thrown = this.flow();
  /** Few programs do, and the others are spared following both sides of each `instanceof`. */
  private readonly namesHasInstance = this.cx.realm.sources.some(({ text }) => text.includes('hasInstance'));
  private readonly required = new Set<Source>();

  protected takeIn(root: Node, setting: Setting): void {
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.type === 'Identifier') {
        const binding = bindingOf(node) as Binding | undefined;
        if (binding && (!setting.owner || binding.scope?.owner !== setting.owner)) this.of(node, setting.environment);
        continue;
      }
      if (!isFunction(node)) this.visit(node, setting);
      else if (node === setting.owner) this.define(node, setting.environment);
      else {
        // It is taken in once it has been made.
        const made =
          node.type === 'ClassMethod' && node.kind === 'constructor' ? undefined : this.of(node, setting.environment);
        if (made && node.type === 'FunctionDeclaration' && node.id) this.pipe(made, this.fresh(bindingOf(node.id)));
        continue;
      }
      const children = childrenOf(node);
      for (let i = children.length - 1; i >= 0; i--) pending.push(children[i]);
    }
  }

  /** A default value goes to its parameter even if no call is seen. */
  private define(code: FunctionNode, environment: Environment): void {
    const { result } = this.frameOf(code);
    this.placesOf(code, environment);
    if (code.body.type !== 'BlockStatement') this.yields(code, code.body, environment);
    if (code.async || code.generator) this.lose(result, environment.source.at(code));
  }

  private yields(code: Node | undefined, value: Node | null | undefined, environment: Environment): void {
    const values = this.of(value, environment);
    this.pipe(values, this.frameOf(code).result);
    let root = value && bare(value);
    while (root && isMember(root)) root = bare(root.object);
    if (root?.type === 'Identifier' && bindingOf(root).scope && !this.isFresh(root))
      this.pipe(values, this.handedOutBy(code));
  }

  private visit(node: Node, setting: Setting): void {
    const { environment } = setting;
    const of = (part: Node | null | undefined): Values => this.of(part, environment);
    const at = (): Location => environment.source.at(node);
    const [target, value] = assignmentIn(node);
    const copy = copyIn(node);
    if (copy) {
      this.copy(of(copy.from.object), of(copy.to.object), at(), false);
      this.each(of(copy.to.object), (item) => this.store(item, ANY_KEY, of(copy.otherwise)));
    } else if (target) this.assign(target, of(value), setting);
    if (isInvocation(node)) this.invocation(node, environment);
    else if (isField(node)) this.write(this.frameOf(node).self, keyIn(node), of(node.value), at());
    else if (node.type === 'ReturnStatement' || node.type === 'YieldExpression')
      this.yields(enclosing(node, isFunction), node.argument, environment);
    else if (node.type === 'ThrowStatement') {
      this.pipe(of(node.argument), this.thrown);
      this.give(of(node.argument));
    } else if (node.type === 'CatchClause')
      this.assign(node.param, this.union([this.thrown, this.only(this.outside)]), setting);
    else if (node.type === 'BinaryExpression' && node.operator === 'instanceof' && this.namesHasInstance) {
      const call = { self: of(node.right), operands: [of(node.left)], result: this.nothing, at: at() };
      this.callOwn(this.read(call.self, Symbol.hasInstance), call);
    } else if (node.type === 'WithStatement') this.lose(of(node.object), at());
    else if (node.type === 'UnaryExpression' && node.operator === 'delete' && isMember(node.argument)) {
      this.write(of(node.argument.object), KEY_LIST, this.nothing, at());
      this.redefine(of(node.argument.object), keyIn(node.argument), at());
    }
    // These may run code even where their value is not wanted.
    else if (
      node.type === 'ObjectExpression' ||
      (node.type === 'SpreadElement' && parentOf(node)?.type !== 'ObjectExpression')
    )
      of(node);
  }

  /** The text that is given to `eval` may do anything with the variables in sight. */
  private evaluateText(node: Node, at: Location): void {
    for (let scope: Scope | undefined = scopeAround(node); scope; scope = scope.parent) {
      for (const binding of scope.bindings.values()) {
        if (binding.kind !== 'const') this.assigned.set(binding, at);
        this.lose(this.variable(binding), at);
      }
    }
  }

  protected assign(target: Node | null | undefined, from: Values, setting: Setting): void {
    const { environment, owner } = setting;
    const pattern = target && bare(target);
    if (!pattern) return;
    const at = (): Location => environment.source.at(pattern);
    if (pattern.type === 'Identifier') {
      const binding = bindingOf(pattern);
      const variable = this.of(pattern, environment);
      this.pipe(from, binding.scope ? this.fresh(binding) : variable);
      const isError =
        binding.kind === 'global' &&
        cellOf(this.cx, binding, environment).value === ABSENT &&
        environment.source.isStrictIn(pattern);
      if (!isError && (!owner || binding.scope?.owner !== owner) && !this.assigned.has(binding))
        this.assigned.set(binding, at());
    } else if (isMember(pattern)) {
      const { object } = pattern;
      const objects = object.type === 'Super' ? this.frameOf(holderOfThis(object)).self : this.of(object, environment);
      this.withKeys(pattern, (key) => this.write(objects, key, from, at()));
    } else if (pattern.type === 'AssignmentPattern')
      this.assign(pattern.left, this.union([from, this.of(pattern.right, environment)]), setting);
    else if (pattern.type === 'ArrayPattern') {
      const elements = this.iterate(from, at());
      for (const each of pattern.elements) {
        if (each?.type === 'RestElement') this.assign(each.argument, this.list(elements), setting);
        else this.assign(each, elements, setting);
      }
    } else if (pattern.type === 'ObjectPattern') {
      for (const each of pattern.properties) {
        const values = each.type === 'RestElement' ? this.list(this.nothing) : this.read(from, keyIn(each));
        if (each.type === 'RestElement') this.copy(from, values, at());
        this.assign(each.type === 'RestElement' ? each.argument : each.value, values, setting);
      }
    } else if (pattern.type === 'TSParameterProperty') {
      this.assign(pattern.parameter, from, setting);
      const [name] = boundBy(pattern);
      this.write(this.frameOf(owner).self, name.name, this.of(name, environment), at());
    }
  }

  private invocation(node: Invocation, environment: Environment): void {
    const { nothing } = this;
    const { prototypes, global } = this.cx.realm;
    const of = (part: Node | null | undefined): Values => this.of(part, environment);
    const isTagged = node.type === 'TaggedTemplateExpression';
    const callee = bare(isTagged ? node.tag : node.callee);
    const given = isTagged ? [node.quasi, ...node.quasi.expressions] : node.arguments;
    if (this.isArithmetic(callee, environment)) return;
    const spread = given.findIndex(({ type }) => type === 'SpreadElement');
    const further = spread < 0 ? nothing : this.union(given.slice(spread).map(of));
    const call: Call = {
      self: nothing,
      operands: [...given.slice(0, spread < 0 ? undefined : spread).map(of), further],
      result: of(node),
      at: environment.source.at(node),
      key: given.length === 3 && spread < 0 ? keyGivenBy(given[1]) : undefined,
    };
    const self = (): Values => this.frameOf(holderOfThis(node)).self;
    if (callee.type === 'Identifier' && callee.name === 'eval') this.evaluateText(node, call.at);
    if (callee.type === 'Identifier' && callee.name === 'require' && given[0]?.type === 'StringLiteral') {
      const source = environment.source.imports.get(given[0].value);
      this.addValue(call.result, typeof source === 'object' ? exportsOf(this.cx, source, call.at) : undefined);
      if (typeof source === 'object' && !enclosing(node, isFunction)) this.require(source);
    }
    if (node.type === 'NewExpression') {
      const made = this.only(this.make(this.read(of(callee), 'prototype')));
      this.pipe(made, call.result);
      this.callAll(of(callee), { ...call, self: made });
    } else if (callee.type === 'Super') {
      const parents = this.read(this.frameOf(enclosing(node, isClass)).callees, '__proto__');
      this.callAll(parents, { ...call, self: self() });
      this.pipe(call.result, self());
    } else if (callee.type === 'FunctionExpression' && !environment.source.isStrictIn(callee.body))
      this.callAll(of(callee), { ...call, self: this.valuesOf(global) });
    else if (!isMember(callee)) this.callAll(of(callee), call);
    else if (callee.object.type === 'Super') this.callAll(of(callee), { ...call, self: self() });
    else {
      const key = keyIn(callee);
      // A sum may name a method.
      const isSum = key === NUMBERED && callee.property.type === 'BinaryExpression';
      this.withKeys(callee, (each) => this.callMethod(of(callee.object), isSum ? ANY_KEY : each, call));
      // Numbers and strings are not followed.
      for (const prototype of [prototypes.Number, prototypes.String])
        if (prototype.cells.get(key)?.value instanceof Closure)
          this.callOwn(this.valuesOf(prototype.cell(key).value), call);
      if (key === 'split' || key === 'match' || key === 'matchAll') this.pipe(this.list(nothing), call.result);
    }
  }

  /** The top level of a file that has not been run yet is part of the code that requires it. */
  private require(source: Source): void {
    const { environment, hasStarted } = moduleOf(this.cx, source);
    if (!hasStarted && isNewIn(this.required, source))
      this.flows.later(() => this.addCode(source.tree.program, environment));
  }

  /** Whether it is a function of `Math`. Most calls are of one. */
  private isArithmetic(callee: Node, environment: Environment): boolean {
    const binding = isMember(callee) && callee.object.type === 'Identifier' ? bindingOf(callee.object) : undefined;
    return (
      binding?.kind === 'global' &&
      binding.name === 'Math' &&
      this.cx.realm.inert.has(
        (cellOf(this.cx, binding, environment).value as Obj).cells?.get(keyIn(callee))?.value ?? null,
      )
    );
  }
}
