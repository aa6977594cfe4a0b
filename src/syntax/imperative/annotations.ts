/** `@range`, `@requires` and `@maxError` in comments. */

import type { Rational } from '../../fp754/rational.js';
import { SourceError } from '../errors.js';
import { parseBudget, parseExpression, parseRange } from '../fp/index.js';
import type { Budget, Expr, Location, Range } from '../program.js';
import { quote, suggest } from '../wording.js';

/** `text` includes the comment's delimiters. */
export interface Comment {
  readonly text: string;
  readonly at: Location;
}

const KINDS = ['range', 'requires', 'maxError'] as const;

/** An annotation as it is written. `text` is what follows its name, from `start` on. */
export interface Tag {
  readonly kind: (typeof KINDS)[number];
  readonly at: Location;
  readonly text: string;
  readonly start: Location;
}

/** A field's name, a number in square brackets, or `undefined` for empty ones. */
export type Selector = string | number | undefined;

export interface RangeNote {
  readonly at: Location;
  readonly parameter: string;
  readonly selectors: readonly Selector[];
  readonly range: Range;
  readonly whole: boolean;
  readonly error?: Rational;
}

export interface Annotations {
  readonly ranges: readonly RangeNote[];
  /** Names in these are not resolved yet. */
  readonly requires: readonly Expr[];
  readonly budgets: readonly Budget[];
}

/** The text of a named constant of the file, where it is a plain formula over the reals. */
type Spelling = (name: string) => string | undefined;

const TAG = /(?<=^|[\s*/!<])(@ ?|\\)([A-Za-z][\w-]*)/g;
const DECORATION = /^[\s/*!]*/;
/** A line that can only be the rest of the annotation above it. */
const CONTINUATION = /^(&&|\|\||(and|or)\b.*[<>=]|\+-|±)/;
/** Tags of JSDoc and Doxygen, and words, that happen to be a slip of the pen away from an annotation. */
const LOOK_ALIKES: ReadonlySet<string> = new Set(['page', 'change', 'rank', 'rate', 'angle']);
const SYNONYMS: readonly (readonly [RegExp, Tag['kind']])[] = [
  [/^max[\w-]*(err|ulp)|^ensures? .*\berror\b|^error[\w-]* +<?=? *[\d.]+e-/i, 'maxError'],
  [/^(bounds?|domain|interval|limits?) +\S+ +(in +)?\[.*,/i, 'range'],
];
/** JSDoc has a `@requires` of its own, which names a module. */
const MODULE = /^(module:|external:|\{@link|[\w@./-]+$)/;

/** Each line of a comment, with the location of its start. */
function linesOf({ text, at }: Comment): Comment[] {
  const lines = text.replace(/\*+\/$/, '').split('\n');
  return lines.map((line, row) => ({ text: line, at: row === 0 ? at : { ...at, line: at.line + row, column: 1 } }));
}

/** The annotations in a run of comments. Anything that looks like a misspelt one is an error. */
export function tagsOf(comments: readonly Comment[]): Tag[] {
  const tags: Tag[] = [];
  let open = false;
  for (const { text: line, at } of comments.flatMap(linesOf)) {
    const locate = (offset: number): Location => ({ ...at, column: at.column + offset });
    const content = line.replace(DECORATION, '');
    if (open && CONTINUATION.test(content)) {
      const last = tags[tags.length - 1];
      tags[tags.length - 1] = { ...last, text: `${last.text} ${withoutRemark(content)}` };
      continue;
    }
    open = false;
    const matches = [...line.matchAll(TAG)];
    for (const [i, { 0: written, 1: mark, 2: word, index }] of matches.entries()) {
      const rest = line.slice(index + written.length, matches[i + 1]?.index);
      const body = rest.replace(/^[\s:]+/, '');
      // `@ requires` is ACSL, which Frama-C reads.
      const kind = KINDS.find((each) => each === word && written !== '@ requires');
      open = kind !== undefined;
      if (kind) {
        const start = locate(index + written.length + rest.length - body.length);
        tags.push({ kind, at: locate(index), text: withoutRemark(body), start });
      } else if (mark === '@') {
        checkSpelling(word, body, locate(index));
      }
    }
  }
  return tags;
}

/** Drops a remark after `//` or `--`, a semicolon, and the right side of a box of stars. */
const withoutRemark = (text: string): string =>
  text
    .split(/\s(?:\/\/|--\s)/, 1)[0]
    .trimEnd()
    .replace(/(;|\s\*+)$/, '')
    .trimEnd();

function checkSpelling(word: string, text: string, at: Location): void {
  if (LOOK_ALIKES.has(word) || (word === 'required' && !/[<>=]/.test(text))) return;
  const meant = SYNONYMS.find(([pattern]) => pattern.test(`${word} ${text}`))?.[1];
  const advice = meant ? `did you mean ${quote(meant)}?` : suggest(word, KINDS, '');
  if (advice) throw new SourceError(`unknown annotation ${quote(`@${word}`)}; ${advice.replace("'", "'@")}`, at);
}

/** Whether the tag is meant for halfulp, on a function with these parameters. */
export function isAnnotation({ kind, text }: Tag, parameters: readonly string[] = []): boolean {
  return kind !== 'requires' || !MODULE.test(text) || parameters.includes(text.split('.')[0]);
}

/** No annotation is ever passed over: every one of a file must be among those `attached` to its functions. */
export function checkAttached(comments: readonly Comment[], attached: ReadonlySet<Comment>): void {
  for (const comment of comments) {
    const stray = tagsOf([comment]).find((tag) => !attached.has(comment) && isAnnotation(tag));
    if (stray) throw new SourceError(`this @${stray.kind} belongs to no function; put it directly above one`, stray.at);
  }
}

const WORD = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`;
const NAME = new RegExp(String.raw`(?<![\p{L}\p{N}_$.])${WORD}(\.${WORD})*`, 'gu');
const SUBJECT = new RegExp(String.raw`^\*?(${WORD})((?:(?:\.|->)${WORD}|\[[^\][,]*\])*)`, 'u');
const SELECTOR = new RegExp(String.raw`(?:\.|->)(${WORD})|\[([^\]]*)\]`, 'gu');
const WHOLE = /^(int|integer)\b\s*/;
const DESCRIPTION = /\s-\s\p{L}/u;
const USAGE = "write '@range x [0, 1]', '@range n int [0, 9]' or '@range x[8] [0, 1] +- 1e-9'";

export function parseAnnotations(tags: readonly Tag[], parameters: readonly string[], spelling: Spelling): Annotations {
  const translate = (text: string): string =>
    inOwnWords(text, (name) => (parameters.includes(name.split('.')[0]) ? name : spelling(name)));
  const of = (kind: Tag['kind']): Tag[] => tags.filter((tag) => tag.kind === kind);
  // A path to a part of a parameter becomes one dotted name: `p[0].x` is `p.$0.x`.
  const dotted = (text: string): string =>
    text.replaceAll('->', '.').replace(/(?<=[\w$](?:\[\d+\])*)\[(\d+)\]/g, '.$$$1');
  return {
    ranges: of('range').map((tag) => parseRangeNote(tag, parameters, translate)),
    requires: of('requires').map(({ text, start }) => parseExpression(translate(dotted(text)), start)),
    budgets: of('maxError').map(({ text, start }) => parseBudget(translate(text.split(DESCRIPTION, 1)[0]), start)),
  };
}

/** Puts C's and JavaScript's constants, functions and literals in the words of halfulp's language. */
function inOwnWords(text: string, spelling: Spelling): string {
  return text
    .replace(NAME, (name) => spelling(name) ?? name.replace(/^Math\.(?!round$)/, ''))
    .replace(/(?<![\w.])((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:f|u?l{0,2})\b/gi, '$1');
}

function parseRangeNote(
  { at, text, start }: Tag,
  parameters: readonly string[],
  translate: (text: string) => string,
): RangeNote {
  let rest = text;
  const here = (): Location => ({ ...start, column: start.column + text.length - rest.length });
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length).trimStart();
    return match;
  };
  const subject = take(SUBJECT);
  if (!subject) throw new SourceError(`this @range names no parameter; ${USAGE}`, at);
  const [, parameter, path] = subject;
  if (!parameters.includes(parameter)) {
    const otherwise = parameters.length > 0 ? `its parameters are ${parameters.join(', ')}` : 'it has none';
    throw new SourceError(
      `${quote(parameter)} is not a parameter of the function; ${suggest(parameter, parameters, otherwise)}`,
      start,
    );
  }
  const selectors = [...path.matchAll(SELECTOR)].map(
    ([, field, inside]) => field ?? parseIndex(translate(inside), start),
  );
  take(/^:/);
  let whole = take(WHOLE) !== null;
  take(/^(in\b|∈)/);
  const rangeAt = here();
  const interval = take(new RegExp(`^.{${intervalLength(rest)}}`));
  if (!interval?.[0]) throw new SourceError(`expected a range after ${quote(subject[0])}; ${USAGE}`, rangeAt);
  const range = parseRange(translate(interval[0]), rangeAt);
  whole ||= take(WHOLE) !== null;
  const errorAt = here();
  const stated = take(/^(?:\+\/?-|±)(.*?)(?=\s-\s\p{L}|$)/u);
  const error = stated ? parseError(translate(stated[1]), errorAt) : undefined;
  // Words may follow, such as a unit, but nothing that could be meant as more of the range.
  if (!/^(?:$|(?:- |\()?[\p{L}°])/u.test(rest) || /[[±]|\+\/?-|\b(int|integer)\b/.test(rest)) {
    throw new SourceError(`unexpected ${quote(rest)} after the range; ${USAGE}`, here());
  }
  return { at, parameter, selectors, range, whole, error };
}

/** How far the brackets reach that `text` starts with; either kind may close the other. */
function intervalLength(text: string): number {
  if (!/^[[(]/.test(text)) return 0;
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[[\]()]/g)) {
    depth += '[('.includes(bracket) ? 1 : -1;
    if (depth === 0) return index + 1;
  }
  return text.length;
}

function parseIndex(text: string, at: Location): number | undefined {
  if (/^\s*\*?\s*$/.test(text)) return undefined;
  const { lo, hi } = parseRange(`[${text}, ${text}]`, at);
  if (lo.equals(hi) && lo.isInteger && lo.sign >= 0) return Number(lo.num);
  throw new SourceError(`${quote(text)} is neither a length nor an index; give a whole number`, at);
}

function parseError(text: string, at: Location): Rational {
  const { lo, hi } = parseRange(`[${text}, ${text}]`, at);
  if (lo.sign < 0) throw new SourceError('the size of an error cannot be negative; remove the sign', at);
  return hi;
}
