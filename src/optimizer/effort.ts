/** How much a search may spend, and when more would not pay. Effort is counted in boxes and steps, never in time. */

import type { BoxEstimate } from './objective.js';
import type { SearchSettings } from './results.js';
import type { Cell } from './search.js';

export const DEFAULT_TOLERANCE = 0.01;

/** The default effort: this many boxes, and fewer for a large graph, so that they take about this many steps. */
export const DEFAULT_BOXES = 40_000;
export const DEFAULT_STEPS = 3e6;
/** A search that has taken fewer steps than this is cheap, and can afford to be thorough. */
export const FEW_STEPS = 6e4;
/** This many steps are worth spending to gain the tolerance. */
const STEPS_PER_TOLERANCE = 8e4;
/**
 * A bound may sit on a plateau before it falls, so the root of its gap to the probes, times `share`, counts as a gain to
 * come. Larger figures leave more plateaus, and waste more time on those that never fall.
 */
const EXPECTED_GAIN = { share: 0.025, most: 0.03, mostWhenDeep: 0.004, mostWhenUseless: 0.4 };
/** A bound this many times what probes and dives have reached is of no use, so leaving its plateau is worth much more. */
const USELESS = 1e4;
/** No gain is larger than the gap to what they have reached, but a dive may have settled a little too high. */
const SLACK_OF_GAP = 1.2;

export interface Effort extends SearchSettings {
  /** A multiple of the default effort. */
  readonly share?: number;
  /** Stop as soon as the bound is this low, and not before unless it cannot get there. */
  readonly target?: number;
  /** Asked now and then while the top box has no bound: `true` if it is certain never to get one. */
  readonly isHopeless?: (top: Cell<BoxEstimate>, boxes: number) => boolean;
}

/** Where a search stands. */
export interface Progress {
  readonly bound: number;
  /** The bound when it had half as many boxes. */
  readonly earlier: number;
  /** The highest value that probes and dives have reached, and the bound that is good enough. */
  readonly reached: number;
  readonly floor: number;
  /** Whether the top box is tiny. A plateau that goes down so far is hardly ever left. */
  readonly isDeep: boolean;
}

/** The share of the bound that as many steps again may be expected to gain. */
function expectedGain({ bound, earlier, reached, floor, isDeep }: Progress): number {
  const usual = isDeep ? EXPECTED_GAIN.mostWhenDeep : EXPECTED_GAIN.most;
  const most = bound > USELESS * floor && floor > 0 ? EXPECTED_GAIN.mostWhenUseless : usual;
  const pastPlateau = Math.min(EXPECTED_GAIN.share * Math.sqrt(bound / floor - 1), most);
  return Math.min(Math.max(earlier / bound - 1, pastPlateau), SLACK_OF_GAP * (bound / reached - 1));
}

/** Whether a search that has taken `steps` gains too slowly to go on. */
export function hasStalled(progress: Progress, tolerance: number, steps: number): boolean {
  return expectedGain(progress) < (tolerance * steps) / STEPS_PER_TOLERANCE;
}
