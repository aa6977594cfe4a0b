import { describe, expect, test } from 'vitest';
import { analyze, HalfulpError, OptionError, ProgramError } from '../../src/index.js';

const one = async (source, options = {}) => (await analyze(source, { language: 'fp', ...options })).results.at(-1);

/** On [1, 2] the sum lies in [2, 3], where half an ulp is 2^-52 = 2.220446...e-16, and that error occurs. */
const INCREMENT = 'f(x in [1, 2]) = x + 1';

describe('results', () => {
  test('have the fields of the interface, with the bound rounded up', async () => {
    expect(await analyze(INCREMENT, { file: 'a.fp' })).toStrictEqual({
      results: [
        {
          ...{ file: 'a.fp', function: 'f', line: 1, column: 1, status: 'bounded', boxes: expect.any(Number) },
          ...{ absoluteError: '2.22045e-16', stableError: '2.22045e-16', unstableError: null, range: ['2', '3'] },
          assumptions: { format: 'binary64', rounding: 'nearestEven', inputs: 'exact', libmUlps: '1' },
          diagnostics: [],
        },
      ],
    });
  });

  test('round a witnessed error down, and a range outward', async () => {
    expect((await one(INCREMENT, { witness: true })).witness.error).toBe('2.22044e-16');
    expect((await one('f(x in [-1, 2]) = x / 3')).range).toEqual(['-0.333334', '0.666667']);
  });

  test('come in source order, whatever becomes of each function', async () => {
    const source = `
      helper(x) = x * x
      pole(x in [-1, 1]) = 1 / x
      none(x in [0, 1]) requires x > 2 = x
      half(x in [0, 1], y) = x + y
      special(x in [0, 1]) = tgamma(x)
      good(x in [0, 1]) = helper(x)`;
    const { results } = await analyze(source, { language: 'fp' });
    expect(results.map((r) => [r.function, r.status, r.diagnostics[0]?.code, r.absoluteError === null])).toEqual([
      ['helper', 'skipped', 'note', true],
      ['pole', 'unbounded', 'division-by-zero', true],
      ['none', 'empty', 'empty', true],
      ['half', 'unbounded', 'missing-range', true],
      ['special', 'unsupported', 'unsupported', true],
      ['good', 'bounded', undefined, false],
    ]);
    expect(results[1].diagnostics[0]).toMatchObject({ line: 3, column: 30, inputs: { x: '0' } });
  });

  test('give each of several results, and the largest', async () => {
    const result = await one('f(x in [1, 2]) = (x + 1, x + 7, -x)');
    expect(result.elements.map(({ absoluteError }) => absoluteError)).toEqual(['2.22045e-16', '8.88179e-16', '0']);
    expect(result).toMatchObject({ absoluteError: '8.88179e-16', range: ['-2', '9'] });
  });

  test('say of each test and of a Boolean result whether it can flip', async () => {
    const stable = await one('f(x in [0, 1]) = x < 0.5');
    expect(stable).toMatchObject({ boolean: 'stable', unstableError: null, tests: [{ stable: true }] });
    const flipping = await one('f(x in [0, 1]) = x + 1 <= 1');
    expect(flipping).toMatchObject({ boolean: 'can-flip', unstableError: '1', tests: [{ stable: false, jump: '1' }] });
    expect(flipping.diagnostics).toMatchObject([{ code: 'unstable-test', line: 1, column: 24 }]);
  });

  test('have a field for every option that is given, even without a bound', async () => {
    const options = { witness: true, relative: true, certificates: true, maxError: 1 };
    const result = await one('f(x in [-1, 1]) = 1 / x', options);
    expect(result).toMatchObject({ witness: null, relativeError: null, certificate: null, verdict: 'unknown' });
  });

  test('keep names that objects inherit', async () => {
    const { witness } = await one('constructor(__proto__ in [1, 2]) = __proto__ + 1', { witness: true });
    expect(Object.keys(witness.inputs)).toEqual(['__proto__']);
  });
});

describe('assumptions', () => {
  test.each([
    ['fpcore', '(FPCore (x) :pre (<= 1 x 2) (+ x 1))', { inputs: 'exact', libmUlps: '0.5' }],
    ['ts', '/** @range x [1, 2] */ function f(x: number) { return x + 1; }', { inputs: 'exact', libmUlps: '1' }],
    ['c', '/* @range x [1, 2] */ double f(double x) { return x + 1; }', { libmUlps: '1', contraction: 'none' }],
  ])('default to those of %s', async (language, source, assumptions) => {
    expect(await one(source, { language })).toMatchObject({ absoluteError: '2.22045e-16', assumptions });
  });

  test('follow the options', async () => {
    const result = await one(INCREMENT, { format: 'binary16', rounding: 'toZero', range: { x: [2, '0x1p2'] } });
    // The sum reaches [4, 5], where an ulp of binary16 is 2^-8.
    expect(Number(result.absoluteError)).toBeLessThanOrEqual(2 ** -8);
    expect(Number(result.absoluteError)).toBeGreaterThanOrEqual(2 ** -9);
    expect(result).toMatchObject({ range: ['3', '5'], assumptions: { format: 'binary16', rounding: 'toZero' } });
  });

  test('take an accuracy for each library function', async () => {
    const source = 'f(x in [0.6, 0.9]) = (sin(x), cos(x))';
    const { elements, assumptions } = await one(source, { libmUlps: { all: 2, cos: 8 } });
    expect(elements.map(({ absoluteError }) => Math.round(Number(absoluteError) / 2 ** -53))).toEqual([2, 8]);
    expect(assumptions).toMatchObject({ libmUlps: '2', libmUlpsEach: { cos: '8' } });
  });

  test('say when stability is assumed', async () => {
    const result = await one('f(x in [0, 1]) = if x + 1 <= 1 then 0 else 1', { assumeStability: true });
    expect(result).toMatchObject({ absoluteError: '0', assumptions: { stability: 'assumed' } });
  });
});

describe('budgets', () => {
  test.each([
    [{ maxError: '0x1p-52' }, 'proved'],
    [{ maxError: 2e-16 }, 'violated'],
    [{ maxUlps: 0.5 }, 'proved'],
    [{ maxUlps: 0.4 }, 'violated'],
    [{ maxRelativeError: 1.2e-16 }, 'proved'],
    [{ maxRelativeError: 1e-16 }, 'violated'],
  ])('%o is %s', async (budget, verdict) => {
    const result = await one(INCREMENT, budget);
    expect(result.verdict).toBe(verdict);
    // The witness's `error` is absolute, whatever the budget measures.
    expect(result.witness?.error).toBe(verdict === 'violated' ? '2.22044e-16' : undefined);
  });

  test("of the options add to the source's, and spare a skipped function", async () => {
    const source = 'g(x) = x\nf(x in [1, 2]) ensures error <= 1e-20 = x + 1';
    const [skipped, analysed] = (await analyze(source, { language: 'fp', maxError: 1 })).results;
    expect(skipped.verdict).toBeUndefined();
    expect(analysed).toMatchObject({ verdict: 'violated', budgets: [{ verdict: 'violated' }, { verdict: 'proved' }] });
  });

  test('are unknown, with the gap, where the library may be worse than any witness', async () => {
    const { verdict, budgets } = await one('f(x in [0.6, 0.9]) = sin(x)', { maxUlps: 0.75 });
    expect(verdict).toBe('unknown');
    expect(Number(budgets[0].witness.ulpError)).toBeLessThan(0.75);
    expect(Number(budgets[0].bound)).toBeGreaterThan(0.75);
  });
});

describe('accounts', () => {
  test('an explanation adds up the steps of a loop at their one place', async () => {
    const source = 'f(x[8] in [1, 2]) =\n let s = 0 in for i in 0..8 do\n s = s + x[i] in s';
    const { contributions } = (await one(source, { explain: true })).explanation;
    expect(contributions).toMatchObject([{ subject: 'sum', line: 3, column: 8, share: '1' }]);
  });

  test('paths are symbolic without ranges, bounded with them, and capped', async () => {
    const body = 'if x * x < 2 then x else x + 1';
    const symbolic = await one(`f(x) = ${body}`, { paths: true });
    expect(symbolic.paths.map(({ stable, bound }) => [stable, bound])).toEqual(
      [true, true, false, false].map((stable) => [stable, null]),
    );
    const capped = await one(`f(x in [1, 2]) = ${body}`, { maxPaths: 2 });
    expect(capped.paths.map(({ bound }) => bound)).toEqual(['0', '2.22045e-16']);
    expect(capped.diagnostics.at(-1)).toMatchObject({ code: 'limit', message: expect.stringContaining('--max-paths') });
  });
});

describe('errors', () => {
  test.each([
    ['tolerance', -1],
    ['tolerance', Number.NaN],
    ['maxBoxes', 1.5],
    ['maxBoxes', 0],
    ['timeLimit', 0],
    ['maxError', '1e999999999'],
    ['maxError', ''],
    ['format', 'binary33'],
    ['rounding', 'up'],
    ['inputs', 'fuzzy'],
    ['method', 'newton'],
    ['language', 'fortran'],
    ['libmUlps', 0.25],
    ['libmUlps', { sqrt: 2 }],
    ['range', { x: [2, 1] }],
    ['range', { y: [1, 2] }],
    ['range', { 'x[0]': [1, 2] }],
    ['function', 'g'],
    ['ranges', { x: [1, 2] }],
    ['assumeStability', 'false'],
    ['maxEror', 1],
  ])('%s: %o is an OptionError', async (option, value) => {
    const error = await one(INCREMENT, { [option]: value }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(OptionError);
    expect(error.option).toBe(option);
  });

  test.each([
    ['a syntax error', 'f(x in [0, 1]) =\n  x + * 2', 7],
    ['a number used as an array, which only unfolding finds', 'f(x in [0, 1]) =\n  x[0]', expect.any(Number)],
  ])('%s is a located ProgramError', async (_, source, column) => {
    const error = await one(source, { file: 'a.fp' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ProgramError);
    expect(error).toBeInstanceOf(HalfulpError);
    expect(error).toMatchObject({ file: 'a.fp', line: 2, column });
  });
});

describe('supervision', () => {
  /** With no tolerance, a search goes on for as many boxes as it may. */
  const endless = { language: 'fp', tolerance: 0, maxBoxes: 1e12, method: 'interval' };
  const HARD = 'f(x in [1, 2], y in [1, 2], z in [1, 2]) = sin(x * y * z) / (x + y * z) - cos(x - y) * sin(z * x)';

  test('a timer aborts a search in progress', async () => {
    await expect(analyze(HARD, { ...endless, signal: AbortSignal.timeout(50) })).rejects.toHaveProperty(
      'name',
      'TimeoutError',
    );
  });

  test("an aborted signal's reason is the rejection", async () => {
    await expect(one(INCREMENT, { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  });

  test('an exception of the progress callback is not mistaken for a result', async () => {
    const onProgress = ({ boxes }) => {
      if (boxes > 0) throw new Error('mine');
    };
    await expect(analyze(HARD, { ...endless, onProgress })).rejects.toThrow('mine');
  });

  test('progress counts the functions up to the last', async () => {
    const seen = [];
    await analyze(`${INCREMENT}\ng(x in [1, 2]) = x`, {
      language: 'fp',
      onProgress: (p) => seen.push(`${p.done}/${p.total}`),
    });
    expect([...new Set(seen)]).toEqual(['0/2', '1/2', '2/2']);
  });

  test('a time limit ends the search with a bound, and says so', async () => {
    const result = await one(HARD, { ...endless, timeLimit: 0.05 });
    expect(result).toMatchObject({
      status: 'bounded',
      diagnostics: [{ code: 'note', message: expect.stringContaining('time limit') }],
    });
  });
});

test.each(['(and (<= 0 x 1) (== 0.5 0))', 'FALSE'])('no input meets %s', async (pre) => {
  const { results } = await analyze(`(FPCore (x) :pre ${pre} (/ 1 x))`, { language: 'fpcore' });
  expect(results).toMatchObject([{ status: 'empty', diagnostics: [{ code: 'empty' }] }]);
});

test.each([
  ['options', null],
  ['signal', { language: 'fp', signal: new AbortController() }],
  ['range', { language: 'fp', range: 'x=0:1' }],
])('%s of the wrong type is refused by name', async (option, options) => {
  const detail = expect.stringMatching(/^give an /);
  await expect(analyze('f(x) = x', options)).rejects.toMatchObject({ name: 'OptionError', option, detail });
});

test.each([
  ['c', 'double f(const double *v) { return v[0] / 3; }', 'v[4]'],
  ['c', 'double f(double m[3][2]) { return m[1][1] / 3; }', 'm[3][2]'],
  ['c', 'struct P { int n; float x; }; float f(struct P *p) { return p->x / 3; }', 'p->x'],
  ['ts', 'function f(p: { at: [number, number] }) { return p.at[1] / 3; }', 'p.at[2]'],
  ['js', 'function f(xs) { return xs.reduce((a, b) => a + b); }', 'xs[4]'],
  ['js', 'function f(p) { return p.x / 3; }', 'p.x'],
])('the range that is suggested in %s for %s gives it a bound', async (language, source, subject) => {
  const [skipped] = (await analyze(source, { language })).results;
  expect(skipped.diagnostics[0].message).toContain(`@range ${subject} [0, 1]`);
  const [annotated] = (await analyze(source.replace(/\w+ f\(/, `\n/** @range ${subject} [0, 1] */ $&`), { language }))
    .results;
  expect(annotated.status).toBe('bounded');
});

describe('an explanation', () => {
  const explained = async (source) => (await analyze(source, { language: 'fp', explain: true })).results[0];

  test('goes through a root near zero to the arithmetic that feeds it', async () => {
    const { explanation } = await explained('f(x in [0, 1], y in [0, 1]) = sqrt(abs(x * 3.1 - y * 0.7))');
    const sharesOf = (subject) => explanation.contributions.filter((part) => part.subject === subject);
    expect(sharesOf('product').reduce((sum, { share }) => sum + Number(share), 0)).toBeGreaterThan(0.5);
    expect(Number(sharesOf('square root')[0].share)).toBeLessThan(0.001);
  });

  test.each([
    'f(x in [0.1, 3], a in [0.25, 4], n in [1, 9]) = let t = 1 / tan(x / 2) in (n / 3, t, t / a)',
    'f(x in [-1, 1], y in [-1, 1]) = let l = x * x + y * y in x * (if l > 0 then 1 / sqrt(l) else 0)',
  ])('accounts for the size of the bound: %s', async (source) => {
    const { explanation, absoluteError, diagnostics } = await explained(source);
    const total = explanation.contributions.reduce((sum, { amount }) => sum + Number(amount), 0);
    expect(total).toBeGreaterThan(Number(absoluteError) / 4);
    expect(JSON.stringify([diagnostics, explanation.contributions])).not.toMatch(/Infinity|NaN/);
  });
});
