/** The types of C's and JavaScript's values, as far as round-off depends on them. */

import { type Format, integerFormat } from '../../fp754/format.js';
import { boolean } from '../build.js';
import type { Expr, Location } from '../program.js';
import { exact, list, repeat, unset } from './terms.js';

/** An array may have this many elements, counting all its dimensions. */
export const MAX_ELEMENTS = 1_000_000;

export interface FloatType {
  readonly kind: 'float';
  readonly format: Format;
}

export interface IntegerType {
  readonly kind: 'integer';
  readonly bits: number;
  readonly signed: boolean;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: Type;
  readonly length?: number;
  /** A C pointer, which is modelled by the array that it points to the start of. */
  readonly pointer?: boolean;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
}

export type Type =
  | FloatType
  | IntegerType
  | ArrayType
  | { readonly kind: 'boolean' }
  | { readonly kind: 'record'; readonly fields: readonly Field[] }
  /** A string, say. It is no obstacle until it is used. */
  | { readonly kind: 'opaque'; readonly construct: string };

export const BOOLEAN: Type = { kind: 'boolean' };
export const VOID: Type = { kind: 'opaque', construct: 'the value of a function that returns none' };

export const isAggregate = (type: Type): boolean => type.kind === 'array' || type.kind === 'record';

/** What is left of a type without its array dimensions. */
export const baseOf = (type: Type): Type => (type.kind === 'array' ? baseOf(type.element) : type);

export function limitsOf({ bits, signed }: IntegerType): [least: bigint, greatest: bigint] {
  const size = 1n << BigInt(bits);
  return signed ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
}

/** A format is symmetric, so it lacks the most negative number of a signed type. That result counts as an overflow. */
export function formatOfInteger({ bits, signed }: IntegerType): Format {
  return integerFormat(`${signed ? 'int' : 'uint'}${bits}`, signed ? bits - 1 : bits);
}

/** The whole numbers below `2^bits` in magnitude, among which are all the values of the type. */
export function formatAround({ bits, signed }: IntegerType): Format {
  return integerFormat(`${signed ? 'signed' : 'unsigned'} ${bits}-bit integer`, bits);
}

/** Equal for equal types. */
export function keyOf(type: Type): string {
  switch (type.kind) {
    case 'float':
      return type.format.name;
    case 'integer':
      return formatOfInteger(type).name;
    case 'array':
      return `${keyOf(type.element)}[${type.length ?? ''}]`;
    case 'record':
      return `{${type.fields.map((field) => `${JSON.stringify(field.name)}:${keyOf(field.type)}`)}}`;
    default:
      return type.kind;
  }
}

/** The type of the values of both, if they differ in nothing but the lengths of arrays. */
export function join(a: Type, b: Type): Type | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = join(a.element, b.element);
    return element && { ...a, element, length: a.length === b.length ? a.length : undefined };
  }
  return keyOf(a) === keyOf(b) ? a : undefined;
}

/** A value of the type with `scalar` in every place. */
export function filled(type: Type, scalar: (type: Type) => Expr, at: Location): Expr {
  if (type.kind === 'record') {
    return list(
      type.fields.map((field) => filled(field.type, scalar, at)),
      at,
    );
  }
  if (type.kind !== 'array') return scalar(type);
  if (type.length === undefined) return unset('an array whose length is not fixed', at);
  return repeat(filled(type.element, scalar, at), exact(type.length, at), at);
}

export function zeroOf(type: Type, at: Location): Expr {
  return filled(type, (scalar) => (scalar.kind === 'boolean' ? boolean(false, at) : exact(0, at)), at);
}

/** How many scalars a value of the type holds; an array of unknown length counts as one element. */
export function countOf(type: Type): number {
  if (type.kind === 'array') return (type.length ?? 1) * countOf(type.element);
  return type.kind === 'record' ? type.fields.reduce((sum, field) => sum + countOf(field.type), 0) : 1;
}
