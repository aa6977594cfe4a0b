/**
 * 1,000 small functions in 100 files, whole process: on one thread and on two, without and with certificates, and then
 * again with nothing changed. Run `npm run bench:many-files`.
 */

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { alternate, halfulp, machine, printTable, scratch, type Timed } from './timing.js';

const [FILES, FUNCTIONS_EACH] = [100, 10];
const RUNS = 3;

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

mkdirSync(join(scratch, 'src'));
for (let file = 0; file < FILES; file++) {
  const numbers = Array.from({ length: FUNCTIONS_EACH }, (_, i) => file * FUNCTIONS_EACH + i);
  const lines = numbers.map((n) => `f${n}${SHAPES[n % SHAPES.length]((1001 + n) / 1000)}\n`);
  writeFileSync(join(scratch, 'src', `file${file}.fp`), lines.join(''));
}

const certify = ['--certificates', 'certs'];
const commands = ['1', '2'].flatMap((jobs) =>
  [[], certify, certify].map((flags, i) => (): Timed => {
    if (i === 0) rmSync(join(scratch, 'certs'), { recursive: true, force: true });
    return halfulp('analyze', 'src', '--json', '--jobs', jobs, ...flags);
  }),
);
const medians = alternate(RUNS, commands);
const [one, two] = [medians.slice(0, 3), medians.slice(3)];

const results: { certificate: string | null }[] = JSON.parse(one[1].output).results;
if (results.filter(({ certificate }) => certificate).length < FILES * FUNCTIONS_EACH)
  throw new Error('a function has no certificate');
if (one.some(({ output }, i) => output !== two[i].output)) throw new Error('two jobs changed the output');
if (one[1].output !== one[2].output) throw new Error('the rerun changed the output');

const rows = ['analysis alone', 'writing certificates', 'rerun, nothing changed'].map((name, i) => {
  const [a, b] = [one[i].seconds, two[i].seconds];
  return [name, `${a.toFixed(2)} s`, `${b.toFixed(2)} s`, (a / b).toFixed(2)];
});
printTable(['run', '1 job', '2 jobs', 'speed-up'], rows);
console.log(machine);
