/**
 * What is known about each node. It holds for the executions under consideration: those in the leaf's case that meet
 * the assumptions of the open scopes. Closing a scope undoes all that was learned in it about older nodes.
 *
 * Where only the float run executes a node, `r` is its shadow: real arithmetic along the float run's branches, with
 * every operation made total. Where only the real run does, nothing is known of `f` and `e`.
 */

import { LIMITS } from '../limits.js';
import { CertificateError } from '../statement.js';
import type { Affine } from './affine.js';
import type { Form } from './forms.js';
import { type Interval, Intervals, neg } from './interval.js';
import type { Plan } from './plan.js';
import { COARSEST_GRID } from './rounding.js';

export type Run = 'real' | 'float';

/** Which runs execute a stretch of the graph. */
export type Runs = Run | 'both';

/** Thrown where the rules cannot show that a run gets safely past a node. */
export class Hazard extends CertificateError {
  constructor(node: number, fault: string) {
    super(`its proof does not rule out ${fault} at node ${node}`);
  }
}

export interface Scope {
  readonly trail: number;
  readonly constraints: readonly Form[];
}

export class Facts {
  /** The real value, the float value, and the error `f - r`. */
  readonly r: Intervals;
  readonly f: Intervals;
  readonly e: Intervals;
  /** The node's own rounding error, and slopes with `e = sa ea + sb eb + d` unless the node is cut. */
  readonly d: Intervals;
  readonly sa: Intervals;
  readonly sb: Intervals;
  readonly isCut: Uint8Array;
  /** The grid of the float value. */
  readonly grid: Float64Array;
  /** Set in a leaf that uses affine forms, with some forms that are at least 0. */
  affine: Affine | undefined;
  constraints: readonly Form[] = [];

  /** For each real function, the latest node in scope that computes it or its opposite, or -1. */
  private readonly latest: Float64Array;
  /** The arrays that have been changed, and for each change its index and the old value. */
  private readonly changed: Float64Array[] = [];
  private readonly trail: number[] = [];

  constructor(readonly plan: Plan) {
    const size = plan.nothing + 1;
    [this.r, this.f, this.e, this.d, this.sa, this.sb] = Array.from({ length: 6 }, () => new Intervals(size));
    this.isCut = new Uint8Array(size);
    this.grid = new Float64Array(size).fill(COARSEST_GRID, plan.nothing);
    this.latest = new Float64Array(plan.valueNumber ? size : 0).fill(-1);
  }

  values(run: Run): Intervals {
    return run === 'real' ? this.r : this.f;
  }

  open(): Scope {
    return { trail: this.changed.length, constraints: this.constraints };
  }

  /** With no scope, forgets every assumption. */
  close(scope: Scope = { trail: 0, constraints: [] }): void {
    const { changed, trail } = this;
    for (let i = changed.length - 1; i >= scope.trail; i--) changed[i][trail[2 * i]] = trail[2 * i + 1];
    changed.length = scope.trail;
    trail.length = 2 * scope.trail;
    this.constraints = scope.constraints;
  }

  /** Replaces one of a node's values until the scope closes. */
  revise(run: Run, n: number, values: Interval): void {
    this.change(this.values(run).ends, 2 * n, values.lo);
    this.change(this.values(run).ends, 2 * n + 1, values.hi);
  }

  /** Makes `n` the latest node of its real function, and gives the one before, its twin, or -1. */
  publish(n: number): number {
    const { valueNumber } = this.plan;
    if (!valueNumber) return -1;
    const twin = this.latest[valueNumber[n] >> 1];
    this.change(this.latest, valueNumber[n] >> 1, n);
    return twin;
  }

  areOpposite(n: number, twin: number): boolean {
    return this.plan.valueNumber?.[n] !== this.plan.valueNumber?.[twin];
  }

  /** A twin's value, with the sign that makes it about `n`. */
  ofTwin(run: Run, n: number, twin: number): Interval {
    const values = this.values(run).get(twin);
    return this.areOpposite(n, twin) ? neg(values) : values;
  }

  private change(array: Float64Array, index: number, value: number): void {
    if (this.changed.push(array) > LIMITS.trail) throw new CertificateError('replaying it would take too much memory');
    this.trail.push(index, array[index]);
    array[index] = value;
  }
}
