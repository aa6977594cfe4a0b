/**
 * Rough bounds on nodes, which hold in both runs for all inputs in range. They decide tests of constants such as
 * `1e-9 > 0`, end loops whose counts have ranges, and tell whether a whole number fits a type.
 */

import { encloseConstant } from '../../fp754/constants.js';
import { finite } from '../../fp754/float.js';
import { binary128 } from '../../fp754/format.js';
import { type Bracket, fromRational, rescale } from '../../fp754/interval.js';
import { Rational } from '../../fp754/rational.js';
import { largestFinite, roundUnbounded, ulp } from '../../fp754/round.js';
import { bracketOf, type Enclosed, operationStep } from '../evaluate-node.js';
import { type Input, Op, type Rounding } from '../graph.js';
import { arityOf, isElementary } from '../ops.js';
import type { Machine } from './machine.js';
import { type Scalar, Test, type Truth } from './values.js';

const BITS = 128;
const ACCURACY = { bits: BITS, exactBits: 4096, ratioBits: 4096 };

const least = (xs: readonly Rational[]): Rational => xs.reduce((p, q) => (q.compare(p) < 0 ? q : p));
const most = (xs: readonly Rational[]): Rational => xs.reduce((p, q) => (q.compare(p) > 0 ? q : p));
const hull = (xs: readonly Rational[]): Bracket => [least(xs), most(xs)];
const holdsZero = ([lo, hi]: Bracket): boolean => lo.sign <= 0 && hi.sign >= 0;

function exactly(op: Op, x: Enclosed, y: Enclosed): Bracket | undefined {
  try {
    return bracketOf(operationStep(op, x, y, undefined, ACCURACY).value);
  } catch (trouble) {
    if (trouble instanceof RangeError) return undefined;
    throw trouble;
  }
}

function asInterval([lo, hi]: Bracket): Enclosed {
  if (lo.equals(hi)) return finite(lo);
  const ends = [fromRational(lo, BITS), fromRational(hi, BITS)];
  const scale = Math.min(ends[0].scale, ends[1].scale);
  return { lo: rescale(ends[0], scale).lo, hi: rescale(ends[1], scale).hi, scale };
}

function image(op: Op, x: Bracket, y: Bracket): Bracket | undefined {
  if (isElementary(op)) return exactly(op, asInterval(x), asInterval(y));
  if (op === Op.Sign) return [Rational.ONE.neg(), Rational.ONE];
  if (op === Op.Fmod || op === Op.Remainder) {
    const size = most(y.map((end) => end.abs()));
    return [op === Op.Fmod && x[0].sign >= 0 ? Rational.ZERO : size.neg(), size];
  }
  if ((op === Op.Div && holdsZero(y)) || (op === Op.Logb && holdsZero(x))) return undefined;
  // The rest are monotonic in each operand, on either side of zero.
  const corners = [...x, ...(op === Op.Abs && holdsZero(x) ? [Rational.ZERO] : [])].flatMap((p) =>
    (arityOf(op) === 2 ? y : [p]).map((q) => exactly(op, finite(p), finite(q))),
  );
  return corners.every((corner) => corner !== undefined) ? hull(corners.flat()) : undefined;
}

/** Widens exact results to hold what a rounding makes of them. */
function rounded([lo, hi]: Bracket, rounding: Rounding | undefined): Bracket | undefined {
  const format = rounding?.format ?? binary128;
  const size = most([lo.abs(), hi.abs()]);
  if (size.compare(largestFinite(format)) > 0) return undefined;
  const slack = rounding?.kind === 'library' ? (rounding.far ?? rounding).ulps.mul(ulp(size, format)) : Rational.ZERO;
  return [roundUnbounded(lo.sub(slack), format, 'toNegative'), roundUnbounded(hi.add(slack), format, 'toPositive')];
}

export class Enclosures {
  /** By node. The machine keeps this up to date. */
  readonly inputs = new Map<number, Input>();
  private readonly brackets = new Map<number, Bracket | undefined>();
  private readonly varying: boolean[] = [];

  constructor(private readonly m: Machine) {}

  /** The graphs of version 1 keep every test that is not known. */
  get decidesTests(): boolean {
    return this.m.role === 'prelude' || this.m.unfolding.settings.version !== 1;
  }

  /** One evaluation may be outside the ranges, and a precondition is what makes them. */
  get trustsRanges(): boolean {
    const { forEvaluation, inPrecondition } = this.m.unfolding;
    return !(forEvaluation || inPrecondition);
  }

  /** Nothing where the value may be undefined, or no bound is plain to see. */
  of(x: Scalar): Bracket | undefined {
    if (typeof x !== 'number') return [x, x];
    const { op, a, b } = this.m.builder;
    for (const pending = [x]; pending.length > 0; ) {
      const node = pending[pending.length - 1];
      const missing = [a[node], b[node]].slice(0, arityOf(op[node])).filter((operand) => !this.brackets.has(operand));
      if (missing.length > 0) pending.push(...missing);
      else if (!this.brackets.has(pending.pop() as number)) this.brackets.set(node, this.enclose(node));
    }
    return this.brackets.get(x);
  }

  /** States a bound that the node keeps whatever its operands are, unless a better one is plain to see. */
  assume(node: number, bracket: Bracket): void {
    if (!this.of(node)) this.brackets.set(node, bracket);
  }

  /** Whether it is the same for all inputs, though perhaps not in both runs. */
  isConstant(x: Scalar): boolean {
    if (typeof x !== 'number') return true;
    const { varying } = this;
    const { op, a, b } = this.m.builder;
    for (let node = varying.length; node <= x; node++) {
      const arity = arityOf(op[node]);
      const byOperands = (arity > 0 && varying[a[node]]) || (arity > 1 && varying[b[node]]);
      varying.push(op[node] === Op.Input ? !this.isFixed(node) : op[node] === Op.Select || byOperands);
    }
    return !varying[x];
  }

  /** The number that it is in both runs for all inputs, if that is plain to see. */
  valueOf(x: Scalar): Rational | undefined {
    const bracket = this.isConstant(x) ? this.of(x) : undefined;
    return bracket?.[0].equals(bracket[1]) ? bracket[0] : undefined;
  }

  /** A comparison's outcome, if the ranges settle it. */
  decide(condition: Truth): Truth {
    if (typeof condition === 'boolean' || !this.decidesTests) return condition;
    const { op, a } = this.m.builder;
    const { node } = condition;
    if (op[node] === Op.Not) {
      const inner = this.decide(new Test(a[node]));
      return typeof inner === 'boolean' ? !inner : condition;
    }
    const isComparison = op[node] === Op.Negative || op[node] === Op.Zero;
    const mayAsk = isComparison && (this.trustsRanges || this.isConstant(node));
    const bracket = mayAsk ? this.of(a[node]) : undefined;
    if (!bracket) return condition;
    const [lo, hi] = bracket;
    if (op[node] === Op.Negative) return hi.sign < 0 || (lo.sign < 0 && condition);
    return (lo.sign === 0 && hi.sign === 0) || (holdsZero(bracket) && condition);
  }

  private isFixed(node: number): boolean {
    const { range, error } = this.inputs.get(node) ?? {};
    return !this.m.unfolding.forEvaluation && range !== undefined && range.lo.equals(range.hi) && !error?.sign;
  }

  private enclose(node: number): Bracket | undefined {
    const { builder } = this.m;
    const [op, a, b] = [builder.op[node] as Op, builder.a[node], builder.b[node]];
    const rounding: Rounding | undefined = builder.roundings.items[builder.rounding[node]];
    if (op === Op.Input) {
      const { range, error = Rational.ZERO } = this.inputs.get(node) ?? {};
      return range && rounded([range.lo.sub(error), range.hi.add(error)], rounding);
    }
    if (op === Op.Literal) {
      const literal = builder.literals.items[a];
      return rounded(typeof literal === 'string' ? encloseConstant(literal, BITS) : [literal, literal], rounding);
    }
    const [x, y] = [this.brackets.get(a), this.brackets.get(arityOf(op) === 2 ? b : a)];
    if (!x || !y || (isElementary(op) && !this.isConstant(node))) return undefined;
    if (op === Op.Select) return hull([...x, ...y]);
    const exact = op === Op.Sub && a === b ? ([Rational.ZERO, Rational.ZERO] as const) : image(op, x, y);
    return exact && rounded(exact, rounding);
  }
}
