/** `const` does not protect an array or an object, nor is `Math` protected. This finds code that may change them. */

import type { CallExpression, NewExpression, Node } from '@babel/types';
import { isAggregate, type Type } from '../imperative/types.js';
import type { Location } from '../program.js';
import type { Binding } from './bindings.js';
import { type Constant, isAssigned, resolve } from './meanings.js';
import type { Source } from './source.js';
import { bare, isLambda, isMember, isTypeNote, keyName, propertyOf } from './tree.js';

const READING_METHODS =
  /^(at|concat|every|filter|find(Last)?(Index)?|forEach|includes|(lastI|i)ndexOf|join|map|reduce(Right)?|slice|some|entries|keys|values|to[A-Z]\w+)$/;
const READING_FUNCTIONS =
  /^(console\.\w+|JSON\.stringify|Object\.(freeze|keys|values|entries)|Float(32|64)Array(\.from)?|Array\.(from|isArray))$/;

/** All names and member expressions of the files. */
function* mentionsIn(sources: readonly Source[]): Generator<[Source, Node]> {
  for (const source of sources) {
    for (const node of source.bindings.nodes) {
      if (isMember(node) || (node.type === 'Identifier' && source.bindings.isMention(node))) yield [source, node];
    }
  }
}

/** Where each built-in, such as `Math.sin` or all of `Math`, may be replaced. */
export function replacedBuiltins(sources: readonly Source[]): Map<string, Location> {
  const replaced = new Map<string, Location>();
  for (const [source, node] of mentionsIn(sources)) {
    const parent = source.bindings.parentOf(outermost(source, node));
    const passed = parent.type === 'CallExpression' && bare(parent.callee) !== node;
    if (!passed && !isAssigned(source, node)) continue;
    const meaning = resolve(source, node) ?? (isMember(node) && !passed ? resolve(source, node.object) : undefined);
    if (meaning?.kind === 'builtin' && (!passed || meaning.path === 'Math')) {
      replaced.set(meaning.path, source.at(node));
    }
  }
  return replaced;
}

/** Where a constant array or object may be changed, in its own file or in one that imports it. */
export function changeTo(constant: Constant, type: Type, sources: readonly Source[]): Location | undefined {
  const search = new Search();
  const inOwnFile = search.through(constant.source, constant.binding, type);
  if (inOwnFile) return inOwnFile;
  for (const [source, node] of mentionsIn(sources.filter((each) => each !== constant.source))) {
    const change = resolve(source, node) === constant && search.from(source, node, type);
    if (change) return change;
  }
  return undefined;
}

function outermost({ bindings }: Source, expression: Node): Node {
  let node = expression;
  while (isTypeNote(bindings.parentOf(node))) node = bindings.parentOf(node);
  return node;
}

/** The types of the parts of a value, or of the field `name` if that is known. */
function partsOf(type: Type, name?: string): Type[] {
  if (type.kind !== 'record') return type.kind === 'array' ? [type.element] : [];
  return type.fields.filter((field) => field.name === (name ?? field.name)).map((field) => field.type);
}

/** Whether a method leaves its array alone. A callback gets the array after an element and its index. */
function onlyReads(method: string, callback: Node | undefined): boolean {
  if (!READING_METHODS.test(method)) return false;
  if (!callback || !isLambda(callback)) return !callback || callback.type.endsWith('Literal');
  const { params } = callback;
  return params.length <= (method.startsWith('reduce') ? 3 : 2) && params.at(-1)?.type !== 'RestElement';
}

/** Follows a value into the variables and the functions that it is given to. Any use that is not known is a change. */
class Search {
  private readonly seen = new Map<Binding, Set<Type>>();

  through(source: Source, binding: Binding, type: Type): Location | undefined {
    const types = this.seen.get(binding) ?? new Set();
    if (types.has(type) || !isAggregate(type)) return undefined;
    this.seen.set(binding, types.add(type));
    return first(binding.mentions, (mention) => this.from(source, mention, type));
  }

  from(source: Source, expression: Node, type: Type): Location | undefined {
    if (!isAggregate(type)) return undefined;
    const node = outermost(source, expression);
    const parent = source.bindings.parentOf(node);
    const here = source.at(node);
    const isFlat = !partsOf(type).some(isAggregate);
    if (isMember(parent) && parent.object === node) return this.member(source, parent, type, isFlat);
    switch (parent.type) {
      case 'VariableDeclarator':
        return this.into(source, parent.id, type);
      case 'ForOfStatement': {
        const { left } = parent;
        if (left.type !== 'VariableDeclaration') return isFlat ? undefined : here;
        return first(partsOf(type), (part) => this.into(source, left.declarations[0].id, part));
      }
      case 'CallExpression':
      case 'NewExpression':
        return this.argument(source, parent, node, type, isFlat);
      case 'ConditionalExpression':
        return this.from(source, parent, type);
      case 'SpreadElement':
        return isFlat ? undefined : here;
      case 'ExportDefaultDeclaration':
      case 'BinaryExpression':
      case 'UnaryExpression':
        return undefined;
      default:
        return here;
    }
  }

  private member(source: Source, member: Node, type: Type, isFlat: boolean): Location | undefined {
    const here = source.at(member);
    const name = propertyOf(member);
    const parent = source.bindings.parentOf(member);
    if (isAssigned(source, member)) return here;
    if ('callee' in parent && parent.callee === member) {
      const reads = isFlat && 'arguments' in parent && onlyReads(name ?? '', parent.arguments[0]);
      return reads ? undefined : here;
    }
    if (type.kind === 'array' && name !== undefined) return name === 'length' ? undefined : here;
    return first(partsOf(type, name), (part) => this.from(source, member, part));
  }

  private into(source: Source, pattern: Node, type: Type): Location | undefined {
    if (pattern.type === 'Identifier') return this.through(source, source.bindings.of(pattern), type);
    if (pattern.type === 'AssignmentPattern') return this.into(source, pattern.left, type);
    if (pattern.type !== 'ArrayPattern' && pattern.type !== 'ObjectPattern') return source.at(pattern);
    const targets = pattern.type === 'ArrayPattern' ? pattern.elements : pattern.properties;
    return first<Node | null>(targets, (target) => {
      const isField = target?.type === 'ObjectProperty';
      const parts = partsOf(type, isField ? keyName(target.key, target.computed) : undefined).filter(isAggregate);
      return target ? first(parts, (part) => this.into(source, isField ? target.value : target, part)) : undefined;
    });
  }

  private argument(
    source: Source,
    call: CallExpression | NewExpression,
    node: Node,
    type: Type,
    isFlat: boolean,
  ): Location | undefined {
    const callee = resolve(source, call.callee);
    if (callee?.kind === 'builtin' && isFlat && READING_FUNCTIONS.test(callee.path)) return undefined;
    const position = (call.arguments as readonly Node[]).indexOf(node);
    const isSpread = call.arguments.slice(0, position).some((argument) => argument.type === 'SpreadElement');
    const parameter = callee?.kind === 'function' && !isSpread && callee.node.params[position];
    return parameter ? this.into(callee.source, parameter, type) : source.at(node);
  }
}

function first<T>(items: readonly T[], find: (item: T) => Location | undefined): Location | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}
