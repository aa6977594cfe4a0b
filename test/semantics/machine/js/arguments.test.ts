/** How the function that is analysed is found and called. */

import { describe, expect, test } from 'vitest';
import { analyze, run } from '../../../../src/index.js';
import { workspace } from '../../../support/command.js';
import { entries, floatRun, graphOf, objection, read } from './support.js';

const namesOf = (list) => list.map(({ name }) => name);
const analysed = async (text, options = {}) =>
  (await analyze(text, { language: 'ts', ...options })).results.filter(({ status }) => status !== 'skipped');

test('annotations are found on every kind of function', async () => {
  const tag = '/** @range x [0, 1] */';
  const program = await read(
    'ts',
    `${tag} export default function (x) { return x; }
     ${tag} export const arrow = ((x) => x) as F, ${tag} second = function (x) { return x; };
     class Filter { ${tag} static gain(x) { return x; } other() {} ${tag} field = (x) => x; ${tag} constructor(x) { this.x = x; } }
     const table = { inner: { ${tag} method(x) { return x; } } };
     ${tag} exports.assigned = (x) => x;
     function Old() {} ${tag} Old.prototype.grow = function (x) { return x; };
     (() => { ${tag} function inner(x) { return x; } })();
     const make = () => { ${tag} return (x) => x; };
     function bare(x) { return x; }
     function main() { console.log(1); }`,
  );
  const paths = [
    'default',
    'arrow',
    'second',
    'Filter.gain',
    'Filter.field',
    'Filter.constructor',
    'table.inner.method',
    'assigned',
    'Old.grow',
    'inner',
    'make',
  ];
  expect(entries(program).map(({ qualifiedName }) => qualifiedName)).toEqual([...paths, 'bare']);
  for (const { name } of entries(program)) expect([name, floatRun(program, name)(0.5)]).toEqual([name, [0.5]]);
});

describe('a method', () => {
  const text = `export class Spring {
    #k = 1; readonly damping = 0.5; gain = 2; state = new Float32Array(2); other = new Mass();
    /** @range this.#k [1, 2] @range this.state[2] [0, 1] @range this.other.m [1, 2] @range dt [0, 1] @requires this.#k * dt < 1 */
    step(dt: number, options = {}) {
      this.state[0] += dt * this.#k * this.damping * (this.gain ?? 1) * (options.scale ?? 1) / this.other.weight();
      return this;
    }
    idle(t) { return t * 3; }
  }
  class Mass { m = 1; weight() { return this.m * 2; } }`;

  test('has an instance of its class, whose fields are its inputs and its results', async () => {
    const graph = graphOf(await read('ts', text), 'Spring.step');
    expect(namesOf(graph.inputs)).toEqual(['this.#k', 'this.other.m', 'this.state[0]', 'this.state[1]', 'dt']);
    expect(namesOf(graph.results)).toEqual(['this.state[0]']);
    expect(floatRun(await read('ts', text), 'Spring.step')(1.5, 2, 0.5, 0, 0.1)).toEqual([
      Math.fround(0.5 + (0.1 * 1.5 * 0.5) / 4),
    ]);
  });

  test('says what it took to be missing', async () => {
    expect(graphOf(await read('ts', text), 'Spring.step').premises).toMatchObject({
      noOverlap: true,
      defaults: ['options'],
      absent: ['this.gain'],
    });
  });

  test('is found by any suffix of its path, even without annotations', async () => {
    expect(await analysed(text, { function: 'step' })).toMatchObject([
      { function: 'Spring.step', qualifiedName: 'Spring.step', status: 'bounded' },
    ]);
    expect(await analysed(text, { function: 'Spring.prototype.idle', range: { t: [0, 1] } })).toMatchObject([
      { status: 'bounded' },
    ]);
  });

  test('is run at values for its fields', async () => {
    const at = { 'this.#k': 1, 'this.state': [0.25, 0], 'this.other.m': 1, dt: 0.5 };
    expect((await run(text, { language: 'ts', function: 'step', at })).results).toMatchObject([{ float: '0.375' }]);
  });

  test('takes an argument whose class is not given for the one that has the method', async () => {
    const code =
      'class V { constructor() { this.x = 0; } twice() { return 2 * this.x; } }\n/** @range v.x [0, 1] */ const f = (v) => v.twice();';
    expect(floatRun(await read('js', code))(0.25)).toEqual([0.5]);
    expect(await objection('js', `${code} class W extends V { twice() { return 0; } }`)).toContain('give its type');
  });
});

describe('a closure', () => {
  const factory = (tags) =>
    `export function ease(a, p = 4) { const s = a / p; let calls = 0;\n/** @range t [0, 1] ${tags} */ return (t) => s * t + (a > 9 ? calls++ : 0); }`;

  test('is made by its factory first', async () => {
    expect(floatRun(await read('js', factory('@range a [1, 2] @range calls [0, 9]')), 'ease')(0.5, 2, 0)).toEqual([
      0.25,
    ]);
    expect(await analysed(factory('@range a [1, 2]'), { function: 'ease' })).toMatchObject([{ status: 'bounded' }]);
  });

  test('does not know a variable that it changes', async () => {
    expect(await analysed(factory('@range a [1, 20]'))).toMatchObject([
      { status: 'unsupported', diagnostics: [{ message: expect.stringContaining('`calls`') }] },
    ]);
  });
});

test('a range of one value is known', async () => {
  const program = await read(
    'js',
    '/** @range x [0, 1] @range n [3, 3] */ const f = (x, n) => Array.from({ length: n }, (_, i) => x * i);',
  );
  expect(floatRun(program)(0.5, 3)).toEqual([0, 0.5, 1]);
});

test.each([
  ['@param {Vec} out|@typedef {Float32Array} Vec', 'out', Math.fround(0.1)],
  ['@param {mat4} out', 'out', 0.1],
  ['@range out[1] [0, 1]', 'out = new Float32Array(1)', Math.fround(0.1)],
])('an output rounds as its type says: %s', async (tags, parameter, expected) => {
  const program = await read(
    'js',
    `/** ${tags.replace('|', '\n')}\n@range x [0, 1] */ function f(x, ${parameter}) { out[0] = x; }`,
  );
  expect(floatRun(program)(...[0.1, 0].slice(0, graphOf(program).inputs.length))).toEqual([expected]);
});

test('a store into what may be a typed array is refused', async () => {
  const text = '/** @range x [0, 1] */ function f(x: number, out: number[] | Float32Array) { out[0] = x; }';
  expect(await objection('ts', text)).toContain('may or may not be a typed array');
});

test('where the runs may return different kinds, the test is unstable and the numbers are bounded', async () => {
  const [result] = await analysed(
    '/** @range x [0, 1] */ function f(x) { if (x * 3 < 1) return null; return { y: 100 + x / 3 }; }',
  );
  expect(result).toMatchObject({ status: 'bounded', elements: [{ name: 'y' }], tests: [{ stable: false }] });
  expect(Number(result.absoluteError)).toBeLessThan(1e-13);
});

test('the command finds packages, CommonJS files and the paths of tsconfig', () => {
  const { json } = workspace({
    'tsconfig.json': '{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["src/*"] } } } // with a comment',
    'node_modules/old/package.json': '{ "main": "lib" }',
    'node_modules/old/lib/index.js':
      'var k = require("./k.json").k; module.exports = function (t) { return k * t; }; module.exports.half = 0.5;',
    'node_modules/old/lib/k.json': '{ "k": 3 }',
    'node_modules/new/package.json': '{ "exports": { "./a": { "import": "./a.mjs", "require": "./none.cjs" } } }',
    'node_modules/new/a.mjs': 'export const five = 5;',
    'src/util.ts': 'import { ten } from "./main.js"; export const plus = (t: number) => t + ten;',
    'src/main.ts':
      'import triple, { half } from "old"; import { five } from "new/a"; import { plus } from "@/util";\nexport const ten = 10, f = (x: number) => plus(triple(x)) * half + five;',
  });
  expect(json('run src/main.ts --function f --at x=2').results).toMatchObject([{ float: '13' }]);
});

test.each([
  [
    'a parameter that only a helper asks after is left out',
    'const g = (a, b) => (b === undefined ? a : a * b);\n/** @range x [0, 9] */ function f(x, k) { return g(x, k); }',
    [3],
    3,
  ],
  [
    'an object is of the first class that is asked about and has its fields',
    'class A { a = 0; } class B { b = 0; }\n/** @range o.b [0, 9] */ function f(o) { return o instanceof A ? 1 : o instanceof B ? o.b : 2; }',
    [3],
    3,
  ],
  [
    'an instance of a class of arrays has elements',
    'class V extends Array { last() { return this.at(-1); } }\n/** @param {V} v\n@range v[2] [0, 9] */ function f(v) { return v.last(); }',
    [3, 4],
    4,
  ],
  [
    "a factory that is given a class makes the module's first closure",
    'function make(List) { /** @range x [0, 9] */ function f(x) { return List.of(x)[0]; } return f; } exports.a = make(Float32Array); exports.b = make(Array);',
    [0.1],
    Math.fround(0.1),
  ],
  [
    'a closure may be made for some inputs only',
    'function make(k) { if (k === 1) return Math.abs; /** @range k [0, 9] @range x [0, 9] */ return function f(x) { return k * x; }; }',
    [3, 3],
    9,
  ],
])('%s', async (_, text, point, result) => {
  expect(floatRun(await read('js', text))(...point)).toEqual([result]);
});

describe('a typed array is not taken for an array of doubles', () => {
  const NOTE = '/** @range x [0, 1] @range o.d[1] [0, 1] */';
  const onParameter = (before, generics, type) =>
    `${before}\n${NOTE} function f${generics}(o: ${type}, x) { o.d[0] = x; return o.d[0]; }`;
  const onField = (before, members) =>
    `${before}\nclass C { ${members} }\n${NOTE} function f(o: C, x) { o.d[0] = x; return o.d[0]; }`;

  test.each([
    onParameter('class F extends Float32Array {}', '', '{ d: F }'),
    onParameter('', '', 'Partial<{ d: Float32Array }>'),
    onParameter('', '', '{ [key: string]: Float32Array }'),
  ])('it rounds: %s', async (text) => {
    expect(floatRun(await read('ts', text))(0, 0.1)[0]).toBe(Math.fround(0.1));
  });

  test.each([
    onParameter('', '<T extends Float32Array>', '{ d: T }'),
    onParameter('', '', 'Record<string, Float32Array>'),
    onParameter('interface Box<T> { d: T }', '', 'Box<Float32Array>'),
    onField('const make = (n) => new Float32Array(n);', 'd = make(1);'),
    onField("import { make } from './make.ts';", 'constructor() { const d = make(1); this.d = d; }'),
    onField('const List = Float32Array;', 'd = new List(1);'),
    onField('', 'start() { this.d = new Float32Array(1); }'),
  ])('a store is refused: %s', async (text) => {
    const files = { 'make.ts': 'export const make = (n) => new Float32Array(n);' };
    expect(await objection('ts', text, files)).toContain('may or may not be a typed array');
  });
});

test('the report says that an output without a type is taken to hold doubles', async () => {
  const program = await read('js', '/** @range x [0, 1] */ function f(out, x) { out[0] = x / 3; }');
  expect(graphOf(program).premises.others).toEqual(['out is an array of doubles']);
});

test('`this` of an abstract class is of the subclass that has the fields, and the report says so', async () => {
  const program = await read(
    'js',
    `class Shape { side() { throw new Error(); } /** @range this.width [1, 2] */ f() { return 3 * this.side(); } }
    class Square extends Shape { width = 1; side() { return this.width; } }
    class Circle extends Shape { radius = 1; side() { return 0; } }`,
  );
  expect(floatRun(program, 'Shape.f')(1.5)).toEqual([4.5]);
  expect(graphOf(program, 'Shape.f').premises.others).toContain('this is an instance of Square');
});
