/** Real values that are made of whole numbers and literals alone are multiples of a fraction, which settles their ties. */

import { Rational } from '../../fp754/rational.js';
import { add, ENTIRE, type Interval, mag, point, ZERO } from '../kernel/interval.js';
import type { Plan } from '../kernel/plan.js';
import { isOperation } from '../ops.js';
import { Op } from '../statement.js';
import type { Relations } from './relations.js';

/** Doubles hold every whole number up to this, so one that is computed to be no larger is exact. */
const LARGEST = 2 ** 40;

const gcd = (p: number, q: number): number => (q === 0 ? p : gcd(q, p % q));

/** For each node, a whole number whose product with its real value is whole, or 0. */
export function denominatorsOf(plan: Plan): Float64Array {
  const { graph, a, b, nothing, inputs } = plan;
  const denominators = new Float64Array(nothing + 1).fill(1, nothing);
  const literalAt = (n: number): Rational | undefined => {
    const literal = graph.op[n] === Op.LITERAL ? graph.literals[graph.a[n]] : undefined;
    return literal instanceof Rational ? literal : undefined;
  };
  const of = (n: number): number => {
    const [op, p, q] = [graph.op[n], denominators[a[n]], denominators[b[n]]];
    if (op === Op.INPUT) return Number(inputs[n].whole);
    if (op === Op.LITERAL) return Number(literalAt(n)?.den ?? 0);
    const grid = isOperation(op) ? plan.operator(n).grid : 'none';
    if (grid === 'whole' || op === Op.NEGATIVE || op === Op.ZERO) return 1;
    if (grid === 'product' || grid === 'square') return grid === 'product' ? p * q : p * p;
    if (grid === 'quotient') return p * Number(literalAt(b[n])?.abs().num ?? 0);
    return (grid === 'finest' || op === Op.SELECT) && p * q > 0 ? (p / gcd(p, q)) * q : 0;
  };
  for (let n = 0; n < graph.size; n++) {
    const denominator = of(n);
    denominators[n] = denominator <= LARGEST ? denominator : 0;
  }
  return denominators;
}

/**
 * Encloses a real step or test of a multiple of `1 / D`. Every edge is a multiple of `1 / (2 D)`, so a shorter move
 * crosses none, and may be made to the side whose value the edge itself has.
 */
export function byLattice({ facts: { plan, r }, structure }: Relations, n: number): Interval {
  const op = plan.graph.op[n];
  const a = r.get(plan.a[n]);
  const denominator = structure.denominators[plan.a[n]];
  if (denominator === 0) return ENTIRE;
  const move = 0.25 / denominator;
  const outward = a.lo >= 0 ? 1 : a.hi <= 0 ? -1 : 0;
  const after = (side: number): Interval => plan.operator(n).image(add(a, point(side * move)), ZERO);
  if (op === Op.ZERO) return mag(a) <= move ? point(1) : ENTIRE;
  if (op === Op.FLOOR || op === Op.NEGATIVE || op === Op.CEIL) return after(op === Op.CEIL ? -1 : 1);
  return op === Op.TRUNC || op === Op.ROUND_AWAY ? after(outward) : ENTIRE;
}
