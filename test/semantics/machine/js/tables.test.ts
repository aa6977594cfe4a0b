import { expect, test } from 'vitest';
import { analyze, run } from '../../../../src/index.js';
import { bothWays, graphOf, read } from './support.js';

const source = (body, most = 10) => `const T = [0, 0.3, 0.5, 0.65, 0.75, 0.8, 0.9, 0.93, 0.97, 0.99, 1, 1];
  /** @range x [0, ${most}] */ export function f(x) { const u = x * 0.999, i = Math.floor(u); return ${body}; }`;
const BETWEEN = 'T[i] + (u - i) * (T[i + 1] - T[i])';

const sizeOf = async (text) => graphOf(await read('ts', text)).op.length;
const resultOf = async (text) => (await analyze(text, { language: 'ts' })).results[0];

test('three lookups cost no more than three times one', async () => {
  expect(await sizeOf(source(BETWEEN))).toBeLessThan(3 * (await sizeOf(source('T[i]'))));
});

test.each([10, 13])('a lookup agrees with Node at each place up to %i, and fails past the end', async (most) => {
  const points = Array.from({ length: 2 * most + 1 }, (_, i) => [i / 2]);
  const { node, machine } = await bothWays(source(BETWEEN, most), ['f'], points);
  expect(machine).toEqual(node);
  expect((await resultOf(source(BETWEEN, most))).status).toBe(most === 10 ? 'bounded' : 'unbounded');
});

test('a run outside the ranges finds its own place', async () => {
  const { results } = await run(source('T[i]', 1), { language: 'ts', at: { x: '2.5' } });
  expect(Number(results[0].float)).toBe(0.5);
});

test('interpolation costs only rounding, and a step is blamed on its index', async () => {
  expect(Number((await resultOf(source(BETWEEN))).absoluteError)).toBeLessThan(1e-15);
  const { absoluteError, diagnostics } = await resultOf(source('T[i]'));
  expect(Number(absoluteError)).toBeGreaterThanOrEqual(0.3);
  expect(diagnostics.map(({ message }) => message).join()).toContain('this index can differ between the two runs');
});
