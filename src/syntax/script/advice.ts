/** A guess at what a range should name, for the advice to a function that has none. */

import type { Function as FunctionNode, Identifier } from '@babel/types';
import { bindingOf, parentOf } from './scopes.js';
import type { Shape } from './shapes.js';
import { parametersOf, shapeOfParameter } from './signatures.js';
import type { Source } from './source.js';
import { boundBy, isMember, propertyOf } from './tree.js';

/** Stands for a length that the source does not give. */
const SOME_LENGTH = 4;
const DEEPEST = 3;

function pathByType(shape: Shape | undefined, depth = 0): string {
  if (depth === DEEPEST) return '';
  if (shape?.kind === 'array') return `[${shape.length ?? SOME_LENGTH}]${pathByType(shape.element(0), depth + 1)}`;
  const field = shape?.kind === 'record' ? shape.fields[0] : undefined;
  return shape?.kind === 'record' && field ? `.${field}${pathByType(shape.field(field), depth + 1)}` : '';
}

function pathByUse(parameter: Identifier): string {
  for (const mention of bindingOf(parameter).mentions) {
    const use = parentOf(mention);
    if (use?.type === 'ForOfStatement' && use.right === mention) return `[${SOME_LENGTH}]`;
    if (!use || !isMember(use) || use.object !== mention) continue;
    const field = use.computed ? undefined : propertyOf(use);
    if (field === undefined || field in Array.prototype) return `[${SOME_LENGTH}]`;
    const outer = parentOf(use);
    if (outer?.type !== 'CallExpression' || outer.callee !== use) return `.${field}`;
  }
  return '';
}

export function firstSubjectOf(source: Source, node: FunctionNode): string {
  const parameters = parametersOf(node);
  const position = parameters.findIndex((parameter) => boundBy(parameter).length > 0);
  const [first] = boundBy(parameters[position]);
  const written = parameters[position];
  const isWhole = first === (written.type === 'AssignmentPattern' ? written.left : written);
  return first.name + ((isWhole && pathByType(shapeOfParameter(source, node, position))) || pathByUse(first));
}
