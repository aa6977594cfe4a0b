/** What a report says of a module's data: that it took them to stay, or why it could not. */

import { expect, test } from 'vitest';
import { graphOf, objection, read } from './support.js';

const source = (before, body) => `${before}\n/** @range x [1, 2] */ export function f(x) { ${body} }`;

const premisesOf = async (text, files) => graphOf(await read('js', text, files)).premises.others;

const VECTOR =
  'export class V { constructor(k) { this.k = k; } set(k) { this.k = k; } static ONE = new V(1); static EPS = 0.1; }';

test.each([
  [VECTOR, 'return V.ONE.k * x;', 'V.ONE'],
  [VECTOR, 'return V.ONE.k * x + V.EPS;', 'V.ONE or V.EPS'],
  [VECTOR, 'return x > 1.5 ? V.ONE : new V(x);', 'V.ONE'],
  ['export const config = { k: 0.1 };', 'return config.k * x;', 'config'],
  ['export const config = {};', 'return (config.k ?? 0.1) * x;', 'config'],
  ['export const config = { k: 0.1 }; const own = config;', 'return { ...own }.k * x;', 'config'],
  ['export const config = { isOn: true };', 'return config.isOn ? x / 3 : x;', 'config'],
  ['export const T = [[0.1], [0.2]];', 'return T.reduce((sum, [k]) => sum + k, x);', 'T'],
  ['export const T = new Float32Array([0.1]);', 'return T[0] * x;', 'T'],
  ['export const T = Object.freeze({ inner: { k: 0.1 } });', 'return T.inner.k * x;', 'T.inner'],
  ['const T = [0.1]; export const table = () => T;', 'return T[0] * x;', 'T'],
  ['export function A() {} A.prototype.k = 0.1;', 'return new A().k * x;', 'A.prototype.k'],
])('data that callers can reach are named: %s %s', async (before, body, names) => {
  expect(await premisesOf(source(before, body))).toEqual([`no other code changes ${names}`]);
});

test('so are those of another file', async () => {
  const files = { 'a.js': 'export const T = [0.1];', 'b.js': 'exports.k = 0.1;' };
  const text = source("import { T } from './a.js'; const b = require('./b.js');", 'return T[0] * b.k * x;');
  expect(await premisesOf(text, files)).toEqual(['no other code changes T or b']);
});

test('one that no variable names goes by its key', async () => {
  const text = 'exports.k = 0.1; /** @range x [1, 2] */ function f(x) { return exports.k * x; }';
  expect(await premisesOf(text)).toEqual(['no other code changes the property k']);
});

test.each([
  ['const T = [0.1];', 'return T[0] * x;'],
  ['export const k = 0.1;', 'return k * x * Math.PI;'],
  ['export const T = Object.freeze([0.1]);', 'return T[0] * x;'],
  ['export const config = { k: 0.1 }; const { k } = config;', 'return k * x;'],
  [VECTOR, 'return new V(x).k / 3;'],
  ['export function A(k) { this.k = k; } A.prototype.k = 0;', 'return new A(x).k / 3;'],
])('others are not: %s %s', async (before, body) => {
  expect(await premisesOf(source(before, body))).toEqual([]);
});

test('nor is one that has a range', async () => {
  const text = 'export const c = { k: 0.1 }; /** @range c.k [0, 1] */ export function f() { return c.k / 3; }';
  expect(await premisesOf(text)).toEqual([]);
});

test.each([
  ['const cache = new Map();', 'if (!cache.has(x)) cache.set(x, x / 3); return cache.get(x);'],
  ['const cache = new Set();', 'const isOld = cache.has(x); cache.add(x); return isOld ? x : x / 3;'],
  ['const cache = {};', 'return x in cache ? cache[x] : (cache[x] = x / 3);'],
  ['const cache = {};', "const key = 'at ' + x; return (cache[key] ??= x / 3);"],
  ['const cache = {};', 'return (cache[Math.floor(x)] ??= Math.floor(x) / 3);'],
])('a cache is named, and no range is proposed for it: %s %s', async (before, body) => {
  const message = await objection('js', source(before, body));
  expect(message).toMatch(/`cache` may be changed .*if it is a cache, analyse the calculation without it/);
  expect(message).not.toContain('@range');
});

test('an inherited `Symbol.hasInstance` is refused', async () => {
  const before = 'class A { static [Symbol.hasInstance]() { return true; } } class B extends A {}';
  expect(await objection('js', source(before, 'return {} instanceof B ? x / 3 : x;'))).toContain(
    '`Symbol.hasInstance`',
  );
});
