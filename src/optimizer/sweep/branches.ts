/**
 * Sweeps a stretch of the graph, conditionals and all. A conditional has four cases, by the branch that each run takes.
 * Each is evaluated under its own assumptions and their results are joined at the selects, so cost follows the size of
 * the program and not its number of paths.
 */

import { COARSEST_GRID } from '../../semantics/constants.js';
import { Op } from '../../semantics/graph.js';
import { Interval } from '../../semantics/operators/interval.js';
import type { Affine } from './affine.js';
import type { Column } from './column.js';
import type { Facts, Scope } from './facts.js';
import { type Forward, type Hazard, type Outcome, Runs } from './forward.js';
import type { Narrower } from './narrow.js';
import type { Tape } from './tape.js';

/** Which cases to consider. A run that does not reach the conditional has no outcome. */
export type Cases = (conditional: number, real: boolean | undefined, float: boolean | undefined) => boolean;

/** The runs may disagree on `test`, where its real operand is within `margin` of zero, at a cost of up to `jump`. */
export interface Flip {
  readonly test: number;
  readonly margin: number;
  readonly jump: number;
}

/** A conditional that is being evaluated. */
interface Conditional {
  readonly node: number;
  readonly middle: number;
  readonly end: number;
  /** Missing where the condition is decided, so that what is learned in its branch holds after it too. */
  readonly scope: Scope | undefined;
  /** The branches still to try, last first. */
  readonly untried: boolean[];
  taken: boolean;
  cases: number;
  /** The branch of the only case so far, if the runs agree in it. */
  sole: boolean | undefined;
}

const INFEASIBLE = -1;

const r = new Interval();
const f = new Interval();
const e = new Interval();
const t = new Interval();

export class Branches {
  affine: Affine | undefined;
  cases: Cases = () => true;
  /** Bounds on nodes' real values that the box assumes. */
  assumed: ReadonlyMap<number, Interval> = new Map();
  flips: Flip[] = [];
  /** After a hazard: the conditions of the conditionals around it. */
  guards: number[] = [];
  /** Nodes evaluated, ever. */
  steps = 0;

  constructor(
    private readonly tape: Tape,
    private readonly facts: Facts,
    private readonly forward: Forward,
    private readonly narrower: Narrower,
  ) {}

  sweep(from: number, to: number, runs: Runs): Outcome {
    const { op } = this.tape.graph;
    const open: Conditional[] = [];
    for (let node = from; node < to; ) {
      let outcome: Outcome = false;
      this.steps++;
      if (op[node] < Op.If) {
        outcome = this.forward.step(node, runs);
        if (outcome === true) outcome = this.assume(node, runs);
      } else if (op[node] === Op.If) {
        open.push(this.begin(node, runs));
        if (runs === Runs.Both) outcome = this.disagreements(open[open.length - 1]) ?? false;
      } else if (op[node] === Op.Unreachable) {
        outcome = !this.forward.excused.has(node) && {
          node,
          code: 'limit',
          run: runs === Runs.Float ? 'float' : 'real',
        };
      } else this.gatherAgreement(open[open.length - 1]);

      if (typeof outcome === 'object') {
        for (const { node: guard, scope } of open) if (scope) this.guards.push(this.tape.graph.a[guard]);
        return outcome;
      }
      node = outcome ? node + 1 : this.nextCase(open, runs);
      if (node === INFEASIBLE) return false;
    }
    return true;
  }

  private assume(node: number, runs: Runs): boolean {
    const values = this.assumed.size > 0 && runs !== Runs.Float ? this.assumed.get(node) : undefined;
    if (!values) return true;
    if (!this.narrower.assume(node, 'real', values.lo, values.hi)) return false;
    this.affine?.constrain(node, 'real', values);
    return true;
  }

  private begin(node: number, runs: Runs): Conditional {
    const { a, b } = this.tape.graph;
    const { facts } = this;
    (runs === Runs.Float ? facts.f : facts.r).get(a[node], t);
    if (runs === Runs.Both) t.hull(t, facts.f.get(a[node], f));
    const scope = t.isPoint ? undefined : facts.open();
    const untried = t.isPoint ? [t.lo === 1] : [false, true];
    return { node, middle: b[node], end: b[b[node]], scope, untried, taken: false, cases: 0, sole: undefined };
  }

  /** Leaves the current branch, and gives the node at which to go on: in the next feasible branch, or after the last. */
  private nextCase(open: Conditional[], runs: Runs): number {
    for (let conditional = open.at(-1); conditional; conditional = open.at(-1)) {
      if (conditional.scope) this.facts.close(conditional.scope);
      const taken = conditional.untried.pop();
      if (taken === undefined) {
        open.pop();
        if (conditional.cases > 0 && this.join(conditional, runs)) return this.lastSelect(conditional) + 1;
      } else if (
        this.enter(conditional.node, runs === Runs.Float ? undefined : taken, runs === Runs.Real ? undefined : taken)
      ) {
        conditional.taken = taken;
        return (taken ? conditional.node : conditional.middle) + 1;
      }
    }
    return INFEASIBLE;
  }

  private enter(node: number, real: boolean | undefined, float: boolean | undefined): boolean {
    const condition = this.tape.graph.a[node];
    return (
      this.cases(node, real, float) &&
      (real === undefined || this.narrower.decide(condition, 'real', real)) &&
      (float === undefined || this.narrower.decide(condition, 'float', float))
    );
  }

  /** Evaluates the cases in which the runs part ways, once for each comparison that can be the cause. */
  private disagreements(conditional: Conditional): Hazard | undefined {
    const { tape, facts, narrower } = this;
    const { node, middle, end, scope } = conditional;
    const condition = tape.graph.a[node];
    if (!scope || facts.e.magnitude(condition) === 0) return undefined;
    for (const { node: test, positive } of tape.atoms(condition)) {
      for (const float of [true, false]) {
        const floatSays = float === positive;
        if (floatSays ? facts.e.hi(test) <= 0 : facts.e.lo(test) >= 0) continue;
        let outcome: Outcome =
          this.cases(node, !float, float) &&
          narrower.decide(test, 'real', !floatSays) &&
          narrower.decide(test, 'float', floatSays) &&
          this.enter(node, !float, float);
        if (outcome === true) outcome = this.sweep(float ? middle + 1 : node + 1, float ? end : middle, Runs.Real);
        if (outcome === true) outcome = this.sweep(float ? node + 1 : middle + 1, float ? middle : end, Runs.Float);
        if (typeof outcome === 'object') return outcome;
        if (outcome) this.gatherDisagreement(conditional, test, float);
        facts.close(scope);
      }
    }
    return undefined;
  }

  private gatherAgreement(conditional: Conditional): void {
    const { facts } = this;
    for (let select = conditional.end + 1; select <= this.lastSelect(conditional); select++) {
      const value = this.valueOf(select, conditional.taken);
      facts.r.get(value, r);
      facts.f.get(value, f);
      facts.e.get(value, e);
      this.gather(conditional, select, facts.grid[value]);
    }
    conditional.sole = conditional.cases++ === 0 ? conditional.taken : undefined;
  }

  /** The error is the float value of one branch less the real value of the other. */
  private gatherDisagreement(conditional: Conditional, test: number, float: boolean): void {
    const { facts } = this;
    let jump = 0;
    for (let select = conditional.end + 1; select <= this.lastSelect(conditional); select++) {
      const [taken, other] = [this.valueOf(select, float), this.valueOf(select, !float)];
      e.sub(facts.f.get(taken, f), facts.r.get(other, r));
      this.affine?.narrowJump(t.set(e), taken, other);
      if (this.affine && !t.isEmpty) e.set(t);
      jump = Math.max(jump, e.magnitude);
      this.gather(conditional, select, facts.grid[taken]);
    }
    const isComparison = this.tape.graph.op[test] === Op.Negative || this.tape.graph.op[test] === Op.Zero;
    if (isComparison) this.flips.push({ test, margin: facts.e.magnitude(this.tape.graph.a[test]), jump });
    else this.flips.push({ test, margin: Infinity, jump });
    conditional.cases++;
    conditional.sole = undefined;
  }

  /** Adds one case's `r`, `f` and `e` to a select. */
  private gather({ cases }: Conditional, select: number, grid: number): void {
    const { facts } = this;
    const include = (column: Column, values: Interval): void =>
      column.set(select, cases === 0 ? values : t.hull(column.get(select, t), values));
    include(facts.r, r);
    include(facts.f, f);
    include(facts.e, e);
    facts.grid[select] = Math.min(grid, cases === 0 ? COARSEST_GRID : facts.grid[select]);
  }

  /** With one case, a select is its operand. With more, it starts afresh from its enclosures. */
  private join(conditional: Conditional, runs: Runs): boolean {
    const { facts, affine } = this;
    const { sole } = conditional;
    for (let select = conditional.end + 1; select <= this.lastSelect(conditional); select++) {
      facts.cut[select] = Number(sole === undefined);
      facts.d.set(select, t.point(0));
      facts.sa.set(select, t.point(Number(sole === true)));
      facts.sb.set(select, t.point(Number(sole === false)));
      if (sole === undefined) {
        affine?.startReal(select, facts.r.get(select, r));
        affine?.startError(select, facts.e.get(select, e));
      } else affine?.copy(select, this.valueOf(select, sole));
      if (!this.assume(select, runs)) return false;
    }
    return true;
  }

  private lastSelect({ end }: Conditional): number {
    return end + this.tape.graph.b[end];
  }

  private valueOf(select: number, branch: boolean): number {
    return (branch ? this.tape.graph.a : this.tape.graph.b)[select];
  }
}
