/** The search for the input with the largest error. */

import { doubleBelow } from '../../fp754/round.js';
import type { Graph } from '../../semantics/graph.js';
import type { Enclosure, Witness } from '../analysis.js';
import { confirm, polish, stronger } from './confirm.js';
import { byScore, type Goal, Hunt, type Lead } from './hunt.js';
import { Random } from './random.js';
import { Screen } from './screen.js';
import { axesOf, toPoint } from './space.js';

export interface WitnessSettings extends Goal {
  /** The boxes where the bound peaks, highest first. The whole of the ranges is searched as well. */
  readonly peaks: readonly (readonly Enclosure[])[];
  /** The search may stop at an error above this. */
  readonly target?: number;
  /** In evaluations of the graph. */
  readonly effort?: number;
}

/** Many evaluations of a small graph and few of a large one. */
export const defaultEffort = ({ size }: Graph, most: number): number =>
  Math.max(40, Math.min(most, (400 * most) / size));

const MOST_PLACES = 10;
const MOST_CONFIRMATIONS = 12;

/** An exact evaluation takes about as long as this many on the screen. */
const EXACT_COST = 25;

/** Nothing is found where no input that meets the precondition turns up. */
export function findWitness(graph: Graph, settings: WitnessSettings): Witness | undefined {
  const axes = axesOf(graph);
  if (!axes || graph.results.length === 0) return undefined;
  const { peaks, target = Number.POSITIVE_INFINITY, effort = defaultEffort(graph, 40_000) } = settings;
  const random = new Random();
  const screen = new Screen(graph, axes);
  const hunt = new Hunt(screen, settings, random);

  let best: Witness | undefined;
  const errorOfBest = (): number => (best ? doubleBelow(best.error) : -1);
  const confirmed = new Set<Lead['candidate']>();
  const submit = (leads: readonly Lead[], floor: number): boolean => {
    for (const { candidate, score } of leads.toSorted(byScore).slice(0, MOST_CONFIRMATIONS)) {
      if (score <= Math.max(floor, 1.0001 * errorOfBest()) || confirmed.has(candidate)) continue;
      confirmed.add(candidate);
      best = stronger(best, confirm(graph, toPoint(axes, candidate), settings));
    }
    return errorOfBest() > target;
  };

  // Two places in three start from a peak. Each gets a short trial in both directions, and the best get long ones.
  const count = Math.max(1, Math.min(MOST_PLACES, Math.floor(effort / 500)));
  const trials: { place: Lead; direction: number; lead: Lead }[] = [];
  for (let i = 0; i < count; i++) {
    const box =
      i % 3 === 2
        ? undefined
        : (peaks[(i - Math.floor(i / 3)) % peaks.length] ?? axes.map(({ lo, hi }): Enclosure => [lo, hi]));
    const place = hunt.locate(box, (0.35 * effort) / count);
    if (!place) continue;
    for (const direction of [1, -1])
      trials.push({ place, direction, lead: hunt.refine(place, direction, (0.125 * effort) / count) });
    if (
      submit(
        trials.map(({ lead }) => lead),
        target,
      )
    )
      return best;
  }
  trials.sort((x, y) => byScore(x.lead, y.lead));
  const finals = trials.slice(0, 3).map(({ lead, direction }) => hunt.refine(lead, direction, (0.4 * effort) / 3));
  if (submit([...finals, ...trials.map(({ lead }) => lead)], -1) || !best || axes.length === 0) return best;

  const isBeyondScreen = screen.grids.some(({ bits }) => bits > 53) || errorOfBest() < 1e-290;
  return isBeyondScreen ? polish(graph, axes, best, settings, Math.floor(effort / EXACT_COST), random) : best;
}
