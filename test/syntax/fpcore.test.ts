import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { binary32 } from '../../src/fp754/format.js';
import { printExpr } from '../../src/syntax/fp/print.js';
import { readFpcore } from '../../src/syntax/fpcore/index.js';
import { corpus, corpusPath, readCorpus } from '../support/corpus.js';
import { errorOf, resultsAt } from './support.js';

const core = (text) => readFpcore(text).functions[0];

test.each([
  ['(array 1/3 -.5e1 +0x1.8P1 (digits -3 -1 2) -0.0)', '[fraction(1, 3), -5, 3, -1.5, -(0)]'],
  ['(- (- x) (fabs (fmax y PI)))', '-x - abs(max(y, PI))'],
  ['(< 0 x y)', '0 < x and x < y'],
  ['(<= 0 (+ x y) 1)', 'let `#0` = x + y in 0 <= `#0` and `#0` <= 1'],
  ['(!= x y 1)', 'x != y and x != 1 and y != 1'],
  ['(or (and) FALSE (not TRUE))', 'true or false or not true'],
  ['(let ([E 1]) E)', 'let E = 1 in E'],
  ['(! :precision (float 5 16) :round toZero :other (any data) (cast x))', 'with float(5, 16), toZero do cast(x)'],
  ['(# (+ x 1))', 'with integer do x + 1'],
  [
    '(+ (tgamma x) (! :precision posit8 x))',
    "unsupported(`the function tgamma`) + unsupported(`the precision 'posit8'`)",
  ],
])('%s', (body, printed) => expect(printExpr(core(`(FPCore (x y) ${body})`).body)).toBe(printed));

test.each([
  ['(< 1 x y INFINITY)', '1 < x and x < y'],
  ['(< (- INFINITY) x INFINITY)', 'true'],
  ['(< x INFINITY y)', 'false'],
  ['(>= x INFINITY)', 'false'],
  ['(!= x INFINITY y)', 'x != y'],
  ['(!= INFINITY x INFINITY)', 'false'],
  ['(and (isfinite x) (isnan y))', 'true and false'],
])('the precondition %s', (pre, printed) => {
  expect(core(`(FPCore (x y) :pre ${pre} x)`).requires.map(printExpr)).toEqual([printed]);
});

test.each([
  ['(let ([x y] [y x]) (- x y))', [1]],
  ['(let* ([x y] [y x]) (- x y))', [0]],
  ['(for ([i 3]) ([a 0 (+ a 1)] [b 0 (+ b a)]) b)', [3]],
  ['(for* ([i 3]) ([a 0 (+ a 1)] [b 0 (+ b a)]) b)', [6]],
  ['(tensor ([i 2] [j 2]) (+ (* i 10) j))', [0, 1, 10, 11]],
  ['(tensor* ([i 3]) ([s x (* s y)]) s)', [2, 4, 8]],
  ['(let ([A (array (array x y))]) (array (dim A) (size A 1) (ref A 0 1)))', [2, 2, 2]],
])('%s at 1, 2', (body, results) => expect(resultsAt(readFpcore(`(FPCore (x y) ${body})`), [1, 2])).toEqual(results));

test('a core is named by :name, else by its identifier, else by its position', () => {
  const { functions } = readFpcore('(FPCore f () :name "a \\"b\\"; c" 1) (FPCore g () (f)) (FPCore () (g))');
  expect(functions.map(({ name }) => name)).toEqual(['a "b"; c', 'g', '3']);
});

test('arguments', () => {
  expect(core('(FPCore ((! :precision binary32 :round toZero A 2 n) (B n) (# k)) k)').parameters).toMatchObject([
    { name: 'A', precision: binary32, rounding: 'toZero', shape: [2, 'n'] },
    { name: 'B', shape: ['n'] },
    { name: 'k', whole: true },
  ]);
});

test('a fault in :spec or :example does not stop the reading', () => {
  expect(core('(FPCore (x) :spec (+ x ε) :example 3 x)')).toMatchObject({
    spec: { kind: 'unsupported' },
    example: undefined,
  });
});

test('an unknown precision affects one core only', () => {
  const { functions } = readFpcore('(FPCore (x) :precision (fixed -8 16) x) (FPCore (x) x)');
  expect(functions.map(({ body }) => body.kind)).toEqual(['unsupported', 'name']);
});

test.each([
  ['(FPCore (x)\n  (+ x 1)', /^1:1 this bracket is never closed/],
  ['(FPCore (x) x))', /^1:15 this '\)' closes nothing/],
  ['(FPCore (x) (let ([y 1)) y))', /^1:23 expected '\]' to close the bracket at line 1, column 19/],
  ['(FPCore (x) :name "a x)', /^1:19 this string is never closed/],
  ['(FPCore (x) :name "a")', /^1:1 this FPCore has no body/],
  ['(FPCore (x) x x)', /^1:15 an FPCore ends with its one body/],
  ['(fpcore (x) x)', /^1:2 expected \(FPCore/],
  ['(FPCore (x) (if x 1))', /^1:13 expected \(if condition then else\)/],
  ['(FPCore (x) (pow x 1 2))', /^1:13 'pow' takes 2 arguments but is given 3/],
  ['(FPCore (x) :name "a\nb"\n (abs x))', /^3:2 unknown function 'abs'; did you mean 'fabs'/],
  ['(FPCore () (let ([a 1] [b a]) b))', /^1:27 unknown name 'a'/],
  ['(FPCore () (let ([a 1] [a 2]) a))', /'a' is declared twice/],
  ['(FPCore (caf\ufffd) 1)', /^1:10 .*save the file as UTF-8/],
  ['(FPCore () 0,5)', /^1:12 '0,5' is not a number/],
  ['(FPCore () (digits 1 999999999 10))', /^1:12 .*limit/],
])('%s', (text, message) => expect(errorOf(() => readFpcore(text))).toMatch(message));

test('depth is no obstacle up to the limit', () => {
  const sum = (n) => `(FPCore (x) ${'(+ '.repeat(n)}x${' 1)'.repeat(n)})`;
  expect(printExpr(core(sum(30_000)).body)).toBe(`x${' + 1'.repeat(30_000)}`);
  expect(errorOf(() => core(sum(250_000)))).toMatch(/deeper than the limit/);
});

describe.skipIf(!corpus)('FPBench', () => {
  test('every core of every file is read', () => {
    const files = readdirSync(corpusPath('corpus'), { recursive: true }).filter((file) => file.endsWith('.fpcore'));
    expect(files.length).toBeGreaterThan(40);
    for (const text of files.map((file) => readCorpus('corpus', file))) {
      expect(readFpcore(text).functions).toHaveLength(text.replace(/;.*/g, '').split('(FPCore').length - 1);
    }
  });
});
