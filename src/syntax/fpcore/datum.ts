/** S-expressions. */

import { SourceError } from '../errors.js';
import { checkNesting } from '../limits.js';
import type { Location } from '../program.js';

export type List = { readonly at: Location; readonly kind: 'list'; readonly items: readonly Datum[] };
export type Datum = List | { readonly at: Location; readonly kind: 'atom' | 'string'; readonly text: string };

const TOKEN = /\s+|;.*|[()[\]"]|[^\s()[\]";]+/g;

export function readData(text: string): Datum[] {
  const top: Datum[] = [];
  const open: { readonly at: Location; readonly closer: string; readonly items: Datum[] }[] = [];
  const add = (datum: Datum): unknown => (open.at(-1)?.items ?? top).push(datum);
  const locate = locator(text);
  const tokens = new RegExp(TOKEN);
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (token[0] === ';' || token.trim() === '') continue;
    const at = locate(match.index);
    if (token === '(' || token === '[') {
      checkNesting(open.push({ at, closer: token === '(' ? ')' : ']', items: [] }), at);
    } else if (token === ')' || token === ']') {
      const list = open.pop();
      if (!list) throw new SourceError(`this '${token}' closes nothing; remove it`, at);
      if (list.closer !== token) {
        const { line, column } = list.at;
        throw new SourceError(`expected '${list.closer}' to close the bracket at line ${line}, column ${column}`, at);
      }
      add({ at: list.at, kind: 'list', items: list.items });
    } else if (token === '"') {
      const end = endOfString(text, tokens.lastIndex, at);
      add({ at, kind: 'string', text: text.slice(tokens.lastIndex, end).replace(/\\(["\\])/g, '$1') });
      tokens.lastIndex = end + 1;
    } else {
      add({ at, kind: 'atom', text: token });
    }
  }
  const unclosed = open.at(-1);
  if (unclosed) throw new SourceError(`this bracket is never closed; add a '${unclosed.closer}'`, unclosed.at);
  return top;
}

function endOfString(text: string, start: number, at: Location): number {
  for (let i = start; i < text.length; i += text[i] === '\\' ? 2 : 1) if (text[i] === '"') return i;
  throw new SourceError(`this string is never closed; add a '"'`, at);
}

/** Gives the places of offsets that are asked for in increasing order. */
function locator(text: string): (offset: number) => Location {
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf('\n')];
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; lineEnd = text.indexOf('\n', lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}

export const isAtom = (datum: Datum | undefined, text: string): boolean =>
  datum?.kind === 'atom' && datum.text === text;

/** A sign or a point starts a symbol unless a digit follows. */
export const isNumeral = (text: string): boolean => /^[-+]?\.?\d/.test(text);

export const malformed = (datum: Datum, form: string): SourceError => new SourceError(`expected ${form}`, datum.at);

/** The items of a list, which `form` describes, of exactly `length` items if that is given. */
export function itemsOf(datum: Datum, form: string, length?: number): readonly Datum[] {
  if (datum.kind !== 'list' || (length !== undefined && datum.items.length !== length)) throw malformed(datum, form);
  return datum.items;
}

export function symbolOf(datum: Datum): string {
  if (datum.kind !== 'atom' || isNumeral(datum.text) || datum.text[0] === '#') throw malformed(datum, 'a name');
  return datum.text;
}
