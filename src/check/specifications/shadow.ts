/**
 * The shadow of a run: real arithmetic that has the run's literals and takes its decisions. Each node has a shadow
 * value, which a Taylor model holds, and the run's own value is that plus an error
 *
 *     e = sa ea + sb eb + d.
 *
 * A node may always take the run's value for its shadow instead, and then has no error. One that is constant does.
 */

import { CONSTANTS } from '../../fp754/constants.js';
import { Rational } from '../../fp754/rational.js';
import { shiftUp } from '../kernel/directed.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, div, ENTIRE, type Interval, interval, isBounded, isPoint, isZero, mag, meet, mul, neg, ONE, point, sub, width, ZERO,
} from '../kernel/interval.js';
import { OPERATORS } from '../kernel/operators.js';
import { Op } from '../statement.js';
import type { Arithmetic } from './arithmetic.js';
import { FUNCTIONS } from './functions.js';
import { type Model, NOUGHT, negated, rangeOf, shifted } from './model.js';
import type { Follower, Run } from './run.js';

export interface Shade {
  readonly model: Model;
  readonly e: Interval;
  readonly sa: Interval;
  readonly sb: Interval;
  readonly d: Interval;
}

export const exactly = (model: Model): Shade => ({ model, e: ZERO, sa: ZERO, sb: ZERO, d: ZERO });

const MINUS_ONE = point(-1);

/** What rounding to a whole number adds. */
const STAIRS: Readonly<Partial<Record<Op, (a: Interval) => Interval>>> = {
  [Op.FLOOR]: () => interval(-1, 0),
  [Op.CEIL]: () => interval(0, 1),
  [Op.TRUNC]: (a) => interval(a.hi > 0 ? -1 : 0, a.lo < 0 ? 1 : 0),
  [Op.ROUND_AWAY]: () => interval(-0.5, 0.5),
  [Op.ROUND_EVEN]: () => interval(-0.5, 0.5),
};

export class Shadow implements Follower {
  readonly shades: Shade[];
  /** The operations that it has had no model for. */
  readonly lost = new Set<number>();
  /** The shade of the operation that has begun, before it rounds. */
  private pending: Shade | undefined;

  /** Where it is `faithful`, the only constants that it takes over are decisions, and those that no input affects. */
  constructor(
    private readonly run: Run,
    private readonly on: Arithmetic,
    inputs: readonly Shade[],
    private readonly freshVariable: () => number,
    private readonly faithful?: { readonly isFixed: Uint8Array },
  ) {
    this.shades = new Array(run.plan.nothing + 1);
    for (const [n, input] of inputs.entries()) this.shades[n] = input;
    this.shades[run.plan.nothing] = exactly(NOUGHT);
  }

  copy(n: number, from: number): void {
    this.shades[n] = { ...exactly(this.shades[from].model), e: this.shades[from].e, sa: ONE };
  }

  begin(n: number): Interval {
    try {
      this.pending = this.piece(n) ?? this.curve(n);
    } catch (trouble) {
      if (!(trouble instanceof RangeError)) throw trouble;
      this.pending = undefined;
    }
    if (!this.pending) this.lost.add(n);
    return this.pending ? add(rangeOf(this.pending.model), this.pending.e) : ENTIRE;
  }

  end(n: number, exact?: Rational | keyof typeof CONSTANTS): void {
    const { on, pending } = this;
    const { f, d } = this.run.values[n];
    this.pending = undefined;
    if (exact !== undefined && !isPoint(f)) {
      this.shades[n] = exactly(
        exact instanceof Rational ? on.rational(exact) : on.constant(CONSTANTS[exact](on.digits)),
      );
      return;
    }
    const isCoarse = this.isCoarse(n);
    const isDecided = isCoarse || this.run.plan.graph.op[n] in STAIRS;
    const isTaken = isPoint(f)
      ? !this.faithful || isDecided || this.faithful.isFixed[n] === 1
      : this.isUseless(pending, f);
    // A faithful shadow does not hide the round-off of a value that it cannot follow.
    const hidden = this.faithful ? sub(f, f) : ZERO;
    if (!pending || isTaken) this.shades[n] = { model: on.within(f), e: hidden, sa: ZERO, sb: ZERO, d: hidden };
    else if (isCoarse) this.shades[n] = { ...pending, model: on.add(pending.model, this.variable(d)) };
    else this.shades[n] = { model: pending.model, e: add(pending.e, d), sa: pending.sa, sb: pending.sb, d };
  }

  /** Whether the node's interval says more than its shade. */
  private isUseless(shade: Shade | undefined, f: Interval): boolean {
    if (!shade || !isBounded(shade.e)) return true;
    return !this.faithful && shiftUp(shade.model.slack, shade.model.scale) > 2 * width(f) + 2 ** -1000;
  }

  /** A large error gets a variable of its own, so that it cancels exactly where the program takes it out again. */
  private variable(d: Interval): Model {
    return this.on.variable(d, this.freshVariable());
  }

  /** A rounding that is meant to lose digits: a sum with a large constant, or a cast to a short format. */
  private isCoarse(n: number): boolean {
    const { plan, values, rounds } = this.run;
    const [op, rounder] = [plan.graph.op[n], plan.rounder(n)];
    if (!rounds || !rounder) return false;
    if (op === Op.CAST) return !this.faithful && 2 * rounder.format.precision < plan.graph.format.precision;
    const swamps = (p: Interval, q: Interval): boolean => isPoint(p) && mag(p) >= Math.max(256, 4 * mag(q));
    const [a, b] = [plan.a[n], plan.b[n]];
    const isFixed = (m: number): boolean => this.faithful?.isFixed[m] !== 0;
    if (op !== Op.ADD && op !== Op.SUB) return false;
    return (isFixed(a) && swamps(values[a].f, values[b].f)) || (isFixed(b) && swamps(values[b].f, values[a].f));
  }

  private shade(n: number, model: Model, sa: Interval, sb: Interval): Shade {
    const { a, b } = this.run.plan;
    return { model, sa, sb, d: ZERO, e: add(mul(sa, this.shades[a[n]].e), mul(sb, this.shades[b[n]].e)) };
  }

  /** An operation that is linear, or that the run's decisions make so throughout the case. */
  private piece(n: number): Shade | undefined {
    const { on, run } = this;
    const { graph, a, b } = run.plan;
    const op: Op = graph.op[n];
    const x = this.shades[a[n]];
    const y = this.shades[b[n]];
    const fa = run.values[a[n]].f;
    const fb = run.values[b[n]].f;
    const first = (model = x.model, slope = ONE): Shade => this.shade(n, model, slope, ZERO);
    switch (op) {
      case Op.CAST:
        return first();
      case Op.NEG:
        return first(negated(x.model), MINUS_ONE);
      case Op.ADD:
        return this.shade(n, on.add(x.model, y.model), ONE, ONE);
      case Op.SUB:
        return this.shade(n, on.sub(x.model, y.model), ONE, MINUS_ONE);
      case Op.ABS:
        return fa.lo >= 0 ? first() : fa.hi <= 0 ? first(negated(x.model), MINUS_ONE) : undefined;
      case Op.MIN:
      case Op.MAX: {
        const gap = meet(run.gap(a[n], b[n]), add(rangeOf(on.sub(x.model, y.model)), sub(x.e, y.e)));
        const lead = op === Op.MAX ? gap : neg(gap);
        return lead.lo >= 0 ? first() : lead.hi <= 0 ? this.shade(n, y.model, ZERO, ONE) : undefined;
      }
      case Op.LDEXP: {
        const k = Math.trunc(fb.lo);
        const isSettled = k === Math.trunc(fb.hi) && Math.abs(k) < 1e6;
        return isSettled ? first(shifted(x.model, k), OPERATORS[op].image(ONE, fb)) : undefined;
      }
      case Op.FMOD:
      case Op.REMAINDER: {
        const q = OPERATORS[op === Op.FMOD ? Op.TRUNC : Op.ROUND_EVEN].image(div(fa, fb), ZERO);
        return isPoint(q) ? this.shade(n, on.sub(x.model, on.mul(on.number(q.lo), y.model)), ONE, neg(q)) : undefined;
      }
    }
    const step = STAIRS[op]?.(fa);
    if (!step || isPoint(OPERATORS[op].image(fa, ZERO))) return undefined;
    return first(on.add(x.model, this.variable(step)));
  }

  /** A smooth operation. The shadow's operands, which are the run's less their errors, must be in its domain too. */
  private curve(n: number): Shade | undefined {
    const { plan, values } = this.run;
    const operator = plan.operator(n);
    const g = FUNCTIONS[plan.graph.op[n] as Op];
    const x = this.shades[plan.a[n]];
    const y = this.shades[plan.b[n]];
    const fa = values[plan.a[n]].f;
    const fb = values[plan.b[n]].f;
    const ra = sub(fa, x.e);
    const rb = sub(fb, y.e);
    if (!g || !operator.isDefined(ra, rb) || operator.readsSign(fa, fb)) return undefined;
    const model = g(this.on, x.model, plan.b[n] === plan.nothing ? x.model : y.model);
    if (isZero(x.e) && isZero(y.e)) return exactly(model);
    const secant = { ra, rb, fa, fb, r: operator.image(ra, rb), x: operator.image(fa, fb) };
    const sa = isZero(x.e) ? ZERO : operator.slopeA(secant);
    const sb = isZero(y.e) ? ZERO : operator.slopeB(secant);
    return isBounded(sa) && isBounded(sb) ? this.shade(n, model, sa, sb) : undefined;
  }

  /** Each node's weight in the error of `result`, times `seed`: that error is the sum of `weight * d`. */
  adjoints(result: number, seed: Interval): Map<number, Interval> {
    const { plan, chosen } = this.run;
    const adjoints = new Map([[result, seed]]);
    const handOn = (operand: number, adjoint: Interval, slope: Interval): void => {
      if (isZero(slope) || isZero(this.shades[operand].e)) return;
      adjoints.set(operand, add(adjoints.get(operand) ?? ZERO, mul(adjoint, slope)));
    };
    plan.meter.spend(result / 4);
    for (let n = result; n >= plan.graph.inputCount; n--) {
      const adjoint = adjoints.get(n);
      if (!adjoint) continue;
      handOn(chosen.get(n) ?? plan.a[n], adjoint, this.shades[n].sa);
      handOn(plan.b[n], adjoint, this.shades[n].sb);
    }
    return adjoints;
  }
}
