/** Roundabout ways to a module's state. Node shows that a caller's `poke` changes what `f` gives. */

import { expect, test } from 'vitest';
import { floatRun, objection, read, runByNode } from './support.js';

const source = (before, value) => `${before}\n/** @range x [0, 1] */ function f(x) { return x * ${value}; }`;

function expectChange(text, poke) {
  const run = new Function('module', 'exports', `${text}; return [f(0.5), (${poke}, f(0.5))];`);
  const exports = {};
  const [first, second] = run({ exports }, exports);
  expect(second).not.toBe(first);
}

const GAIN = 'class Gain { k = 1; set(v) { this.k = v; } } const a = new Gain();';

test.each([
  [`${GAIN} module.exports = a;`, 'module.exports.set(7)'],
  [`${GAIN} exports.all = { gains: [a] };`, 'exports.all.gains[0].set(7)'],
  [`${GAIN} exports.shared = () => a;`, 'exports.shared().set(7)'],
  [`${GAIN} Gain.shared = a; exports.get = function () { return Gain.shared; };`, 'exports.get().set(7)'],
  [
    'class A { n = 1; get k() { return this.n; } set k(v) { this.n = v; } } const a = new A(); exports.a = a;',
    'a.k = 7',
  ],
  ['function set(v) { this.k = v; } const other = { set }, a = { k: 1 }; a.set = set; exports.a = a;', 'a.set(7)'],
])('callers use the methods of what they are offered: %s', async (before, poke) => {
  expectChange(source(before, 'a.k'), poke);
  expect(await objection('js', source(before, 'a.k'))).toContain('may be changed');
});

test.each([
  `${GAIN} exports.Gain = Gain;`,
  `${GAIN} Gain.prototype.copy = function (b) { this.set(b.k); return this; }; exports.reset = (g) => g.copy(a);`,
  `${GAIN} Gain.UNITY = a; exports.Gain = Gain;`,
])('they leave a private instance and a constant alone: %s', async (before) => {
  expect(floatRun(await read('js', source(before, 'a.k')))(0.5)).toEqual([0.5]);
});

const C = 'const c = { k: 1 };';

test.each([
  [`${C} const r = Math.random() < 2 ? c : {};`, 'r.k = v', 'c.k'],
  [`${C} let r; if (Date.now() > 0) r = { inner: c };`, 'r.inner.k = v', 'c.k'],
  [`${C} let r = c; if (Date.now() < 0) r = {};`, 'r.k = v', 'c.k'],
  [`${C} const l = []; if (Date.now() > 0) l.push(c);`, 'l[0].k = v', 'c.k'],
  [`${C} const r = Date.now() ? { c } : {}; const s = r.c;`, 's.k = v', 'c.k'],
  [`${C} const d = new Date(); d.c = c;`, 'd.c.k = v', 'c.k'],
  [`${GAIN} const r = Date.now() ? a : null;`, 'r.set(v)', 'a.k'],
  [C, '(function (o) { arguments[0] = c; o.k = v; })({})', 'c.k'],
  [C, '(function (o) { o = c; arguments[0].k = v; })({})', 'c.k'],
  [C, "new Error('', { cause: c }).cause.k = v", 'c.k'],
  [C, '((parts) => { parts.map(() => c)[0].k = v; })`a`', 'c.k'],
  [`${C} class A { constructor() { return c; } } class B extends A { k = 7; }`, 'new B()', 'c.k'],
  ['const a = { set k(v) {}, get k() { return 1; } };', 'delete a.k', '(a.k ?? 3)'],
  ['const a = { set k(v) {}, get k() { return 1; } };', "Object.defineProperty(a, 'k', { value: v })", 'a.k'],
  ['const a = { length: 0 };', '[].push.call(a, v)', 'a.length'],
  ['const a = { Infinity: 1 };', 'a[v / 0] = v', 'a.Infinity'],
])('is changed: %s %s', async (before, code, value) => {
  const text = source(`${before} exports.poke = (v) => { ${code}; };`, value);
  expectChange(text, 'exports.poke(7)');
  expect(await objection('js', text)).toContain('may be changed');
});

test('an object that an unknown value may be is as it was, if nothing writes to that value', async () => {
  const before = `${C} const r = Math.random() < 2 ? c : {}; exports.peek = () => r.k;`;
  expect(floatRun(await read('js', source(before, 'c.k')))(0.5)).toEqual([0.5]);
});

// Node does not run these, since they would change its own built-ins.
test.each([
  ['let k = 1; Number.prototype.keep = function () { k = +this; };', 'k'],
  [`${C} Number.prototype.c = () => c; exports.poke = (v) => { (v + 1).c().k = v; };`, 'c.k'],
  ['K = 1; exports.poke = (v) => { (function () { this.K = v; })(); };', 'K'],
])('is changed by way of the built-ins: %s', async (before, value) => {
  expect(await objection('js', source(before, value))).toContain('may be changed');
});

test("a namespace's property is its variable", async () => {
  const before = `namespace N { export let o = { k: 0 }; export const c = { k: 1 }; export function aim() { o = c; } }
    export const poke = (v) => { N.aim(); N.o.k = v; };`;
  const text = `${source(before, 'N.c.k')} export { f };`;
  const { f, poke } = runByNode(text);
  poke(7);
  expect(f(1)).toBe(7);
  expect(await objection('ts', text)).toContain('may be changed');
});
