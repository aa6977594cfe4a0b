/** Where in the ranges the error can be large. The error itself is too noisy to climb on, but its promise is not. */

import type { Enclosure } from '../results.js';
import { chooseGreedily } from './greedy.js';
import { anySample, nudge, plainSamples, typicalSample, wander } from './moves.js';
import type { Lead, SearchState } from './scoring.js';
import type { Candidate } from './space.js';

const MOST_CROSSINGS = 6;
const MOST_TURNS = 24;
const NUDGES = 4;

/** The operations or tests whose jumps make a bound, and the box where they do. */
export interface Jump {
  readonly nodes: readonly number[];
  readonly box: readonly Enclosure[] | undefined;
}

/** The most promising place that a climb from the box finds, with that promise as its score. */
export function locate(state: SearchState, box: readonly Enclosure[] | undefined, effort: number): Lead | undefined {
  const { simulator, aimer, random } = state;
  const { axes } = simulator;
  const start = simulator.spent;
  let best: Lead | undefined;
  const consider = (candidate: Candidate, crossings: number, known?: number): Candidate => {
    const admitted = aimer.admit(candidate, crossings);
    const result = known ?? state.worstResult();
    const score = state.promise(result);
    if (score >= (best?.score ?? 0)) best = { candidate: admitted, result, score };
    return admitted;
  };

  const plain = box ? plainSamples(axes, box, random) : [];
  while (simulator.spent - start < (best ? effort / 8 : effort))
    consider(plain.pop() ?? anySample(axes, box, random), 12);

  while (best && simulator.spent - start < effort) {
    const { candidate, result } = best;
    const aims = aimer.hasJumps && random.chance(0.15);
    const next = aims && random.chance(0.4) ? anySample(axes, undefined, random) : wander(axes, candidate, random);
    const moved = consider(next, 2, result);
    if (!aims) continue;
    const atEdge = consider(aimer.aimAtAnyJump(moved), 1);
    for (let i = 0; i < 6; i++) consider(nudge(axes, atEdge, random), 0);
  }
  return best;
}

/**
 * A candidate at the edge of a jump, if the moves get there. Another input may be finer than the first, or may restore
 * the precondition that the first has broken, so they take turns.
 */
function approach({ simulator, aimer }: SearchState, from: Candidate, jump: number, aims: number): Candidate {
  let candidate = aimer.admit(from, MOST_CROSSINGS);
  for (let turn = 1; turn <= MOST_TURNS && simulator.admissible; turn++) {
    candidate = aimer.admit(aimer.aimAtJump(candidate, jump, true), 0);
    if (simulator.admissible && turn >= aims) break;
    if (!simulator.admissible) candidate = aimer.admit(candidate, MOST_CROSSINGS);
  }
  return candidate;
}

/**
 * Where the inputs' steps are far coarser than the error of a jump's operand, few of its edges have a float on which
 * the runs part. So this tries one edge after another, and gives those whose error is over `wanted`.
 */
export function* combEdges(state: SearchState, jump: Jump, wanted: number, effort: number): Generator<Candidate> {
  const { simulator, random } = state;
  const { axes } = simulator;
  // A lone input gets as near to an edge as it can in one move, so all the effort goes to further edges.
  const isLone = axes.filter(({ lo, hi }) => lo < hi).length === 1;
  for (const until = simulator.spent + effort; simulator.spent < until; ) {
    const start =
      isLone || random.chance(0.7) ? typicalSample(axes, undefined, random) : anySample(axes, jump.box, random);
    const atEdge = approach(state, start, random.pick(jump.nodes), isLone ? 1 : 1 + random.below(3));
    for (let i = 0, candidate = atEdge; i <= (isLone ? 0 : NUDGES); i++, candidate = nudge(axes, atEdge, random)) {
      if (i > 0) simulator.load(candidate);
      if (state.error(state.worstResult()) > wanted) yield candidate;
    }
  }
}

/**
 * The rounding errors at the most promising place may be unable to pull together. So this walks from a lead through
 * all the places that promise more than its error, and gives back the one whose greedy choice is best.
 */
export function roam(state: SearchState, from: Lead, effort: number): Lead | undefined {
  const { simulator, aimer, random } = state;
  const start = simulator.spent;
  let best: Lead | undefined;
  for (let here = from.candidate; simulator.spent - start < effort; ) {
    const next = aimer.admit(wander(simulator.axes, here, random), 1);
    if (state.promise(from.result) <= from.score) continue;
    here = next;
    const lead = chooseGreedily(state, here, from.result, { direction: random.sign(), tries: 16, narrowing: 0 });
    if (lead.score > (best?.score ?? 0)) best = lead;
  }
  return best;
}
