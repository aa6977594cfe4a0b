/**
 * Both runs of a graph in double-double arithmetic: a hundred times quicker than `evaluate`, and nearly always right.
 * It only chooses what is worth confirming.
 */

import { encloseConstant } from '../../fp754/constants.js';
import type { RoundingMode } from '../../fp754/format.js';
import { environmentOf } from '../../semantics/evaluate-run.js';
import { type Graph, type Measure, Op } from '../../semantics/graph.js';
import { isOperation } from '../../semantics/ops.js';
import { Functions } from './functions.js';
import { Grid } from './grid.js';
import { Pair } from './pair.js';
import type { Axis, Candidate } from './space.js';

const WHOLE_MODES: Readonly<Record<number, RoundingMode>> = {
  [Op.Floor]: 'toNegative',
  [Op.Ceil]: 'toPositive',
  [Op.Trunc]: 'toZero',
  [Op.RoundAway]: 'nearestAway',
  [Op.RoundEven]: 'nearestEven',
  [Op.Fmod]: 'toZero',
  [Op.Remainder]: 'nearestEven',
};

/** An accurate value of an elementary function takes about as long as this many nodes in both runs. */
const FUNCTION_COST = 100;

const x = new Pair();
const exponent = new Pair();

export class Run {
  readonly hi: Float64Array;
  readonly lo: Float64Array;
  /** Each node's own rounding error. */
  readonly slip: Float64Array;
  /** For a select, its conditional's `If`. */
  readonly conditional: Int32Array;
  /** The first `length` entries are the nodes executed, in order, without the inputs. */
  readonly trace: Int32Array;
  length = 0;
  /** The node at which the run failed or met `Unreachable`, or -1. */
  failedAt = -1;

  /** The real run has no `grids`. */
  constructor(
    private readonly graph: Graph,
    private readonly literals: readonly Pair[],
    private readonly functions: Functions,
    private readonly grids?: readonly Grid[],
  ) {
    [this.hi, this.lo, this.slip] = [0, 1, 2].map(() => new Float64Array(graph.size));
    [this.conditional, this.trace] = [0, 1].map(() => new Int32Array(graph.size));
  }

  set(node: number, value: Pair): void {
    this.hi[node] = value.hi;
    this.lo[node] = value.lo;
  }

  holds(test: number): boolean {
    return this.hi[test] !== 0;
  }

  /** The operand that a select passes on. */
  chosen(select: number): number {
    const { a, b } = this.graph;
    return this.holds(a[this.conditional[select]]) ? a[select] : b[select];
  }

  /** The trace is in ascending order. */
  executed(node: number): boolean {
    if (node < this.graph.inputs.length) return true;
    let [from, to] = [0, this.length];
    while (from < to) {
      const middle = (from + to) >>> 1;
      if (this.trace[middle] < node) from = middle + 1;
      else to = middle;
    }
    return from < this.length && this.trace[from] === node;
  }

  /** For a node that has been executed. */
  isAbsent(node: number): boolean {
    let source = node;
    while (this.graph.op[source] === Op.Select) source = this.chosen(source);
    return this.graph.op[source] === Op.Absent;
  }

  /** Appends to the trace, and stops at a failure. */
  execute(start: number, end: number): void {
    const { op, a, b } = this.graph;
    let conditional = -1;
    for (let node = start; node < end && this.failedAt < 0; node++) {
      if (op[node] === Op.Else) node = b[node];
      if (op[node] === Op.End) {
        conditional = a[node];
        continue;
      }
      this.trace[this.length++] = node;
      if (op[node] === Op.If) {
        if (!this.holds(a[node])) node = b[node];
        continue;
      }
      if (op[node] === Op.Select) this.conditional[node] = conditional;
      if (!this.step(node)) this.failedAt = node;
    }
  }

  /** Computes one node from its operands, and says whether the result is finite. */
  step(node: number): boolean {
    this.compute(node);
    const rounding = this.graph.rounding[node];
    if (this.grids && rounding >= 0) {
      const { hi, lo } = x;
      this.grids[rounding].round(x);
      this.slip[node] = x.hi - hi + (x.lo - lo);
    }
    this.set(node, x);
    return Number.isFinite(x.hi);
  }

  /** Most nodes are sums and products. V8 inlines their arithmetic only into a function as short as this. */
  private compute(node: number): Pair {
    const { graph, hi, lo } = this;
    const op: Op = graph.op[node];
    const isSum = op === Op.Add || (op === Op.Sub && graph.rounding[node] >= 0);
    if (!isSum && op !== Op.Mul) return this.computeOther(node, op);
    const a = graph.a[node];
    const b = graph.b[node];
    x.set(hi[a], lo[a]);
    if (!isSum) return x.mul(hi[b], lo[b]);
    const sign = op === Op.Add ? 1 : -1;
    return x.add(sign * hi[b], sign * lo[b]).denoiseAfterCancelling(hi[a]);
  }

  private computeOther(node: number, op: Op): Pair {
    const { graph, hi, lo } = this;
    if (op === Op.Unreachable) return x.set(Number.NaN, 0);
    if (op === Op.Absent) return x.set(0, 0);
    if (op === Op.Literal) return x.set(this.literals[graph.a[node]].hi, this.literals[graph.a[node]].lo);
    const first = op === Op.Select ? this.chosen(node) : graph.a[node];
    const second = graph.b[node] < 0 ? first : graph.b[node];
    const [a, b, bLo] = [hi[first], hi[second], lo[second]];
    x.set(a, lo[first]);
    switch (op) {
      case Op.Cast:
      case Op.Select:
        return x;
      case Op.Neg:
        return x.set(-a, -x.lo);
      case Op.Abs:
        return x.set(Math.abs(a), a < 0 ? -x.lo : x.lo);
      case Op.Sub:
        // The difference inside a comparison cannot overflow.
        if (Math.abs(a - b) === Infinity) return x.set(Math.sign(a) * Number.MAX_VALUE, 0);
        return x.add(-b, -bLo).denoiseAfterCancelling(a);
      case Op.Div:
        return x.div(b, bLo);
      case Op.Sqrt:
        return x.sqrt();
      case Op.Min:
      case Op.Max:
        return x.isBelow(b, bLo) === (op === Op.Min) ? x : x.set(b, bLo);
      case Op.Sign:
        return x.set(a < 0 || (this.grids && Object.is(a, -0)) ? -1 : 1, 0);
      case Op.Floor:
      case Op.Ceil:
      case Op.Trunc:
      case Op.RoundAway:
      case Op.RoundEven:
        return x.denoise().roundToWhole(WHOLE_MODES[op]);
      case Op.Fmod:
      case Op.Remainder:
        return x.div(b, bLo).denoise().roundToWhole(WHOLE_MODES[op]).mul(-b, -bLo).add(a, lo[first]);
      case Op.Ldexp:
        return x.ldexp(exponent.set(b, bLo).denoise().roundToWhole('toZero').hi);
      case Op.Logb:
        return x.denoise().logb();
      case Op.Negative:
        return x.set(Number(a < 0), 0);
      case Op.Zero:
      case Op.Not:
        return x.set(Number(a === 0), 0);
      case Op.And:
        return x.set(a * b, 0);
      case Op.Or:
        return x.set(Math.max(a, b), 0);
      default:
        return this.functions.apply(node, op, x, b, bLo);
    }
  }
}

function varyingNodes({ size, op, a, b }: Graph, axes: readonly Axis[]): Uint8Array {
  const varies = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    if (op[node] === Op.Input) varies[node] = Number(axes[node].lo < axes[node].hi);
    else if (op[node] === Op.Select) varies[node] = 1;
    else if (isOperation(op[node])) varies[node] = varies[a[node]] || (b[node] < 0 ? 0 : varies[b[node]]);
  }
  return varies;
}

/** Holds the runs of the candidate that was last loaded. */
export class Simulator {
  readonly real: Run;
  readonly float: Run;
  readonly grids: readonly Grid[];
  /** For each node, whether an input that has more than one value may flow into it. */
  readonly varies: Uint8Array;
  /** Whether the precondition holds. If not, the body has not been run. */
  admissible = false;
  private evaluations = 0;
  private readonly mayLack: boolean;
  private readonly functions: Functions;
  private readonly ownGrid: Grid;
  /** By node, for the results that have a format of their own. */
  private readonly resultGrids = new Map<number, Grid>();

  constructor(
    readonly graph: Graph,
    readonly axes: readonly Axis[],
  ) {
    const literals = graph.literals.map((literal) =>
      Pair.of(typeof literal === 'string' ? encloseConstant(literal, 110)[0] : literal),
    );
    this.grids = graph.roundings.map((rounding) => new Grid(environmentOf(rounding)));
    this.functions = new Functions(this.grids.some(({ bits }) => bits > 36));
    this.real = new Run(graph, literals, this.functions);
    this.float = new Run(graph, literals, this.functions, this.grids);
    this.ownGrid = new Grid(graph);
    for (const { node, format } of graph.results)
      if (format) this.resultGrids.set(node, new Grid({ ...graph, format }));
    this.varies = varyingNodes(graph, axes);
    this.mayLack = graph.op.includes(Op.Absent);
  }

  /** All the work so far, in evaluations of the graph. */
  get spent(): number {
    return this.evaluations + (this.functions.effort * FUNCTION_COST) / Math.max(this.graph.size, FUNCTION_COST / 4);
  }

  charge(evaluations: number): void {
    this.evaluations += evaluations;
  }

  /** Gives the float run one input. */
  setFloat(input: number, value: number): Pair {
    this.float.set(input, this.axes[input].grid.round(x.set(value, 0)));
    return x;
  }

  load({ floats, offsets }: Candidate): void {
    const { graph, axes, real, float } = this;
    this.evaluations++;
    real.length = float.length = 0;
    real.failedAt = float.failedAt = -1;
    for (let input = 0; input < axes.length; input++) {
      const value = this.setFloat(input, floats[input]);
      if (!Number.isFinite(value.hi)) float.failedAt = input;
      real.set(input, axes[input].displace(value, offsets[input]));
    }
    real.execute(axes.length, graph.bodyStart);
    this.admissible = real.failedAt < 0 && (graph.precondition < 0 || real.holds(graph.precondition));
    if (!this.admissible) return;
    float.execute(graph.bodyStart, graph.size);
    real.execute(graph.bodyStart, graph.size);
  }

  get hasFailed(): boolean {
    return this.real.failedAt >= 0 || this.float.failedAt >= 0;
  }

  /** Whether a comparison has come out differently in the two runs. Up to the first that has, their traces agree. */
  get isUnstable(): boolean {
    const { graph, real, float } = this;
    for (let i = 0; i < float.length; i++) {
      const node = float.trace[i];
      if ((graph.op[node] === Op.Negative || graph.op[node] === Op.Zero) && float.holds(node) !== real.holds(node))
        return true;
    }
    return false;
  }

  /** Whether either run has ended without this result. */
  lacks(result: number): boolean {
    const hasEnded = this.admissible && !this.hasFailed;
    return this.mayLack && hasEnded && (this.real.isAbsent(result) || this.float.isAbsent(result));
  }

  /** The float value less the real one. */
  error(node: number): number {
    return this.float.hi[node] - this.real.hi[node] + (this.float.lo[node] - this.real.lo[node]);
  }

  /** What the measure divides a node's error by. */
  unit(node: number, measure: Measure): number {
    if (measure === 'absolute') return 1;
    const real = this.real.hi[node];
    return measure === 'relative' ? Math.abs(real) : (this.resultGrids.get(node) ?? this.ownGrid).ulp(real);
  }
}
