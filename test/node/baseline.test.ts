import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { analyzeFiles, HalfulpError } from '../../src/node/index.js';
import { workspace } from '../support/command.js';

const source = (third = 'x / 3', range = '[1, 2]') => `third(x in ${range}) = ${third}\nhalf(x in [1, 2]) = x / 2\n`;

async function recorded(files = {}) {
  const space = workspace({ 'src/a.fp': source(), ...files });
  const run = (options = {}, path = 'src') =>
    analyzeFiles(space.path(path), { baseline: space.path('bounds.json'), inputs: 'exact', ...options });
  expect(await run({ updateBaseline: true })).toMatchObject({ passed: true, baseline: { updated: true } });
  return { ...space, run };
}

test('the file is sorted, has a line for each function, and outlasts edits elsewhere', async () => {
  const { read, write, run } = await recorded();
  const text = read('bounds.json');
  expect(text).toBe(`{
  "version": 1,
  "bounds": {
    "src/a.fp": {
      "half": { "absoluteError": "0" },
      "third": { "absoluteError": "3.70075e-17" }
    }
  }
}
`);
  write('src/a.fp', `\n\n${source().split('\n').reverse().join('\n')}`);
  expect(await run({ updateBaseline: true })).toMatchObject({ passed: true, baseline: { changes: [] } });
  expect(read('bounds.json')).toBe(text);
});

describe('a run', () => {
  test.each([
    ['worse', source('x / 3', '[1, 4]'), '7.40149e-17', false],
    ['lost', source('1 / (x - 1)'), null, false],
    ['lost', source().replace(/^.*/, ''), null, false],
    ['better', source('x / 4'), '0', true],
  ])('sees a bound that is %s', async (change, text, after, passed) => {
    const { write, run } = await recorded();
    write('src/a.fp', text);
    const changes = [{ function: 'third', change, before: '3.70075e-17', after }];
    expect(await run()).toMatchObject({ passed, baseline: { changes } });
  });

  test('allows the tolerance, and reports more to SARIF', async () => {
    const { write, run, path } = await recorded();
    write('src/a.fp', source('x / 3', '[1, 4]'));
    expect((await run({ tolerance: 1.01 })).passed).toBe(true);
    expect((await run({ tolerance: 0.99, sarif: path('out.sarif') })).passed).toBe(false);
    expect(JSON.parse(readFileSync(path('out.sarif'))).runs[0].results).toMatchObject([{ ruleId: 'baseline' }]);
  });

  test('accepts a function that is known to have no bound, but not a new one', async () => {
    const { write, run } = await recorded({ 'src/b.fp': 'pole(x in [0, 1]) = 1 / x' });
    expect((await run()).passed).toBe(true);
    write('src/c.fp', 'pole(x in [0, 1]) = 1 / x');
    expect((await run()).passed).toBe(false);
  });

  test('of a part leaves the rest alone, and one of all misses a deleted file', async () => {
    const { read, run, path } = await recorded({ 'src/b.fp': 'g(x in [1, 2]) = x' });
    const text = read('bounds.json');
    rmSync(path('src/b.fp'));
    expect((await run({ updateBaseline: true }, 'src/a.fp')).baseline.changes).toEqual([]);
    expect((await run({ updateBaseline: true, function: 'half' })).baseline.changes).toEqual([]);
    expect(read('bounds.json')).toBe(text);
    expect(await run()).toMatchObject({ passed: false, baseline: { changes: [{ function: 'g', change: 'lost' }] } });
  });

  test('that cannot read a file writes no baseline', async () => {
    const { read, write, run } = await recorded();
    const text = read('bounds.json');
    write('src/a.fp', 'f(');
    expect(await run({ updateBaseline: true })).toMatchObject({ passed: false, baseline: { updated: false } });
    expect(read('bounds.json')).toBe(text);
  });
});

test.each([
  ['{ "name": "app" }', /no 'name' here/],
  ['{ "version": 2 }', /version 1/],
  ['{ "version": 1, "bounds": { "a": { "f": { "absoluteError": "small" } } } }', /no bound/],
  ['<<<<<<< HEAD', /not JSON/],
])('%s is no baseline, and is not written over', async (text, message) => {
  const { read, write, run } = await recorded();
  write('bounds.json', text);
  await expect(run({ updateBaseline: true })).rejects.toThrow(message);
  expect(read('bounds.json')).toBe(text);
});

test('a missing baseline is an error', async () => {
  const { run, path } = await recorded();
  await expect(run({ baseline: path('none.json') })).rejects.toThrow(HalfulpError);
});
