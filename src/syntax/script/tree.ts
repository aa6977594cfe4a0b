/** Babel's syntax trees: how to get one, walk it, and see through what has no effect at run time. */

import { type ParserPlugin, parse, parseExpression } from '@babel/parser';
import type { ArrowFunctionExpression, File, Function as FunctionNode, Identifier, Node, TSType } from '@babel/types';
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

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const [key, value] of Object.entries(node)) {
    if (isNode(value)) children.push(value);
    if (!Array.isArray(value) || key.endsWith('Comments')) continue;
    for (const element of value) if (isNode(element)) children.push(element);
  }
  return children;
}

export function isFunction(node: Node): node is FunctionNode {
  return /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/.test(
    node.type,
  );
}

export function isLambda(node: Node): node is ArrowFunctionExpression | (Node & { type: 'FunctionExpression' }) {
  return node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression';
}

export function isMember(node: Node): node is Node & { type: 'MemberExpression' | 'OptionalMemberExpression' } {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}

/** A note for the type checker, around an expression. */
export function isTypeNote(node: Node): node is Node & { expression: Node } {
  return /^TS(As|Satisfies|NonNull|Instantiation)Expression$|^TSTypeAssertion$/.test(node.type);
}

export function bare(node: Node): Node {
  let inner = node;
  while (isTypeNote(inner)) inner = inner.expression;
  return inner;
}

/** The name in `a.name`, `a['name']` or `{ name: a }`. */
export function keyName(key: Node, computed: boolean | null | undefined): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export const propertyOf = (node: Node): string | undefined =>
  isMember(node) ? keyName(node.property, node.computed) : undefined;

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
  ['ThisExpression', '`this`'],
  ['TryStatement', '`try`'],
  ['ForInStatement', '`for...in`'],
  ['AwaitExpression', '`await`'],
  ['NullLiteral', '`null`'],
  ['StringLiteral', 'a string'],
  ['TemplateLiteral', 'a string'],
  ['BigIntLiteral', 'a BigInt'],
  ['RegExpLiteral', 'a regular expression'],
  ['ArrowFunctionExpression', 'a function as a value'],
  ['FunctionExpression', 'a function as a value'],
]);

/** The kind of a node in words, for one that is not supported. */
export function describe({ type }: Node): string {
  const words = type.replace(/^TS/, '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  return CONSTRUCTS.get(type) ?? `${/^[AEIOU]/.test(words) ? 'an' : 'a'} ${words.toLowerCase()}`;
}
