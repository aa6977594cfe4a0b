import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { HALFULP_VERSION } from '../../src/pipeline/version.js';
import { root, workspace } from '../support/command.js';

const scaling = (factor) => `f(x in [1, 2]) = x * ${factor}\n`;

describe('check --source with a folder', () => {
  function certified(files) {
    const space = workspace(files);
    space.halfulp('analyze src --certificates out');
    return { ...space, validity: () => space.json('check out --source src').results.map(({ valid }) => valid) };
  }

  test.each([
    ['src/a.fp', 'src/b.fp'],
    ['src/a/util.fp', 'src/b/util.fp'],
  ])('does not take the function of %s for that of %s', (first, second) => {
    const { write, validity } = certified({ [first]: scaling(3), [second]: scaling(5) });
    expect(validity()).toEqual([true, true]);
    write(first, scaling(5));
    write(second, scaling(3));
    expect(validity()).toEqual([false, false]);
  });

  test('notices that a function has left its file', () => {
    const { write, validity } = certified({ 'src/a.fp': scaling(3), 'src/b.fp': scaling(3) });
    write('src/a.fp', 'g(x in [1, 2]) = x\n');
    expect(validity()).toEqual([false, true]);
  });

  test('follows a file that is renamed, unless it could be either of two', () => {
    const { path, write, validity } = certified({ 'src/a.fp': scaling(3) });
    renameSync(path('src/a.fp'), path('src/b.fp'));
    expect(validity()).toEqual([true]);
    write('src/c.fp', scaling(5));
    expect(validity()).toEqual([false]);
  });
});

test('check and show state all that a claim rests on', () => {
  const source = `/** @range x [1, 2]
    @range y [1, 2]
    @requires x < y */
    export function f(x, y) { return x * y < 3 ? Math.tanh(x) : x ** y; }`;
  const { halfulp } = workspace({ 'a.js': source });
  halfulp('analyze a.js --assume-stability --certificates .');
  const stated = [
    'x in [1, 2]',
    'precondition',
    'tanh=2.5',
    'tanh: never below -1 or 0, nor above 0 or 1, unless the exact result is',
    'pow: within 1024 ulps where the last operand is past 2147483648',
    'no test flips',
  ];
  for (const command of ['check', 'show']) {
    const text = halfulp(`${command} a.f.hucert`).stdout.toLowerCase();
    expect(stated.filter((phrase) => !text.includes(phrase))).toEqual([]);
  }
});

test('the version that stamps a memo is that of the package', () => {
  expect(HALFULP_VERSION).toBe(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version);
});

test('and what was taken for granted of a C function', () => {
  const { halfulp, json } = workspace({
    'a.c': '/** @range p[2] [1, 2] */\nvoid f(const double *p, double *q) { *q = p[0] / p[1]; }',
  });
  halfulp('analyze a.c --target aarch64 --certificates .');
  expect(json('check a.f.hucert').results[0].assumptions).toMatchObject({ overlap: 'none' });
  for (const command of ['check', 'show']) {
    const { stdout } = halfulp(`${command} a.f.hucert`);
    for (const phrase of ['no arguments overlap', 'aarch64']) expect(stdout).toContain(phrase);
  }
});

test('a certificate for another target says which', () => {
  const source = '/** @range x [1, 2] */\ndouble f(double x) { return x * sizeof(long); }';
  const { halfulp } = workspace({ 'a.c': source });
  halfulp('analyze a.c --target cortex-m --certificates .');
  expect(halfulp('check a.f.hucert --source a.c').stdout).toContain('try --target cortex-m');
  expect(halfulp('check a.f.hucert --source a.c --target cortex-m').status).toBe(0);
});
