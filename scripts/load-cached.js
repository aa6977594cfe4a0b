/** Copied into dist/cli. Runs the start-up chunk as a script, with V8's bytecode for it if this very Node made some. */

import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

// Most runs end before V8's optimising compiler has paid for itself, so a function must be six times as hot to get it.
// A search keeps most of what it makes, so the young heap grows to its full size at once, and is copied less often.
// The flags are part of what the bytecode is valid for. Later versions of V8 lack one, and would complain.
if (process.versions.v8.startsWith('11.3.'))
  require('node:v8').setFlagsFromString('--interrupt-budget=800000 --semi-space-growth-factor=16');

const SOURCE = new URL('start-up.cjs', import.meta.url);
const BYTECODE = new URL(`start-up.${process.version}-${process.platform}-${process.arch}.cache`, import.meta.url);

// V8 compiles the source as usual where it rejects the bytecode.
const script = new Script(readFileSync(SOURCE, 'utf8'), {
  filename: SOURCE.href,
  cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
});

/** Gives the chunk's exports. */
export const load = () => script.runInThisContext()(require, import.meta.url, (specifier) => import(specifier));

/** The bytecode covers the functions that have run so far. */
export const save = () => writeFileSync(BYTECODE, script.createCachedData());
