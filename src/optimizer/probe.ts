/** Looks for points where the bound is high. No splitting can bring the bound below its value at a point. */

import type { Enclosure } from './analysis.js';

/** Probes keep this share of a range from its ends, which are often exceptional points such as the edge of a binade. */
const INSET = 6.1803e-7;
const CENTRE = 0.51803;
/** With more inputs than this, they are all moved together. */
const MANY_INPUTS = 32;

export interface Peak {
  readonly point: readonly number[];
  readonly value: number;
}

const within = ([lo, hi]: Enclosure, share: number): number =>
  Math.min(Math.max(lo * (1 - share) + hi * share, lo), hi);

/** Climbs from the middle of a box towards its best corner, one input at a time. */
export function climb(box: readonly Enclosure[], valueAt: (point: readonly number[]) => number): Peak {
  const visit = (point: number[]): Peak => ({ point, value: valueAt(point) });
  const better = (p: Peak, q: Peak): Peak => (q.value > p.value ? q : p);
  const diagonal = (share: number): Peak => visit(box.map((range) => within(range, share)));
  if (box.every(([lo, hi]) => lo === hi)) return diagonal(0);
  let peak = better(diagonal(CENTRE), diagonal(1 - INSET));
  if (box.length > MANY_INPUTS) return better(peak, diagonal(INSET));
  box.forEach((range, i) => {
    for (const x of [within(range, INSET), within(range, 1 - INSET)]) {
      if (x !== peak.point[i]) peak = better(peak, visit(peak.point.with(i, x)));
    }
  });
  return peak;
}
