/** Rules about single roundings. Short divisors are tried on every value of a format with 5 bits and a least quantum of 2^-10. */

import { expect, test } from 'vitest';
import { certified, times } from './support.js';

const LEAST = 2 ** -10;
const ulp = (x) => Math.max(LEAST, 2 ** (Math.floor(Math.log2(x)) - 4));
const VALUES = times(2 ** 13, (i) => (i + 1) * LEAST).filter((x) => x % ulp(x) === 0);

/** The distance of `x / k` from the nearest value, whose dividend is exact here. */
function errorOf(x, k) {
  const step = k * ulp(x / k);
  return Math.min(x % step, step - (x % step)) / k;
}

const boundOf = async (range, divisor) =>
  (
    await certified(`(FPCore (x) :precision (float 4 9) :pre (<= ${range.join(' x ')}) (/ x ${divisor}))`, {
      language: 'fpcore',
    })
  ).bound;

test.each([3, 5, 6, 7, 12, 0.75, 30])('no quotient by %s errs by more than its bound', async (k) => {
  for (const most of [2 ** -8, 2 ** -5, 2 ** -4, 2 ** -3, 2 ** -2, 0.75, 8]) {
    const worst = Math.max(...VALUES.filter((x) => x <= most).map((x) => errorOf(x, k)));
    expect(await boundOf([0, most], k)).toBeGreaterThanOrEqual(worst);
  }
});

test('a third errs by a third of an ulp, and no more', async () => {
  expect(await boundOf([1.5, 2.5], 3)).toBeCloseTo(ulp(0.5) / 3, 6);
});

test('a quotient of floats allows for a square that underflows', async () => {
  // Its square is 1.49 of the least double and rounds down to it, so the float run gives 1.22. The real run gives 0.
  const x = Math.sqrt(1.49) * 2 ** -537;
  const source =
    'f(x in [0, 1e-160]) = let u = (0.1 * 3 - 0.3) * 2^54 * x, l = u * u in if l > 0 then u / sqrt(l) else 0';
  expect((await certified(source)).bound).toBeGreaterThanOrEqual(x / Math.sqrt(x * x));
});
