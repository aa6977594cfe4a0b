/** What exact arithmetic settles once for all leaves: the inputs' ranges, and the nodes that depend on no input. */

import { encloseConstant } from '../../fp754/constants.js';
import { Rational, trailingZeros } from '../../fp754/rational.js';
import { quantumOf, roundUnbounded } from '../../fp754/round.js';
import { LIMITS } from '../limits.js';
import { isOperation } from '../ops.js';
import { type Graph, type Inputs, insist, Op, type Rounding } from '../statement.js';
import { between, EMPTY, ENTIRE, type Interval } from './interval.js';
import { bitsOf, type Meter } from './meter.js';
import { COARSEST_GRID, type Rounded } from './rounding.js';

/** Each part is there if it is known exactly. */
export interface Constant {
  readonly r?: Interval;
  readonly rounded?: Rounded;
  readonly e?: Interval;
}

/** Longer values, in bits, and later operations are left to the intervals. */
const LONGEST = 2048;
const MOST_OPERATIONS = 200_000;
const CONSTANT_BITS = 256;

/** Operations on fractions. One with a single operand ignores `b`. */
export const EXACT: Readonly<Partial<Record<number, (a: Rational, b: Rational) => Rational | undefined>>> = {
  [Op.CAST]: (a) => a,
  [Op.NEG]: (a) => a.neg(),
  [Op.ABS]: (a) => a.abs(),
  [Op.ADD]: (a, b) => a.add(b),
  [Op.SUB]: (a, b) => a.sub(b),
  [Op.MUL]: (a, b) => a.mul(b),
  [Op.DIV]: (a, b) => (b.sign === 0 ? undefined : a.div(b)),
  [Op.MIN]: (a, b) => (a.compare(b) < 0 ? a : b),
  [Op.MAX]: (a, b) => (a.compare(b) < 0 ? b : a),
  [Op.FLOOR]: (a) => Rational.of(a.floor()),
  [Op.CEIL]: (a) => Rational.of(a.ceil()),
};

function trailingFives(n: bigint): number {
  const digits = n.toString(5);
  let count = 0;
  while (digits[digits.length - 1 - count] === '0') count++;
  return count;
}

/** The coarsest grid that `x` is on. */
export function gridOf(x: Rational, radix: number): number {
  if (x.sign === 0) return COARSEST_GRID;
  if (radix === 2) return x.isDyadic ? trailingZeros(x.num) - trailingZeros(x.den) : -Infinity;
  const grid = Math.min(trailingZeros(x.num) - trailingZeros(x.den), trailingFives(x.num) - trailingFives(x.den));
  return x.div(Rational.power(10, grid)).isInteger ? grid : -Infinity;
}

const bitsOfDigits = (rounding: Rounding | undefined): number => 4 * (rounding?.format.precision ?? 0);

/** The one result of rounding anything from `lo` to `hi`, if there is just one. Overflow is left to the sweep. */
function roundingOf(lo: Rational, hi: Rational, rounding: Rounding | undefined): Rational | undefined {
  if (rounding && rounding.kind !== 'correct') return undefined;
  const round = (x: Rational): Rational => (rounding ? roundUnbounded(x, rounding.format, rounding.mode) : x);
  const f = round(lo);
  return lo === hi || f.equals(round(hi)) ? f : undefined;
}

/** Encloses `f` less a number from `lo` to `hi`. */
const excessOver = (f: Rational, lo: Rational, hi: Rational): Interval => between(f.sub(hi), f.sub(lo));

/** Every literal has an entry with its real value. */
export function constantsOf(graph: Graph, meter: Meter): Map<number, Constant> {
  const { op, a, b } = graph;
  const constants = new Map<number, Constant>();
  const reals = new Map<number, Rational>();
  const floats = new Map<number, Rational>();

  /** The float value of node `n`, given its exact result in the float run. */
  function round(n: number, lo: Rational, hi: Rational): Rounded | undefined {
    const rounding = graph.roundings[graph.rounding[n]];
    meter.spendExactly(bitsOf(lo) + bitsOfDigits(rounding));
    const f = roundingOf(lo, hi, rounding);
    if (f) floats.set(n, f);
    return f && { f: between(f, f), d: excessOver(f, lo, hi), grid: gridOf(f, graph.format.radix) };
  }

  function apply(values: ReadonlyMap<number, Rational>, n: number): Rational | undefined {
    const [x, y] = [values.get(a[n]), values.get(b[n] < 0 ? a[n] : b[n])];
    if (!x || !y) return undefined;
    meter.spendExactly(bitsOf(x) + bitsOf(y));
    const result = EXACT[op[n]]?.(x, y);
    return result && bitsOf(result) <= LONGEST ? result : undefined;
  }

  for (let n = graph.inputCount, operations = 0; n < graph.size; n++) {
    if (op[n] === Op.LITERAL) {
      const literal = graph.literals[a[n]];
      const [lo, hi] = typeof literal === 'string' ? encloseConstant(literal, CONSTANT_BITS) : [literal, literal];
      if (lo === hi) reals.set(n, lo);
      else meter.spendExactly(16 * CONSTANT_BITS);
      const rounded = round(n, lo, hi);
      constants.set(n, { r: between(lo, hi), rounded, e: rounded?.d });
      insist(constants.size <= LIMITS.constants, 'its program has too many literals');
    } else if (isOperation(op[n]) && constants.has(a[n]) && (b[n] < 0 || constants.has(b[n]))) {
      if (operations++ >= MOST_OPERATIONS) continue;
      const [r, x] = [apply(reals, n), apply(floats, n)];
      const rounded = x && round(n, x, x);
      const f = floats.get(n);
      if (r) reals.set(n, r);
      if (r || f) constants.set(n, { r: r && between(r, r), rounded, e: r && f && excessOver(f, r, r) });
    }
  }
  return constants;
}

/** Whether both runs get the same value of the input's format. */
export const isExact = (input: Inputs): boolean => !input.rounded && input.error.sign === 0;

/** Encloses the real values that an input can have. */
export function rangeOf(input: Inputs, rounding: Rounding | undefined, meter: Meter): Interval {
  const format = isExact(input) ? rounding?.format : undefined;
  const { range } = input;
  if (!range.lo || !range.hi) return ENTIRE;

  /** The least of them from `end` on. The format's values next to `end` are at least a unit of the binade below away. */
  function first(end: Rational, isOpen: boolean): Rational {
    if (input.whole) return Rational.of(isOpen ? end.floor() + 1n : end.ceil());
    if (!format) return end;
    const value = roundUnbounded(end, format, 'toPositive');
    if (!isOpen || !value.equals(end)) return value;
    return roundUnbounded(end.add(Rational.power(format.radix, quantumOf(end, format) - 1)), format, 'toPositive');
  }

  // Formats are symmetric.
  const [lo, hi] = [first(range.lo, range.loOpen), first(range.hi.neg(), range.hiOpen).neg()];
  meter.spendExactly(bitsOf(range.lo) + bitsOf(range.hi) + bitsOfDigits(rounding));
  meter.spend((bitsOf(lo) + bitsOf(hi)) / 16);
  const isOpenPoint = range.lo.equals(range.hi) && (range.loOpen || range.hiOpen);
  return lo.compare(hi) > 0 || isOpenPoint ? EMPTY : between(lo, hi);
}
