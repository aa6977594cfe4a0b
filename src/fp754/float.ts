/** Floating-point data, and what an operation on them gives back. */

import type { Format, RoundingMode } from './format.js';
import { Rational } from './rational.js';

/** `negative` is the sign bit, which tells the two zeros apart. A value does not carry its format. */
export type Float = Finite | Infinite | NotANumber;

export interface Finite {
  readonly kind: 'finite';
  readonly negative: boolean;
  readonly value: Rational;
}

export interface Infinite {
  readonly kind: 'infinite';
  readonly negative: boolean;
}

export interface NotANumber {
  readonly kind: 'nan';
  readonly negative: boolean;
  readonly signalling: boolean;
  readonly payload: bigint;
}

export const FLAGS = ['invalid', 'division-by-zero', 'overflow', 'underflow', 'inexact'] as const;
export type Flag = (typeof FLAGS)[number];

export interface Outcome {
  readonly value: Float;
  /** In the order of `FLAGS`. */
  readonly flags: readonly Flag[];
}

/** The destination of an operation, with the choices that the standard leaves open. */
export interface Environment {
  readonly format: Format;
  readonly mode: RoundingMode;
  /** When a result is tested for being below `radix^emin`. The default is `afterRounding`. */
  readonly tininess?: 'beforeRounding' | 'afterRounding';
  /** What a tiny result must suffer to underflow. The default is `inexact`. */
  readonly loss?: 'inexact' | 'denormalization';
  /** Exceptions whose result is scaled back into range, as a trap handler would receive it. */
  readonly traps?: readonly ('overflow' | 'underflow')[];
}

/** `negativeZero` gives the sign where the value has none. */
export function finite(value: Rational, negativeZero = false): Finite {
  return { kind: 'finite', negative: value.num === 0n ? negativeZero : value.num < 0n, value };
}

export const zero = (negative = false): Finite => finite(Rational.ZERO, negative);
export const infinity = (negative = false): Infinite => ({ kind: 'infinite', negative });

export const QUIET_NAN: NotANumber = { kind: 'nan', negative: false, signalling: false, payload: 0n };
export const SIGNALLING_NAN: NotANumber = { ...QUIET_NAN, signalling: true, payload: 1n };

export function fromNumber(x: number): Float {
  if (Number.isNaN(x)) return QUIET_NAN;
  return Number.isFinite(x) ? finite(Rational.fromDouble(x), Object.is(x, -0)) : infinity(x < 0);
}

export const isZero = (x: Float): boolean => x.kind === 'finite' && x.value.num === 0n;
export const isSignalling = (x: Float): boolean => x.kind === 'nan' && x.signalling;

/* Changes of sign are exact and signal nothing, even on a NaN. */

export function negate(x: Float): Float {
  return x.kind === 'finite' ? finite(x.value.neg(), !x.negative) : { ...x, negative: !x.negative };
}

export const abs = (x: Float): Float => (x.negative ? negate(x) : x);
export const copySign = (x: Float, sign: Float): Float => (x.negative === sign.negative ? x : negate(x));

export type Relation = 'less' | 'equal' | 'greater' | 'unordered';

const RELATIONS = ['less', 'equal', 'greater'] as const;

export function relate(x: Float, y: Float): Relation {
  if (x.kind === 'nan' || y.kind === 'nan') return 'unordered';
  if (x.kind === 'finite' && y.kind === 'finite') return RELATIONS[x.value.compare(y.value) + 1];
  const rank = (z: Float): number => (z.kind === 'finite' ? 0 : z.negative ? -1 : 1);
  return RELATIONS[Math.sign(rank(x) - rank(y)) + 1];
}

const NO_FLAGS: readonly Flag[] = [];

export const quietly = (value: Float): Outcome => ({ value, flags: NO_FLAGS });
export const INVALID: Outcome = { value: QUIET_NAN, flags: ['invalid'] };

/** An exact infinity from finite operands. */
export const pole = (negative: boolean): Outcome => ({ value: infinity(negative), flags: ['division-by-zero'] });

/** The first NaN among the operands, made quiet; a signalling one makes the operation invalid. */
export function propagateNaN(...operands: Float[]): Outcome {
  const first = operands.find((x) => x.kind === 'nan') ?? QUIET_NAN;
  return { value: { ...first, signalling: false }, flags: operands.some(isSignalling) ? INVALID.flags : NO_FLAGS };
}

/** Adds the flags of an earlier step. */
export function raising(flags: readonly Flag[], outcome: Outcome): Outcome {
  if (flags.length === 0) return outcome;
  return { value: outcome.value, flags: FLAGS.filter((flag) => flags.includes(flag) || outcome.flags.includes(flag)) };
}
