/** Nodes that depend on no input have one value in each run, so their errors are computed rather than bounded. */

import { encloseConstant } from '../fp754/constants.js';
import { bitLength, Rational } from '../fp754/rational.js';
import { roundUnbounded } from '../fp754/round.js';
import { type Graph, Op, type Rounding } from '../semantics/graph.js';
import { isOperation } from '../semantics/ops.js';
import { Interval } from './interval.js';
import { Grid } from './sweep/codes.js';

/** Exact values longer than this, in bits, and operations after this many, are left to the intervals. */
const LONGEST = 2048;
const MOST_OPERATIONS = 200_000;
const CONSTANT_BITS = 256;

export interface Constant {
  readonly real?: Interval;
  /** The float run's value, its own rounding error, and the largest power of the radix of which it is a multiple. */
  readonly float?: { readonly f: Interval; readonly d: Interval; readonly grid: number };
  readonly error?: Interval;
}

const ARITHMETIC: Partial<Record<Op, (a: Rational, b: Rational) => Rational | undefined>> = {
  [Op.Cast]: (a) => a,
  [Op.Neg]: (a) => a.neg(),
  [Op.Abs]: (a) => a.abs(),
  [Op.Add]: (a, b) => a.add(b),
  [Op.Sub]: (a, b) => a.sub(b),
  [Op.Mul]: (a, b) => a.mul(b),
  [Op.Div]: (a, b) => (b.sign === 0 ? undefined : a.div(b)),
  [Op.Min]: (a, b) => (a.compare(b) < 0 ? a : b),
  [Op.Max]: (a, b) => (a.compare(b) < 0 ? b : a),
  [Op.Floor]: (a) => Rational.of(a.floor()),
  [Op.Ceil]: (a) => Rational.of(a.ceil()),
};

/** The largest `g` such that `x` is a multiple of `radix^g`. */
export function gridOf(x: Rational, radix: number): number {
  if (x.sign === 0) return Grid.Coarsest;
  const twos = (n: bigint): number => bitLength(n & -n) - 1;
  const fives = (n: bigint): number => /0*$/.exec(n.toString(5))?.[0].length ?? 0;
  const [two, five] = [twos(x.den), radix === 10 ? fives(x.den) : 0];
  if (x.den !== (5n ** BigInt(five)) << BigInt(two)) return Grid.None;
  if (!x.isInteger) return -Math.max(two, five);
  return radix === 10 ? Math.min(twos(x.num), fives(x.num)) : twos(x.num);
}

function rounded(x: Rational, rounding: Rounding | undefined): Rational | undefined {
  if (rounding === undefined) return x;
  return rounding.kind === 'correct' ? roundUnbounded(x, rounding.format, rounding.mode) : undefined;
}

/** What is known exactly about each constant node. Overflow is left for the sweep to notice. */
export function constantsOf(graph: Graph): Map<number, Constant> {
  const constants = new Map<number, Constant>();
  const reals = new Map<number, Rational>();
  const floats = new Map<number, Rational>();
  const isConstant = new Uint8Array(graph.size);
  let operations = 0;

  const apply = (values: Map<number, Rational>, n: number): Rational | undefined => {
    const a = values.get(graph.a[n]);
    const b = graph.b[n] < 0 ? a : values.get(graph.b[n]);
    const result = a && b && ARITHMETIC[graph.op[n] as Op]?.(a, b);
    return result && bitLength(result.num) + bitLength(result.den) <= LONGEST ? result : undefined;
  };
  const floatPart = (f: Rational, d: Interval): Constant['float'] => ({
    f: Interval.around(f),
    d,
    grid: gridOf(f, graph.format.radix),
  });
  const record = (n: number, r: Rational | undefined, x: Rational | undefined): void => {
    const f = x && rounded(x, graph.roundings[graph.rounding[n]]);
    if (!r && !f) return;
    if (r) reals.set(n, r);
    if (f) floats.set(n, f);
    isConstant[n] = 1;
    const float = f && x && floatPart(f, Interval.around(f.sub(x)));
    constants.set(n, { real: r && Interval.around(r), float, error: r && f && Interval.around(f.sub(r)) });
  };
  const recordIrrational = (n: number, lo: Rational, hi: Rational): void => {
    const [f, other] = [lo, hi].map((end) => rounded(end, graph.roundings[graph.rounding[n]]));
    const real = Interval.around(lo, hi);
    isConstant[n] = 1;
    if (!f || !other?.equals(f)) return void constants.set(n, { real });
    const error = Interval.around(f.sub(hi), f.sub(lo));
    floats.set(n, f);
    constants.set(n, { real, float: floatPart(f, error), error });
  };

  for (let n = graph.inputs.length; n < graph.size; n++) {
    if (graph.op[n] === Op.Literal) {
      const literal = graph.literals[graph.a[n]];
      if (typeof literal === 'string') recordIrrational(n, ...encloseConstant(literal, CONSTANT_BITS));
      else record(n, literal, literal);
    } else if (isOperation(graph.op[n]) && isConstant[graph.a[n]] && (graph.b[n] < 0 || isConstant[graph.b[n]])) {
      if (operations++ < MOST_OPERATIONS) record(n, apply(reals, n), apply(floats, n));
    }
  }
  return constants;
}
