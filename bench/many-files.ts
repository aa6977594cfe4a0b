/**
 * 1,000 small functions in 100 files, whole process: on one thread and on two, without and with certificates, and then
 * again with nothing changed. Run `npm run build && npx tsx bench/many-files.ts`.
 */

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [FILES, FUNCTIONS_EACH] = [100, 10];
const executable = fileURLToPath(new URL('../bin/halfulp.js', import.meta.url));

/** Each takes a constant that makes it differ from all the others. */
const SHAPES: readonly ((c: number) => string)[] = [
  (c) => `(x in [0, 2]) = ((0.25 * x - ${c}) * x + 1.5) * x - 0.1`,
  (c) => `(x in [0.1, 3]) = ${c} * x / (1 + x / 1.11)`,
  (c) => `(x in [1, 10], y in [1, 10]) = sqrt(x * x + y * y) / (x + ${c})`,
  (c) => `(x in [-4, 4]) = log(${c} + exp(x))`,
  (c) => `(x in [-2, 2], y in [0, 1]) = if x < y then ${c} * (y - x) else x - y`,
  (c) => `(r in [0, 10], a in [-3, 3]) = ${c} + r * sin(a) * cos(a)`,
  (c) => `(u in [-50, 50], v in [20, 2000], t in [-30, 50]) = let s = 331.4 + ${c} * t in -s * v / ((s + u) * (s + u))`,
];

const folder = mkdtempSync(join(tmpdir(), 'halfulp-'));
try {
  mkdirSync(join(folder, 'src'));
  for (let file = 0; file < FILES; file++) {
    const numbers = Array.from({ length: FUNCTIONS_EACH }, (_, i) => file * FUNCTIONS_EACH + i);
    const lines = numbers.map((n) => `f${n}${SHAPES[n % SHAPES.length]((1001 + n) / 1000)}\n`);
    writeFileSync(join(folder, 'src', `file${file}.fp`), lines.join(''));
  }

  const time = (...flags: string[]): { seconds: number; output: string } => {
    const start = performance.now();
    const words = [executable, 'analyze', 'src', '--json', ...flags];
    const output = execFileSync(process.execPath, words, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
    return { seconds: (performance.now() - start) / 1000, output };
  };
  const certify = ['--certificates', 'certs'];
  const [one, two] = ['1', '2'].map((jobs) => {
    rmSync(join(folder, 'certs'), { recursive: true, force: true });
    return [[], certify, certify].map((flags) => time('--jobs', jobs, ...flags));
  });
  if (one.some(({ output }, i) => output !== two[i].output)) throw new Error('two jobs changed the output');
  if (one[1].output !== one[2].output) throw new Error('the rerun changed the output');

  console.log('| run | 1 job | 2 jobs | speed-up |\n|---|---|---|---|');
  ['analysis alone', 'writing certificates', 'rerun, nothing changed'].forEach((name, i) => {
    const [a, b] = [one[i].seconds, two[i].seconds];
    console.log(`| ${name} | ${a.toFixed(2)} s | ${b.toFixed(2)} s | ${(a / b).toFixed(2)} |`);
  });
} finally {
  rmSync(folder, { recursive: true });
}
