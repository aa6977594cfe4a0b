/** C's expressions, as values, places and pointers. Their side effects become statements. */

import { choose, connect, discard, guessReach } from '../imperative/control.js';
import { Frame } from '../imperative/frame.js';
import { not } from '../imperative/terms.js';
import { BOOLEAN, join, keyOf, type Type, VOID } from '../imperative/types.js';
import { attempt, refuse, Unsupported } from '../imperative/unsupported.js';
import {
  elementOf,
  fieldOf,
  misuse,
  type Place,
  placeOf,
  type Step,
  stepTo,
  type Value,
} from '../imperative/values.js';
import type { Location } from '../program.js';
import {
  binary,
  commonType,
  constant,
  convert,
  INT,
  literal,
  promote,
  SIZE,
  toBoolean,
  truth,
  unary,
} from './arithmetic.js';
import { call } from './calls.js';
import type { Context, Meaning, Operand, Pointer } from './context.js';
import { initializer } from './initializers.js';
import { libraryConstant } from './library.js';
import { child, describe, type Node, part, unwrap } from './tree.js';
import { layoutOf, typeOf } from './types.js';

export const isPointer = (operand: Operand): boolean => 'target' in operand || operand.type.kind === 'array';

export function valueFrom({ frame }: Context, operand: Operand, at: Location): Value {
  if ('target' in operand || isPointer(operand)) refuse('arithmetic on a pointer, or a pointer as a value', at);
  return 'variable' in operand ? frame.read(operand, at) : operand;
}

function placeFrom({ frame }: Context, operand: Value | Place): Place {
  return 'variable' in operand ? operand : placeOf(frame.declare('%value', operand));
}

/** An array decays to a pointer to its first element. */
export function pointerFrom(cx: Context, operand: Operand, at: Location): Pointer {
  if ('target' in operand) return operand;
  if (operand.type.kind !== 'array') refuse(misuse(operand.type, 'a number where a pointer is needed'), at);
  return { target: placeFrom(cx, operand), lone: false };
}

/** Refuses a pointer that does not point to what `type` does. */
export function checkPointer({ target, lone }: Pointer, type: Type, at: Location): void {
  const element = !lone && target.type.kind === 'array' ? target.type.element : target.type;
  const common = type.kind === 'array' ? join(type.element, element) : undefined;
  const agrees =
    type.kind === 'array' && common && [type.element, element].some((each) => keyOf(each) === keyOf(common));
  if (!agrees) refuse(misuse(type, 'a pointer to another type'), at);
}

export const value = (cx: Context, node: Node): Value => valueFrom(cx, operand(cx, node), node.at);

/** No pointer is null: one is either made from an address, or is a parameter. */
export function condition(cx: Context, node: Node): Value {
  const tested = operand(cx, node);
  return isPointer(tested) ? truth(true, node.at) : toBoolean(valueFrom(cx, tested, node.at));
}

/** The value of an integer constant expression. */
export function constantOf(cx: Context, node: Node): bigint | undefined {
  const frame = new Frame(cx.frame.unit, cx.frame.own);
  const result = attempt(() => frame.capture(() => promote(value({ ...cx, frame }, node))));
  return result instanceof Unsupported || result[1].length > 0 ? undefined : result[0].known;
}

export function operand(cx: Context, expression: Node): Operand {
  const node = unwrap(expression);
  return cx.frame.unit.nested(node.at, () => lower(cx, node));
}

function lower(cx: Context, node: Node): Operand {
  const { frame } = cx;
  const { at } = node;
  switch (node.type) {
    case 'number_literal':
      return literal(frame, node.text, at);
    case 'true':
    case 'false':
      return /^[a-z]/.test(node.text)
        ? constant(node.type === 'true' ? 1n : 0n, INT, at)
        : libraryConstant(cx, node.text, at);
    case 'identifier': {
      const meaning = cx.scope.lookup(node.text);
      return meaning ? operandOf(cx, meaning, at) : libraryConstant(cx, node.text, at);
    }
    case 'unary_expression': {
      if (node.text !== '!') return unary(frame, node.text, value(cx, part(node, 'argument')), at);
      const { expr, known } = condition(cx, part(node, 'argument'));
      return known === undefined ? { expr: not(expr, at), type: BOOLEAN } : truth(known === 0n, at);
    }
    case 'binary_expression':
      return chain(cx, node);
    case 'conditional_expression':
      return conditional(cx, node);
    case 'assignment_expression':
    case 'update_expression':
      return assignment(cx, node, (each) => frame.hold(each));
    case 'comma_expression':
      perform(cx, part(node, 'left'));
      return operand(cx, part(node, 'right'));
    case 'cast_expression':
      return convert(frame, value(cx, part(node, 'value')), typeOf(cx, part(node, 'type')), at);
    case 'compound_literal_expression':
      return initializer(cx, typeOf(cx, part(node, 'type')), part(node, 'value'));
    case 'sizeof_expression':
      return sizeOf(cx, node);
    case 'call_expression':
      return call(cx, node);
    case 'subscript_expression':
    case 'field_expression':
    case 'pointer_expression':
      return access(cx, node, part(node, 'argument'));
    default:
      return refuse(describe(node), at);
  }
}

export function operandOf({ frame }: Context, meaning: Meaning, at: Location): Operand {
  if (meaning.kind === 'operand') return meaning.operand();
  if (meaning.kind === 'constant') return frame.unit.constant(frame, meaning.routine, at);
  return refuse(meaning.kind === 'refused' ? meaning.construct : `a ${meaning.kind} as a value`, at);
}

function pointee({ target, lone }: Pointer, step: Step, at: Location): Place {
  if (!lone) return elementOf(target, step, at);
  return step.known === 0n ? target : refuse('an index into a pointer to one element', at);
}

function access(cx: Context, node: Node, argument: Node): Operand {
  const { at } = node;
  const since = cx.frame.accesses.length;
  const base = operand(cx, argument);
  const symbol = child(node, 'operator')?.type;
  if (symbol === '&') {
    return 'variable' in base ? { target: cx.frame.pin(base), lone: true } : refuse('the address of a value', at);
  }
  if (symbol === '.' && !('target' in base)) return fieldOf(placeFrom(cx, base), part(node, 'field').text, at);
  const pointer = pointerFrom(cx, base, at);
  if (node.type === 'subscript_expression') {
    const { expr, type, known, most } = promote(cx.frame.beside(since, () => value(cx, part(node, 'index'))));
    return type.kind === 'integer'
      ? pointee(pointer, { index: expr, known, most }, at)
      : refuse('an index that is not an integer', at);
  }
  const target = pointee(pointer, stepTo(0, at), at);
  return symbol === '*' ? target : fieldOf(target, part(node, 'field').text, at);
}

/** A chain of operators leans to the left, and is lowered from there in a loop, however long it is. */
function chain(cx: Context, node: Node): Value {
  const { frame } = cx;
  const links: Node[] = [];
  let first = node;
  for (; first.type === 'binary_expression'; first = unwrap(part(first, 'left'))) links.push(first);
  const since = frame.accesses.length;
  let left = operand(cx, first);
  for (const link of links.reverse()) {
    const { type: symbol, at } = part(link, 'operator');
    const right = part(link, 'right');
    if (isPointer(left) && /^(&&|\|\|)$/.test(symbol)) left = truth(true, at);
    const isNull = right.type === 'null' || (right.type === 'number_literal' && right.text === '0');
    if (isPointer(left) && isNull && /^[=!]=$/.test(symbol)) {
      left = truth(symbol === '!=', at);
      continue;
    }
    const a: Value = valueFrom(cx, left, first.at);
    if (symbol === '&&' || symbol === '||') {
      left = junction(cx, symbol === '&&' ? 'and' : 'or', toBoolean(a), right, at);
      continue;
    }
    const b = frame.beside(since, () => value(cx, right));
    if ('variable' in left && left.path.length === 0) guessReach(left.variable, symbol, b);
    left = binary(frame, symbol, a, b, at);
  }
  return left as Value;
}

function junction(cx: Context, kind: 'and' | 'or', left: Value, right: Node, at: Location): Value {
  if (left.known !== undefined) return (left.known === 0n) === (kind === 'and') ? left : condition(cx, right);
  return { expr: connect(cx.frame, kind, left.expr, () => condition(cx, right).expr, at), type: BOOLEAN };
}

function conditional(cx: Context, node: Node): Value {
  const { at } = node;
  const test = condition(cx, part(node, 'condition'));
  const first = child(node, 'consequence') ?? refuse('`?:` without a middle operand', at);
  let known: bigint | undefined;
  const unify = (a: Value, b: Value): [Value, Value] => {
    const isPlain = a.type.kind === b.type.kind && a.type.kind !== 'float' && a.type.kind !== 'integer';
    const type = isPlain ? a.type : commonType(promote(a).type, promote(b).type);
    const [x, y] = [a, b].map((arm) => (type === VOID ? arm : convert(cx.frame, arm, type, at)));
    known = test.known === undefined ? undefined : (test.known === 0n ? y : x).known;
    return [x, y];
  };
  const arms = [() => value(cx, first), () => value(cx, part(node, 'alternative'))] as const;
  const chosen = choose(cx.frame, test.expr, arms, unify);
  return { ...chosen, known };
}

/** `keep` saves a value from being changed by the assignment, where the expression's value is used. */
function assignment(cx: Context, node: Node, keep: (value: Value) => Value): Value {
  const { frame } = cx;
  const { type: symbol, at } = part(node, 'operator');
  const since = frame.accesses.length;
  const isUpdate = node.type === 'update_expression';
  const target = operand(cx, part(node, isUpdate ? 'argument' : 'left'));
  if (!('variable' in target) || isPointer(target)) refuse('an assignment to a pointer (use an index)', at);
  const before = symbol === '=' ? undefined : keep(frame.read(target, node.at));
  const right = isUpdate ? constant(1n, INT, at) : frame.beside(since, () => value(cx, part(node, 'right')));
  const computed = before ? binary(frame, symbol.slice(0, -1), before, right, at) : right;
  const after = keep(convert(frame, computed, target.type, at));
  frame.write(target, after, at);
  return before && isUpdate && node.children[0].field === 'argument' ? before : after;
}

/** Evaluates an expression for its effects alone. */
export function perform(cx: Context, expression: Node): void {
  let node = unwrap(expression);
  for (; node.type === 'comma_expression'; node = unwrap(part(node, 'right'))) {
    const left = part(node, 'left');
    cx.frame.unit.nested(left.at, () => perform(cx, left));
  }
  if (node.type === 'assignment_expression' || node.type === 'update_expression') {
    assignment(cx, node, (each) => each);
  } else if (node.type === 'cast_expression' && typeOf(cx, part(node, 'type')) === VOID) {
    const inner = operand(cx, part(node, 'value'));
    if ('expr' in inner) discard(cx.frame, inner);
  } else {
    discard(cx.frame, value(cx, node));
  }
}

function sizeOf(cx: Context, node: Node): Value {
  const layout = layoutOf(measuredType(cx, node)) ?? refuse('the size of this type', node.at);
  return constant(BigInt(layout[0]), SIZE, node.at);
}

/** The operand of `sizeof` is not evaluated, so it is lowered in a frame that is thrown away. */
function measuredType(cx: Context, node: Node): Type {
  const descriptor = child(node, 'type');
  if (descriptor) return typeOf(cx, descriptor);
  const measured = operand({ ...cx, frame: new Frame(cx.frame.unit, cx.frame.own) }, part(node, 'value'));
  if ('target' in measured) return { kind: 'array', element: measured.target.type, pointer: true };
  return measured.type.kind === 'boolean' && 'expr' in measured
    ? refuse('the size of a truth value', node.at)
    : measured.type;
}
