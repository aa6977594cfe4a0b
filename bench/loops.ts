/** Each of FPBench's cores that has a loop, with its bound or the reason for none. With HALFULP_CORPUS set, run `npm run bench:loops`. */

import { readdirSync } from 'node:fs';
import { analyze, check } from '../src/index.js';
import { corpus, corpusPath } from '../test/support/corpus.js';
import { coresIn } from '../test/support/fpbench.js';
import { machine, median, printTable } from './timing.js';

if (!corpus) throw new Error('set HALFULP_CORPUS to the folder of reference material');

const RUNS = 3;

async function rowOf(name: string, text: string): Promise<string[]> {
  const runs = [];
  while (runs.length < RUNS) {
    const before = process.cpuUsage();
    const report = await analyze(text, { language: 'fpcore', certificates: true });
    runs.push({ ...report, seconds: process.cpuUsage(before).user / 1e6 });
  }
  const { results, files, seconds } = median(runs, (run) => run.seconds);
  const [{ absoluteError, steps, diagnostics }] = results;
  const [certificate] = files?.values() ?? [];
  if (absoluteError !== null && (await check(certificate as Uint8Array)).absoluteError !== absoluteError) {
    throw new Error(`${name}: the bound is not the certified one`);
  }
  const outcome = absoluteError ?? `none: ${diagnostics[0].message.split(';')[0]}`;
  return [name, steps ? 'for ever' : 'until its test fails', outcome, seconds.toFixed(1)];
}

const rows = [];
for (const file of readdirSync(corpusPath('corpus/fpbench')).filter((name) => name.endsWith('.fpcore'))) {
  for (const [name, text] of coresIn('corpus/fpbench', file))
    if (/\(while\*?\s/.test(text)) rows.push(await rowOf(name, text));
}
console.log(`${machine}\n`);
printTable(['core', 'runs', 'bound', 'CPU seconds'], rows);
