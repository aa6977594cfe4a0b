/** Arithmetic and comparisons on any of the machine's values that a language takes for numbers. */

import { Rational } from '../../fp754/rational.js';
import type { Location, Operator, Relation } from '../../syntax/program.js';
import { RELATIONS } from '../../syntax/relations.js';
import { compare as compareScalars } from '../unfold/conditions.js';
import { applyOperator } from '../unfold/operations.js';
import type { Scope } from '../unfold/scope.js';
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
