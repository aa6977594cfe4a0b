/**
 * halfulp on functions of public libraries, read as they stand, with library functions within one ulp. An answer is sharp
 * if it is a confirmed failure, or a bound within ten times its witness. With HALFULP_CORPUS set, run `npm run bench:real`.
 * An operand picks the functions whose names match it, and a second the set.
 */

import { spawnSync } from 'node:child_process';
import type { FunctionResult } from '../src/index.js';
import { corpus, corpusPath, readTable } from '../test/support/corpus.js';
import { executable, machine, printTable } from './timing.js';

if (!corpus) throw new Error('set HALFULP_CORPUS to the folder of reference material');

const SHARP = 10;
const QUICK_SECONDS = 2;
const LIMIT_SECONDS = 300;

/** Makes the command print the processor time that it took, in all its threads, V8's compilers among them. */
const TIMER = `data:text/javascript,process.on('exit', () => console.error('cpu', process.cpuUsage().user / 1e6))`;

function analyse(set: string, words: readonly string[]): { result?: FunctionResult; elapsed: number; seconds: number } {
  const command = ['--import', TIMER, executable, 'analyze', ...words, '--libm-ulps', '1', '--jobs', '1', '--json'];
  const options = {
    cwd: corpusPath('sets', set),
    encoding: 'utf8',
    timeout: 1000 * LIMIT_SECONDS,
    maxBuffer: 2 ** 28,
  } as const;
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, command, options);
  const elapsed = (performance.now() - start) / 1000;
  const seconds = Number(/^cpu (.*)$/m.exec(stderr)?.[1] ?? LIMIT_SECONDS);
  return { result: stdout ? JSON.parse(stdout).results?.[0] : undefined, elapsed, seconds };
}

function answerOf(result: FunctionResult | undefined): { answer: string; ratio?: number; isSharp: boolean } {
  if (result?.diagnostics.some(({ inputs, code }) => inputs && code !== 'unsupported'))
    return { answer: 'fails', isSharp: true };
  if (!result?.absoluteError) return { answer: result?.status ?? 'no answer', isSharp: false };
  const ratio = result.absoluteError === '0' ? 1 : Number(result.witness?.ratio ?? Infinity);
  return { answer: result.absoluteError, ratio, isSharp: ratio <= SHARP };
}

const wanted = new RegExp(process.argv[2] ?? '');
const rows = ['real-js', 'real-c']
  .filter((set) => set.includes(process.argv[3] ?? ''))
  .flatMap((set) =>
    readTable('sets', set, 'functions.tsv')
      .filter((row) => wanted.test(row.function))
      .map(({ file, function: name, options = '' }) => {
        const { result, elapsed, seconds } = analyse(set, [
          file,
          ...options.split(' ').filter(Boolean),
          '--function',
          name,
          '--witness',
        ]);
        console.error(`${name}: ${JSON.stringify({ ...answerOf(result), seconds })}`);
        return { name, library: file.split('/')[0], ...answerOf(result), elapsed, seconds };
      }),
  );

console.log(`${machine}\n`);
printTable(
  ['function', 'library', 'answer', 'to witness', 'elapsed s', 'processor s'],
  rows.map(({ name, library, answer, ratio, elapsed, seconds }) => [
    name,
    library,
    answer,
    ratio?.toPrecision(3) ?? '-',
    elapsed.toFixed(2),
    seconds.toFixed(2),
  ]),
);
const count = (holds: (row: (typeof rows)[number]) => boolean): number => rows.filter(holds).length;
console.log(
  `Of ${rows.length}, ${count((row) => row.isSharp)} are sharp. With their witness,`,
  `${count((row) => row.elapsed < QUICK_SECONDS)} take under ${QUICK_SECONDS} s,`,
  `and ${count((row) => row.seconds < QUICK_SECONDS)} under that much of the processor's time.`,
);
