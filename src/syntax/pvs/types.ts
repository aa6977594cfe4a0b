/** As much of PVS's types as it takes to place fields, choose formats and read preconditions. */

import { binary32, binary64 } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { SourceError } from '../errors.js';
import { checkNesting, MAX_PVS_NESTING } from '../limits.js';
import { INTEGER } from '../literals.js';
import type { Location, Precision } from '../program.js';
import { quote, suggest } from '../wording.js';
import type { Field, Term, TypeTerm } from './tree.js';

export type Type = {
  /** What holds of the values of a subtype. */
  readonly conditions?: readonly ((value: Term) => Term)[];
} & (
  | {
      readonly kind: 'number';
      /** A literal has none, and takes that of the operation that uses it. Nor has `real`, which is the function's. */
      readonly precision?: Precision;
    }
  /** Fields are sorted by name, since their order is no part of a record's type. */
  | { readonly kind: 'record'; readonly fields: readonly Field<Type>[] }
  | { readonly kind: 'array'; readonly element: Type; readonly size?: number }
  | { readonly kind: 'other' }
);

/** Booleans, and all that is outside the subset. */
export const OTHER: Type = { kind: 'other' };

export const numeric = (precision?: Precision): Type => ({ kind: 'number', precision });
export const precisionOf = (type: Type): Precision | undefined => (type.kind === 'number' ? type.precision : undefined);

/** The shorter name first, so that a tuple's tenth field follows its ninth. */
export function sortFields<T>(fields: readonly Field<T>[]): Field<T>[] {
  return fields.toSorted((a, b) => a.name.length - b.name.length || (a.name < b.name ? -1 : 1));
}

const WIDEST_FIRST: readonly Precision[] = ['real', binary64, binary32];

/** The widest precision among the numbers in the types, integers aside. */
export function widest(types: readonly Type[]): Precision | undefined {
  const found = new Set<Precision | undefined>();
  const seen = new Set(types);
  for (const type of seen) {
    if (type.kind === 'record') for (const { value } of type.fields) seen.add(value);
    else if (type.kind === 'array') seen.add(type.element);
    else found.add(precisionOf(type));
  }
  return WIDEST_FIRST.find((precision) => found.has(precision));
}

const NUMBER_TYPE =
  /^(?:unb_)?(?:(pos|neg|nn|np|nz|nonneg|nonpos|nonzero)_?)?(double|single|real|rat|int|integer|nat)$/;

const PRECISIONS: Readonly<Record<string, Precision>> = {
  ...{ double: binary64, single: binary32 },
  ...{ int: INTEGER, integer: INTEGER, nat: INTEGER },
};

/** How the values of types such as `posreal` compare with zero. */
const SIGNS: Readonly<Record<string, string>> = {
  ...{ pos: '>', nn: '>=', nonneg: '>=', nat: '>=' },
  ...{ neg: '<', np: '<=', nonpos: '<=', nz: '/=', nonzero: '/=' },
};

function compared(relation: string, bound: Term): (value: Term) => Term {
  const { at } = bound;
  return (value) => ({ at, kind: 'apply', target: { at, kind: 'name', name: relation }, operands: [value, bound] });
}

function builtinType(name: string, [a, b]: readonly Term[], at: Location): Type | undefined {
  const zero: Term = { at, kind: 'number', value: Rational.ZERO };
  const between = (lo: Term, relation: string, hi: Term): Type => ({
    ...numeric(INTEGER),
    conditions: [compared('>=', lo), compared(relation, hi)],
  });
  if (name === 'below' && a) return between(zero, '<', a);
  if (name === 'upto' && a) return between(zero, '<=', a);
  if (name === 'subrange' && b) return between(a, '<=', b);
  const [, sign, base] = NUMBER_TYPE.exec(name) ?? [];
  if (!base) return /^(bool|boolean|string|list)$/.test(name) ? OTHER : undefined;
  const relation = SIGNS[sign ?? base];
  return { ...numeric(PRECISIONS[base]), conditions: relation ? [compared(relation, zero)] : [] };
}

/** How many values an index type has, if it counts from zero to a literal. */
function sizeOf(index: TypeTerm): number | undefined {
  if (index.kind !== 'name' || index.operands[0]?.kind !== 'number') return undefined;
  const last = Number(index.operands[0].value.floor());
  return index.name === 'below' ? last : index.name === 'upto' ? last + 1 : undefined;
}

/** What a type's name may mean, beyond the built-in types. */
export interface TypeScope {
  readonly synonyms: ReadonlyMap<string, Type>;
  /** Names may come from other files, so an unknown one is no error. */
  readonly imports: boolean;
}

const COMMON_TYPES = ['double', 'single', 'unb_double', 'unb_single', 'real', 'int', 'nat', 'bool'];

export function meaningOf(type: TypeTerm, scope: TypeScope): Type {
  const { at } = type;
  switch (type.kind) {
    case 'other':
      return OTHER;
    case 'name': {
      const meaning = scope.synonyms.get(type.name) ?? builtinType(type.name, type.operands, at);
      if (meaning || scope.imports) return meaning ?? OTHER;
      const advice = suggest(type.name, [...scope.synonyms.keys(), ...COMMON_TYPES], 'use double, single, int or bool');
      throw new SourceError(`unknown type ${quote(type.name)}; ${advice}`, at);
    }
    case 'record': {
      const fields = type.fields.map((field) => ({ ...field, value: meaningOf(field.value, scope) }));
      return { kind: 'record', fields: sortFields(fields) };
    }
    case 'array':
      if (precisionOf(meaningOf(type.index, scope)) !== INTEGER) return OTHER;
      return { kind: 'array', element: meaningOf(type.element, scope), size: sizeOf(type.index) };
    case 'subtype': {
      const base = meaningOf(type.base, scope);
      const pattern = { at, name: type.variable };
      const holds = (value: Term): Term => ({ at, kind: 'let', bindings: [{ pattern, value }], body: type.predicate });
      return { ...base, conditions: [...(base.conditions ?? []), holds] };
    }
  }
}

/** How a value of a type lies in a rectangular array of like numbers. */
export interface Layout {
  readonly shape: readonly number[];
  readonly precision?: Precision;
  /** The elements' names after the whole's, such as `.x` or `[2].y`. */
  suffixes(): string[];
}

/** There is none for a type that holds anything but numbers, or whose fields differ in shape or format. */
export function layoutOf(type: Type, openSize: number, at: Location, depth = 0): Layout | undefined {
  checkNesting(depth, at, MAX_PVS_NESTING);
  if (type.kind === 'other') return undefined;
  if (type.kind === 'number') return { shape: [], precision: type.precision, suffixes: () => [''] };
  const parts = type.kind === 'array' ? [type.element] : type.fields.map(({ value }) => value);
  const layouts = new Map([...new Set(parts)].map((part) => [part, layoutOf(part, openSize, at, depth + 1)]));
  const [first, ...others] = layouts.values();
  const isLikeFirst = (other?: Layout): boolean =>
    other?.precision === first?.precision && `${other?.shape}` === `${first?.shape}`;
  if (!first || !others.every(isLikeFirst)) return undefined;
  const size = type.kind === 'array' ? (type.size ?? openSize) : parts.length;
  const within = (prefix: string, part: Type): string[] =>
    layouts
      .get(part)
      ?.suffixes()
      .map((s) => prefix + s) ?? [];
  return {
    shape: [size, ...first.shape],
    precision: first.precision,
    suffixes: () =>
      type.kind === 'array'
        ? Array.from({ length: size }, (_, i) => within(`[${i}]`, type.element)).flat()
        : type.fields.flatMap(({ name, value }) => within(`.${name}`, value)),
  };
}
