/** The items that an expression may give. They are worked out only where they are stored, passed on or looked into. */

import type {
  ArrayExpression,
  Class,
  Function as FunctionNode,
  Identifier,
  Node,
  ObjectExpression,
} from '@babel/types';
import { Rational } from '../../../../fp754/rational.js';
import { bindingOf, holderOfThis, parentOf } from '../../../../syntax/script/scopes.js';
import { isClass, isField, isFunction, isMember, type Member } from '../../../../syntax/script/tree.js';
import type { Environment } from '../environment.js';
import { canonical, type Key, type Obj } from '../objects.js';
import { cached, IMPLICIT, type Item, isNewIn, SETTERS, Setter, type Values } from './items.js';
import { Reach } from './reach.js';
import { ANY_KEY, isFixed, isInvocation, keyIn, NUMBERED, sourcesOf } from './syntax.js';

export abstract class Expressions extends Reach {
  private readonly expressions = new Map<Node, Values>();

  protected of(node: Node | null | undefined, environment: Environment): Values {
    if (!node) return this.nothing;
    switch (node.type) {
      case 'Identifier': {
        const binding = bindingOf(node);
        if (binding.scope) return this.isFresh(node) ? this.fresh(binding) : this.variable(binding);
        return binding.name === 'arguments' ? this.operandsOf(holderOfThis(node)) : this.global(binding, environment);
      }
      case 'ThisExpression':
        return this.frameOf(holderOfThis(node)).self;
      case 'RegExpLiteral':
        return this.only(this.outside);
      case 'YieldExpression':
      case 'Import':
        return this.only(this.unknown);
      case 'BinaryExpression':
      case 'UnaryExpression':
      case 'UpdateExpression':
      case 'NumericLiteral':
      case 'StringLiteral':
      case 'BooleanLiteral':
      case 'NullLiteral':
        return this.nothing;
      case 'TemplateLiteral':
        return parentOf(node)?.type === 'TaggedTemplateExpression' ? this.only(this.outside) : this.nothing;
      default:
        // A long chain takes no stack this way.
        return cached(this.expressions, node, this.flow, (values) => {
          if (!isInvocation(node)) this.flows.later(() => this.pipe(this.compute(node, environment), values));
        });
    }
  }

  private compute(node: Node, environment: Environment): Values {
    const { prototypes } = this.cx.realm;
    const of = (part: Node | null | undefined): Values => this.of(part, environment);
    if (isMember(node)) {
      if (!this.hasHeapKey(node)) return this.read(of(node.object), keyIn(node));
      const values = this.flow();
      this.withKeys(node, (key) => this.pipe(this.read(of(node.object), key), values));
      return values;
    }
    if (isFunction(node) || isClass(node)) return this.only(this.closure(node, environment));
    switch (node.type) {
      case 'ArrayExpression':
        return this.arrayOf(node, environment);
      case 'ObjectExpression':
        return this.only(this.objectOf(node, this.make(this.builtIn(prototypes.Object)), environment));
      case 'SpreadElement':
        return this.iterate(of(node.argument), environment.source.at(node));
      case 'ForOfStatement':
        return this.iterate(of(node.right), environment.source.at(node));
      case 'MetaProperty':
        return this.read(this.frameOf(holderOfThis(node)).self, 'constructor');
      case 'Super': {
        // Any that `this` inherits from.
        const ancestors = this.flow();
        for (const heirs of [this.frameOf(holderOfThis(node)).self, ancestors])
          this.pipe(this.read(heirs, '__proto__'), ancestors);
        return ancestors;
      }
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration':
        return this.only(this.outside);
      default:
        return this.union(sourcesOf(node).map(of));
    }
  }

  /** Whether its key is a variable around it that keeps its value, as where methods are made in a loop over their names. */
  private hasHeapKey(member: Member): boolean {
    const { computed, property } = member;
    return (
      computed &&
      property.type === 'Identifier' &&
      keyIn(member) === ANY_KEY &&
      !this.isFresh(property) &&
      isFixed(bindingOf(property))
    );
  }

  protected withKeys(member: Member, use: (key: Key) => void): void {
    if (!this.hasHeapKey(member)) {
      use(keyIn(member));
      return;
    }
    const keys = new Set<Key>();
    this.withValues(bindingOf(member.property as Identifier), (value) => {
      const key = typeof value === 'string' ? canonical(value) : value instanceof Rational ? NUMBERED : ANY_KEY;
      if (isNewIn(keys, key)) use(key);
    });
  }

  private builtIn(prototype: Obj): Values {
    return this.only(this.itemOf(prototype));
  }

  private arrayOf({ elements }: ArrayExpression, environment: Environment): Values {
    const list = this.make(this.builtIn(this.cx.realm.prototypes.Array));
    const isShort = elements.length <= MOST_PLACES && !elements.some((each) => each?.type === 'SpreadElement');
    for (const [i, element] of elements.entries())
      this.store(list, isShort ? i : NUMBERED, this.of(element, environment));
    return this.only(list);
  }

  private objectOf({ properties }: ObjectExpression, object: Item, environment: Environment): Item {
    for (const property of properties) {
      if (property.type === 'SpreadElement')
        this.copy(this.of(property.argument, environment), this.only(object), environment.source.at(property));
      else if (property.type === 'ObjectMethod') this.addMethod(object, property, environment);
      else {
        const values = this.of(property.value, environment);
        this.store(object, keyIn(property), values === this.nothing ? this.flow() : values);
      }
    }
    object.isLiteral = !properties.some(
      (each) => keyIn(each) === '__proto__' || (each.type === 'ObjectMethod' && each.kind === 'set'),
    );
    return object;
  }

  private addMethod(holder: Item, method: FunctionNode & { kind: string }, environment: Environment): void {
    const [key, functions] = [keyIn(method), this.of(method, environment)];
    if (method.kind === 'set') this.store(holder, SETTERS, this.only(new Setter(key, functions)));
    else this.store(holder, key, method.kind === 'get' ? this.resultsOf(functions) : functions);
    if (method.kind === 'get') this.store(holder, IMPLICIT, functions);
  }

  private closure(node: FunctionNode | Class, environment: Environment): Item {
    const { prototypes } = this.cx.realm;
    const parent = isClass(node) ? this.of(node.superClass, environment) : this.nothing;
    const made = this.make(this.union([parent, this.builtIn(prototypes.Function)]), { node, environment });
    if (!isClass(node) && !node.type.startsWith('Function')) return made;
    const prototype = this.make(this.union([this.read(parent, 'prototype'), this.builtIn(prototypes.Object)]));
    prototype.isPrototype = true;
    this.store(made, 'prototype', this.only(prototype));
    this.store(prototype, 'constructor', this.only(made));
    for (const member of isClass(node) ? node.body.body : []) {
      const isStatic = member.type === 'StaticBlock' || ('static' in member && member.static);
      if (isFunction(member) && member.kind !== 'constructor')
        this.addMethod(isStatic ? made : prototype, member, environment);
      else if (isStatic && (isField(member) || member.type === 'StaticBlock'))
        this.pipe(this.only(made), this.frameOf(member).self);
    }
    return made;
  }
}

/** An array literal of up to this many elements keeps them apart. */
const MOST_PLACES = 8;
