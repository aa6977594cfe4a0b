import { defineConfig } from 'vitest/config';

/** These take a prover, every input of a format, or a huge graph or package. `npm run test:long` has them, and so does CI. */
const LONG = [
  'test/emit/coq/theorems.test.ts',
  'test/fp754/exactness/theorems.test.ts',
  'test/node/packages.test.ts',
  'test/optimizer/plate.test.ts',
  'test/pipeline/state/exhaustive.test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'long' ? LONG : ['test/**/*.test.ts'],
    exclude: mode === 'long' ? [] : LONG,
    globalSetup: ['scripts/compile-sweep.js', 'test/support/scratch.ts'],
    // Files share a process, so the source is loaded and compiled by V8 once, rather than for each.
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
