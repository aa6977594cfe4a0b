/** One file of a script, and the files that it imports from. */

import type { File, Function as FunctionNode, Node } from '@babel/types';
import type { Comment } from '../annotations/tags.js';
import { SourceError } from '../errors.js';
import type { LoadImport } from '../imports.js';
import { locator } from '../locate.js';
import type { Location } from '../program.js';
import { ancestorsOf, type Binding, Linker, parentOf, type Scope, scopeOf } from './scopes.js';
import { type Dialect, isClass, parseScript } from './tree.js';

const PLACE = Symbol('place');

export class Source {
  readonly locate: (offset: number) => Location;
  readonly tree: File;
  readonly scope: Scope;
  /** In source order. */
  readonly functions: readonly FunctionNode[];
  readonly globals: ReadonlyMap<string, Binding>;
  /** An ECMAScript module, as opposed to a CommonJS one or a plain script. */
  readonly isModule: boolean;
  /** Its name says that it is one, so it meets CommonJS by Node's rules, and not by those of a compiler. */
  readonly isNativeModule: boolean;
  /** By specifier: the file, or what is wrong with it. */
  readonly imports = new Map<string, Source | string>();
  private commentsByStart?: Map<number, Comment>;

  /** `file` goes into its locations unless it `isMain`. */
  constructor(
    readonly text: string,
    readonly dialect: Dialect,
    readonly file: string,
    isMain = false,
  ) {
    this.locate = locator(text, isMain ? undefined : file);
    this.tree = parseScript(text, dialect, this.locate);
    const { program } = this.tree;
    this.isNativeModule = /\.m[jt]s$/i.test(file);
    this.isModule = program.sourceType === 'module' || this.isNativeModule;
    const linker = new Linker(
      program,
      this.isModule || program.directives.some(({ value }) => value.value === 'use strict'),
    );
    this.functions = linker.functions;
    this.globals = linker.globals;
    this.scope = scopeOf(program) as Scope;
  }

  /** A binary operation is where its operator is. */
  at(node: Node): Location {
    const placed = node as Node & { [PLACE]?: Location };
    const isInfix = node.type === 'BinaryExpression' || node.type === 'LogicalExpression';
    placed[PLACE] ??= this.locate(isInfix ? this.text.indexOf(node.operator, node.left.end ?? 0) : (node.start ?? 0));
    return placed[PLACE];
  }

  /** Whether the code in a node is strict. */
  isStrictIn(node: Node): boolean {
    const saysSo = (each: Node): boolean =>
      isClass(each) || ('directives' in each && each.directives.some(({ value }) => value.value === 'use strict'));
    return this.isModule || [node, ...ancestorsOf(node)].some(saysSo);
  }

  get comments(): ReadonlyMap<number, Comment> {
    this.commentsByStart ??= new Map(
      this.tree.comments?.map(({ start = 0, end }) => [
        start,
        { text: this.text.slice(start, end), at: this.locate(start) },
      ]),
    );
    return this.commentsByStart;
  }

  commentsAbove({ leadingComments }: Node): Comment[] {
    return (leadingComments ?? []).map(({ start }) => this.comments.get(start ?? 0) as Comment);
  }

  /** What it imports, and what it gives to `require` as a literal. */
  *specifiers(): Generator<[specifier: string, kind: 'import' | 'require']> {
    for (const node of this.tree.program.body) {
      if ('source' in node && node.source) yield [node.source.value, 'import'];
      if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
        yield [node.moduleReference.expression.value, 'require'];
      }
    }
    for (const mention of this.globals.get('require')?.mentions ?? []) {
      const call = parentOf(mention);
      const [argument] = call?.type === 'CallExpression' ? call.arguments : [];
      if (argument?.type === 'StringLiteral') yield [argument.value, 'require'];
    }
  }
}

/** `main` and all that it imports. A file that cannot be read matters only to code that uses it. */
export async function loadSources(main: Source, load: LoadImport): Promise<Source[]> {
  const sources = new Map<string, Source | string>([[main.file, main]]);
  for (const [file, source] of sources) {
    if (typeof source === 'string') continue;
    for (const [specifier, kind] of source.specifiers()) {
      if (source.imports.has(specifier)) continue;
      const found = await load(specifier, file, kind);
      if (found && !sources.has(found.file)) sources.set(found.file, parseImport(found.text, found.file));
      source.imports.set(specifier, (found && sources.get(found.file)) ?? 'which was not found');
    }
  }
  return [...sources.values()].filter((source) => typeof source !== 'string');
}

/** Makes all but relative imports count as files that were not read, for the reason `why`. Gives the files that are left. */
export function withoutPackages(main: Source, why: string): Source[] {
  const left = new Set([main]);
  for (const { imports } of left) {
    for (const [specifier, other] of imports) {
      if (typeof other === 'string') continue;
      if (/^[./]/.test(specifier)) left.add(other);
      else imports.set(specifier, why);
    }
  }
  return [...left];
}

function parseImport(text: string, file: string): Source | string {
  try {
    if (/\.json$/i.test(file)) return new Source(`module.exports = ${text}`, 'js', file);
    return new Source(text, /\.[cm]?ts$/i.test(file) ? 'ts' : 'js', file);
  } catch (error) {
    if (error instanceof SourceError) return `which has a syntax error on its line ${error.at.line}`;
    throw error;
  }
}
