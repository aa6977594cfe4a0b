/** One file of a script, and the files that it imports from. */

import type { File, Node } from '@babel/types';
import { SourceError } from '../errors.js';
import type { LoadImport } from '../imperative/imports.js';
import { locator } from '../imperative/locate.js';
import type { Location } from '../program.js';
import { Bindings } from './bindings.js';
import { boundBy, type Dialect, keyName, parseScript } from './tree.js';

/** A name at the top of a file, the file as a whole, the expression that it exports by default, or why there is none. */
export type Export =
  { readonly source: Source; readonly name?: string; readonly node?: Node } | { readonly missing: string };

export class Source {
  readonly locate: (offset: number) => Location;
  readonly tree: File;
  readonly bindings: Bindings;
  /** By specifier: the file, or what is wrong with it. */
  readonly imports = new Map<string, Source | string>();

  constructor(
    readonly text: string,
    dialect: Dialect,
    file?: string,
  ) {
    this.locate = locator(text, file);
    this.tree = parseScript(text, dialect, this.locate);
    this.bindings = new Bindings(this.tree.program);
  }

  at(node: Node): Location {
    return this.locate(node.start ?? 0);
  }

  textOf(node: Node): string {
    return this.text.slice(node.start ?? 0, node.end ?? 0);
  }

  /** What an import's specifier stands for. */
  imported(specifier: Node): Export {
    const declaration = this.bindings.parentOf(specifier);
    const from = declaration.type === 'ImportDeclaration' ? declaration.source.value : '';
    if (specifier.type === 'ImportNamespaceSpecifier') return this.from(from, undefined, new Set());
    const name = specifier.type === 'ImportSpecifier' ? keyName(specifier.imported, false) : 'default';
    return this.from(from, name, new Set());
  }

  exported(name: string, seen = new Set<Source>()): Export {
    const missing = { missing: `the import of \`${name}\`, which its file does not export` };
    if (seen.has(this)) return missing;
    seen.add(this);
    for (const node of this.tree.program.body) {
      if (node.type === 'ExportDefaultDeclaration' && name === 'default') {
        return { source: this, node: node.declaration };
      }
      if (node.type !== 'ExportNamedDeclaration') continue;
      if (namesDeclaredBy(node.declaration).includes(name)) return { source: this, name };
      const specifier = node.specifiers.find(({ exported }) => keyName(exported, false) === name);
      if (!specifier) continue;
      const local = specifier.type === 'ExportSpecifier' ? specifier.local.name : undefined;
      return node.source ? this.from(node.source.value, local, seen) : { source: this, name: local };
    }
    for (const node of this.tree.program.body) {
      const found = node.type === 'ExportAllDeclaration' && this.from(node.source.value, name, seen);
      if (found && 'source' in found) return found;
    }
    return missing;
  }

  private from(specifier: string, name: string | undefined, seen: Set<Source>): Export {
    const source = this.imports.get(specifier) ?? 'which is not a relative path';
    if (typeof source === 'string') return { missing: `an import from '${specifier}', ${source}` };
    return name === undefined ? { source } : source.exported(name, seen);
  }
}

function namesDeclaredBy(declaration: Node | null | undefined): string[] {
  const patterns = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  return patterns.flatMap((each) => (each && 'id' in each ? boundBy(each.id) : [])).map(({ name }) => name);
}

/** `main` and all that it imports by relative paths. A file that cannot be read matters only to code that uses it. */
export async function loadSources(main: Source, mainFile: string, load: LoadImport): Promise<Source[]> {
  const sources = new Map<string, Source | string>([[mainFile, main]]);
  for (const [file, source] of sources) {
    if (typeof source === 'string') continue;
    for (const node of source.tree.program.body) {
      const specifier = 'source' in node ? node.source?.value : undefined;
      if (!specifier?.startsWith('.') || source.imports.has(specifier)) continue;
      const found = await load(specifier, file);
      if (found && !sources.has(found.file)) sources.set(found.file, parseImport(found.text, found.file));
      source.imports.set(specifier, (found && sources.get(found.file)) ?? 'which was not found');
    }
  }
  return [...sources.values()].filter((source) => typeof source !== 'string');
}

function parseImport(text: string, file: string): Source | string {
  try {
    return new Source(text, /\.[cm]?ts$/i.test(file) ? 'ts' : 'js', file);
  } catch (error) {
    if (error instanceof SourceError) return `which has a syntax error on its line ${error.at.line}`;
    throw error;
  }
}
