/** Branching on conditions, and on values that depend on earlier ones. */

import type { Location } from '../../syntax/program.js';
import { Op } from '../graph.js';
import { NeedsGuard } from '../unfold/builder.js';
import { connect } from '../unfold/conditions.js';
import { type Completion, copying, finish, split, yielding } from './flow.js';
import type { Selection } from './fork.js';
import { Journal } from './heap.js';
import type { Machine } from './machine.js';
import { done, type Task } from './task.js';
import { Choice, Test, type Truth, type Value } from './values.js';

/** A select of more known values than this is a number like any other. */
const MOST_CASES = 16;

/** What it counts towards the limit on work to branch again on an earlier test. Choices of choices multiply. */
const FORCING_WORK = 800;

/** The select behind a flag: a number or a Boolean that earlier tests chose among a few known ones. */
function flagOf(m: Machine, node: number): Selection | undefined {
  const selection = m.builder.op[node] === Op.Select ? m.forks.selects.get(node) : undefined;
  return selection && !selection.carries && selection.cases <= MOST_CASES ? selection : undefined;
}

/** A flag that is a number, as the choice that made it; any other value as it is. */
export function asChoice(m: Machine, value: Value): Value {
  const flag = typeof value === 'number' ? flagOf(m, value) : undefined;
  return flag ? new Choice(flag.fork.test, flag.first, flag.second, flag.fork.at) : value;
}

function stripNot({ builder }: Machine, { node }: Test): [node: number, isNegated: boolean] {
  return builder.op[node] === Op.Not ? [builder.a[node], true] : [node, false];
}

/** In how many arms a condition has the outcome `holds`, if it is taken apart into the tests behind it. */
function armsFor(m: Machine, condition: Truth, holds: boolean): number {
  if (typeof condition === 'boolean') return Number(condition === holds);
  const [node, isNegated] = stripNot(m, condition);
  const flag = flagOf(m, node);
  if (!flag) return 1;
  return armsFor(m, flag.first as Truth, holds !== isNegated) + armsFor(m, flag.second as Truth, holds !== isNegated);
}

/** A conditional on one test, whether or not that is known or in sight. */
function* splitOn(
  m: Machine,
  condition: Truth,
  at: Location,
  arm: (holds: boolean) => Task<Completion>,
): Task<Completion> {
  const test = m.forks.inSight(condition);
  if (typeof test === 'boolean') return yield* arm(test);
  return yield* split(m, test, at, (holds) => {
    // A copy of a test may turn out to be an older node, of which the original knows nothing.
    m.forks.assume(condition as Test, holds);
    return arm(holds);
  });
}

function* splitBehind(
  m: Machine,
  condition: Truth,
  at: Location,
  arm: (holds: boolean) => Task<Completion>,
): Task<Completion> {
  if (typeof condition === 'boolean') return yield* arm(condition);
  const [node, isNegated] = stripNot(m, condition);
  const flag = m.forks.outcomeOf(condition) === undefined ? flagOf(m, node) : undefined;
  if (!flag) return yield* splitOn(m, condition, at, arm);
  return yield* splitOn(m, flag.fork.test, flag.fork.at, (first) =>
    splitBehind(m, (first ? flag.first : flag.second) as Truth, at, (holds) => arm(holds !== isNegated)),
  );
}

/**
 * A conditional statement. One on a flag branches on the tests that set the flag, since an arm then knows what those
 * guard. So `arm` may be run more than once for an outcome, but for `true` only `once` if that is asked.
 */
export function* branch(
  m: Machine,
  test: Truth,
  at: Location,
  arm: (holds: boolean) => Task<Completion>,
  once = false,
): Task<Completion> {
  const condition = m.prunes ? m.enclosures.decide(test) : test;
  if (typeof condition === 'boolean') return yield* arm(condition);
  const whenTrue = armsFor(m, condition, true);
  const count = once ? whenTrue : Math.max(whenTrue, armsFor(m, condition, false));
  const behind = once && count > 1 ? undefined : yield* copying(m, count, () => splitBehind(m, condition, at, arm));
  return behind ?? (yield* splitOn(m, condition, at, arm));
}

function* yielded(m: Machine, work: Task<Value>): Task<Completion> {
  return yielding(m.resolve(yield* work));
}

/** A conditional expression. */
export function* choose(m: Machine, condition: Truth, at: Location, arm: (holds: boolean) => Task<Value>): Task<Value> {
  if (typeof condition === 'boolean') return yield* arm(condition);
  return (yield* finish(yield* branch(m, condition, at, (holds) => yielded(m, arm(holds))))).value;
}

/** Goes on with each value that a choice may be, under the tests that lead to it. `use` never gets a `Choice`. */
export function* forceStatement(m: Machine, value: Value, use: (value: Value) => Task<Completion>): Task<Completion> {
  if (!(value instanceof Choice)) return yield* use(value);
  const { test, at, first, second } = value;
  m.spendAgain(FORCING_WORK, at);
  return yield* splitOn(m, test, at, (holds) => forceStatement(m, m.resolve(holds ? first : second), use));
}

/** The same in an expression. */
export function* force(m: Machine, value: Value, use: (value: Value) => Task<Value>): Task<Value> {
  if (!(value instanceof Choice)) return yield* use(value);
  return (yield* finish(yield* forceStatement(m, value, (each) => yielded(m, use(each))))).value;
}

/** The result of `work`, if it changes nothing and needs no node that may be undefined. */
function* speculate(m: Machine, work: () => Task<Truth>): Task<Truth | undefined> {
  const { builder, journals } = m;
  const [wasSpeculating, journal] = [builder.speculating, new Journal()];
  builder.speculating = true;
  journals.push(journal);
  try {
    const result = yield* work();
    return journal.others.size === 0 ? result : undefined;
  } catch (trouble) {
    if (trouble instanceof NeedsGuard) return undefined;
    throw trouble;
  } finally {
    builder.speculating = wasSpeculating;
    journals.pop();
    journal.swap();
  }
}

/** `&&` and `||`. The analysis is sharper on two tests side by side than on one inside the other. */
export function* connective(
  m: Machine,
  kind: 'and' | 'or',
  left: Truth,
  at: Location,
  right: () => Task<Truth>,
): Task<Truth> {
  const decisive = kind === 'or';
  const first = m.forks.inSight(left);
  if (typeof first === 'boolean') return first === decisive ? first : yield* right();
  const isFlag = (truth: Truth): boolean => truth instanceof Test && flagOf(m, stripNot(m, truth)[0]) !== undefined;
  const { unfolding } = m;
  let second: Truth | undefined;
  if (unfolding.inPrecondition) second = yield* right();
  else if (unfolding.maySpeculate && !isFlag(first)) second = yield* speculate(m, right);
  if (second !== undefined && (unfolding.inPrecondition || !isFlag(second))) {
    return connect(unfolding, decisive ? Op.Or : Op.And, first, second, at);
  }
  return (yield* choose(m, first, at, (holds) => (holds === decisive ? done(holds) : right()))) as Truth;
}
