/**
 * Builds dist/. The code is split at every dynamic import, so a run loads only what it uses. Bundles go two folders
 * below the package's root, as src/cli is, so one relative URL finds that root from either.
 */

import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Large packages, and those that read files of their own. The rest are bundled, since each file costs start-up time. */
const EXTERNAL = ['@babel/parser', '@observablehq/plot', 'linkedom', 'web-tree-sitter'];

/** An ES module has no `require`, so a CommonJS package gets Node's modules through an import. */
const requiredBuiltins = {
  name: 'required-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'require-call' ? { path, namespace: 'builtin' } : { path, external: true },
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `import builtin from '${path}'; module.exports = builtin;`,
    }));
  },
};

/** Moves every file named in `new URL('….wasm', import.meta.url)` next to the bundles, and lists it in `assets`. */
const wasmAssets = (assets) => ({
  name: 'wasm-assets',
  setup(bundler) {
    bundler.onLoad({ filter: /src[\\/]syntax[\\/].*\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: fs.readFileSync(path, 'utf8').replace(/(?<=new URL\(\s*')[^']+\.wasm(?=')/g, (asset) => {
        assets.push(resolve(dirname(path), asset));
        return `./${basename(asset)}`;
      }),
    }));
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

async function bundle(dist) {
  const assets = [];
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: {
      index: 'src/index.ts',
      fp754: 'src/fp754/index.ts',
      halfulp: 'src/cli/main.ts',
      worker: 'src/cli/worker.ts',
    },
    outdir: join(dist, 'js'),
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
    target: 'node20',
    external: EXTERNAL,
    plugins: [requiredBuiltins, wasmAssets(assets)],
    metafile: true,
    logLevel: 'warning',
  });
  for (const asset of assets) fs.copyFileSync(asset, join(dist, 'js', basename(asset)));
  const shipped = [...Object.keys(metafile.inputs).map((file) => resolve(root, file)), ...assets];
  fs.writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), notices(shipped).join(`\n\n${'-'.repeat(80)}\n\n`));
}

function declare(dist) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', join(dist, 'types')];
  execFileSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
}

// dist/ is replaced by renaming, so a failed build leaves the last good one.
const scratch = fs.mkdtempSync(join(root, '.build-'));
try {
  const [next, dist] = [join(scratch, 'next'), join(root, 'dist')];
  await bundle(next);
  declare(next);
  if (fs.existsSync(dist)) fs.renameSync(dist, join(scratch, 'last'));
  fs.renameSync(next, dist);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
