/** Refuses a loop as soon as it is plainly on course to pass a limit, rather than when it gets there. */

import type { Rational } from '../../fp754/rational.js';
import { toDouble } from '../../fp754/round.js';
import type { Location } from '../../syntax/program.js';
import { LIMITS, pastLimit } from './limits.js';
import type { Unfolding } from './scope.js';

interface Sample {
  readonly steps: number;
  /** How far the loop's test is from failing. */
  readonly gap: Rational;
  readonly nodes: number;
  readonly evaluations: number;
}

/** A forecast rests on this many steps, or on steps that have used this share of a limit. */
const EVIDENCE = { steps: 1024, share: 1 / 64 };

/** The steps of a triangular loop nest get cheaper, to a third or a quarter of the first on average. */
const MARGIN = 4;

export class Forecast {
  private readonly samples: Sample[] = [];

  constructor(
    private readonly unfolding: Unfolding,
    private readonly at: Location,
  ) {}

  /** Called each time that the number of steps has doubled. */
  check(steps: number, gap: Rational | undefined): void {
    if (gap === undefined) return;
    const { builder, effort } = this.unfolding;
    const now = { steps, gap, nodes: builder.size, evaluations: effort.evaluations };
    if (this.samples.push(now) < 4) return;
    const [earlier, last] = this.samples.slice(-3);
    const resources = ['nodes', 'evaluations'] as const;
    if (steps < EVIDENCE.steps && resources.every((used) => now[used] - last[used] < EVIDENCE.share * LIMITS[used]))
      return;

    const speed = (from: Sample, to: Sample): number => toDouble(from.gap.sub(to.gap)) / (to.steps - from.steps);
    if (speed(last, now) === 0 || speed(last, now) !== speed(earlier, last)) return;
    const remaining = speed(last, now) < 0 ? Number.POSITIVE_INFINITY : Math.floor(toDouble(gap) / speed(last, now));
    if (steps + remaining > LIMITS.steps) throw pastLimit('steps', this.at);
    for (const used of resources) {
      const perStep = (now[used] - last[used]) / (steps - last.steps);
      if (perStep * remaining > MARGIN * LIMITS[used]) throw effort.refusal(used, this.at);
    }
  }
}
