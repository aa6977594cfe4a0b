import { symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { analyzeFiles } from '../../src/node/index.js';
import { workspace } from '../support/command.js';

test('a package that is too entangled to follow stops only the functions that use it', async () => {
  const { path } = workspace({
    'scale.mjs': 'export const SCALE = 3;',
    'main.mjs': `import { hypot } from 'mathjs/number';
      import { SCALE } from './scale.mjs';
      /** @range x [1, 2] */ export const own = (x) => x * SCALE;
      /** @range x [1, 2] */ export const borrowed = (x) => hypot(x, 2);`,
  });
  symlinkSync(fileURLToPath(new URL('../../node_modules', import.meta.url)), path('node_modules'));
  const [own, borrowed] = (await analyzeFiles(path('main.mjs'), { jobs: 1 })).results;
  expect(Number(own.absoluteError) / 2 ** -51).toBeCloseTo(1, 4);
  expect(JSON.stringify(own.assumptions)).toContain('the packages, which were not read');
  expect(borrowed.status).toBe('unsupported');
  expect(borrowed.diagnostics[0].message).toContain("this comes from 'mathjs/number', which is not read");
});
