/** Assignments, declarations and the patterns that take arrays and objects apart. */

import type { AssignmentExpression, Identifier, Node, UpdateExpression } from '@babel/types';
import { whole } from '../build.js';
import { branch, discard } from '../imperative/control.js';
import { not, unset } from '../imperative/terms.js';
import { isAggregate, join, keyOf, type Type } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import { elementOf, exactly, fieldOf, type Place, placeOf, stepTo, type Value } from '../imperative/values.js';
import type { Location } from '../program.js';
import type { Binding } from './bindings.js';
import type { Context } from './context.js';
import { condition, type Operand, operand, placeFrom, value, valueFrom } from './expressions.js';
import { binary, numeric, roundTo } from './numbers.js';
import { bare, describe, keyName } from './tree.js';

/** The type of a variable until its first assignment. */
const UNTYPED: Type = { kind: 'opaque', construct: 'a variable that has no value yet' };

export function declareUnset(cx: Context, binding: Binding, at: Location): void {
  const expr = unset(`\`${binding.name}\`, which may not have been assigned`, at);
  cx.locals.set(binding, cx.frame.declare(binding.name, { expr, type: UNTYPED }, false));
}

/** Evaluates an expression for its effects alone. */
export function perform(cx: Context, expression: Node): void {
  const node = bare(expression);
  const at = cx.source.at(node);
  cx.frame.unit.nested(at, () => {
    if (node.type === 'SequenceExpression') {
      for (const each of node.expressions) perform(cx, each);
    } else if (node.type === 'LogicalExpression' && node.operator !== '??') {
      const test = condition(cx, node.left);
      const goesOn = node.operator === '&&' ? test : not(test, at);
      branch(cx.frame, [{ condition: () => goesOn, body: () => perform(cx, node.right) }]);
    } else if (node.type === 'AssignmentExpression' && node.left.type.endsWith('Pattern')) {
      // Through a copy, so that `[a, b] = [b, a]` reads before it writes.
      const copy = placeOf(cx.frame.declare('%parts', value(cx, node.right)));
      destructure(cx, node.left, copy, (target, part) => assign(cx, targetOf(cx, target), part, at));
    } else if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression') {
      const { target, after } = prepare(cx, node, (before) => before);
      assign(cx, target, after, at);
    } else {
      discard(cx.frame, value(cx, node));
    }
  });
}

/** An assignment whose value is used. That is the value before a `Float32Array` rounds it. */
export function assignment(cx: Context, node: AssignmentExpression | UpdateExpression): Value {
  const at = cx.source.at(node);
  const { target, before, after } = prepare(cx, node, (old) => cx.frame.hold(old));
  if (isAggregate(after.type)) refuse('an assignment of an array or an object inside an expression', at);
  const held = cx.frame.hold(after);
  assign(cx, target, held, at);
  return before && node.type === 'UpdateExpression' && !node.prefix ? before : held;
}

function targetOf(cx: Context, node: Node): Place {
  const target = operand(cx, node);
  return 'variable' in target ? target : refuse('an assignment to a length or a built-in', cx.source.at(node));
}

function prepare(
  cx: Context,
  node: AssignmentExpression | UpdateExpression,
  keep: (before: Value) => Value,
): { target: Place; before?: Value; after: Value } {
  const at = cx.source.at(node);
  const since = cx.frame.accesses.length;
  const isUpdate = node.type === 'UpdateExpression';
  const target = targetOf(cx, isUpdate ? node.argument : node.left);
  const before = node.operator === '=' ? undefined : keep(valueFrom(cx, target, at));
  const right = isUpdate
    ? { ...numeric(whole(1, at)), ...exactly(1n) }
    : cx.frame.beside(since, () => value(cx, node.right));
  return { target, before, after: before ? binary(node.operator.slice(0, -1), before, right, at) : right };
}

export function assign(cx: Context, target: Place, given: Value, at: Location): void {
  const { variable } = target;
  if (variable.type === UNTYPED) variable.type = given.type;
  const type = target.path.length === 0 ? variable.type : target.type;
  if (isAggregate(type) && variable.role === 'reference') {
    refuse(`an array or an object stored in the parameter \`${variable.name}\` (assign its numbers instead)`, at);
  }
  if (type.kind === 'float' && given.type.kind === 'float') {
    cx.frame.write(target, numeric(roundTo(type.format, given.expr, at)), at);
    return;
  }
  const common = join(type, given.type);
  if (!common || keyOf(common) !== keyOf(type)) {
    refuse(`an assignment that changes the type or a length of \`${variable.name}\``, at);
  }
  cx.frame.write(target, given, at);
}

/** Gives the variables of a pattern their first values. */
export function initialize(cx: Context, pattern: Node, from: Operand): void {
  destructure(cx, pattern, from, (target, part) => {
    const binding = cx.source.bindings.of(target as Identifier);
    const hoisted = binding.kind === 'var' || binding.declarations.length > 1 ? cx.locals.get(binding) : undefined;
    if (hoisted) assign(cx, placeOf(hoisted), part, cx.source.at(target));
    else cx.locals.set(binding, cx.frame.declare(binding.name, part, binding.kind === 'const'));
  });
}

function destructure(cx: Context, pattern: Node, from: Operand, put: (target: Node, part: Value) => void): void {
  const at = cx.source.at(pattern);
  if (pattern.type === 'ArrayPattern') {
    const array = placeFrom(cx, from);
    for (const [i, element] of pattern.elements.entries()) {
      if (element) destructure(cx, element, elementOf(array, stepTo(i, at), at), put);
    }
  } else if (pattern.type === 'ObjectPattern') {
    const record = placeFrom(cx, from);
    for (const property of pattern.properties) {
      const name = property.type === 'ObjectProperty' ? keyName(property.key, property.computed) : undefined;
      if (name === undefined || !('value' in property)) refuse('a rest element or a computed key in a pattern', at);
      const isMissing = record.type.kind === 'record' && !record.type.fields.some((field) => field.name === name);
      const part =
        isMissing && property.value.type === 'AssignmentPattern'
          ? value(cx, property.value.right)
          : fieldOf(record, name, at);
      destructure(cx, property.value, part, put);
    }
  } else if (pattern.type === 'AssignmentPattern') {
    destructure(cx, pattern.left, from, put);
  } else if (pattern.type === 'RestElement') {
    refuse(describe(pattern), at);
  } else {
    put(pattern, valueFrom(cx, from, at));
  }
}
