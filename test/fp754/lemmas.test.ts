/** The lemmas of Miner, "Defining the IEEE-854 Floating-Point Standard in PVS" (NASA TM 110167), by their names there. */

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as fp from '../../src/fp754/index.js';
import { anyMode, check, q, tinyBinary, tinyDecimal, valuesOf } from './support.js';

const { Rational } = fp;
const HALF = q('1/2');
const distance = (x, y) => x.sub(y).abs();

/** Small denominators make ties and exact cases common. */
const anyRational = fc
  .tuple(fc.bigInt(-(2n ** 70n), 2n ** 70n), fc.oneof(fc.bigInt(1n, 4n), fc.bigInt(1n, 2n ** 70n)))
  .map(([num, den]) => Rational.of(num, den));

const FORMATS = [tinyBinary, tinyDecimal, fp.binary16, fp.bfloat16, fp.binary64, fp.binary80, fp.decimal32];

/** A format, and a non-zero number whose exponent lies between the two that `exponents` gives for it. */
const numberIn = (exponents) =>
  fc.constantFrom(...FORMATS).chain((format) =>
    fc
      .tuple(
        anyRational.filter((x) => x.sign !== 0),
        fc.integer(exponents(format)),
      )
      .map(([x, e]) => ({ format, e, r: x.mul(Rational.power(format.radix, e - fp.exponentOf(x, format.radix))) })),
  );

const normal = numberIn(({ emin, emax }) => ({ min: emin, max: emax - 1 }));
const tiny = numberIn(({ emin, precision }) => ({ min: emin - precision - 3, max: emin - 1 }));
const rounded = (r, format, mode) => fp.round(r, { format, mode }).value.value;

describe('rounding to a whole number', () => {
  it('round_to_even1, round_to_even2: errs by at most a half, and then gives an even number', () => {
    check(
      fc.property(anyRational, (r) => {
        const n = fp.roundToInteger(r, 'nearestEven');
        const order = distance(r, Rational.of(n)).compare(HALF);
        return order < 0 || (order === 0 && n % 2n === 0n);
      }),
    );
  });

  it('round1: errs by less than one', () => {
    check(
      fc.property(
        anyRational,
        anyMode,
        (r, mode) => distance(r, Rational.of(fp.roundToInteger(r, mode))).compare(Rational.ONE) < 0,
      ),
    );
  });
});

describe('rounding to a format', () => {
  it('scale_correct: a number is between radix^(p-1) and radix^p of its ulps', () => {
    check(
      fc.property(normal, ({ format, r }) => {
        const ulps = r.abs().div(fp.ulp(r, format));
        const power = (k) => Rational.power(format.radix, format.precision + k);
        return ulps.compare(power(-1)) >= 0 && ulps.compare(power(0)) < 0;
      }),
    );
  });

  it.each(fp.ROUNDING_MODES)('round_0: zero is kept %s', (mode) => {
    expect(fp.round(Rational.ZERO, { format: fp.binary16, mode })).toEqual({ value: fp.zero(), flags: [] });
  });

  it.each([
    ['round_error, round_near', normal],
    ['round_under_error, round_under_near', tiny],
  ])('%s: errs by less than a last digit, and by half of one to nearest', (_, numbers) => {
    check(
      fc.property(numbers, anyMode, ({ format, e, r }, mode) => {
        const digit = Rational.power(format.radix, Math.max(e, format.emin) - format.precision + 1);
        const error = distance(r, rounded(r, format, mode));
        return mode.startsWith('nearest') ? error.compare(digit.mul(HALF)) <= 0 : error.compare(digit) < 0;
      }),
    );
  });

  it('round_pos, round_neg, round_zero: rounds in the direction of the mode', () => {
    check(
      fc.property(fc.oneof(normal, tiny), ({ format, r }) => {
        const [up, down, inward] = ['toPositive', 'toNegative', 'toZero'].map((mode) => rounded(r, format, mode));
        return up.compare(r) >= 0 && down.compare(r) <= 0 && inward.abs().compare(r.abs()) <= 0;
      }),
    );
  });

  it('is_exact?: signals inexact just when the number changes', () => {
    check(
      fc.property(fc.oneof(normal, tiny), anyMode, ({ format, r }, mode) => {
        const { value, flags } = fp.round(r, { format, mode });
        return flags.includes('inexact') !== value.value.equals(r) && fp.isRepresentable(value.value, format);
      }),
    );
  });

  it('remainder is always exact', () => {
    const value = fc
      .oneof(normal, tiny)
      .map(({ format, r }) => ({ format, x: fp.round(r, { format, mode: 'toPositive' }).value }));
    check(
      fc.property(value, anyRational, anyMode, ({ format, x }, r, mode) => {
        const y = fp.round(r, { format, mode: 'toZero' }).value;
        fc.pre(y.value.sign !== 0);
        return fp.remainder(x, y, { format, mode }).flags.length === 0;
      }),
    );
  });
});

describe.each([tinyBinary, tinyDecimal])('every value of $name', (format) => {
  const values = valuesOf(format);

  it('max_fp_correct, min_fp_correct', () => {
    expect(fp.largestFinite(format)).toEqual(values.at(-1));
    expect(fp.smallestSubnormal(format)).toEqual(values[1]);
    expect(fp.smallestNormal(format)).toEqual(values[format.radix ** (format.precision - 1)]);
  });

  it('finite_cover, finite_disjoint: is zero, subnormal or normal by its leading digit', () => {
    const subnormals = format.radix ** (format.precision - 1) - 1;
    const classes = values.map((x) => fp.classify(fp.finite(x), format));
    expect(classes).toEqual(values.map((_, i) => (i === 0 ? 'zero' : i <= subnormals ? 'subnormal' : 'normal')));
  });

  it('takes the numbers around it that each mode sends there', () => {
    values.slice(1).forEach((above, i) => {
      const below = values[i];
      const [low, tie, high] = ['1/3', '1/2', '2/3'].map((t) => below.add(above.sub(below).mul(q(t))));
      const results = (mode, sign) => [low, tie, high].map((r) => rounded(r.mul(q(sign)), format, mode).abs());
      for (const sign of [1, -1]) {
        expect(results('nearestEven', sign)).toEqual([below, i % 2 === 0 ? below : above, above]);
        expect(results('nearestAway', sign)).toEqual([below, above, above]);
        expect(results('toZero', sign)).toEqual([below, below, below]);
        expect(results(sign > 0 ? 'toPositive' : 'toNegative', sign)).toEqual([above, above, above]);
        expect(results(sign > 0 ? 'toNegative' : 'toPositive', sign)).toEqual([below, below, below]);
      }
    });
  });

  it('has its neighbours as next up and next down', () => {
    const line = [
      fp.infinity(true),
      ...values
        .slice(1)
        .reverse()
        .map((x) => fp.finite(x.neg())),
      ...values.map((x) => fp.finite(x)),
      fp.infinity(),
    ];
    line.slice(1).forEach((above, i) => {
      expect(fp.compare(fp.nextUp(line[i], format), above).value).toBe('equal');
      expect(fp.compare(fp.nextDown(above, format), line[i]).value).toBe('equal');
    });
    expect(fp.nextUp(fp.finite(values[1].neg()), format)).toEqual(fp.zero(true));
    expect(fp.nextUp(fp.infinity(), format)).toEqual(fp.infinity());
  });
});
