/** The tree that a search leaves behind, for a checker to replay. */

import type { Rational } from '../fp754/rational.js';
import type { Quantity } from './box.js';

export type Proof = Leaf | Split;

/** How to evaluate one box. Any choice is sound; the search records the one that reached the bound. */
export interface Leaf {
  readonly kind: 'leaf';
  /** The most noise symbols in an affine form; 0 for intervals alone. */
  readonly symbols: number;
  /** Whether polynomials are also enclosed by their Bernstein coefficients. */
  readonly bernstein: boolean;
  /** Whether the rules that relate nodes to each other apply. */
  readonly relations?: boolean;
  /** Whether it stands for a leaf at each point of the whole inputs. */
  readonly pointwise?: boolean;
  /** For a real expression: whether the box collapses to a face where a slope keeps its sign. */
  readonly monotone?: boolean;
  /** Whether the kernel also sweeps back with formulas for adjoints. The search has no such rule. */
  readonly formulas?: boolean;
  /** Against a specification: the accuracy of its Taylor models. */
  readonly bits?: number;
}

/**
 * Two cases: wherever the real run executes `node`, its real value is at most `at`, or at least `at`.
 * On an input this halves the box; on the operand of a test it separates the test's outcomes.
 */
export interface Split {
  readonly kind: 'split';
  readonly node: number;
  readonly at: number;
  /** The number that `at` stands for, where that is no double. For an error, it lies between `at` and the next double. */
  readonly exact?: Rational;
  /** What the cases are about instead of the real value. Only an operation or a select has one. */
  readonly quantity?: Quantity;
  readonly below: Proof;
  readonly above: Proof;
}
