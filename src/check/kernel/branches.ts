/**
 * The rule for a conditional. Its cases, by the branch that each run takes, cover all executions. Each is evaluated
 * under its own assumptions, and the selects join their results.
 */

import { LIMITS } from '../limits.js';
import { CertificateError, Op } from '../statement.js';
import { type Facts, Hazard, type Runs } from './facts.js';
import { enclose } from './forward.js';
import { hull, type Interval, isEmpty, isPoint, isZero, meet, ONE, sub, ZERO } from './interval.js';
import { assume, decide } from './narrow.js';

/** What a leaf assumes beyond its inputs' ranges. */
export interface Premises {
  /** Bounds on real values, wherever the real run executes those nodes. */
  readonly bounds: ReadonlyMap<number, Interval>;
  readonly isStable: boolean;
}

/** Gives `false` if no execution gets through. It yields a task in place of a call, since conditionals nest deeply. */
type Task = Generator<Task, boolean, boolean>;

/** A condition is taken apart no further than this. */
const MOST_ATOMS = 32;

/**
 * Booleans on which a condition depends monotonically, rising with those that are `positive`. If it holds in one run
 * and not in the other, the runs differ in the same sense on one of them.
 */
function atomsOf({ plan }: Facts, condition: number): { node: number; positive: boolean }[] {
  const { op, a, b } = plan.graph;
  const atoms = [];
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

/** Applies the leaf's bound on a node that has just been evaluated. A shadow is not the real run, and gets none. */
function restrict(facts: Facts, premises: Premises, n: number, runs: Runs): boolean {
  const values = runs === 'float' ? undefined : premises.bounds.get(n);
  if (!values) return true;
  if (!assume(facts, n, 'real', values)) return false;
  facts.affine?.constrain(n, 'real', values);
  return true;
}

function* conditional(facts: Facts, premises: Premises, start: number, runs: Runs): Task {
  const { a, b } = facts.plan.graph;
  const condition = a[start];
  const middle = b[start];
  const end = b[middle];
  const selects = Array.from({ length: b[end] }, (_, i) => end + 1 + i);
  /** For each case that is not ruled out: its branch, or `undefined` if the runs part ways. */
  const cases: (boolean | undefined)[] = [];

  const branch = (taken: boolean, by: Runs): Task =>
    taken ? stretch(facts, premises, start + 1, middle, by) : stretch(facts, premises, middle + 1, end, by);

  /** Adds a case to the selects. Where the runs part ways, the error is one branch's `f` less the other's `r`. */
  function gather(realTakes: boolean, floatTakes: boolean): void {
    const isFirst = cases.length === 0;
    facts.plan.meter.spend(selects.length);
    for (const n of selects) {
      const [real, float] = [(realTakes ? a : b)[n], (floatTakes ? a : b)[n]];
      const [r, f] = [facts.r.get(real), facts.f.get(float)];
      const jump = realTakes === floatTakes ? facts.e.get(real) : sub(f, r);
      const narrowed = facts.affine && realTakes !== floatTakes ? meet(jump, facts.affine.jump(float, real)) : jump;
      const e = isEmpty(narrowed) ? jump : narrowed;
      facts.r.set(n, isFirst ? r : hull(facts.r.get(n), r));
      facts.f.set(n, isFirst ? f : hull(facts.f.get(n), f));
      facts.e.set(n, isFirst ? e : hull(facts.e.get(n), e));
      facts.grid[n] = Math.min(facts.grid[float], isFirst ? Infinity : facts.grid[n]);
    }
    cases.push(realTakes === floatTakes ? realTakes : undefined);
  }

  const enter = (realTakes: boolean, floatTakes: boolean): boolean =>
    (runs === 'float' || decide(facts, condition, 'real', realTakes)) &&
    (runs === 'real' || decide(facts, condition, 'float', floatTakes));

  /** With one case, a select is its operand, whose facts are that case's since it was the last to evaluate them. */
  function join(n: number): boolean {
    const sole = cases.length === 1 ? cases[0] : undefined;
    facts.isCut[n] = Number(sole === undefined);
    facts.d.set(n, ZERO);
    facts.sa.set(n, sole === true ? ONE : ZERO);
    facts.sb.set(n, sole === false ? ONE : ZERO);
    if (sole === undefined) {
      facts.affine?.freshReal(n, facts.r.get(n));
      facts.affine?.freshError(n, facts.e.get(n));
    } else facts.affine?.copy(n, (sole ? a : b)[n]);
    return restrict(facts, premises, n, runs);
  }

  const outcomes =
    runs === 'both' ? hull(facts.r.get(condition), facts.f.get(condition)) : facts.values(runs).get(condition);
  // If all executions take one branch, what is learned there needs no scope.
  if (isPoint(outcomes)) {
    const taken = outcomes.lo === 1;
    if (!(yield branch(taken, runs))) return false;
    gather(taken, taken);
    return selects.every(join);
  }

  const scope = facts.open();
  const mayPart = runs === 'both' && !premises.isStable && !isZero(facts.e.get(condition));
  for (const { node, positive } of mayPart ? atomsOf(facts, condition) : []) {
    for (const floatTakes of [true, false]) {
      const floatSays = floatTakes === positive;
      if (floatSays ? facts.e.get(node).hi <= 0 : facts.e.get(node).lo >= 0) continue;
      const isEntered =
        decide(facts, node, 'real', !floatSays) &&
        decide(facts, node, 'float', floatSays) &&
        enter(!floatTakes, floatTakes);
      if (isEntered && (yield branch(!floatTakes, 'real')) && (yield branch(floatTakes, 'float'))) {
        gather(!floatTakes, floatTakes);
      }
      facts.close(scope);
    }
  }
  for (const taken of [true, false]) {
    if (enter(taken, taken) && (yield branch(taken, runs))) gather(taken, taken);
    facts.close(scope);
  }
  return cases.length > 0 && selects.every(join);
}

/** Evaluates nodes up to the next conditional, and gives its index, or `to`, or -1 if no execution gets that far. */
function straightLine(facts: Facts, premises: Premises, from: number, to: number, runs: Runs): number {
  const { graph, meter } = facts.plan;
  let n = from;
  for (; n < to && graph.op[n] !== Op.IF; n++) {
    meter.spend(1);
    if (graph.op[n] === Op.UNREACHABLE) throw new Hazard(n, 'a loop that goes on, or an index out of bounds,');
    if (!enclose(facts, n, runs) || !restrict(facts, premises, n, runs)) return -1;
  }
  return n;
}

function* stretch(facts: Facts, premises: Premises, from: number, to: number, runs: Runs): Task {
  const { b } = facts.plan.graph;
  let n = straightLine(facts, premises, from, to, runs);
  while (n >= 0 && n < to) {
    facts.plan.meter.spend(1);
    if (!(yield conditional(facts, premises, n, runs))) return false;
    const end = b[b[n]];
    n = straightLine(facts, premises, end + b[end] + 1, to, runs);
  }
  return n >= 0;
}

/** Evaluates the nodes from `from` up to `to`, and gives `false` if no execution gets through them. */
export function sweep(facts: Facts, premises: Premises, from: number, to: number, runs: Runs): boolean {
  const tasks = [stretch(facts, premises, from, to, runs)];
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
