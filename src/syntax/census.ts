/** Counts a file's functions at a small part of the cost of reading it, so that too many are refused at once. */

import { SourceError } from './errors.js';
import { withCommas } from './limits.js';
import type { Language } from './program.js';

/** Of one file, in one run. */
const MAX_FUNCTIONS = 100_000;

const REMARKS_AS_IN_C = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\n]*"|'[^'\n]*'|`[^`]*`/.source;
const SCRIPT = `${REMARKS_AS_IN_C}|(?<start>=>|\\bfunction\\b)`;

/** Comments and strings, which are passed over, and the mark of a function. In C that counts only outside all braces. */
const MARKS: Readonly<Record<Language, string>> = {
  fp: /#.*|(?<start>\w\([^()]*\)\s*=(?!=))/.source,
  fpcore: /;.*|(?<start>[([]FPCore\b)/.source,
  pvs: /%.*|(?<start>\)\s*:[\w ]+=)/.source,
  ts: SCRIPT,
  js: SCRIPT,
  c: `${REMARKS_AS_IN_C}|(?<start>\\)\\s*)?(?<open>\\{)|(?<close>\\})`,
};

export function checkFunctionCount(count: number): void {
  if (count <= MAX_FUNCTIONS) return;
  const message = `the file has more than the limit of ${withCommas(MAX_FUNCTIONS)} functions for one run; split it, or pick some with --function or --shard`;
  throw new SourceError(message, { line: 1, column: 1 });
}

/** Some forms are missed, such as methods. A text too short to have too many is not looked at. */
export function countFunctions(text: string, language: Language): number {
  if (text.length <= 4 * MAX_FUNCTIONS) return 0;
  let [count, depth] = [0, 0];
  for (const { groups = {} } of text.matchAll(new RegExp(MARKS[language], 'g'))) {
    if (groups.start && depth === 0) count++;
    if (groups.open) depth++;
    if (groups.close) depth--;
  }
  return count;
}
