import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { binary32 } from '../../src/fp754/format.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { printExpr } from '../../src/syntax/fp/print.js';
import { readFpcore } from '../../src/syntax/fpcore/index.js';
import { readPvs } from '../../src/syntax/pvs/index.js';
import { withRanges } from '../../src/syntax/pvs/input.js';
import { readProgram } from '../../src/syntax/read.js';
import { corpus, corpusPath, readCorpus } from '../support/corpus.js';
import { errorOf, graphOf, q, resultsAt } from './support.js';

const theory = (text) => readPvs(`t: THEORY BEGIN IMPORTING float@ieee754_double\n${text}\nEND t % no newline`);
const last = (text) => theory(text).functions.at(-1);

test.each([
  ['-x * y - -1 + x ^ 2', '-x * y - -1 + x * x'],
  ['Dadd(Dsin(x), Dln(RtoD(0.1)))', 'sin(x) + log(cast(0.1))'],
  ['RtoD(1 / 3)', 'cast(with real do 1 / 3)'],
  ['if x = y then 1 ELSIF x /= 0 Then 2 else 3 endif', 'if x == y then 1 else if x != 0 then 2 else 3'],
  ['NOT x < y AND TRUE OR x > 0 IMPLIES FALSE', 'not (not x < y and true or x > 0) or false'],
  ['LET a = x, b: double = a IN LET (c, d) = (a, b) IN c', 'let a = x, b = a, (c, d) = [a, b] in c'],
])('%s', (body, printed) => expect(printExpr(last(`f(x, y: double): double = ${body}`).body)).toBe(printed));

const f32 = Math.fround;
test.each([
  ['f(x: single): single = x * 0.1', [3], [f32(3 * f32(0.1))]],
  ['f(x: double): double = Smul(x * 0.1, 0.1)', [3], [f32(3 * 0.1 * f32(0.1))]],
  ['f(x: single, y: double): double = x * x * 0.1 + y', [3, 0.7], [f32(9 * f32(0.1)) + 0.7]],
  ['f(n: int, x: single): single = (n + 1 - n) * x + n / 4', [2 ** 30, 64], [f32(64 + 2 ** 28)]],
  ['f(x: double): double = mod(x, 6)', [-1], [5]],
  ['c: double = 0.1 x: VAR double f(x): double = c * x', [3], [0.1 * 3]],
  ['P: TYPE = [# y, x: double #] g(p: P): double = p`x - p`y f(a: double): double = g((# x := a, y := 1 #))', [5], [4]],
  ['f(p: [double, double]): [double, double] = p WITH [`2 := p`1]', [1, 2], [1, 1]],
  ['f(a: ARRAY[below(2) -> double]): ARRAY[below(2) -> double] = a WITH [(0) := a(1)]', [1, 2], [2, 2]],
  [
    'g(x: double, n: nat): RECURSIVE double = IF n = 0 THEN x ELSE 2 * g(x, n - 1) ENDIF MEASURE n f(x: double): double = g(x, 3)',
    [1],
    [8],
  ],
  ['g(b: bool): double = IF b THEN 1 ELSE 2 ENDIF f(x: double): double = g(x > 0 IFF x > 5)', [1], [2]],
])('%s', (text, inputs, results) => expect(resultsAt(theory(text), inputs)).toEqual(results));

test('subtypes are preconditions', () => {
  const { requires } = last(
    'T: TYPE = {v: posreal | v < 9} f(x: T, n: below(4), y: double | DtoR(y) /= x): double = x',
  );
  expect(requires.map(printExpr)).toEqual([
    'x > 0',
    'let v = x in v < 9',
    'with integer do n >= 0',
    'with integer do n < 4',
    'let `#0` = with real do y in with real do `#0` != x',
  ]);
});

test('parameters', () => {
  const { parameters } = last('f(p: [# b, a: double #], s: single, v: [int -> double]): double = v(1)');
  expect(parameters).toMatchObject([
    { shape: [2], elementNames: ['p.a', 'p.b'] },
    { precision: binary32 },
    { shape: [3] },
  ]);
});

test('what is outside the subset is no obstacle to the rest', () => {
  const program = theory(`
    positive: LEMMA FORALL (x: double), y: double: x * x >= 0
    T: TYPE+
    g(x: double): bool = EXISTS y: y > x
    h(x: double): double = m(x)
    m(x: (positive?)): double = x
    k(x: double): double
    JUDGEMENT k(x) HAS_TYPE double
    f(x: double): double = x`);
  expect(program.functions.map(({ name, body }) => [name, body.kind, body.at.line])).toEqual([
    ['g', 'unsupported', 5],
    ['h', 'unsupported', 6],
    ['m', 'unsupported', 7],
    ['k', 'unsupported', 9],
    ['f', 'name', 10],
  ]);
  expect(() => graphOf(theory('f(b: bool): double = 1'))).toThrow(/parameter 'b'/);
  expect(last('IMPORTING vectors f(x: double): double = norm(x)').body.kind).toBe('unsupported');
});

test.each([
  ['f(x: double): double = x +', /^3:1 expected an expression, found 'END'/],
  ['f(x: double): double = IF x > 0 THEN 1 ELSE 2', /^3:1 expected 'ENDIF'/],
  ['f(x: double): double = 2 x', /^2:26 expected an operator/],
  ['f(x: double): double = Dsqr(x)', /^2:24 unknown name 'Dsqr'; did you mean 'Dsqrt'/],
  ['f(x: double): double = Dadd(x)', /^2:24 'Dadd' takes 2 arguments but is given 1/],
  ['f(x: doubel): double = x', /^2:6 unknown type 'doubel'; did you mean 'double'/],
  ['f(x): double = x', /^2:3 the parameter 'x' has no type/],
  ['f(x, x: double): double = x', /^2:6 'x' is declared twice/],
  ['f(p: [# a: double #]): double = p`b', /^2:35 there is no field 'b'; use one of a/],
])('%s', (text, message) => expect(errorOf(() => theory(text))).toMatch(message));

test('runs are unlimited and nesting is limited', () => {
  const f = (body) => last(`f(x: double): double = ${body}`).body;
  expect(printExpr(f(`x${' + 1'.repeat(10_000)}`))).toHaveLength(40_001);
  expect(f(`${'LET x = x IN '.repeat(2000)} x`).bindings).toHaveLength(2000);
  expect(printExpr(f(`${'abs('.repeat(199)}x${')'.repeat(199)}`))).toHaveLength(996);
  for (const opener of ['(', '- ', 'abs(', 'IF TRUE THEN 1 ELSE ', 'LET y = ', 'x WITH [1 := ', '(# a := ', 'x => ']) {
    expect(errorOf(() => f(opener.repeat(1000)))).toMatch(/deeper than the limit of 200/);
  }
});

describe('.input files', () => {
  const ranged = (text, program = readFp('speed(x in [5, 6], y[2]) = x')) => withRanges(program, text, 'a.input');

  test('replace the ranges of a program in any language', () => {
    expect(ranged('% note\nspeed (x, y) :\n x in [-.5, 1E3] ,y IN (0, 1/2]').functions[0].parameters).toMatchObject([
      { ranges: [{ lo: q('-0.5'), hi: q('1000') }] },
      { ranges: [{ loOpen: true, hi: q('0.5') }] },
    ]);
    const cores = readFpcore('(FPCore (x-1) :name "a b" x-1)');
    expect(ranged('"a b": x-1 in [0, 1]', cores).functions[0].parameters[0].ranges).toHaveLength(1);
  });

  test('warn of entries that name nothing', () => {
    expect(ranged('sped(x): x in [0, 1]\nspeed(z): z in [0, 1]').warnings).toEqual([
      {
        message: "the program has no function 'sped'; did you mean 'speed'?",
        at: { line: 1, column: 1, file: 'a.input' },
      },
      { message: "'speed' has no parameter 'z'; its range is not used", at: { line: 2, column: 11, file: 'a.input' } },
    ]);
  });

  test.each([
    ['speed(x): x in [2, 1]', /^1:16 .*reversed/],
    ['speed(x): x in [0,5, 1,5]', /^1:20 .*decimal comma/],
    ['speed(x): x in [0, 1', /^1:21 expected '\]' after the range, found the end/],
    ['speed(x): x in [0, 1], x in [0, 2]', /^1:24 'x' already has a range/],
  ])('%s', (text, message) => {
    expect(errorOf(() => ranged(text))).toMatch(message);
    expect(() => ranged(text)).toThrow(expect.objectContaining({ at: expect.objectContaining({ file: 'a.input' }) }));
  });
});

describe.skipIf(!corpus)("PRECiSA's programs", () => {
  test('every function unfolds, and one in each file has all its ranges', async () => {
    const files = readdirSync(corpusPath('corpus/precisa')).filter((file) => file.endsWith('.pvs'));
    expect(files.length).toBeGreaterThan(30);
    for (const file of files) {
      const ranges = readCorpus('corpus/precisa', file.replace(/pvs$/, 'input'));
      const program = await readProgram(readCorpus('corpus/precisa', file), { language: 'pvs', ranges });
      const graphs = program.functions.map((definition) => graphOf(program, definition));
      expect(
        graphs.at(-1).inputs.every(({ range }) => range),
        file,
      ).toBe(true);
      expect(program.warnings, file).toHaveLength(file.startsWith('wcv') ? 3 : 0);
    }
  });
});
