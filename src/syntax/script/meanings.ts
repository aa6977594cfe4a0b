/** What names mean that are not variables of the function at hand: functions, constants, imports and built-ins. */

import type { Function as FunctionNode, Node, VariableDeclarator } from '@babel/types';
import type { Binding } from './bindings.js';
import type { Export, Source } from './source.js';
import { bare, isFunction, isMember, keyName, propertyOf } from './tree.js';

export interface Constant {
  readonly kind: 'constant';
  readonly source: Source;
  readonly binding: Binding;
  readonly declarator: VariableDeclarator;
}

export interface Callable {
  readonly kind: 'function';
  readonly source: Source;
  readonly name: string;
  readonly node: FunctionNode;
}

export type Meaning =
  | Constant
  | Callable
  | { readonly kind: 'module'; readonly source: Source }
  /** A global or a property of one, such as `Math.sin`. */
  | { readonly kind: 'builtin'; readonly path: string }
  | { readonly kind: 'refused'; readonly construct: string };

const refused = (construct: string): Meaning => ({ kind: 'refused', construct });

const meanings = new WeakMap<Binding, Meaning>();

export function meaningOf(source: Source, binding: Binding): Meaning {
  let meaning = meanings.get(binding);
  if (!meaning) {
    meanings.set(binding, refused(`\`${binding.name}\`, which is defined in terms of itself`));
    meaning = findMeaning(source, binding);
    meanings.set(binding, meaning);
  }
  return meaning;
}

/** The meaning of a name, or of a member of a module or a built-in. */
export function resolve(source: Source, expression: Node): Meaning | undefined {
  const names: (string | undefined)[] = [];
  let node = bare(expression);
  for (; isMember(node); node = bare(node.object)) names.push(propertyOf(node));
  if (node.type !== 'Identifier') return undefined;
  return names.reduceRight(memberOf, meaningOf(source, source.bindings.of(node)));
}

function memberOf(meaning: Meaning | undefined, name: string | undefined): Meaning | undefined {
  if (meaning?.kind === 'refused') return meaning;
  if (name === undefined) return undefined;
  if (meaning?.kind === 'module') return meaningOfExport(meaning.source.exported(name));
  if (meaning?.kind !== 'builtin') return undefined;
  return {
    kind: 'builtin',
    path: /^(globalThis|window|global|self)$/.test(meaning.path) ? name : `${meaning.path}.${name}`,
  };
}

function meaningOfExport(found: Export): Meaning {
  if ('missing' in found) return refused(found.missing);
  const { source, name, node } = found;
  if (name !== undefined) return meaningOf(source, source.bindings.named(name));
  if (!node) return { kind: 'module', source };
  const inner = bare(node);
  if (inner.type === 'FunctionDeclaration' && inner.id) return meaningOf(source, source.bindings.of(inner.id));
  if (isFunction(inner)) return { kind: 'function', source, name: 'default', node: inner };
  return resolve(source, inner) ?? refused('a default export that is neither a function nor a name');
}

function findMeaning(source: Source, binding: Binding): Meaning {
  const { name, kind, declarations } = binding;
  if (kind === 'global') return { kind: 'builtin', path: name };
  const [declaration] = declarations;
  if (declarations.length > 1) return refused(`\`${name}\`, which is declared more than once`);
  if (kind !== 'const' && binding.mentions.some((mention) => isAssigned(source, mention))) {
    return refused(`the variable \`${name}\`, which is assigned outside the function or outlives the call`);
  }
  if (isFunction(declaration)) return { kind: 'function', source, name, node: declaration };
  if (declaration.type.startsWith('Import')) return meaningOfExport(source.imported(declaration));
  if (declaration.type !== 'VariableDeclarator' || !declaration.init || !isAlwaysSet(source, binding)) {
    return refused(`\`${name}\`, which is neither a function nor a constant`);
  }
  const init = bare(declaration.init);
  if (isFunction(init) && declaration.id.type === 'Identifier') return { kind: 'function', source, name, node: init };
  const alias = aliasOf(resolve(source, init), declaration.id, name);
  return alias && alias.kind !== 'constant' && alias.kind !== 'refused'
    ? alias
    : { kind: 'constant', source, binding, declarator: declaration };
}

/** What `name` is in `const name = ...` or `const { sin: name } = ...`. */
function aliasOf(whole: Meaning | undefined, pattern: Node, name: string): Meaning | undefined {
  if (pattern.type !== 'ObjectPattern') return pattern.type === 'Identifier' ? whole : undefined;
  for (const property of pattern.properties) {
    if (property.type === 'ObjectProperty' && property.value.type === 'Identifier' && property.value.name === name) {
      return memberOf(whole, keyName(property.key, property.computed));
    }
  }
  return undefined;
}

/** A `var` under a condition may be left undefined. */
function isAlwaysSet({ bindings }: Source, { kind, declarations, owner }: Binding): boolean {
  const around = bindings.parentOf(bindings.parentOf(declarations[0]));
  return (
    kind !== 'var' || around === owner || (bindings.parentOf(around) === owner && /^Export|^Block/.test(around.type))
  );
}

/** Whether the expression is the target of an assignment, an increment or a `delete`. */
export function isAssigned({ bindings }: Source, target: Node): boolean {
  let node = target;
  while (bare(bindings.parentOf(node)) === bare(target)) node = bindings.parentOf(node);
  const parent = bindings.parentOf(node);
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForOfStatement':
    case 'ForInStatement':
      return parent.left === node;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'ObjectProperty':
      return parent.value === node && bindings.parentOf(parent).type === 'ObjectPattern';
    default:
      return parent.type === 'UpdateExpression' || parent.type === 'ArrayPattern' || parent.type === 'RestElement';
  }
}
