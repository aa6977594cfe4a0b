import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readProgram } from '../../src/syntax/read.js';
import { graphOf } from './support.js';

function examples(page: string, tag: string) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].filter((match) => match[1] === tag).map((match) => match[2]);
}

const [ranges] = examples('fpcore-and-pvs.md', 'input');

test.each([
  ...examples('language.md', '').map((text) => [{ language: 'fp' }, text]),
  [{ language: 'fpcore' }, ...examples('fpcore-and-pvs.md', 'lisp')],
  [{ language: 'pvs', ranges }, ...examples('fpcore-and-pvs.md', 'pvs')],
])("the manual's example %# unfolds, with a range for every input", async (options, text) => {
  const program = await readProgram(text, options);
  const inputs = program.functions.filter(({ name }) => name !== 'sq').flatMap((f) => graphOf(program, f).inputs);
  expect(new Set(inputs.map(({ range }) => range !== undefined))).toEqual(new Set([true]));
});
