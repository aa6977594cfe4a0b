/** Calls: to the file's functions, to the library, and to `assert`. */

import { branch } from '../imperative/control.js';
import { list, not } from '../imperative/terms.js';
import { VOID } from '../imperative/types.js';
import type { Argument } from '../imperative/unit.js';
import { refuse } from '../imperative/unsupported.js';
import { elementOf, fieldOf, type Place, placeOf, type Value } from '../imperative/values.js';
import type { Location } from '../program.js';
import { convert } from './arithmetic.js';
import type { Context, Meaning, Operand } from './context.js';
import { checkPointer, condition, isPointer, operand, pointerFrom, value, valueFrom } from './expressions.js';
import { callLibrary } from './library.js';
import { child, type Node, named, part, unwrap } from './tree.js';

export function call(cx: Context, node: Node): Value {
  const { frame } = cx;
  const { at } = node;
  const callee = unwrap(part(node, 'function'));
  const nodes = named(part(node, 'arguments'));
  if (callee.type !== 'identifier') refuse('a call through a pointer', at);
  const meaning = cx.scope.lookup(callee.text);
  if (meaning) {
    const operands = frame.operands(nodes, (each) => {
      const given = operand(cx, each);
      return isPointer(given) ? given : valueFrom(cx, given, each.at);
    });
    return callFunction(cx, meaning, operands, at);
  }
  if (callee.text === 'assert' && nodes.length === 1) return assertion(cx, nodes[0], at);
  return callLibrary(cx, callee.text, () => frame.operands(nodes, (each) => value(cx, each)), at);
}

/** An assertion that is proved to hold, and has no effects, means the same with and without `NDEBUG`. */
function assertion(cx: Context, claim: Node, at: Location): Value {
  const { frame } = cx;
  const hasMessage = child(claim, 'operator')?.type === '&&' && part(claim, 'right').type === 'string_literal';
  const [holds, effects] = frame.capture(() => condition(cx, hasMessage ? part(claim, 'left') : claim).expr);
  if (effects.length > 0) refuse('an `assert` with side effects', at);
  branch(frame, [{ condition: () => not(holds, at), body: () => frame.fail('a failed `assert`', at) }]);
  return { expr: list([], at), type: VOID };
}

export function callFunction(cx: Context, meaning: Meaning, operands: readonly Operand[], at: Location): Value {
  if (meaning.kind === 'refused') refuse(meaning.construct, at);
  if (meaning.kind !== 'function') refuse('a call through a pointer', at);
  const { parameters } = meaning.signature();
  if (parameters.length !== operands.length) {
    refuse(`a call to \`${meaning.routine.name}\` with ${operands.length} arguments`, at);
  }
  const pointers = operands.map((each) => (isPointer(each) ? pointerFrom(cx, each, at) : undefined));
  const given = parameters.map((type, i): Argument => {
    const pointer = pointers[i];
    if (!pointer) return { value: convert(cx.frame, valueFrom(cx, operands[i], at), type, at) };
    checkPointer(pointer, type, at);
    const { target, lone } = pointer;
    if (!lone) return { place: target };
    // `&a[0]` is all of `a`, unless it stands beside `&a[1]`.
    const isAlone = pointers.every((other) => other === pointer || other?.target.variable !== target.variable);
    const last = target.path.at(-1);
    const isFirst = last?.known === 0n && last.field === undefined;
    return isAlone && isFirst ? { place: containerOf(target, at) } : { place: target, lone };
  });
  return cx.frame.unit.call(cx.frame, meaning.routine, given, at);
}

function containerOf({ variable, path }: Place, at: Location): Place {
  let place = placeOf(variable);
  for (const step of path.slice(0, -1)) {
    place = step.field === undefined ? elementOf(place, step, at) : fieldOf(place, step.field, at);
  }
  return place;
}
