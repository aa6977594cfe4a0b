/** The control structures that C and JavaScript have in common. Each takes its parts as functions that lower them. */

import { boolean, junction } from '../build.js';
import type { Expr, Location } from '../program.js';
import { type Frame, labelled } from './frame.js';
import { type Block, flowOfBlock, type Label } from './statement.js';
import { conditional, name, not, unset } from './terms.js';
import { BOOLEAN, VOID } from './types.js';
import { refuse } from './unsupported.js';
import type { Value, Variable } from './values.js';

/** Where `break` and `continue` lead. */
export interface Jumps {
  readonly break?: Label;
  readonly continue?: Label;
}

export function jump(frame: Frame, label: Label | undefined, at: Location): void {
  frame.emit({ kind: 'exit', label: label ?? refuse('a jump with nowhere to go', at), at });
}

export interface Arm {
  readonly condition: () => Expr;
  readonly body: () => void;
}

/** `if`, with any number of `else if`s. Each but the last leaves a block around them all, so that they do not nest. */
export function branch(frame: Frame, arms: readonly Arm[], otherwise = (): void => {}): void {
  const exit = Symbol();
  const body = frame.block(() => {
    for (const [i, arm] of arms.entries()) {
      const condition = arm.condition();
      const { at } = condition;
      const whenTrue = frame.block(arm.body);
      if (i === arms.length - 1) frame.emit({ kind: 'if', condition, whenTrue, whenFalse: frame.block(otherwise), at });
      else frame.emit({ kind: 'if', condition, whenTrue: thenLeave(whenTrue, exit, at), whenFalse: [], at });
    }
  });
  for (const statement of labelled(exit, body, body[0].at)) frame.emit(statement);
}

function thenLeave(block: Block, label: Label, at: Location): Block {
  return flowOfBlock(block).ends > 0 ? [...block, { kind: 'exit', label, at }] : block;
}

/** Lowers statements that may jump to their own end. */
export function leavable(frame: Frame, lower: (label: Label) => void, at: Location): void {
  const label = Symbol();
  const body = frame.block(() => lower(label));
  for (const statement of labelled(label, body, at)) frame.emit(statement);
}

/** `condition ? a : b`. `unify` converts the two values to one type. */
export function choose(
  frame: Frame,
  condition: Expr,
  arms: readonly [() => Value, () => Value],
  unify: (a: Value, b: Value) => readonly [Value, Value],
): Value {
  const { at } = condition;
  const [[first, firstEffects], [second, secondEffects]] = arms.map((arm) => frame.capture(arm));
  const [a, b] = unify(first, second);
  const common = { type: a.type, sources: [...(a.sources ?? []), ...(b.sources ?? [])] };
  if (firstEffects.length + secondEffects.length === 0) {
    return { ...common, expr: conditional(condition, a.expr, b.expr, at) };
  }
  const chosen = frame.declare('%chosen', { expr: unset('a value not yet chosen', at), type: a.type }).name;
  const arm = (effects: Block, { expr }: Value): Block => [
    ...effects,
    { kind: 'assign', name: chosen, value: expr, at },
  ];
  frame.emit({ kind: 'if', condition, whenTrue: arm(firstEffects, a), whenFalse: arm(secondEffects, b), at });
  return { ...common, expr: name(chosen, at) };
}

/** `&&` and `||`, whose right side has its effects only where the left does not settle the answer. */
export function connect(frame: Frame, kind: 'and' | 'or', left: Expr, lowerRight: () => Expr, at: Location): Expr {
  const [right, effects] = frame.capture(lowerRight);
  if (effects.length === 0) return { kind, left, right, at };
  const variable = frame.declare('%answer', { expr: left, type: BOOLEAN });
  const answer = name(variable.name, at);
  const whenTrue: Block = [...effects, { kind: 'assign', name: variable.name, value: right, at }];
  frame.emit({ kind: 'if', condition: kind === 'and' ? answer : not(answer, at), whenTrue, whenFalse: [], at });
  return answer;
}

/** Makes sure that a value which nothing uses is still computed, for it may overflow. */
export function discard(frame: Frame, { expr }: Value): void {
  if (expr.kind !== 'name') frame.declare('%unused', { expr, type: VOID });
}

export interface Loop {
  readonly at: Location;
  readonly test?: () => Expr;
  /** The test comes after the body, as in `do`. */
  readonly testLast?: boolean;
  readonly body: (jumps: Jumps) => void;
  readonly update?: () => void;
}

export function loop(frame: Frame, { at, test, testLast, body, update }: Loop): void {
  const always = boolean(true, at);
  const lower = (exit: Label): void => {
    const check = (condition: Expr, effects: Block): Block => [
      ...effects,
      { kind: 'if', condition, whenTrue: [], whenFalse: [{ kind: 'exit', label: exit, at }], at },
    ];
    const lowerTest = (): [Expr, Block] => frame.capture(test ?? (() => always));
    const [condition, effects] = testLast ? [always, []] : lowerTest();
    const step = frame.block(() => {
      leavable(frame, (next) => body({ break: exit, continue: next }), at);
      update?.();
    });
    if (testLast) frame.emit({ kind: 'loop', condition, body: [...step, ...check(...lowerTest())], at });
    else if (effects.length === 0) frame.emit({ kind: 'loop', condition, body: step, at });
    else frame.emit({ kind: 'loop', condition: always, body: [...check(condition, effects), ...step], at });
  };
  frame.loops++;
  leavable(frame, lower, at);
  frame.loops--;
}

/** Takes the test `counter < limit` or `counter <= limit` as a hint of how far the counter goes. */
export function guessReach(counter: Variable | undefined, relation: string, { most }: Value): void {
  if (!counter || counter.estimate.known !== undefined || !['<', '<='].includes(relation)) return;
  const reach =
    most === undefined ? undefined : Math.max(relation === '<' ? most - 1 : most, counter.estimate.most ?? 0);
  counter.estimate = { most: reach };
}

export interface Case {
  readonly at: Location;
  /** Whether the subject matches; missing for `default`. */
  readonly matches?: () => Expr;
  /** Missing where the case shares the next one's statements. */
  readonly body?: (exit: Label) => void;
}

/** A `switch` in which no statements fall through to the next case is a chain of conditionals. */
export function select(frame: Frame, cases: readonly Case[], at: Location): void {
  const lower = (exit: Label): void => {
    let otherwise: Block = [];
    let tests: (Expr | undefined)[] = [];
    for (const [i, each] of cases.entries()) {
      const [test, effects] = frame.capture(() => each.matches?.());
      if (effects.length > 0) refuse('a `case` with side effects', each.at);
      tests.push(test);
      const last = i === cases.length - 1;
      if (!each.body && !last) continue;
      const body = frame.block(() => each.body?.(exit));
      if (!last && flowOfBlock(body).ends > 0) refuse('a `case` that falls through to the next', each.at);
      if (tests.includes(undefined)) {
        otherwise = body;
      } else {
        const condition = junction('or', tests as Expr[], each.at);
        frame.emit({ kind: 'if', condition, whenTrue: thenLeave(body, exit, at), whenFalse: [], at: each.at });
      }
      tests = [];
    }
    for (const statement of otherwise) frame.emit(statement);
  };
  leavable(frame, lower, at);
}
