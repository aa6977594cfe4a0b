/** What a certificate says, once decoded. proto/halfulp/v1/certificate.proto gives the meaning of every part. */

import type { ConstantName } from '../fp754/constants.js';
import type { Format, RoundingMode } from '../fp754/format.js';
import type { Rational } from '../fp754/rational.js';
import type { Induction } from './induction/statement.js';

export { Op } from './generated/halfulp/v1/certificate_pb.js';

export interface Accuracy {
  readonly ulps: Rational;
  readonly floors: readonly number[];
  readonly ceilings: readonly number[];
  readonly far?: { readonly beyond: Rational; readonly ulps: Rational };
}

export type Rounding = { readonly format: Format; readonly mode: RoundingMode } & (
  | { readonly kind: 'correct' | 'optional' }
  | ({ readonly kind: 'library' } & Accuracy)
);

export interface Range {
  readonly lo: Rational;
  readonly hi: Rational;
  readonly loOpen: boolean;
  readonly hiOpen: boolean;
}

/** A range that may lack either end. */
export interface Extent extends Omit<Range, 'lo' | 'hi'> {
  readonly lo?: Rational;
  readonly hi?: Rational;
}

/** The inputs numbered from `first`, which differ only in their names. */
export interface Inputs {
  readonly name: string;
  readonly first: number;
  readonly count: number;
  readonly range: Extent;
  readonly whole: boolean;
  readonly rounded: boolean;
  readonly error: Rational;
}

export interface Premises {
  readonly noOverlap: boolean;
  readonly defaults: readonly string[];
  readonly absent: readonly string[];
  readonly others: readonly string[];
}

export interface Graph {
  readonly size: number;
  readonly op: Uint8Array;
  readonly a: Int32Array;
  readonly b: Int32Array;
  readonly rounding: Int32Array;
  readonly roundings: readonly Rounding[];
  readonly inputs: readonly Inputs[];
  readonly inputCount: number;
  readonly literals: readonly (Rational | ConstantName)[];
  readonly precondition: number;
  readonly bodyStart: number;
  readonly results: readonly {
    readonly node: number;
    readonly name: string;
    readonly format: Format;
    readonly feeds?: number;
  }[];
  readonly format: Format;
  readonly premises?: Premises;
}

export interface Leaf {
  readonly kind: 'leaf';
  readonly symbols: number;
  readonly bernstein: boolean;
  readonly relations?: boolean;
  readonly pointwise?: boolean;
  readonly monotone?: boolean;
  readonly formulas?: boolean;
  readonly bits?: number;
  /** In no file: a replay tries it where a leaf misses its claim. See `Facts`. */
  readonly keepsSlopes?: boolean;
}

/** What a split is about, if not a real value: a float value, or a first real operand less the second. */
export type Quantity = 'float' | 'order';

export interface Split {
  readonly kind: 'split';
  readonly node: number;
  readonly at: number;
  readonly exact?: Rational;
  readonly quantity?: Quantity;
}

/** A proof tree in preorder. */
export type Proof = readonly (Leaf | Split)[];

export type Measure = 'absolute' | 'relative' | 'ulps';

/** Which error is bounded, and over which runs. */
export interface Goal {
  readonly measure: Measure;
  readonly assumeStability: boolean;
  /** Whether the real run takes an operand past the edge of a closed domain to be on it, rather than fail. */
  readonly continuesReal?: boolean;
  /** With this, the error is its distance from the nearest multiple of any one number in this range. */
  readonly period?: { readonly lo: number; readonly hi: number };
}

export interface Claim extends Goal {
  readonly kind: 'error';
  /** One for each result. */
  readonly bounds: readonly { readonly text: string; readonly value: Rational }[];
  readonly proof: Proof;
  /** For a graph with state. */
  readonly induction?: Induction;
}

/** Bounds on how far the float run is from the specification. */
export interface DistanceClaim extends Pick<Claim, 'measure' | 'bounds' | 'proof'> {
  readonly kind: 'distance';
}

/** Each result's error is at most the real value of one of these nodes. */
export interface FormulaGoal extends Goal {
  readonly limits: readonly number[];
}

/** Its `graph` is the program, followed by the body of the `limit`. */
export interface FormulaClaim extends FormulaGoal {
  readonly kind: 'formula';
  readonly limit: Graph;
  readonly graph: Graph;
  readonly proof: Proof;
}

/** In the order of the schema's `Relation`, which counts from 1. */
export const RELATIONS = ['<', '<=', '>', '>='] as const;

/** A claim about the real result: at the witness if there is one, and otherwise everywhere. */
export interface Inequality {
  readonly kind: 'inequality';
  readonly relation: (typeof RELATIONS)[number];
  readonly bound: Rational;
  readonly boundText: string;
  readonly witness?: readonly Rational[];
  readonly proof: Proof;
}

/** The settings under which the source gives the graph. */
export interface Settings {
  readonly format?: Format;
  readonly mode?: RoundingMode;
  readonly inputs: 'exact' | 'rounded';
  readonly libm?: string;
  readonly libmUlps: { readonly all?: Rational; readonly each: ReadonlyMap<string, Rational> };
  readonly ranges: ReadonlyMap<string, Range>;
  readonly contraction: boolean;
  readonly spec?: string;
  /** The certificate's. */
  readonly version: number;
}

/** Where the writer says that the graph came from. No claim depends on it. */
export interface Origin {
  readonly functionName: string;
  readonly file: string;
  readonly language: string;
  readonly target?: string;
  readonly settings: Settings;
  readonly fuel: ReadonlyMap<number, number>;
  readonly memo: string;
  readonly conditions: readonly string[];
}

export interface Statement {
  readonly graph: Graph;
  readonly claims: readonly Claim[];
  readonly inequalities: readonly Inequality[];
  readonly formulas: readonly FormulaClaim[];
  /** It is there if and only if there are `distances`. */
  readonly specification?: Graph;
  readonly distances: readonly DistanceClaim[];
  readonly origin: Origin;
}

/** Why a certificate cannot be read, accepted or written. */
export class CertificateError extends Error {
  override readonly name = 'CertificateError';
}

export function insist(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new CertificateError(reason);
}
