/** Finds the numeric bound, and the cuts of the input box under which PVS will confirm it. */

import { Rational } from '../../fp754/rational.js';
import { doubleAbove, doubleBelow, toDouble } from '../../fp754/round.js';
import type { Box, Cut } from '../../optimizer/box.js';
import type { Proof } from '../../optimizer/proof.js';
import { type Estimate, Search } from '../../optimizer/search.js';
import { splitPoint } from '../../optimizer/split.js';
import type { Range } from '../../semantics/graph.js';
import { type Enclosure, isEmpty, type Known, max, min, rounded } from './enclosure.js';
import { costOf, enclose, type Problem } from './evaluate.js';
import { LIMITS } from './limits.js';
import { termsOf } from './terms.js';

function rangesIn({ inputs }: Problem, box: Box): Range[] {
  const ranges = inputs.map(({ range }) => range);
  for (let cut = box; cut; cut = cut.rest) {
    const { lo, hi } = ranges[cut.node];
    ranges[cut.node] = {
      lo: Number.isFinite(cut.lo) ? max(lo, Rational.fromDouble(cut.lo)) : lo,
      hi: Number.isFinite(cut.hi) ? min(hi, Rational.fromDouble(cut.hi)) : hi,
    };
  }
  return ranges;
}

const widthOf = ({ lo, hi }: Range): number => toDouble(hi.sub(lo));
const isInside = ({ lo, hi }: Range, at: number): boolean => doubleAbove(lo) < at && at < doubleBelow(hi);

/** An operand this much narrower than the input that it is compared with is as good as a constant. */
const THRESHOLD_RATIO = 1024;

/** Cuts just outside the band in which the runs can disagree on comparing an input with `threshold`. */
function beside(input: Known, threshold: Known): number[] {
  if (THRESHOLD_RATIO * widthOf(threshold) >= widthOf(input)) return [];
  const slack = input.err.add(threshold.err).mul(Rational.of(2n));
  const least = slack.sign > 0 ? slack : Rational.fromDouble(widthOf(input) * Number.EPSILON);
  return [doubleBelow(threshold.lo.sub(least)), doubleAbove(threshold.hi.add(least))];
}

interface Trial extends Estimate {
  readonly ranges: readonly Range[];
  /** Where a test on an input divides the box. */
  readonly threshold?: Cut;
}

function attempt(problem: Problem, ranges: readonly Range[]): Trial {
  const inputs = problem.inputs.map(({ error = Rational.ZERO, rounded: isRounded }, i): Enclosure => {
    const given = { lo: ranges[i].lo, hi: ranges[i].hi, err: error };
    return isRounded ? rounded(given, problem.format) : given;
  });
  const cuts: Cut[] = [];
  const result = enclose(problem, problem.routine, inputs, (left, right) => {
    const [input, threshold] = inputs.includes(left) ? [left, right] : [right, left];
    const node = inputs.indexOf(input);
    if (node >= 0) for (const at of beside(input, threshold)) cuts.push({ node, at });
  });
  const bound = !result ? Infinity : isEmpty(result) ? -Infinity : doubleAbove(result.err);
  return {
    bound,
    leaf: { kind: 'leaf', symbols: 0, bernstein: false },
    ranges,
    threshold: cuts.find(({ node, at }) => isInside(ranges[node], at)),
  };
}

/** Halves the input that has been cut the least, among those that the function uses. */
function bisection({ routine, inputs }: Problem, ranges: readonly Range[]): Cut | undefined {
  const cuts = termsOf(routine).flatMap((term) => {
    if (term.kind !== 'input') return [];
    const [range, span] = [ranges[term.index], widthOf(inputs[term.index].range)];
    const at = splitPoint(doubleAbove(range.lo), doubleBelow(range.hi), span);
    return at === undefined ? [] : [{ node: term.index, at, share: widthOf(range) / span }];
  });
  return cuts.sort((p, q) => q.share - p.share)[0];
}

/** A sliver at a box's centre: no amount of cutting bounds the box much lower than that. */
function sliverOf(ranges: readonly Range[]): Range[] {
  const along = (range: Range, share: number): Rational =>
    range.lo.add(range.hi.sub(range.lo).mul(Rational.fromDouble(share)));
  return ranges.map((range) => ({ lo: along(range, 0.5), hi: along(range, 0.5 + 2 ** -30) }));
}

/** A bound may be this much higher, if that takes fewer boxes. */
const TOLERANCE = 1.01;

/** A sliver is tried once in this many cuts. */
const SAMPLING_PERIOD = 4;

/** PVS reads a tree of cuts by recursion. */
const DEEPEST_CUT = 100;

export interface Found {
  readonly bound: number;
  readonly cuts: Proof;
}

/** Nothing, if some box has no bound within the limits. */
export function findBound(problem: Problem): Found | undefined {
  const boxes = Math.min(LIMITS.boxes, LIMITS.operations / costOf(problem));
  if (boxes < 1) return undefined;
  const search = new Search((box) => attempt(problem, rangesIn(problem, box)));
  let attained = 0;
  for (let turn = 0; search.boxes + 2 <= boxes; turn++) {
    const { estimate, priority, depth } = search.top;
    const sampled = turn % SAMPLING_PERIOD === 0 ? attempt(problem, sliverOf(estimate.ranges)).bound : 0;
    if (sampled < Infinity) attained = Math.max(attained, sampled);
    const cut = estimate.threshold ?? bisection(problem, estimate.ranges);
    if (!cut || priority <= TOLERANCE * attained || depth === DEEPEST_CUT) break;
    search.splitTop(cut);
  }
  const { priority } = search.top;
  if (TOLERANCE * priority === Infinity) return undefined;
  const { proof, leaves } = search.prune(TOLERANCE * priority);
  return { bound: leaves.reduce((bound, { estimate }) => Math.max(bound, estimate.bound), 0), cuts: proof };
}
