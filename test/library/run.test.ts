import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { analyze, run } from '../../src/index.js';
import { corpus, corpusPath, readCorpus } from '../support/corpus.js';

const one = async (source, options = {}) => (await run(source, { language: 'fp', ...options })).results.at(-1);

/** `Number` does not read hexadecimal floats. */
function toNumber(text) {
  const [, sign, whole, fraction = '', exponent] = /^(-?)0x([\da-f]+)(?:\.([\da-f]+))?p([-+]?\d+)$/i.exec(text) ?? [];
  return whole
    ? Number(`${sign}1`) * Number(`0x${whole}${fraction}`) * 2 ** (exponent - 4 * fraction.length)
    : Number(text);
}

describe('run', () => {
  test('gives the float, the real, the error, its ulps and the flags', async () => {
    // 0.1 + 0.2 is 0.3000000000000000444089..., and an ulp there is 2^-54.
    const result = await one('f() = 0.1 + 0.2');
    expect(toNumber(result.float)).toBe(0.1 + 0.2);
    expect(result).toMatchObject({ real: '0.3', error: '4.44089e-17', ulps: '0.8', flags: ['inexact'] });
  });

  test('gives both runs the same float, unless inputs are rounded', async () => {
    expect(await one('f(x) = x', { at: { x: 0.1 } })).toMatchObject({ error: '0' });
    expect(await one('f(x) = x', { at: { x: 0.1 }, inputs: 'rounded' })).toMatchObject({
      real: '0.1',
      error: '5.55111e-18',
    });
  });

  test.each([
    ['1 / x', '0', 'Infinity', 'division-by-zero'],
    ['1 / x', '-0', '-Infinity', 'division-by-zero'],
    ['sqrt(x)', '-1', 'NaN', 'invalid'],
    ['x * x', '1e200', 'Infinity', 'overflow'],
    ['x - x', 'Infinity', 'NaN', 'invalid'],
  ])('%s at %s is %s', async (body, x, float, flag) => {
    const result = await one(`f(x) = ${body}`, { at: { x } });
    expect(result).toMatchObject({ float, error: null, flags: expect.arrayContaining([flag]) });
    expect(result.diagnostics[0].code).toBe(flag);
  });

  test('follows each run through a loop for as long as it goes', async () => {
    // In floats, a thousand tenths fall short of 100.
    const result = await one('f(x) = let t = 0, n = 0 in while t < x do t = t + 0.1, n = n + 1 in n', {
      at: { x: 100.0 },
    });
    expect(result).toMatchObject({ float: '1001', real: '1000', diagnostics: [{ code: 'unstable-test' }] });
  });

  test('takes an array whole, as one value or by element, and infers an open size', async () => {
    const sum = (size) => `f(v[${size}]) = let s = 0 in for i in 0..size(v) do s = s + v[i] in s`;
    const float = async (size, at) => (await one(sum(size), { at })).float;
    expect(await float(3, { v: [1, 2, 4] })).toBe('7');
    expect(await float(3, { v: 1, 'v[2]': 8 })).toBe('10');
    expect(await float('n', { v: '1,2,4,8' })).toBe('15');
    await expect(float(3, { v: [1, 2] })).rejects.toThrow('give 1 or 3');
  });

  test('describes the worst of several results', async () => {
    const result = await one('f(x) = (x, x + 0.1)', { at: { x: 0 } });
    expect(result).toMatchObject({ real: '0.1', elements: [{ error: '0' }, { error: '5.55111e-18' }] });
  });

  test("falls back on FPCore's :example", async () => {
    const source = '(FPCore (x y) :example ([x 3] [y 4]) (* x y))';
    expect((await one(source, { language: 'fpcore', at: { y: 5 } })).float).toBe('15');
  });

  test('runs the functions that it has values for, and passes over no value', async () => {
    const source = 'g(x) = x\nf(x, y, z) = x + y + z';
    expect((await run(source, { language: 'fp', at: { x: 1 } })).results.map((result) => result.function)).toEqual([
      'g',
    ]);
    await expect(one(source, { at: { x: 1, y: 2 } })).rejects.toThrow("'f' has no value for 'z'");
    await expect(one(source, { at: { x: 1 }, function: 'f' })).rejects.toThrow("'f' has no value for 'y', 'z'");
    await expect(one(source, { at: { x: 1, w: 2 } })).rejects.toThrow("no parameter is called 'w'");
    await expect(one(source, { at: { x: '0,5' } })).rejects.toThrow('no comma');
  });

  test.each([
    ['exact inputs', 'f(x in [1, 2], y in [3, 4]) = x / y - y * x', {}],
    ['rounded inputs', 'f(x in [1, 2], y in [3, 4]) = x / y - y * x', { inputs: 'rounded', format: 'binary32' }],
    ['a stated error', 'f(x in [1, 2] +- 1e-6) = x * x', {}],
    ['an array in a decimal format', 'f(v[3] in [1, 2]) = v[0] * v[1] / v[2]', { format: 'decimal32' }],
    ['a flip', 'f(x in [0, 10]) = if x * x - x >= 0 then x / 10 else x * x + 2', { inputs: 'rounded' }],
  ])('replays a witness with %s', async (_, source, model) => {
    const [{ witness }] = (await analyze(source, { language: 'fp', witness: true, ...model })).results;
    const result = await one(source, { at: witness.inputs, ...model });
    expect(Number(witness.error)).toBeGreaterThan(0);
    expect(result.error).toBe(witness.error);
    expect(result.diagnostics.filter(({ code }) => code === 'note')).toEqual([]);
  });
});

describe.skipIf(!corpus)("FPBench's sanity tests", () => {
  test('give their :spec, except with the operations that the manual lists as unsupported', async () => {
    const unsupported = new Set();
    let agreed = 0;
    for (const file of readdirSync(corpusPath('corpus', 'fpbench-tests', 'sanity'))) {
      const text = readCorpus('corpus', 'fpbench-tests', 'sanity', file);
      const cores = text.replace(/;.*/g, '').split('(FPCore');
      const specs = cores.flatMap((core) => /:spec\s+(\S+)/.exec(core)?.[1] ?? []);
      const { results } = await run(text, { file });
      const specified = results.filter((result) =>
        cores.some((core) => core.includes(`"${result.function}"`) && core.includes(':spec')),
      );
      expect(specified).toHaveLength(specs.length);
      for (const [i, { float, diagnostics, function: name }] of specified.entries()) {
        if (float === null) unsupported.add(/(\w+) is not supported/.exec(diagnostics[0].message)[1]);
        else expect(toNumber(float) + 0, name).toBe(Number(specs[i]) + 0);
        agreed += Number(float !== null);
      }
    }
    const page = readFileSync(new URL('../../docs/fpcore-and-pvs.md', import.meta.url), 'utf8');
    const listed = [...page.matchAll(/^\|.*\|(.*)\|$/gm)].map(([, lastColumn]) => lastColumn).join();
    expect([...unsupported].filter((name) => !listed.includes(`\`${name}\``))).toEqual([]);
    expect(agreed).toBeGreaterThan(220);
  });
});

test('states the assumptions that the bound would', async () => {
  const source =
    '/** @range v[2] [0, 1] */\nexport function f(v: number[], k = 2) { return Math.tanh(v[0]) * k + v[1]; }';
  const [ran] = (await run(source, { language: 'ts', at: { 'v[0]': 0.5, 'v[1]': 1 } })).results;
  expect(ran.assumptions).toMatchObject({ libmUlpsEach: { tanh: '2.5' }, defaults: ['k'] });
  expect(ran.assumptions).toEqual((await analyze(source, { language: 'ts' })).results[0].assumptions);
});
