/** Input that is too large gets its limit long before it could be worked through: each of these would take minutes. */

import { describe, expect, test } from 'vitest';
import { analyze, ProgramError } from '../../src/index.js';
import { Growth } from '../../src/semantics/unfold/forecast.js';
import { Effort, LIMITS } from '../../src/semantics/unfold/limits.js';
import { countFunctions } from '../../src/syntax/census.js';
import { workspace } from '../support/command.js';

const first = async (source, language, options = {}) => (await analyze(source, { language, ...options })).results[0];

test.each([
  ['fp', 'f(x in [1, 2]) = let s = x in for i in 0..100000 do s = (for j in 0..100000 do s = s + x in s) in s'],
  [
    'c',
    '// @range x [1, 2]\ndouble f(double x) { for (int i = 0; i < 100000; i++) for (int j = 0; j < 100000; j++) x++; return x; }',
  ],
  [
    'c',
    '// @range x [1, 2]\ndouble f(double x) { return g(x, 60); } double g(double x, int n) { return n ? g(x + 1, n - 1) + g(x * 2, n - 1) : x; }',
  ],
  ['fp', 'f(x in [1, 2]) = g(x, 60)\ng(x, n) = if n == 0 then x else g(x + 1, n - 1) + g(x * 2, n - 1)'],
  ['fp', 'f(x in [1, 2]) = x + g(1, 50)\ng(k, n) = if n < 1 then 0 else max(g(2 * k, n - 1), g(2 * k + 1, n - 2))'],
])('%s: %s', async (language, source) => {
  const { diagnostics } = await first(source, language, { function: 'f' });
  expect(diagnostics).toMatchObject([{ code: 'limit', message: expect.stringContaining('unfolds to more than') }]);
});

test.each([
  [25, false],
  [30, true],
])('a recursion that doubles %d times is given up early: %s', (levels, isRefused) => {
  const [effort, at] = [new Effort(), { line: 1, column: 1 }];
  const unfolding = { effort, builder: { size: 0 } };
  // The second call of each level costs what the first did.
  const descend = (outer, depth) => {
    const growth = new Growth(unfolding, outer);
    const before = effort.evaluations;
    if (depth > 0) descend(growth, depth - 1);
    effort.evaluations += effort.evaluations - before + 1;
    growth.check(at);
  };
  if (isRefused) expect(() => descend(undefined, levels)).toThrow('unfolds to more than');
  else descend(undefined, levels);
  expect(effort.evaluations < LIMITS.evaluations / 10).toBe(isRefused);
});

const crowd = (size, line) => Array.from({ length: size }, (_, i) => line(i)).join('\n');

test.each([
  ['fp', (i) => `f${i}() = 1`],
  ['fpcore', () => '(FPCore () 1)'],
  ['pvs', (i) => `f${i}(x: real): real = x`],
  ['js', () => 'x => x;'],
  ['c', (i) => `f${i}(){}`],
])('too many functions in %s are refused before the file is parsed', async (language, line) => {
  const refusal = analyze(`${crowd(100_001, line)} (`, { language });
  await expect(refusal).rejects.toThrow(ProgramError);
  await expect(refusal).rejects.toThrow('limit of 100,000 functions');
});

test.each([
  ['ts', crowd(100_001, () => '// x => x')],
  ['c', `void f() {${crowd(100_001, () => 'if (1) {}')}}`],
  ['fp', `f(x) = ${crowd(100_001, () => 'let (a, b) = g(x) in if g(a) == b then a else')} x`],
])('what only looks like a function in %s is not counted', (language, text) => {
  expect(countFunctions(text, language)).toBeLessThanOrEqual(1);
});

test('one of that many functions can still be picked', async () => {
  const source = crowd(100_001, (i) => `f${i}() = 1`);
  expect(await first(source, 'fp', { function: 'f7' })).toMatchObject({ function: 'f7', absoluteError: '0' });
});

describe('PVS', () => {
  const theory = (term) => `t: THEORY BEGIN\nf(x: double): double = ${term}\nEND t\n`;
  const NESTS = [
    ['(', ')'],
    ['abs(', ')'],
    ['LET y = ', ' IN y'],
    ['1 + 2 * (', ')'],
    ['IF x < 1 AND x < 2 + (', ') THEN x ELSE x ENDIF'],
  ];

  test('refuses brackets that fill the stack before its limit', () => {
    const open = 'x IFF x OR x AND NOT x < 1 + 2 * -x ^ (';
    const { errors } = workspace({ 'a.pvs': theory(`${open.repeat(199)}x${')'.repeat(199)}`) }).json('analyze a.pvs');
    expect(errors[0].message).toMatch(/nesting is deeper/);
  });

  test('reads terms as deep as its limit, and refuses deeper ones', () => {
    const nest = ([open, close], depth) => theory(`${open.repeat(depth)}x${close.repeat(depth)}`);
    const files = NESTS.flatMap((brackets, i) => [
      [`deep${i}.pvs`, nest(brackets, 50_000)],
      [`shallow${i}.pvs`, nest(brackets, i === 4 ? 99 : 199)],
    ]);
    const { results, errors } = workspace(Object.fromEntries(files)).json('analyze . --range x=1:2 --max-boxes 1');
    expect(results.map(({ status }) => status)).toEqual(NESTS.map(() => 'bounded'));
    expect(errors.map(({ message }) => message)).toEqual(NESTS.map(() => expect.stringContaining('limit of 200')));
  });

  test('reads a file as long as the other languages do', async () => {
    const source = theory(`x ${crowd(60_000, () => '%'.repeat(80))}\n+ x`);
    expect(await first(source, 'pvs', { range: { x: [1, 2] } })).toMatchObject({ status: 'bounded' });
  });
});
