/** Signs that intervals cannot show: that of a product with repeated factors, and that a real value is not zero. */

import type { Facts, Run } from '../kernel/facts.js';
import { contains, ENTIRE, type Interval, isZero, NON_NEGATIVE, NON_POSITIVE } from '../kernel/interval.js';
import { Op } from '../statement.js';
import type { Relations } from './relations.js';

/** How many operations back these rules look, and how many numbers are remembered not to be zero. */
const REACH = 6;
const MOST_NON_ZEROS = 16;

/** Encloses the exact result of a product or a quotient by its sign, if its factors of unknown sign come in pairs. */
export function signOfProduct(relations: Relations, product: number, run: Run): Interval {
  const { plan } = relations.facts;
  const values = relations.facts.values(run);
  const unpaired = new Set<number>();

  /** Whether the factors of known sign have a negative product. Correct rounding never reverses a sign. */
  function hasMinus(n: number, reach: number): boolean {
    const { lo, hi } = values.get(n);
    if (lo >= 0 || hi <= 0) return lo < 0;
    plan.meter.spend(1 / 4);
    const [op, { a, b }] = [plan.graph.op[n], relations.operandsOf(n)];
    if (reach > 0 && (run === 'real' || !plan.isLibraryCall(n))) {
      if (op === Op.NEG || op === Op.CAST) return hasMinus(a, reach - 1) !== (op === Op.NEG);
      if (op === Op.MUL || (op === Op.DIV && !contains(values.get(b), 0)))
        return hasMinus(a, reach - 1) !== hasMinus(b, reach - 1);
    }
    if (!unpaired.delete(n)) unpaired.add(n);
    return false;
  }

  const { a, b } = relations.operandsOf(product);
  const isNegative = hasMinus(a, REACH) !== hasMinus(b, REACH);
  return unpaired.size > 0 ? ENTIRE : isNegative ? NON_POSITIVE : NON_NEGATIVE;
}

/** Whether `n` is a sum or a difference whose terms never pull against each other in a run. */
export function addsUp(facts: Facts, n: number, run: Run): boolean {
  const { plan } = facts;
  const op = plan.graph.op[n];
  const a = facts.values(run).get(plan.a[n]);
  const b = facts.values(run).get(plan.b[n]);
  if (op === Op.ADD) return (a.lo >= 0 && b.lo >= 0) || (a.hi <= 0 && b.hi <= 0);
  return op === Op.SUB && ((a.lo >= 0 && b.hi <= 0) || (a.hi <= 0 && b.lo >= 0));
}

/** Whether a run's exact result of `n` is at least as large as each operand. */
export function outweighsOperands({ facts, op }: Relations, n: number, run: Run): boolean {
  const values = facts.values(run);
  if (op[n] !== Op.MAX) return addsUp(facts, n, run);
  return values.get(facts.plan.a[n]).lo >= 0 && values.get(facts.plan.b[n]).lo >= 0;
}

/** The operands whose being zero would make the exact result zero. */
export function factorsOf(facts: Facts, n: number, run: Run): number[] {
  const { graph, a, b, nothing } = facts.plan;
  const [op, values] = [graph.op[n], facts.values(run)];
  if (op === Op.ADD || op === Op.SUB) return isZero(values.get(b[n])) ? [a[n]] : isZero(values.get(a[n])) ? [b[n]] : [];
  if (op === Op.DIV) return contains(values.get(b[n]), 0) ? [] : [a[n]];
  const hasFactors = op === Op.MUL || op === Op.NEG || op === Op.ABS || op === Op.CAST || op === Op.SQRT;
  return hasFactors ? [a[n], b[n]].filter((operand) => operand !== nothing) : [];
}

/** Assumes that the real value of `n` is not zero, nor therefore any of its factors. */
export function excludeZero(facts: Facts, n: number, reach = REACH): void {
  const { valueNumber, meter } = facts.plan;
  if (!valueNumber || !contains(facts.r.get(n), 0)) return;
  meter.spend(1);
  facts.nonZeros = [...facts.nonZeros, valueNumber[n] >> 1].slice(-MOST_NON_ZEROS);
  if (reach > 0) for (const factor of factorsOf(facts, n, 'real')) excludeZero(facts, factor, reach - 1);
}

export function isNonZero(relations: Relations, n: number, reach = REACH): boolean {
  const { facts, structure } = relations;
  const { graph, valueNumber, meter } = facts.plan;
  if (!contains(facts.r.get(n), 0)) return true;
  if (!valueNumber || reach === 0) return false;
  meter.spend(1 / 4);
  const kin = structure.kin.get(n);
  const isAssumed = (m: number): boolean => facts.nonZeros.includes(valueNumber[m] >> 1);
  if (isAssumed(n) || (kin && isZero(kin.constant) && isAssumed(kin.tested))) return true;
  const [op, { a, b }] = [graph.op[n], relations.operandsOf(n)];
  const holds = (m: number): boolean => isNonZero(relations, m, reach - 1);
  if (op === Op.SELECT) return relations.isNeverZero[n] === 1;
  if (op === Op.NEG || op === Op.ABS || op === Op.CAST) return holds(a);
  if (op === Op.SQRT) return facts.r.get(a).lo >= 0 && holds(a);
  if (outweighsOperands(relations, n, 'real')) return holds(a) || holds(b);
  return (op === Op.MUL || op === Op.DIV || op === Op.MIN || op === Op.MAX) && holds(a) && holds(b);
}

/** Whether an operation whose real operands touch a pole at zero keeps off it. */
export function missesPole(relations: Relations, n: number): boolean {
  const { plan, r } = relations.facts;
  const op = plan.graph.op[n];
  if (op === Op.DIV) return isNonZero(relations, plan.b[n]);
  const isLogarithm = op === Op.LOG || op === Op.LOG2 || op === Op.LOG10;
  return isLogarithm && r.get(plan.a[n]).lo >= 0 && isNonZero(relations, plan.a[n]);
}
