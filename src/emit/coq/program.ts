/** The programs that Coq's checker reads. They are those of `Runs.v`, but with nodes numbered from 0. */

import type { Format, RoundingMode } from '../../fp754/format.js';
import type { Rational } from '../../fp754/rational.js';
import type { Input, Range, Rounding } from '../../semantics/graph.js';

export type Run = 'real' | 'float';

export type Elementary = 'Exp' | 'Ln' | 'Sin' | 'Cos' | 'Tan' | 'Atan';

/** The operands of a `Select` are its test, then the values where that holds and fails. */
export type Operation =
  | { readonly name: 'Literal'; readonly value: Rational }
  | { readonly name: 'Integer'; readonly mode: RoundingMode }
  | { readonly name: 'Apply'; readonly function: Elementary }
  | { readonly name: 'Pi' | 'Cast' | 'Neg' | 'Abs' | 'Sqrt' | 'Select' | 'Unreachable' }
  | { readonly name: 'Add' | 'Sub' | 'Mul' | 'Div' | 'Min' | 'Max' };

export type Relation = 'Less' | 'LessEq' | 'Equal' | 'Differ';

/** The outcomes of tests on which a node is executed, outermost first. A precondition's nodes never are. */
export type Guard = readonly { readonly test: number; readonly outcome: boolean }[] | 'never';

export interface InputNode {
  readonly kind: 'input';
  readonly operands: readonly [];
  readonly input: Input & { readonly range: Range };
  /** Missing where the float run starts from a real number, which a later node may round. */
  readonly storedIn?: Format;
}

export interface ComputeNode {
  readonly kind: 'compute';
  readonly operands: readonly number[];
  readonly operation: Operation;
  readonly rounding?: Rounding;
  readonly guard: Guard;
}

export interface TestNode {
  readonly kind: 'test';
  readonly operands: readonly number[];
  readonly condition: Relation | 'And' | 'Or';
}

export type Node = InputNode | ComputeNode | TestNode;

export interface Program {
  readonly nodes: readonly Node[];
  /** Tests that hold in the real run. */
  readonly requires: readonly number[];
  readonly results: readonly number[];
}

/** Why there is no theorem. The message completes "no Coq file: ". */
export class Unprovable extends Error {}

/** Whether the operation is undefined on some operands. */
export function isPartial(operation: Operation): boolean {
  if (operation.name === 'Apply') return operation.function === 'Ln' || operation.function === 'Tan';
  return operation.name === 'Div' || operation.name === 'Sqrt' || operation.name === 'Unreachable';
}

/** Whether the theorem says something of this node in this run, beyond using its value. */
export function hasObligation(node: Node, run: Run): node is ComputeNode {
  if (node.kind !== 'compute' || node.guard === 'never') return false;
  return isPartial(node.operation) || (run === 'float' && node.rounding !== undefined);
}

export function guardTests(node: Node): number[] {
  return node.kind === 'compute' && node.guard !== 'never' ? node.guard.map(({ test }) => test) : [];
}
