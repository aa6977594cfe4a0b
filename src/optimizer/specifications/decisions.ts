/** The decisions that a box leaves open, and where to cut it so that they close. */

import { type Graph, Op } from '../../semantics/graph.js';
import { isComparison, isOperation } from '../../semantics/ops.js';
import type { Cut } from '../box.js';
import { binade } from '../doubles.js';
import { Simulator } from '../witness/simulator.js';
import type { Axis } from '../witness/space.js';
import type { Ends, Judge, Ruling } from './judge.js';

/** A step with more values than this in a box is a rounding error, rather than a choice among cases. */
const MOST_CASES = 4096;

/** Halvings that find a cut to the last bit, or roughly. */
const EXACT_STEPS = 140;
const ROUGH_STEPS = 8;

const STAIRS: ReadonlySet<Op> = new Set([Op.Floor, Op.Ceil, Op.Trunc, Op.RoundAway, Op.RoundEven, Op.Logb]);
const OTHERS: ReadonlySet<Op> = new Set([
  Op.Sign,
  Op.Abs,
  Op.Min,
  Op.Max,
  Op.Fmod,
  Op.Remainder,
  Op.Ldexp,
  Op.Add,
  Op.Sub,
]);

export interface Decision {
  readonly node: number;
  readonly cases: number;
  /** A cut of some node's value that brings it nearer to being closed. */
  readonly cut?: Cut;
}

/** A graph, with its nodes' numbers in a box, and a quick imitation of its float run. */
class Side {
  readonly simulator: Simulator;
  /** For each node, the one input that affects it: -1 for none, and -2 for several. */
  readonly source: Int32Array;

  constructor(
    readonly graph: Graph,
    readonly offset: number,
    axes: readonly Axis[],
  ) {
    const { size, op, a, b } = graph;
    this.simulator = new Simulator(graph, axes);
    this.source = new Int32Array(size).fill(-1);
    for (let n = 0; n < size; n++) {
      if (op[n] === Op.Input && axes[n].lo < axes[n].hi) this.source[n] = n;
      if (!isOperation(op[n]) && op[n] !== Op.Select) continue;
      const [p, q] = [this.source[a[n]], b[n] < 0 ? -1 : this.source[b[n]]];
      this.source[n] = p === -1 || p === q ? q : q === -1 ? p : -2;
    }
  }

  /** The float values up to node `n`, unless the run does not get there. */
  run(point: readonly number[], n: number): Float64Array | undefined {
    const { simulator, graph } = this;
    const { float } = simulator;
    [float.length, float.failedAt] = [0, -1];
    for (const [input, x] of point.entries()) simulator.setFloat(input, graph.inputs[input].whole ? Math.floor(x) : x);
    float.execute(graph.bodyStart, n + 1);
    return float.executed(n) ? float.hi : undefined;
  }

  /** A number that changes where the decision at `n` does. */
  outcome(values: Float64Array, n: number): number {
    const { op, a, b } = this.graph;
    const [x, y] = [values[a[n]], values[b[n]]];
    switch (op[n]) {
      case Op.Zero:
        return Math.sign(x);
      case Op.Abs:
        return Number(x > 0);
      case Op.Min:
      case Op.Max:
        return Number(x > y);
      case Op.Fmod:
      case Op.Remainder:
        return Math.round((x - values[n]) / y);
      case Op.Ldexp:
        return Math.trunc(y);
      default:
        return values[n];
    }
  }
}

/** Between two doubles, halving the exponents while they are far apart, so that 130 steps reach any one. */
function halfway(lo: number, hi: number): number {
  if (lo < 0 && hi > 0) return 0;
  if (lo < 0) return -halfway(-hi, -lo);
  return hi > 4 * lo ? Math.sqrt(Math.max(lo, Number.MIN_VALUE)) * Math.sqrt(hi) : lo / 2 + hi / 2;
}

export class Decisions {
  private readonly sides: readonly [Side, Side];
  private readonly candidates: readonly number[];

  constructor(
    private readonly judge: Judge,
    axes: readonly Axis[],
  ) {
    const { graph, specification } = judge;
    this.sides = [new Side(graph, 0, axes), new Side(specification, graph.size, axes)];
    this.candidates = this.sides.flatMap(({ graph: { op, a, b, bodyStart, size }, offset, source }) => {
      const isCandidate = (n: number): boolean =>
        op[n] === Op.Add || op[n] === Op.Sub
          ? offset === 0 && (source[a[n]] === -1 || source[b[n]] === -1)
          : STAIRS.has(op[n]) || OTHERS.has(op[n]);
      const body = Array.from({ length: size - bodyStart }, (_, i) => bodyStart + i);
      return body.filter(isCandidate).map((n) => offset + n);
    });
  }

  private sideOf(node: number): Side {
    return this.sides[Number(node >= this.judge.graph.size)];
  }

  /** Those of the judge's latest box, the most pressing first. */
  open({ obstacle }: Ruling): Decision[] {
    const steps = this.candidates
      .flatMap((node) => this.decisionAt(node) ?? [])
      .filter(({ cases }) => cases <= MOST_CASES);
    const test = obstacle?.fault === 'undecided' ? [this.testBehind(obstacle.node)] : [];
    return [...test, ...steps.sort((p, q) => p.cases - q.cases).slice(0, 3)];
  }

  /** The first open comparison in a condition. */
  private testBehind(condition: number): Decision {
    const { graph, offset } = this.sideOf(condition);
    const isOpen = (n: number): boolean => this.judge.valuesOf(offset + n)?.lo !== this.judge.valuesOf(offset + n)?.hi;
    let n = condition - offset;
    while (!isComparison(graph.op[n])) {
      const operand = [graph.a[n], graph.b[n]].find((each) => each >= 0 && isOpen(each));
      if (operand === undefined) break;
      n = operand;
    }
    return { node: offset + n, cases: 2, cut: { node: offset + n, at: 0.5 } };
  }

  private decisionAt(node: number): Decision | undefined {
    const { graph, offset } = this.sideOf(node);
    const n = node - offset;
    const own = this.judge.valuesOf(node);
    const [a, b] = [offset + graph.a[n], offset + (graph.b[n] < 0 ? graph.a[n] : graph.b[n])];
    const [x, y] = [this.judge.valuesOf(a), this.judge.valuesOf(b)];
    if (!own || !x || !y || own.lo === own.hi) return undefined;
    const middle = ({ lo, hi }: Ends): number => (lo / 2 + hi / 2 < hi ? lo / 2 + hi / 2 : lo);
    const among = (cases: number, cut?: Cut): Decision | undefined => (cases > 1 ? { node, cases, cut } : undefined);
    switch (graph.op[n]) {
      case Op.Abs:
        return among(this.judge.isLost(node) ? 2 : 1, { node: a, at: 0 });
      case Op.Sign:
        return among(2, { node, at: 0 });
      case Op.Min:
      case Op.Max:
        return among(this.judge.isLost(node) ? 2 : 1, { node, at: 0 });
      case Op.Fmod:
      case Op.Remainder: {
        const toWhole = graph.op[n] === Op.Fmod ? Math.trunc : Math.round;
        const quotients = [x.lo / y.lo, x.lo / y.hi, x.hi / y.lo, x.hi / y.hi].map(toWhole);
        return among(Math.max(...quotients) - Math.min(...quotients) + 1);
      }
      case Op.Ldexp:
        return among(Math.trunc(y.hi) - Math.trunc(y.lo) + 1, { node: b, at: middle(y) });
      case Op.Add:
      case Op.Sub: {
        // A sum with a large constant rounds the other operand to a coarse grid.
        const [constant, other] = x.lo === x.hi ? [x, y] : [y, x];
        const rounding = graph.roundings[graph.rounding[n]];
        const swamps = Math.abs(constant.lo) >= Math.max(256, -4 * other.lo, 4 * other.hi);
        if (!rounding || !swamps) return undefined;
        const step = 2 ** (binade(Math.abs(own.hi)) + 1 - rounding.format.precision);
        return among((own.hi - own.lo) / step + 1, { node, at: middle(own) });
      }
      default:
        return among(own.hi - own.lo + 1, { node, at: middle(own) });
    }
  }

  /** Cuts an input exactly where the decision changes, if just one affects it. */
  locate({ node }: Decision, inputs: readonly Ends[]): Cut | undefined {
    const side = this.sideOf(node);
    const n = node - side.offset;
    return this.change(side, n, side.source[n], inputs, (values) => side.outcome(values, n));
  }

  /** An ulp doubles where a result passes a power of two. If it passes just one, this cuts a little above that. */
  binadeEdge(result: number, input: number, inputs: readonly Ends[]): Cut | undefined {
    const [program] = this.sides;
    const { node } = program.graph.results[result];
    if (input < 0 || program.graph.format.radix !== 2) return undefined;
    const { lo, hi } = inputs[input];
    const [p, q] = [lo, hi].map((x) => program.run(inputs.map((ends) => ends.lo).with(input, x), node)?.[node] ?? 0);
    const [least, most] = [Math.min(Math.abs(p), Math.abs(q)), Math.max(Math.abs(p), Math.abs(q))];
    const edge = 2 ** binade(most);
    if (Math.sign(p) !== Math.sign(q) || least >= edge || most > 4 * least || most < 1.01 * edge) return undefined;
    const cut = this.change(
      program,
      node,
      input,
      inputs,
      (values) => Number(Math.abs(values[node]) > 1.0001 * edge),
      ROUGH_STEPS,
    );
    return cut && lo < cut.at && cut.at < hi ? cut : undefined;
  }

  /** Finds where `key` passes the middle of its values at the ends of one input, or at an end and the centre. */
  private change(
    side: Side,
    n: number,
    input: number,
    inputs: readonly Ends[],
    key: (values: Float64Array) => number,
    steps = EXACT_STEPS,
  ): Cut | undefined {
    if (input < 0) return undefined;
    const point = inputs.map(({ lo, hi }) => lo / 2 + hi / 2);
    const keyAt = (x: number): number => {
      const values = side.run(point.with(input, x), n);
      return values ? key(values) : Number.NaN;
    };
    let { lo, hi } = inputs[input];
    const first = keyAt(lo);
    let last = keyAt(hi);
    if (first === last) [hi, last] = [point[input], keyAt(point[input])];
    if (first === last || Number.isNaN(first + last)) return undefined;
    for (let step = 0; step < steps; step++) {
      const x = halfway(lo, hi);
      if (!(lo < x && x < hi)) break;
      const value = keyAt(x);
      if (value === first || (value !== last && Math.abs(value - first) <= Math.abs(last - value))) lo = x;
      else hi = x;
    }
    // A rough cut errs towards the greater key.
    return { node: input, at: steps < EXACT_STEPS && first < last ? hi : lo };
  }
}
