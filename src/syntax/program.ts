/** The located program that every reader produces. */

import type { ConstantName } from '../fp754/constants.js';
import type { Format, RoundingMode } from '../fp754/format.js';
import type { Rational } from '../fp754/rational.js';

/** Lines and columns count from 1. `file` is set only for code that comes from another file than the program's. */
export interface Location {
  readonly line: number;
  readonly column: number;
  readonly file?: string;
  /** Set on a node that no run may reach: what it stands for, such as a `throw`, or why it cannot be analysed. */
  readonly standsFor?: string;
  /** Set on a test that the source does not have, but that searches for the place of an index. */
  readonly isIndex?: boolean;
}

export type Language = 'fp' | 'fpcore' | 'pvs' | 'ts' | 'js' | 'c';

export interface Program<F extends Heading = Definition> {
  readonly language: Language;
  /** In source order. */
  readonly functions: readonly F[];
  readonly warnings: readonly { readonly message: string; readonly at?: Location }[];
  /** In C: the files that were given with this one, and that define what it needs. */
  readonly linked?: readonly string[];
  /** Mistakes that belong to no function, and cost none its result. */
  readonly errors?: readonly { readonly message: string; readonly at: Location }[];
}

/** What a function has in any language. */
export interface Heading {
  readonly at: Location;
  /** The name in reports. */
  readonly name: string;
  /** The name in calls, if the function has one. */
  readonly identifier?: string;
  /** A helper is only ever called: a module's constant, or an imported function. It gets no result of its own. */
  readonly helper?: boolean;
  /** What is left out comes from the caller, or is binary64 to nearest even. */
  readonly context: Context;
  readonly budgets: readonly Budget[];
  readonly formulaBudgets?: readonly FormulaBudget[];
  /** What it is meant to compute, with its built-in functions recognised. Its budgets are then on the distance from that. */
  readonly specification?: Expr;
  /** Encloses the period of a result that is an angle or a phase. Budgets on its absolute error are modulo that. */
  readonly period?: readonly [lo: Rational, hi: Rational];
  /** Why it is not well formed. Its body is then unsupported, for the functions that call it. */
  readonly fault?: { readonly message: string; readonly at: Location };
}

/** A function of a language without effects. */
export interface Definition extends Heading {
  readonly parameters: readonly Parameter[];
  /** Conditions over the reals. They hold for the function being analysed, and are ignored in one that is called. */
  readonly requires: readonly Expr[];
  readonly body: Expr;
  /** Names for the elements of the result, where the source has them: fields, or output parameters. */
  readonly resultNames?: readonly string[];
  /** FPCore's `:example` and `:spec`. */
  readonly example?: readonly Binding[];
  readonly spec?: Expr;
}

export interface Parameter {
  readonly at: Location;
  readonly name: string;
  /** The format of the input, if not the function's. A call does not round its arguments. */
  readonly precision?: Precision;
  /** How the input is rounded on entry, if it is, and if not in the function's mode. */
  readonly rounding?: RoundingMode;
  /** An array's sizes, outermost first. A name is bound to the size of the argument. */
  readonly shape?: readonly (number | string)[];
  /** Names for the elements in row-major order, such as `p.x`, where `p[0]` would not do. */
  readonly elementNames?: readonly string[];
  /** The input holds a whole number. */
  readonly whole?: boolean;
  /** One range for all elements, or one each in row-major order. `requires` can give ranges too. */
  readonly ranges?: readonly Range[];
  /** The float input may be this far from the real one. */
  readonly error?: Rational;
  /** It starts in its range, and then takes the next of the function's first results from each call to the next. */
  readonly state?: {
    /** The result's name, if not the input's. */
    readonly name?: string;
    /** The source does not have it. */
    readonly hidden?: boolean;
  };
}

export interface Range {
  readonly lo: Rational;
  readonly hi: Rational;
  readonly loOpen?: boolean;
  readonly hiOpen?: boolean;
}

export type Measure = 'absolute' | 'relative' | 'ulps';

export interface Budget {
  readonly at?: Location;
  readonly measure: Measure;
  readonly limit: Rational;
}

/** A budget that is an expression of the inputs, read over the reals. An option has only its text. */
export interface FormulaBudget {
  readonly at?: Location;
  readonly measure: Measure;
  readonly text: string;
  readonly limit?: Expr;
}

/** `real` operations do not round. Integer types are formats too: see `integerFormat`. */
export type Precision = Format | 'real';

/** How literals and operations round. */
export interface Context {
  readonly precision?: Precision;
  readonly rounding?: RoundingMode;
}

/**
 * The numeric operations and their arities, with the meanings of C's `math.h` and FPCore. Each rounds its exact result
 * once, in the current context. `cast` only rounds: in the real run it does nothing.
 */
export const ARITY = {
  ...{ add: 2, sub: 2, mul: 2, div: 2, fma: 3, neg: 1, abs: 1, sqrt: 1, cast: 1, min: 2, max: 2, fdim: 2, copysign: 2 },
  ...{ floor: 1, ceil: 1, trunc: 1, round: 1, nearbyint: 1, fmod: 2, remainder: 2, ldexp: 2, logb: 1 },
  ...{ exp: 1, exp2: 1, expm1: 1, log: 1, log2: 1, log10: 1, log1p: 1, pow: 2, cbrt: 1, hypot: 2 },
  ...{ sin: 1, cos: 1, tan: 1, asin: 1, acos: 1, atan: 1, atan2: 2 },
  ...{ sinh: 1, cosh: 1, tanh: 1, asinh: 1, acosh: 1, atanh: 1, erf: 1, erfc: 1 },
} as const;
export type Operator = keyof typeof ARITY;

export type Relation = '<' | '<=' | '>' | '>=' | '==' | '!=';

export interface Binding {
  /** A list takes an array or a tuple apart. */
  readonly name: string | readonly string[];
  readonly value: Expr;
}

/** A variable of a loop. */
export interface Accumulator {
  readonly name: string;
  readonly initial: Expr;
  readonly update: Expr;
}

/** Takes the whole numbers `from <= i < to`; `from` is 0 if left out. */
export interface Counter {
  readonly name: string;
  readonly from?: Expr;
  readonly to: Expr;
}

/**
 * A value is a number, a Boolean or an array of values; tuples and records are arrays. Where `sequential` is set,
 * each binding or update sees the ones before it, as in FPCore's starred forms.
 */
export type Expr = { readonly at: Location } & (
  | { readonly kind: 'number'; readonly value: Rational }
  | { readonly kind: 'constant'; readonly name: ConstantName }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'apply'; readonly operator: Operator; readonly operands: readonly Expr[] }
  | { readonly kind: 'compare'; readonly relation: Relation; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'not'; readonly operand: Expr }
  /** The right side runs only if the left does not settle the answer. */
  | { readonly kind: 'and' | 'or'; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'if'; readonly condition: Expr; readonly whenTrue: Expr; readonly whenFalse: Expr }
  | { readonly kind: 'let'; readonly sequential: boolean; readonly bindings: readonly Binding[]; readonly body: Expr }
  | { readonly kind: 'call'; readonly callee: string; readonly operands: readonly Expr[] }
  /** A precondition is read over the reals, and ignores an annotation that is not marked `inPrecondition`. */
  | { readonly kind: 'annotate'; readonly context: Context; readonly body: Expr; readonly inPrecondition?: true }
  | { readonly kind: 'array'; readonly elements: readonly Expr[] }
  | { readonly kind: 'index'; readonly array: Expr; readonly indices: readonly Expr[] }
  /** A copy of `array` with one element replaced. */
  | { readonly kind: 'store'; readonly array: Expr; readonly indices: readonly Expr[]; readonly value: Expr }
  | { readonly kind: 'size'; readonly array: Expr; readonly dimension: Expr }
  | { readonly kind: 'rank'; readonly array: Expr }
  | {
      readonly kind: 'while';
      readonly sequential: boolean;
      readonly condition: Expr;
      readonly accumulators: readonly Accumulator[];
      readonly body: Expr;
    }
  /** `for` gives its body once, after the last step; `tensor` gives the array of its body after each step. */
  | {
      readonly kind: 'for' | 'tensor';
      readonly sequential: boolean;
      readonly counters: readonly Counter[];
      readonly accumulators: readonly Accumulator[];
      readonly body: Expr;
    }
  /** A construct outside the reader's subset. A function that reaches it is reported as unsupported. */
  | { readonly kind: 'unsupported'; readonly construct: string }
);
