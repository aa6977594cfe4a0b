/**
 * Compiles the sweep from AssemblyScript into src/optimizer/sweep/compiled.js, which holds the WebAssembly as text, so
 * that it loads the same way everywhere. Nothing is done if that file was made from the present sources.
 */

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = join(root, 'src/optimizer/sweep');
const target = join(folder, 'compiled.js');
const graph = join(root, 'src/semantics/graph.ts');

/** A page short of 4 GiB, so that the end of memory has an address too. */
const MOST_PAGES = 65535;
/** V8 does not inline WebAssembly, and a call spills every interval. Larger sizes cost more to compile than they gain. */
const INLINED_SIZE = 60;

/** For a profiler. */
const keepsNames = Boolean(process.env.HALFULP_NAMES);

/** Of the graph's module the sweep sees only the opcodes: the rest is not AssemblyScript. */
function sourceOf(file) {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : null;
  return file === graph ? text.match(/^export enum Op \{.*?^\}/ms)[0] : text;
}

function fingerprint() {
  const modules = readdirSync(join(folder, 'assembly'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const files = [...modules.sort().map((name) => join(folder, 'assembly', name)), join(folder, 'codes.ts'), graph];
  const tools = [fileURLToPath(import.meta.url), join(root, 'node_modules/assemblyscript/package.json')];
  return [...files, ...tools].reduce((hash, file) => hash.update(sourceOf(file)), createHash('sha256')).digest('hex');
}

async function compile() {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = [
    '--runtime',
    'stub',
    '--enable',
    'simd',
    '--uncheckedBehavior',
    'always',
    '--noAssert',
    '--exportStart',
    'start',
    '--use',
    'abort=',
    '--disableWarning',
    '112',
  ];
  const memory = ['--initialMemory', '2', '--maximumMemory', `${MOST_PAGES}`];
  let binary;
  const { error, stderr } = await asc.main(
    [join(folder, 'assembly/index.ts'), '--baseDir', root, '--outFile', 'sweep.wasm', '--debug', ...flags, ...memory],
    {
      readFile: (name, base) => sourceOf(resolve(base, name)),
      writeFile: (_, contents) => {
        binary = contents;
      },
    },
  );
  if (error || stderr.toString()) throw new Error(`the sweep does not compile:\n${stderr}`);
  return binary;
}

/** With this and a copy of its first memory, an instance can be made as good as new. */
function addResetGlobals(binaryen, module) {
  const resets = Array.from({ length: module.getNumGlobals() }, (_, i) => module.getGlobalByIndex(i))
    .map((global) => binaryen.getGlobalInfo(global))
    .filter(({ mutable }) => mutable)
    .map(({ name, init }) => module.global.set(name, module.copyExpression(init)));
  module.addFunction('resetGlobals', binaryen.none, binaryen.none, [], module.block(null, resets));
  module.addFunctionExport('resetGlobals', 'resetGlobals');
}

async function optimise(binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const { SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt, MutableGlobals } = binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | NontrappingFPToInt | SignExt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(keepsNames);
  module.optimize();
  binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
  module.optimize();
  addResetGlobals(binaryen, module);
  return module.emitBinary();
}

export default async function compileSweep() {
  const heading = `// Made by scripts/compile-sweep.js from sources with the hash ${fingerprint()}${keepsNames ? ', with names' : ''}.\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(heading)) return;
  const base64 = Buffer.from(await optimise(await compile())).toString('base64');
  const draft = `${target}.${process.pid}`;
  writeFileSync(draft, `${heading}export const WASM = '${base64}';\n`);
  renameSync(draft, target);
}
