/** Version 1 certificates about functions whose conditionals the machine lays out in another way. */

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describesSource } from '../../src/emit/certificate.js';
import { read, runByNode } from '../semantics/machine/support.js';

const fixture = (name) => readFileSync(new URL(`fixtures/version-1/${name}`, import.meta.url));
const TEXT = fixture('branches.ts').toString();

const objection = async (name, text) => describesSource(fixture(`branches.${name}.hucert`), await read('ts', text));

test.each(['f3', 'f4', 'effects'])('%s matches its source', async (name) => {
  expect(await objection(name, TEXT)).toBeUndefined();
});

test('an edit of an operator that Node shows to matter makes the certificate stale', async () => {
  const points = Array.from({ length: 400 }, (_, i) => [4 * Math.sin(i) ** 3, 4 * Math.cos(7 * i) ** 3]);
  const outcomes = (text) => {
    const { f4 } = runByNode(text);
    return points.map((point) => f4(...point)).join();
  };
  const original = outcomes(TEXT);
  const others = { ' + ': ' - ', ' - ': ' + ', ' * ': ' + ', ' >= ': ' < ', ' || ': ' && ' };
  const [start, end] = [TEXT.indexOf('function f4'), TEXT.indexOf('function effects')];
  const edited = [...TEXT.matchAll(/ (?:[-+*]|>=|\|\|) (?!0 &&)/g)]
    .filter(({ index }, i) => start < index && index < end && i % 3 === 0)
    .map(({ 0: found, index }) => TEXT.slice(0, index) + others[found] + TEXT.slice(index + found.length))
    .filter((text) => outcomes(text) !== original);
  expect(edited.length).toBeGreaterThan(5);
  for (const text of edited) expect(await objection('f4', text)).toContain('stale');
});
