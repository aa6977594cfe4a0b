/** The box to be swept, and the passes over it: the inputs, the precondition, and then the body. */

import { Outcome, Quantity, Run } from '../codes';
import * as affine from './affine';
import { sweep } from './branches';
import { supply } from './form';
import { stepInput } from './forward';
import { blank, Stack, Table } from './memory';
import { decide } from './narrow';
import { Node, nodeAt, tape } from './node';
import { between, clip, ENTIRE } from './numbers/interval';
import { pass, Runs } from './pass';
import { survey } from './relations/structure';
import { Wraps } from './relations/wraps';
import { mayReuse, sweepAnew } from './reuse';
import { Scope } from './scope';

/** This many terms of affine forms cost about as much as the intervals of one node. */
const TERMS_PER_STEP = 12;
/** What it costs to keep a box, apart from its nodes. */
const STEPS_PER_PASS = 16;

@unmanaged
class Mark {
  node!: Node;
}

/** The nodes that are assumed or known. */
const marked = new Stack<Mark>();
const outermost = blank<Scope>();
let sparesMemory = false;

/** Starts again from the inputs' whole ranges. */
export function clearBox(): void {
  for (let index = 0; index < tape.inputCount; index++) tape.inputs.at(index).range = tape.inputs.at(index).root;
  while (marked.length > 0) {
    const node = marked.pop().node;
    node.isAssumed = false;
    node.isKnown = false;
  }
}

export function setRange(input: i32, lo: f64, hi: f64): void {
  tape.inputs.at(input).range = between(lo, hi);
}

/** Keeps the part of the box where that quantity of a node lies in `[lo, hi]`. Only an input's real value can be cut. */
export function cut(index: i32, quantity: Quantity, lo: f64, hi: f64): void {
  if (index < tape.inputCount) {
    const input = tape.inputs.at(index);
    input.range = clip(input.range, lo, hi);
    return;
  }
  const node = nodeAt(index);
  const notes = node.notes;
  if (!node.isAssumed) {
    notes.assumed = ENTIRE;
    notes.assumedFloat = ENTIRE;
    notes.order = ENTIRE;
    node.isAssumed = true;
    marked.push().node = node;
  }
  if (quantity === Quantity.Real) notes.assumed = clip(notes.assumed, lo, hi);
  else if (quantity === Quantity.Float) notes.assumedFloat = clip(notes.assumedFloat, lo, hi);
  else notes.order = clip(notes.order, lo, hi);
}

/** For the passes from now on. A period of zero is none. */
export function setPeriod(lo: f64, hi: f64): void {
  if (hi > 0) tape.wraps = Table.of<Wraps>(tape.size);
  pass.hasWraps = hi > 0;
  pass.period = between(lo, hi);
}

/** Likewise. */
export function setRules(hasRelations: bool, continuesReal: bool): void {
  pass.hasRelations = hasRelations;
  pass.continuesReal = continuesReal;
  if (hasRelations) survey();
}

/** Tells the sweep that a node's real value lies in `[lo, hi]` all over the box. */
export function know(index: i32, lo: f64, hi: f64): void {
  const node = nodeAt(index);
  node.notes.known = between(lo, hi);
  node.isKnown = true;
  marked.push().node = node;
}

/** After the cuts: narrows the inputs by a first pass, so that nodes before an assumption gain from it too. */
export function contract(): void {
  const hasAssumptions = marked.length > 0;
  if (!hasAssumptions && tape.precondition < 0) return;
  // With relations the float run is most of the cost, and adds next to nothing.
  const runs = pass.hasRelations ? Runs.Real : Runs.Both;
  // Nor do they themselves, to a precondition alone.
  const hasRelations = pass.hasRelations;
  pass.hasRelations = hasRelations && hasAssumptions;
  const outcome = run(0, runs, true, hasAssumptions ? tape.size : tape.bodyStart);
  pass.hasRelations = hasRelations;
  if (outcome !== Outcome.Enclosed) return;
  for (let index = 0; index < tape.inputCount; index++) tape.inputs.at(index).range = nodeAt(index).r;
}

export function sweepBoth(symbols: i32): Outcome {
  return run(symbols, Runs.Both, true, tape.size);
}

/** The real run alone. Unless it `isConstrained`, the precondition is only evaluated. */
export function sweepReal(symbols: i32, isConstrained: bool): Outcome {
  return run(symbols, Runs.Real, isConstrained, tape.size);
}

/** For a box that is one point, and stands for its neighbourhood. */
export function sweepNear(symbols: i32): Outcome {
  pass.isNear = true;
  const outcome = sweepBoth(symbols);
  pass.isNear = false;
  return outcome;
}

/**
 * Halves the memory of a graph that has no twins and no transformations, and whose results get no reverse sweeps. A pass
 * of intervals alone, with nothing assumed, then has no use for slopes and rounding errors, and keeps none.
 */
export function spareMemory(spares: bool): void {
  sparesMemory = spares;
}

function run(symbols: i32, body: Runs, isConstrained: bool, end: i32): Outcome {
  outermost.undo();
  affine.start(symbols);
  pass.isLean = sparesMemory && !pass.hasForms && !pass.hasRelations && marked.length === 0;
  pass.steps += tape.inputCount + STEPS_PER_PASS;
  if (mayReuse(marked.length === 0 && body === Runs.Both)) return sweepAnew();
  let outcome = Outcome.Enclosed;
  for (let index = 0; index < tape.inputCount && outcome === Outcome.Enclosed; index++)
    outcome = stepInput(nodeAt(index));
  if (outcome === Outcome.Enclosed && tape.precondition >= 0)
    outcome = sweep(tape.inputCount, tape.bodyStart, Runs.Real);
  if (outcome !== Outcome.Enclosed) return outcome;
  if (isConstrained && tape.precondition >= 0 && !decide(nodeAt(tape.precondition), Run.Real, true)) {
    return Outcome.Infeasible;
  }
  outcome = sweep(tape.bodyStart, end, body);
  pass.steps += supply.work / TERMS_PER_STEP;
  return outcome;
}
