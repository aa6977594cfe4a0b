/** Files that meet, as Node has them meet. */

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Loader } from '../../../../src/node/sources.js';
import { floatRun } from './support.js';

/** What Node gives for `value` at the end of the main file, and a task that gives halfulp's answer. */
async function bothFor(files, name, before, value) {
  const folder = mkdtempSync(join(tmpdir(), 'halfulp-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const main = `${before}\n/** @range x [0, 1] */ function f(x) { return x * (${value}); }\nconsole.log(String(f(1)));`;
  for (const [file, text] of Object.entries({ ...files, [name]: main })) writeFileSync(join(folder, file), text);
  const [{ program }] = await new Loader().load([join(folder, name)]);
  return { node: Number(execFileSync(process.execPath, [join(folder, name)])), machine: () => floatRun(program)(1)[0] };
}

const COMPILED = { 'a.cjs': 'exports.__esModule = true; exports.default = { k: 2 }; exports.k = 3;' };

test.each([
  [COMPILED, "import a from './a.cjs';", 'a.k'],
  [COMPILED, "import * as a from './a.cjs';", 'a.k * a.default.default.k'],
  [COMPILED, "import a, { k } from './a.cjs'; a.k = 5;", 'k'],
  [{ 'a.mjs': 'export default function g() { return 1; } g = () => 2;' }, "import g from './a.mjs';", 'g()'],
  [{}, '', "typeof require === 'function' ? 1 : 2"],
  [{}, '', "typeof AbortController === 'function' ? 1 : 2"],
])('a native module sees what Node shows it: %j %s %s', async (files, before, value) => {
  const { node, machine } = await bothFor(files, 'main.mjs', before, value);
  expect(machine()).toBe(node);
});

const PLUGGED = { 'a.cjs': 'exports.k = 1;', 'plugin.cjs': "require('./a.cjs').k = 5; exports.own = 7;" };

test.each([
  ["exports.load = () => require('./plugin.cjs');", 'a.k', 1],
  ["if (process.version) require('./plugin.cjs'); const { k } = a;", 'k', 5],
])('what a file changes is unknown if it may not be required: %s', async (before, value, expected) => {
  const { node, machine } = await bothFor(PLUGGED, 'main.cjs', `const a = require('./a.cjs'); ${before}`, value);
  expect(node).toBe(expected);
  expect(machine).toThrow(/may or may not have been required|process.version/);
});

test('what is its own is known', async () => {
  const { node, machine } = await bothFor(PLUGGED, 'main.cjs', "require('./a.cjs');", "require('./plugin.cjs').own");
  expect(machine()).toBe(node);
});
