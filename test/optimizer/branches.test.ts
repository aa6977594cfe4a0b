import { describe, expect, it } from 'vitest';
import { certified, times } from './support.js';

/** A bound that is certified, and no more than `slack` times an error that really occurs. */
async function expectTight(source, slack, options = {}) {
  const result = await certified(source, { witness: true, ...options });
  expect(result.bound).toBeLessThanOrEqual(slack * Number(result.witness.error));
  return result;
}

describe('a continuous function has no jump where a test flips', () => {
  it.each([
    [
      'a sign times its operand',
      'f(a in [-1, 1], b in [-1, 1]) = let x = a * 1.1 - b in (if x > 0 then 1 else -1) * x',
    ],
    [
      'Huber',
      'f(a in [-5, 5], b in [-5, 5]) = let x = a * 1.1 - b in if abs(x) <= 1 then 0.5 * x * x else abs(x) - 0.5',
    ],
    [
      'a smooth step',
      'f(a in [-5, 5], b in [1, 3]) = let t = a / b in if t <= 0 then 0 else if t >= 1 then 1 else t * t * (3 - 2 * t)',
    ],
    [
      'a term in both branches',
      'f(x in [-2, 2], y in [-2, 2]) = let t = x * 0.3 + y in if t > 0 then t + y * y else y * y + 0.1 * t',
    ],
    [
      'one operation around both',
      'f(x in [-1, 1], y in [1, 9]) = let t = 0.3 * x - 0.1 in if t < 0 then (1 - t) / y else (1 + t) / y',
    ],
  ])('%s', async (_, source) => {
    const { unstableError } = await expectTight(source, 4, { maxBoxes: 2000 });
    expect(unstableError).not.toBeNull();
  });
});

describe('a guard protects what it guards', () => {
  it.each([
    ['the same difference', 'f(a in [1, 2], b in [-9, 9]) = if b * b >= 4 * a then sqrt(b * b - 4 * a) else 0'],
    ['an operand computed before it', 'f(x in [0, 2]) = let d = x - 0.3 in if x > 0.3 then sqrt(d) else 0'],
    ['a related operand', 'f(x in [0, 2], y in [0, 2]) = let d = x - y in if x > y + 0.01 then 1 / d else 0'],
    ['a strict test', 'f(x in [0, 1]) = if x > 0 then x * log(x) else 0'],
    ['a whole number that is not zero', 'f(k: int in [-9, 9]) = if k != 0 then 1 / k else 0'],
    ['either of two preconditions', 'f(x in [-2, 2], y in [-2, 2]) requires x - y > 0.5 or y - x > 0.5 = 1 / (x - y)'],
  ])('%s', async (_, source) => {
    expect((await certified(source)).status).toBe('bounded');
  });

  it('but not what is computed outside it', async () => {
    const { codes } = await certified('f(x in [-1, 1]) = let r = sqrt(x) in if x > 0 then r else 0');
    expect(codes).toEqual(['invalid']);
  });
});

describe('cost follows the program, not its paths', () => {
  it.each([
    ['nested', (a, lo, hi) => `if ${a} < ${lo} then ${lo} else if ${a} > ${hi} then ${hi} else ${a}`],
    [
      'by differences',
      (a, lo, hi) => `(let b = if ${a} - ${lo} < 0 then ${lo} else ${a} in if b - ${hi} > 0 then ${hi} else b)`,
    ],
  ])('200 clamps, %s', async (_, clamp) => {
    const steps = times(
      200,
      (i) => `let a = 0.99 * y + 0.0${i % 7} in let y = ${clamp('a', `(-5 + ${i} / 100)`, `(5 - ${i} / 100)`)} in`,
    );
    await expectTight(`f(y in [-10, 10]) = ${steps.join('\n')} y`, 10, { maxBoxes: 20 });
  });

  it('30 divisions, each guarded on both sides of zero', async () => {
    const source =
      'f(x[30] in [-1, 1]) = let s = 0 in for i in 0..30 do s = s + (if abs(x[i]) > 0.125 then 1 / x[i] else 0) in s';
    await expectTight(source, 4, { maxBoxes: 20 });
  });
});

describe('tests', () => {
  it('are stable on the sign of a difference of exact inputs, though it rounds', async () => {
    const { unstableError, tests } = await certified('f(x in [0, 1], y in [0, 1]) = if x - y < 0 then 0 else 100');
    expect([unstableError, tests[0].stable]).toEqual([null, true]);
  });

  it('are reported with their margin and jump, apart from the stable error', async () => {
    const result = await certified('f(x in [0, 1]) =\n  if x + 1 < 2 then x * 0.1 else 100');
    expect(result.tests).toMatchObject([{ line: 2, stable: false }]);
    expect(Number(result.tests[0].margin)).toBeCloseTo(2 ** -53, 20);
    expect(Number(result.tests[0].jump)).toBeCloseTo(99.9, 2);
    expect(Number(result.stableError)).toBeLessThan(1e-16);
  });
});
