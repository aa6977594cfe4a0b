import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseNumber, toDecimal } from '../../src/fp754/decimal.js';
import { ROUNDING_MODES } from '../../src/fp754/format.js';
import { Rational } from '../../src/fp754/rational.js';
import { exponentOf, roundToMultiple } from '../../src/fp754/round.js';

/** Short decimals, ties and carries, each exactly or a hair to either side. */
const nearDecimals = fc
  .tuple(
    fc.oneof(fc.bigInt(-99999n, 99999n), fc.constantFrom(1n, 9995n, 99999995n, -25n)),
    fc.bigInt(-1n, 1n),
    fc.integer({ min: -400, max: 400 }),
  )
  .map(([digits, hair, exponent]) =>
    Rational.of(digits * 3n ** 90n + hair, 3n ** 90n).mul(Rational.power(10, exponent)),
  );

const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map(Rational.fromDouble);

test('a number is printed as exact arithmetic rounds it, in every mode', () => {
  const numbers = fc.oneof(nearDecimals, doubles).filter(({ sign }) => sign !== 0);
  const agrees = (x, digits, mode) => {
    const expected = roundToMultiple(x, 10, exponentOf(x, 10) - digits + 1, mode);
    expect(`${parseNumber(toDecimal(x, digits, mode))}`).toBe(`${expected}`);
  };
  fc.assert(fc.property(numbers, fc.integer({ min: 1, max: 8 }), fc.constantFrom(...ROUNDING_MODES), agrees), {
    seed: 1,
    numRuns: 5000,
  });
});
