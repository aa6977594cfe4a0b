/** The functions of a file that get a result: those at its top, and any other with an annotation. */

import type { Function as FunctionNode, Identifier, Node } from '@babel/types';
import { binary64 } from '../../fp754/format.js';
import { type Comment, isAnnotation, type Selector, tagsOf } from '../imperative/annotations.js';
import type { Body, Entry, Formal } from '../imperative/entry.js';
import { isAggregate, type Type } from '../imperative/types.js';
import { placeOf, type Value, type Variable } from '../imperative/values.js';
import type { Context, Script } from './context.js';
import { outside, valueFrom } from './expressions.js';
import { hintsAtTypedArray, UNSURE_FORMAT } from './hints.js';
import { meaningOf } from './meanings.js';
import { contextOf } from './script.js';
import type { Source } from './source.js';
import { lowerBody } from './statements.js';
import { boundBy, isFunction, isTypeNote, keyName, parseType, propertyOf } from './tree.js';
import { declaredType, typeWith, usesOf } from './types.js';

/** `comments` are the file's, by their offsets. */
export function entriesOf(script: Script, source: Source, comments: ReadonlyMap<number, Comment>): Entry[] {
  return source.bindings.nodes.filter(isFunction).flatMap((node): Entry[] => {
    const wrappers = wrappersOf(source, node);
    const above = wrappers.toReversed().flatMap(({ leadingComments }) => leadingComments ?? []);
    const own = above.map(({ start }) => comments.get(start ?? 0) as Comment);
    const isAtTop = source.bindings.parentOf(wrappers[wrappers.length - 1]).type === 'Program';
    if (!isAtTop && !tagsOf(own).some((tag) => isAnnotation(tag))) return [];
    const parameters = node.params.flatMap((parameter) =>
      flatten(parameter, parameterType(source, parameter, own)).map((named) => ({ ...named, parameter })),
    );
    const formals = parameters.map(({ identifier, type, parameter }): Formal => {
      const uses = (): Selector[][] => usesOf(source, source.bindings.of(identifier));
      return {
        name: identifier.name,
        at: source.at(identifier),
        type(notes) {
          const found = type ?? typeWith([...notes.map(({ selectors }) => selectors), ...uses()]);
          const isGuess = type === undefined && isAggregate(found);
          return isGuess && hintsAtTypedArray(source, parameter, wrappers, own) ? UNSURE_FORMAT : found;
        },
      };
    });
    const identifiers = parameters.map(({ identifier }) => identifier);
    return [
      {
        ...nameOf(source, wrappers),
        comments: own,
        constant: (frame, name) => constantNamed(contextOf(script, source, frame, node), name),
        own: binary64,
        formals,
        byReference: isAggregate,
        open: (frame, variables) => open(contextOf(script, source, frame, node), node, identifiers, variables),
      },
    ];
  });
}

/** A function and the declarations around it, up to the one that a comment about it would stand above. */
function wrappersOf({ bindings }: Source, node: FunctionNode): Node[] {
  const wrappers: Node[] = [node];
  for (let inner: Node = node; wraps(bindings.parentOf(inner), inner); inner = bindings.parentOf(inner)) {
    wrappers.push(bindings.parentOf(inner));
  }
  return wrappers;
}

function wraps(outer: Node, inner: Node): boolean {
  switch (outer.type) {
    case 'VariableDeclaration':
      return outer.declarations[0] === inner;
    case 'ObjectProperty':
    case 'ClassProperty':
      return outer.value === inner;
    default:
      return (
        isTypeNote(outer) ||
        /^(VariableDeclarator|Export(Named|Default)Declaration|AssignmentExpression|ExpressionStatement)$/.test(
          outer.type,
        )
      );
  }
}

function nameOf(source: Source, wrappers: readonly Node[]): Pick<Entry, 'name' | 'at'> {
  for (const node of wrappers.toReversed()) {
    const label = 'key' in node ? node.key : 'id' in node ? node.id : 'left' in node ? node.left : undefined;
    const name = label && (keyName(label, false) ?? propertyOf(label));
    const owner = source.bindings.parentOf(source.bindings.parentOf(node));
    const prefix = owner.type === 'ClassDeclaration' && owner.id ? `${owner.id.name}.` : '';
    if (label && name) return { name: prefix + name, at: source.at(label) };
  }
  return { name: 'default', at: source.at(wrappers[0]) };
}

function parameterType(source: Source, parameter: Node, comments: readonly Comment[]): Type | undefined {
  if (parameter.type === 'AssignmentPattern') return parameterType(source, parameter.left, comments);
  if ('typeAnnotation' in parameter && parameter.typeAnnotation) return declaredType(source, parameter.typeAnnotation);
  const documented = comments.flatMap(({ text }) => [...text.matchAll(/@param\s+\{(.+)\}\s+\[?([\w$]+)(?![\w$.])/g)]);
  const written = documented.find(([, , name]) => name === keyName(parameter, false))?.[1];
  const type = written === undefined ? undefined : declaredType(source, parseType(written));
  // JSDoc's own named types are not read, so they say no more than no type does.
  return type?.kind === 'opaque' && /^[A-Z]\w*$/.test(written ?? '') && !written?.endsWith('Array') ? undefined : type;
}

interface Named {
  readonly identifier: Identifier;
  readonly type?: Type;
}

/** Each variable of a pattern is a parameter of its own, since those are the names that annotations can use. */
function flatten(pattern: Node | null, type: Type | undefined): Named[] {
  const unknown: Type | undefined =
    type && (type.kind === 'opaque' ? type : { kind: 'opaque', construct: 'a part that its type lacks' });
  switch (pattern?.type) {
    case 'Identifier':
      return pattern.name === 'this' ? [] : [{ identifier: pattern, type }];
    case 'AssignmentPattern':
      return flatten(pattern.left, type);
    case 'ArrayPattern':
      return pattern.elements.flatMap((element) => flatten(element, type?.kind === 'array' ? type.element : unknown));
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) => {
        if (property.type === 'RestElement') return flatten(property, unknown);
        const name = keyName(property.key, property.computed);
        const field = type?.kind === 'record' ? type.fields.find((each) => each.name === name) : undefined;
        return flatten(property.value, field?.type ?? unknown);
      });
    default:
      return boundBy(pattern).map((identifier) => ({
        identifier,
        type: { kind: 'opaque', construct: 'a rest parameter' },
      }));
  }
}

function open(
  cx: Context,
  node: FunctionNode,
  identifiers: readonly Identifier[],
  variables: readonly Variable[],
): Body {
  const { script, source, frame } = cx;
  for (const [i, identifier] of identifiers.entries()) cx.locals.set(source.bindings.of(identifier), variables[i]);
  return {
    place(name, at) {
      const binding = source.bindings.named(name, node);
      const variable = cx.locals.get(binding);
      if (variable) return placeOf(variable);
      const found =
        binding.kind === 'global' || binding.owner === node ? undefined : outside(cx, meaningOf(source, binding), at);
      return found && 'variable' in found ? found : undefined;
    },
    call(name, operands, at) {
      const meaning = meaningOf(source, source.bindings.named(name, node));
      if (meaning.kind !== 'function' || operands.length > meaning.node.params.length) return undefined;
      return frame.unit.call(
        frame,
        script.routineOf(meaning),
        operands.map((value) => ({ value })),
        at,
      );
    },
    lower: () => lowerBody(cx, node),
  };
}

function constantNamed(cx: Context, name: string): Value | undefined {
  const binding = cx.source.bindings.named(name, cx.owner);
  if (binding.kind === 'global' || binding.owner === cx.owner) return undefined;
  const at = cx.source.at(cx.owner);
  return valueFrom(cx, outside(cx, meaningOf(cx.source, binding), at), at);
}
