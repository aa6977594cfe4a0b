/**
 * What is known about each node. It holds for the executions under consideration: those in the leaf's case that meet
 * the assumptions of the open scopes. Closing a scope undoes all that was learned in it about older nodes.
 *
 * Where only the float run executes a node, `r` is its shadow: real arithmetic along the float run's branches, with
 * every operation made total. Where only the real run does, nothing is known of `f` and `e`.
 */

import type { Combination } from '../../fp754/exactness/index.js';
import { LIMITS } from '../limits.js';
import type { Relations } from '../relations/relations.js';
import { CertificateError, Op } from '../statement.js';
import type { Affine } from './affine.js';
import type { Form } from './forms.js';
import { type Interval, Intervals, interval, isEmpty, isInside, mag, meet, neg } from './interval.js';
import type { Plan } from './plan.js';
import { COARSEST_GRID, type Rounder } from './rounding.js';

export type Run = 'real' | 'float';

/** Which runs execute a stretch of the graph. */
export type Runs = Run | 'both';

/** Thrown where the rules cannot show that a run gets safely past a node. */
export class Hazard extends CertificateError {
  constructor(
    readonly node: number,
    readonly fault: string,
  ) {
    super(`its proof does not rule out ${fault} at node ${node}`);
  }
}

export interface Checkpoint {
  readonly published: number;
  readonly revised: number;
  readonly constraints: readonly Form[];
  readonly nonZeros: readonly number[];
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
  /** The nodes whose facts stand from an earlier sweep: see `reuse.ts`. */
  readonly isKept: Uint8Array;
  /** Set in a leaf that uses affine forms, with some forms that are at least 0. */
  affine: Affine | undefined;
  constraints: readonly Form[] = [];
  /** Set in a leaf that uses relations, with some real functions that are not zero, by half their value numbers. */
  relations: Relations | undefined;
  nonZeros: readonly number[] = [];
  /** Whether the real run is continued past the edges of domains: see `Operator.edges`. */
  isContinued = false;
  /** Whether a node stays uncut where only the difference of its values beats its slopes. Either is sound. */
  keepsSlopes = false;
  /** Set in a leaf that uses Bernstein coefficients, which enclose some real values. */
  known: ReadonlyMap<number, Interval> | undefined;
  /** Set by a theory that has enclosed the errors of some nodes outside conditionals, and answers for them. */
  knownErrors: ReadonlyMap<number, Interval> | undefined;

  /** For each real function, the latest node in scope that computes it or its opposite, or -1. */
  private readonly latest: Int32Array;
  /** For each change to `latest`: its index, and the old node. */
  private readonly published: number[] = [];
  /** The columns of values that have been revised, and for each revision its node and the old ends. */
  private readonly revised: Intervals[] = [];
  private readonly revisions: number[] = [];

  constructor(readonly plan: Plan) {
    const size = plan.nothing + 1;
    [this.r, this.f, this.e, this.d, this.sa, this.sb] = Array.from({ length: 6 }, () => new Intervals(size));
    this.isCut = new Uint8Array(size);
    this.isKept = new Uint8Array(size);
    this.grid = new Float64Array(size).fill(COARSEST_GRID, plan.nothing);
    this.latest = new Int32Array(plan.valueNumber ? size : 0).fill(-1);
  }

  values(run: Run): Intervals {
    return run === 'real' ? this.r : this.f;
  }

  /** Whether a node that has been evaluated has a value in no execution. */
  isAbsent(n: number): boolean {
    return isEmpty(this.r.get(n));
  }

  /** The square of a root is its operand only where the real root exists, so a continued run has no identities. */
  identity(n: number): Combination | undefined {
    return this.isContinued ? undefined : this.plan.identity(n);
  }

  /** Whether the real run may take the nearest operand in the domain of `n`, in place of its own. */
  isPastEdge(n: number): boolean {
    return this.isContinued && !isInside(this.r.get(this.plan.a[n]), this.plan.operator(n).edges);
  }

  /** The rounder of `n` that holds for what is known of its last operand. */
  rounder(n: number): Rounder | undefined {
    const { a, b, nothing } = this.plan;
    const rounder = this.plan.rounder(n);
    if (!rounder?.far) return rounder;
    return mag(this.f.get(b[n] === nothing ? a[n] : b[n])) <= rounder.far.beyond ? rounder : rounder.far.rounder;
  }

  open(): Checkpoint {
    return {
      published: this.published.length,
      revised: this.revised.length,
      constraints: this.constraints,
      nonZeros: this.nonZeros,
    };
  }

  /** With no scope, forgets every assumption. */
  close(scope: Checkpoint = { published: 0, revised: 0, constraints: [], nonZeros: [] }): void {
    const { published, revised, revisions } = this;
    for (let i = published.length - 2; i >= scope.published; i -= 2) this.latest[published[i]] = published[i + 1];
    for (let i = revised.length - 1; i >= scope.revised; i--) {
      revised[i].set(revisions[3 * i], interval(revisions[3 * i + 1], revisions[3 * i + 2]));
    }
    if (published.length > scope.published) published.length = scope.published;
    if (revised.length > scope.revised) [revised.length, revisions.length] = [scope.revised, 3 * scope.revised];
    this.constraints = scope.constraints;
    this.nonZeros = scope.nonZeros;
  }

  /** The nodes whose values have been revised since then, in order. */
  revisedSince({ revised }: Checkpoint): number[] {
    const nodes = this.revisions.slice(3 * revised).filter((_, i) => i % 3 === 0);
    return [...new Set(nodes)].sort((p, q) => p - q);
  }

  /** Replaces one of a node's values until the scope closes. */
  revise(run: Run, n: number, values: Interval): void {
    const column = this.values(run);
    const { lo, hi } = column.get(n);
    this.revised.push(column);
    this.revisions.push(n, lo, hi);
    this.checkRoom();
    column.set(n, values);
  }

  /** The latest node in scope that computes the same real function as `n`, or its opposite, or -1. */
  twinOf(n: number): number {
    return this.plan.valueNumber ? this.latest[this.plan.valueNumber[n] >> 1] : -1;
  }

  publish(n: number): void {
    if (!this.plan.valueNumber) return;
    const value = this.plan.valueNumber[n] >> 1;
    this.published.push(value, this.latest[value]);
    this.checkRoom();
    this.latest[value] = n;
  }

  areOpposite(n: number, twin: number): boolean {
    return this.plan.valueNumber?.[n] !== this.plan.valueNumber?.[twin];
  }

  /** Narrows `r`, the real value of `n`, by that of its twin. */
  meetReal(r: Interval, n: number, twin: number): Interval {
    if (twin < 0) return r;
    return meet(r, this.areOpposite(n, twin) ? neg(this.r.get(twin)) : this.r.get(twin));
  }

  /** Narrows `x`, the exact float result of `n`, if its twin is the same difference unrounded, as a comparison's is. */
  meetExact(x: Interval, n: number, twin: number): Interval {
    const { op, a, b, rounding } = this.plan.graph;
    if (twin < 0 || op[n] !== Op.SUB || op[twin] !== Op.SUB || rounding[twin] >= 0) return x;
    if (a[twin] === a[n] && b[twin] === b[n]) return meet(x, this.f.get(twin));
    return a[twin] === b[n] && b[twin] === a[n] ? meet(x, neg(this.f.get(twin))) : x;
  }

  private checkRoom(): void {
    const changes = this.published.length / 2 + 2 * this.revised.length;
    if (changes > LIMITS.trail) throw new CertificateError('replaying it would take too much memory');
  }
}
