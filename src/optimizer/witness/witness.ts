/** The search for the input with the largest error. */

import { doubleBelow } from '../../fp754/round.js';
import type { Graph } from '../../semantics/graph.js';
import type { Enclosure, Witness } from '../results.js';
import { confirm, polish, stronger } from './confirm.js';
import { evolve } from './evolve.js';
import { combEdges, locate, roam } from './locate.js';
import { tinySample } from './moves.js';
import { Random } from './random.js';
import { byScore, type Goal, type Lead, SearchState } from './scoring.js';
import { Simulator } from './simulator.js';
import { axesOf, type Candidate, toPoint } from './space.js';

export interface WitnessSettings extends Goal {
  /** The boxes where the bound peaks, highest first. The whole of the ranges is searched as well. */
  readonly peaks: readonly (readonly Enclosure[])[];
  /** The operations or tests whose jumps may make the bound, and that bound. */
  readonly jump?: { readonly nodes: readonly number[]; readonly bound: number };
  /** The search may stop at an error above this. */
  readonly target?: number;
  /** In evaluations of the graph. */
  readonly effort?: number;
}

/** Many evaluations of a small graph and few of a large one. */
const defaultEffort = ({ size }: Graph): number => Math.max(40, Math.min(40_000, 5e6 / size));

/** An error within this factor of a bound that a jump makes is that jump. */
const NEAR_JUMP = 1000;
const MOST_PLACES = 9;
const MOST_CONFIRMATIONS = 16;
const MOST_TINY_SAMPLES = 32;

/** An exact evaluation takes about as long as this many on the simulator. */
const EXACT_COST = 25;

/** Half the effort goes to short trials at several places, two in three of them from a peak; the rest to the best. */
function* leadsOf(state: SearchState, peaks: WitnessSettings['peaks'], effort: number): Generator<Lead> {
  const { simulator } = state;
  const boxes = peaks.length > 0 ? peaks : [simulator.axes.map(({ lo, hi }): Enclosure => [lo, hi])];
  const places = Math.max(1, Math.min(MOST_PLACES, Math.floor(effort / 500)));
  const leads: Lead[] = [];
  const kept = (lead: Lead): Lead => {
    leads.push(lead);
    leads.sort(byScore);
    return lead;
  };

  for (let i = 0; i < places; i++) {
    const box = i % 3 === 2 ? undefined : boxes[(i - Math.floor(i / 3)) % boxes.length];
    const place = locate(state, box, (0.3 * effort) / places);
    if (place) for (const direction of [1, -1]) yield kept(evolve(state, place, (0.1 * effort) / places, direction));
  }
  for (const lead of leads.slice(0, 2)) yield kept(evolve(state, lead, 0.1 * effort));
  while (leads.length > 0 && simulator.spent < effort) {
    yield kept(evolve(state, roam(state, leads[0], 0.04 * effort) ?? leads[0], 0.06 * effort));
  }
}

/** Gives nothing if no input that meets the precondition turns up. */
export function findWitness(graph: Graph, settings: WitnessSettings): Witness | undefined {
  const axes = axesOf(graph);
  if (!axes || graph.results.length === 0) return undefined;
  if (axes.length === 0) return confirm(graph, [], settings);
  const { peaks, target = Number.POSITIVE_INFINITY, effort = defaultEffort(graph) } = settings;
  const random = new Random();
  const simulator = new Simulator(graph, axes);
  const state = new SearchState(simulator, random, settings);

  let best: Witness | undefined;
  const record = (): number => (best ? doubleBelow(best.error) : -1);
  const submitted = new Set<Candidate>();
  const submit = ({ candidate, score }: Lead): void => {
    if (score <= 1.0001 * record() || submitted.has(candidate) || submitted.size >= MOST_CONFIRMATIONS) return;
    submitted.add(candidate);
    best = stronger(best, confirm(graph, toPoint(axes, candidate), settings));
  };

  const leads: Lead[] = [];
  for (const lead of leadsOf(state, peaks, effort)) {
    leads.push(lead);
    if (lead.score > target) submit(lead);
    if (record() > target) return best;
  }
  leads.sort(byScore).forEach(submit);
  const { nodes = [], bound = 0 } = settings.jump ?? {};
  const lacksJump = (): boolean => record() < bound / NEAR_JUMP;
  const attempt = (candidate: Candidate | undefined): void => {
    if (candidate) best = stronger(best, confirm(graph, toPoint(axes, candidate), settings));
  };
  const tinySamples = lacksJump() ? Math.min(MOST_TINY_SAMPLES, effort / EXACT_COST / 8) : 0;
  for (let i = 0; i < tinySamples; i++) attempt(tinySample(axes, random));
  const edges = combEdges(state, { nodes, box: peaks[0] }, bound / NEAR_JUMP, 2 * effort);
  for (let i = 0; i < MOST_CONFIRMATIONS && nodes.length > 0 && lacksJump(); i++) attempt(edges.next().value);

  // The simulator still tells where to look when the errors themselves are beyond it.
  const isBeyondSimulator = simulator.grids.some(({ bits }) => bits > 53) || record() < 1e-290;
  const place = isBeyondSimulator ? locate(state, peaks[0], 0.1 * effort) : undefined;
  const start = place && confirm(graph, toPoint(axes, place.candidate), settings);
  return stronger(best, start && polish(graph, axes, start, settings, effort / EXACT_COST, random));
}
