/** Both runs of a step, call after call, in the witness search's quick arithmetic. */

import { Rational } from '../../fp754/rational.js';
import type { Graph } from '../../semantics/graph.js';
import { freshInputs, type State, statesOf } from '../../semantics/state/states.js';
import { byCall } from '../../semantics/state/unroll.js';
import type { Point } from '../results.js';
import { Simulator } from '../witness/simulator.js';
import { type Axis, axesOf } from '../witness/space.js';

/** A float for an input, and the place of the real value around it, as in a `Candidate`. */
export type Choice = readonly [float: number, offset: number];

export class Simulation {
  readonly simulator: Simulator;
  readonly states: readonly State[];
  readonly fresh: readonly number[];
  /** What each input has been given so far. */
  private given: Choice[][] = [];

  /** Missing if some range holds no input. */
  static of(graph: Graph): Simulation | undefined {
    const axes = axesOf(graph);
    return axes && new Simulation(graph, axes);
  }

  private constructor(
    readonly graph: Graph,
    readonly axes: readonly Axis[],
  ) {
    this.simulator = new Simulator(graph, axes);
    this.states = statesOf(graph);
    this.fresh = freshInputs(graph);
  }

  /** Takes a choice for each state. */
  start(choices: readonly Choice[]): void {
    this.given = this.graph.inputs.map(() => []);
    for (const [i, { input }] of this.states.entries()) {
      this.set(input, choices[i]);
      this.given[input].push(choices[i]);
    }
  }

  /** Runs the next call with a choice for each fresh input, and says whether they meet the precondition. */
  attempt(choices: readonly Choice[]): boolean {
    const { graph, fresh } = this;
    const { real, float } = this.simulator;
    for (let i = 0; i < fresh.length; i++) this.set(fresh[i], choices[i]);
    real.length = float.length = 0;
    real.failedAt = float.failedAt = -1;
    real.execute(graph.inputs.length, graph.bodyStart);
    if (real.failedAt >= 0 || (graph.precondition >= 0 && !real.holds(graph.precondition))) return false;
    float.execute(graph.bodyStart, graph.size);
    real.execute(graph.bodyStart, graph.size);
    return true;
  }

  /** Makes the last attempt, which had these choices, the call that counts. */
  keep(choices: readonly Choice[]): void {
    const { graph, states, fresh, simulator } = this;
    for (let i = 0; i < fresh.length; i++) this.given[fresh[i]].push(choices[i]);
    for (const column of [simulator.real.hi, simulator.real.lo, simulator.float.hi, simulator.float.lo]) {
      const next = states.map(({ result }) => column[graph.results[result].node]);
      for (let i = 0; i < states.length; i++) column[states[i].input] = next[i];
    }
  }

  /** A way to get the exact inputs of the first `calls` that were kept since the last start. */
  recording(): (calls: number) => Point {
    const { graph, axes, given } = this;
    return (calls) => {
      const exact = given.map((choices, input) =>
        choices.slice(0, calls).map(([float, offset]) => axes[input].at(Rational.fromDouble(float), offset)),
      );
      return byCall(graph, exact, calls);
    };
  }

  private set(input: number, [float, offset]: Choice): void {
    const { simulator, axes } = this;
    simulator.real.set(input, axes[input].displace(simulator.setFloat(input, float), offset));
  }
}
