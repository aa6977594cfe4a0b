/** Arrays of fixed length: how they are made, and the methods and loops that go through them. */

import type { Node } from '@babel/types';
import { compare } from '../build.js';
import { lengthOfPart } from '../imperative/boundary.js';
import { discard, type Jumps, loop } from '../imperative/control.js';
import { applyIn, exact, list, mapElements, name, repeat, unset } from '../imperative/terms.js';
import { type ArrayType, isAggregate, type Type, VOID } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import {
  type Access,
  elementOf,
  fieldOf,
  misuse,
  type Place,
  placeOf,
  stepTo,
  type Value,
} from '../imperative/values.js';
import type { Expr, Location } from '../program.js';
import { assign, initialize } from './assignments.js';
import type { Context } from './context.js';
import { lengthValue, type Operand, place, placeFrom, value, valueFrom } from './expressions.js';
import { numeric, roundTo, toNumber } from './numbers.js';
import { inline } from './statements.js';
import { bare, isLambda } from './tree.js';
import { arrayOf, joinAll, NUMBER, TYPED_ARRAYS } from './types.js';

function arrayType({ type }: Operand, use: string, at: Location): ArrayType {
  return type.kind === 'array' ? type : refuse(misuse(type, `${use} of anything but an array`), at);
}

/** The values of a list of expressions, in which `...array` stands for its elements. */
export function spread(cx: Context, nodes: readonly (Node | null)[], at: Location): Value[] {
  const lower = (node: Node | null): Value[] => {
    if (node?.type !== 'SpreadElement') return [value(cx, node ?? refuse('an array with a hole', at))];
    const array = place(cx, node.argument);
    const length = lengthOfPart({ name: array.variable.name, type: arrayType(array, 'a spread', at), at });
    return Array.from({ length }, (_, i) => valueFrom(cx, elementOf(array, stepTo(i, at), at), at));
  };
  return cx.frame.operands(nodes, lower).flat();
}

export function arrayFrom(elements: readonly Value[], at: Location): Value {
  if (elements.length === 0) refuse('an array that starts empty and grows (give it its length: `new Array(n)`)', at);
  const element = joinAll(elements.map(({ type }) => type)) ?? refuse('an array of values of different types', at);
  const expr = list(
    elements.map((each) => each.expr),
    at,
  );
  return { expr, type: arrayOf(element, elements.length), sources: elements.flatMap(({ sources }) => sources ?? []) };
}

export const isConstructor = (path: string): boolean => /^(Float(32|64))?Array(\.from|\.of)?$/.test(path);

/** `new Array(n)`, `new Float32Array(x)`, `Array.from(x)`, `Float64Array.of(a, b)` and their like. */
export function construct(cx: Context, path: string, nodes: readonly Node[], at: Location): Value {
  if (!isConstructor(path)) refuse(`\`new ${path}\``, at);
  const [kind, method] = path.split('.');
  const typed = TYPED_ARRAYS.get(kind);
  if (method === 'of') return copy(arrayFrom(spread(cx, nodes, at), at), typed, at);
  if (method === 'from' && nodes.length === 2) return tabulate(cx, typed, nodes[0], nodes[1], at);
  if (nodes.length !== 1) refuse(`\`${path}\` with ${nodes.length} arguments`, at);
  const given = value(cx, nodes[0]);
  if (given.type.kind === 'array' && (typed || method)) return copy(given, typed, at);
  if (method || given.type.kind !== 'float') {
    refuse(`\`${path}\` of anything but ${method ? 'an array' : 'a length'}`, at);
  }
  const first = typed ? exact(0, at) : unset('an element of `new Array` that has not been assigned', at);
  return sized(given, first, typed ?? NUMBER, at);
}

/** `Array.from(array, callback)`, or `Array.from({ length }, callback)`, whose elements are undefined. */
function tabulate(cx: Context, typed: Type | undefined, from: Node, callback: Node, at: Location): Value {
  let source = place(cx, from);
  if (source.type.kind === 'record' && source.type.fields.length === 1) {
    const length = valueFrom(cx, fieldOf(source, 'length', at), at);
    source = placeFrom(cx, sized(length, unset('an element that is undefined', at), NUMBER, at));
  }
  return valueFrom(cx, map(cx, source, typed, callbackOf(cx, callback), at), at);
}

/** JavaScript drops the fraction of a length, as in `new Float64Array(n / 2)`. */
function sized(length: Value, first: Expr, element: Type, at: Location): Value {
  return {
    expr: repeat(first, applyIn('real', 'trunc', [length.expr], at), at),
    type: arrayOf(element, length.known === undefined ? undefined : Number(length.known)),
  };
}

/** A shallow copy: a typed array of `element`s, or a plain one. */
function copy(array: Value, typed: Type | undefined, at: Location): Value {
  const { element, length } = arrayType(array, 'a copy', at);
  if (typed?.kind !== 'float') {
    return {
      ...array,
      type: arrayOf(element.kind === 'float' ? NUMBER : element, length),
      sources: isAggregate(element) ? array.sources : [],
    };
  }
  const convert = (expr: Expr): Expr => roundTo(typed.format, toNumber({ expr, type: element }), at);
  return { expr: mapElements(array.expr, convert, at), type: arrayOf(typed, length) };
}

/** Runs `body` on each element and its index, from the index `start` on. */
export function forEachElement(
  cx: Context,
  operand: Operand,
  start: number,
  body: (element: Place, position: Value, jumps: Jumps) => void,
  at: Location,
): void {
  const { frame } = cx;
  const array = frame.pin(placeFrom(cx, operand));
  arrayType(array, 'a loop through the elements', at);
  const since = frame.accesses.length;
  const length = frame.hold(lengthValue(cx, array, at)).expr;
  const counter = frame.declare('%position', numeric(exact(start, at)), false);
  const index = name(counter.name, at);
  loop(frame, {
    at,
    test: () => compare('<', index, length, at),
    body: (jumps) => body(elementOf(array, { index }, at), numeric(index), jumps),
    update: () => frame.store(placeOf(counter), applyIn('real', 'add', [index, exact(1, at)], at), at),
  });
  const replaces = ({ variable, path, write }: Access): boolean =>
    write && variable === array.variable && path.length <= array.path.length;
  if (frame.accesses.slice(since).some(replaces)) refuse('a loop that replaces the array that it goes through', at);
}

export function callMethod(cx: Context, object: Node, method: string, nodes: readonly Node[], at: Location): Operand {
  const unsupported = (): never => refuse(`the method \`${method}\``, at);
  if (!/^(slice|fill|forEach|map|reduce)$/.test(method)) unsupported();
  const since = cx.frame.accesses.length;
  const array = cx.frame.pin(place(cx, object));
  const { type } = array;
  if (type.kind !== 'array') return unsupported();
  const argument = (position: number): Value => cx.frame.beside(since, () => value(cx, nodes[position]));
  const typed = type.element.kind === 'float' && type.element.format !== NUMBER.format ? type.element : undefined;
  // These methods skip the holes of a `new Array(n)`. Using each element, to no effect, refuses an array that has any.
  if (type.element.kind === 'float' && /^(forEach|map|reduce)$/.test(method)) {
    const contents = cx.frame.read(array, at).expr;
    discard(cx.frame, { type, expr: mapElements(contents, (element) => applyIn('real', 'cast', [element], at), at) });
  }
  switch (`${method}/${nodes.length}`) {
    case 'slice/0':
      return copy(valueFrom(cx, array, at), typed, at);
    case 'fill/1':
      return fill(cx, array, argument(0), at);
    case 'map/1':
      return map(cx, array, typed, callbackOf(cx, nodes[0]), at);
    case 'reduce/1':
    case 'reduce/2':
      return reduce(cx, array, nodes[1] && argument(1), callbackOf(cx, nodes[0]), at);
    case 'forEach/1': {
      const callback = callbackOf(cx, nodes[0]);
      forEachElement(cx, array, 0, (element, position) => discard(cx.frame, callback(element, position)), at);
      return { expr: list([], at), type: VOID };
    }
    default:
      return refuse(`\`${method}\` with ${nodes.length} arguments`, at);
  }
}

type Callback = (...given: Operand[]) => Value;

function callbackOf(cx: Context, expression: Node): Callback {
  const node = bare(expression);
  const at = cx.source.at(node);
  if (!isLambda(node)) refuse('a callback that is not written in place', at);
  return (...given) => {
    if (node.params.length > given.length) refuse('a callback that takes the whole array', at);
    for (const [i, parameter] of node.params.entries()) initialize(cx, parameter, given[i]);
    return inline(cx, node);
  };
}

function fill(cx: Context, array: Place, filler: Value, at: Location): Place {
  if (isAggregate(filler.type)) refuse('`fill` with an array or an object, which all elements would share', at);
  const held = cx.frame.hold(filler);
  forEachElement(cx, array, 0, (element) => assign(cx, element, held, at), at);
  return array;
}

/** The result is a typed array of `typed` elements, or else a plain one of what the callback returns. */
function map(cx: Context, array: Place, typed: Type | undefined, callback: Callback, at: Location): Place {
  const { length } = arrayType(array, 'a mapping', at);
  const first = unset('an element that has not been mapped', at);
  const result = cx.frame.declare('%mapped', sized(lengthValue(cx, array, at), first, NUMBER, at));
  const step = (element: Place, position: Value): void => {
    const mapped = callback(element, position);
    result.type = arrayOf(typed ?? mapped.type, length);
    assign(cx, elementOf(placeOf(result), { index: position.expr }, at), mapped, at);
  };
  forEachElement(cx, array, 0, step, at);
  return placeOf(result);
}

function reduce(cx: Context, array: Place, initial: Value | undefined, callback: Callback, at: Location): Place {
  const total = placeOf(
    cx.frame.declare('%total', initial ?? valueFrom(cx, elementOf(array, stepTo(0, at), at), at), false),
  );
  forEachElement(
    cx,
    array,
    initial ? 0 : 1,
    (element, position) => assign(cx, total, callback(total, element, position), at),
    at,
  );
  return total;
}
