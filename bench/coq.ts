/**
 * Proves in Coq the FPBench cores that FPTaylor or Gappa bounds, cav10, squareRoot3 and the paper's tau. Times are CPU
 * seconds of `coqc`, loading included. With HALFULP_CORPUS set, run `npx tsx bench/coq.ts [exact|rounded]`.
 */

import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compile, inProject, proveAll, proveCore, readProject, referenceCores } from '../test/emit/coq/support.js';
import { corpus } from '../test/support/corpus.js';

if (!corpus) throw new Error('set HALFULP_CORPUS to the folder of reference material');

const inputs = process.argv[2] ?? 'exact';

/** The shell's `times` ends with the user and system time of its children. */
const TIMED = ['sh', '-c', '"$@" && times', 'sh'];

function secondsIn(output: string): number {
  const times = [...output.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return times.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

const folder = mkdtempSync(join(tmpdir(), 'halfulp-'));
try {
  cpSync(inProject('theories/coq'), folder, { recursive: true });
  const built = execFileSync(TIMED[0], [...TIMED.slice(1), 'make', '-s', '-C', folder, 'theory'], { encoding: 'utf8' });
  console.log(`The theory builds in ${secondsIn(built).toFixed(0)} s.\n`);

  const proofs = [
    ...(await Promise.all(referenceCores(inputs).map(proveCore))),
    ...proveAll(await readProject('cases/tau.fp'), { inputs }),
  ];
  console.log('| function | analysis | theorem / analysis | leaves | seconds |\n|---|---|---|---|---|');
  const seconds = proofs.flatMap(({ name, analysis, ratio, fileName, text, reason }) => {
    if (reason) {
      console.log(`| ${name} | | ${reason} | | |`);
      return [];
    }
    const { status, stdout, stderr } = compile(folder, fileName, text, TIMED);
    if (status !== 0) throw new Error(`Coq rejected ${name}: ${stderr}`);
    const cells = [analysis.absolute?.value.toExponential(3), ratio.toPrecision(4), text.match(/\bLeaf\b/g)?.length];
    console.log(`| ${name} | ${cells.join(' | ')} | ${secondsIn(stdout).toFixed(1)} |`);
    return [secondsIn(stdout)];
  });

  seconds.sort((p, q) => p - q);
  const close = proofs.filter(({ ratio }) => ratio <= 1.05);
  console.log(`\n${seconds.length} of ${proofs.length} are theorems, ${close.length} within 5% of the analysis.`);
  for (const { name, ratio, reason } of proofs.filter((proof) => !close.includes(proof)))
    console.log(`- ${name}: ${reason || `${ratio.toPrecision(4)} times the analysis`}`);
  console.log(`Median ${seconds[seconds.length >> 1].toFixed(1)} s, longest ${seconds.at(-1)?.toFixed(1)} s.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
