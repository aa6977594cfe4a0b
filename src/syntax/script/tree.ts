/** Babel's syntax trees: how to get one, walk it, and see through what has no effect at run time. */

import { type ParserPlugin, parse, parseExpression } from '@babel/parser';
import type {
  Class,
  ClassMethod,
  ClassPrivateProperty,
  ClassProperty,
  File,
  Function as FunctionNode,
  Identifier,
  MemberExpression,
  Node,
  OptionalMemberExpression,
  TSType,
} from '@babel/types';
import { SourceError } from '../errors.js';
import type { Location } from '../program.js';

export type Dialect = 'ts' | 'js';

const PLUGINS: Readonly<Record<Dialect, ParserPlugin[]>> = {
  ts: ['typescript', 'decorators-legacy'],
  js: ['jsx', 'decorators-legacy'],
};

export function parseScript(text: string, dialect: Dialect, locate: (offset: number) => Location): File {
  try {
    const leniency = { allowReturnOutsideFunction: true, allowUndeclaredExports: true };
    return parse(text, { sourceType: 'unambiguous', plugins: PLUGINS[dialect], ...leniency });
  } catch (error) {
    if (error instanceof RangeError) {
      const message = 'an expression is too long or too deeply nested for the parser; split it into statements';
      throw new SourceError(message, locate(0));
    }
    if (!(error instanceof SyntaxError && 'pos' in error)) throw error;
    const reason = error.message.replace(/\.? \(\d+:\d+\)$/, '').replace(/\p{C}/gu, '?');
    const language = dialect === 'ts' ? 'TypeScript' : 'JavaScript';
    throw new SourceError(`this is not valid ${language}: ${reason}`, locate(Number(error.pos)));
  }
}

/** A type as JSDoc writes it, if TypeScript can read it too. */
export function parseType(text: string): TSType | undefined {
  try {
    const cast = parseExpression(`0 as ${text.replaceAll('.<', '<')}`, { plugins: PLUGINS.ts });
    return cast.type === 'TSAsExpression' ? cast.typeAnnotation : undefined;
  } catch {
    return undefined;
  }
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';

/** Fields that hold nothing which runs. */
const INERT: ReadonlySet<string> = new Set([
  ...['loc', 'extra', 'leadingComments', 'trailingComments', 'innerComments'],
  ...['typeAnnotation', 'returnType', 'typeParameters', 'typeArguments', 'superTypeParameters', 'implements'],
]);

/** Declarations for the type checker alone. */
export const isErased = (node: Node): boolean =>
  node.type === 'TSInterfaceDeclaration' ||
  node.type === 'TSTypeAliasDeclaration' ||
  node.type === 'TSDeclareFunction' ||
  node.type === 'TSDeclareMethod' ||
  node.type === 'TSIndexSignature' ||
  (node as { declare?: boolean }).declare === true;

/** The parts of a node that may run, in source order. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || value === null || INERT.has(key)) continue;
    if (!Array.isArray(value)) {
      if (isNode(value) && !isErased(value)) children.push(value);
    } else for (const element of value) if (isNode(element) && !isErased(element)) children.push(element);
  }
  return children;
}

/** A node and all that is in it, in source order, but not what is in a node that `enters` declines. */
export function* descendants(root: Node, enters: (node: Node) => boolean = () => true): Generator<Node> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (node !== root && !enters(node)) continue;
    const children = childrenOf(node);
    for (let i = children.length - 1; i >= 0; i--) pending.push(children[i]);
  }
}

const FUNCTIONS: ReadonlySet<string> = new Set([
  ...['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'],
  ...['ObjectMethod', 'ClassMethod', 'ClassPrivateMethod'],
]);

export const isFunction = (node: Node): node is FunctionNode => FUNCTIONS.has(node.type);

export const isClass = (node: Node): node is Class =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';

export type Field = ClassProperty | ClassPrivateProperty;

export const isField = (node: Node): node is Field =>
  node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty';

export type Member = MemberExpression | OptionalMemberExpression;

export const isMember = (node: Node): node is Member =>
  node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';

const TYPE_NOTES: ReadonlySet<string> = new Set([
  ...['TSAsExpression', 'TSSatisfiesExpression', 'TSNonNullExpression', 'TSInstantiationExpression', 'TSTypeAssertion'],
]);

/** A note for the type checker, around an expression. */
export const isTypeNote = (node: Node): node is Node & { expression: Node } => TYPE_NOTES.has(node.type);

export function bare(node: Node): Node {
  let inner = node;
  while (isTypeNote(inner)) inner = inner.expression;
  return inner;
}

/** The name in `a.name`, `a['name']`, `a.#name` or `{ name: a }`. */
export function keyName(key: Node, computed: boolean | null | undefined): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  if (key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export const propertyOf = (node: Node): string | undefined =>
  isMember(node) ? keyName(node.property, node.computed) : undefined;

/** The name of a method, a field or a property of a literal. */
export const memberName = (node: Node): string | undefined =>
  'key' in node ? keyName(node.key, 'computed' in node && node.computed) : undefined;

export const constructorOf = ({ body }: Class): ClassMethod | undefined =>
  body.body.find((member): member is ClassMethod => member.type === 'ClassMethod' && member.kind === 'constructor');

/** The variables that a pattern declares. */
export function boundBy(pattern: Node | null | undefined): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'AssignmentPattern':
      return boundBy(pattern.left);
    case 'RestElement':
      return boundBy(pattern.argument);
    case 'TSParameterProperty':
      return boundBy(pattern.parameter);
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundBy);
    case 'ObjectPattern':
      return pattern.properties.flatMap((each) => boundBy(each.type === 'RestElement' ? each : each.value));
    default:
      return [];
  }
}

const CONSTRUCTS: ReadonlyMap<string, string> = new Map([
  ['AwaitExpression', '`await`'],
  ['WithStatement', '`with`'],
  ['BigIntLiteral', 'a BigInt'],
  ['RegExpLiteral', 'a regular expression'],
  ['JSXElement', 'JSX'],
  ['JSXFragment', 'JSX'],
]);

/** The kind of a node in words, for one that is not supported. */
export function describe({ type }: Node): string {
  const words = type.replace(/^TS/, '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  return CONSTRUCTS.get(type) ?? `${/^[AEIOU]/.test(words) ? 'an' : 'a'} ${words.toLowerCase()}`;
}

export function declaredBy(declaration: Node | null | undefined): Identifier[] {
  if (!declaration || isErased(declaration)) return [];
  const parts = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  return parts.flatMap((each) => ('id' in each ? boundBy(each.id) : []));
}

/** The members of an enum, or what a namespace exports. */
export function exportedBy(node: Node): Identifier[] {
  if (node.type === 'TSEnumDeclaration') return node.members.flatMap(({ id }) => boundBy(id));
  const statements = node.type === 'TSModuleDeclaration' && node.body?.type === 'TSModuleBlock' ? node.body.body : [];
  return statements.flatMap((each) => (each.type === 'ExportNamedDeclaration' ? declaredBy(each.declaration) : []));
}
