/** C's statements and local declarations. */

import { type Arm, branch, type Jumps, jump, loop, select } from '../imperative/control.js';
import { Scope } from '../imperative/scope.js';
import { unset } from '../imperative/terms.js';
import { filled, type Type, VOID } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import { placeOf } from '../imperative/values.js';
import type { Expr } from '../program.js';
import { binary, convert, promote } from './arithmetic.js';
import type { Context, Operand } from './context.js';
import { checkPointer, condition, operand, perform, pointerFrom, value } from './expressions.js';
import { initializer, staticInitializer } from './initializers.js';
import { child, describe, type Node, named, part, parts } from './tree.js';
import { defineTags, has, layersOf, lazily, nameOf, typeOf } from './types.js';

/** Where the jumps of a statement lead, and the type that `return` converts to. */
interface Targets extends Jumps {
  readonly result: Type;
}

const inBlock = (cx: Context): Context => ({ ...cx, scope: new Scope(cx.scope) });

export function statement(cx: Context, node: Node | undefined, targets: Targets): void {
  if (node) cx.frame.unit.nested(node.at, () => lower(cx, node, targets));
}

function lower(cx: Context, node: Node, targets: Targets): void {
  const { frame } = cx;
  const { at } = node;
  switch (node.type) {
    case 'compound_statement': {
      const inner = inBlock(cx);
      for (const each of named(node)) statement(inner, each, targets);
      break;
    }
    case 'declaration':
      defineTags(cx, part(node, 'type'));
      for (const declarator of parts(node, 'declarator')) declare(cx, node, declarator);
      break;
    case 'type_definition':
    case 'struct_specifier':
    case 'enum_specifier':
      defineTypes(cx, node);
      break;
    case 'expression_statement':
      for (const expression of named(node)) perform(cx, expression);
      break;
    case 'if_statement':
      lowerIf(cx, node, targets);
      break;
    case 'for_statement':
    case 'while_statement':
    case 'do_statement':
      lowerLoop(inBlock(cx), node, targets);
      break;
    case 'switch_statement':
      lowerSwitch(cx, node, targets);
      break;
    case 'break_statement':
    case 'continue_statement':
      jump(frame, node.type === 'break_statement' ? targets.break : targets.continue, at);
      break;
    case 'return_statement': {
      const [result] = named(node);
      if (result && targets.result === VOID) perform(cx, result);
      frame.return(
        result && targets.result !== VOID ? convert(frame, value(cx, result), targets.result, at) : undefined,
        at,
      );
      break;
    }
    case 'labeled_statement':
      statement(cx, named(node)[1], targets);
      break;
    default:
      refuse(describe(node), at);
  }
}

function lowerIf(cx: Context, first: Node, targets: Targets): void {
  const arms: Arm[] = [];
  let node: Node | undefined = first;
  while (node?.type === 'if_statement') {
    const [test, body] = [part(node, 'condition'), part(node, 'consequence')];
    arms.push({ condition: () => condition(cx, test).expr, body: () => statement(cx, body, targets) });
    node = child(node, 'alternative')?.children.at(-1);
  }
  branch(cx.frame, arms, () => statement(cx, node, targets));
}

function lowerLoop(cx: Context, node: Node, targets: Targets): void {
  const [start, test, update] = ['initializer', 'condition', 'update'].map((field) => child(node, field));
  if (start?.type === 'declaration') statement(cx, start, targets);
  else if (start) perform(cx, start);
  loop(cx.frame, {
    at: node.at,
    test: test && (() => condition(cx, test).expr),
    testLast: node.type === 'do_statement',
    body: (jumps) => statement(cx, part(node, 'body'), { ...targets, ...jumps }),
    update: update && (() => perform(cx, update)),
  });
}

function lowerSwitch(cx: Context, node: Node, targets: Targets): void {
  const { frame } = cx;
  const subject = frame.hold(promote(value(cx, part(node, 'condition'))));
  const cases = named(part(node, 'body')).map((each) => {
    const { at } = each;
    const label = child(each, 'value');
    const body = named(each).filter((inner) => inner !== label);
    const stray = each.type === 'case_statement' ? body.find(({ type }) => type === 'declaration') : each;
    if (stray) refuse('a declaration in a `switch` that is not in braces of its own', stray.at);
    const run = (exit: symbol): void => {
      for (const inner of body) statement(cx, inner, { ...targets, break: exit });
    };
    return {
      at,
      matches:
        label && (() => binary(frame, '==', subject, convert(frame, value(cx, label), subject.type, at), at).expr),
      body: body.length > 0 ? run : undefined,
    };
  });
  select(frame, cases, node.at);
}

/** A `typedef`, or a struct or an enum that stands alone. */
export function defineTypes(cx: Context, node: Node): void {
  defineTags(cx, node.type === 'type_definition' ? child(node, 'type') : node);
  for (const declarator of parts(node, 'declarator')) {
    const type = lazily(node, () => typeOf(cx, node, declarator));
    // In a block, the names that it uses may mean something else later on.
    if (cx.scope.isNested) type();
    cx.scope.define(nameOf(declarator)?.text ?? '', { kind: 'type', type });
  }
}

export const isPrototype = (declarator: Node): boolean => layersOf(declarator).at(-2)?.type === 'function_declarator';

function declare(cx: Context, declaration: Node, declarator: Node): void {
  const { frame, scope } = cx;
  const { text: name, at } = nameOf(declarator) ?? declarator;
  if (isPrototype(declarator)) return;
  const type = typeOf(cx, declaration, declarator);
  const isPointer = type.kind === 'array' && type.pointer;
  const isConstant = has(declaration, 'const') && !isPointer;
  const given = child(declarator, 'value');
  if (has(declaration, 'extern') || (has(declaration, 'static') && !(isConstant && given))) {
    scope.define(name, { kind: 'refused', construct: `the variable \`${name}\`, which outlives the call` });
    return;
  }
  if (type.kind === 'opaque') refuse(type.construct, at);
  scope.define(name, { kind: 'refused', construct: `a use of \`${name}\` in its own initialiser` });
  let meaning: Operand;
  if (isPointer) {
    const { target, lone } = pointerFrom(
      cx,
      operand(cx, given ?? refuse('a pointer that is not set where it is declared', at)),
      at,
    );
    meaning = { target: frame.pin(target), lone };
    checkPointer(meaning, type, at);
  } else {
    const indeterminate = (): Expr => unset(`\`${name}\`, which may not have been initialised`, at);
    const initialize = has(declaration, 'static') ? staticInitializer : initializer;
    const first = given ? initialize(cx, type, given) : { expr: filled(type, indeterminate, at), type };
    meaning = placeOf(frame.declare(name, first, isConstant));
  }
  scope.define(name, { kind: 'operand', operand: () => meaning });
}
