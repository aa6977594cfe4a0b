/** The machine against Node: the float run must agree in every bit, and must fail where Node does. */

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scaled } from '../../../soundness/precise.js';
import { generate } from './generate.js';
import { bothWays, runByNode, XY } from './support.js';

const FIRST_SEED = Number(process.env.HALFULP_SEED ?? 1);

const annotated = (text) => text.replace(/^export /gm, `${XY} export `);
const objects = readFileSync(new URL('fixtures/objects.ts', import.meta.url), 'utf8');
const meaning = readFileSync(new URL('fixtures/meaning.ts', import.meta.url), 'utf8');
const corners = readFileSync(new URL('fixtures/corners.ts', import.meta.url), 'utf8');

test.each([
  ['objects, closures and modules', annotated(objects)],
  ['iterators, holes and other corners', annotated(corners)],
  [
    'numbers, arrays and statements',
    annotated(meaning.replaceAll('_: number', 'y: number')).replace(
      `${XY} export function awkwardNames`,
      'function awkwardNames',
    ),
  ],
])('agrees on %s', async (_, text) => {
  const names = Object.keys(runByNode(text));
  expect(names.length).toBeGreaterThan(15);
  const { node, machine } = await bothWays(text, names);
  expect(machine).toEqual(node);
});

test.each(Array.from({ length: scaled(3) }, (_, i) => FIRST_SEED + i))(
  'agrees on generated programs, seed %i',
  async (seed) => {
    const { text, names } = generate(20, seed);
    const { node, machine } = await bothWays(text, names);
    expect(machine).toEqual(node);
    expect(node.filter(([, , outcome]) => outcome !== 'fails').length).toBeGreaterThan(node.length / 2);
  },
);

const MODULES = [
  'const T = [1, 2]; T[0] = 3;',
  'const T = [1, 2]; T.reverse();',
  'const U = { a: [1] }; const { a: T } = U; U.a[0]++;',
  'const T = [1]; for (const row of [T]) row[0] = 2;',
  'const T = [1]; function spoil(v) { const w = v; w[0] = 2; } spoil(T);',
  'const T = [1]; T.forEach((_, i, all) => { all[i] = 2; });',
  'const T = [1]; [T[0]] = [2];',
  'var T = [later]; var later = 2; T[0] ??= 5;',
  'const T = Float32Array.of(0.1); new Uint8Array(T.buffer)[0] = 1;',
  'const T = [1]; Math.random(); /x/.test("x"); T[0] = 4;',
  'const k = 9; namespace A { export const k = 2; } namespace A { export const j = k; } const T = [A.j];',
  'namespace A { export namespace B { export const k = 2; } } namespace A { export namespace B { export const j = k + 1; } } const T = [A.B.k * A.B.j];',
  'const A = 9; enum E { A = 2 } enum E { B = A * 2 } const T = [E.B];',
  'namespace A { export function g() { return 1; } export const h = () => g(); } A.g = () => 2; const T = [A.h()];',
  'const T = [(function () { arguments[3] = 1; return arguments.length; })(0)];',
  'const T = [(function () { arguments.length = 0; return arguments[0]; })(5)];',
  'const T = [new Error("", { cause: 3 }).cause ?? 1];',
];

test.each(MODULES)('starts from what the top level leaves: %s', async (before) => {
  const { node, machine } = await bothWays(`${before}\n${XY} export const f = (x, y) => x * T[0] + y;`, ['f']);
  expect(machine).toEqual(node);
});

test('a whole power that the machine takes to be exact is exact in Node', () => {
  for (let base = 1; base < 3000; base++) {
    for (let n = 0n; n < 60n && BigInt(base) ** n < 2n ** 53n; n++)
      expect(base ** Number(n)).toBe(Number(BigInt(base) ** n));
  }
  for (let [n, power] = [0, 1]; n <= 1022; n++, power *= 2) expect([2 ** n, 2 ** -n]).toEqual([power, 1 / power]);
});
