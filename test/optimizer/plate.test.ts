/** The one row of `sets/everyday` that is too large for every run of the tests: a graph of 900,000 nodes. */

import { expect, test } from 'vitest';
import { corpus, readCorpus, readTable } from '../support/corpus.js';
import { certified } from './support.js';

test.skipIf(!corpus)('the heat plate is certified within its target', async () => {
  const row = readTable('sets/everyday/expected.tsv').find((each) => each.function === 'centre');
  const { bound } = await certified(readCorpus('sets/everyday', row.file), { function: row.function });
  expect(bound).toBeGreaterThanOrEqual(Number(row.at_least));
  expect(bound).toBeLessThanOrEqual(Number(row.at_most));
});
