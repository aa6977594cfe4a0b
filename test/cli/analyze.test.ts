import { describe, expect, test } from 'vitest';
import { analyze } from '../../src/index.js';
import { executable, workspace } from '../support/command.js';

const GOOD = 'sq(x) = x * x\nf(x in [1, 2]) = sq(x) + 1\n';
const names = ({ results }) => results.map((result) => `${result.file}:${result.function}`);

describe('exit status', () => {
  const { halfulp } = workspace({
    'good.fp': GOOD,
    'helper.fp': 'sq(x) = x * x',
    'promise.fp': `${GOOD}g(x) ensures error <= 1 = x`,
    'pole.fp': `${GOOD}g(x in [-1, 1]) = 1 / x`,
    'empty.fp': '',
  });

  test.each([
    ['analyze good.fp --max-error 1e-15', 0],
    ['analyze good.fp --max-error 1e-17', 1],
    ['analyze good.fp --function sq', 1],
    ['analyze good.fp --shard 1/2', 0],
    ['analyze helper.fp', 1],
    ['analyze helper.fp --shard 2/2', 1],
    ['analyze helper.fp --range x=-1:1', 0],
    ['analyze promise.fp', 1],
    ['analyze pole.fp', 1],
    ['analyze empty.fp', 1],
    ['--help', 0],
  ])('%s: %i', (line, status) => {
    expect(halfulp(line).status).toBe(status);
  });

  test.each([
    ['frobnicate', 'unknown command'],
    ['analyze good.fp --witnes', 'Did you mean --witness?'],
    ['analyze good.fp --function sw', "--function: no function is called 'sw'; did you mean 'sq'?"],
    ['analyze good.fp --range x=1', 'write --range x=0:1'],
    ['analyze good.fp --range x=0:1 --range x=0:2', 'given twice'],
    ['analyze good.fp --max-boxes many', "--max-boxes: 'many' is not a finite number"],
    ['analyze good.fp --jobs 0', '--jobs:'],
    ['analyze good.fp --shard 3/2', 'write I/N'],
    ['analyze good.fp --sarif -', 'give a path'],
    ['range x*y --range x=0:1 y=0:1', 'its own --range'],
    ['analyze -', 'add --language'],
    ['run good.fp --at-file good.fp', 'not a JSON object'],
  ])('%s: 2', (line, message) => {
    expect(halfulp(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe('sources', () => {
  test("--json prints the library's results, and nothing else", async () => {
    const outcome = workspace({ 'a.fp': GOOD }).halfulp('analyze a.fp --json --witness --libm-ulps 2,sin=3', {
      env: { FORCE_COLOR: '1' },
    });
    const options = { file: 'a.fp', witness: true, libmUlps: { all: 2, sin: 3 } };
    expect(JSON.parse(outcome.stdout)).toStrictEqual(await analyze(GOOD, options));
    expect(outcome).toMatchObject({ status: 0, stderr: '' });
  });

  test("one file's trouble hides no other's results", () => {
    const files = {
      'bad.fp': '# one\n\tf(x in [0, 1]) = x + y',
      'typed.fp': `g(x in [0, 1]) = x[0]\n${GOOD}`,
      'a.txt': GOOD,
    };
    const outcome = workspace(files).json('analyze bad.fp missing.fp a.txt typed.fp');
    expect(outcome.status).toBe(2);
    expect(outcome.results.map(({ status }) => status)).toEqual(['unsupported', 'skipped', 'bounded']);
    expect(outcome.errors.map(({ file }) => file)).toEqual(['bad.fp', 'missing.fp', 'a.txt', 'typed.fp']);
    expect(outcome.stderr).toMatch(
      /^bad\.fp:2:23: error: .*'y'.*\n {3}2 \| {3}f\(x in \[0, 1\]\) = x \+ y\n {5}\| {24}\^\n/,
    );
    expect(outcome.stderr).not.toMatch(/\n\s+at /);
  });

  test.each([
    ['a.fp', 'f(x) = x + y\ng(x in [0, 1]) = f(x)\nh(x in [0, 1]) = x'],
    ['a.fpcore', '(FPCore f (x) (foo x))\n(FPCore (x) :pre (<= 0 x 1) (f x))\n(FPCore (x) :pre (<= 0 x 1) x)'],
    ['b.fpcore', '(FPCore f (x) (sqrt x x))\n(FPCore (x) :pre (<= 0 x 1) (f x))\n(FPCore () 1)'],
  ])("an ill-formed function in %s hides no other function's result", (file, text) => {
    expect(workspace({ [file]: text }).json(`analyze ${file}`)).toMatchObject({
      status: 2,
      results: [{ status: 'unsupported' }, { status: 'unsupported' }, { status: 'bounded' }],
      errors: [{ file, line: 1, message: expect.stringMatching(/unknown|takes 1 argument/) }],
    });
  });

  test('a file without functions gets a warning, unless it is only found in a folder', () => {
    const { json } = workspace({ 'src/none.fp': '# to come', 'src/good.fp': GOOD });
    expect(json('analyze src/none.fp src/good.fp').warnings).toMatchObject([{ file: 'src/none.fp' }]);
    expect(json('analyze src')).toMatchObject({ status: 0, stderr: '' });
  });

  test('a folder gives its programs in order, once each, without dependencies or hidden files', () => {
    const fp = 'f(x in [0, 1]) = x';
    const files = {
      'src/b é.FP': fp,
      'src/a/z.fp': fp,
      'src/node_modules/n.fp': fp,
      'src/.git/g.fp': fp,
      'src/notes.txt': '',
    };
    const { json, exec } = workspace(files);
    exec('ln', ['-s', '..', 'src/a/up']);
    expect(names(json('analyze src src/a/z.fp'))).toEqual(['src/a/z.fp:f', 'src/b é.FP:f']);
  });

  test('standard input may be UTF-16', () => {
    const input = Buffer.from(`\ufeff${GOOD}`, 'utf16le');
    expect(names(workspace().json('analyze - --language fp', { input }))).toEqual(['<stdin>:sq', '<stdin>:f']);
  });

  test('ranges come from beside a PVS file, or from --ranges in any language', () => {
    const { json } = workspace({
      'p.pvs': 'p: THEORY\nBEGIN\nIMPORTING float@ieee754_double\nf(x: double): double = x + 1\nEND p\n',
      'p.input': 'f(x): x in [1, 2]\ngone(y): y in [0, 1]\n',
      'q.fp': 'f(x) = x + 1',
    });
    const beside = json('analyze p.pvs');
    expect(beside.results).toMatchObject([{ range: ['2', '3'], assumptions: { inputs: 'rounded' } }]);
    expect(beside.stderr).toMatch(/^p\.input:2:1: warning: .*gone/);
    expect(json('analyze q.fp --ranges p.input')).toMatchObject({ status: 0, results: [{ range: ['2', '3'] }] });
  });

  test('a relative import is followed, and its lines are quoted', () => {
    const { halfulp } = workspace({
      'src/main.ts':
        "import { inverse } from '../lib/util.js';\n/** @range x [-1, 1] */\nexport const f = (x: number) => inverse(x);",
      'lib/util.ts': 'export function inverse(x: number) {\n  return 1 / x;\n}',
    });
    expect(halfulp('analyze src/main.ts').stdout).toMatch(
      /lib\/util\.ts:2:\d+: division-by-zero: .*\n +2 \| {3}return 1 \/ x;/,
    );
  });

  test('a C result says whether it allows for contraction', () => {
    // Unfused, the two products cancel exactly; fused, the rounding error of one is left.
    const { halfulp } = workspace({ 'a.c': '/* @range x [1, 2] */\ndouble f(double x) { return x * x - x * x; }' });
    expect(halfulp('analyze a.c').stdout).toMatch(/error <= 0\n.*no contraction/s);
    expect(halfulp('analyze a.c --contraction').stdout).toMatch(/error <= [1-9].*with or without contraction/s);
  });
});

describe('the terminal report', () => {
  test('writes one ulp in the singular', () => {
    expect(workspace({ 'a.fp': 'f(x in [1, 2]) = x / 3' }).halfulp('analyze a.fp --max-ulps 1').stdout).toContain(
      '<= 1 ulp is proved',
    );
  });

  test('gives a command that replays the witness', () => {
    const { halfulp, exec } = workspace({
      'my file.fpcore': '(FPCore (x) :name "it\'s $HOME" :pre (<= 1 x 2) (/ x 3))',
    });
    const { stdout } = halfulp([
      'analyze',
      'my file.fpcore',
      '--witness',
      '--inputs',
      'rounded',
      '--format',
      '(float 8 24)',
    ]);
    const [, error, words] = /witness +error (\S+).*replay +halfulp (.*?)\n/s.exec(stdout);
    expect(exec('sh', ['-c', `"$0" "$1" ${words}`, process.execPath, executable]).stdout).toContain(` ${error} (`);
  });

  test('leaves a witness of many inputs to --json, from which run reads it', () => {
    const { json, write } = workspace({ 'a.fp': 'f(v[20] in [1, 2]) = v[0] / v[19]' });
    const [{ witness }] = json('analyze a.fp --max-error 1e-17').results;
    write('at.json', JSON.stringify(witness.inputs));
    expect(json('run a.fp --at-file at.json')).toMatchObject({ status: 0, results: [{ error: witness.error }] });
  });

  test("shows users' control characters without obeying them", () => {
    const { stdout } = workspace({ 'a.fpcore': '(FPCore (x) :name "\x1b[2J" :pre (<= 0 x 1) (/ 1 x))' }).halfulp(
      'analyze a.fpcore',
    );
    expect(stdout).toContain('\\u001b[2J');
    expect(stdout).not.toContain('\x1b');
  });

  test('stays short for many results, whose JSON comes whole through a slow pipe', () => {
    const { halfulp, exec } = workspace({ 'a.fp': 'f(v[2000] in [1, 2]) = [v[i] + 1 for i in 0..2000]' });
    expect(halfulp('analyze a.fp').stdout.split('\n').length).toBeLessThan(16);
    const piped = (reader) =>
      exec('sh', ['-c', `"$0" "$1" analyze a.fp --json | ${reader}`, process.execPath, executable]);
    expect(JSON.parse(piped('(sleep 1; cat)').stdout).results[0].elements).toHaveLength(2000);
    expect(piped('head -n 1')).toMatchObject({ stdout: '{\n', stderr: '' });
  });

  const hasScript = workspace().exec('script', ['--version']).stdout?.includes('util-linux');
  test.skipIf(!hasScript)('a terminal gets progress and colour, and NO_COLOR takes away the colour', () => {
    const { exec } = workspace({
      'a.fp': 'f(x in [1, 2], y in [1, 2], z in [1, 2]) = sin(x * y * z) / (x + y * z) - cos(x - y)',
    });
    const inTerminal = (flags, env) =>
      exec('script', ['-qc', `"${process.execPath}" "${executable}" analyze a.fp ${flags}`, '/dev/null'], {
        env: { PATH: process.env.PATH, TERM: 'xterm', ...env },
      }).stdout;
    const long = inTerminal('--tolerance 0 --max-boxes 1e9 --time-limit 0.8', {});
    expect(long).toMatch(/\[0\/1\] f: [\d,]+ boxes/);
    expect(long).toContain('\x1b[32m');
    expect(inTerminal('', { NO_COLOR: '1' })).not.toMatch(/\[\d+m/);
  });
});
