import { describe, expect, test } from 'vitest';
import { binary16, binary32, binary64 } from '../../src/fp754/format.js';
import { toDouble } from '../../src/fp754/round.js';
import { parseBudget, parseExpression, parseRange, readFp } from '../../src/syntax/fp/index.js';
import { printExpr } from '../../src/syntax/fp/print.js';
import { bare, errorOf, q, resultsAt } from './support.js';

const range = (lo, hi) => ({ lo: q(lo), hi: q(hi) });

describe('expressions', () => {
  test.each([
    ['a - b - c', '(a - b) - c'],
    ['a + b * c / d % e', 'a + (((b * c) / d) % e)'],
    ['-x^2', '-(x * x)'],
    ['-2^2', '-(2 * 2)'],
    ['x^3', '(x * x) * x'],
    ['x^-2 * y', 'pow(x, -2) * y'],
    ['x^y^z', 'pow(pow(x, y), z)'],
    ['x^-y^z', 'pow(pow(x, -y), z)'],
    ['-a * b', '(-a) * b'],
    ['a +-b', 'a + (-b)'],
    ['not a < b and c or d', '((not (a < b)) and c) or d'],
    ['0 <= x < 1', '0 <= x and x < 1'],
    ['1 + if a then b else c + 2', '1 + (if a then b else (c + 2))'],
    ['!a && b !== c || d ** 2 ≤ e', 'not a and b != c or d * d <= e'],
    ['1E-3 + .5 + 5. + 0x1.8p-1 + 0x1e+2', '0.001 + 0.5 + 5 + 0.75 + 30 + 2'],
    ['max(a, b, c)', 'max(max(a, b), c)'],
    ['let a = 1 in let b = 2 in b', 'let a = 1, b = 2 in b'],
  ])('%s is %s', (text, same) => expect(bare(parseExpression(text))).toEqual(bare(parseExpression(same))));

  test('a quotient of literals is a division, and a fraction is one literal', () => {
    expect(parseExpression('59/60')).toMatchObject({ operator: 'div' });
    expect(parseExpression('fraction(59, 60)')).toMatchObject({ kind: 'number', value: q('59/60') });
  });

  test('a power and a chain evaluate each operand once', () => {
    expect(printExpr(parseExpression('(a + b)^3'))).toBe('let `#0` = a + b in `#0` * `#0` * `#0`');
    expect(printExpr(parseExpression('0 < f(x) < 1'))).toBe('let `#0` = f(x) in 0 < `#0` and `#0` < 1');
  });

  test('an operation is located at its operator, counted from the origin', () => {
    expect(parseExpression('a +\n b * c', { line: 7, column: 20, file: 'x.c' })).toMatchObject({
      at: { line: 7, column: 22, file: 'x.c' },
      operands: [{}, { at: { line: 8, column: 4 } }],
    });
  });

  test('a variable hides a constant', () => {
    expect(printExpr(parseExpression('pi + E', undefined, ['E']))).toBe('PI + E');
    expect(parseExpression('E', undefined, ['E']).kind).toBe('name');
    expect(parseExpression('E').kind).toBe('name');
    expect(errorOf(() => parseExpression('y', undefined, ['x']))).toMatch(/unknown name 'y'/);
  });
});

describe('programs compute what JavaScript does', () => {
  const f32 = Math.fround;
  test.each([
    ['f(x) = g * sq(x)\nsq(x) = x * x\ng = 9.81', [0.3], [9.81 * (0.3 * 0.3)]],
    ['f(x) = abs(x)\nabs(x) = x + 1', [-3], [-2]],
    ['f(constructor, __proto__, format) = constructor - __proto__ * format', [5, 2, 3], [-1]],
    ['f(x) = binary32(x * 0.1)', [0.7], [f32(0.7 * 0.1)]],
    ['f(x) = binary32(c) + x\nc = 0.1 + 0.6', [0], [f32(0.1 + 0.6)]],
    ['f(x) = with binary32 do x * 0.1', [3], [f32(3 * f32(0.1))]],
    ['tenth(x) = x * 0.1\nformat binary32\nf(x) = tenth(x)', [3], [3 * 0.1]],
    ['rounding toNegative\nf() = (-0.1, -(0.1))', [], [-0.1, -0.09999999999999999]],
    ['f(x[3]) = let s = 0 in for i in 1..size(x) do s = s + x[i] in s', [1, 0.1, 0.2], [0.1 + 0.2]],
    ['f() = let t = 0, n = 0 in while t < 1 do t = t + 0.25, n = n + t in n', [], [2.5]],
    ['f(a, b) = for i in 0..5 do (a, b) = (b, a + b) in (a, b)', [0, 1], [5, 8]],
    ['f(a, b) = let n = 0 in while n < 3 do (a, b) = (b, a), n = n + 1 in a', [1, 2], [2]],
    ['f(v[3]) = for i in 1..3 do v[i] = v[i] + v[i - 1], v[0] = 0 in v', [1, 2, 3], [0, 3, 6]],
    ['f(m[2, 2]) = [m[j][i] for i in 0..2, j in 0..2]', [1, 2, 3, 4], [1, 3, 2, 4]],
    ['f(u[3]) = let y = 0 in [y for i in 0..3 do y = 2 * y + u[i]]', [1, 1, 1], [1, 3, 7]],
    ['f(x) = power(x, 3)\npower(x, n) = if n == 0 then 1 else x * power(x, n - 1)', [2], [8]],
  ])('%s', (text, inputs, results) => expect(resultsAt(readFp(text), inputs, 'f')).toEqual(results));
});

describe('declarations', () => {
  test('parameters', () => {
    const [f] = readFp(`
      f(a: int in [0, N], b: binary16 in (0, 1] +- 2^-10, c[N - 1][n] in [(1 + 2) / 4, 1], d[2] in [(0, 1), [2, 3]],
        e: int binary32, g in [1, 2], h in [1, 2], i in [1, 2] ± 1,) = 0
      N = 4`).functions;
    expect(bare(f.parameters)).toEqual([
      { name: 'a', whole: true, ranges: [range('0', '4')] },
      {
        name: 'b',
        precision: binary16,
        ranges: [{ ...range('0', '1'), loOpen: true, hiOpen: false }],
        error: q('1/1024'),
      },
      { name: 'c', shape: [3, 'n'], ranges: [range('3/4', '1')] },
      { name: 'd', shape: [2], ranges: [{ ...range('0', '1'), loOpen: true, hiOpen: true }, range('2', '3')] },
      { name: 'e', whole: true, precision: binary32 },
      { name: 'g', ranges: [range('1', '2')] },
      { name: 'h', ranges: [range('1', '2')] },
      { name: 'i', ranges: [range('1', '2')], error: q('1') },
    ]);
  });

  test('a format holds for the declarations below it', () => {
    const { functions } = readFp('a() = 1\nformat float(5, 16)\nb() = 1\nrounding toZero\nc = 1');
    expect(functions).toMatchObject([
      { context: { precision: binary64, rounding: 'nearestEven' } },
      { context: { precision: { precision: 11, emax: 15 }, rounding: 'nearestEven' } },
      { context: { rounding: 'toZero' }, helper: true },
    ]);
  });

  test('clauses', () => {
    const [f] = readFp(`f(x) requires x > 0 ensures error <= 1e-9 requires x < 1
      ensures relative error <= 2^-20 ensures error <= 2 ulps = x`).functions;
    expect(f.requires.map(printExpr)).toEqual(['x > 0', 'x < 1']);
    expect(bare(f.budgets)).toEqual([
      { measure: 'absolute', limit: q('1e-9') },
      { measure: 'relative', limit: q('0x1p-20') },
      { measure: 'ulps', limit: q('2') },
    ]);
  });

  test('budgets on their own', () => {
    const measures = ['1e-9', '1e-9 relative', 'relative error <= 1', '1 ulp'].map((text) => parseBudget(text).measure);
    expect(measures).toEqual(['absolute', 'relative', 'relative', 'ulps']);
  });

  test('an irrational range grows and an irrational budget shrinks', () => {
    // Known digits of pi, more than the reader works with.
    const pi = q('3.14159265358979323846264338327950288419716939937510582097494459230781640628620899');
    const { lo, hi } = parseRange('[-pi, pi]');
    expect([lo.compare(pi.neg()), hi.compare(pi), parseBudget('pi').limit.compare(pi)]).toEqual([-1, 1, -1]);
    expect(toDouble(hi)).toBe(Math.PI);
  });
});

describe('errors', () => {
  test.each([
    ['f(x) = x +', /^1:11 expected an expression, found the end/],
    ['f(x) = (x + 1\ng(y) = y', /^2:1 .* '\)' to close what starts at line 1, column 8/],
    ['f(x) = 2 x', /^1:10 expected an operator/],
    ['f(x) = 2x', /^1:8 '2x' is not a number; a product needs '\*'/],
    ['f(x) = 1.2.3', /^1:8 '1.2.3' is not a number/],
    ['f(x) = 0,5 * x', /^1:9 .*decimal point/],
    ['f(x in [0,5, 1,5]) = x', /^1:12 .*decimal comma/],
    ['f(x in [2, 1]) = x', /^1:8 the range from 2 to 1 is reversed/],
    ['f(x in [0, inf]) = x', /^1:12 .*ranges are finite/],
    ['f(x in [0, 1/0]) = x', /^1:13 .*divides by zero/],
    ['f(x in [0, a]) = x\na = a + 1', /^2:5 'a' is defined by itself/],
    ['f(x in [0, 1] +- -1) = x', /^1:18 .*cannot be negative/],
    ['f(x[3] in [[0, 1], [0, 2]]) = x', /^1:12 'x' has 3 elements but 2 ranges/],
    ['f(speed) = sped', /^1:12 unknown name 'sped'; did you mean 'speed'\?/],
    ['f(x) = sqtr(x)', /^1:8 unknown function 'sqtr'; did you mean 'sqrt'\?/],
    ['f(x) = (let y = 1 in y) + y', /^1:27 unknown name 'y'/],
    ['f(x) = for i in 0..3 do s = 1 in x', /^1:8 unknown name 's'/],
    ['f(x) = for i in 0..3 do (i, x) = (x, i) in x', /assigns to its counter 'i'/],
    ['f(x) = x(x + 1)', /^1:8 'x' is a variable, not a function/],
    ['f(x) = sin + x', /^1:8 'sin' is a function/],
    ['f(x) = atan2(x)', /^1:8 'atan2' takes 2 arguments but is given 1; add 1/],
    ['f(x) = f(x, x)', /^1:8 'f' takes 1 argument but is given 2; remove 1/],
    ['f(x, x) = x', /^1:6 'x' is declared twice/],
    ['f(x) = x\nf(y) = y', /^2:1 'f' is already defined on line 1/],
    ['f(x) = if x = 0 then 1 else 2', /^1:13 .*compare with '=='/],
    ['f(x) = if x > 0 then 1', /expected 'else' for the 'if' on line 1/],
    ['f(x) = x\n  requires x > 0', /^2:3 .*before the function's '='/],
    ['f(x) ensures eror <= 1 = x', /^1:14 expected a budget/],
    ['format binary23', /^1:8 unknown format 'binary23'; did you mean 'binary32'\?/],
    ['rounding tozero', /^1:10 .*did you mean 'toZero'\?/],
    ['// note\nf(x) = x', /^1:1 .*comments start with '#'/],
    ['f(x) = x \u001b', /^1:10 unexpected character 'U\+001B'/],
    ['f() = 1e999999999', /^1:7 .*exponent must lie between/],
    ['f(x) = x^1000000', /^1:9 .*use pow/],
    ['f(x in [0, 10^-1e9]) = x', /^1:14 .*limit of 131,072 binary digits/],
    ['f(x[100000, 100000]) = 0', /^1:3 .*limit of 10,000,000 elements/],
  ])('%s', (text, message) => expect(errorOf(() => readFp(text))).toMatch(message));
});

describe('long programs', () => {
  const times = (n, item) => Array.from({ length: n }, (_, i) => item(i));

  test('a sum of many parameters', () => {
    const names = times(30_000, (i) => `x${i}`);
    const [f] = readFp(`f(${names.map((x) => `${x} in [-1, 1]`).join(', ')}) = ${names.join(' + ')}`).functions;
    expect(f.parameters.at(-1)).toMatchObject({ name: 'x29999', ranges: [range('-1', '1')] });
    expect(printExpr(f.body)).toBe(names.join(' + '));
  });

  test('chains of let and of else if', () => {
    const [f] = readFp(`f(x) = ${'let x = x + 1 in '.repeat(50_000)} x`).functions;
    expect(f.body.bindings).toHaveLength(50_000);
    const cases = `${times(20_000, (i) => `if x < ${i} then ${i} else `).join('')}x`;
    expect(printExpr(readFp(`f(x) = ${cases}`).functions[0].body)).toBe(cases);
  });

  test('nesting past the limit is refused', () => {
    expect(errorOf(() => readFp(`f(x) = ${'-'.repeat(300_000)}x`))).toMatch(/deeper than the limit of 250,000/);
  });
});
