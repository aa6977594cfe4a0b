/** JavaScript's statements. */

import type {
  Function as FunctionNode,
  IfStatement,
  Node,
  Statement,
  SwitchStatement,
  VariableDeclaration,
} from '@babel/types';
import { type Arm, branch, type Jumps, jump, leavable, loop, select } from '../imperative/control.js';
import { list, unset } from '../imperative/terms.js';
import { VOID } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import { type Place, placeOf, type Value } from '../imperative/values.js';
import type { Location } from '../program.js';
import { forEachElement } from './arrays.js';
import { assign, declareUnset, initialize, perform } from './assignments.js';
import type { Context } from './context.js';
import { condition, operand, value, valueFrom } from './expressions.js';
import { meaningOf } from './meanings.js';
import { binary } from './numbers.js';
import { boundBy, describe } from './tree.js';

/** Where the jumps of a statement lead. */
interface Targets extends Jumps {
  readonly labels: ReadonlyMap<string, Jumps>;
  /** The labels directly before this statement. */
  readonly named?: readonly string[];
  readonly return: (result: Value | undefined, at: Location) => void;
}

/** The body of a function whose parameters are among the locals. */
export function lowerBody(
  cx: Context,
  node: FunctionNode,
  leave: Targets['return'] = cx.frame.return.bind(cx.frame),
): void {
  const at = cx.source.at(node);
  if (node.async || node.generator) refuse(node.async ? 'an `async` function' : 'a generator', at);
  for (const binding of cx.source.bindings.hoistedIn(node)) declareUnset(cx, binding, at);
  if (node.body.type === 'BlockStatement') statement(cx, node.body, { labels: new Map(), return: leave });
  else leave(value(cx, node.body), cx.source.at(node.body));
}

/** The result of a callback, whose body is lowered in place, since it sees the variables around it. */
export function inline(outer: Context, node: FunctionNode): Value {
  const { frame } = outer;
  const cx = { ...outer, owner: node };
  const at = cx.source.at(node);
  if (node.body.type !== 'BlockStatement' && !node.async) return value(cx, node.body);
  const none = unset('the result of a callback that returns none', at);
  const result = frame.declare('%callback', { expr: none, type: VOID }, false);
  const leave =
    (exit: symbol): Targets['return'] =>
    (given, at) => {
      if (given && result.type === VOID) result.type = given.type;
      if (given) assign(cx, placeOf(result), given, at);
      jump(frame, exit, at);
    };
  leavable(frame, (exit) => lowerBody(cx, node, leave(exit)), at);
  return result.type === VOID ? { expr: list([], at), type: VOID } : valueFrom(cx, placeOf(result), at);
}

function statement(cx: Context, node: Statement | null | undefined, targets: Targets): void {
  if (!node) return;
  const at = cx.source.at(node);
  cx.frame.unit.nested(at, () => lower(cx, node, targets, at));
}

function lower(cx: Context, node: Statement, { named = [], ...targets }: Targets, at: Location): void {
  const { frame } = cx;
  const inLoop = (body: Statement, jumps: Jumps): void => {
    const labels = new Map(targets.labels);
    for (const label of named) labels.set(label, jumps);
    statement(cx, body, { ...targets, ...jumps, labels });
  };
  switch (node.type) {
    case 'BlockStatement':
      for (const each of node.body) statement(cx, each, targets);
      break;
    case 'VariableDeclaration':
      declare(cx, node);
      break;
    case 'ExpressionStatement':
      perform(cx, node.expression);
      break;
    case 'IfStatement':
      lowerIf(cx, node, targets);
      break;
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement': {
      const { init, update } = node.type === 'ForStatement' ? node : { init: undefined, update: undefined };
      const { test } = node;
      if (init?.type === 'VariableDeclaration') declare(cx, init);
      else if (init) perform(cx, init);
      loop(frame, {
        at,
        test: test ? () => condition(cx, test) : undefined,
        testLast: node.type === 'DoWhileStatement',
        body: (jumps) => inLoop(node.body, jumps),
        update: update ? () => perform(cx, update) : undefined,
      });
      break;
    }
    case 'ForOfStatement': {
      const { left } = node;
      if (left.type !== 'VariableDeclaration' || node.await) refuse('`for...of` that declares no variable', at);
      const step = (element: Place, _: Value, jumps: Jumps): void => {
        initialize(cx, left.declarations[0].id, element);
        inLoop(node.body, jumps);
      };
      forEachElement(cx, operand(cx, node.right), 0, step, at);
      break;
    }
    case 'SwitchStatement':
      lowerSwitch(cx, node, targets, at);
      break;
    case 'LabeledStatement': {
      const { name } = node.label;
      const labelled = (exit: symbol): Targets => ({
        ...targets,
        labels: new Map(targets.labels).set(name, { break: exit }),
        named: [...named, name],
      });
      leavable(frame, (exit) => statement(cx, node.body, labelled(exit)), at);
      break;
    }
    case 'BreakStatement':
    case 'ContinueStatement': {
      const jumps = node.label ? targets.labels.get(node.label.name) : targets;
      jump(frame, node.type === 'BreakStatement' ? jumps?.break : jumps?.continue, at);
      break;
    }
    case 'ReturnStatement':
      targets.return(node.argument ? value(cx, node.argument) : undefined, at);
      break;
    case 'ThrowStatement':
      frame.fail('a `throw`', at);
      break;
    case 'EmptyStatement':
    case 'FunctionDeclaration':
    case 'TSTypeAliasDeclaration':
    case 'TSInterfaceDeclaration':
      break;
    default:
      refuse(describe(node), at);
  }
}

function lowerIf(cx: Context, first: IfStatement, targets: Targets): void {
  const arms: Arm[] = [];
  let node: Statement | null | undefined = first;
  for (; node?.type === 'IfStatement'; node = node.alternate) {
    const { test, consequent } = node;
    arms.push({ condition: () => condition(cx, test), body: () => statement(cx, consequent, targets) });
  }
  branch(cx.frame, arms, () => statement(cx, node, targets));
}

function declare(cx: Context, { declarations, kind }: VariableDeclaration): void {
  const { source } = cx;
  for (const { id, init } of declarations) {
    const bindings = boundBy(id).map((identifier) => source.bindings.of(identifier));
    // A function, or another name for a built-in, means the same in every call, and needs no variable.
    const isStatic =
      kind !== 'var' &&
      bindings.length > 0 &&
      bindings.every((binding) => /^(function|builtin|module)$/.test(meaningOf(source, binding).kind));
    if (init && !isStatic) initialize(cx, id, operand(cx, init));
    else if (!init && kind !== 'var') declareUnset(cx, bindings[0], source.at(id));
  }
}

function lowerSwitch(cx: Context, node: SwitchStatement, targets: Targets, at: Location): void {
  const subject = cx.frame.hold(value(cx, node.discriminant));
  const cases = node.cases.map((each) => {
    const { test, consequent } = each;
    const at = cx.source.at(each);
    const body = (exit: symbol): void => {
      for (const inner of consequent) statement(cx, inner, { ...targets, break: exit });
      // JavaScript lets the next case see these variables, but not their values.
      for (const inner of consequent) {
        const declarators = inner.type === 'VariableDeclaration' && inner.kind !== 'var' ? inner.declarations : [];
        for (const name of declarators.flatMap(({ id }) => boundBy(id))) cx.locals.delete(cx.source.bindings.of(name));
      }
    };
    const matches = (test: Node) => () => binary('===', subject, value(cx, test), at).expr;
    return { at, matches: test ? matches(test) : undefined, body: consequent.length > 0 ? body : undefined };
  });
  select(cx.frame, cases, at);
}
