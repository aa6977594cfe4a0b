import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check } from '../../src/index.js';
import { executable, workspace } from '../support/command.js';

const SOURCE = 'f(x in [1, 2]) = x / 3\ng(x in [1, 2]) = x * 3\n';

const many = (count) =>
  Array.from(
    { length: count },
    (_, i) => `f${i}(x in [1, 2], y in [1, ${i + 2}]) = sin(x * y) / (x + y) - cos(x - y)\n`,
  ).join('');

describe('certificates', () => {
  test('are checked, shown, reused untouched, and replaced where the source has changed', () => {
    const { json, halfulp, path, write } = workspace({ 'a.fp': SOURCE });
    const first = json('analyze a.fp --certificates out/certs');
    const files = ['out/certs/a.f.hucert', 'out/certs/a.g.hucert'];
    expect(first.results.map(({ certificate }) => certificate)).toEqual(files);
    const checked = first.results.map(({ certificate, absoluteError }) => ({
      certificate,
      absoluteError,
      valid: true,
      reason: null,
    }));
    expect(json('check out --source a.fp')).toMatchObject({ status: 0, results: checked });
    expect(json(`show ${files[0]}`)).toMatchObject({
      status: 0,
      function: 'f',
      inputs: ['x in [1, 2]'].map((text) => expect.stringContaining(text)),
    });

    const identities = () => files.map((file) => statSync(path(file)).ino);
    const before = identities();
    write('a.fp', SOURCE.replace('* 3', '* 5'));
    expect(json('check out --source a.fp')).toMatchObject({ status: 1, results: [{ valid: true }, { valid: false }] });
    expect(halfulp('analyze a.fp --certificates out/certs').stdout).toContain('1 earlier certificate checked');
    expect(identities().map((identity, i) => identity === before[i])).toEqual([true, false]);
  });

  test('that are damaged give status 1, and that are missing 2', () => {
    const { json } = workspace({ 'bad.hucert': 'not a certificate' });
    expect(json('check bad.hucert')).toMatchObject({ status: 1, results: [{ valid: false, absoluteError: null }] });
    expect(json('check gone.hucert bad.hucert')).toMatchObject({
      status: 2,
      results: [{ valid: false }, { valid: false }],
    });
  });
});

describe('outputs', () => {
  test.each([
    ['--html a.fp', 'a.fp: error: it is being analysed'],
    ['--certificates a.fp', 'a.fp: error: cannot write'],
    ['--sarif .', '.: error: it is a folder'],
    ['--pvs .', 'Makefile: error: --pvs would replace it'],
  ])('%s is refused before the search, and nothing is lost', (flags, message) => {
    const { halfulp, read, folder } = workspace({ 'a.fp': SOURCE, Makefile: 'all:\n' });
    expect(halfulp(`analyze a.fp ${flags}`)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
    expect([read('a.fp'), read('Makefile'), readdirSync(folder).length]).toEqual([SOURCE, 'all:\n', 2]);
  });

  test("a prover's folder holds its theories, and a bound that it does not cover fails the run", () => {
    const { json, path } = workspace({ 'a.fp': `${SOURCE}h(x in [1, 2]) = decimal32(x)` });
    const { status, results } = json('analyze a.fp --coq coq --pvs pvs');
    expect(results.map(({ coq, pvs }) => [coq?.file ?? coq, pvs?.file ?? pvs])).toEqual([
      ['coq/a_f.v', 'pvs/a_f.pvs'],
      ['coq/a_g.v', 'pvs/a_g.pvs'],
      [null, null],
    ]);
    for (const file of ['coq/a_f.v', 'coq/Makefile', 'pvs/a_g.pvs', 'pvs/Makefile'])
      expect(existsSync(path(file)), file).toBe(true);
    expect(results[2].diagnostics.map(({ message }) => message.split(':')[0])).toEqual(['no Coq file', 'no PVS file']);
    expect(status).toBe(1);
  });

  test('SARIF puts each finding on its line', () => {
    const { halfulp, read } = workspace({
      'my src/a.fp':
        'ok(x in [0, 1]) = x\nf(x in [1, 2])\n  ensures error <= 1e-20\n= x / 3\ng(x in [0, 1]) = 1 / x\nh(x in [0, 1]) = x + 1 <= 1',
      'b.fp': '\nf( =',
    });
    halfulp(['analyze', 'my src', 'b.fp', '--sarif', 'out/a.sarif']);
    const { version, runs } = JSON.parse(read('out/a.sarif'));
    const [{ tool, results }] = runs;
    const summary = ({ ruleId, level, locations: [{ physicalLocation: at }] }) => [
      ruleId,
      level,
      at.artifactLocation.uri,
      at.region.startLine,
    ];
    expect(version).toBe('2.1.0');
    expect(results.map(summary)).toEqual([
      ['error', 'error', 'b.fp', 2],
      ['budget-violated', 'error', 'my%20src/a.fp', 3],
      ['division-by-zero', 'error', 'my%20src/a.fp', 5],
      ['unstable-test', 'warning', 'my%20src/a.fp', 6],
    ]);
    expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(
      results.map(({ ruleId }) => ruleId),
    );
    expect(results[1].message.text).toMatch(/ at x = /);
  });

  test('Ctrl-C leaves only whole certificates', async () => {
    const { folder, path } = workspace({ 'a.fp': many(500) });
    const child = spawn(process.execPath, [executable, 'analyze', 'a.fp', '--certificates', 'out'], { cwd: folder });
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    child.stdout.resume();
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect(readdirSync(path('out')).length).toBeGreaterThan(0);
    for (const name of readdirSync(path('out')))
      expect((await check(readFileSync(path(`out/${name}`)))).valid, name).toBe(true);
  });
});

describe('sharing the work', () => {
  /** Makes all work seem long, and holds the main thread in its search until a worker has delivered an outcome. */
  const STAGE_MANAGER = `
    const [fs, threads, now] = [require('node:fs'), require('node:worker_threads'), Date.now];
    if (threads.isMainThread) {
      let deadline = 0;
      threads.Worker = class extends threads.Worker {
        hiring = (deadline = now() + 60_000);
      };
      Date.now = () => {
        while (now() < deadline && !fs.existsSync('delivered')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
        return now() * 1000;
      };
    } else {
      const post = threads.parentPort.postMessage.bind(threads.parentPort);
      threads.parentPort.postMessage = (message) => (post(message), fs.writeFileSync('delivered', ''));
    }`;

  test('threads give the output and the files of one', () => {
    const { exec, path } = workspace({ 'stage.cjs': STAGE_MANAGER });
    const output = (jobs) => {
      rmSync(path('out'), { recursive: true, force: true });
      const words = `analyze - --language fp --json --max-boxes 50 --certificates out --jobs ${jobs}`.split(' ');
      const { stdout } = exec(process.execPath, ['-r', './stage.cjs', executable, ...words], { input: many(12) });
      return [stdout, ...readdirSync(path('out')).map((name) => readFileSync(path(`out/${name}`), 'hex'))];
    };
    const alone = output(1);
    expect([alone.length, existsSync(path('delivered'))]).toEqual([13, false]);
    expect(output(3)).toEqual(alone);
    expect(existsSync(path('delivered'))).toBe(true);
  });

  test('shards divide the functions, and agree on the names of their files', () => {
    const { json } = workspace({ 'x/a.fp': SOURCE, 'y/a.fp': SOURCE.split('\n')[0] });
    const shard = (share) =>
      json(`analyze x y --certificates . --shard ${share}`).results.map(({ certificate }) => certificate);
    expect([shard('1/2'), shard('2/2')]).toEqual([['./a.f.hucert', './a.f_2.hucert'], ['./a.g.hucert']]);
  });
});

describe("a project's own JSON", () => {
  const sources = {
    'lib/half.ts': 'export const half = (x: number) => x / 2;',
    'near.ts': 'import { half } from "./lib/half";\n/** @range x [1, 2] */ export const f = (x: number) => half(x);',
    'far.ts': 'import { half } from "@/half";\n/** @range x [1, 2] */ export const g = (x: number) => half(x);',
  };
  const paths = '\ufeff{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["lib/*"] } } }';
  const statusesUnder = (tsconfig) => {
    const { results, warnings } = workspace({ ...sources, 'tsconfig.json': tsconfig }).json('analyze near.ts far.ts');
    return [...results.map(({ status }) => status), ...(warnings ?? []).map(({ file }) => file)];
  };

  test.each(['utf8', 'utf16le'])('tsconfig.json may have the byte-order mark of %s', (encoding) => {
    expect(statusesUnder(Buffer.from(paths, encoding))).toEqual(['bounded', 'bounded']);
  });

  test.each(['{ x', '{ "extends": "@absent/base" }'])('%s gets a warning, and hides no relative import', (text) => {
    expect(statusesUnder(text)).toEqual(['bounded', 'unsupported', 'tsconfig.json']);
  });

  test('compile_commands.json may have comments and a last comma', () => {
    const { results } = workspace({
      'a.c': '// @range x [1, 2]\ndouble f(double x) { return x * K; }',
      'compile_commands.json': '// by hand\n[{ "file": "a.c", "command": "cc -DK=2 a.c" },]',
    }).json('analyze --compile-commands .');
    expect(results).toMatchObject([{ absoluteError: '0' }]);
  });
});
