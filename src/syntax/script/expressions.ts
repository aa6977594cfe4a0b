/** JavaScript's expressions, as values and places. Their side effects become statements. */

import type { BinaryExpression, CallExpression, LogicalExpression, Node, ObjectExpression } from '@babel/types';
import { boolean } from '../build.js';
import { choose, connect, guessReach } from '../imperative/control.js';
import { lengthOf, list, not } from '../imperative/terms.js';
import { isAggregate, join } from '../imperative/types.js';
import type { Argument } from '../imperative/unit.js';
import { refuse } from '../imperative/unsupported.js';
import { ELSEWHERE, elementOf, fieldOf, type Place, placeOf, type Value } from '../imperative/values.js';
import type { Expr, Location } from '../program.js';
import { arrayFrom, callMethod, construct, isConstructor, spread } from './arrays.js';
import { assignment, perform } from './assignments.js';
import type { Context } from './context.js';
import { type Meaning, resolve } from './meanings.js';
import { binary, builtinConstant, callBuiltin, count, literal, logical, numeric, toBoolean, unary } from './numbers.js';
import { bare, describe, isMember, keyName, propertyOf } from './tree.js';
import { byName, NUMBER } from './types.js';

export type Operand = Place | Value;

export function valueFrom(cx: Context, operand: Operand, at: Location): Value {
  if (!('variable' in operand)) return operand;
  const value = cx.frame.read(operand, at);
  if (isAggregate(value.type)) return { ...value, sources: [operand.variable] };
  return value.type.kind === 'float' ? { ...value, type: NUMBER } : value;
}

export function placeFrom(cx: Context, operand: Operand): Place {
  return 'variable' in operand ? operand : placeOf(cx.frame.declare('%value', operand));
}

export const value = (cx: Context, node: Node): Value => valueFrom(cx, operand(cx, node), cx.source.at(node));

export const place = (cx: Context, node: Node): Place => placeFrom(cx, operand(cx, node));

/** The truth of an expression. Only here may `&&` and `||` have numbers for operands. */
export function condition(cx: Context, expression: Node): Expr {
  const node = bare(expression);
  const at = cx.source.at(node);
  return cx.frame.unit.nested(at, () => {
    if (node.type === 'UnaryExpression' && node.operator === '!') return not(condition(cx, node.argument), at);
    return node.type === 'LogicalExpression'
      ? junction(cx, node, (side) => condition(cx, side))
      : toBoolean(value(cx, node));
  });
}

export function operand(cx: Context, expression: Node): Operand {
  const node = bare(expression);
  const at = cx.source.at(node);
  return cx.frame.unit.nested(at, () => lower(cx, node, at));
}

function lower(cx: Context, node: Node, at: Location): Operand {
  switch (node.type) {
    case 'NumericLiteral':
      return literal(node, at);
    case 'BooleanLiteral':
      return logical(boolean(node.value, at));
    case 'Identifier': {
      const variable = cx.locals.get(cx.source.bindings.of(node));
      return variable ? placeOf(variable) : outside(cx, staticMeaning(cx, node) as Meaning, at);
    }
    case 'MemberExpression':
    case 'OptionalMemberExpression': {
      const meaning = staticMeaning(cx, node);
      return meaning ? outside(cx, meaning, at) : member(cx, node, at);
    }
    case 'UnaryExpression':
      if (node.operator === '!') return logical(condition(cx, node));
      return /^[a-z]/.test(node.operator)
        ? refuse(`\`${node.operator}\``, at)
        : unary(node.operator, value(cx, node.argument), at);
    case 'BinaryExpression':
      return chain(cx, node);
    case 'LogicalExpression':
      return logical(junction(cx, node, (side) => onlyBoolean(value(cx, side), node.operator)));
    case 'ConditionalExpression':
      return choose(
        cx.frame,
        condition(cx, node.test),
        [() => value(cx, node.consequent), () => value(cx, node.alternate)],
        unify,
      );
    case 'AssignmentExpression':
    case 'UpdateExpression':
      return assignment(cx, node);
    case 'SequenceExpression':
      for (const each of node.expressions.slice(0, -1)) perform(cx, each);
      return value(cx, node.expressions[node.expressions.length - 1]);
    case 'CallExpression':
      return call(cx, node, at);
    case 'NewExpression':
      return construct(
        cx,
        builtinPath(cx, node.callee) ?? refuse('`new` with a class of the program', at),
        node.arguments,
        at,
      );
    case 'ArrayExpression':
      return arrayFrom(spread(cx, node.elements, at), at);
    case 'ObjectExpression':
      return record(cx, node, at);
    default:
      return refuse(describe(node), at);
  }
}

/** The meaning of a name or a path, unless it starts at a variable of the function. */
function staticMeaning(cx: Context, expression: Node): Meaning | undefined {
  let root = bare(expression);
  while (isMember(root)) root = bare(root.object);
  if (root.type !== 'Identifier') return undefined;
  const binding = cx.source.bindings.of(root);
  if (cx.locals.has(binding)) return undefined;
  const [declaration] = binding.declarations;
  if (
    binding.owner === cx.owner &&
    declaration?.type === 'VariableDeclarator' &&
    (declaration.end ?? 0) > (root.start ?? 0)
  ) {
    refuse(`a use of \`${binding.name}\` before its declaration`, cx.source.at(root));
  }
  return resolve(cx.source, expression);
}

function builtinPath(cx: Context, node: Node): string | undefined {
  const meaning = staticMeaning(cx, node);
  if (meaning?.kind !== 'builtin') return undefined;
  cx.script.checkBuiltin(meaning.path, cx.source.at(node));
  return meaning.path;
}

export function outside(cx: Context, meaning: Meaning, at: Location): Operand {
  switch (meaning.kind) {
    case 'constant':
      return cx.script.placeOf(meaning, cx.frame, at);
    case 'builtin':
      cx.script.checkBuiltin(meaning.path, at);
      return builtinConstant(meaning.path, at);
    case 'refused':
      return refuse(meaning.construct, at);
    default:
      return refuse(`a ${meaning.kind} as a value`, at);
  }
}

function member(cx: Context, node: Node & { object: Node; property: Node }, at: Location): Operand {
  const since = cx.frame.accesses.length;
  const whole = place(cx, node.object);
  const field = propertyOf(node);
  if (field === 'length' && whole.type.kind === 'array') return lengthValue(cx, whole, at);
  if (field !== undefined) return fieldOf(whole, field, at);
  const position = cx.frame.beside(since, () => value(cx, node.property));
  if (position.type.kind !== 'float') refuse('an index that is not a number', at);
  return elementOf(whole, { index: position.expr, known: position.known, most: position.most }, at);
}

export function lengthValue(cx: Context, array: Place, at: Location): Value {
  const length = array.type.kind === 'array' ? array.type.length : undefined;
  return length === undefined ? numeric(lengthOf(cx.frame.read(array, at).expr, at)) : count(length, at);
}

/** The links of a chain that leans to the left, innermost first, however long it is. */
function linksOf<Link extends BinaryExpression | LogicalExpression>(outermost: Link): Link[] {
  const links: Link[] = [];
  for (let node: Node = outermost; node.type === outermost.type; node = bare((node as Link).left)) {
    links.push(node as Link);
  }
  return links.reverse();
}

function operatorAt({ source }: Context, { operator, left }: BinaryExpression | LogicalExpression): Location {
  return source.locate(source.text.indexOf(operator, left.end ?? 0));
}

function chain(cx: Context, node: BinaryExpression): Value {
  const links = linksOf(node);
  const since = cx.frame.accesses.length;
  const first = bare(links[0].left);
  let left = value(cx, first);
  for (const link of links) {
    const right = cx.frame.beside(since, () => value(cx, link.right));
    if (first.type === 'Identifier' && link === links[0]) {
      guessReach(cx.locals.get(cx.source.bindings.of(first)), link.operator, right);
    }
    left = binary(link.operator, left, right, operatorAt(cx, link));
  }
  return left;
}

function junction(cx: Context, node: LogicalExpression, truthOf: (side: Node) => Expr): Expr {
  const links = linksOf(node);
  let left = truthOf(links[0].left);
  for (const link of links) {
    const at = operatorAt(cx, link);
    if (link.operator === '??') refuse('the operator `??`', at);
    left = connect(cx.frame, link.operator === '&&' ? 'and' : 'or', left, () => truthOf(link.right), at);
  }
  return left;
}

function onlyBoolean({ expr, type }: Value, operator: string): Expr {
  return type.kind === 'boolean'
    ? expr
    : refuse(`\`${operator}\` that chooses between values other than Booleans`, expr.at);
}

function unify(a: Value, b: Value): [Value, Value] {
  const type = join(a.type, b.type) ?? refuse('a `?:` between values of different types', a.expr.at);
  return [{ ...a, type }, b];
}

function record(cx: Context, node: ObjectExpression, at: Location): Value {
  const entries = cx.frame.operands(node.properties, (property): [string, Value][] => {
    if (property.type === 'SpreadElement') {
      const whole = place(cx, property.argument);
      if (whole.type.kind !== 'record') refuse('a spread of anything but an object', at);
      return whole.type.fields.map(({ name }) => [name, valueFrom(cx, fieldOf(whole, name, at), at)]);
    }
    const name = property.type === 'ObjectProperty' ? keyName(property.key, property.computed) : undefined;
    if (name === undefined || name === '__proto__' || !('value' in property)) refuse('a method, or a computed key', at);
    return [[name, value(cx, property.value)]];
  });
  const byField = new Map(entries.flat());
  // A field that a later one replaces is still computed.
  for (const [name, each] of entries.flat()) if (byField.get(name) !== each) cx.frame.hold(each);
  const fields = [...byField].map(([name, each]) => ({ name, ...each })).sort(byName);
  return {
    expr: list(
      fields.map(({ expr }) => expr),
      at,
    ),
    type: { kind: 'record', fields: fields.map(({ name, type }) => ({ name, type })) },
    sources: fields.flatMap(({ sources }) => sources ?? []),
  };
}

function call(cx: Context, node: CallExpression, at: Location): Operand {
  const callee = bare(node.callee);
  const path = builtinPath(cx, callee);
  if (
    path === 'Object.freeze' &&
    node.arguments.length === 1 &&
    /^(Array|Object)Expression$/.test(bare(node.arguments[0]).type)
  ) {
    const frozen = value(cx, node.arguments[0]);
    return { ...frozen, sources: [ELSEWHERE, ...(frozen.sources ?? [])] };
  }
  if (path && isConstructor(path)) return construct(cx, path, node.arguments, at);
  if (path) return callBuiltin(path, () => spread(cx, node.arguments, at), at);
  const meaning = staticMeaning(cx, callee);
  if (meaning?.kind === 'refused') refuse(meaning.construct, at);
  if (meaning?.kind !== 'function') {
    const method = propertyOf(callee);
    if (method === undefined || !isMember(callee)) refuse('a call to a function that is not known by name', at);
    return callMethod(cx, callee.object, method, node.arguments, at);
  }
  if (node.arguments.length > meaning.node.params.length) {
    refuse(`a call to \`${meaning.name}\` with too many arguments`, at);
  }
  const given = cx.frame.operands(node.arguments, (argument): Argument => {
    const each = operand(cx, argument);
    return 'variable' in each && isAggregate(each.type)
      ? { place: each }
      : { value: valueFrom(cx, each, cx.source.at(argument)) };
  });
  return cx.frame.unit.call(cx.frame, cx.script.routineOf(meaning), given, at);
}
