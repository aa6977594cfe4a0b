/** The lengths of array parameters, and which of a parameter's parts a `@range` is about. */

import { SourceError } from '../errors.js';
import { quote, suggest } from '../wording.js';
import type { RangeNote, Selector } from './annotations.js';
import type { Type } from './types.js';
import type { Access } from './values.js';

/** At each depth a position in an array or a record, or `undefined` for all. It covers all that lies below its end. */
export type Pattern = readonly (number | undefined)[];

export interface Placed {
  readonly pattern: Pattern;
}

export type PlacedNote = RangeNote & Placed;

export const patternOf = ({ path }: Access): Pattern =>
  path.map(({ known }) => (known === undefined ? undefined : Number(known)));

/** For each position at `depth`, the items that cover it, in their order. */
export function byPosition<T extends Placed>(items: readonly T[], depth: number): (position: number) => readonly T[] {
  const everywhere: T[] = [];
  const groups = new Map<number, T[]>();
  for (const item of items) {
    const position = item.pattern[depth];
    if (position === undefined) for (const group of [everywhere, ...groups.values()]) group.push(item);
    else if (groups.has(position)) groups.get(position)?.push(item);
    else groups.set(position, [...everywhere, item]);
  }
  return (position) => groups.get(position) ?? everywhere;
}

/** A note on its way down a type. */
interface Descent {
  readonly note: RangeNote;
  readonly rest: Selector[];
  readonly pattern: (number | undefined)[];
}

/** The type with the lengths that its notes give, and the notes with the parts that they are about. */
export function placeNotes(type: Type, notes: readonly RangeNote[]): [Type, PlacedNote[]] {
  const descents = notes.map((note): Descent => ({ note, rest: [...note.selectors], pattern: [] }));
  const sized = descend(type, descents);
  const seen = new Map<string, RangeNote>();
  for (const { note, pattern } of descents) {
    const key = pattern.join().replace(/,*$/, '');
    const earlier = seen.get(key);
    if (earlier) throw new SourceError(`this already has a @range, on line ${earlier.at.line}; keep one`, note.at);
    seen.set(key, note);
  }
  return [sized, descents.map(({ note, pattern }) => ({ ...note, pattern }))];
}

function descend(type: Type, all: readonly Descent[]): Type {
  const descents = all.filter(({ rest }) => rest.length > 0);
  if (type.kind === 'array') {
    const numbers = descents.map(({ rest }) => rest[0]).filter((selector) => typeof selector === 'number');
    const length = type.length ?? lengthFrom(numbers);
    for (const { note, rest, pattern } of descents) {
      // A field of an array of records is that field of every element.
      const selector = typeof rest[0] === 'string' ? undefined : (rest.shift() as number | undefined);
      if (selector !== undefined && length !== undefined && selector > length) {
        throw new SourceError(
          `${selector} is past the end of an array of ${length}; give its length or an index`,
          note.at,
        );
      }
      pattern.push(selector === length ? undefined : selector);
    }
    return { ...type, length, element: descend(type.element, descents) };
  }
  const names = type.kind === 'record' ? type.fields.map(({ name }) => name) : [];
  for (const { note, rest, pattern } of descents) {
    const selector = rest.shift();
    if (type.kind === 'opaque') {
      pattern.push(all.findIndex((each) => each.note === note));
    } else if (typeof selector !== 'string') {
      throw new SourceError(`this @range has more brackets than ${quote(note.parameter)} has dimensions`, note.at);
    } else if (names.includes(selector)) {
      pattern.push(names.indexOf(selector));
    } else {
      const advice = suggest(selector, names, names.length > 0 ? `its fields are ${names.join(', ')}` : 'it has none');
      throw new SourceError(`${quote(note.parameter)} has no field ${quote(selector)}; ${advice}`, note.at);
    }
  }
  if (type.kind !== 'record') return type;
  const inField = (position: number, depth: number): Descent[] =>
    descents.filter(({ pattern }) => pattern[depth] === position);
  const depth = (descents[0]?.pattern.length ?? 0) - 1;
  return {
    ...type,
    fields: type.fields.map((field, i) => ({ ...field, type: descend(field.type, inField(i, depth)) })),
  };
}

/** The first number is the length if it is the largest, unless the numbers are all the indices from 0 up to it. */
function lengthFrom(numbers: readonly number[]): number | undefined {
  if (numbers.length === 0) return undefined;
  const largest = numbers.reduce((a, b) => Math.max(a, b));
  return numbers[0] === largest && new Set(numbers).size <= largest ? largest : largest + 1;
}

/** Gives an array without a length the one that its largest index needs, if it is only ever indexed. */
export function sizeByUse(type: Type, accesses: readonly Access[], depth = 0): Type {
  if (type.kind === 'record') {
    const within = (name: string): Access[] => accesses.filter(({ path }) => (path[depth]?.field ?? name) === name);
    const fields = type.fields.map(({ name, type }) => ({ name, type: sizeByUse(type, within(name), depth + 1) }));
    return { ...type, fields };
  }
  if (type.kind !== 'array') return type;
  const last = accesses.reduce((most, { path }) => Math.max(most, path[depth]?.most ?? Number.POSITIVE_INFINITY), 0);
  const length = type.length ?? (Number.isFinite(last) ? last + 1 : undefined);
  return { ...type, length, element: sizeByUse(type.element, accesses, depth + 1) };
}
