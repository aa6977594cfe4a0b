/**
 * Half of a small run would go on compiling halfulp. Node 20 can keep V8's bytecode for a script but not for a module, so
 * the start-up chunk becomes a script, behind a module with the same exports.
 */

import { spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** The chunk as a function of the three things that a script lacks: `require`, its own URL and `import()`. */
async function asScript(chunk) {
  const keepLazy = ({ path, kind }) => (kind === 'dynamic-import' ? { path, external: true } : undefined);
  const { outputFiles } = await build({
    entryPoints: [chunk],
    bundle: true,
    format: 'iife',
    globalName: '$exports',
    platform: 'node',
    define: { 'import.meta.url': '$url' },
    plugins: [{ name: 'keep-lazy', setup: (bundler) => bundler.onResolve({ filter: /./ }, keepLazy) }],
    minify: true,
    write: false,
  });
  const body = outputFiles[0].text.replace(/\bimport\((?="\.\/)/g, '$$import(');
  return `(function (require, $url, $import) { 'use strict'; ${body} return $exports; })`;
}

/** `rehearsal` is a command line whose run compiles the functions worth keeping. */
export async function cacheBytecode(chunk, exports, rehearsal) {
  const beside = (name) => join(dirname(chunk), name);
  writeFileSync(beside('start-up.cjs'), await asScript(chunk));
  copyFileSync(new URL('load-cached.js', import.meta.url), beside('load-cached.js'));
  // An export may be named by a reserved word, which a variable may not.
  const [taken, given] = [exports.map((name) => `${name}: $${name}`), exports.map((name) => `$${name} as ${name}`)];
  writeFileSync(chunk, `import { load } from './load-cached.js'; const { ${taken} } = load(); export { ${given} };\n`);

  const saver = `import { save } from ${JSON.stringify(pathToFileURL(beside('load-cached.js')))}; process.on('exit', save);`;
  const words = ['--import', `data:text/javascript,${encodeURIComponent(saver)}`, beside('halfulp.js'), ...rehearsal];
  // What the rehearsal finds is the tests' business.
  spawnSync(process.execPath, words, { stdio: ['ignore', 'ignore', 2] });
}
