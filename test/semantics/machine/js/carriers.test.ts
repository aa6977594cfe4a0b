/** An object is passed along a random chain of expressions, each of which gives it back, and is then changed. */

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scaled } from '../../../soundness/precise.js';
import { objection } from './support.js';

const HELPERS = `const same = (o) => o, shelf = {}, pile = [], table = new Map(), bound = ((_, o) => o).bind(null, 0);
  let kept;
  class Box { #o; constructor(o) { this.#o = o; } get o() { return this.#o; } set o(o) { this.#o = o; } open() { return this.#o; } }
  class Crate extends Box { open() { return super.open(); } static of(o) { return new this(o); } }
  function Old(o) { this.o = o; } Old.prototype.open = function () { return this.o; };
  const box = new Box(0), pick = (o, n) => o[n], put = (o, n, v) => ((o[n] = v), o);`;

// biome-ignore format: a list
const CARRIERS = [
  'same($)', 'bound($)', 'same.call(0, $)', 'same.apply(0, [$])', 'same.bind(0)($)', 'same.bind(0, $)()', 'same(...[$])',
  'same.call.call(same, 0, $)', '((shelf.a = $), shelf.a)', "pick(put(shelf, 'b', $), 'b')", "put({}, 'b', $).b", "pick({ b: $ }, 'b')",
  '(pile.push($), pile.pop())', '(pile.unshift($), pile.shift())', '((kept = $), kept)', 'table.set(1, $).get(1)',
  'new Map([[1, $]]).get(1)', '[...new Set([$])][0]', '[...new Map([[$, 1]]).keys()][0]', 'Array.from(new Set([$]))[0]',
  'new Box($).o', 'new Box($).open()', '((box.o = $), box.o)', 'Crate.of($).open()', 'new Old($).open()', "pick(new Box($), 'o')",
  "((n) => new Crate($)[n]())('open')", 'new (new Box(0).constructor)($).o', 'Box.prototype.open.call(new Box($))',
  '[0, $].reverse()[0]', '[0, $].slice(1)[0]', '[0, $].splice(1)[0]', '[].concat($)[0]', '[].concat([$])[0]', '[[$]].flat()[0]',
  '[1].map(() => $)[0]', '[1].flatMap(() => [$])[0]', '[$].filter(same)[0]', '[$].find(same)', '[$].at(-1)', '[$].reduce(same)',
  '[1].reduce(same, $)', '[0].fill($)[0]', '[0].with(0, $)[0]', '[0, $].copyWithin(0, 1)[0]', '[$].toSorted()[0]', 'Array.of($)[0]',
  'new Array($, 0)[0]', 'Array.from([1], () => $)[0]', 'Array.from({ length: 1, 0: $ })[0]', '[$].values().next().value',
  '[...[$].entries()][0][1]', '[1].map(function () { return this; }, $)[0]', '[$].map((_, i, all) => all[i])[0]',
  'Object.values({ a: $ })[0]', 'Object.entries({ a: $ })[0][1]', "Object.fromEntries([['a', $]]).a", 'Object.assign({}, { a: $ }).a',
  'Object.assign(shelf, { z: $ }).z', 'Object.create({ a: $ }).a', 'Object.getPrototypeOf(Object.create($))', 'Object($)',
  "Object.defineProperty({}, 'a', { get: () => $ }).a", 'Object.create(null, { a: { value: $ } }).a', 'Object.freeze({ a: $ }).a',
  'Object.setPrototypeOf({}, { a: $ }).a', '({ __proto__: { a: $ } }).a', '({ ...{ a: $ } }).a', '({ get a() { return $; } }).a',
  '(({ a }) => a)({ a: $ })', '(({ b, ...r }) => r.a)({ a: $ })', '(([, ...r]) => r[0])([0, $])', '((o = $) => o)()', '((...r) => r[1])(0, $)',
  '(function () { return arguments[1]; })(0, $)', '(function () { return [].slice.call(arguments, 1)[0]; })(0, $)',
  '(function () { return (() => this)(); }).call($)', '(() => { try { throw $; } catch (e) { return e; } })()',
  '(() => { for (const o of [$]) return o; })()', '((o) => { for (const n in o) return o[n]; })({ a: $ })',
  '((o, t) => { for (const n in o) t[n] = o[n]; return t.a; })({ a: $ }, {})', '(function* () { yield $; })().next().value',
  '[...{ [Symbol.iterator]: () => [$].values() }][0]', 'new (class { a = $; })().a', '(class { static a = $; }).a',
  'new (class extends Box {})($).o', 'new (class extends Array {})($, 0)[0]', '(null ?? $)', '(1 ? $ : 0)', '({ a: $ })?.a', '$.valueOf()',
  '((f) => ((f.a = $), f.a))(() => 0)', '((globalThis.carried = $), carried)', "'a'.split('').map(() => $)[0]",
  'Object.keys({ a: 1 }).concat([$])[1]', 'new Float64Array(1).reduce(same, $)', "((e) => ((e.a = $), e.a))(new Error('a'))",
];

const CHANGES = ['$.k = v', "put($, 'k', v)", 'Object.assign($, { k: v })', '({ a: $.k } = { a: v })', '$.k++'];

const sourceOf = (change, chain) => `const c = { k: 1 }; ${HELPERS}
  exports.poke = (v) => { ${[change, ...chain].reduceRight((inner, outer) => outer.replace('$', () => `(${inner})`), 'c')}; };
  /** @range x [0, 1] */ function f(x) { return c.k * x; }`;

async function expectSeen(change, chain) {
  const text = sourceOf(change, chain);
  expect(new Function('exports', `${text}; exports.poke(7); return f(1);`)({})).not.toBe(1);
  expect(await objection('js', text), text).toContain('may be changed');
}

test('each carrier is seen through', async () => {
  for (const carrier of CARRIERS) await expectSeen(CHANGES[0], [carrier]);
});

test('so are chains of them', async () => {
  const chains = fc.array(fc.constantFrom(...CARRIERS), { minLength: 2, maxLength: 4 });
  for (const [change, chain] of fc.sample(fc.tuple(fc.constantFrom(...CHANGES), chains), {
    seed: 1,
    numRuns: scaled(20),
  }))
    await expectSeen(change, chain);
});

test('the carriers themselves change nothing of it', async () => {
  expect(await objection('js', sourceOf('$.k', ['new Box($).open()', '[$].at(-1)', 'same($)']))).toBe('none');
});
