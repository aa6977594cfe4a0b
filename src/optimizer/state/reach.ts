/** Values that the state really takes. Any invariant holds them, so they are a first guess that is never too wide. */

import { EMPTY, hull, type Interval, mag, point, width } from '../../check/kernel/interval.js';
import type { Graph } from '../../semantics/graph.js';
import { Random } from '../witness/random.js';
import { type Choice, Simulation } from './simulation.js';

/** The nodes to evaluate in each run of calls. */
const WORK = 2e4;
const MOST_CALLS = 1024;
const SHRUNK = 0.6;
/** The inputs jump between the ends of their ranges, each time after this many calls. */
const PERIODS = [Infinity, Infinity, Infinity, Infinity, 1, 4, 16, 64];

export interface Reached {
  readonly states: readonly Interval[];
  /** Whether the second half of the calls added little. */
  readonly isLevel: boolean;
}

/** Whether some state has come to keep within much less than it went through. */
export function hasShrunk(always: Reached | undefined, later: Reached | undefined): boolean {
  return later?.states.some((values, i) => always && width(values) < SHRUNK * width(always.states[i])) ?? false;
}

/** For each state, as the calls after the first `from`, and up to `to`, begin. */
export function valuesReached(graph: Graph, from: number, to: number): Reached | undefined {
  const simulation = Simulation.of(graph);
  if (!simulation) return undefined;
  const { axes, states, fresh, simulator } = simulation;
  const random = new Random();
  const [reached, early] = [states.map(() => EMPTY), states.map(() => EMPTY)];
  const calls = Math.min(to, from + Math.min(MOST_CALLS, Math.ceil(WORK / graph.size)));
  for (const [run, period] of PERIODS.entries()) {
    const corner = (input: number): Choice => [
      (run < 2 ? run === 0 : random.chance(0.5)) ? axes[input].lo : axes[input].hi,
      0,
    ];
    simulation.start(states.map(({ input }) => corner(input)));
    let choices = fresh.map(corner);
    for (let call = 0; call < calls; call++) {
      for (const [i, { input }] of call >= from ? states.entries() : []) {
        const value = point(simulator.real.hi[input]);
        reached[i] = hull(reached[i], value);
        if (2 * call < from + calls) early[i] = hull(early[i], value);
      }
      if (call % period === period - 1) choices = fresh.map(corner);
      if (!simulation.attempt(choices) || simulator.hasFailed) break;
      simulation.keep(choices);
    }
  }
  return { states: reached, isLevel: reached.every((values, i) => mag(values) <= 1.25 * mag(early[i])) };
}
