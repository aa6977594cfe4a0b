/**
 * Sweeps a stretch of the graph, conditionals and all. A conditional has four cases, by the branch that each run takes.
 * Each is evaluated under its own assumptions and their results are joined at the selects, so cost follows the size of
 * the program and not its number of paths.
 */

import { Op } from '../../../semantics/graph';
import { Branch, Fault, Outcome, Run } from '../codes';
import { Atom, Conditional, operandOf, opposite } from './conditional';
import { applyCut } from './cuts';
import { joinByIdentity } from './exactness';
import { step, stepAgain } from './forward';
import { considers, onGuard } from './host';
import { assume, decide, prepare } from './narrow';
import { Node, nodeAt, tape, valuesIn } from './node';
import { hasBothSigns, hi, hull, isPoint, isZero, lo, NON_NEGATIVE, NON_POSITIVE } from './numbers/interval';
import { Kind } from './operators/operator';
import { feasibleIf, hazard, isExcused, pass, Runs } from './pass';
import { narrowings } from './scope';

/** Each pair of sides doubles the work inside it, so they nest only this deep. */
const DEEPEST_SIDES = 3;

export function sweep(from: i32, to: i32, runs: Runs): Outcome {
  let open: Conditional | null = null;
  let index = from;
  while (index < to) {
    const node = nodeAt(index++);
    let outcome = Outcome.Infeasible;
    pass.steps++;
    if (node.operator.kind !== Kind.Control) {
      const isGuarded = open !== null || (runs !== Runs.Both && node.index >= tape.bodyStart);
      if (!isGuarded || prepare(node)) outcome = step(node, runs);
      if (outcome === Outcome.Enclosed && node.isAssumed) outcome = slice(node, runs, open);
    } else if (node.op === Op.If) {
      open = begin(node.notes.conditional, open, runs);
      if (runs === Runs.Both && meetsHazardApart(node.notes.conditional)) outcome = Outcome.Hazard;
    } else if (node.op === Op.Unreachable) {
      if (!isExcused(node)) outcome = hazard(node, Fault.Limit, leader(runs));
    } else if (node.op === Op.Absent) {
      node.clear();
      outcome = Outcome.Enclosed;
    } else if (open && meetsCuts(open, open.taken, open.taken, runs)) open.gatherAgreement();

    if (outcome === Outcome.Enclosed) continue;
    if (outcome === Outcome.Hazard) return reportGuards(open);
    // This branch is over. Go on in the next feasible one, or after the innermost conditional that had any.
    for (index = -1; index < 0; ) {
      if (!open) return Outcome.Infeasible;
      const conditional: Conditional = open;
      if (enterNext(conditional, runs)) index = conditional.firstOf(conditional.taken);
      else {
        open = conditional.outer;
        if (conditional.cases > 0 && join(conditional, runs)) index = conditional.after;
      }
    }
  }
  return Outcome.Enclosed;
}

function leader(runs: Runs): Run {
  return runs === Runs.Float ? Run.Float : Run.Real;
}

function reportGuards(innermost: Conditional | null): Outcome {
  let open = innermost;
  while (open) {
    if (!open.isDecided) onGuard(open.condition.index);
    open = open.outer;
  }
  return Outcome.Hazard;
}

/** Assumes what the box says of `node`, whose values are those of `real` and `float`. A shadow is not bound by that. */
function applyCuts(node: Node, real: Node, float: Node, runs: Runs): bool {
  return (
    (runs === Runs.Float || applyCut(node, real, Run.Real)) && (runs === Runs.Real || applyCut(node, float, Run.Float))
  );
}

/** Applies the cuts on an operation. The nodes of its own branch that they narrow may then have smaller errors too. */
function slice(node: Node, runs: Runs, innermost: Conditional | null): Outcome {
  const before = narrowings.length;
  if (!applyCuts(node, node, node, runs)) return Outcome.Infeasible;
  if (!pass.hasRelations || runs !== Runs.Both) return Outcome.Enclosed;
  let open = innermost;
  while (open && open.isDecided) open = open.outer;
  const floor = open ? open.start : tape.bodyStart;
  let first = node.index + 1;
  for (let i = before; i < narrowings.length; i++) {
    const narrowed = narrowings.at(i).node;
    if (narrowed.index < floor) continue;
    narrowed.relations.isStale = true;
    first = min(first, narrowed.index);
  }
  let outcome = Outcome.Enclosed;
  for (let index = first; index <= node.index; index++) {
    const stale = nodeAt(index);
    if (stale.relations.isStale && outcome === Outcome.Enclosed) outcome = stepAgain(stale);
    pass.steps += f64(stale.relations.isStale);
    stale.relations.isStale = false;
  }
  return outcome;
}

/** At the end of a case: the cuts on the selects apply to the values that it gives them, and may rule it out. */
function meetsCuts(conditional: Conditional, real: Branch, float: Branch, runs: Runs): bool {
  for (let index = conditional.end + 1; index < conditional.after && pass.hasRelations; index++) {
    const select = nodeAt(index);
    if (select.isAssumed && !applyCuts(select, operandOf(select, real), operandOf(select, float), runs)) return false;
  }
  return true;
}

function begin(conditional: Conditional, outer: Conditional | null, runs: Runs): Conditional {
  const condition = conditional.condition;
  const outcomes = runs === Runs.Both ? hull(condition.r, condition.f) : valuesIn(leader(runs), condition);
  const nesting = outer ? outer.nesting : 0;
  conditional.outer = outer;
  conditional.isDecided = isPoint(outcomes);
  conditional.scope.open();
  conditional.sides = nesting < DEEPEST_SIDES && hasTwoSides(conditional, leader(runs)) ? 2 : 1;
  conditional.nesting = nesting + conditional.sides - 1;
  conditional.taken = conditional.isDecided && lo(outcomes) !== 1 ? Branch.Else : Branch.Then;
  conditional.untried = conditional.sides;
  conditional.cases = 0;
  conditional.sole = Branch.Neither;
  conditional.thenSweeps = 0;
  conditional.elseSweeps = 0;
  return conditional;
}

/** An interval cannot hold the hole that a guard leaves around zero, so the two sides of it are taken in turn. */
function hasTwoSides(conditional: Conditional, run: Run): bool {
  const factor = conditional.guardedFactor;
  return !conditional.isDecided && factor !== null && hasBothSigns(valuesIn(run, factor));
}

function assumeSide(conditional: Conditional, run: Run, side: i32): bool {
  const factor = conditional.guardedFactor;
  return conditional.sides === 1 || !factor || assume(factor, run, side === 0 ? NON_POSITIVE : NON_NEGATIVE);
}

function assumeBranches(conditional: Conditional, real: Branch, float: Branch): bool {
  return (
    considers(conditional.start, real, float) &&
    (real === Branch.Neither || decide(conditional.condition, Run.Real, real === Branch.Then)) &&
    (float === Branch.Neither || decide(conditional.condition, Run.Float, float === Branch.Then))
  );
}

/** Leaves the current case, and enters the next feasible one in which the runs agree, if there is one. */
function enterNext(conditional: Conditional, runs: Runs): bool {
  while (true) {
    if (!conditional.isDecided) conditional.scope.undo();
    if (conditional.untried === 0) {
      if (conditional.isDecided || conditional.taken === Branch.Else) return false;
      conditional.taken = Branch.Else;
      conditional.untried = conditional.sides;
    }
    const real = runs === Runs.Float ? Branch.Neither : conditional.taken;
    const float = runs === Runs.Real ? Branch.Neither : conditional.taken;
    if (assumeSide(conditional, leader(runs), --conditional.untried) && assumeBranches(conditional, real, float)) {
      conditional.countSweep(conditional.taken);
      return true;
    }
  }
}

function join(conditional: Conditional, runs: Runs): bool {
  for (let index = conditional.end + 1; index < conditional.after; index++) {
    const select = nodeAt(index);
    if (select.isAbsent) continue;
    if (!select.hasIdentity || runs !== Runs.Both) conditional.join(select);
    else if (!joinByIdentity(select)) return false;
    if (pass.hasRelations && !conditional.relate(select, runs)) return false;
    if (select.isAssumed && !applyCuts(select, select, select, runs)) return false;
  }
  return true;
}

/** Evaluates the cases in which the runs part ways, once for each comparison that can be the cause. */
function meetsHazardApart(conditional: Conditional): bool {
  if (conditional.isDecided || isZero(conditional.condition.e)) return false;
  for (let i = 0; i < conditional.atomCount; i++) {
    const atom = conditional.atoms.at(i);
    for (let float = Branch.Then; float >= Branch.Else; float--) {
      const holdsInFloat = (float === Branch.Then) === atom.isPositive;
      if (holdsInFloat ? hi(atom.node.e) <= 0 : lo(atom.node.e) >= 0) continue;
      for (let side = 0; side < conditional.sides; side++) {
        const outcome = assumeSide(conditional, Run.Real, side) ? part(conditional, atom, float) : Outcome.Infeasible;
        if (outcome === Outcome.Hazard) return true;
        if (outcome === Outcome.Enclosed) conditional.gatherDisagreement(atom.node, float);
        conditional.scope.undo();
      }
    }
  }
  return false;
}

/** The float run takes the branch `float`, and the real run the other, because they disagree on `atom`. */
function part(conditional: Conditional, atom: Atom, float: Branch): Outcome {
  const real = opposite(float);
  const holdsInFloat = (float === Branch.Then) === atom.isPositive;
  const isFeasible =
    decide(atom.node, Run.Real, !holdsInFloat) &&
    decide(atom.node, Run.Float, holdsInFloat) &&
    assumeBranches(conditional, real, float);
  if (!isFeasible) return Outcome.Infeasible;
  conditional.countSweep(real);
  conditional.countSweep(float);
  let outcome = sweep(conditional.firstOf(real), conditional.endOf(real), Runs.Real);
  if (outcome === Outcome.Enclosed) outcome = sweep(conditional.firstOf(float), conditional.endOf(float), Runs.Float);
  return outcome === Outcome.Enclosed ? feasibleIf(meetsCuts(conditional, real, float, Runs.Both)) : outcome;
}
