/** Tries points for a high value of a real expression. A quick sweep screens each, and exact evaluation confirms it. */

import { Rational } from '../../fp754/rational.js';
import { doubleBelow } from '../../fp754/round.js';
import { evaluate, type Failure } from '../../semantics/evaluate.js';
import { type Graph, Op } from '../../semantics/graph.js';
import { Interval } from '../../semantics/operators/interval.js';
import type { Sweeper } from '../sweep/sweeper.js';
import { cover, only } from './domain.js';

/** A point that meets the ranges and assumptions, where the objective is at least `value`. */
export interface Attained {
  readonly point: readonly Rational[];
  readonly value: Rational;
}

/** A point that meets them, where the expression has no value. */
export interface Undefined extends Failure {
  readonly point: readonly Rational[];
}

/** Exact evaluation of a node costs about as much as this many sweeps of it. */
const STEPS_PER_EVALUATION = 60;

const EXACT = new Set([
  Op.Literal,
  Op.Cast,
  Op.Neg,
  Op.Abs,
  Op.Add,
  Op.Sub,
  Op.Mul,
  Op.Div,
  Op.Min,
  Op.Max,
  Op.Floor,
  Op.Ceil,
]);

/** Whether the kernel, too, finds its exact value at a point. Otherwise it has only intervals of doubles. */
function isRational({ op, bodyStart, size, literals }: Graph): boolean {
  return op.subarray(bodyStart, size).every((code) => EXACT.has(code)) && literals.every((x) => typeof x !== 'string');
}

const values = new Interval();

export class Prober {
  best: Attained | undefined;
  undefinedAt: Undefined | undefined;
  /** The effort so far, beyond that of the sweeper. */
  steps = 0;
  private readonly isRational: boolean;
  private bestBelow = -Infinity;

  /** `closeCalls`: how many irrational values to evaluate although the sweep cannot tell their sign. That may be slow. */
  constructor(
    private readonly sweeper: Sweeper,
    private readonly sign: 1 | -1,
    private closeCalls: number,
  ) {
    this.isRational = isRational(sweeper.tape.graph);
  }

  visit(point: readonly Rational[]): void {
    const { sweeper, sign } = this;
    cover(sweeper.inputs, point.map(only));
    const outcome = sweeper.sweepReal(0, true);
    if (outcome !== true) {
      if (outcome && !this.undefinedAt)
        this.confirm(point, this.isRational || this.closeCalls-- > 0 ? 'evaluated' : undefined);
      return;
    }
    sweeper.facts.r.get(sweeper.tape.graph.results[0].node, values);
    if (sign < 0) values.neg(values);
    if (values.hi <= this.bestBelow) return;
    if (this.isRational || (values.hasZero && this.closeCalls-- > 0)) this.confirm(point, 'evaluated');
    else if (values.lo > this.bestBelow) this.confirm(point, Rational.fromDouble(values.lo));
  }

  /** Evaluates a point. Its value counts as `worth`: what the evaluation gives, a bound from the sweep, or nothing. */
  private confirm(point: readonly Rational[], worth: 'evaluated' | Rational | undefined): void {
    const { graph } = this.sweeper.tape;
    this.steps += STEPS_PER_EVALUATION * graph.size;
    const { admissible, results, realFailure } = evaluate(
      graph,
      point.map((x) => ({ real: x, float: x })),
    );
    if (!admissible) return;
    if (realFailure) this.undefinedAt ??= { ...realFailure, point };
    const [{ real }] = results;
    const value = worth !== 'evaluated' ? worth : this.sign > 0 ? real?.[0] : real?.[1].neg();
    if (!value || (this.best && value.compare(this.best.value) <= 0)) return;
    this.best = { point, value };
    this.bestBelow = doubleBelow(value);
  }
}
