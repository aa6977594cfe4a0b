/**
 * Builds dist/. The code is split at every dynamic import, so a run loads only what it uses. dist/cli is as deep as
 * src/cli, so one relative URL finds the package's root from either.
 */

import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { cacheBytecode } from './cache-bytecode.js';
import compileSweep from './compile-sweep.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Large packages, and those that read files of their own. The rest are bundled, since each file costs start-up time. */
const EXTERNAL = ['@babel/parser', '@observablehq/plot', 'enhanced-resolve', 'linkedom', 'vscode-languageserver'];

/**
 * Importing one of Node's modules runs all its lazy getters, which `require` does not. commander requires child_process
 * for a feature that we never use, so that waits until one of its members is read.
 */
const requiredBuiltins = {
  name: 'required-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, namespace }) => ({
      path,
      ...(namespace === 'builtin' ? { external: true } : { namespace: 'builtin' }),
    }));
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = ${path === 'node:child_process' ? `new Proxy({}, { get: (_, key) => require('${path}')[key] })` : `require('${path}')`};`,
    }));
  },
};

/**
 * Puts `prologue` before each of our modules. A file named in `new URL('….wasm', import.meta.url)` is added to `assets`,
 * and the URL is pointed at its copy beside the bundles.
 */
const ownModules = (prologue, assets) => ({
  name: 'own-modules',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const text = fs.readFileSync(path, 'utf8').replace(/(?<=new URL\(\s*')[^']+\.wasm(?=')/g, (asset) => {
        assets.push(resolve(dirname(path), asset));
        return `./${basename(asset)}`;
      });
      return { loader: 'ts', contents: prologue + text };
    });
  },
});

/** The licence of each package that one of `files` belongs to. */
function notices(files) {
  const packages = new Set(
    files.flatMap((file) => file.match(/^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/)?.[0] ?? []),
  );
  const notice = (folder) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
    const texts = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`${name} ${version}: ${license}`, ...texts.map((file) => fs.readFileSync(join(folder, file), 'utf8'))];
  };
  return [...packages].sort().map((folder) => notice(folder).join('\n\n'));
}

const LIBRARY = {
  entryPoints: {
    index: 'src/index.ts',
    fp754: 'src/fp754/index.ts',
    node: 'src/node/index.ts',
    worker: 'src/node/worker.ts',
  },
};

const COMMAND = {
  entryPoints: { halfulp: 'src/cli/main.ts', worker: 'src/node/worker.ts', analyst: 'src/node/editor/analyst.ts' },
  plugins: [requiredBuiltins],
  prologue: `import ${JSON.stringify(join(root, 'scripts/start-up.js'))};`,
  banner: { js: "import { createRequire as $require } from 'node:module'; const require = $require(import.meta.url);" },
  minify: true,
};

/** Gives the files that went in, and esbuild's account of those that came out. */
async function bundle({ prologue = '', plugins = [], ...options }, outdir) {
  const assets = [];
  const { metafile } = await build({
    absWorkingDir: root,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
    target: 'node20',
    external: EXTERNAL,
    plugins: [...plugins, ownModules(prologue, assets)],
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
  for (const asset of assets) fs.copyFileSync(asset, join(outdir, basename(asset)));
  const inputs = [...Object.keys(metafile.inputs).map((file) => resolve(root, file)), ...assets];
  return { inputs, outputs: Object.entries(metafile.outputs) };
}

function declare(dist) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', join(dist, 'types')];
  execFileSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
}

// dist/ is replaced by renaming, so a failed build leaves the last good one.
const [dist, next, last] = ['dist', `.build-${process.pid}`, `.build-${process.pid}-last`].map((name) =>
  join(root, name),
);
try {
  await compileSweep();
  const library = await bundle(LIBRARY, join(next, 'library'));
  const command = await bundle(COMMAND, join(next, 'cli'));
  const [chunk, { exports }] = command.outputs.find(([, { inputs }]) => 'src/cli/commands/analyze.ts' in inputs);
  const samples = ['quadratic.fp', 'direction.fpcore', 'tau.fp', 'fourth-power.fp'].map((name) =>
    join(root, 'cases', name),
  );
  await cacheBytecode(resolve(root, chunk), exports, ['analyze', ...samples, '--jobs', '1']);
  const licences = notices([...library.inputs, ...command.inputs]);
  fs.writeFileSync(join(next, 'THIRD-PARTY-NOTICES.txt'), licences.join(`\n\n${'-'.repeat(80)}\n\n`));
  declare(next);
  if (fs.existsSync(dist)) fs.renameSync(dist, last);
  fs.renameSync(next, dist);
} finally {
  for (const folder of [next, last]) fs.rmSync(folder, { recursive: true, force: true });
}
