import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Rational } from '../../src/fp754/rational.js';
import { ENTIRE, Interval } from '../../src/optimizer/interval.js';
import { drift, image, mayFail, preimages } from '../../src/optimizer/sweep/operators.js';
import { Op } from '../../src/semantics/graph.js';
import { isOperation } from '../../src/semantics/ops.js';
import { precise, Real, scaled } from '../soundness/precise.js';

const point = (x) => new Interval(x, x);
const ends = ({ lo, hi }) => [lo + 0, hi + 0];
const around = (exact) => ends(Interval.around(exact));

const holds = (arbitraries, numRuns, predicate) =>
  fc.assert(fc.property(...arbitraries, predicate), { seed: 5, numRuns: scaled(numRuns) });

describe('directed arithmetic', () => {
  const double = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer({ min: -64, max: 64 }).map((n) => n / 8),
    fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -1074, max: 1020 })).map(([n, k]) => n * 2 ** k),
  );

  it.each(['Add', 'Sub', 'Mul', 'Div'])('%s gives the nearest double outside each end', (name) => {
    const interval = fc.oneof(
      double.map(point),
      fc.tuple(double, double).map(([p, q]) => new Interval(Math.min(p, q), Math.max(p, q))),
    );
    holds([interval, interval], 3000, (a, b) => {
      if (mayFail(Op[name], a, b)) return;
      const corners = ends(a).flatMap((p) =>
        ends(b).map((q) => Rational.fromDouble(p)[name.toLowerCase()](Rational.fromDouble(q))),
      );
      corners.sort((p, q) => p.compare(q));
      expect(ends(image(Op[name], a, b))).toEqual(ends(Interval.around(corners[0], corners[3])));
    });
  });

  it('a product with an unbounded interval is unbounded on the right side only', () => {
    holds([double, double], 1000, (end, factor) => {
      const [below, above] = around(Rational.fromDouble(end).mul(Rational.fromDouble(factor)));
      const expected = factor === 0 ? [0, 0] : factor > 0 ? [below, Infinity] : [-Infinity, above];
      expect(ends(image(Op.Mul, new Interval(end, Infinity), point(factor)))).toEqual(expected);
    });
  });

  it('a root lies between two neighbouring doubles, or is one', () => {
    holds([double.map(Math.abs)], 2000, (a) => {
      const { lo, hi } = image(Op.Sqrt, point(a));
      const [below, above] = [lo, hi].map((end) =>
        Rational.fromDouble(end).mul(Rational.fromDouble(end)).compare(Rational.fromDouble(a)),
      );
      expect([below, above]).toEqual(lo === hi ? [0, 0] : [-1, 1]);
      expect([lo, hi]).toContain(lo / 2 + hi / 2);
    });
  });

  it('scales to the nearest double on each side, however far', () => {
    holds([double, fc.integer({ min: -2300, max: 2300 })], 1000, (a, k) => {
      expect(ends(image(Op.Ldexp, point(a), point(k)))).toEqual(
        around(Rational.fromDouble(a).mul(Rational.power(2, k))),
      );
    });
  });

  it('the quick product of a slope and an error encloses the exact one', () => {
    const exact = (x) => ({ r: point(x), f: point(x), e: point(0) });
    holds([double, double], 3000, (error, slope) => {
      const { lo, hi } = drift(Op.Mul, { r: ENTIRE, f: ENTIRE, e: point(error) }, exact(slope));
      const [below, above] = around(Rational.fromDouble(error).mul(Rational.fromDouble(slope)));
      expect(lo <= below && above <= hi).toBe(true);
    });
  });
});

const truth = (holds) => new Real(Number(holds));
const whole = (mode) => (a) => a.toDecimalPlaces(0, mode);
const residue = (mode) => (a, b) => a.minus(whole(mode)(a.div(b)).times(b));
const library = Object.keys(Op).filter((name) => name.toLowerCase() in precise);

const MEANINGS = {
  ...Object.fromEntries(library.map((name) => [name, precise[name.toLowerCase()]])),
  Cast: (a) => a,
  Neg: (a) => a.neg(),
  Abs: (a) => a.abs(),
  Square: (a) => a.times(a),
  Add: (a, b) => a.plus(b),
  Sub: (a, b) => a.minus(b),
  Mul: (a, b) => a.times(b),
  Div: (a, b) => a.div(b),
  Min: (a, b) => Real.min(a, b),
  Max: (a, b) => Real.max(a, b),
  Sign: (a) => new Real(a.lt(0) ? -1 : 1),
  Floor: whole(Real.ROUND_FLOOR),
  Ceil: whole(Real.ROUND_CEIL),
  Trunc: whole(Real.ROUND_DOWN),
  RoundAway: whole(Real.ROUND_HALF_UP),
  RoundEven: whole(Real.ROUND_HALF_EVEN),
  Fmod: residue(Real.ROUND_DOWN),
  Remainder: residue(Real.ROUND_HALF_EVEN),
  Ldexp: (a, b) => a.times(new Real(2).pow(b.trunc())),
  Logb: (a) => new Real(a.abs().toBinary(60, Real.ROUND_DOWN).split('p')[1]),
  Negative: (a) => truth(a.lt(0)),
  Zero: (a) => truth(a.isZero()),
  Not: (a) => a.neg().plus(1),
};

it('has a meaning above for every operation', () => {
  const operations = Object.keys(Op).filter((name) => isOperation(Op[name]));
  expect(operations.filter((name) => !(name in MEANINGS))).toEqual(['And', 'Or']);
});

/** A real run's operand and a float run's, each in an interval of its own. */
const operand = fc
  .tuple(
    fc.oneof(
      fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((n) => n / 999_983),
      fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((n) => n / 49_999),
      fc.integer({ min: -8, max: 8 }).map((n) => n / 2),
      fc.integer({ min: -8, max: 8 }).map((n) => (n * Math.PI) / 2),
    ),
    fc.constantFrom(0, 1e-15, -1e-9, 0.01, -0.3, 1),
    fc.array(fc.constantFrom(0, 0, 1e-12, 0.05, 2), { minLength: 4, maxLength: 4 }),
  )
  .map(([r, error, [p, q, s, t]]) => {
    const f = r + error;
    return { r, f, real: new Interval(r - p, r + q), float: new Interval(f - s, f + t) };
  });

/** The oracle is good to 50 digits. */
const contains = ({ lo, hi }, value) => precise.of(lo).lte(value.plus(1e-45)) && precise.of(hi).gte(value.minus(1e-45));

it.each(Object.entries(MEANINGS))('%s: its image, slopes, error rule and inverse all enclose', (name, meaning) => {
  const row = name === 'Square' ? 'square' : Op[name];
  const valuesOf = ({ r, f, real, float }) => ({ r: real, f: float, e: image(Op.Sub, point(f), point(r)) });
  let defined = 0;
  holds([operand, operand], 120, (a, b) => {
    if (mayFail(row, a.real, b.real) || mayFail(row, a.float, b.float)) return;
    defined++;
    const [real, float] = ['r', 'f'].map((run) => meaning(precise.of(a[run]), precise.of(b[run])));
    expect(contains(image(row, a.real, b.real), real) && contains(image(row, a.float, b.float), float)).toBe(true);

    const second = meaning.length === 2 ? valuesOf(b) : { ...valuesOf(b), e: point(0) };
    expect(contains(drift(row, valuesOf(a), second), float.minus(real))).toBe(true);

    const [ra, rb] = preimages(row, image(row, point(a.r), point(b.r)), a.real, b.real);
    expect(ra.lo <= a.r && a.r <= ra.hi && rb.lo <= b.r && b.r <= rb.hi).toBe(true);
  });
  expect(defined).toBeGreaterThan(10);
});

it.each(library.filter((name) => name !== 'Sqrt'))('%s errs by under a quarter of its margin', (name) => {
  const size = fc.tuple(fc.integer({ min: 2 ** 30, max: 2 ** 31 }), fc.integer({ min: -60, max: -26 }));
  const argument = fc.tuple(size, fc.constantFrom(1, -1), fc.constantFrom(0, 0, 1));
  const anywhere = argument.map(
    ([[digits, exponent], sign, centre]) => centre + sign * Math.SQRT1_2 * digits * 2 ** exponent,
  );
  holds([anywhere, anywhere], 60, (a, b) => {
    if (mayFail(Op[name], point(a), point(b))) return;
    const { lo, hi } = image(Op[name], point(a), point(b));
    // An end that the function's range has clipped says nothing of the middle.
    if (![lo, hi].every((end) => Math.abs(end) > 1e-30 && Math.abs(end) < 1e30 && !Number.isInteger(end))) return;
    const offset = MEANINGS[name](precise.of(a), precise.of(b)).minus(precise.of(lo)).toNumber() / (hi - lo);
    expect(Math.abs(2 * offset - 1)).toBeLessThan(0.25);
  });
});

it.each(['Sin', 'Cos', 'Tan'])('%s leaves room for the reduction of doubles next to large right angles', (name) => {
  for (const x of [1653765.788776203, 2570463.675537783, 4411671.0191940945, 28922353.34055676, -57844706.68111352]) {
    expect(contains(image(Op[name], point(x)), MEANINGS[name](precise.of(x))), `at ${x}`).toBe(true);
  }
});
