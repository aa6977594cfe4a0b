import { describe, expect, it } from 'vitest';
import { certified, times } from './support.js';

describe('long programs', () => {
  const sum = (lo, hi) => (hi - lo === 1 ? `x[${lo}]` : `(${sum(lo, (lo + hi) / 2)} + ${sum((lo + hi) / 2, hi)})`);

  it.each([
    ['300 terms, left to right', `f(x[300] in [-1, 1]) = ${times(300, (i) => `x[${i}]`).join(' + ')}`, 3.72e-12],
    ['1,024 terms, pairwise', `f(x[1024] in [-1, 1]) = ${sum(0, 1024)}`, 5.75e-13],
  ])('a sum of %s needs no splitting', async (_, source, most) => {
    const { bound, boxes } = await certified(source);
    expect(bound).toBeLessThanOrEqual(most);
    expect(boxes).toBe(1);
  });

  it('a stable filter has the same bound however long it runs', async () => {
    const filter = (n) =>
      `f(u[${n}] in [-1, 1]) = let p = 0, q = 0 in for i in 0..${n} do (p, q) = (1.4 * p - 0.7 * q + u[i], p) in p`;
    const [short, long] = [await certified(filter(80), { witness: true }), await certified(filter(1500))];
    expect(long.bound).toBeLessThan(1.02 * short.bound);
    expect(short.bound).toBeLessThan(10 * Number(short.witness.error));
  });

  it('the runs may leave a loop at different steps', async () => {
    const { bound, stableError } = await certified(
      'f(T in [0, 5]) = let t = 0, n = 0 in while t < T do t = t + 0.1, n = n + 1 in n',
    );
    expect([bound, Number(stableError)]).toEqual([1, 0]);
  });

  it('an iteration is unfolded until it has converged', async () => {
    const { bound } = await certified(
      'f(a in [1, 2]) = let x = a in while abs(x * x - a) > 1e-3 do x = 0.5 * (x + a / x) in x',
    );
    expect(bound).toBeLessThan(1e-3);
  });

  it('a small result is as tight beside a large one as alone', async () => {
    const alone = await certified('f(x in [0, 100]) = x / (x + 1)');
    const { elements } = await certified('f(x in [0, 100]) = (x / (x + 1), 1e9 * x)');
    expect(Number(elements[0].absoluteError)).toBeLessThan(1.05 * alone.bound);
  });
});

describe('effort', () => {
  const source = 'f(x in [1, 100], y in [1, 100]) = atan(y / x) * 57.3 + x / 64';

  it('more boxes and a finer tolerance give a lower bound', async () => {
    const [few, usual, fine] = [
      await certified(source, { maxBoxes: 9 }),
      await certified(source),
      await certified(source, { tolerance: 0.001 }),
    ];
    expect(few.boxes).toBeLessThanOrEqual(9);
    expect(few.bound).toBeGreaterThan(usual.bound);
    expect(usual.bound).toBeGreaterThan(fine.bound);
  });

  it('stops as soon as a budget is met, and works harder when it is near', async () => {
    const usual = await certified(source);
    const [easy, hard] = [
      await certified(source, { maxError: 2 * usual.bound }),
      await certified(source, { maxError: 0.997 * usual.bound }),
    ];
    expect([easy.verdict, hard.verdict]).toEqual(['proved', 'proved']);
    expect(easy.boxes).toBeLessThan(usual.boxes);
  });

  it('cuts a value through which all uses of its inputs pass, rather than those inputs', async () => {
    const { bound, boxes } = await certified('f(x in [1, 100], y in [1, 100]) = atan(y / x) * 57.3');
    expect(bound).toBeLessThan(2.55e-14);
    expect(boxes).toBeLessThan(1000);
  });

  it('maximises the relative error itself', async () => {
    const { relativeError } = await certified('f(x in [1e-9, 1e9]) = x * x', { relative: true });
    expect(Number(relativeError) / 2 ** -53).toBeGreaterThanOrEqual(1);
    expect(Number(relativeError) / 2 ** -53).toBeLessThan(1.1);
  });

  it('encloses the result closely even where the error needs no splitting', async () => {
    const [lo, hi] = (await certified('f(x in [0, 1]) = x * (1 - x)')).range.map(Number);
    expect(lo).toBe(0);
    expect(hi).toBeGreaterThanOrEqual(0.25);
    expect(hi).toBeLessThan(0.3);
  });
});

describe('failures', () => {
  it('each independent one is reported', async () => {
    const { diagnostics } = await certified('f(x in [-1, 1], y in [0, 1000]) =\n  sqrt(x) +\n  exp(y)');
    expect(diagnostics.map(({ code, line }) => [code, line])).toEqual([
      ['invalid', 2],
      ['overflow', 3],
    ]);
  });

  it.each(['sqrt(pow(x, 2) + pow(y, 2))', 'sqrt(1 - pow(x, 2))', 'acos(cos(x))'])(
    'a library result within an ulp does not pass 0 or 1: %s',
    async (body) => {
      const source = `f(x in [-1, 1], y in [-1, 1]) = ${body}`;
      expect((await certified(source, { maxBoxes: 99 })).status).toBe('bounded');
      expect((await certified(source, { maxBoxes: 99, libmUlps: 4 })).codes).toEqual(['invalid']);
    },
  );

  it('a constant in a precondition keeps its value', async () => {
    const { range } = await certified('f(x in [0, 9], y in [0, 9]) requires x + y <= pi = x + y');
    expect(Number(range[1])).toBeCloseTo(Math.PI, 4);
  });

  it('a range without a float says so', async () => {
    const { status, diagnostics } = await certified('f(x in [0.1, 0.1]) = x');
    expect([status, diagnostics[0].message]).toEqual(['empty', expect.stringContaining('no binary64 number')]);
  });

  it('a range beyond the doubles is a limit, not an overflow', async () => {
    const { codes } = await certified('format binary128\nf(x in [1, 1e400]) = x * 3');
    expect(codes).toEqual(['limit']);
  });

  it('a false precondition is empty in a decimal format too', async () => {
    const { status } = await certified('format decimal32\nf(x in [0, 0.75]) requires 1.5 < 1.5 = x * 0.419', {
      inputs: 'rounded',
    });
    expect(status).toBe('empty');
  });
});
