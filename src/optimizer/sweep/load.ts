/** Hands a tape to the compiled sweep. */

import { Rational } from '../../fp754/rational.js';
import { doubleAbove } from '../../fp754/round.js';
import { Op } from '../../semantics/graph.js';
import { arityOf } from '../../semantics/ops.js';
import { gridOf } from '../constants.js';
import { Grid } from './codes.js';
import type { Loading } from './engine.js';
import { kinOf } from './kin.js';
import { denominatorsOf } from './lattice.js';
import { loadProducts } from './products.js';
import type { Roundings } from './roundings.js';
import type { Tape } from './tape.js';
import { loadTransformations } from './transformations.js';

export function load(engine: Loading, tape: Tape, roundings: Roundings): void {
  const { size, inputs, bodyStart, precondition, format } = tape.graph;
  engine.defineGraph(size, inputs.length, bodyStart, precondition, format.radix, roundings.all.length);
  roundings.load(engine);
  loadNodes(engine, tape);
  loadInputs(engine, tape);
  loadConstants(engine, tape);
  loadTransformations(engine, tape.transformations);
  if (tape.hasBranches) loadConditionals(engine, tape);
  tape.valueNumber?.forEach((number, node) => void engine.defineValueNumber(node, number));
}

/** Only the relations use these, so they are loaded before the first sweep that has them. */
export function loadRelations(engine: Loading, tape: Tape): void {
  denominatorsOf(tape.graph).forEach(
    (denominator, node) => void (denominator && engine.defineDenominator(node, denominator)),
  );
  for (const { node, tested, factor, constant } of kinOf(tape))
    engine.defineKin(node, tested, factor.lo, factor.hi, constant.lo, constant.hi);
  loadProducts(engine, tape.graph, tape.constants);
}

function loadNodes(engine: Loading, tape: Tape): void {
  const { size, op, a, b, rounding } = tape.graph;
  for (let node = 0; node < size; node++) {
    const arity = arityOf(op[node]);
    const first = arity > 0 ? a[node] : -1;
    const second = arity > 1 ? b[node] : -1;
    engine.defineNode(node, op[node], first, second, rounding[node], tape.fits(first, node), tape.fits(second, node));
  }
}

function loadInputs(engine: Loading, { graph, root }: Tape): void {
  graph.inputs.forEach(({ whole, rounded, error }, node) => {
    const { lo, hi } = root[node];
    const stated = error ? doubleAbove(error) : 0;
    let grid = whole && stated === 0 ? 0 : Grid.None;
    if (lo === hi && stated === 0) grid = gridOf(Rational.fromDouble(lo), graph.format.radix);
    engine.defineInput(node, lo, hi, stated, grid, whole, rounded);
  });
}

function loadConstants(engine: Loading, { constants }: Tape): void {
  for (const [node, { real, float, error }] of constants) {
    if (real) engine.defineRealConstant(node, real.lo, real.hi);
    if (float) engine.defineFloatConstant(node, float.f.lo, float.f.hi, float.d.lo, float.d.hi, float.grid);
    if (error) engine.defineConstantError(node, error.lo, error.hi);
  }
}

function loadConditionals(engine: Loading, tape: Tape): void {
  const { size, op, a, b } = tape.graph;
  for (let node = 0; node < size; node++) {
    if (op[node] !== Op.If) continue;
    const [atoms, middle, end] = [tape.atoms(a[node]), b[node], b[b[node]]];
    engine.defineConditional(node, middle, end, b[end], atoms.length, tape.guardedFactor(a[node]));
    for (const atom of atoms) engine.defineAtom(node, atom.node, atom.positive);
  }
}
