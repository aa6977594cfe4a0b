/** The reader of C. */

import { binary64 } from '../../fp754/format.js';
import { SourceError } from '../errors.js';
import { type Comment, checkAttached } from '../imperative/annotations.js';
import { defineAll, type Entry } from '../imperative/entry.js';
import { Frame } from '../imperative/frame.js';
import { importer, type LoadImport } from '../imperative/imports.js';
import { Scope } from '../imperative/scope.js';
import { Unit } from '../imperative/unit.js';
import type { Program } from '../program.js';
import type { Context } from './context.js';
import { constantOf, value } from './expressions.js';
import { type CFunction, declareFile } from './file.js';
import { preprocess } from './preprocess.js';
import { type Node, named, parseExpression, parserOfC, syntaxError } from './tree.js';

export interface COptions {
  readonly file?: string;
  /** Finds the headers that are included in quotes. */
  readonly loadImport?: LoadImport;
}

export async function readC(text: string, { file = '', loadImport }: COptions = {}): Promise<Program> {
  const parse = await parserOfC();
  const unit = new Unit();
  // Types and enums need a frame for their constant expressions, but leave nothing in it.
  const empty: Context = { frame: new Frame(unit, binary64), scope: new Scope(), typeGeneric: false };
  const { tokens, comments, macrosAt, warnings, typeGeneric } = await preprocess(
    text,
    file,
    importer(loadImport),
    (test) => {
      const node = parseExpression(parse, test);
      return node && constantOf(empty, node);
    },
  );
  const cx = { ...empty, typeGeneric };
  const root = parse(tokens);
  const functions = declareFile(cx, root);
  checkUnderstood(root, functions, comments);

  const entries = functions.map(
    (entry): Entry => ({
      ...entry,
      constant(frame, name) {
        const macro = entry.comments.map((comment) => macrosAt.get(comment)?.get(name)).find((each) => each);
        const written = macro ?? (cx.scope.lookup(name) && [{ text: name, at: entry.at }]);
        const node = written && !written.some(({ doubt }) => doubt) ? parseExpression(parse, written) : undefined;
        return node && value({ ...cx, frame }, node);
      },
    }),
  );
  return { language: 'c', functions: defineAll(unit, entries), warnings };
}

/** Code that cannot be parsed is no obstacle, unless it leaves no function, or an annotation without its own. */
function checkUnderstood(root: Node, functions: readonly CFunction[], comments: readonly Comment[]): void {
  if (root.error && functions.length === 0) throw syntaxError(root.error);
  try {
    checkAttached(comments, new Set(functions.flatMap((entry) => entry.comments)));
  } catch (error) {
    const below =
      error instanceof SourceError ? named(root).find(({ at }) => !at.file && at.line >= error.at.line) : undefined;
    throw below?.error ? syntaxError(below.error) : error;
  }
}
