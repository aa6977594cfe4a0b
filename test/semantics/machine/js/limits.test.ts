/** Functions whose conditionals multiply. */

import { expect, test } from 'vitest';
import { floatRun, graphOf, objection, read } from './support.js';

test('a recursion that is endless only in an arm that no run takes is read', async () => {
  const text = `const down = (n) => (n > 0 ? (n > -1 ? 1 : down(n)) : 2);
    /** @range x [-1, 1] */ function f(x) { return x * down(x); }`;
  expect(floatRun(await read('js', text))(0.5)).toEqual([0.5]);
});

test('lists whose lengths depend on many tests meet the limit on work', async () => {
  const text = `/** @range v[40] [-1, 1] */
    function f(v) { return v.filter((x) => x > 0).map((x, i) => x * i).filter((x) => x < 3).sort((p, q) => p - q)[0] ?? 0; }`;
  expect(await objection('js', text)).toMatch(/^limit/);
});

test('an arm that would meet it is left out, if the ranges rule it out', async () => {
  const text = `function sum(x) { const h = []; for (let i = 0; i < 60; i++) { const y = x * i - 7; if (y > 0) h.push(y / x); } return h.reduce((p, q) => p * q + 1, 0); }
    /** @range x [1, 5] */ function f(x) { return x > 33 ? sum(sum(sum(x))) : x / 4; }`;
  expect(graphOf(await read('js', text)).size).toBeLessThan(10);
});
