/**
 * Both runs of an error graph at one input, with nothing left to chance. The float run is the IEEE model's, with library
 * functions correctly rounded. The real run is exact while its rationals are short, and otherwise enclosed, at a
 * precision that rises until every test is decided and the results are accurate.
 */

import { deliver, longestTie } from '../fp754/deliver.js';
import { type Environment, FLAGS, type Flag, type Float, finite, isZero, quietly, zero } from '../fp754/float.js';
import type { Bracket } from '../fp754/interval.js';
import { Rational } from '../fp754/rational.js';
import { roundUnbounded } from '../fp754/round.js';
import {
  type Accuracy,
  bracketOf,
  isTrue,
  literalStep,
  operationStep,
  type Step,
  type Value,
} from './evaluate-node.js';
import { type Graph, Op, type Rounding } from './graph.js';

/** An input's value in each run. A float that its format cannot hold is rounded first. */
export interface Argument {
  readonly real: Rational;
  readonly float: Rational | Float;
}

/** `limit`: the run has met `Unreachable`. */
export interface Failure {
  readonly node: number;
  readonly code: 'overflow' | 'division-by-zero' | 'invalid' | 'limit';
}

/** A run that has stopped gives no value. Booleans are 0 and 1. */
export interface ResultValue {
  /** The lower end of a fine enclosure, if the result is irrational and is not rounded. */
  readonly float: Float | undefined;
  readonly real: Bracket | undefined;
  /** Of |float - real|, where both are finite. */
  readonly error: Bracket | undefined;
}

export interface Evaluation {
  /** Whether the point meets the ranges, the input model and the precondition; missing if that is undecided. */
  readonly admissible: boolean | undefined;
  readonly violation?: { readonly input: number } | 'precondition';
  readonly results: readonly ResultValue[];
  readonly flags: readonly Flag[];
  /** The float run's first failure. Only `limit` stops it. */
  readonly floatFailure?: Failure;
  /** Any failure stops the real run. */
  readonly realFailure?: Failure;
  /** The node at which a run stopped because no affordable precision settles it, such as `sqrt(2)^2 == 2`. */
  readonly undecided?: number;
  /** The first `If` at which the runs part. */
  readonly flipped?: number;
}

interface Run {
  /** Missing if the run has stopped. */
  readonly outputs?: readonly Value[];
  readonly flags: ReadonlySet<Flag>;
  readonly failure?: Failure;
  readonly undecided?: number;
  /** For each `If` that was reached, 1 if its first branch was taken and -1 if not. */
  readonly branches: Int8Array;
}

/** The reals have one zero. */
const ZERO = zero();

/** A library that is allowed less than an ulp cannot be rounding in a fixed direction. */
export function environmentOf(rounding: Rounding): Environment {
  const nearest = rounding.kind === 'library' && rounding.ulps.compare(Rational.ONE) < 0;
  return { format: rounding.format, mode: nearest ? 'nearestEven' : rounding.mode };
}

/** What the float run gets for a number: its rounding to the input's format. */
export function floatInput(graph: Graph, input: number, value: Rational): Float {
  const rounding = graph.roundings[graph.rounding[input]];
  return rounding ? deliver(quietly(finite(value)), rounding).value : finite(value);
}

/** For each node, the last one that reads it, so that a long run need not keep every value. */
function lastUses({ size, op, a, b }: Graph, outputs: readonly number[]): Int32Array {
  const last = new Int32Array(size);
  for (let node = 0; node < size; node++) {
    if (op[node] <= Op.Literal || (op[node] > Op.If && op[node] !== Op.Select)) continue;
    last[a[node]] = node;
    if (b[node] >= 0 && op[node] !== Op.If) last[b[node]] = node;
  }
  for (const node of outputs) last[node] = size;
  return last;
}

function execute(
  graph: Graph,
  part: 'precondition' | 'real' | 'float',
  point: readonly Argument[],
  accuracy: Accuracy,
): Run {
  const { op, a, b } = graph;
  const rounds = part === 'float';
  const [start, end] = part === 'precondition' ? [point.length, graph.bodyStart] : [graph.bodyStart, graph.size];
  const outputs = part === 'precondition' ? [graph.precondition] : graph.results.map(({ node }) => node);
  const environments = rounds ? graph.roundings.map(environmentOf) : [];
  const last = lastUses(graph, outputs);
  const values = new Array<Value>(graph.size);
  const branches = new Int8Array(graph.size);
  const flags = new Set<Flag>();
  let failure: Failure | undefined;

  const record = (node: number, step: Step): void => {
    for (const flag of step.flags) {
      flags.add(flag);
      if (flag !== 'inexact' && flag !== 'underflow') failure ??= { node, code: flag };
    }
    values[node] = !rounds && 'kind' in step.value && isZero(step.value) ? ZERO : step.value;
  };

  point.forEach(({ real, float }, node) => {
    const given = !rounds ? finite(real) : float instanceof Rational ? finite(float) : float;
    const to = environments[graph.rounding[node]];
    record(node, to ? deliver(quietly(given), to) : quietly(given));
  });

  let node = start;
  let tookFirst = false;
  try {
    for (; node < end && (rounds || !failure); node++) {
      const to = graph.rounding[node] < 0 ? undefined : environments[graph.rounding[node]];
      switch (op[node]) {
        case Op.Literal:
          record(node, literalStep(graph.literals[a[node]], to, accuracy));
          break;
        case Op.If:
          branches[node] = isTrue(values[a[node]]) ? 1 : -1;
          if (branches[node] < 0) node = b[node];
          break;
        case Op.Else:
          node = b[node] - 1;
          break;
        case Op.End:
          tookFirst = branches[a[node]] > 0;
          break;
        case Op.Select:
          values[node] = values[tookFirst ? a[node] : b[node]];
          break;
        case Op.Unreachable:
          return { flags, branches, failure: failure ?? { node, code: 'limit' } };
        default: {
          const [x, y] = [a[node], b[node] < 0 ? a[node] : b[node]];
          record(node, operationStep(op[node], values[x], values[y], to, accuracy));
          if (!rounds && op[node] === Op.Atan2 && values[x] === ZERO && values[y] === ZERO)
            failure = { node, code: 'invalid' };
          if (last[x] === node) values[x] = ZERO;
          if (last[y] === node) values[y] = ZERO;
        }
      }
    }
  } catch (trouble) {
    if (trouble instanceof RangeError) return { flags, branches, failure, undecided: node };
    throw trouble;
  }
  return {
    flags,
    branches,
    failure,
    outputs: failure && !rounds ? undefined : outputs.map((output) => values[output]),
  };
}

/** Whether an input's two values meet its range and are related as the input model says. */
export function meetsInput(graph: Graph, input: number, { real, float }: Argument): boolean {
  const { range, whole, rounded, error = Rational.ZERO } = graph.inputs[input];
  if (whole && !real.isInteger) return false;
  if (
    range &&
    (real.compare(range.lo) < Number(range.loOpen ?? false) || range.hi.compare(real) < Number(range.hiOpen ?? false))
  )
    return false;
  const value = float instanceof Rational ? float : float.kind === 'finite' ? float.value : undefined;
  if (!value) return false;
  const rounding = graph.roundings[graph.rounding[input]];
  const round = (x: Rational): Rational => (rounding ? roundUnbounded(x, rounding.format, rounding.mode) : x);
  const [lo, hi] = [real.sub(error), real.add(error)].map((end) => (rounded ? round(end) : end));
  const isFloat = round(value).equals(value) && (rounded || floatInput(graph, input, value).kind === 'finite');
  return isFloat && lo.compare(value) <= 0 && value.compare(hi) <= 0;
}

function distance([a, b]: Bracket, [c, d]: Bracket): Bracket {
  const [lo, hi] = [a.sub(d), b.sub(c)];
  if (lo.sign >= 0) return [lo, hi];
  if (hi.sign <= 0) return [hi.neg(), lo.neg()];
  return [Rational.ZERO, hi.compare(lo.neg()) > 0 ? hi : lo.neg()];
}

function resultValue(floatValue: Value | undefined, realValue: Value | undefined): ResultValue {
  const [around, real] = [floatValue && bracketOf(floatValue), realValue && bracketOf(realValue)];
  const float = floatValue && 'kind' in floatValue ? floatValue : around && finite(around[0]);
  return { float, real, error: around && real && distance(around, real) };
}

const MAX_BITS = 8192;

/** In steps at low precision, of about a microsecond each. */
const MAX_WORK = 1.5e7;

/** The precisions to try: the first always, and the others while a run at that precision is affordable. */
function precisions({ size, op, roundings }: Graph): number[] {
  const digits = roundings.reduce((most, { format }) => Math.max(most, format.precision * Math.log2(format.radix)), 0);
  const series = op.subarray(0, size).reduce((count, code) => count + Number(code >= Op.Exp && code <= Op.Atanh), 0);
  const work = (bits: number): number => (size + (series * bits) / 4) * (1 + (bits / 2048) ** 1.6);
  const first = Math.ceil(digits) + 112;
  const all = [first];
  for (
    let bits = 2 ** Math.ceil(Math.log2(2 * first));
    bits <= Math.max(MAX_BITS, 4 * first) && work(bits) <= MAX_WORK;
    bits *= 2
  )
    all.push(bits);
  return all;
}

/** `digits` is the relative accuracy to aim for in each real result and each error. */
export function evaluate(graph: Graph, point: readonly Argument[], { digits = 20 } = {}): Evaluation {
  const ladder = precisions(graph);
  const longestFloat = graph.roundings.reduce((most, { format }) => Math.max(most, longestTie(format)), 0);
  const climb = (part: 'precondition' | 'real' | 'float', isGood: (run: Run) => boolean = () => true): Run => {
    // Products and sums of floats, as a fused multiply-add leaves unrounded, stay exact.
    const attempt = (bits: number): Run =>
      execute(graph, part, point, { bits, exactBits: 4 * bits + (part === 'float' ? 4 * longestFloat : 0) });
    let run = attempt(ladder[0]);
    for (let rung = 1; rung < ladder.length && (run.undecided !== undefined || !isGood(run)); rung++)
      run = attempt(ladder[rung]);
    return run;
  };

  const tolerance = Rational.power(10, -digits);
  const isAccurate = (x: Bracket | undefined): boolean => !x || x[1].sub(x[0]).compare(x[0].abs().mul(tolerance)) <= 0;
  const float = climb('float');
  const resultsOf = ({ outputs }: Run): ResultValue[] =>
    graph.results.map((_, i) => resultValue(float.outputs?.[i], outputs?.[i]));
  const real = climb('real', (run) =>
    resultsOf(run).every((result) => isAccurate(result.real) && isAccurate(result.error)),
  );

  const input = point.findIndex((argument, i) => !meetsInput(graph, i, argument));
  const precondition = input < 0 && graph.precondition >= 0 ? climb('precondition') : undefined;
  const fails = precondition && precondition.undecided === undefined && !precondition.outputs?.every(isTrue);
  const violation = input >= 0 ? { input } : fails ? 'precondition' : undefined;
  const flipped = float.branches.findIndex((taken, node) => taken * real.branches[node] < 0);
  return {
    admissible: precondition?.undecided === undefined ? !violation : undefined,
    violation,
    results: resultsOf(real),
    flags: FLAGS.filter((flag) => float.flags.has(flag)),
    floatFailure: float.failure,
    realFailure: real.failure,
    undecided: float.undecided ?? real.undecided,
    flipped: flipped < 0 ? undefined : flipped,
  };
}
