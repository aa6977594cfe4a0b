/** Finds the file that an import names, as Node and TypeScript do: by path, in `node_modules`, or by `tsconfig` paths. */

import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import resolution, { type ResolveFunction } from 'enhanced-resolve';
import type { Problem } from '../emit/results.js';
import { decodeSource } from '../syntax/decode.js';
import { languageOf } from '../syntax/read.js';
import { entryAt } from './files.js';

const CACHE_MILLISECONDS = 4000;

const SCRIPTS = ['.ts', '.js', '.mjs', '.cjs', '.mts', '.cts', '.json'];

/** `./a.js` may be `a.ts`. From TypeScript that comes first, since `a.js` is then likely to be an old build. */
function aliases(isTyped: boolean): Record<string, string[]> {
  const pair = (extension: string): string[] => [extension, extension.replace('js', 'ts')];
  return Object.fromEntries(['.js', '.mjs', '.cjs'].map((each) => [each, isTyped ? pair(each).reverse() : pair(each)]));
}

/** The resolver reads only JSON, and takes it for plain UTF-8. TypeScript also allows a byte-order mark, or no text at all. */
const decodingFiles = {
  ...fs,
  readFileSync: (path: string) => Buffer.from(decodeSource(fs.readFileSync(path)).trim() || '{}'),
} as unknown as ConstructorParameters<typeof resolution.CachedInputFileSystem>[0];

export class ModuleFinder {
  private readonly resolvers = new Map<string, ResolveFunction>();
  private readonly configurations = new Map<string, string | undefined>();
  private readonly vetted = new Set<string>();
  private readonly files = new resolution.CachedInputFileSystem(decodingFiles, CACHE_MILLISECONDS);
  /** A file has one name however it is reached, so that imports may go in circles. */
  private readonly names = new Map<string, string>();

  constructor(private readonly warn?: (problem: Problem) => void) {}

  /** The file's name is relative to the working folder if that of `fromFile` is. */
  find(specifier: string, fromFile: string, kind: 'import' | 'require' = 'import'): string | undefined {
    const from = entryAt(fromFile) ? fs.realpathSync(fromFile) : resolve(fromFile);
    this.names.set(from, fromFile);
    // No configuration changes what a relative path means, so a broken one does not hide that file.
    const configFile = /^\.\.?(\/|$)/.test(specifier) ? undefined : this.configurationOf(dirname(from));
    const resolver = this.resolverFor(configFile, kind, languageOf(fromFile) === 'ts');
    let path: string | false;
    try {
      path = resolver(dirname(from), specifier);
    } catch {
      // What is not installed matters only to code that uses it, which is told so.
      if (configFile) this.vet(configFile, resolver);
      return undefined;
    }
    if (!path || !SCRIPTS.some((extension) => path.endsWith(extension)) || /\.d\.[cm]?ts$/.test(path)) return undefined;
    return this.names.get(path) ?? (isAbsolute(fromFile) ? path : relative(fs.realpathSync('.'), path));
  }

  /** Under a configuration that cannot be read, a resolver finds nothing, not even that file itself. */
  private vet(configFile: string, resolver: ResolveFunction): void {
    if (this.vetted.has(configFile)) return;
    this.vetted.add(configFile);
    try {
      resolver(dirname(configFile), `./${basename(configFile)}`);
    } catch (error) {
      const cause = (error as Error).message.split('\n', 1)[0];
      const message = `this cannot be read, so only relative imports are followed; mend it, or install what it extends (${cause})`;
      this.warn?.({ file: relative(fs.realpathSync('.'), configFile), message });
    }
  }

  private resolverFor(configFile: string | undefined, kind: string, isTyped: boolean): ResolveFunction {
    const key = JSON.stringify([configFile, kind, isTyped]);
    const resolver =
      this.resolvers.get(key) ??
      resolution.create.sync({
        extensions: isTyped ? SCRIPTS : [...SCRIPTS.slice(1), SCRIPTS[0]],
        extensionAlias: aliases(isTyped),
        conditionNames: ['node', kind],
        mainFields: ['main', 'module'],
        fileSystem: this.files,
        tsconfig: configFile ?? false,
      });
    this.resolvers.set(key, resolver);
    return resolver;
  }

  /** The nearest `tsconfig.json` or `jsconfig.json`. An installed package has none that counts. */
  private configurationOf(folder: string): string | undefined {
    if (!this.configurations.has(folder) && !/[\\/]node_modules([\\/]|$)/.test(folder)) {
      const own = ['tsconfig.json', 'jsconfig.json']
        .map((name) => join(folder, name))
        .find((path) => entryAt(path)?.isFile());
      this.configurations.set(
        folder,
        own ?? (dirname(folder) === folder ? undefined : this.configurationOf(dirname(folder))),
      );
    }
    return this.configurations.get(folder);
  }
}
