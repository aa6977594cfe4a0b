/** What the text of some code says about its keys, its assignments and its values. */

import type {
  CallExpression,
  NewExpression,
  Node,
  OptionalCallExpression,
  TaggedTemplateExpression,
} from '@babel/types';
import { type Binding, bindingOf, holderOfThis, parentOf } from '../../../../syntax/script/scopes.js';
import type { Source } from '../../../../syntax/script/source.js';
import {
  bare,
  isMember,
  isTypeNote,
  keyName,
  type Member,
  memberName,
  propertyOf,
} from '../../../../syntax/script/tree.js';
import { keyOf } from '../chains.js';
import { canonical, type Key } from '../objects.js';

/** A key that is not written out. */
export const ANY_KEY = Symbol('any key');

/** One that is known to have a digit in it, as an index has, and a sum with a number even if the rest is text. */
export const NUMBERED = Symbol('any key with a digit');

/** Any key, chosen by code that was not read: as when a caller's object is copied onto another. */
export const FOREIGN_KEY = Symbol('a foreign key');

/** What a `delete` changes besides its property. */
export const KEY_LIST = Symbol('the list of keys');

export const isComputed = (key: Key): boolean => key === ANY_KEY || key === NUMBERED || key === FOREIGN_KEY;

export function keyIn(node: Node): Key {
  const key = isMember(node) ? node.property : 'key' in node ? node.key : undefined;
  if (key?.type === 'PrivateName') return keyOf(key);
  const name = isMember(node) ? propertyOf(node) : memberName(node);
  if (name !== undefined) return canonical(name);
  return key ? keyGivenBy(key) : ANY_KEY;
}

/** The key that an expression gives, or its kind. */
export function keyGivenBy(expression: Node): Key {
  const key = bare(expression);
  const binding = key.type === 'Identifier' ? bindingOf(key) : undefined;
  const declarator =
    binding?.kind === 'const' && binding.declaration?.type === 'VariableDeclarator' && binding.declaration;
  const text = declarator && declarator.id.type === 'Identifier' && declarator.init ? bare(declarator.init) : key;
  if (text.type === 'StringLiteral') return canonical(text.value);
  const known = isMember(key) && keyName(key.object, false) === 'Symbol' && propertyOf(key);
  const symbol: unknown = known && Symbol[known as keyof SymbolConstructor];
  if (typeof symbol === 'symbol') return symbol;
  return isNumbered(key) ? NUMBERED : ANY_KEY;
}

function isNumbered(expression: Node): boolean {
  const node = bare(expression);
  switch (node.type) {
    case 'NumericLiteral':
    case 'UpdateExpression':
      return true;
    case 'UnaryExpression':
      return /^[-+~]$/.test(node.operator);
    case 'BinaryExpression':
      return node.operator === '+'
        ? isNumbered(node.right) || isNumbered(node.left)
        : /^([-*/%&|^]|\*\*|<<|>>>?)$/.test(node.operator);
    case 'ConditionalExpression':
      return isNumbered(node.consequent) && isNumbered(node.alternate);
    case 'CallExpression':
      return isMember(node.callee) && keyName(node.callee.object, false) === 'Math';
    case 'Identifier':
      return holdsNumbered(bindingOf(node));
    default:
      return propertyOf(node) === 'length';
  }
}

/** Whether something may be assigned to a name where it stands. */
function isTarget(name: Node): boolean {
  const use = parentOf(name) as Node;
  const holder = use.type === 'ObjectProperty' ? (parentOf(use) as Node) : use;
  return (
    /Pattern$|^RestElement$/.test(holder.type) ||
    isTypeNote(use) ||
    ('left' in use && use.left === name && /^For|^Assignment/.test(use.type))
  );
}

/** Whether only its declaration gives a variable a value.  */
export const isFixed = ({ scope, declaration, mentions }: Binding): boolean =>
  scope !== undefined &&
  !declaration?.type.startsWith('Import') &&
  !mentions.some((name) => isTarget(name) || parentOf(name)?.type === 'UpdateExpression');

export const storesInArguments = ({ globals }: Source, code: Node): boolean =>
  !!globals.get('arguments')?.mentions.some((name) => {
    const use = parentOf(name) as Node;
    return isMember(use) && isTarget(use) && holderOfThis(name) === code;
  });

const numbered = new WeakMap<Binding, boolean>();

/** Whether all that is ever assigned to a variable is numbered. */
function holdsNumbered(binding: Binding): boolean {
  const { declaration, mentions, redeclarations } = binding;
  const keeps = (target: Node): boolean => {
    const use = parentOf(target) as Node;
    if (use.type === 'VariableDeclarator' && use.id === target)
      return use.init ? isNumbered(use.init) : !/^For(In|Of)/.test(parentOf(parentOf(use) as Node)?.type ?? '');
    if (use.type === 'AssignmentExpression' && use.left === target)
      return !/^([&|?]{2})?=$/.test(use.operator) || isNumbered(use.right);
    return !isTarget(target);
  };
  if (!numbered.has(binding)) {
    // While it is being asked about, it is not known to be.
    numbered.set(binding, false);
    const declarations = [declaration, ...redeclarations];
    const names = declarations.map(
      (each) => each?.type === 'VariableDeclarator' && each.id.type === 'Identifier' && each.id,
    );
    numbered.set(binding, names.every((name) => name && keeps(name)) && mentions.every(keeps));
  }
  return numbered.get(binding) === true;
}

/** `to[key] = from[key]` moves nothing from one key to another, but for what may follow it, as in `|| []`. */
export function copyIn(node: Node): { to: Member; from: Member; otherwise?: Node } | undefined {
  if (node.type !== 'AssignmentExpression' || node.operator !== '=') return undefined;
  const [to, value] = [bare(node.left), bare(node.right)];
  const [from, otherwise] = value.type === 'LogicalExpression' ? [bare(value.left), value.right] : [value];
  const keyed = ({ computed, property }: Member): Binding | undefined =>
    computed && property.type === 'Identifier' ? bindingOf(property) : undefined;
  const isCopy = isMember(to) && isMember(from) && keyed(to) && keyed(to) === keyed(from) && keyIn(to) === ANY_KEY;
  return isCopy ? { to, from, otherwise } : undefined;
}

/** The parts whose values an expression may have. */
export function sourcesOf(node: Node): (Node | null | undefined)[] {
  if (isTypeNote(node)) return [node.expression];
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate];
  if (node.type === 'LogicalExpression') return [node.left, node.right];
  if (node.type === 'AssignmentExpression')
    return /^[&|?]{2}/.test(node.operator) ? [node.left, node.right] : [node.right];
  if (node.type === 'SequenceExpression') return node.expressions.slice(-1);
  return node.type === 'AwaitExpression' ? [node.argument] : [];
}

/** What a node assigns to, and the node whose value it assigns. */
export function assignmentIn(node: Node): [target?: Node | null, value?: Node | null] {
  switch (node.type) {
    case 'AssignmentExpression':
      return [node.left, node.right];
    case 'VariableDeclarator':
      return [node.id, node.init];
    case 'UpdateExpression':
      return [node.argument];
    case 'UnaryExpression':
      return node.operator === 'delete' ? [node.argument] : [];
    case 'ForInStatement':
    case 'ForOfStatement':
      return [node.left.type === 'VariableDeclaration' ? node.left.declarations[0].id : node.left, node];
    case 'ClassDeclaration':
    case 'ClassExpression':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
      return [node.id, node];
    default:
      return [];
  }
}

export type Invocation = CallExpression | OptionalCallExpression | NewExpression | TaggedTemplateExpression;

export const isInvocation = (node: Node): node is Invocation =>
  node.type === 'CallExpression' ||
  node.type === 'OptionalCallExpression' ||
  node.type === 'NewExpression' ||
  node.type === 'TaggedTemplateExpression';
