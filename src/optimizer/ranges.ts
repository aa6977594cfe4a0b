/** Encloses the real results. The search for the error leaves an enclosure behind, which is often far too wide. */

import type { Enclosure } from './analysis.js';
import type { Box, Cut } from './box.js';
import { coverOf, type Maximum } from './maximum.js';
import { FEW_SYMBOLS, type Objective } from './objective.js';
import type { Leaf } from './proof.js';
import { type Estimate, Search } from './search.js';
import { Splitter } from './split.js';

/** An end that overshoots the values seen by their whole spread is worth this many steps, and no end more than the most. */
const STEPS_PER_SPREAD = 4000;
const MOST_STEPS = 30_000;
const MOST_RESULTS = 16;

const AFFINE: Leaf = { kind: 'leaf', symbols: FEW_SYMBOLS, bernstein: false };

export function rangesOf(objective: Objective, maximum: Maximum): Enclosure[] {
  const { results, size } = objective.sweeper.tape.graph;
  const cover = coverOf(maximum);
  return results.map(({ node }, i) => {
    const lo = cover.reduce((least, { ranges }) => Math.min(least, ranges[i][0]), Infinity);
    const hi = cover.reduce((most, { ranges }) => Math.max(most, ranges[i][1]), -Infinity);
    if (results.length > MOST_RESULTS || 10 * size > MOST_STEPS) return [lo, hi];
    const seen = objective.valuesSeen[i];
    return [-tighten(objective, node, -1, -lo, seen), tighten(objective, node, 1, hi, seen)];
  });
}

/** Lowers `known`, a bound on `sign` times the real value of `node`. `seen` holds values that the probes met. */
function tighten({ sweeper }: Objective, node: number, sign: 1 | -1, known: number, seen?: Enclosure): number {
  const spread = seen ? Math.max(seen[1] - seen[0], 0.01 * Math.max(-seen[0], seen[1])) : 0;
  const reached = seen ? Math.max(sign * seen[0], sign * seen[1]) : -Infinity;
  const firstStep = sweeper.steps;
  const isWorthwhile = (bound: number): boolean =>
    sweeper.steps - firstStep + 10 * node < Math.min(MOST_STEPS, (STEPS_PER_SPREAD * (bound - reached)) / spread);
  if (!isWorthwhile(known)) return known;

  const splitter = new Splitter(sweeper);
  const search = new Search((box: Box): Estimate & { cut?: Cut } => {
    const outcome = sweeper.sweep(box, AFFINE);
    const end = sign > 0 ? sweeper.facts.r.hi(node) : -sweeper.facts.r.lo(node);
    const bound = outcome === true ? end : outcome === false ? -Infinity : Infinity;
    return { bound, leaf: AFFINE, cut: splitter.forNodes(box, [node], 'inputs') };
  });
  for (let { top } = search; top.estimate.cut && isWorthwhile(Math.min(known, top.priority)); { top } = search) {
    search.splitTop(top.estimate.cut);
  }
  return Math.min(known, search.top.priority);
}
