/** The project file: its files, options and contracts. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { command } from '../../src/cli/commands/analyze.js';
import { analyzeFiles, OptionError, ProgramError } from '../../src/node/index.js';
import { root, workspace } from '../support/command.js';

const FILES = {
  'src/third.ts': '/** @range x [1, 2] */\nexport const third = (x: number) => x / 3;\n',
  'vendor/m.js': 'export function mean(a, b) { return (a + b) / 2; }\nexport function other(a) { return a; }\n',
  'vendor/gain.c': 'double gain(double x) { return K * x; }\n',
};
const MEAN = { 'vendor/m.js': { mean: ['@range a [1, 2]', '@range b [1, 2]'] } };

function project(config, files = FILES) {
  const text = typeof config === 'string' ? config : JSON.stringify(config, null, 2);
  const space = workspace({ ...files, 'halfulp.config.json': text });
  const analyze = (paths = [], options = {}) =>
    analyzeFiles(paths.map(space.path), { config: space.path('halfulp.config.json'), ...options });
  return { ...space, analyze };
}

const boundsOf = ({ results }) => Object.fromEntries(results.map((each) => [each.function, each.absoluteError]));

test('the schema has each option of the command, with its choices', () => {
  const { $schema, files, contracts, ...options } = JSON.parse(
    readFileSync(join(root, 'halfulp.schema.json')),
  ).properties;
  const flags = command.options.filter((option) => option.attributeName() !== 'config');
  expect(Object.keys(options).sort()).toEqual(flags.map((option) => option.attributeName()).sort());
  for (const flag of flags) {
    const choices = options[flag.attributeName()].enum ?? [];
    for (const choice of choices) expect(flag.description).toContain(choice);
  }
});

describe('without a path', () => {
  test('it takes the files, and the functions with contracts', async () => {
    const contracts = { ...MEAN, 'vendor/gain.c': { gain: '@range x [1, 2]' } };
    const found = await project({ files: ['src'], contracts, define: ['K=0.5'] }).analyze();
    expect(boundsOf(found)).toEqual({ third: '3.70075e-17', mean: '1.11023e-16', gain: '0' });
    expect(found.passed).toBe(true);
  });

  test('the command finds the project file, and its flags overrule it', () => {
    const { json, halfulp } = project({ files: 'src', maxError: 1e-20 });
    expect(json('analyze')).toMatchObject({ status: 1, results: [{ verdict: 'violated' }] });
    expect(json('analyze --max-error 1e-16')).toMatchObject({ status: 0, results: [{ verdict: 'proved' }] });
    expect(halfulp('analyze --no-config')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/nothing to analyse/),
    });
  });
});

describe('a contract', () => {
  test("adds to a function's annotations, and replaces a range", async () => {
    const contracts = { 'src/third.ts': { third: ['@range x [4, 5]', '@maxError 1e-20'] } };
    const { results } = await project({ contracts }).analyze(['src']);
    expect(results).toMatchObject([{ absoluteError: '7.40149e-17', verdict: 'violated' }]);
    expect(results[0].budgets).toMatchObject([{ file: expect.stringContaining('halfulp.config.json'), line: 6 }]);
  });

  test('means the function of that name which has its inputs', async () => {
    const files = { 'f.js': 'export const scale = (k = 1) => (x) => k * x;' };
    const contracts = { 'f.js': { scale: ['@range k [2, 2]', '@range x [1, 2]'] } };
    expect(boundsOf(await project({ contracts }, files).analyze())).toEqual({ scale: '0' });
  });

  test('is seen by run and by check', () => {
    const { halfulp, write, read } = project({ contracts: MEAN, certificates: 'proofs' });
    expect(halfulp('analyze').status).toBe(0);
    expect(halfulp('check proofs --source vendor/m.js').status).toBe(0);
    expect(halfulp('run vendor/m.js --function mean --at a=1 --at b=2').stdout).toContain('1.5');
    write('halfulp.config.json', read('halfulp.config.json').replace('[1, 2]', '[1, 3]'));
    expect(halfulp('check proofs --source vendor/m.js')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/stale/),
    });
  });

  test.each([
    [{ maen: ['@range a [1, 2]'] }, 4, /matches no function.*did you mean 'mean'/],
    [{ mean: ['a in [1, 2]'] }, 5, /is no annotation/],
    [{ mean: ['@range a [1, 2]', '@range b [1,'] }, 6, /expected/],
  ])('%j is an error at its own line', async (functions, line, message) => {
    const { errors, passed } = await project({ contracts: { 'vendor/m.js': functions } }).analyze();
    expect(errors).toMatchObject([
      { file: expect.stringContaining('halfulp.config.json'), line, message: expect.stringMatching(message) },
    ]);
    expect(passed).toBe(false);
  });
});

test.each([
  ['{ "files": [\n', 2, /not JSON/],
  ['{\n"maxErorr": 1 }', 2, /did you mean 'maxError'/],
  ['{\n\n"witness": "yes" }', 3, /true or false/],
  ['{\n"format": "binary33" }', 2, /binary33/],
  ['{ "jobs": 1,\n"jobs": 2 }', 2, /twice/],
  ['{ "contracts": {\n"nowhere.js": {} } }', 2, /no file 'nowhere.js'/],
  ['[]', 1, /an object/],
])('%j is refused, with its line', async (text, line, message) => {
  const error = await project(text)
    .analyze()
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ProgramError);
  expect(error).toMatchObject({ line, detail: expect.stringMatching(message) });
});

test('comments, a byte-order mark and exact numbers are kept as people write them', async () => {
  const text = '\ufeff{\r\n// ours\r\n"files": ["src"], "maxError": 0.10000000000000000001,\r\n}';
  expect((await project(text).analyze()).results[0].budgets[0].limit).toBe('0.10000000000000000001');
});

test('the library refuses a misspelt option, and heeds a signal', async () => {
  await expect(analyzeFiles('.', { htlm: 'x' })).rejects.toThrow(OptionError);
  await expect(analyzeFiles('.', { html: true })).rejects.toThrow(OptionError);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
  await expect(project({}).analyze(['src'], options)).rejects.toThrow('enough');
});
