/** An error graph made ready for sweeping: all that does not depend on the box, worked out once. */

import { binary64, isSubformat, leastQuantum } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { largestFinite, roundUnbounded } from '../../fp754/round.js';
import { type Graph, type Input, Op, type Range, type Rounding } from '../../semantics/graph.js';
import { isControl } from '../../semantics/ops.js';
import { type Constant, constantsOf } from '../constants.js';
import { ENTIRE, Interval } from '../interval.js';
import { type Transformations, transformationsOf } from './transformations.js';

/** A comparison inside a condition. `positive`: the condition can only gain from its being true. */
export interface Atom {
  readonly node: number;
  readonly positive: boolean;
}

const MOST_ATOMS = 32;

export class Tape {
  /** Each input's real values. An end is infinite where the range leaves that of doubles. */
  readonly root: readonly Interval[];
  readonly hasBranches: boolean;
  /**
   * Nodes that compute the same real number share a value number, whatever their roundings, and `b - a` has that of
   * `a - b` with the last bit flipped. Only branches and preconditions make such twins, so without them it is missing.
   */
  readonly valueNumber: Int32Array | undefined;
  readonly transformations: Transformations;
  readonly constants: ReadonlyMap<number, Constant>;
  /** `homeOf` each select. */
  private readonly homes: Int16Array;
  /** By the indices of two roundings: whether the second's format holds every value of the first's. */
  private readonly holds: readonly (readonly boolean[])[];
  private isFactor: Uint8Array | undefined;
  private readonly atomsByCondition = new Map<number, Atom[]>();

  constructor(readonly graph: Graph) {
    this.holds = graph.roundings.map((narrow) =>
      graph.roundings.map((wide) => isSubformat(narrow.format, wide.format)),
    );
    this.root = rootBox(graph);
    this.hasBranches = graph.op.includes(Op.If);
    this.valueNumber = this.hasBranches || graph.precondition >= 0 ? numberValues(graph) : undefined;
    this.homes = new Int16Array(this.hasBranches ? graph.size : 0);
    for (let n = 0; n < this.homes.length; n++) if (graph.op[n] === Op.Select) this.homes[n] = this.homeOfSelect(n);
    this.transformations = transformationsOf(this);
    this.constants = constantsOf(graph);
  }

  /** Whether the float value of `operand`, if there is one, is a value of the format to which `node` rounds. */
  fits(operand: number, node: number): boolean {
    const rounding = this.graph.rounding[node];
    if (operand < 0) return true;
    const home = this.homeOf(operand);
    return rounding >= 0 && home >= 0 && this.holds[home][rounding];
  }

  /** Whether an input's real values are just the doubles in its range. */
  isDouble(input: number): boolean {
    const { inputs, roundings, rounding } = this.graph;
    const own: Rounding | undefined = roundings[rounding[input]];
    const isNative =
      own?.mode === 'nearestEven' && isSubformat(own.format, binary64) && isSubformat(binary64, own.format);
    return isNative && isExact(inputs[input]);
  }

  /** Where the runs disagree on a condition, they disagree in the same sense on one of these. */
  atoms(condition: number): readonly Atom[] {
    const known = this.atomsByCondition.get(condition);
    if (known) return known;
    const { op, a, b } = this.graph;
    const atoms: Atom[] = [];
    const pending: Atom[] = [{ node: condition, positive: true }];
    for (let atom = pending.pop(); atom; atom = pending.pop()) {
      const { node, positive } = atom;
      const splits = (op[node] === Op.And || op[node] === Op.Or) && atoms.length + pending.length + 2 <= MOST_ATOMS;
      if (op[node] === Op.Not) pending.push({ node: a[node], positive: !positive });
      else if (splits) pending.push({ node: b[node], positive }, { node: a[node], positive });
      else atoms.push(atom);
    }
    this.atomsByCondition.set(condition, atoms);
    return atoms;
  }

  /** For each node, whether it is one. */
  get factorsOfDivisors(): Uint8Array {
    this.isFactor ??= factorsOfDivisors(this.graph);
    return this.isFactor;
  }

  /** A factor of some divisor that `condition` can keep from zero on both sides, as `|x| > c` and `x != 0` do, or -1. */
  guardedFactor(condition: number): number {
    const { op, a, b } = this.graph;
    const isFactor = this.factorsOfDivisors;
    for (const { node: test } of this.atoms(condition)) {
      if (op[test] === Op.Zero && isFactor[a[test]]) return a[test];
      if (op[test] !== Op.Negative || op[a[test]] !== Op.Sub) continue;
      for (const side of [a[a[test]], b[a[test]]]) if (op[side] === Op.Abs && isFactor[a[side]]) return a[side];
    }
    return -1;
  }

  /** A rounding whose format holds the node's float value, or -1. */
  private homeOf(node: number): number {
    const { op, rounding, roundings } = this.graph;
    if (op[node] === Op.Select) return this.homes[node];
    return rounding[node] >= 0 && roundings[rounding[node]].kind !== 'optional' ? rounding[node] : -1;
  }

  private homeOfSelect(node: number): number {
    const [first, second] = [this.homeOf(this.graph.a[node]), this.homeOf(this.graph.b[node])];
    if (first < 0 || second < 0) return -1;
    return this.holds[first][second] ? second : this.holds[second][first] ? first : -1;
  }
}

/** Whether both runs get the same value of the input's format. */
const isExact = (input: Input): boolean => !input.rounded && input.error === undefined;

const isSameRange = (p: Range | undefined, q: Range | undefined): boolean =>
  p === q || (!!p && !!q && p.lo.equals(q.lo) && p.hi.equals(q.hi) && p.loOpen === q.loOpen && p.hiOpen === q.hiOpen);

function rootBox({ inputs, roundings, rounding }: Graph): Interval[] {
  let values = ENTIRE;
  return inputs.map((input, i) => {
    const last = i > 0 ? inputs[i - 1] : undefined;
    const same =
      last && isSameRange(last.range, input.range) && last.whole === input.whole && isExact(last) === isExact(input);
    if (!same || rounding[i] !== rounding[i - 1]) values = valuesOf(input, roundings[rounding[i]]);
    return values;
  });
}

function valuesOf(input: Input, rounding: Rounding | undefined): Interval {
  if (!input.range) return ENTIRE;
  /** The least admissible value from `end` on. Formats are symmetric, so negation gives the greatest. */
  const first = (end: Rational, open = false): Rational => {
    if (input.whole) return Rational.of(open ? end.floor() + 1n : end.ceil());
    if (!rounding || !isExact(input)) return end;
    const { format } = rounding;
    const value = roundUnbounded(end, format, 'toPositive');
    if (!open || !value.equals(end)) return value;
    return roundUnbounded(end.add(Rational.power(format.radix, leastQuantum(format))), format, 'toPositive');
  };
  let lo = first(input.range.lo, input.range.loOpen);
  let hi = first(input.range.hi.neg(), input.range.hiOpen).neg();
  if (rounding && isExact(input)) {
    const largest = largestFinite(rounding.format);
    if (hi.compare(largest) > 0) hi = largest;
    if (lo.compare(largest.neg()) < 0) lo = largest.neg();
  }
  const isOpenPoint = input.range.lo.equals(input.range.hi) && (input.range.loOpen || input.range.hiOpen);
  return lo.compare(hi) > 0 || isOpenPoint ? new Interval(1, 0) : Interval.around(lo, hi);
}

function factorsOfDivisors({ size, op, a, b }: Graph): Uint8Array {
  const isFactor = new Uint8Array(size);
  for (let n = size - 1; n >= 0; n--) {
    if (op[n] === Op.Div || (isFactor[n] && op[n] === Op.Mul)) isFactor[b[n]] = 1;
    if (isFactor[n] && (op[n] === Op.Mul || op[n] === Op.Neg || op[n] === Op.Cast)) isFactor[a[n]] = 1;
  }
  return isFactor;
}

function numberValues({ size, op, a, b, literals }: Graph): Int32Array {
  const numbers = new Int32Array(size);
  const byOperands: Map<number | string, number>[] = [];
  for (let n = 0; n < size; n++) {
    if (op[n] === Op.Cast) numbers[n] = numbers[a[n]];
    else if (op[n] === Op.Input || isControl(op[n])) numbers[n] = 2 * n;
    else {
      const isLiteral = op[n] === Op.Literal;
      const first = isLiteral ? 0 : numbers[a[n]];
      const second = b[n] < 0 ? 0 : numbers[b[n]];
      const swap = first < second && (op[n] === Op.Add || op[n] === Op.Mul || op[n] === Op.Sub);
      const key = isLiteral ? `${literals[a[n]]}` : swap ? second * 2 * size + first : first * 2 * size + second;
      byOperands[op[n]] ??= new Map();
      const number = byOperands[op[n]].get(key) ?? 2 * n;
      byOperands[op[n]].set(key, number);
      numbers[n] = swap && op[n] === Op.Sub ? number + 1 : number;
    }
  }
  return numbers;
}
