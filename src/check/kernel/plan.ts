/** What the rules need to know about a graph, whatever the leaf. */

import type { Combination } from '../../fp754/exactness/index.js';
import { isSubformat } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { doubleAbove } from '../../fp754/round.js';
import { type Transformations, transformationsOf } from '../exactness/rule.js';
import { isElementary, isOperation } from '../ops.js';
import { partialNodes } from '../partial.js';
import { expandNodes } from '../polynomials/bernstein.js';
import { type Extent, type Graph, Op } from '../statement.js';
import { type Constant, constantsOf, gridOf, isExact, rangeOf } from './constants.js';
import { type Interval, isPoint, meet, within } from './interval.js';
import { Meter } from './meter.js';
import { OPERATORS, type Operator, SQUARE } from './operators.js';
import { Rounder } from './rounding.js';

export interface Input {
  readonly range: Interval;
  readonly whole: boolean;
  readonly rounded: boolean;
  readonly isExact: boolean;
  /** The stated error, and the grid of the real value plus that error. */
  readonly drift: Interval;
  readonly grid: number;
  /** Where the real value plus that error is known to lie. */
  readonly floats?: Interval;
}

/** The longest forms of this many nodes are within what a leaf may hold. */
const FEW_NODES = 4096;

function factorsOfDivisors({ size, op, a, b }: Graph): Uint8Array {
  const isFactor = new Uint8Array(size);
  for (let n = size - 1; n >= 0; n--) {
    if (op[n] === Op.DIV || (isFactor[n] && op[n] === Op.MUL)) isFactor[b[n]] = 1;
    if (isFactor[n] && (op[n] === Op.MUL || op[n] === Op.NEG || op[n] === Op.CAST)) isFactor[a[n]] = 1;
  }
  return isFactor;
}

export class Plan {
  /** One node more than the graph has. It is zero in both runs, and stands for every missing operand. */
  readonly nothing: number;
  /** The operands of operations and selects. A square has just one. */
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** All that a leaf assumes of the inputs. A theory may put others in their place, and answers for them. */
  inputs: readonly Input[];
  /** Whether every rule finds a node's facts from those of the nodes that it is computed from, and revises no other's. */
  readonly isPlain: boolean;
  /** For the next leaf to reuse. A theory that reads the affine forms after a leaf sets it before the first. */
  keepsForms: boolean;
  readonly constants: ReadonlyMap<number, Constant>;
  readonly transformations: Transformations;
  /**
   * Nodes with the same number compute the same real function of the inputs, and those whose numbers differ in the last
   * bit compute opposite ones. It is of no use without a conditional or a precondition.
   */
  readonly valueNumber: Int32Array | undefined;
  /** The nodes that are factors of a divisor, where there is a conditional that might guard them. */
  readonly isFactor: Uint8Array;
  /** The nodes that may be absent. Their facts cover the executions in which every run that gets there has them. */
  readonly partial: ReadonlySet<number>;
  private readonly rounders: readonly Rounder[];
  /** A rounding whose format holds the node's float value, or -1. */
  private readonly home: Int32Array;
  private expansions: ReturnType<typeof expandNodes> | undefined;

  constructor(
    readonly graph: Graph,
    readonly meter = new Meter(),
  ) {
    const { size, op, a, b } = graph;
    this.nothing = size;
    this.a = new Int32Array(size).fill(size);
    this.b = new Int32Array(size).fill(size);
    this.home = new Int32Array(size);
    for (let n = 0; n < size; n++) {
      if (isOperation(op[n]) || op[n] === Op.SELECT) {
        this.a[n] = a[n];
        if (b[n] >= 0 && this.operator(n) !== SQUARE) this.b[n] = b[n];
      }
      this.home[n] = this.homeOf(n);
    }
    this.rounders = graph.roundings.map((rounding) => {
      this.meter.spendExactly(4 * rounding.format.precision);
      return new Rounder(rounding, graph.format.radix);
    });
    this.inputs = this.planInputs();
    this.constants = constantsOf(graph, this.meter);
    this.partial = partialNodes(graph);
    this.transformations = transformationsOf(this);
    const hasBranches = op.includes(Op.IF);
    this.valueNumber = hasBranches || graph.precondition >= 0 ? this.numberValues() : undefined;
    this.isFactor = hasBranches ? factorsOfDivisors(graph) : new Uint8Array();
    this.isPlain = !this.valueNumber && this.transformations.size === 0;
    this.keepsForms = this.isPlain && size <= FEW_NODES;
  }

  /** Encloses the nodes that are polynomials by their Bernstein coefficients. */
  polynomials(box: readonly Extent[]): Map<number, Interval> {
    this.expansions ??= expandNodes(this.graph, this.meter);
    return this.expansions(box);
  }

  identity(n: number): Combination | undefined {
    return this.transformations.size > 0 ? this.transformations.get(n)?.identity : undefined;
  }

  operator(n: number): Operator {
    const { op, a, b } = this.graph;
    return op[n] === Op.MUL && a[n] === b[n] ? SQUARE : OPERATORS[op[n]];
  }

  rounder(n: number): Rounder | undefined {
    return this.graph.rounding[n] < 0 ? undefined : this.rounders[this.graph.rounding[n]];
  }

  isLibraryCall(n: number): boolean {
    return this.rounder(n)?.rounding.kind === 'library';
  }

  /** Whether two nodes compute the same real function. */
  areEqual(p: number, q: number): boolean {
    return p === q || (this.valueNumber !== undefined && this.valueNumber[p] === this.valueNumber[q]);
  }

  /** The same, or opposite ones. */
  areTwins(p: number, q: number): boolean {
    return p === q || (this.valueNumber !== undefined && this.valueNumber[p] >> 1 === this.valueNumber[q] >> 1);
  }

  /** Decimal rounding takes exact arithmetic, and a library function several series. */
  spendOnNode(n: number): void {
    const rounder = this.rounder(n);
    if (rounder?.isDecimal) this.meter.spendExactly(512 + 4 * rounder.format.precision);
    const op = this.graph.op[n];
    this.meter.spend(op === Op.ERF || op === Op.ERFC ? 1000 : isElementary(op) ? 10 : 1);
  }

  /** Whether the float value of `operand` is a value of the format to which `n` rounds. */
  fits(operand: number, n: number): boolean {
    return operand === this.nothing || this.holds(this.graph.rounding[n], this.home[operand]);
  }

  private holds(wide: number, narrow: number): boolean {
    const { roundings } = this.graph;
    return wide >= 0 && narrow >= 0 && isSubformat(roundings[narrow].format, roundings[wide].format);
  }

  private homeOf(n: number): number {
    const { op, a, b, rounding, roundings } = this.graph;
    if (op[n] !== Op.SELECT) return rounding[n] < 0 || roundings[rounding[n]].kind === 'optional' ? -1 : rounding[n];
    const [first, second] = [this.home[a[n]], this.home[b[n]]];
    return this.holds(second, first) ? second : this.holds(first, second) ? first : -1;
  }

  private planInputs(): Input[] {
    const { inputs, rounding, format } = this.graph;
    const planned: Input[] = [];
    for (const run of inputs) {
      const { first, count, whole, rounded, error } = run;
      for (let n = first; n < first + count; n++) {
        if (n > first && rounding[n] === rounding[n - 1]) {
          planned.push(planned[n - 1]);
          continue;
        }
        const rounder = this.rounder(n);
        const stated = rangeOf(run, rounder?.rounding, this.meter);
        const range = rounder && isExact(run) ? meet(stated, within(rounder.largest.hi)) : stated;
        const realGrid = isPoint(range) ? gridOf(Rational.fromDouble(range.lo), format.radix) : whole ? 0 : -Infinity;
        const grid = error.sign === 0 ? realGrid : -Infinity;
        planned.push({ range, whole, rounded, isExact: isExact(run), drift: within(doubleAbove(error)), grid });
      }
    }
    return planned;
  }

  /** A cast does nothing to a real number, sums and products commute, and `b - a = -(a - b)`. */
  private numberValues(): Int32Array {
    const { size, op, a, b } = this.graph;
    const numbers = new Int32Array(size);
    const known = new Map<number, Map<number, number>>(Object.keys(OPERATORS).map((key) => [Number(key), new Map()]));
    for (let n = 0; n < size; n++) {
      const byOperands = known.get(op[n]);
      if (op[n] === Op.CAST) numbers[n] = numbers[a[n]];
      else if (!byOperands) numbers[n] = 2 * n;
      else {
        const first = op[n] === Op.LITERAL ? a[n] : numbers[a[n]];
        const second = b[n] < 0 ? 0 : numbers[b[n]];
        const swaps = first < second && (op[n] === Op.ADD || op[n] === Op.MUL || op[n] === Op.SUB);
        const key = swaps ? second * 2 * size + first : first * 2 * size + second;
        const number = byOperands.get(key) ?? 2 * n;
        byOperands.set(key, number);
        numbers[n] = swaps && op[n] === Op.SUB ? number + 1 : number;
      }
    }
    return numbers;
  }
}
