/** The reader of TypeScript and JavaScript. It parses the code and never runs it. */

import { type Comment, checkAttached } from '../imperative/annotations.js';
import { defineAll } from '../imperative/entry.js';
import { importer, type LoadImport } from '../imperative/imports.js';
import { Unit } from '../imperative/unit.js';
import type { Program } from '../program.js';
import { entriesOf } from './entries.js';
import { createScript } from './script.js';
import { loadSources, Source } from './source.js';
import type { Dialect } from './tree.js';

export interface ScriptOptions {
  readonly language: Dialect;
  readonly file?: string;
  readonly loadImport?: LoadImport;
}

export async function readScript(text: string, { language, file = '', loadImport }: ScriptOptions): Promise<Program> {
  const main = new Source(text, language);
  const script = createScript(await loadSources(main, file, importer(loadImport)));
  const comments = new Map<number, Comment>();
  for (const { start = 0, end } of main.tree.comments ?? []) {
    comments.set(start, { text: text.slice(start, end), at: main.locate(start) });
  }
  const entries = entriesOf(script, main, comments);
  checkAttached([...comments.values()], new Set(entries.flatMap((entry) => entry.comments)));
  return { language, functions: defineAll(new Unit(), entries), warnings: [] };
}
