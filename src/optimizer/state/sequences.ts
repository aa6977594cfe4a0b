/**
 * The search for a sequence of inputs with a large error. A drive keeps the values large, where the ulps are. Near it,
 * each call takes the inputs whose rounding errors will have grown most by the last call.
 */

import type { Graph } from '../../semantics/graph.js';
import type { Point } from '../results.js';
import { Random } from '../witness/random.js';
import { type Axis, FULL_OFFSET } from '../witness/space.js';
import { type Choice, Simulation } from './simulation.js';

export interface Sequence {
  readonly calls: number;
  readonly point: () => Point;
}

export interface Observations {
  /** By call: the largest error of a result in that call or an earlier one. */
  readonly errors: readonly number[];
  readonly worst?: Sequence;
  /** The shortest sequence in whose last call a run fails. */
  readonly failing?: Sequence;
}

/** The nodes to evaluate in all. */
const WORK = 4e6;
const MOST_CALLS = 2048;
const TRIES = 8;
/** How far from the drive a try may be, as a share of the input's range. */
const JITTER = 2 ** -6;
/** With more inputs than this, their effects are not measured. */
const MOST_MEASURED = 32;

/** Where an input is in a call, from 0 to 1 of its range. A drive without an answer leaves each try to chance. */
type Drive = (input: number, callsLeft: number) => number | undefined;

const at = (axis: Axis, share: number): number => axis.snap(axis.lo * (1 - share) + axis.hi * share);

/** By input, and by the calls that follow: how a change in it changes the real value of `result`. */
function responsesOf(simulation: Simulation, result: number, calls: number): number[][] {
  const { graph, axes, states, fresh, simulator } = simulation;
  const { node } = graph.results[result];
  const middle = (input: number): Choice => [at(axes[input], 0.5), 0];
  const [start, steady] = [states.map(({ input }) => middle(input)), fresh.map(middle)];
  const follow = (changed: number): number[] => {
    simulation.start(start);
    const nudge = 2 ** -24 * (Math.abs(middle(Math.max(changed, 0))[0]) || 1);
    const values: number[] = [];
    for (let call = 0; call < calls; call++) {
      const isFresh = fresh.includes(changed);
      if (call === 0 && changed >= 0 && !isFresh) simulator.real.hi[changed] += nudge;
      const choices =
        call === 0 && isFresh ? steady.with(fresh.indexOf(changed), [at(axes[changed], 0.75), 0]) : steady;
      if (!simulation.attempt(choices) || simulator.hasFailed) break;
      values.push(simulator.real.hi[node]);
      simulation.keep(choices);
    }
    return changed < 0 ? values : values.map((value, call) => (value - baseline[call]) / nudge);
  };
  const baseline = follow(-1);
  return graph.inputs.map((_, input) => (graph.inputs.length > MOST_MEASURED ? [] : follow(input)));
}

/** Tries sequences of at most `most` calls, aiming at one result. Missing if some range holds no input. */
export function observe(graph: Graph, result: number, most: number): Observations | undefined {
  const simulation = Simulation.of(graph);
  if (!simulation) return undefined;
  const { axes, states, fresh, simulator } = simulation;
  const random = new Random();
  // A function whose source has no state reads its inputs once, before its endless loop.
  const isFed = fresh.length > 0 && !graph.results.some(({ hidden }) => hidden);
  const tries = isFed ? TRIES : 1;
  const calls = Math.max(1, Math.min(most, MOST_CALLS, Math.floor(WORK / (12 * TRIES * graph.size))));
  const responses = responsesOf(simulation, result, calls);
  const shown = graph.results.filter(({ hidden }) => !hidden);

  const choose = (input: number, share: number | undefined): Choice => {
    const near = share === undefined ? random.unit() : share + (share < 0.5 ? 1 : -1) * JITTER * random.unit();
    return [at(axes[input], near), random.sign() * FULL_OFFSET];
  };
  /** The error that the last attempt leaves in `result`, after so many more calls. */
  const promise = (callsLeft: number): number => {
    if (callsLeft === 0 || responses[states[0].input].length < callsLeft)
      return simulator.error(graph.results[result].node);
    return states.reduce(
      (sum, state) => sum + responses[state.input][callsLeft - 1] * simulator.error(graph.results[state.result].node),
      0,
    );
  };

  const errors = new Array<number>(calls).fill(0);
  let [worst, failing, record]: [Sequence | undefined, Sequence | undefined, number] = [undefined, undefined, -1];
  const follow = (drive: Drive, direction: number): void => {
    const corner = (): number | undefined => (random.chance(0.5) ? random.below(2) : undefined);
    simulation.start(states.map(({ input }) => choose(input, corner())));
    const pointOf = simulation.recording();
    for (let call = 1, last: Choice[] | undefined; call <= calls; call++) {
      let [best, highest]: [Choice[] | undefined, number] = [undefined, -Infinity];
      for (let i = 0; i < tries || (!best && i < 8 * TRIES); i++) {
        const choices = last ?? fresh.map((input) => choose(input, i < tries ? drive(input, calls - call) : undefined));
        if (!simulation.attempt(choices)) continue;
        const score = simulator.hasFailed ? Infinity : direction * promise(calls - call);
        if (!best || score > highest) [best, highest] = [choices, score];
      }
      if (!best) return;
      if (isFed) simulation.attempt(best);
      else last = best;
      const sequence = { calls: call, point: () => pointOf(call) };
      const error = shown.reduce((largest, { node }) => Math.max(largest, Math.abs(simulator.error(node))), 0);
      simulation.keep(best);
      if (simulator.hasFailed) {
        if (call < (failing?.calls ?? Infinity)) failing = sequence;
        return;
      }
      errors[call - 1] = Math.max(errors[call - 1], error);
      // A longer sequence must earn its length.
      if (error > record * (call > (worst?.calls ?? 0) ? 1.001 : 1)) [worst, record] = [sequence, error];
    }
  };

  const resonant =
    (sign: number): Drive =>
    (input, callsLeft) =>
      Number(sign * (responses[input][callsLeft] ?? 0) > 0);
  const drives: Drive[] = [() => 1, () => 0, resonant(1), resonant(-1), () => 0.5, () => undefined];
  for (let repeat = 0; repeat < TRIES / tries; repeat++) {
    for (const drive of drives) for (const direction of [1, -1]) follow(drive, direction);
  }
  for (let call = 1; call < calls; call++) errors[call] = Math.max(errors[call], errors[call - 1]);
  return { errors, worst, failing };
}
