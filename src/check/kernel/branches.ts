/**
 * The rule for a conditional. Its cases, by the branch that each run takes, cover all executions. Each is evaluated
 * under its own assumptions, and the selects join their results.
 */

import { joinBy } from '../exactness/rule.js';
import { LIMITS } from '../limits.js';
import { absolute } from '../relations/relative.js';
import { gatherRelations, relateSelect } from '../relations/rules.js';
import { gatherWraps } from '../relations/wraps.js';
import { CertificateError, Op } from '../statement.js';
import { type Cuts, orderAt, restrict, slice } from './cuts.js';
import { type Facts, Hazard, type Run, type Runs } from './facts.js';
import { enclose } from './forward.js';
import { gapBetween, jumpBetween } from './gap.js';
// biome-ignore format: a line for each name would fill a page
import {
  EMPTY, hull, type Interval, type Intervals, isPoint, isZero, NON_NEGATIVE, NON_POSITIVE, ONE, ZERO,
} from './interval.js';
import { assume, decide, prepare } from './narrow.js';

/** What a leaf assumes beyond its inputs' ranges. */
export interface Premises {
  readonly cuts: Cuts;
  readonly isStable: boolean;
}

interface Context {
  readonly premises: Premises;
  readonly runs: Runs;
  /** Whether this is inside a conditional, and how many of those around it have two sides. */
  readonly isGuarded: boolean;
  readonly divisions: number;
  /** The nodes from this one on have been evaluated in the innermost scope. */
  readonly floor: number;
}

/** Gives `false` if no execution gets through. It yields a task in place of a call, since conditionals nest deeply. */
type Task = Generator<Task, boolean, boolean>;

/** A condition is taken apart no further than this. */
const MOST_ATOMS = 32;
/** Each conditional with two sides doubles the work inside it, so they nest only this deep. */
const MOST_DIVISIONS = 3;

interface Atom {
  readonly node: number;
  readonly positive: boolean;
}

/**
 * Booleans on which a condition depends monotonically, rising with those that are `positive`. If it holds in one run
 * and not in the other, the runs differ in the same sense on one of them.
 */
function atomsOf({ plan }: Facts, condition: number): Atom[] {
  const { op, a, b } = plan.graph;
  const atoms: Atom[] = [];
  const pending = [{ node: condition, positive: true }];
  for (let atom = pending.pop(); atom; atom = pending.pop()) {
    const { node, positive } = atom;
    plan.meter.spend(1);
    const hasRoom = atoms.length + pending.length + 2 <= MOST_ATOMS;
    if (op[node] === Op.NOT) pending.push({ node: a[node], positive: !positive });
    else if (hasRoom && (op[node] === Op.AND || op[node] === Op.OR)) {
      pending.push({ node: b[node], positive }, { node: a[node], positive });
    } else atoms.push(atom);
  }
  return atoms;
}

/** A factor of a divisor that the condition may keep away from zero, as `x != 0` and `|x| > c` do, or -1. */
function guardedFactor({ plan: { graph, isFactor } }: Facts, atoms: readonly Atom[]): number {
  const { op, a, b } = graph;
  const guarded = atoms.flatMap(({ node }) => {
    if (op[node] === Op.ZERO) return [a[node]];
    if (op[node] !== Op.NEGATIVE || op[a[node]] !== Op.SUB) return [];
    return [a[a[node]], b[a[node]]].filter((side) => op[side] === Op.ABS).map((side) => a[side]);
  });
  return guarded.find((n) => isFactor[n]) ?? -1;
}

/**
 * Assumptions that cover all executions between them. An interval cannot hold the hole that a guard leaves around zero,
 * so the two sides of it are taken in turn.
 */
function sidesOf(facts: Facts, atoms: readonly Atom[], { runs, divisions }: Context): (() => boolean)[] {
  const run = runs === 'float' ? 'float' : 'real';
  const factor = divisions < MOST_DIVISIONS ? guardedFactor(facts, atoms) : -1;
  const { lo, hi } = factor < 0 ? ZERO : facts.values(run).get(factor);
  if (lo >= 0 || hi <= 0) return [() => true];
  return [NON_NEGATIVE, NON_POSITIVE].map((side) => () => assume(facts, factor, run, side));
}

/** Says of a node that no execution has it, so far. */
function clear(facts: Facts, n: number): void {
  for (const column of [facts.r, facts.f, facts.e]) column.set(n, EMPTY);
  facts.grid[n] = Infinity;
}

/** Adds a case to a select, unless a run has no value for it in that case. */
function gather(facts: Facts, n: number, realTakes: boolean, floatTakes: boolean, isFirst: boolean): void {
  const { a, b, meter } = facts.plan;
  const [real, float] = [(realTakes ? a : b)[n], (floatTakes ? a : b)[n]];
  const include = (column: Intervals, x: Interval): void => column.set(n, hull(column.get(n), x));
  meter.spend(1);
  if (isFirst) clear(facts, n);
  if (facts.isAbsent(real) || facts.isAbsent(float)) return;
  const { relations } = facts;
  const e = realTakes === floatTakes ? facts.e.get(real) : jumpBetween(facts, float, real);
  if (relations) gatherRelations(relations, n, real, realTakes === floatTakes ? relations.partsOf(real) : absolute(e));
  relations?.wraps?.set(n, gatherWraps(relations, n, float, gapBetween(facts, float, real, 'real')));
  include(facts.r, facts.r.get(real));
  include(facts.f, facts.f.get(float));
  include(facts.e, e);
  facts.grid[n] = Math.min(facts.grid[float], facts.grid[n]);
}

/** A select is its operand if all executions take the branch `sole`, and the facts of that branch are about them all. */
function join(facts: Facts, context: Context, n: number, sole: boolean | undefined): boolean {
  const identity = context.runs === 'both' ? facts.identity(n) : undefined;
  if (identity) return joinBy(facts, n, identity);
  facts.isCut[n] = Number(sole === undefined);
  facts.d.set(n, ZERO);
  facts.sa.set(n, sole === true ? ONE : ZERO);
  facts.sb.set(n, sole === false ? ONE : ZERO);
  if (sole === undefined) {
    facts.affine?.freshReal(n, facts.r.get(n));
    facts.affine?.freshError(n, facts.e.get(n));
  } else facts.affine?.copy(n, (sole ? facts.plan.a : facts.plan.b)[n]);
  return true;
}

function* conditional(facts: Facts, context: Context, start: number): Task {
  const { a, b } = facts.plan.graph;
  const { premises, runs } = context;
  const [condition, middle, end] = [a[start], b[start], b[b[start]]];
  const selects = Array.from({ length: b[end] }, (_, i) => end + 1 + i);
  /** For each case that is not ruled out, the branches that the runs take; and each branch that has been evaluated. */
  const cases: { real: boolean; float: boolean }[] = [];
  const visits: boolean[] = [];
  const operandOf = (n: number, taken: boolean): number => (taken ? a : b)[n];

  function branch(taken: boolean, by: Runs, divisions: number, floor = start): Task {
    visits.push(taken);
    const inner = { premises, runs: by, isGuarded: true, divisions, floor };
    return stretch(facts, inner, (taken ? start : middle) + 1, taken ? middle : end);
  }

  const enter = (test: number, realSays: boolean, floatSays: boolean): boolean =>
    (runs === 'float' || decide(facts, test, 'real', realSays)) &&
    (runs === 'real' || decide(facts, test, 'float', floatSays));

  /** The cuts on the selects apply to the values that a case gives them, and may rule it out. */
  function admit(real: boolean, float: boolean): void {
    const meetsCuts = (n: number): boolean =>
      restrict(facts, premises.cuts, runs, n, operandOf(n, real), operandOf(n, float));
    if (facts.relations && !selects.every(meetsCuts)) return;
    for (const n of selects) gather(facts, n, real, float, cases.length === 0);
    cases.push({ real, float });
  }

  /** The facts of a branch that was evaluated just once are about all the executions that take it. */
  function relate(n: number, isSole: boolean): boolean {
    if (!facts.relations) return true;
    const sourceIn = (run: Run): number => {
      const branch = cases[0][run];
      const isKnown = isSole || operandOf(n, branch) < start || visits.filter((taken) => taken === branch).length === 1;
      return isKnown && cases.every((each) => each[run] === branch) ? operandOf(n, branch) : -1;
    };
    const yields = { real: sourceIn('real'), float: sourceIn('float') };
    // A shadow takes the float run's branch, which need not be the one that has the lesser real value.
    const op = runs === 'float' ? Op.SELECT : facts.relations.structure.choiceOf(n, condition);
    return relateSelect(facts.relations, n, yields, op);
  }

  /** With one side, a branch was last evaluated for the case in which both runs take it. */
  function conclude(sides: number): boolean {
    if (cases.length === 0) return false;
    const isSole = cases.length === 1 && sides === 1 && cases[0].real === cases[0].float;
    const joins = (n: number): boolean =>
      join(facts, context, n, isSole ? cases[0].real : undefined) &&
      relate(n, isSole) &&
      restrict(facts, premises.cuts, runs, n);
    return selects.every((n) => facts.isAbsent(n) || joins(n));
  }

  // If all executions take one branch, what is learned there needs no scope.
  const outcomes = hull(
    runs === 'float' ? EMPTY : facts.r.get(condition),
    runs === 'real' ? EMPTY : facts.f.get(condition),
  );
  if (isPoint(outcomes)) {
    const taken = outcomes.lo === 1;
    if (!(yield branch(taken, runs, context.divisions, context.floor))) return false;
    admit(taken, taken);
    return conclude(1);
  }

  const scope = facts.open();
  const atoms = atomsOf(facts, condition);
  const sides = sidesOf(facts, atoms, context);
  const mayPart = runs === 'both' && !premises.isStable && !isZero(facts.e.get(condition));
  for (const { node, positive } of mayPart ? atoms : []) {
    for (const float of [true, false]) {
      const floatSays = float === positive;
      if (floatSays ? facts.e.get(node).hi <= 0 : facts.e.get(node).lo >= 0) continue;
      for (const side of sides) {
        const isEntered = side() && enter(node, !floatSays, floatSays) && enter(condition, !float, float);
        if (isEntered && (yield branch(!float, 'real', 0)) && (yield branch(float, 'float', 0))) admit(!float, float);
        facts.close(scope);
      }
    }
  }
  const divisions = context.divisions + sides.length - 1;
  for (const taken of [true, false]) {
    for (const side of sides) {
      if (side() && enter(condition, taken, taken) && (yield branch(taken, runs, divisions))) admit(taken, taken);
      facts.close(scope);
    }
  }
  return conclude(sides.length);
}

/** Evaluates nodes up to the next conditional, and gives its index, or `to`, or -1 if no execution gets that far. */
function straightLine(facts: Facts, context: Context, from: number, to: number): number {
  const { op } = facts.plan.graph;
  const {
    runs,
    floor,
    premises: { cuts },
  } = context;
  let n = from;
  for (; n < to && op[n] !== Op.IF; n++) {
    if (facts.isKept[n]) facts.affine?.release(n);
    else if (op[n] === Op.UNREACHABLE) throw new Hazard(n, 'a loop that goes on, or an index out of bounds,');
    else if (op[n] === Op.ABSENT) clear(facts, n);
    else if (context.isGuarded && !prepare(facts, n)) return -1;
    else if (!enclose(facts, n, runs, orderAt(cuts, n, runs)) || !slice(facts, cuts, runs, n, floor)) return -1;
  }
  return n;
}

function* stretch(facts: Facts, context: Context, from: number, to: number): Task {
  const { b } = facts.plan.graph;
  let n = straightLine(facts, context, from, to);
  while (n >= 0 && n < to) {
    const end = b[b[n]];
    facts.plan.meter.spend(2 + b[end] / 8);
    if (!(yield conditional(facts, context, n))) return false;
    n = straightLine(facts, context, end + b[end] + 1, to);
  }
  return n >= 0;
}

/** Evaluates the nodes from `from` up to `to`, and gives `false` if no execution gets through them. */
export function sweep(facts: Facts, premises: Premises, from: number, to: number, runs: Runs): boolean {
  const tasks = [stretch(facts, { premises, runs, isGuarded: false, divisions: 0, floor: from }, from, to)];
  let outcome = false;
  while (tasks.length > 0) {
    const next = tasks[tasks.length - 1].next(outcome);
    if (next.done) {
      tasks.pop();
      outcome = next.value;
    } else if (tasks.push(next.value) > 2 * LIMITS.nesting)
      throw new CertificateError('its conditionals nest too deeply');
  }
  return outcome;
}
