/** The example programs compute what their comments say. */

import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readFp } from '../../src/syntax/fp/index.js';
import { printProgram } from './print-program.js';
import { bare, graphOf, resultsAt } from './support.js';

const folder = new URL('../../cases/', import.meta.url);
const read = (file) => readFp(readFileSync(new URL(file, folder), 'utf8'));
const samples = (n) => Array.from({ length: n }, (_, i) => Math.sin(i * i + 1));

test.each(readdirSync(folder).filter((file) => file.endsWith('.fp')))('%s unfolds, and survives printing', (file) => {
  const program = read(file);
  const analysed = program.functions.filter(({ parameters }) => parameters[0]?.ranges);
  expect(analysed.map((f) => graphOf(program, f).results.length)).not.toEqual([]);
  expect(bare(readFp(printProgram(program)))).toEqual(bare(program));
});

test('the fast Fourier transform is the discrete Fourier transform', () => {
  const x = samples(32);
  const spectrum = resultsAt(read('fft.fp'), x, 'spectrum');
  for (let k = 0; k < 16; k++) {
    let [re, im] = [0, 0];
    for (let j = 0; j < 16; j++) {
      const [c, s] = [Math.cos((Math.PI * j * k) / 8), -Math.sin((Math.PI * j * k) / 8)];
      re += x[2 * j] * c - x[2 * j + 1] * s;
      im += x[2 * j] * s + x[2 * j + 1] * c;
    }
    expect(spectrum.slice(2 * k, 2 * k + 2)).toEqual([expect.closeTo(re, 12), expect.closeTo(im, 12)]);
  }
});

test('the sums and the filter agree with JavaScript', () => {
  const pairwise = (x) =>
    x.length === 1 ? x[0] : pairwise(x.slice(0, x.length / 2)) + pairwise(x.slice(x.length / 2));
  expect(resultsAt(read('sums.fp'), samples(64), 'left_to_right')).toEqual([samples(64).reduce((s, x) => s + x)]);
  expect(resultsAt(read('sums.fp'), samples(64), 'pairwise')).toEqual([pairwise(samples(64))]);
  const [y] = samples(100).reduce(([y1, y2], u) => [1.4 * y1 - 0.7 * y2 + u, y1], [0, 0]);
  expect(resultsAt(read('filter.fp'), samples(100))).toEqual([y]);
});
