/** A simplifier for real terms and conditions. The result equals the term wherever the term is defined. */

import type { Rational } from '../fp754/rational.js';
import { type Conversion, everywhere, firstOf, type Law, onlyIf, rewrite, shrinking } from './conversions.js';
import { normalForm } from './normal-form.js';
import {
  abs,
  add,
  and,
  apply,
  atMost,
  div,
  equal,
  FALSE,
  less,
  max,
  min,
  mul,
  neg,
  not,
  number,
  ONE,
  operatorOf,
  or,
  power,
  sub,
  type Term,
  TRUE,
  TWO,
  unequal,
  ZERO,
} from './term.js';

const truth = (holds: boolean): Term => (holds ? TRUE : FALSE);

const ON_NUMBERS = new Map<string | undefined, (x: Rational, y: Rational) => Term | undefined>([
  ['neg', (x) => number(x.neg())],
  ['abs', (x) => number(x.abs())],
  ['+', (x, y) => number(x.add(y))],
  ['-', (x, y) => number(x.sub(y))],
  ['*', (x, y) => number(x.mul(y))],
  ['/', (x, y) => (y.sign === 0 ? undefined : number(x.div(y)))],
  ['min', (x, y) => number(x.compare(y) < 0 ? x : y)],
  ['max', (x, y) => number(x.compare(y) < 0 ? y : x)],
  ['<', (x, y) => truth(x.compare(y) < 0)],
  ['<=', (x, y) => truth(x.compare(y) <= 0)],
  ['==', (x, y) => truth(x.equals(y))],
  ['!=', (x, y) => truth(!x.equals(y))],
]);

/** Longer numbers are not calculated: repeated squaring would never finish. */
const MAX_NUMBER_SIZE = 128;

const calculate: Conversion = (term) => {
  const [x, y = x] = term.operands;
  if (x?.kind !== 'number' || y.kind !== 'number') return undefined;
  const result = ON_NUMBERS.get(operatorOf(term))?.(x.value, y.value);
  return result && result.size <= MAX_NUMBER_SIZE ? result : undefined;
};

const ARITHMETIC: readonly Law[] = [
  (x) => [add(x, ZERO), x],
  (x) => [add(ZERO, x), x],
  (x) => [sub(x, ZERO), x],
  (x) => [sub(ZERO, x), neg(x)],
  (x) => [sub(x, x), ZERO],
  (x) => [neg(neg(x)), x],
  (x, y) => [add(x, neg(y)), sub(x, y)],
  (x, y) => [sub(x, neg(y)), add(x, y)],
  (x, y) => [neg(sub(x, y)), sub(y, x)],
  (x) => [mul(x, ZERO), ZERO],
  (x) => [mul(ZERO, x), ZERO],
  (x) => [mul(x, ONE), x],
  (x) => [mul(ONE, x), x],
  (x) => [mul(x, x), power(x, TWO)],
  (x) => [div(x, ONE), x],
  (x) => [div(ZERO, x), ZERO],
  (x) => [abs(neg(x)), abs(x)],
  (x) => [power(abs(x), TWO), power(x, TWO)],
  (x) => [min(x, x), x],
  (x) => [max(x, x), x],
  ...['expm1', 'asin'].map(
    (name): Law =>
      () => [apply(name, ZERO), ZERO],
  ),
];

/** Each comparison with zero becomes one between the two sides of the difference. */
const COMPARISONS: readonly Law[] = [less, atMost, equal, unequal].flatMap((relation): Law[] => [
  (x, y) => [relation(sub(x, y), ZERO), relation(x, y)],
  (x, y) => [relation(ZERO, sub(x, y)), relation(y, x)],
  (x) => [relation(neg(x), ZERO), relation(ZERO, x)],
  (x) => [relation(ZERO, neg(x)), relation(x, ZERO)],
  (x) => [relation(x, x), truth(relation === atMost || relation === equal)],
]);

const LOGIC: readonly Law[] = [
  (x) => [less(ZERO, abs(x)), unequal(x, ZERO)],
  () => [not(TRUE), FALSE],
  () => [not(FALSE), TRUE],
  (x) => [not(not(x)), x],
  (x, y) => [not(less(x, y)), atMost(y, x)],
  (x, y) => [not(atMost(x, y)), less(y, x)],
  (x, y) => [not(equal(x, y)), unequal(x, y)],
  (x, y) => [not(unequal(x, y)), equal(x, y)],
  (x) => [and(TRUE, x), x],
  (x) => [and(x, TRUE), x],
  (x) => [and(FALSE, x), FALSE],
  (x) => [and(x, FALSE), FALSE],
  (x) => [or(FALSE, x), x],
  (x) => [or(x, FALSE), x],
  (x) => [or(TRUE, x), TRUE],
  (x) => [or(x, TRUE), TRUE],
  (x, y) => [apply('if', TRUE, x, y), x],
  (x, y) => [apply('if', FALSE, x, y), y],
];

/** Rules that look at the whole of a term are tried only up to this size. */
const SMALL = 48;
const isSmall = (term: Term): boolean => term.size <= SMALL;

function isNonnegative(term: Term): boolean {
  if (term.kind !== 'apply') return term.kind === 'number' && term.value.sign >= 0;
  if (['abs', 'sqrt', 'exp', 'exp2', 'cosh'].includes(term.operator)) return true;
  if (term.operator === '^' && term.operands[1] === TWO) return true;
  return ['+', '*', '/', 'min', 'max'].includes(term.operator) && isSmall(term) && term.operands.every(isNonnegative);
}

const dropAbs = onlyIf(
  (term) => operatorOf(term) === 'abs' && isNonnegative(term.operands[0]),
  (term) => term.operands[0],
);

const collect = onlyIf(isSmall, shrinking(normalForm(SMALL)));

const laws = firstOf(...[...ARITHMETIC, ...COMPARISONS, ...LOGIC].map(rewrite));

export const simplify: (term: Term) => Term = everywhere(firstOf(calculate, laws, dropAbs, collect));
