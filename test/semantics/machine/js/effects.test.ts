/** What functions may change of their module, and what they cannot. Node shows which is which. */

import { expect, test, vi } from 'vitest';
import { Writes } from '../../../../src/semantics/machine/js/effects/writes.js';
import { floatRun, graphOf, objection, read } from './support.js';

const source = (before, body) => `${before}\n/** @range x [0, 1] */ function f(x) { ${body} }`;

/** The results of `f` before and after a call of `poke`. */
const inNode = (text) => new Function('exports', `${text}; return [f(0.5), (exports.poke(7), f(0.5))];`)({});

/** As if each search had run out of work, and given way to a coarse one. */
async function coarsely(work) {
  const { solve } = Writes.prototype;
  const spy = vi.spyOn(Writes.prototype, 'solve').mockImplementation(function () {
    return this.sink !== undefined && solve.call(this);
  });
  return work().finally(() => spy.mockRestore());
}

test.each([
  [
    'const c = { k: 1 }; const m = new Map([[1, c]]); exports.poke = (v) => { for (const [, o] of m) o.k = v; };',
    'return c.k * x;',
  ],
  ['const c = { k: 1 }; exports.poke = (v) => { try { throw c; } catch (e) { e.k = v; } };', 'return c.k * x;'],
  [
    'const c = { k: 1 }; exports.poke = (v) => { function* g() { yield c; } for (const o of g()) o.k = v; };',
    'return c.k * x;',
  ],
  ['const c = { k: 1 }; exports.poke = (v) => { const o = { get c() { return c; } }; o.c.k = v; };', 'return c.k * x;'],
  ['const c = { k: 1 }; exports.poke = (v) => { const o = { set c(q) { q.k = v; } }; o.c = c; };', 'return c.k * x;'],
  [
    'const c = { k: 1 }; class W { get c() { return c; } } exports.poke = (v) => { new W().c.k = v; };',
    'return c.k * x;',
  ],
  ['class C { k = 1; valueOf() { return this.k++; } } const c = new C(); exports.poke = (v) => +c;', 'return c.k * x;'],
  [
    "class C { k = 1; get n() { return this.k++; } } const c = new C(); exports.poke = (v) => { const p = 'n'; return c[p]; };",
    'return c.k * x;',
  ],
  [
    "class C { k = 1; s(v) { this.k = v; } } const c = new C(); exports.poke = (v) => { const p = 's'; c[p](v); };",
    'return c.k * x;',
  ],
  ['class C { k = 1; s(v) { this.k = v; } } const c = new C(); exports.poke = c.s.bind(c);', 'return c.k * x;'],
  [
    'class A { static n = 1; constructor() { this.constructor.n++; } } exports.poke = (v) => new A();',
    'return A.n * x;',
  ],
  ['class A { static n = 1; constructor() { new.target.n++; } } exports.poke = (v) => new A();', 'return A.n * x;'],
  [
    'function A() { } A.prototype.k = 1; const a = new A(); exports.poke = (v) => { Object.getPrototypeOf(a).k = v; };',
    'return a.k * x;',
  ],
  ['const c = {}; exports.poke = (v) => { Object.setPrototypeOf(c, { k: v }); };', 'return (c.k ?? 1) * x;'],
  [
    'const b = new Float64Array([1, 2]); exports.poke = (v) => { new DataView(b.buffer).setFloat64(0, v, true); };',
    'return b[0] * x;',
  ],
  [
    'const b = new Float64Array([1, 2]); exports.poke = (v) => { new Uint8Array(b.buffer).fill(v); };',
    'return b[0] * x;',
  ],
  [`const c = { k: 1 }; exports.poke = (v) => { ((s, o) => { o.k = v; })\`\${c}\`; };`, 'return c.k * x;'],
  ["let k = 1; exports.poke = (v) => { eval('k=v'); };", 'return k * x;'],
  ['const c = { k: 1 }; exports.poke = (v) => { with (c) { k = v; } };', 'return c.k * x;'],
  ['const c = {}; exports.poke = (v) => { c.k = v; };', 'return Object.keys(c).length + x;'],
  ['const c = {}; exports.poke = (v) => { c.k = v; };', 'return { k: 1, ...c }.k * x;'],
  [
    "const p = { k: 1 }; const c = Object.create(p); exports.poke = (v) => { const n = 'k'; c[n] = v; };",
    'return c.k * x;',
  ],
  [
    'function D() { } D.prototype.k = 1; const c = new D(); exports.poke = (v) => { Object.assign(c, { k: v }); };',
    'return c.k * x;',
  ],
  ['const c = { k: 1 }; exports.poke = (v) => { new Array(c, c)[0].k = v; };', 'return c.k * x;'],
  [
    "const c = { k: 1 }; exports.poke = (v) => { Object.defineProperty({}, 'a', { value: c }).a.k = v; };",
    'return c.k * x;',
  ],
  ['const c = [1, 2]; exports.poke = (v) => { [].push.apply(c, [v]); };', 'return c.length * x;'],
  [
    'const c = { k: 1 }; const s = new Set([c]); exports.poke = (v) => { for (const o of s) o.k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; const s = new Map([[0, c]]); exports.poke = (v) => { for (const e of s) e[1].k = v; };',
    'return c.k * x;',
  ],
  [
    'function A() { } A.prototype.t = [1]; A.prototype.s = function(v) { this.t[0] = v; }; exports.poke = (v) => new A().s(v);',
    'return new A().t[0] * x;',
  ],
  ['const c = { a: 1, b: 2 }; exports.poke = (v) => { delete c.a; };', 'return Object.keys(c).length * x;'],
  [
    'const c = { k: 1 }; exports.poke = (v) => { const u = { a: c }; for (const n in u) u[n].k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; exports.poke = (v) => { const u = Object.assign({}, { a: c }); for (const o of Object.values(u)) o.k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; exports.poke = (v) => { const u = { ...{ a: { b: c } } }; for (const [, o] of Object.entries(u)) for (const n in o) o[n].k = v; };',
    'return c.k * x;',
  ],
  [
    "const c = { k: 1 }; exports.poke = (v) => { const u = {}; u.a = c; const n = 'a'; u[n].k = v; };",
    'return c.k * x;',
  ],
  [
    "const c = { k: 1 }; exports.poke = (v) => { const u = { m1: c }; for (let i = 1; i < 2; i++) u['m' + i].k = v; };",
    'return c.k * x;',
  ],
  [
    "const c = { k: 1 }; exports.poke = (v) => { const u = {}; let i = 0; i = 'a'; u[i] = c; u.a.k = v; };",
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; exports.poke = (v) => { const u = {}; for (var i = 0; i < 1; i++) ; for (var i in { a: 1 }) u[i] = c; u.a.k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; const h = { a: c }; exports.poke = (v) => { const u = {}; for (const n in h) u[n] = h[n]; u.a.k = v; };',
    'return c.k * x;',
  ],
  ["const c = { k: 1 }; exports.poke = (v) => { const n = '0'; [c][n].k = v; };", 'return c.k * x;'],
  ["const c = { k: 1 }; exports.poke = (v) => { const n = '0'; ((...r) => { r[n].k = v; })(c); };", 'return c.k * x;'],
  ["const c = { m1: 1 }; exports.poke = (v) => { for (let i = 1; i < 2; i++) c['m' + i] = v; };", 'return c.m1 * x;'],
  [
    "const c = { k: 1 }; exports.poke = (v) => { const { a, ...r } = { a: 1, b: c }; const n = 'b'; r[n].k = v; };",
    'return c.k * x;',
  ],
  [
    "const c = { k: 1 }; exports.poke = (v) => { const u = { a: c, s(n) { this[n].k = v; } }; u.s('a'); };",
    'return c.k * x;',
  ],
  [
    "const c = { k: 1 }; exports.poke = (v) => { const u = { __proto__: { a: c } }; const n = 'a'; u[n].k = v; };",
    'return c.k * x;',
  ],
  ["class A {} exports.poke = (v, n = 'k') => { A.prototype[n] = v; };", 'return (new A().k ?? 1) * x;'],
  ["class A {} exports.poke = (v, n = 'k') => { A[n] = v; };", 'return (A.k ?? 1) * x;'],
  [
    "class A { g() { return 1; } } exports.poke = (v) => { for (const n of ['g']) A.prototype[n] = () => v; };",
    'return new A().g() * x;',
  ],
  [
    'class A { g() { return 1; } } exports.poke = (v) => { Object.assign(A.prototype, { g: () => v }); };',
    'return new A().g() * x;',
  ],
  [
    'function g() {} const add = (to, from) => { for (const n in from) to[n] = from[n]; }; exports.poke = (v) => add(g, { k: v });',
    'return (g.k ?? 1) * x;',
  ],
  [
    "class A { g() { return 1; } } const a = new A(); exports.poke = (v, n = 'g') => { a[n] = () => v; };",
    'return a.g() * x;',
  ],
  ["class A {} exports.poke = (v) => { for (let i = 0; i < 1; i++) A['k' + i] = v; };", 'return (A.k0 ?? 1) * x;'],
  ['class A {} exports.poke = (v) => { Object.getPrototypeOf(new A()).k = v; };', 'return (new A().k ?? 1) * x;'],
  ['class A {} exports.poke = (v) => { new A().__proto__.k = v; };', 'return (new A().k ?? 1) * x;'],
  ['class A {} exports.poke = (v) => { new A().constructor.prototype.k = v; };', 'return (new A().k ?? 1) * x;'],
  [
    'class A { s(v) { Object.getPrototypeOf(this).k = v; } } exports.poke = (v) => new A().s(v);',
    'return (new A().k ?? 1) * x;',
  ],
  [
    'class A {} exports.poke = (v) => { class B extends A {} Object.getPrototypeOf(B.prototype).k = v; };',
    'return (new A().k ?? 1) * x;',
  ],
  ['const p = { k: 1 }; exports.poke = (v) => { Object.getPrototypeOf(Object.create(p)).k = v; };', 'return p.k * x;'],
  [
    'const c = { k: 1 }; class A { constructor(o, v) { if (o) o.k = v; } } exports.poke = (v) => new (new A().constructor)(c, v);',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; class A { constructor(o, v) { o.k = v; } } class B extends A { constructor(v) { super(c, v); } } exports.poke = (v) => new B(v);',
    'return c.k * x;',
  ],
  [
    'class A { s(v) { this.k = v; } } class B extends A { k = 1; s(v) { super.s(v); } } const c = new B(); exports.poke = (v) => c.s(v);',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; const s = (v, o) => { o.k = v; }; exports.poke = (v) => s.bind(null, v)(c);',
    'return c.k * x;',
  ],
  ["const c = { k: 1 }; exports.poke = (v) => 'a'.split('').reduce((o) => { o.k = v; }, c);", 'return c.k * x;'],
  [
    'const c = { k: 1 }; exports.poke = (v) => { [[c]].flat().concat([]).slice().map((o) => [o]).entries().next().value[1][0].k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; exports.poke = (v) => (function again(o, n) { if (n) again(c, 0); else o.k = v; })({}, 1);',
    'return c.k * x;',
  ],
  ['const h = { c: { k: 1, valueOf() { return this.k++; } } }; exports.poke = (v) => h.c * v;', 'return h.c.k * x;'],
  [
    'const c = { k: 1 }; exports.poke = (v) => { Object.assign({ set a(o) { o.k = v; } }, { a: c }); };',
    'return c.k * x;',
  ],
  [
    "const c = { k: 1, s(v) { this.k = v; } }; for (const n of ['s']) exports.poke = (v) => c[n](v);",
    'return c.k * x;',
  ],
  [
    "class A { s1(v) { this.k = v; } k = 1; } const c = new A(); exports.poke = (v) => c['s' + 1](v);",
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; const B = ((o) => class { a = o; })(c); exports.poke = (v) => { new B().a.k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1, toJSON() { return this.k++; } }; exports.poke = () => JSON.stringify([{ c }]);',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; exports.poke = (v) => JSON.stringify({ c }, (n, o) => (n === "c" ? (o.k = v) : o));',
    'return c.k * x;',
  ],
  ['const c = { k: 1 }; exports.poke = (v) => { JSON.parse("0", () => c).k = v; };', 'return c.k * x;'],
  [
    'const c = { k: 1 }; exports.poke = (v) => { JSON.parse(`{"a":0}`, (n, o) => (n ? c : o)).a.k = v; };',
    'return c.k * x;',
  ],
  [
    'const c = { k: 1 }; class A { static [Symbol.hasInstance](o) { o.k++; } } class B extends A {} exports.poke = () => c instanceof B;',
    'return c.k * x;',
  ],
])('is changed: %s', async (before, body) => {
  const [first, second] = inNode(source(before, body));
  expect(second).not.toBe(first);
  expect(await objection('js', source(before, body))).toContain('may be changed');
  expect(await coarsely(() => objection('js', source(before, body)))).toContain('may be changed');
});

test.each([
  ['an index is no name', 'const l = [T], o = { p: [0] }; o.p[0] = v; for (let i = 0; i < 1; i++) l[i].length;'],
  ['a copy keeps its keys', 'const o = { T, p: [0] }, c = {}; for (const k in o) c[k] = o[k]; c.p[0] = v;'],
  ['a literal is read through itself', 'const o = { T }, c = { p: [0] }; for (const k in c) c[k][0] = v;'],
  ['two lists are apart', 'const l = [T], m = [[0]]; l.push(T); m.push([0]); for (const row of m.slice()) row[0] = v;'],
  ['an heir is not its prototype', 'const o = Object.create(T); o[0] = v;'],
])('is not changed: %s', async (_, code) => {
  const text = source(`const T = [3]; exports.poke = (v) => { ${code} };`, 'return x * T[0];');
  expect(inNode(text)).toEqual([1.5, 1.5]);
  expect(floatRun(await read('js', text))(0.5)).toEqual([1.5]);
});

test("a helper that copies a caller's methods onto a class is taken not to be used, and the report says so", async () => {
  const before = 'class A { g() { return 3; } } exports.extend = (from) => Object.assign(A.prototype, from);';
  const { premises } = graphOf(await read('js', source(before, 'return new A().g() * x;')));
  expect(premises.others).toEqual(['code which was not read adds or replaces no method']);
});

test('a literal that is copied onto a class changes only its own keys', async () => {
  const before = `class A { g() { return 3; } }
    exports.poke = (v) => { Object.assign(A.prototype, { h: v }); Object.defineProperties(A.prototype, { k: { value: v } }); };`;
  expect(floatRun(await read('js', source(before, 'return new A().g() * x;')))(0.5)).toEqual([1.5]);
  for (const key of 'hk')
    expect(await objection('js', source(before, `return new A().${key} * x;`))).toContain('may be changed');
});

test.each([
  ['export let k = 0.5; export const set = (v) => { k = v; }; export const get = () => k;', 'k [0.5, 0.5]'],
  [
    'const c = { d: { k: 0.5 } }; export const set = (v) => { c.d.k = v; }; export const get = () => c.d.k;',
    'c.d.k [0.5, 0.5]',
  ],
  ['const t = [0.5]; export const set = (v) => t.push(v); export const get = () => t[0];', 't[1] [0, 1]'],
])('the range that a refusal names settles it, though in another file: %s', async (text, range) => {
  const files = { 'state.js': text };
  const main = (tag) =>
    `import { get } from './state.js';\n/** @range x [0, 1] ${tag} */ export function f(x) { return x * get(); }`;
  expect(await objection('js', main(''), files)).toContain(`\`@range ${range}\``);
  expect(floatRun(await read('js', main(`@range ${range}`), files))(0.5, 0.5)).toEqual([0.25]);
});
