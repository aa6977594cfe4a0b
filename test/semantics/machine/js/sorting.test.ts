import { expect, test } from 'vitest';
import { run } from '../../../../src/index.js';
import { bothWays, objection, XY } from './support.js';

const source = (body) => `${XY} export function f(x, y) { ${body} }`;

test.each(['[0, -0]', '[-0, 0]', '[0, -0, 0, x * x]', '[NaN, 1, -0]'])(
  'Float64Array.from(%s) is sorted as in Node',
  async (list) => {
    const { node, machine } = await bothWays(
      source(`return Math.atan2(Float64Array.from(${list}).sort()[0], -1) * y;`),
      ['f'],
    );
    expect(machine).toEqual(node);
  },
);

test('a zero that is computed is sorted by its sign in a run', async () => {
  const text = source('return Math.atan2(new Float64Array([x * 0, y * 0]).sort()[0], -1);');
  const { results } = await run(text, { language: 'ts', at: { x: '1', y: '-1' } });
  expect(results[0].float).toMatch(/^-/);
});

test.each([
  'let n = 0; [x, y, 1].sort((p, q) => (n++, p - q)); return n;',
  'const seen = []; new Float64Array([x, y]).toSorted((p, q) => { if (p < q) seen.push(p); return p - q; }); return seen.length;',
])('a comparison with effects is refused: %s', async (body) => {
  expect(await objection('ts', source(body))).toContain('sorting by a function that changes something');
});

test('one that only changes its own variables is not', async () => {
  const body = 'return [x, y, 1].sort((p, q) => { const d = [p]; d[0] -= q; return d[0]; })[1];';
  const { node, machine } = await bothWays(source(body), ['f']);
  expect(machine).toEqual(node);
});
