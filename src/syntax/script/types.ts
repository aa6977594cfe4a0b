/** The types of parameters: from TypeScript or JSDoc where they say, and otherwise from ranges and use. */

import type { Node } from '@babel/types';
import { binary32, binary64 } from '../../fp754/format.js';
import type { Selector } from '../imperative/annotations.js';
import { type ArrayType, BOOLEAN, type Field, type FloatType, join, type Type } from '../imperative/types.js';
import type { Binding } from './bindings.js';
import type { Source } from './source.js';
import { isMember, keyName, propertyOf } from './tree.js';

export const NUMBER: FloatType = { kind: 'float', format: binary64 };

export const TYPED_ARRAYS: ReadonlyMap<string, FloatType> = new Map([
  ['Float64Array', NUMBER],
  ['Float32Array', { kind: 'float', format: binary32 }],
]);

export const arrayOf = (element: Type, length?: number): ArrayType => ({ kind: 'array', element, length });

/** Fields are kept in the order of their names, so that equal objects have one layout however they are written. */
export const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);

const recordOf = (fields: Iterable<Field>): Type => ({
  kind: 'record',
  fields: [...new Map([...fields].map((field) => [field.name, field])).values()].sort(byName),
});

/** The type that all of `types` have, short of arrays' lengths. */
export function joinAll(types: readonly Type[]): Type | undefined {
  return types.reduce<Type | undefined>((common, type) => common && join(common, type), types[0]);
}

/** How deep named types may be nested, which also ends a recursive one. */
const MAX_REFERENCES = 8;

/** Nothing for a type that says nothing, such as `any`. */
export function declaredType(
  source: Source,
  node: Node | null | undefined,
  path: readonly Node[] = [],
): Type | undefined {
  const inner = (part: Node | null | undefined): Type => declaredType(source, part, path) ?? NUMBER;
  switch (node?.type) {
    case undefined:
    case 'TSAnyKeyword':
    case 'TSUnknownKeyword':
    case 'TSObjectKeyword':
      return undefined;
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
    case 'TSTypeAliasDeclaration':
      return declaredType(source, node.typeAnnotation, path);
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? inner(node.typeAnnotation) : opaque('a computed type');
    case 'TSNumberKeyword':
      return NUMBER;
    case 'TSBooleanKeyword':
      return BOOLEAN;
    case 'TSLiteralType':
      return /Numeric|Unary/.test(node.literal.type)
        ? NUMBER
        : node.literal.type === 'BooleanLiteral'
          ? BOOLEAN
          : opaque('a string');
    case 'TSArrayType':
      return arrayOf(inner(node.elementType));
    case 'TSNamedTupleMember':
      return inner(node.elementType);
    case 'TSTupleType':
      return arrayOf(
        joinAll(node.elementTypes.map(inner)) ?? opaque('a tuple of mixed types'),
        node.elementTypes.length,
      );
    case 'TSUnionType':
      return joinAll(node.types.map(inner)) ?? opaque('a value that may be of several types');
    case 'TSIntersectionType':
      return merge(node.types.map(inner));
    case 'TSTypeLiteral':
      return recordOf(node.members.flatMap((member) => fieldsOf(member, inner)));
    case 'TSInterfaceDeclaration':
      return merge([
        ...(node.extends ?? []).map(inner),
        recordOf(node.body.body.flatMap((member) => fieldsOf(member, inner))),
      ]);
    case 'TSTypeReference':
      return referenced(source, node.typeName, node.typeParameters?.params.map(inner) ?? [], path);
    case 'TSExpressionWithTypeArguments':
      return referenced(source, node.expression, [], path);
    default:
      return opaque(`a value of type \`${node?.type.replace(/^TS|Keyword$|Type$/g, '').toLowerCase()}\``);
  }
}

const opaque = (construct: string): Type => ({ kind: 'opaque', construct });

function fieldsOf(member: Node, typeOf: (node: Node | null | undefined) => Type): Field[] {
  const name = member.type === 'TSPropertySignature' ? keyName(member.key, member.computed) : undefined;
  return name === undefined || !('typeAnnotation' in member) ? [] : [{ name, type: typeOf(member.typeAnnotation) }];
}

/** An intersection: a number with a brand, or records with all of their fields. */
function merge(types: readonly Type[]): Type {
  const solid = types.find((type) => type.kind !== 'record' && type.kind !== 'opaque');
  return solid ?? recordOf(types.flatMap((type) => (type.kind === 'record' ? type.fields : [])));
}

function referenced(
  source: Source,
  reference: Node,
  [argument]: readonly Type[],
  path: readonly Node[],
): Type | undefined {
  const name = reference.type === 'Identifier' ? reference.name : '';
  const found = declarationOf(source, name);
  const unknown = opaque(name ? `a value of type \`${name}\`` : 'a value whose type is in a namespace');
  if (found) {
    const [home, declaration] = found;
    const ends = path.includes(declaration) || path.length >= MAX_REFERENCES;
    return ends ? unknown : declaredType(home, declaration, [...path, declaration]);
  }
  const element =
    TYPED_ARRAYS.get(name) ?? (/^(Readonly)?Array$|^ArrayLike$/.test(name) ? (argument ?? NUMBER) : undefined);
  if (element) return arrayOf(element);
  if (name === 'Object') return undefined;
  return name === 'Readonly' || name === 'Required' ? argument : unknown;
}

function declarationOf(source: Source, name: string, seen = new Set<Source>()): [Source, Node] | undefined {
  for (const statement of source.tree.program.body) {
    const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    const isType = node?.type === 'TSInterfaceDeclaration' || node?.type === 'TSTypeAliasDeclaration';
    if (isType && node.id.name === name) return [source, node];
  }
  const [specifier] = source.bindings.named(name).declarations;
  const found = specifier?.type === 'ImportSpecifier' && !seen.has(source) && source.imported(specifier);
  return found && 'source' in found && found.name
    ? declarationOf(found.source, found.name, seen.add(source))
    : undefined;
}

/** The ways in which a function goes into a parameter, in the form of a `@range`'s selectors. */
export function usesOf({ bindings }: Source, { mentions }: Binding): Selector[][] {
  return mentions.map((mention) => {
    const selectors: Selector[] = [];
    let node: Node = mention;
    let parent = bindings.parentOf(node);
    for (; isMember(parent) && parent.object === node; node = parent, parent = bindings.parentOf(node)) {
      const isMethod =
        bindings.parentOf(parent).type === 'CallExpression' &&
        (bindings.parentOf(parent) as { callee: Node }).callee === parent;
      if (propertyOf(parent) === 'length' || isMethod) return [...selectors, undefined];
      selectors.push(propertyOf(parent));
    }
    const pattern = parent.type === 'VariableDeclarator' ? parent.id.type : undefined;
    const isListed = parent.type === 'ForOfStatement' || parent.type === 'SpreadElement' || pattern === 'ArrayPattern';
    return isListed ? [...selectors, undefined] : selectors;
  });
}

/** The type that has the parts which `paths` lead to, with numbers at their ends. */
export function typeWith(paths: readonly (readonly Selector[])[]): Type {
  const deeper = paths.filter((path) => path.length > 0);
  if (deeper.length === 0) return NUMBER;
  if (deeper.some(([selector]) => typeof selector !== 'string')) {
    return arrayOf(typeWith(deeper.map((path) => (typeof path[0] === 'string' ? path : path.slice(1)))));
  }
  const names = new Set(deeper.map(([selector]) => String(selector)));
  const below = (name: string): Type =>
    typeWith(deeper.filter(([selector]) => selector === name).map((path) => path.slice(1)));
  return recordOf([...names].map((name) => ({ name, type: below(name) })));
}
