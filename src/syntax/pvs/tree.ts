/** A PVS file as it is written. */

import type { Rational } from '../../fp754/rational.js';
import type { Location } from '../program.js';
import type { Name } from './combinators.js';

export type Term = { readonly at: Location } & (
  | { readonly kind: 'number'; readonly value: Rational }
  | { readonly kind: 'name'; readonly name: string }
  /** An operator is the function of that name, in upper case. An array is applied to its index. */
  | { readonly kind: 'apply'; readonly target: Term; readonly operands: readonly Term[] }
  | { readonly kind: 'if'; readonly condition: Term; readonly whenTrue: Term; readonly whenFalse: Term }
  | { readonly kind: 'let'; readonly bindings: readonly LetBinding[]; readonly body: Term }
  /** A record, or a tuple, whose fields are named 1, 2 and so on. */
  | { readonly kind: 'record'; readonly fields: readonly Field<Term>[] }
  | { readonly kind: 'field'; readonly record: Term; readonly field: string }
  /** `target WITH [key := value]`, where the key is an index, or the name or number of a field. */
  | { readonly kind: 'with'; readonly target: Term; readonly key: Term; readonly value: Term }
  | { readonly kind: 'unsupported'; readonly construct: string }
);

export interface Field<T> extends Name {
  readonly value: T;
}

export interface LetBinding {
  readonly pattern: Name | readonly Name[];
  readonly value: Term;
}

export type TypeTerm = { readonly at: Location } & (
  | { readonly kind: 'name'; readonly name: string; readonly operands: readonly Term[] }
  | { readonly kind: 'record'; readonly fields: readonly Field<TypeTerm>[] }
  | { readonly kind: 'other' }
  | { readonly kind: 'array'; readonly index: TypeTerm; readonly element: TypeTerm }
  | { readonly kind: 'subtype'; readonly variable: string; readonly base: TypeTerm; readonly predicate: Term }
);

/** Without a type, it has that of the variable of its name. */
export interface Formal extends Name {
  readonly type?: TypeTerm;
}

export interface FunctionDeclaration extends Name {
  readonly kind: 'function';
  readonly formals: readonly Formal[];
  /** What follows a `|` among the formals. */
  readonly predicates: readonly Term[];
  readonly result?: TypeTerm;
  readonly body: Term;
}

export type Declaration =
  | FunctionDeclaration
  | (Name & { readonly kind: 'type' | 'variable'; readonly type: TypeTerm })
  /** An imported theory or the theory's own parameters: a source of names that the file does not define. */
  | (Name & { readonly kind: 'import' });
