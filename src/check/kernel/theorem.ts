/**
 * The kernel's signature. A `Theorem` can be made only by the rules here, and says:
 *
 *     For all inputs in range that meet the precondition and fall in `premise` (and, if the goal assumes stability, on
 *     which both runs take the same branches), neither run fails, and the error of result `i` in the goal's measure is
 *     at most `bounds[i]` if both runs have that result. If the goal continues the real run, no edge of a domain fails that;
 *
 * or, if its goal has limits, that the error is at most its limit; or, if its goal is an inequality, that on those inputs the real run is defined and its result satisfies it.
 *
 * The graph must have passed `validateGraph`, and an inequality `validateInequality`.
 */

import { Rational } from '../../fp754/rational.js';
import { doubleAbove, doubleBelow } from '../../fp754/round.js';
import { meetsLimits, sharpened, withWholeTests } from '../formulas/rule.js';
import { cutAt, RealEvaluator, rangesOf } from '../inequalities/inequality.js';
import {
  type FormulaGoal,
  type Goal,
  type Graph,
  type Inequality,
  insist,
  type Leaf,
  type Quantity,
  type Split,
} from '../statement.js';
import { ENTIRE, type Interval, interval, meet } from './interval.js';
import { Evaluator } from './leaf.js';
import { bitsOf, type Meter } from './meter.js';
import { Plan } from './plan.js';

/** All inputs, or those in `rest` for which the real value of `node`, or its `quantity`, if it is executed, is on that side of `at`. */
export type Premise = undefined | (Omit<Split, 'kind'> & { readonly side: 'below' | 'above'; readonly rest: Premise });

type Cuts = { real: Map<number, Interval> } & Record<Quantity, Map<number, Interval> | undefined>;

/** An input whose real values are all doubles can be split between two neighbours, at an exact number. */
function halfOf(plan: Plan, { node, at, exact, quantity, side }: NonNullable<Premise>): Interval {
  const isBetween = exact && !quantity && plan.inputs[node]?.isExact && plan.rounder(node)?.isNative;
  if (isBetween) plan.meter.spendExactly(bitsOf(exact));
  if (side === 'below') return interval(-Infinity, isBetween ? doubleBelow(exact) : at);
  return interval(isBetween ? doubleAbove(exact) : at, Infinity);
}

/** A graph made ready for the rules. */
export class Subject {
  readonly plan: Plan;
  readonly evaluator: Evaluator;
  private overReals: RealEvaluator | undefined;

  constructor(graph: Graph, meter?: Meter) {
    this.plan = new Plan(graph, meter);
    this.evaluator = new Evaluator(this.plan);
  }

  get realEvaluator(): RealEvaluator {
    this.overReals ??= new RealEvaluator(this.plan);
    return this.overReals;
  }
}

export class Theorem {
  private constructor(
    readonly subject: Subject,
    readonly goal: Goal | Inequality,
    readonly premise: Premise,
    readonly bounds: readonly number[],
  ) {}

  /** Evaluates the graph under the premise. */
  static leaf(subject: Subject, goal: Goal, premise: Premise, hint: Leaf): Theorem {
    const cuts: Cuts = { real: new Map(), float: undefined, order: undefined };
    for (let cut = premise; cut; cut = cut.rest) {
      const half = halfOf(subject.plan, cut);
      if (cut.quantity) cuts[cut.quantity] ??= new Map();
      const assumed = (cut.quantity && cuts[cut.quantity]) || cuts.real;
      assumed.set(cut.node, meet(assumed.get(cut.node) ?? ENTIRE, half));
    }
    insist(!hint.formulas || !goal.continuesReal, 'formulas need a real run that is not continued');
    const { evaluator } = subject;
    const coarse = evaluator.bound(goal, cuts, hint);
    const bounds = hint.formulas && !evaluator.isEmpty ? sharpened(evaluator.facts, goal.measure, coarse) : coarse;
    insist(bounds.every(Number.isFinite), `its proof leaves the ${goal.measure} error unbounded`);
    return new Theorem(subject, goal, premise, bounds);
  }

  /** Evaluates the graph under the premise, and then compares each result's error with its limit. */
  static formula(subject: Subject, goal: FormulaGoal, premise: Premise, hint: Leaf): Theorem {
    const { evaluator, plan } = subject;
    const { bounds } = Theorem.leaf(
      subject,
      { ...goal, measure: 'absolute' },
      withWholeTests(plan.graph, premise),
      hint,
    );
    const holds = evaluator.isEmpty || meetsLimits(evaluator.facts, goal.limits, goal.measure, bounds);
    insist(holds, `its proof does not show that the ${goal.measure} error is within its formula`);
    return new Theorem(subject, goal, premise, []);
  }

  /** Encloses the real result on the box that the premise cuts out. */
  static inequality(subject: Subject, goal: Inequality, premise: Premise, hint: Leaf): Theorem {
    const box = rangesOf(subject.plan.graph);
    for (let cut = premise; cut; cut = cut.rest) {
      const at = cut.exact ?? Rational.fromDouble(cut.at);
      subject.plan.meter.spendExactly(bitsOf(at));
      box[cut.node] = cutAt(box[cut.node], cut.side, at);
    }
    const holds = subject.realEvaluator.holds(goal, box, hint);
    insist(holds, `its proof does not show that the result is always ${goal.relation} ${goal.boundText}`);
    return new Theorem(subject, goal, premise, []);
  }

  /** A number is at most `at` or at least `at`, so the two cases cover the one that they were split from. */
  static split(below: Theorem, above: Theorem): Theorem {
    const [p, q] = [below.premise, above.premise];
    const areHalves = p?.side === 'below' && q?.side === 'above' && p.node === q.node && p.at === q.at;
    const areAlike = areHalves && p.exact === q.exact && p.quantity === q.quantity;
    insist(areAlike && p.rest === q.rest, 'two cases are not the halves of one');
    insist(below.subject === above.subject && below.goal === above.goal, 'two cases are about different things');
    const bounds = below.bounds.slice();
    for (let i = 0; i < bounds.length; i++) bounds[i] = Math.max(bounds[i], above.bounds[i]);
    return new Theorem(below.subject, below.goal, p.rest, bounds);
  }
}
