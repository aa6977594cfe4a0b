/**
 * The arithmetic of ro_enclosure.pvs, ro_branch.pvs and ro_binary.pvs. Each function gives the very numbers that its
 * namesake gives in PVS, so a bound that is found here is one that PVS confirms. Change the two together.
 */

import { type Format, leastQuantum } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { exponentOf, quantumOf, roundToMultiple } from '../../fp754/round.js';
import type { Narrowing } from './schedule.js';
import type { Comparison, Operation } from './terms.js';

/** The real run's value is between `lo` and `hi`, and the float run's within `err` of it. */
export interface Known {
  readonly lo: Rational;
  readonly hi: Rational;
  readonly err: Rational;
}
export type Enclosure = Known | undefined;

const { ZERO, ONE } = Rational;
const TWO = Rational.of(2n);

const less = (a: Rational, b: Rational): boolean => a.compare(b) < 0;
export const min = (a: Rational, b: Rational): Rational => (less(b, a) ? b : a);
export const max = (a: Rational, b: Rational): Rational => (less(a, b) ? b : a);
const floor = (a: Rational): Rational => Rational.of(a.floor());
const rdiv = (a: Rational, b: Rational): Rational => (b.sign === 0 ? ZERO : a.div(b));

const up = (a: Rational): Rational =>
  a.sign === 0 ? a : roundToMultiple(a, 2, Math.max(exponentOf(a, 2) - 63, -1200), 'toPositive');
const down = (a: Rational): Rational => up(a.neg()).neg();

function sqrtUp(a: Rational): Rational {
  if (a.sign <= 0) return ZERO;
  let root = Rational.power(2, Math.floor(exponentOf(a, 2) / 2) + 1);
  for (let i = 0; i < 6; i++) root = up(root.add(a.div(root)).div(TWO));
  return root;
}
const sqrtDown = (a: Rational): Rational => rdiv(a, sqrtUp(a));

export const isEmpty = (a: Enclosure): boolean => a !== undefined && less(a.hi, a.lo);
export const point = (c: Rational): Known => ({ lo: c, hi: c, err: ZERO });
const largest = ({ lo, hi }: Known): Rational => max(lo.neg(), hi);
const smallest = ({ lo, hi }: Known): Rational => max(ZERO, max(lo, hi.neg()));

const plus = (a: Known, b: Known): Known => ({ lo: a.lo.add(b.lo), hi: a.hi.add(b.hi), err: a.err.add(b.err) });
const opposite = ({ lo, hi, err }: Known): Known => ({ lo: hi.neg(), hi: lo.neg(), err });
const absolute = (a: Known): Known => ({ lo: smallest(a), hi: largest(a), err: a.err });
const least = (a: Known, b: Known): Known => ({ lo: min(a.lo, b.lo), hi: min(a.hi, b.hi), err: max(a.err, b.err) });

function times(a: Known, b: Known): Known {
  const corners = [a.lo.mul(b.lo), a.lo.mul(b.hi), a.hi.mul(b.lo), a.hi.mul(b.hi)];
  const err = largest(a).mul(b.err).add(largest(b).add(b.err).mul(a.err));
  return { lo: corners.reduce(min), hi: corners.reduce(max), err };
}

function inverse(a: Known): Enclosure {
  const gap = smallest(a);
  if (!less(a.err, gap)) return undefined;
  return { lo: rdiv(ONE, a.hi), hi: rdiv(ONE, a.lo), err: rdiv(a.err, gap.mul(gap.sub(a.err))) };
}

function root({ lo, hi, err }: Known): Known {
  const below = sqrtDown(lo);
  const sum = below.add(sqrtDown(lo.sub(err)));
  return { lo: below, hi: sqrtUp(hi), err: sum.sign > 0 ? min(err.div(sum), sqrtUp(err)) : sqrtUp(err) };
}

function whole({ lo, hi, err }: Known): Known {
  const spread = floor(hi.add(err)).sub(floor(lo.sub(err)));
  return { lo: floor(lo), hi: floor(hi), err: min(Rational.of(err.ceil()), spread) };
}

export function rounded(a: Enclosure, format: Format): Enclosure {
  if (!a) return undefined;
  const { lo, hi, err } = a;
  const quantum = quantumOf(largest(a).add(err), format);
  if (quantum > leastQuantum(format) + format.emax - format.emin) return undefined;
  const rounding =
    lo.equals(hi) && err.sign === 0
      ? roundToMultiple(lo, 2, quantum, 'nearestEven').sub(lo).abs()
      : Rational.power(2, quantum - 1);
  return { lo: down(lo), hi: up(hi), err: up(err.add(rounding)) };
}

/** `square` is the product of a term with itself. */
export function operate(operation: Operation | 'square', [a, b]: readonly Known[], format: Format): Enclosure {
  switch (operation) {
    case 'add':
      return rounded(plus(a, b), format);
    case 'sub':
      return rounded(plus(a, opposite(b)), format);
    case 'mul':
      return rounded(times(a, b), format);
    case 'square':
      return rounded(times(absolute(a), absolute(a)), format);
    case 'div': {
      const reciprocal = inverse(b);
      return rounded(reciprocal && times(a, reciprocal), format);
    }
    case 'sqrt':
      return rounded(root(a), format);
    case 'neg':
      return opposite(a);
    case 'abs':
      return absolute(a);
    case 'floor':
      return whole(a);
    case 'min':
      return least(a, b);
    case 'max':
      return opposite(least(opposite(a), opposite(b)));
  }
}

/** Whether a test may hold in some run, whether it may fail in some run, and whether the runs are sure to agree. */
export interface Verdict {
  readonly mayHold: boolean;
  readonly mayFail: boolean;
  readonly stable: boolean;
}

const verdict = (mayHold: boolean, mayFail: boolean, agree: boolean): Verdict => ({
  mayHold,
  mayFail,
  stable: agree || !mayHold || !mayFail,
});
export const not = (t: Verdict): Verdict => verdict(t.mayFail, t.mayHold, t.stable);
export const and = (t: Verdict, u: Verdict): Verdict =>
  verdict(t.mayHold && u.mayHold, t.mayFail || u.mayFail, t.stable && u.stable);

export function compare(relation: Comparison, a: Enclosure, b: Enclosure): Verdict {
  switch (relation) {
    case '<': {
      if (!a || !b) return verdict(true, true, false);
      const err = a.err.add(b.err);
      return verdict(less(a.lo.sub(err), b.hi), !less(a.hi.add(err), b.lo), err.sign === 0);
    }
    case '>':
      return compare('<', b, a);
    case '>=':
      return not(compare('<', a, b));
    case '<=':
      return not(compare('<', b, a));
    case '==':
      return and(compare('<=', a, b), compare('>=', a, b));
  }
}

export function select(
  { mayHold, mayFail, stable }: Verdict,
  first: () => Enclosure,
  second: () => Enclosure,
): Enclosure {
  if (!mayFail) return first();
  const b = second();
  if (!mayHold && !isEmpty(b)) return b;
  const a = first();
  if (isEmpty(b) || isEmpty(a)) return isEmpty(b) ? a : b;
  if (!a || !b) return undefined;
  const jump = stable ? ZERO : max(a.hi.sub(b.lo), b.hi.sub(a.lo));
  return { lo: min(a.lo, b.lo), hi: max(a.hi, b.hi), err: max(a.err, b.err).add(jump) };
}

/** Gives `a` itself where it learns nothing, so that an input can still be recognised. */
export function narrowed(a: Enclosure, { side, eitherRun }: Narrowing, b: Enclosure): Enclosure {
  if (!a || !b) return a;
  const slack = eitherRun ? a.err.add(b.err) : ZERO;
  const [lo, hi] = side === 'at_most' ? [a.lo, min(a.hi, b.hi.add(slack))] : [max(a.lo, b.lo.sub(slack)), a.hi];
  return lo === a.lo && hi === a.hi ? a : { lo, hi, err: a.err };
}
