/** One run of one graph in one case, which must settle every test that the run meets. */

import { type CONSTANTS, encloseConstant } from '../../fp754/constants.js';
import { Rational } from '../../fp754/rational.js';
import { roundUnbounded } from '../../fp754/round.js';
import { gridOf } from '../kernel/constants.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, between, EMPTY, ENTIRE, hull, type Interval, interval, isBounded, isEmpty, isInside, isPoint, isZero, mag, meet, 
  NON_NEGATIVE, neg,sub, ZERO,
} from '../kernel/interval.js';
import type { Plan } from '../kernel/plan.js';
import { COARSEST_GRID, power, type Rounded } from '../kernel/rounding.js';
import { isNumeric, isOperation } from '../ops.js';
import { Op } from '../statement.js';
import { type Case, Obstacle, restrict } from './case.js';
import { exactResult } from './constants.js';
import { gridOfDouble, roundNode } from './rounding.js';

/** How many operations back a limit is carried. */
const REACH = 6;

const isChoice = (op: Op): boolean => op === Op.MIN || op === Op.MAX;

const NOTHING: Rounded = { f: ZERO, d: ZERO, grid: COARSEST_GRID };

/** Follows a run, and may know more about its values than intervals show. */
export interface Follower {
  /** Encloses the exact result of an operation on the run's operands. */
  begin(n: number): Interval;
  /** The node has its value. `exact` is that of a constant, where it is known. */
  end(n: number, exact?: Rational | keyof typeof CONSTANTS): void;
  copy(n: number, from: number): void;
}

export class Run {
  /** Of the nodes that have been executed. `d` is what the node's own rounding adds. */
  readonly values: Rounded[];
  /** The operand that each select has passed on. */
  readonly chosen = new Map<number, number>();
  /** What the case says of the difference of two nodes' values, by `pairOf` them. */
  private readonly gaps = new Map<number, Interval>();
  /** The values that are constant in the case, and are no doubles. */
  private readonly constants = new Map<number, Rational>();
  private readonly literals = new Map<number, { value: Rounded; exact?: Rational | keyof typeof CONSTANTS }>();

  /** A run over the reals does not round. A case knows its nodes by their numbers plus `offset`. */
  constructor(
    readonly plan: Plan,
    readonly rounds: boolean,
    private readonly offset = 0,
  ) {
    this.values = new Array(plan.nothing + 1);
  }

  start(inputs: readonly Rounded[]): void {
    this.values.length = 0;
    this.values.length = this.plan.nothing + 1;
    for (const [n, input] of inputs.entries()) this.values[n] = input;
    this.values[this.plan.nothing] = NOTHING;
    this.chosen.clear();
    this.gaps.clear();
    this.constants.clear();
  }

  /** Gives `false` if the case has no execution that gets through these nodes. */
  execute(from: number, to: number, limits: Case, follower?: Follower): boolean {
    const { op, a, b } = this.plan.graph;
    let tookFirst = false;
    const taken = new Map<number, boolean>();
    for (let n = from; n < to; n++) {
      if (op[n] === Op.IF) {
        const test = this.values[a[n]].f;
        if (!isPoint(test)) throw new Obstacle(this.offset + a[n], 'undecided');
        taken.set(n, test.lo !== 0);
        if (test.lo === 0) n = b[n];
      } else if (op[n] === Op.ELSE) n = b[n] - 1;
      else if (op[n] === Op.END) tookFirst = taken.get(a[n]) === true;
      else if (op[n] === Op.SELECT) {
        const source = tookFirst ? a[n] : b[n];
        this.chosen.set(n, source);
        this.values[n] = { ...this.values[source], d: ZERO };
        this.keep(n, this.constants.get(source));
        follower?.copy(n, source);
        if (!this.limit(n, limits)) return false;
      } else if (!this.evaluate(n, limits, follower)) return false;
    }
    return true;
  }

  private pairOf(a: number, b: number): number {
    return a * (this.plan.nothing + 1) + b;
  }

  /** Encloses one node's value less another's. */
  gap(a: number, b: number): Interval {
    const plain = sub(this.values[a].f, this.values[b].f);
    return this.gaps.size === 0 ? plain : meet(plain, this.gaps.get(this.pairOf(a, b)) ?? ENTIRE);
  }

  private assumeGap(a: number, b: number, to: Interval, reach: number): boolean {
    const gap = meet(this.gap(a, b), to);
    if (isEmpty(gap)) return false;
    this.gaps.set(this.pairOf(a, b), gap).set(this.pairOf(b, a), neg(gap));
    return this.narrow(a, add(gap, this.values[b].f), reach) && this.narrow(b, sub(this.values[a].f, gap), reach);
  }

  isAbsent(result: number): boolean {
    let node = result;
    while (this.chosen.has(node)) node = this.chosen.get(node) as number;
    return this.plan.graph.op[node] === Op.ABSENT;
  }

  private evaluate(n: number, limits: Case, follower?: Follower): boolean {
    const { plan, values } = this;
    const op: Op = plan.graph.op[n];
    if (op !== Op.LITERAL && op !== Op.ABSENT && !isOperation(op)) throw new Obstacle(this.offset + n, 'unreachable');
    plan.spendOnNode(n);
    if (isChoice(op) && !this.order(n, limits)) return false;
    const literal = op === Op.LITERAL ? this.literal(n) : undefined;
    const value = literal?.value ?? (op === Op.ABSENT ? NOTHING : this.operate(n, follower));
    if (isEmpty(value.f) || isEmpty(value.d)) return false;
    const largest = this.rounds ? plan.rounder(n)?.largest.lo : undefined;
    if (!isBounded(value.f) || !(mag(value.f) <= (largest ?? Infinity)))
      throw new Obstacle(this.offset + n, 'overflow');
    values[n] = value;
    if (!isChoice(op) && !this.limit(n, limits)) return false;
    const { f, d, grid } = values[n];
    if (isPoint(f) && plan.graph.format.radix === 2) values[n] = { f, d, grid: Math.max(grid, gridOfDouble(f.lo)) };
    if (literal?.exact instanceof Rational) this.keep(n, literal.exact);
    follower?.end(n, literal?.exact ?? this.constants.get(n));
    return true;
  }

  private operate(n: number, follower?: Follower): Rounded {
    const { plan, values } = this;
    const operator = plan.operator(n);
    const a = values[plan.a[n]];
    const b = values[plan.b[n]];
    if (!operator.isDefined(a.f, b.f)) throw new Obstacle(this.offset + n, 'undefined');
    let x = operator.image(a.f, b.f);
    if (this.rounds && operator.readsSign(a.f, b.f)) x = hull(x, neg(x));
    if (plan.graph.op[n] === Op.SUB && this.gaps.size > 0) x = meet(x, this.gap(plan.a[n], plan.b[n]));
    x = meet(x, follower?.begin(n) ?? ENTIRE);
    if (isEmpty(x)) return { ...NOTHING, f: EMPTY };
    const rounded = roundNode(plan, n, x, a, b, this.rounds);
    const exact = isPoint(rounded.f) ? undefined : this.exactly(n);
    if (!exact) return rounded;
    const f = between(exact, exact);
    if (!isPoint(f)) this.constants.set(n, exact);
    return { f, d: ZERO, grid: gridOf(exact, plan.graph.format.radix) };
  }

  private keep(n: number, value: Rational | undefined): void {
    if (value && !isPoint(this.values[n].f)) this.constants.set(n, value);
  }

  /** The value of an operation on constants, unless it is rounded. */
  private exactly(n: number): Rational | undefined {
    const { plan, values, constants } = this;
    const operands = [plan.a[n], plan.b[n] === plan.nothing ? plan.a[n] : plan.b[n]];
    if (!operands.every((m) => isPoint(values[m].f) || constants.has(m))) return undefined;
    plan.meter.spend(40);
    const [a, b] = operands.map((m) => constants.get(m) ?? Rational.fromDouble(values[m].f.lo));
    const result = exactResult(plan.graph.op[n], a, b);
    const rounding = this.rounds ? plan.rounder(n)?.rounding : undefined;
    if (!result || !rounding) return result;
    return rounding.kind !== 'library' && roundUnbounded(result, rounding.format, rounding.mode).equals(result)
      ? result
      : undefined;
  }

  private literal(n: number): { value: Rounded; exact?: Rational | keyof typeof CONSTANTS } {
    const known = this.literals.get(n);
    if (known) return known;
    const { literals, a, format } = this.plan.graph;
    const written = literals[a[n]];
    const rounding = this.rounds ? this.plan.rounder(n)?.rounding : undefined;
    const bits = 128 + 4 * (rounding?.format.precision ?? 0);
    const ends = typeof written === 'string' ? encloseConstant(written, bits) : [written, written];
    const [lo, hi] = ends.map((end) => (rounding ? roundUnbounded(end, rounding.format, rounding.mode) : end));
    const isKnown = lo.equals(hi);
    const value = { f: between(lo, hi), d: ZERO, grid: isKnown ? gridOf(lo, format.radix) : -Infinity };
    const literal = { value, exact: isKnown ? lo : rounding ? undefined : written };
    this.literals.set(n, literal);
    return literal;
  }

  /** The limits of a minimum or a maximum are on the difference of its operands, which is on the finer of their grids. */
  private order(n: number, limits: Case): boolean {
    const own = limits.get(this.offset + n);
    if (!own) return true;
    const [a, b] = [this.plan.a[n], this.plan.b[n]];
    const step = this.stepOf(Math.min(this.values[a].grid, this.values[b].grid));
    return this.assumeGap(a, b, interval(own[0] === 0 ? step : own[0], own[1]), REACH);
  }

  private stepOf(grid: number): number {
    return grid === -Infinity ? 0 : power(this.plan.graph.format.radix, grid).lo;
  }

  private limit(n: number, limits: Case): boolean {
    const own = limits.get(this.offset + n);
    if (!own) return true;
    const { f, grid } = this.values[n];
    const rounder = this.rounds ? this.plan.rounder(n) : undefined;
    const kept = restrict(f, own, rounder?.rounding.kind === 'optional' ? undefined : rounder, grid >= 0);
    if (this.plan.graph.op[n] !== Op.SIGN) return this.narrow(n, kept);
    return this.narrow(n, interval(kept.lo > -1 ? 1 : -1, kept.hi < 1 ? -1 : 1)) && !isEmpty(kept);
  }

  /** Assumes that the node's value is in `to`, and carries that back. Gives `false` if it cannot be. */
  narrow(n: number, to: Interval, reach = REACH): boolean {
    const { plan, values } = this;
    if (isInside(values[n].f, to)) return true;
    const { d, grid } = values[n];
    const f = meet(values[n].f, to);
    if (isEmpty(f)) return false;
    values[n] = { f, d, grid };
    plan.meter.spend(1);
    const op: Op = plan.graph.op[n];
    const source = this.chosen.get(n);
    if (source !== undefined) return reach === 0 || this.narrow(source, f, reach - 1);
    if (reach === 0 || !isOperation(op)) return true;
    const [a, b] = [plan.a[n], plan.b[n]];
    if (op === Op.NEGATIVE || op === Op.ZERO) return !isPoint(f) || this.narrow(a, this.passing(n), REACH);
    const { invertA, invertB } = plan.operator(n);
    const [z, further] = [sub(f, d), isNumeric(op) ? reach - 1 : reach];
    if (op === Op.SUB) return this.assumeGap(a, b, z, further);
    return (
      this.narrow(a, invertA(z, values[a].f, values[b].f), further) &&
      this.narrow(b, invertB(z, values[a].f, values[b].f), further)
    );
  }

  /** The operands on which a settled test has its outcome. Each is zero, or at least a step of its grid from zero. */
  private passing(test: number): Interval {
    const { plan, values } = this;
    const { f, grid } = values[plan.a[test]];
    const step = this.stepOf(grid);
    const holds = !isZero(values[test].f);
    if (plan.graph.op[test] === Op.NEGATIVE) return holds ? interval(-Infinity, -step) : NON_NEGATIVE;
    return holds ? ZERO : interval(f.lo > -step ? step : f.lo, f.hi < step ? -step : f.hi);
  }
}
