/** Arithmetic and comparisons on any of the machine's values that a language takes for numbers. */

import { Rational } from '../../fp754/rational.js';
import type { Location, Operator, Relation } from '../../syntax/program.js';
import { RELATIONS } from '../../syntax/relations.js';
import { compare as compareScalars, less } from '../unfold/conditions.js';
import { applyOperator } from '../unfold/operations.js';
import type { Scope } from '../unfold/scope.js';
import { isWhole } from '../unfold/whole.js';
import { asChoice, choose, force } from './branches.js';
import type { Machine } from './machine.js';
import { done, type Task } from './task.js';
import {
  Choice,
  isScalar,
  isTruth,
  MINUS_ZERO,
  NonFinite,
  type Scalar,
  Symbolic,
  type Truth,
  Unknown,
  type Value,
  whole,
} from './values.js';

/** A finite number: a Boolean is 0 or 1, and anything else stops the run. */
export function* scalar(m: Machine, value: Value, at: Location): Task<Scalar> {
  if (isScalar(value)) return value;
  if (isTruth(value)) return (yield* choose(m, value, at, (holds) => done(whole(Number(holds))))) as Scalar;
  if (value instanceof Symbolic) return yield* value.toScalar(m, at);
  if (value instanceof NonFinite) return m.fail(value.what, value.at);
  if (value instanceof Unknown) return standIn(m, value, at);
  if (!(value instanceof Choice)) return m.obstacle('this is not a number, and one is needed here', at);
  const { selected } = value;
  if (typeof selected === 'number' && m.builder.isVisible(selected)) return selected;
  value.selected = (yield* force(m, value, (each) => scalar(m, each, at))) as Scalar;
  return value.selected;
}

/** Using an unknown value is an obstacle. Where the function is refused anyway, any number will do to find the next. */
export function standIn(m: Machine, unknown: Unknown, use: Location): Scalar {
  const obstacle = { message: m.explain(unknown), at: unknown.at ?? use };
  if (m.role === 'prelude' || m.unfolding.inPrecondition || (m.arms.length > 0 && !m.isRefused)) {
    return m.obstacle(obstacle.message, obstacle.at);
  }
  m.record(obstacle);
  return m.builder.input(m.scope.context.rounding, true, use);
}

/** A choice among more values than this is not taken apart to keep one of them symbolic. */
const MOST_SYMBOLIC_CASES = 8;

/** Whether it is a choice among a few values, of which one is symbolic. */
export function isSymbolicChoice(value: Value): value is Choice {
  if (!(value instanceof Choice)) return false;
  const cases: Value[] = [value];
  for (const each of cases) {
    if (cases.length >= 2 * MOST_SYMBOLIC_CASES) return false;
    if (each instanceof Choice) cases.push(each.first, each.second);
  }
  return cases.some((each) => each instanceof Symbolic);
}

/** Goes on with numbers that are finite, or are known not to be. */
function* withNumbers(
  m: Machine,
  values: readonly Value[],
  at: Location,
  use: (numbers: (Scalar | NonFinite)[]) => Task<Value>,
): Task<Value> {
  const numbers: (Scalar | NonFinite)[] = [];
  for (const [i, stored] of values.entries()) {
    const value = m.resolve(stored);
    if (value instanceof Choice && !value.isNumber) {
      return yield* force(m, value, (each) => withNumbers(m, [...numbers, each, ...values.slice(i + 1)], at, use));
    }
    numbers.push(value instanceof NonFinite ? value : yield* scalar(m, value, at));
  }
  return yield* use(numbers);
}

const KEEP_SYMBOLIC: readonly Operator[] = ['add', 'sub', 'mul'];

/** One operation, rounded as `scope` says. A walker may call `applyOperator` itself where all operands are scalars. */
export function operate(
  m: Machine,
  scope: Scope,
  operator: Operator,
  at: Location,
  operands: readonly Value[],
): Task<Value> {
  const resolved = operands.map((operand) => m.resolve(operand));
  const i = KEEP_SYMBOLIC.includes(operator) ? resolved.findIndex(isSymbolicChoice) : -1;
  if (i >= 0) return force(m, resolved[i], (each) => operate(m, scope, operator, at, resolved.with(i, each)));
  const symbolic = KEEP_SYMBOLIC.includes(operator) ? resolved.find((x) => x instanceof Symbolic) : undefined;
  const result = symbolic?.operate(m, scope, operator, resolved, at);
  if (result !== undefined) return done(result);
  return withNumbers(m, resolved, at, (numbers) =>
    done(
      numbers.every(isScalar)
        ? applyOperator(scope, operator, at, numbers)
        : operateNonFinite(m, scope, operator, at, numbers),
    ),
  );
}

type OnDoubles = (x: number, y: number) => number;

/** With an infinite operand, these do not depend on a finite one. */
const WHATEVER_THE_OTHER: Partial<Record<Operator, OnDoubles>> = {
  ...{ add: (x, y) => x + y, sub: (x, y) => x - y, neg: (x) => -x, abs: Math.abs, cast: (x) => x, sqrt: Math.sqrt },
  ...{ floor: Math.floor, ceil: Math.ceil, trunc: Math.trunc, min: Math.min, max: Math.max },
  ...{
    exp: Math.exp,
    expm1: Math.expm1,
    log: Math.log,
    cbrt: Math.cbrt,
    tanh: Math.tanh,
    sin: Math.sin,
    cos: Math.cos,
  },
};
/** These depend on its sign alone. */
const BY_SIGN: Partial<Record<Operator, OnDoubles>> = { mul: (x, y) => x * y, div: (x, y) => x / y };

function operateNonFinite(
  m: Machine,
  scope: Scope,
  operator: Operator,
  at: Location,
  operands: readonly (Scalar | NonFinite)[],
): Value {
  const specials = operands.filter((x) => x instanceof NonFinite);
  const nan = specials.find(({ value }) => Number.isNaN(value));
  // C's `fmin`, `pow` and `hypot` may drop a NaN, where JavaScript's keep it.
  if (nan) return /^(min|max|pow|hypot|copysign)$/.test(operator) ? m.fail(nan.what, nan.at) : nan;
  const other = operands.find(isScalar);
  if (other !== undefined && other === operands[0] && operator === 'fmod') return other;
  // A product with zero has the sign that the quotient has.
  if (other !== undefined && other === operands[0] && operator === 'div')
    return applyOperator(scope, 'mul', at, [other, specials[0].value > 0 ? Rational.ZERO : MINUS_ZERO]);
  const [lo, hi] = (other !== undefined && m.enclosures.isConstant(other) && m.enclosures.of(other)) || [];
  const sign = lo?.sign === hi?.sign ? lo?.sign : undefined;
  const operation = WHATEVER_THE_OTHER[operator] ?? (other === undefined || sign ? BY_SIGN[operator] : undefined);
  if (!operation && BY_SIGN[operator]) return m.fail(`arithmetic on ${specials[0].what}`, at);
  if (!operation) return m.obstacle(`\`${operator}\` of an infinity is not supported; test for the infinity first`, at);
  const [x, y] = operands.map((each) => (each instanceof NonFinite ? each.value : sign || 1));
  const result = operation(x, y);
  if (!Number.isFinite(result)) return new NonFinite(result, at);
  return other ?? Rational.fromDouble(result);
}

/** A comparison of known numbers. */
export function compareKnown(m: Machine, relation: Relation, x: Rational, y: Rational): boolean {
  m.repetitions.compared = [x, y];
  return RELATIONS[relation](x.compare(y), 0);
}

export function* compare(m: Machine, relation: Relation, left: Value, right: Value, at: Location): Task<Truth> {
  if (left instanceof Rational && right instanceof Rational) return compareKnown(m, relation, left, right);
  // A flag is compared case by case, which leads back to the tests that set it.
  const [x, y] = [
    right instanceof Rational ? asChoice(m, left) : left,
    left instanceof Rational ? asChoice(m, right) : right,
  ];
  if (x !== left || isSymbolicChoice(x))
    return (yield* force(m, m.resolve(x), (each) => compare(m, relation, each, y, at))) as Truth;
  if (y !== right || isSymbolicChoice(y))
    return (yield* force(m, m.resolve(y), (each) => compare(m, relation, x, each, at))) as Truth;
  const symbolic = x instanceof Symbolic ? x : y instanceof Symbolic ? y : undefined;
  const outcome = symbolic?.compare(m, relation, m.resolve(x), m.resolve(y), at);
  if (outcome !== undefined) return outcome;
  return (yield* withNumbers(m, [x, y], at, ([p, q]) => done(compareNumbers(m, relation, p, q, at)))) as Truth;
}

function compareNumbers(
  m: Machine,
  relation: Relation,
  x: Scalar | NonFinite,
  y: Scalar | NonFinite,
  at: Location,
): Truth {
  if (x instanceof NonFinite || y instanceof NonFinite) {
    // A bound proves that every node is finite.
    return RELATIONS[relation](x instanceof NonFinite ? x.value : 0, y instanceof NonFinite ? y.value : 0);
  }
  const { enclosures } = m;
  const constants = enclosures.decidesTests && enclosures.isConstant(x) && enclosures.isConstant(y);
  const [p, q] = constants ? [enclosures.of(x), enclosures.of(y)] : [];
  if (p && q) {
    if (x === y || (p[0].equals(q[1]) && p[1].equals(q[0]))) return RELATIONS[relation](0, 0);
    if (p[1].compare(q[0]) < 0) return RELATIONS[relation](0, 1);
    if (q[1].compare(p[0]) < 0) return RELATIONS[relation](1, 0);
  }
  return m.forks.inSight(compareScalars(m.scope, relation, x, y, at));
}

/** A size or a count, which must be the same whole number for all inputs. */
export function* knownWhole(m: Machine, value: Value, what: string, at: Location): Task<bigint> {
  const known = m.enclosures.valueOf(yield* scalar(m, value, at));
  if (!known)
    m.obstacle(
      `${what} that depends on an input or on rounding is not supported; give the inputs that it depends on one value, as in \`@range n [8, 8]\``,
      at,
    );
  return known.isInteger ? known.num : m.fail(`${what} of ${known}`, at);
}

/**
 * Goes on with the position that an index stands for. One that is not known is found by binary search among the
 * positions from -1 to `length`, whose ends stand for all that lie beyond. A known one may be anywhere, and is NaN if
 * it is not whole. Without a `length`, the search goes as far as the index can.
 */
export function* atIndex(
  m: Machine,
  value: Value,
  length: number | undefined,
  at: Location,
  use: (position: number, isKnown: boolean) => Task<Value>,
): Task<Value> {
  const flag = m.resolve(asChoice(m, value instanceof Symbolic ? yield* value.toScalar(m, at) : value));
  if (flag instanceof Choice) return yield* force(m, flag, (each) => atIndex(m, each, length, at, use));
  const index = yield* scalar(m, flag, at);
  const known = m.enclosures.valueOf(index);
  if (known) return yield* use(known.isInteger ? Number(known.num) : Number.NaN, true);
  if (!isWhole(m.unfolding, index as number)) {
    m.obstacle(
      'an index that may not be a whole number is not supported; compute it from int inputs, or take its floor',
      at,
    );
  }
  const end = length ?? Number(m.enclosures.of(index)?.[1].floor() ?? Number.NaN) + 1;
  if (!(end <= MOST_ELEMENTS))
    m.obstacle(
      'this index has no plain limit, so the length of its array is not known; give it, as in `@range v[8] [0, 1]`',
      at,
    );
  const [last, place] = [Math.max(end, 0), (position: number) => use(position, false)];
  if (!m.enclosures.decidesTests) return yield* searchIndex(m, index, -1, last, at, place);
  const bracket = m.enclosures.trustsRanges ? m.enclosures.of(index) : undefined;
  const nearest = (x: Rational): number => Math.min(Math.max(Number(x.floor()), -1), last);
  const [lo, hi] = bracket?.map(nearest) ?? [-1, last];
  // The ends are tested for first, so that the elements between them join into one number.
  function between(from: number, to: number): Task<Value> {
    if (from === to || (from >= 0 && to < last)) return searchIndex(m, index, from, to, at, place);
    const middle = from < 0 ? 0 : last;
    return splitIndex(m, index, middle, at, (isBelow) => (isBelow ? between(from, middle - 1) : between(middle, to)));
  }
  return yield* between(lo, hi);
}

function splitIndex(
  m: Machine,
  index: Scalar,
  middle: number,
  at: Location,
  arm: (isBelow: boolean) => Task<Value>,
): Task<Value> {
  const lookup = { ...at, isIndex: true };
  return choose(m, less(m.scope, index, whole(middle), lookup), lookup, arm);
}

/** Goes on with the position from `first` to `last` that is nearest to a whole number. */
export function* searchIndex(
  m: Machine,
  index: Scalar,
  first: number,
  last: number,
  at: Location,
  use: (position: number) => Task<Value>,
): Task<Value> {
  if (first === last) return yield* use(first);
  const middle = Math.ceil((first + last) / 2);
  return yield* splitIndex(m, index, middle, at, (isBelow) =>
    searchIndex(m, index, isBelow ? first : middle, isBelow ? middle - 1 : last, at, use),
  );
}

/** An array may have this many elements. */
export const MOST_ELEMENTS = 1_000_000;
