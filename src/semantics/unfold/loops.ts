/**
 * Loops unfold step by step. A step whose test is not known opens a conditional, with the rest of the loop in its first
 * branch, so that the counters stay known there.
 */

import { Rational } from '../../fp754/rational.js';
import type { Counter, Expr, Location } from '../../syntax/program.js';
import { INITIAL_FUEL, Op } from '../graph.js';
import { Refusal } from '../refusal.js';
import { elementCount, knownCount, reshape } from './arrays.js';
import { Abandoned, abandon, Conditional, knownOutcome } from './branches.js';
import { NeedsGuard } from './builder.js';
import { less } from './conditions.js';
import { evaluate } from './expressions.js';
import { Forecast } from './forecast.js';
import { LIMITS, pastLimit } from './limits.js';
import { unrounded } from './operations.js';
import type { Environment } from './scope.js';
import { isTask, type Pending, type Steps, type Task } from './task.js';
import { asScalar, asTruth, asVector, isSame, type Scalar, type Value, Vector } from './values.js';

type While = Extract<Expr, { kind: 'while' }>;
type For = Extract<Expr, { kind: 'for' | 'tensor' }>;

/** One run of a loop. Its state is the current values of its accumulators' names. */
interface Repetition {
  test(): Pending;
  /** Gives the work that is left, if there is any. */
  step(): Steps<void> | undefined;
  /** The distance between the sides of the test, where both are known. */
  gap(): Steps<Rational | undefined>;
}

const stateOf = ({ names }: Environment, { accumulators }: While | For): Vector =>
  Vector.of(accumulators.map(({ name }) => names.get(name) as Value));

function* evaluateAll(scope: Environment, loop: While | For, part: 'initial' | 'update'): Steps<void> {
  const { accumulators, sequential } = loop;
  const give = part === 'initial' ? 'bind' : 'assign';
  const values: Value[] = [];
  for (let i = 0; i < accumulators.length; i++) {
    const pending = evaluate(accumulators[i][part], scope);
    const value = isTask(pending) ? yield pending : pending;
    if (sequential) scope.names[give](accumulators[i].name, value);
    else values.push(value);
  }
  for (let i = 0; i < values.length; i++) scope.names[give](accumulators[i].name, values[i]);
}

/** The usual step, one assignment of plain arithmetic, is done at once. */
function update(scope: Environment, loop: While | For): Steps<void> | undefined {
  if (loop.accumulators.length !== 1) return evaluateAll(scope, loop, 'update');
  const { name, update: expr } = loop.accumulators[0];
  const pending = evaluate(expr, scope);
  if (isTask(pending)) return assignLater(scope, name, pending);
  scope.names.assign(name, pending);
  return undefined;
}

function* assignLater({ names }: Environment, name: string, task: Task): Steps<void> {
  names.assign(name, yield task);
}

const endless = (why: string, at: Location): Refusal => new Refusal('limit', `this loop never ends: ${why}`, at);

/** Takes steps until the test is known to fail. Each test that is not known adds a conditional to `exits`. */
function* takeSteps(
  scope: Environment,
  loop: While | For,
  repetition: Repetition,
  exits: [Conditional, Vector][],
): Steps<void> {
  const { unfolding } = scope;
  const forecast = new Forecast(unfolding, loop.at);
  // Comparing each state with that at the last power of two finds every cycle (Brent).
  let landmark: Vector | undefined;
  for (let steps = 0; ; steps++) {
    const pending = repetition.test();
    const truth = asTruth(
      isTask(pending) ? yield pending : pending,
      loop.kind === 'while' ? loop.condition.at : loop.at,
    );
    const test = knownOutcome(unfolding, truth);
    if (test === false) return;
    if (steps === LIMITS.steps) throw pastLimit('steps', loop.at);
    unfolding.effort.spend(1, loop.at);
    const isCheckpoint = (steps & (steps - 1)) === 0;
    if (test !== true) {
      exits.push([new Conditional(scope, test, loop.at), stateOf(scope, loop)]);
      const number = scope.calls.numberOf(loop);
      if (exits.length > (unfolding.fuel.get(number) ?? INITIAL_FUEL)) {
        abandon(unfolding, number, new Refusal('limit', 'a loop whose length depends on the inputs', loop.at));
      }
    } else if (isCheckpoint) forecast.check(steps, yield* repetition.gap());
    if (loop.kind === 'while') {
      const state = stateOf(scope, loop);
      if (landmark !== undefined && isSame(landmark, state)) {
        abandon(unfolding, scope.calls.numberOf(loop), endless('its variables come back to the same values', loop.at));
      }
      if (isCheckpoint) landmark = state;
    }
    const rest = repetition.step();
    if (rest) yield* rest;
  }
}

/** Runs a loop, and leaves its accumulators with the values that they have at whichever exit a run takes. */
function* repeat(scope: Environment, loop: While | For, repetition: Repetition): Steps<void> {
  const { effort, builder } = scope.unfolding;
  if (builder.speculating) throw new NeedsGuard();
  const exits: [Conditional, Vector][] = [];
  const { culprit } = effort;
  effort.culprit ??= loop.at;
  let state: Value | undefined;
  try {
    yield* takeSteps(scope, loop, repetition, exits);
    if (exits.length === 0) return;
    state = stateOf(scope, loop);
  } catch (error) {
    if (!(error instanceof Abandoned) || exits.length === 0) throw error;
  } finally {
    effort.culprit = culprit;
  }
  for (const [conditional, atExit] of exits.reverse()) {
    conditional.otherwise();
    state = conditional.end(state, atExit);
  }
  const final = asVector(state as Value, loop.at);
  for (const [i, { name }] of loop.accumulators.entries()) scope.names.assign(name, final.get(i));
}

const gapBetween = (x: Value, y: Value): Rational | undefined =>
  x instanceof Rational && y instanceof Rational ? x.sub(y).abs() : undefined;

export function* whileLoop(loop: While, scope: Environment): Task {
  const { condition, at } = loop;
  const { unfolding, names } = scope;
  if (condition.kind === 'boolean' && condition.value) {
    abandon(unfolding, scope.calls.numberOf(loop), endless('its test is always true', at));
  }
  const { mark } = names;
  yield* evaluateAll(scope, loop, 'initial');
  yield* repeat(scope, loop, {
    test: () => evaluate(condition, scope),
    step: () => update(scope, loop),
    *gap() {
      if (condition.kind !== 'compare') return undefined;
      return gapBetween(yield evaluate(condition.left, scope), yield evaluate(condition.right, scope));
    },
  });
  const value = yield evaluate(loop.body, scope);
  names.restore(mark);
  return value;
}

/** A counter takes the values `first`, `first + 1`, ... that are below `to`. */
interface Span {
  readonly name: string;
  readonly first: Scalar;
  readonly to: Scalar;
}

function* spanOf({ name, from, to }: Counter, scope: Environment): Steps<Span> {
  const first = from
    ? unrounded(scope, from.at, Op.Ceil, asScalar(yield evaluate(from, scope), from.at))
    : Rational.ZERO;
  // A counter is an integer, which has no -0.
  const isZero = first instanceof Rational && first.sign === 0;
  return { name, first: isZero ? Rational.ZERO : first, to: asScalar(yield evaluate(to, scope), to.at) };
}

function lengthOf({ first, to }: Span, at: Location): number {
  const length = knownCount(to, 'a size', at).sub(knownCount(first, 'a size', at));
  return Math.max(0, Number(length.ceil()));
}

/** Runs `innermost` for each combination of the counters' values, with the last counter changing fastest. */
function count(
  scope: Environment,
  loop: For,
  spans: readonly Span[],
  innermost: Repetition['step'],
): Steps<void> | undefined {
  if (spans.length === 0) return innermost();
  const [{ name, first, to }, ...inner] = spans;
  let counter = first;
  return repeat(scope, loop, {
    test: () => less(scope, counter, to, loop.at),
    step() {
      scope.names.assign(name, counter);
      counter =
        counter instanceof Rational
          ? counter.add(Rational.ONE)
          : unrounded(scope, loop.at, Op.Add, counter, Rational.ONE);
      return inner.length === 0 ? innermost() : count(scope, loop, inner, innermost);
    },
    *gap() {
      return gapBetween(yield counter, to);
    },
  });
}

export function* forLoop(loop: For, scope: Environment): Task {
  const { names } = scope;
  if (loop.counters.length > LIMITS.rank) throw pastLimit('rank', loop.at);
  const spans: Span[] = [];
  for (const counter of loop.counters) spans.push(yield* spanOf(counter, scope));
  const sizes = loop.kind === 'tensor' ? spans.map((span) => lengthOf(span, loop.at)) : [];
  elementCount(sizes, loop.at);

  const outside = names.mark;
  yield* evaluateAll(scope, loop, 'initial');
  const withoutCounters = names.mark;
  for (const { name, first } of spans) names.bind(name, first);
  const elements: Value[] = [];
  function* makeElement(): Steps<void> {
    yield* evaluateAll(scope, loop, 'update');
    elements.push(yield evaluate(loop.body, scope));
  }
  const steps = count(scope, loop, spans, loop.kind === 'tensor' ? makeElement : () => update(scope, loop));
  if (steps) yield* steps;
  names.restore(withoutCounters);
  const value = loop.kind === 'tensor' ? reshape(elements, sizes, loop.at) : yield evaluate(loop.body, scope);
  names.restore(outside);
  return value;
}
