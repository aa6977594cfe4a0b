/** What the machine cannot do is refused, by name and at its line, and only where a run may get to it. */

import { describe, expect, test } from 'vitest';
import { analyze } from '../../../../src/index.js';
import { floatRun, objection, read } from './support.js';

/** `before` is on line 1, and the body of `f` on line 3. */
const source = (before, body) => `${before}\n/** @range x [0, 1] */ export function f(x: number) {\n${body}\n}`;

const analysed = async (text, options = {}) =>
  (await analyze(text, { language: 'ts', ...options })).results.filter(({ status }) => status !== 'skipped');

function refusals(cases) {
  test.each(cases)('%s: %s %s', async (words, before, body, line = 3) => {
    const found = await objection('ts', source(before, body));
    expect(found).toContain(`unsupported at ${line}: `);
    expect(found).toContain(words);
  });
}

describe('constructs', () =>
  refusals([
    ['`Math.random`', '', 'return x * Math.random();'],
    ['rounding a number through its text', '', 'return +x.toFixed(2);'],
    ['`this.gain`', '', 'return x * this.gain;'],
    ['`async`', 'async function g(t) { return t; }', 'return g(x);', 1],
    ['a generator', 'function* g() { yield 1; }', 'return x * [...g()][0];', 1],
    ["'library', which was not found", 'import { g } from "library";', 'return g(x);'],
    ["'mathjs'", 'import * as Math from "mathjs";', 'return Math.sin(x);'],
    ['`elsewhere` is not defined', '', 'return x * elsewhere;'],
    ['a length that depends on an input', '', 'return new Array(Math.floor(x * 9)).length;'],
    ['may not be a whole number', '', 'return [1, 2][x];'],
    ['cannot be changed', '', 'const a = Object.freeze([x]); a[0] = 1; return a[0];'],
    ['cannot be changed', '', 'const o = Object.create(Object.freeze({ k: 1 })); o.k = x; return o.k;'],
    ['hides a parameter', 'function g(a, b = () => a) { var a = 5; return b(); }', 'return g(x);', 1],
    ['of an infinity', '', 'return x + Math.atan(Infinity);'],
    ['before its declaration', 'const a = g(); function g() { return a; }', 'return x * a;', 1],
    ['neither returns nor stores a number', '', 'return x + "1";', 2],
  ]));

describe('what a function may change is not known on entry', () =>
  refusals(
    [
      ['let k = 1; export function set(g) { k = g; }', 'return x * k;'],
      ['let k = 1; function never() { k++; }', 'return x * k;'],
      ['let k = 1; setTimeout(() => k++);', 'return x * k;', '`setTimeout`', 1],
      ['let k = 0;', 'return x * k++;', 'line 3'],
      ['const T = [1]; export const set = (v) => { T[0] = v; };', 'return x * T[0];'],
      ['const T = [1]; export const set = (v) => { const U = { T }; U.T[0] = v; };', 'return x * T[0];'],
      [
        'const T = [1]; const zero = (v) => { v[0] = 0; }; export const reset = () => [T].forEach(zero);',
        'return x * T[0];',
      ],
      ['const T = [1]; export const add = (v) => T.push(v);', 'return x * T.length;', 'changed on line 1'],
      [
        'const T = [[1]]; export function reset() { for (const row of T) row.fill(0); }',
        'return x * T[0][0];',
        'changed on line 1',
      ],
      [
        'class V { x = 1; set(t) { this.x = t; } } const v = new V(); export const move = (t) => v.set(t);',
        'return x * v.x;',
      ],
      [
        'class V { x = 1; into(out) { out.x = 2; } } const v = new V(); export const move = (u) => u.into(v);',
        'return x * v.x;',
      ],
      ['const o = { k: 1, set(t) { this.k = t; } }; export default o;', 'return x * o.k;'],
      ['const o = {}; export const set = (name, t) => { o[name] = t; };', 'return x * (o.k ?? 1);'],
      ['const o = { k: 1 }; export const set = (p) => Object.assign(o, p);', 'return x * o.k;', 'changed on line 1'],
      [
        'const T = Float64Array.of(1); const U = new Uint8Array(T.buffer); export const set = () => { U[0] = 1; };',
        'return x * T[0];',
      ],
      ['export const patch = () => { Math.sin = (t) => t; };', 'return Math.sin(x);'],
      ['import { g } from "library"; const T = [1]; export const pass = () => g({ T });', 'return x * T[0];'],
    ].map(([before, body, words = 'may be changed on line 1', line = 3]) => [words, before, body, line]),
  ));

describe('what the top level may change where it cannot be run is not known', () =>
  refusals([
    ['`register`', 'const T = [1]; register({ T });', 'return x * T[0];', 1],
    ['`fast`', 'Object.assign(Math, fast);', 'return Math.sin(x);', 1],
    ['`name`', 'const M = globalThis.Math; M[name] = 0;', 'return Math.cos(x);', 1],
    [
      '`Math.random`',
      'let k = 1; function draw() { if (Math.random() < 0.5) k = 2; } draw(); const twice = 2 * k;',
      'return x * twice;',
      1,
    ],
    ['`Date`', 'let k = 1; try { new Date(); } catch { k = 2; }', 'return x * k;', 1],
  ]));

test('a table that functions only read stays known', async () => {
  const before =
    'const T = [3], U = [0]; const copy = (to, from) => { to[0] = from[0]; }; export const g = () => copy(U, T.map((t) => t));';
  expect(floatRun(await read('ts', source(before, 'return x * T[0];')))(0.5)).toEqual([1.5]);
});

test('a variable that is not known may be given a range', async () => {
  const text =
    'let k = 1; const o = { g: 1, h: 3 }; export function set(t) { k = o.g = t; }\n/** @range x [0, 1] @range k [1, 2] @range o.g [1, 2] */ const f = (x) => x * k + o.g * o.h;';
  expect(floatRun(await read('ts', text))(0.5, 2, 1.5)).toEqual([5.5]);
});

test('every obstacle is listed', async () => {
  const [result] = await analysed(
    source('', 'const r = Math.random();\nif (r > x) return elsewhere(x);\nreturn r + new Date().getTime();'),
  );
  expect(result.status).toBe('unsupported');
  expect(result.diagnostics.map(({ line, message }) => `${line} ${message.match(/`.*?`/)}`)).toEqual([
    '3 `Math.random`',
    '4 `elsewhere`',
    '5 `Date`',
  ]);
});

test('an obstacle under a test counts only if a run may get to it', async () => {
  const guarded = (limit) =>
    source('', `if (x > ${limit}) return Math.random();\nif (x < -1) return Date.now();\nreturn x / 3;`);
  expect(await analysed(guarded(2))).toMatchObject([{ status: 'bounded' }]);
  expect(await analysed(guarded(0.5))).toMatchObject([
    { status: 'unsupported', diagnostics: [{ code: 'unsupported', line: 3 }, { line: 4 }] },
  ]);
});

test.each([
  ['if (x >= 1) throw new Error(); return x;', 'a `throw`'],
  ['if (x >= 1) return; return x;', 'the end of a function that must return a value'],
  ['return x < 1 ? x : NaN;', 'a NaN'],
  ['function g(t) { if (t >= 1) throw t; } const h = (t) => g(t); h(x); return x;', 'a `throw`'],
  ['let y; if (x < 1) y = 1; return y;', 'has not been assigned'],
  ['return [1, 2][Math.floor(2 * x)];', 'out of bounds'],
  ['const o = x < 1 ? { a: x } : null; return o.a;', 'of `null`'],
  ['isNaN(1 / (1 - x)); return x;', 'divides by zero'],
])('%s fails, and only at 1', async (body, words) => {
  const [result] = await analysed(source('', body));
  expect(result).toMatchObject({
    status: 'unbounded',
    diagnostics: [{ message: expect.stringContaining(words), inputs: { x: '1' } }],
  });
  expect(await analysed(source('', body), { range: { x: [0, 0.9] } })).toMatchObject([{ status: 'bounded' }]);
});

test('code that is not run is no obstacle', async () => {
  const before =
    'import fs from "fs"; class A<T> { #p?: T; async *m() { return /x/.test(fs.name); } } enum E { A } await go();';
  expect(floatRun(await read('ts', source(before, 'return x + 1;')))(0.5)).toEqual([1.5]);
});

test("one function's bad annotation costs no other its result", async () => {
  const text =
    '/** @rnage x [0, 1] */ const f = (x) => x;\n/** @range y [0, 1] */ const g = (x) => x;\n// @range z [0, 1]\nconst k = 1;\n/** @range x [0, 1] */ const h = (x) => x / 3;';
  const { results, errors } = await analyze(text, { language: 'js' });
  expect(results.map(({ status, diagnostics }) => [status, diagnostics[0]?.code])).toEqual([
    ['unsupported', 'error'],
    ['unsupported', 'error'],
    ['bounded', undefined],
  ]);
  expect(errors).toMatchObject([{ line: 3, message: expect.stringContaining('belongs to no function') }]);
  await expect(analyze(text, { language: 'js', function: 'f' })).rejects.toThrow("did you mean '@range'");
});

test.each([
  ['two nested loops', 'let s = x; for (let i = 0; i < 1e5; i++) for (let j = 0; j < 1e5; j++) s += x; return s;'],
  [
    'a recursion of 2^60 calls',
    'const g = (t, n) => (n === 0 ? t : g(t * 0.3, n - 1) + g(t + 0.1, n - 1)); return g(x, 60);',
  ],
  ['a loop that never ends', 'let s = x; while (true) s += x;'],
])('%s meets a limit', async (_, body) => {
  expect(await objection('ts', source('', body))).toMatch(/^limit at 3/);
});
