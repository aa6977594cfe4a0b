/** What expressions are lowered to: values, and the places that hold them. */

import type { Expr, Location } from '../program.js';
import { exact } from './terms.js';
import { type Type, VOID } from './types.js';
import { refuse } from './unsupported.js';

/** What is known of a whole number while reading. */
export interface Estimate {
  /** Its value in both runs. */
  readonly known?: bigint;
  /** A guess at its largest value. It only ever sizes an array, and an index past the end is still refused. */
  readonly most?: number;
}

export interface Value extends Estimate {
  readonly expr: Expr;
  readonly type: Type;
  /** In JavaScript, the variables whose arrays and objects this value may be, or hold. */
  readonly sources?: readonly Variable[];
}

export interface Variable {
  readonly name: string;
  /** A `reference` is a parameter whose caller sees what is stored in it; a `constant` belongs to the whole file. */
  readonly role: 'local' | 'reference' | 'constant';
  /** How many loops are around its declaration. */
  readonly loops: number;
  type: Type;
  estimate: Estimate;
}

/** From an array or a record to one of its parts. */
export interface Step extends Estimate {
  readonly index: Expr;
  readonly field?: string;
}

export interface Place {
  readonly variable: Variable;
  readonly path: readonly Step[];
  readonly type: Type;
}

export interface Access {
  readonly variable: Variable;
  readonly path: readonly Step[];
  readonly write: boolean;
  readonly at: Location;
}

/** A source that stands for all that a function does not own, and so may not change. */
export const ELSEWHERE: Variable = { name: '%elsewhere', role: 'constant', loops: 0, type: VOID, estimate: {} };

export const exactly = (known: bigint): Estimate => ({ known, most: Number(known) });

export const placeOf = (variable: Variable): Place => ({ variable, path: [], type: variable.type });

export function stepTo(position: number, at: Location, field?: string): Step {
  return { index: exact(position, at), field, ...exactly(BigInt(position)) };
}

export function elementOf({ variable, path, type }: Place, step: Step, at: Location): Place {
  if (type.kind !== 'array') refuse(misuse(type, `an index into \`${variable.name}\`, which is not an array`), at);
  return { variable, path: [...path, step], type: type.element };
}

export function fieldOf({ variable, path, type }: Place, field: string, at: Location): Place {
  const position = type.kind === 'record' ? type.fields.findIndex((each) => each.name === field) : -1;
  if (type.kind !== 'record' || position < 0) {
    refuse(misuse(type, `\`.${field}\`, which is not a known field of \`${variable.name}\``), at);
  }
  return { variable, path: [...path, stepTo(position, at, field)], type: type.fields[position].type };
}

/** The real trouble with an opaque type is the type itself. */
export const misuse = (type: Type, otherwise: string): string => (type.kind === 'opaque' ? type.construct : otherwise);

/** Two paths from one variable are apart if they take different constant steps somewhere. */
export function mayOverlap(a: readonly Step[], b: readonly Step[]): boolean {
  return a.every(({ known }, i) => known === undefined || (b[i]?.known ?? known) === known);
}

/** The guess for the result of an arithmetic operator, which is right for the counters of loops that start at zero. */
export function mostOf(operator: string, a: Estimate, b: Estimate): number | undefined {
  if (a.most === undefined || b.most === undefined) return undefined;
  if (operator === '+') return a.most + b.most;
  if (operator === '*') return a.most * b.most;
  return operator === '-' ? a.most - Number(b.known ?? 0) : undefined;
}
