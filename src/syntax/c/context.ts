import type { Frame } from '../imperative/frame.js';
import type { Scope } from '../imperative/scope.js';
import type { Type } from '../imperative/types.js';
import type { Routine } from '../imperative/unit.js';
import type { Place, Value } from '../imperative/values.js';

/** Points to the start of the array `target`, or, if it is `lone`, to `target` itself. It never points elsewhere. */
export interface Pointer {
  readonly target: Place;
  readonly lone: boolean;
}

export type Operand = Value | Place | Pointer;

export interface Signature {
  readonly result: Type;
  readonly parameters: readonly Type[];
}

/** Those of a file are worked out when they are first needed, so that the order of declarations does not matter. */
export type Meaning =
  | { readonly kind: 'operand'; readonly operand: () => Operand }
  | { readonly kind: 'type'; readonly type: () => Type }
  | { readonly kind: 'constant'; readonly routine: Routine }
  | { readonly kind: 'function'; readonly routine: Routine; readonly signature: () => Signature }
  | { readonly kind: 'refused'; readonly construct: string };

/** One block while it is being lowered. The names of structs and enums are in scope as `struct name`. */
export interface Context {
  readonly frame: Frame;
  readonly scope: Scope<Meaning>;
  /** With `tgmath.h`, the format of a library function follows its arguments. */
  readonly typeGeneric: boolean;
}
