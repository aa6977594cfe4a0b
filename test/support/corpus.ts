import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of reference material. Tests that need it use `describe.skipIf(!corpus)`. */
export const corpus = process.env.HALFULP_CORPUS;

export const corpusPath = (...parts: string[]) => join(corpus ?? '', ...parts);

export const readCorpus = (...parts: string[]) => readFileSync(corpusPath(...parts), 'utf8');

/** The rows of a tab-separated file, keyed by its header. */
export function readTable(...parts: string[]) {
  const [header, ...rows] = readCorpus(...parts)
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}
