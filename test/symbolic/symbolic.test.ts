import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Rational } from '../../src/fp754/rational.js';
import { everywhere, firstOf, rewrite } from '../../src/symbolic/conversions.js';
import { expand, normalForm } from '../../src/symbolic/normal-form.js';
import { Polynomial } from '../../src/symbolic/polynomial.js';
import { printTerms } from '../../src/symbolic/print.js';
import { simplify } from '../../src/symbolic/simplify.js';
import {
  abs,
  add,
  and,
  apply,
  atMost,
  div,
  equal,
  less,
  max,
  min,
  mul,
  neg,
  not,
  number,
  ONE,
  or,
  power,
  sub,
  type Term,
  TWO,
  unequal,
  variable,
  ZERO,
} from '../../src/symbolic/term.js';
import { valueOfTerm } from './support.js';

const [x, y] = ['x', 'y'].map(variable);
const ratio = (num: bigint, den = 1n) => number(Rational.of(num, den));
const text = (term: Term) => printTerms([term]).texts[0];

const combine = (operators, left: fc.Arbitrary<Term>, right = left) =>
  fc
    .tuple(fc.constantFrom<(p: Term, q: Term) => Term>(...operators), left, right)
    .map(([operator, p, q]) => operator(p, q));

const { real, condition } = fc.letrec<{ real: Term; condition: Term }>((tie) => ({
  real: fc.oneof(
    { maxDepth: 3, depthSize: 'max' },
    fc.constantFrom(x, y, ZERO, ONE, ratio(-3n, 2n)),
    combine([add, sub, mul], tie('real')),
    combine([add, sub, mul, min, max, neg, abs], tie('real')),
    combine([div, power], tie('real'), fc.constant(TWO)),
  ),
  condition: fc.oneof(
    { maxDepth: 2 },
    combine(
      [less, atMost, equal, unequal, (p, q) => less(q, p)],
      tie('real'),
      fc.oneof(fc.constant(ZERO), tie('real')),
    ),
    combine([and, or, not], tie('condition')),
  ),
}));

// Doubles evaluate such small terms exactly at such short numbers. Adding 0 takes the sign off a zero.
const point = fc.record({ x: fc.constantFrom(-2, -0.5, 0, 1, 3), y: fc.constantFrom(-1, 0, 0.5, 2) });
function agree(p: Term, q: Term, at) {
  expect(valueOfTerm(p, at) + 0).toBe(valueOfTerm(q, at) + 0);
}

describe('terms', () => {
  it('are one object when equal', () => {
    expect(add(variable('x'), ratio(2n, 4n))).toBe(add(x, ratio(1n, 2n)));
    expect(variable('PI')).not.toBe(apply('PI'));
  });

  it('are simplified and printed in linear time, however deep or shared', () => {
    let [deep, shared] = [x, x];
    for (let i = 0; i < 10_000; i++) deep = apply('f', add(deep, ZERO));
    for (let i = 0; i < 200; i++) shared = apply('g', shared, shared);
    expect(text(simplify(deep))).toBe(`${'f('.repeat(10_000)}x${')'.repeat(10_000)}`);
    expect(printTerms([simplify(shared)]).where).toHaveLength(198);
  });
});

describe('conversions', () => {
  it('match a repeated variable only with equal terms', () => {
    const cancel = rewrite((p, q) => [sub(add(p, q), p), q]);
    expect([cancel(sub(add(y, x), y)), cancel(sub(add(y, x), x))]).toEqual([x, undefined]);
  });

  it('go on with what a rewrite gives', () => {
    const distribute = rewrite((p, q, r) => [mul(p, add(q, r)), add(mul(p, q), mul(p, r))]);
    const unit = rewrite((p) => [mul(p, ONE), p]);
    expect(text(everywhere(firstOf(unit, distribute))(mul(x, add(y, add(ONE, x)))))).toBe('x * y + x + x * x');
  });
});

describe('simplify', () => {
  it.each([
    [sub(add(x, ONE), x), '1'],
    [abs(mul(x, x)), 'x^2'],
    [not(less(sub(x, y), ZERO)), 'y <= x'],
    [sub(mul(add(x, y), sub(x, y)), mul(x, x)), '-y^2'],
    [sub(apply('fl', add(x, ONE)), x), 'fl(x + 1) - x'],
    [div(ONE, ZERO), '1 / 0'],
  ])('gives case %# its short form', (term, expected) => {
    expect(text(simplify(term))).toBe(expected);
  });

  it('keeps the value of a term, and reaches a fixed point', () => {
    const property = fc.property(fc.oneof(real, condition), point, (term, at) => {
      agree(simplify(term), term, at);
      expect(simplify(simplify(term))).toBe(simplify(term));
    });
    fc.assert(property, { seed: 1983, numRuns: 1500 });
  });
});

describe('polynomials', () => {
  const normal = (term: Term) => normalForm(10_000)(term) ?? term;

  it('have exact coefficients, in graded order', () => {
    const third = div(y, ratio(3n));
    expect(text(normal(add(ONE, power(sub(x, third), TWO))))).toBe('1/9 * y^2 - 2/3 * y * x + x^2 + 1');
  });

  it('are the same for equal products', () => {
    const [p, q] = [0, 1].map(Polynomial.variable);
    expect(p.add(q).mul(p.sub(q))).toEqual(q.mul(q).neg().add(p.mul(p)));
  });

  it('keep the value of a term', () => {
    fc.assert(
      fc.property(real, point, (term, at) => agree(normal(term), term, at)),
      { seed: 4, numRuns: 500 },
    );
  });

  it('give up past a size', () => {
    expect(expand(power(add(add(x, y), ONE), ratio(40n)), 100)).toBeUndefined();
  });
});

describe('printing', () => {
  it.each([
    [sub(x, sub(y, ONE)), 'x - (y - 1)'],
    [div(x, mul(y, TWO)), 'x / (y * 2)'],
    [div(x, ratio(1n, 3n)), 'x / (1/3)'],
    [power(neg(x), TWO), '(-x)^2'],
    [not(and(less(x, y), or(less(y, ONE), equal(x, ONE)))), 'not (x < y and (y < 1 or x == 1))'],
    [add(variable('n-1'), variable('a[0]')), '"n-1" + a[0]'],
  ])('parenthesises case %#', (term, expected) => {
    expect(text(term)).toBe(expected);
  });

  it('names a shared term once, avoiding the names of variables', () => {
    const shared = apply('sqrt', add(variable('t1'), y));
    expect(printTerms([mul(shared, shared), neg(shared)])).toEqual({
      where: [{ name: 't2', term: 'sqrt(t1 + y)' }],
      texts: ['t2 * t2', '-t2'],
    });
  });
});
