/**
 * The theory of relations between nodes, which a leaf may ask for. This is what it knows of each node beyond the core's
 * facts, and about the same executions. The rules are in the files beside this one.
 */

import type { Facts, Run } from '../kernel/facts.js';
import { type Interval, Intervals } from '../kernel/interval.js';
import { Op } from '../statement.js';
import { Structure } from './structure.js';
import type { Wraps } from './wraps.js';

/** A node's error is `relative r + offset`, for some member of each. */
export interface Parts {
  readonly relative: Interval;
  readonly offset: Interval;
}

/** A node's quantity is the sum of some earlier nodes' times their weights, plus a rest. */
export interface Expansion {
  readonly terms: readonly (readonly [node: number, weight: Interval])[];
  readonly rest: Interval;
}

export class Relations {
  readonly structure: Structure;
  /** Whether the real value is the operation's result on real operands that are in its domain. */
  readonly isDefined: Uint8Array;
  /** The operand whose real value a select, a minimum or a maximum yields, or -1. The facts of that one hold here. */
  readonly yields: Int32Array;
  /** Likewise for the float value of a select. */
  readonly floatYields: Int32Array;
  /** The node's operation, where a select that gives the lesser of two numbers in each run counts as `MIN`. */
  readonly op: Uint8Array;
  /** Of a select: whether its real value is zero in none of its cases. */
  readonly isNeverZero: Uint8Array;
  /** Set in a leaf whose goal has a period. */
  wraps: Map<number, Wraps | undefined> | undefined;
  /** The products that the reverse sweep takes apart. */
  readonly expansions = new Map<number, Expansion>();
  private readonly relative: Intervals;
  private readonly offset: Intervals;

  constructor(readonly facts: Facts) {
    const { plan } = facts;
    const size = plan.nothing + 1;
    this.structure = new Structure(plan);
    this.isDefined = new Uint8Array(size);
    this.yields = new Int32Array(size).fill(-1);
    this.floatYields = new Int32Array(size).fill(-1);
    this.op = new Uint8Array(size).fill(Op.LITERAL);
    this.op.set(plan.graph.op);
    this.isNeverZero = new Uint8Array(size);
    this.relative = new Intervals(size);
    this.offset = new Intervals(size);
  }

  partsOf(n: number): Parts {
    return { relative: this.relative.get(n), offset: this.offset.get(n) };
  }

  setParts(n: number, { relative, offset }: Parts): void {
    this.relative.set(n, relative);
    this.offset.set(n, offset);
  }

  /** The earliest node that is known to have a run's value of `n`, by yielding operands. */
  sourceOf(n: number, run: Run): number {
    const yields = run === 'real' ? this.yields : this.floatYields;
    let source = n;
    for (; yields[source] >= 0; source = yields[source]) this.facts.plan.meter.spend(1 / 8);
    return source;
  }

  /** The operands of an operation. A square has the same one twice. */
  operandsOf(n: number): { a: number; b: number } {
    const { a, b, nothing } = this.facts.plan;
    return { a: a[n], b: b[n] === nothing ? a[n] : b[n] };
  }
}
