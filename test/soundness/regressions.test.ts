/** Programs that once got a bound which a real run of theirs exceeds. */

import { describe, expect, test } from 'vitest';
import { parseNumber } from '../../src/fp754/decimal.js';
import { toDouble } from '../../src/fp754/round.js';
import { analyze, check, run } from '../../src/index.js';

const RANGE = '/** @range x [1, 2] */\n';

async function resultOf(language, source, options = {}) {
  const { results } = await analyze(source, { language, function: 'f', ...options });
  return results[0];
}

describe('C', () => {
  // Each value is what gcc -frounding-math gives after fesetround(FE_TOWARDZERO).
  test.each([
    ['a literal', '', 'return 0.1;', '0x1.999999999999ap-4'],
    ['a float literal', '', 'return 0.1f;', '0x1.99999ap-4'],
    ['a constant of math.h', '#include <math.h>', 'return M_SQRT2;', '0x1.6a09e667f3bcdp0'],
    ['a constant of the file', 'static const double K = 1.0 / 10;', 'return K;', '0x1.999999999999ap-4'],
    ['a static local', '', 'static const double k[] = {1.0 / 10}; return k[0];', '0x1.999999999999ap-4'],
    ['any other local', '', 'const double k = 1.0 / 10; return k;', '0x1.9999999999999p-4'],
  ])('in a directed mode, %s rounds as a compiler has it', async (_, above, body, float) => {
    const source = `${above}\n${RANGE}double f(double x) { ${body} }`;
    const { results } = await run(source, { language: 'c', rounding: 'toZero', at: { x: 1 } });
    expect(results[0].float).toBe(float);
  });

  test('literals that a directed mode would round alike do not cancel their errors', async () => {
    const source = `${RANGE}double f(double x) { return 0.4 - 0.3; }`;
    const { absoluteError } = await resultOf('c', source, { rounding: 'toNegative' });
    expect(Number(absoluteError)).toBeGreaterThan(3.33e-17);
  });

  test('an end that rounds otherwise by way of a double takes in both floats', async () => {
    // Just under the tie of 1 + 2^-23 and 1 + 2^-22. As a double it is the tie, which goes to the even one.
    const source = '/** @range x [1, 1.00000017881393432] */\nfloat f(float x) { return x - 1; }';
    expect(Number((await resultOf('c', source)).range[1])).toBeGreaterThanOrEqual(2 ** -22);
  });

  test('a float rounds on becoming a double that --format has narrowed', async () => {
    const { absoluteError } = await resultOf('c', `${RANGE}double f(float x) { return x; }`, { format: 'binary16' });
    expect(Number(absoluteError)).toBeGreaterThanOrEqual(2 ** -11);
  });

  test.each([
    '__attribute__((optimize("fast-math")))',
    '__attribute__((__optimize__("-fassociative-math")))',
    '#pragma GCC optimize ("unsafe-math-optimizations")\n',
  ])('%s leaves no bound', async (option) => {
    const source = `${option} double f(double x) { return x + 0.1 - 0.1; }`;
    const { status, diagnostics } = await resultOf('c', source, { range: { x: [1, 2] } });
    expect(status).toBe('unsupported');
    expect(diagnostics[0].message).toMatch(/change the arithmetic/);
  });

  test('a pointer into the middle of an array is not called out of bounds', async () => {
    const source = `double second(const double *v) { return v[1]; }
      ${RANGE}double f(double x) { double v[3] = {1, 2, x}; return second(&v[1]); }`;
    expect(await resultOf('c', source)).toMatchObject({ status: 'bounded', absoluteError: '0' });
  });
});

describe('a store into a Float32Array is not taken to be exact', () => {
  const BODY = '{ out[0] = x; return out[0]; }';
  const tagged = (...tags) => `/**\n * @range x [1, 2]\n${tags.map((tag) => ` * ${tag}\n`).join('')} */\n`;

  test.each([
    ['js', `${RANGE}function f(x, out = new Float32Array(1)) ${BODY}`],
    ['js', `${tagged('@type {(x: number, out: Float32Array) => number}')}const f = (x, out) => ${BODY}`],
    ['js', `/** @typedef {Float32Array} Vec */\n${tagged('@param {Vec} out')}function f(x, out) ${BODY}`],
    ['js', `${tagged('@param {Object} o', '@param {Float32Array} o.v')}function f(x, o) { o.v[0] = x; }`],
    ['js', `${tagged('@param {{out: Float32Array}} options')}function f(x, { out }) ${BODY}`],
    ['ts', `type F = (x: number, out: Float32Array) => number;\n${RANGE}const f: F = (x, out) => ${BODY}`],
  ])('%s: %s', async (language, source) => {
    expect(Number((await resultOf(language, source)).absoluteError)).toBeCloseTo(2 ** -24, 12);
  });

  test('but an array beside one still holds doubles', async () => {
    const source = `${tagged('@param {Float32Array} other')}function f(x, out, other) ${BODY}`;
    expect((await resultOf('js', source)).absoluteError).toBe('0');
  });
});

test.each(['new Float64Array(5 / 2)', 'Array.from({ length: 2.5 }, () => 0)'])('%s has two elements', async (array) => {
  const { range } = await resultOf('js', `${RANGE}function f(x) { return ${array}.length; }`);
  expect(range).toEqual(['2', '2']);
});

test.each([
  ['f(x: int): double = x * x * x', 64],
  ['f(x: double): single = x', 2 ** -5],
  ['g(y: single): single = y\nf(x: double): double = g(x)', 2 ** -5],
])('PVS rounds to the declared type in %s', async (declarations, halfUlp) => {
  const source = `t: THEORY BEGIN\n${declarations}\nEND t`;
  const { absoluteError } = await resultOf('pvs', source, { inputs: 'exact', range: { x: [1, 1e6] } });
  expect(Number(absoluteError)).toBe(halfUlp);
});

test.each([
  '(FPCore (INFINITY x) :pre (or (<= 0 x 1) (> x INFINITY)) x)',
  '(FPCore (x) :pre (let ([INFINITY 3]) (or (<= 0 x 1) (> x INFINITY))) x)',
])('a variable is not mistaken for infinity in %s', async (source) => {
  await expect(analyze(source, { language: 'fpcore' })).rejects.toThrow(/another name/);
});

describe('an operand that is short-circuited does not overflow', () => {
  test.each([
    ['js', '/** @range x [0, 1e200] */ function f(x) { return x < 1e100 && x * x > 4 ? 1 : 0; }'],
    ['c', '/* @range x [0, 1e200] */ double f(double x) { return x > 1e100 || x * x > 4 ? 1 : 0; }'],
    ['fpcore', '(FPCore (x) :pre (<= 0 x 1e200) (if (and (< x 1e100) (> (* x x) 4)) 1 0))'],
  ])('%s', async (language, source) => {
    const { results, files } = await analyze(source, { language, certificates: true });
    expect(results).toMatchObject([{ status: 'bounded' }]);
    expect(await check([...files.values()][0], { source, language })).toMatchObject({ valid: true });
  });

  test('but one that runs does, at an input where it runs', async () => {
    const source = '/** @range x [0, 1e300] */ function f(x) { return x < 1e200 && x * x > 4 ? 1 : 0; }';
    const [{ code, inputs }] = (await resultOf('js', source)).diagnostics;
    expect(code).toBe('overflow');
    expect(toDouble(parseNumber(inputs.x))).toBeLessThan(1e200);
  });
});

test('a test of a tangent can flip next to a large multiple of pi', async () => {
  // The real tangent is -3.39700765979720076e-18, which is below the threshold. Both round to the same double.
  const source = `/** @range x [28922353.34055676, 28922353.34055676] */
    function f(x) { return Math.tan(x) < -3.3970076597972007e-18 ? 1 : 0; }`;
  expect(Number((await resultOf('js', source)).absoluteError)).toBeGreaterThanOrEqual(1);
});
