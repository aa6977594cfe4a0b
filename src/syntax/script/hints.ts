/** An array whose parameter has no type holds doubles, unless something that is not read as its type says otherwise. */

import type { Node } from '@babel/types';
import type { Comment } from '../imperative/annotations.js';
import type { Type } from '../imperative/types.js';
import type { Source } from './source.js';
import { boundBy } from './tree.js';

export const UNSURE_FORMAT: Type = {
  kind: 'opaque',
  construct: 'a parameter that may hold a typed array, but has no type of its own (give it one)',
};

const NARROW_ARRAY = /^(Float(16|32)|(Big)?(Int|Uint)\d+(Clamped)?)Array$/;

/** What speaks of a parameter: its default values, its `@param`s, and the type of its function. */
function textsAbout(
  source: Source,
  parameter: Node,
  wrappers: readonly Node[],
  comments: readonly Comment[],
): string[] {
  const names = new Set(boundBy(parameter).map(({ name }) => name));
  const isPattern = (parameter.type === 'AssignmentPattern' ? parameter.left : parameter).type !== 'Identifier';
  const tags = comments.flatMap(({ text }) => [...text.matchAll(/@(param|type)\s+\{(.+)\}[ \t]*\[?([\w$]*)/g)]);
  const types = wrappers.map((node) => {
    const typed = node.type === 'VariableDeclarator' ? node.id : node;
    return 'typeAnnotation' in typed && typed.typeAnnotation ? source.textOf(typed.typeAnnotation) : '';
  });
  return [
    source.textOf(parameter),
    ...tags.filter(([, tag, , name]) => tag === 'type' || isPattern || names.has(name)).map(([, , type]) => type),
    ...types,
  ];
}

/** The text of the file's declarations of a type, in TypeScript or in JSDoc. */
function definitionsOf(source: Source, name: string): string[] {
  const { program, comments } = source.tree;
  const declarations = program.body
    .map((statement) => (statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement))
    .filter((node) => node?.type === 'TSTypeAliasDeclaration' || node?.type === 'TSInterfaceDeclaration');
  const defines = (text: string): boolean =>
    [...text.matchAll(/@(?:typedef|callback)\s+(?:\{.+\}\s*)?([\w$]+)/g)].some(([, defined]) => defined === name);
  return [
    ...declarations.filter(({ id }) => id.name === name).map((node) => source.textOf(node)),
    ...(comments ?? []).map(({ value }) => value).filter(defines),
  ];
}

/** `wrappers` are the parameter's function and the declarations around it, and `comments` stand above them. */
export function hintsAtTypedArray(
  source: Source,
  parameter: Node,
  wrappers: readonly Node[],
  comments: readonly Comment[],
): boolean {
  const wordsOf = (texts: readonly string[]): string[] => texts.flatMap((text) => text.match(/[\w$]+/g) ?? []);
  // A set is iterated in the order of insertion, including what is added on the way.
  const words = new Set(wordsOf(textsAbout(source, parameter, wrappers, comments)));
  for (const word of words) {
    if (NARROW_ARRAY.test(word)) return true;
    for (const further of wordsOf(definitionsOf(source, word))) words.add(further);
  }
  return false;
}
