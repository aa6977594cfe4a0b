/** Ordinary idioms get sharp answers: the rows of `sets/everyday`, and other programs of the same kinds. */

import { describe, expect, test, vi } from 'vitest';
import { analyze, run } from '../../src/index.js';
import { corpus, readCorpus, readTable } from '../support/corpus.js';
import { certified } from './support.js';

vi.setConfig({ testTimeout: 300_000 });

/** Their errors cancel, or their signs agree, in ways that no rule sees: see "Where bounds are loose" in the method. */
const OUT_OF_REACH = ['welford', 'slerp_weight'];
/** The kernel takes too long on these for every run of the tests. */
const SLOW = ['cents', 'wave', 'slerp_weight'];

describe.skipIf(!corpus)('sets/everyday', () => {
  const rows = corpus ? readTable('sets/everyday/expected.tsv') : [];
  // That one is in plate.test.ts.
  const wanted = rows.filter((row) => row.function !== 'centre');

  test.each(wanted.map((row) => [row.function, row]))('%s', async (name, row) => {
    const source = readCorpus('sets/everyday', row.file);
    const options = {
      ...{ language: row.file.split('.')[1], function: name, relative: row.options.includes('--relative') },
      libmUlps: /--libm-ulps (\S+)/.exec(row.options)?.[1],
    };
    const isCertified = process.env.HALFULP_RUNS || !SLOW.includes(name);
    const result = isCertified ? await certified(source, options) : (await analyze(source, options)).results[0];
    if (row.expect === 'fails') return expect(result.diagnostics[0].inputs).toBeDefined();
    expect(Number(result[row.field] ?? Infinity)).toBeGreaterThanOrEqual(Number(row.at_least));
    if (!OUT_OF_REACH.includes(name))
      expect(Number(result[row.field] ?? Infinity)).toBeLessThanOrEqual(Number(row.at_most));
  });
});

test.each([
  ['repeated factors', 'f(w in [0, 2], a in [-1, 1], b in [-1, 1]) = sqrt(w * a * a + a * b * a * b)', 3],
  ['a norm of differences', 'f(a in [-5, 5], b in [-5, 5], c in [-5, 5]) = sqrt((0.1 * a - b)^2 + (0.1 * b - c)^2)', 4],
  ['a harmonic mean', 'f(a in [0, 10], b in [0, 10]) = if a + b > 0 then 2 * a * b / (a + b) else 0', 2],
  [
    'a hue',
    'f(r in [0, 1], g in [0, 1], b in [0, 1]) = let hi = max(max(r, g), b), lo = min(min(r, g), b) in if hi == lo then 0 else (g - b) / (hi - lo)',
    3,
  ],
  ['an entropy', 'f(p in [0, 1]) = if p > 0 then -p * log(p) else 0', 4],
  ['a clamped arc sine', 'f(a in [-1, 1], b in [-1, 1]) = asin(max(-1, min(1, 2 * (a * b - 0.3))))', 4],
  ['a cube root at zero', 'f(x in [0, 1], y in [0, 1]) = cbrt(0.3 * x - 0.2 * y)', 4],
  [
    'a precondition with a hole',
    'f(m[4] in [-2, 2]) requires abs(m[2] * m[1] - m[3] * m[0]) >= 0.25 = 1 / (m[0] * m[3] - m[1] * m[2])',
    4,
  ],
  [
    'a precondition in other words',
    'f(a in [1, 2], b in [-5, 5], c in [-2, 2]) requires b * b >= 4 * a * c + 0.1 = let h = b / 2 in sqrt(h * h - a * c)',
    4,
  ],
])('%s is bounded near its witness', async (_, source, ratio) => {
  const { witness } = await certified(source, { witness: true, libmUlps: 0.5 });
  expect(Number(witness.ratio)).toBeLessThan(ratio);
});

const script = (tags, body) =>
  `/**\n${tags.map((tag) => ` * ${tag}\n`).join('')} */\nexport function f(x, y) { ${body} }`;
const XY = ['@range x [-10, 10]', '@range y [-10, 10]'];
/** Where the squares underflow. */
const TINY = ['@range x [0, 1e-160]', '@range y [0, 1e-160]'];
const ONE_TO_TWO = ['@range x [1, 2]', '@range y [1, 1]'];

test.each([
  [
    'a vector times its inverse length',
    XY,
    'let l = x * x + y * y; if (l > 0) l = 1 / Math.sqrt(l); return x * l;',
    2.5,
  ],
  ['a vector over its length or 1', TINY, 'return y / (Math.sqrt(x * x + y * y) || 1);', 2.5],
  ['an index after a wrap', XY, 'let i = Math.floor(x) % 3; if (i < 0) i += 3; return [4, 5, 6][i];', 0],
  [
    'an exit on the residual',
    ONE_TO_TWO,
    'for (let i = 0; i < 8; i++) { const f = y * y * y - x; if (Math.abs(f) < 1e-10) break; y -= f / (3 * y * y); } return y;',
    1e-9,
  ],
  [
    'a relative exit',
    ONE_TO_TWO,
    'for (let i = 0; i < 8; i++) { const d = (y * y - x) / (2 * y); y -= d; if (Math.abs(d) <= 1e-12 * y) break; } return y;',
    1e-11,
  ],
  [
    'an exit that the last step does not test',
    ['@range x [0.5, 1.1]', '@range y [0.3, 0.33]'],
    'let z = x; for (let i = 0; i < 5; i++) { const d = (z - y * Math.sin(z) - x) / (1 - y * Math.cos(z)); z -= d; if (Math.abs(d) < 1e-10) break; } return z;',
    1e-10,
  ],
  [
    'a computed vector over its length',
    XY,
    'const u = 0.3 * x - y, v = x * y, l = Math.hypot(u, v); return l === 0 ? 0 : u / l;',
    6,
  ],
  [
    'a computed vector times its inverse length',
    XY,
    'const u = 0.3 * x - y, v = x * y; let l = u * u + v * v; if (l > 0) l = 1 / Math.sqrt(l); return u * l;',
    2.5,
  ],
  [
    'a line through a table',
    ['@range x [0, 3]', '@range y [0, 0]'],
    'const t = [0, 0.3, 0.5, 0.9], u = 0.999 * x, i = Math.floor(u); return t[i] + (u - i) * (t[i + 1] - t[i]);',
    1e-15,
  ],
  ['a triangle wave', ['@range x [0, 100]', '@range y [0, 0]'], 'return Math.abs(((0.3 * x) % 12) - 6);', 2e-14],
  [
    'an arc sine of a reciprocal',
    ['@range x [1, 3]', '@range y [0, 1]'],
    'return y * Math.asin(1 / Math.max(1, x));',
    1e-12,
  ],
  [
    'branches that meet at a cube root',
    ['@range x [0, 1]', '@range y [0, 0]'],
    'const v = x / 0.96; return v > 216 / 24389 ? Math.cbrt(v) : ((24389 / 27) * v + 16) / 116;',
    1e-15,
  ],
  ['ties of whole numbers', ['@range x int [0, 1000]', '@range y [0, 0]'], 'return Math.floor(x * 0.1);', 0],
])('%s', async (_, tags, body, most) => {
  const { bound } = await certified(script(tags, body), { language: 'js' });
  expect(bound).toBeLessThanOrEqual(most);
});

test.each([
  [
    'where squares underflow',
    'f(x in [0, 1], y in [0, 1]) = let n = sqrt(x * x + y * y) in if n == 0 then 0 else x / n',
  ],
  [
    'along a thin precondition',
    'f(a[2] in [-1, 1], b[2] in [-1, 1]) requires abs(a[0]^2 + a[1]^2 - 1) <= 1e-6 and abs(b[0]^2 + b[1]^2 - 1) <= 1e-6 = if a[0] * b[0] + a[1] * b[1] < 0 then -1 else 1',
  ],
])('a witness finds a jump %s', async (_, source) => {
  const { witness } = await certified(source, { witness: true });
  expect(Number(witness.error)).toBeGreaterThan(0.5);
});

test('a test that could flip only between two doubles is stable', async () => {
  const source = 'f(x in [0.5, 10]) = if x * x - x >= 0 then x / 10 else x * x + 2';
  expect((await certified(source)).bound).toBeLessThan(1e-15);
  expect((await certified(source, { inputs: 'rounded' })).bound).toBeGreaterThan(2.8);
});

test('a relative bound holds over hundreds of inputs of any size', async () => {
  const body = 'let s = 0; for (let i = 0; i < 200; i++) s += x[i] * y[i]; return Math.sqrt(s);';
  const source = script(['@range x[200] [1e-9, 1e9]', '@range y[200] [1e-9, 1e9]'], body);
  const { relativeError } = await certified(source, { language: 'js', relative: true });
  expect(Number(relativeError)).toBeLessThan(102 * 2 ** -53);
});

test('atan2 is defined at the origin, where the signs of zeros decide', async () => {
  const source = 'f(y in [-1, 1], x in [-1, 1]) = atan2(y, -x)';
  const [{ float, real }] = (await run(source, { language: 'fp', at: { y: 0, x: 0 } })).results;
  expect([float, Number(real)]).toEqual(['0x1.921fb54442d18p1', 0]);
  expect((await certified(source)).bound).toBeLessThan(6.3);
});

test('a real operand that only touches its edge is continued, and the answer says so', async () => {
  const source = 'f(x in [0, 90]) = sqrt(cos(x * (pi / 180)))';
  const { bound, diagnostics } = await certified(source);
  expect(bound).toBeLessThan(1e-7);
  expect(diagnostics[0].message).toMatch(/wherever the real result exists/);
});

test('one that crosses it is still a failure', async () => {
  const { status, diagnostics } = await certified('f(x in [0, 90.001]) = sqrt(cos(x * (pi / 180)))');
  expect([status, diagnostics[0].code, 'inputs' in diagnostics[0]]).toEqual(['unbounded', 'invalid', true]);
});

test('a short counted loop that cannot be shown to stop early is unfolded whole', async () => {
  const steps =
    'let a = 1; for (let i = 0; i < 12 && Math.abs(a - x) > 1e-12; i++) [a, x] = [(a + x) / 2, Math.sqrt(a * x)];';
  const source = script(['@range x [0.5, 2]', '@range y [0, 0]'], `${steps} return a;`);
  expect((await certified(source, { language: 'js', maxBoxes: 60 })).status).toBe('bounded');
});
