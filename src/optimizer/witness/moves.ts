/** Ways to choose a candidate, and to get from one to another. */

import { powerOfTwo } from '../../fp754/round.js';
import { binade } from '../doubles.js';
import type { Enclosure } from '../results.js';
import type { Random } from './random.js';
import { type Axis, type Candidate, FULL_OFFSET } from './space.js';

/** Picks a number from a range. `shared` is one random number for all inputs, so that they can move together. */
type Style = (lo: number, hi: number, random: Random, shared: number) => number;

const uniform: Style = (lo, hi, random) => random.between(lo, hi);

/** Uniform in the exponent, down to the subnormals where the range holds zero. */
const anyMagnitude: Style = (lo, hi, random, shared) => {
  const sign = lo >= 0 ? 1 : hi <= 0 ? -1 : random.sign();
  const [near, far] = sign > 0 ? [lo, hi] : [-hi, -lo];
  const [least, most] = [near, far].map((size) => binade(Math.max(size, Number.MIN_VALUE)));
  // Most of the exponents near zero are of no interest in a narrow format, so favour the large ones.
  return sign * random.between(1, 2) * powerOfTwo(Math.round(most - shared * shared * (most - least)));
};

const nearZero: Style = (lo, hi) => Math.max(lo, Math.min(hi, 0));
const farFromZero: Style = (lo, hi) => (-lo > hi ? lo : hi);
const anyEnd: Style = (lo, hi, random) => (random.chance(0.5) ? lo : hi);
const simple: Style = (_, __, random) => random.sign() * random.pick([0, 0.5, 1, 1, 2]);

/** From those that give the simplest inputs to those that tend to give the largest errors. */
const STYLES: readonly Style[] = [
  nearZero,
  simple,
  anyMagnitude,
  uniform,
  anyEnd,
  (lo) => lo,
  (_, hi) => hi,
  farFromZero,
];

type Box = readonly Enclosure[] | undefined;

function sample(axes: readonly Axis[], box: Box, styles: readonly Style[], random: Random): Candidate {
  const shared = random.unit();
  const floats = axes.map((axis, i) => {
    const [lo, hi] = box?.[i] ?? [axis.lo, axis.hi];
    return axis.snap(random.pick(styles)(Math.max(lo, axis.lo), Math.min(hi, axis.hi), random, shared));
  });
  return { floats, offsets: axes.map(() => 0) };
}

/** One in each style, from a box or else from the whole ranges. */
export function plainSamples(axes: readonly Axis[], box: Box, random: Random): Candidate[] {
  return STYLES.map((style) => sample(axes, box, [style], random));
}

export function anySample(axes: readonly Axis[], box: Box, random: Random): Candidate {
  return sample(axes, box, [random.pick(STYLES), random.pick([anyEnd, anyMagnitude, uniform, uniform])], random);
}

/** One with all its digits, away from the special points where roundings are exact. */
export const typicalSample = (axes: readonly Axis[], box: Box, random: Random): Candidate =>
  sample(axes, box, [uniform], random);

/** One whose squares or products underflow, as far as the ranges reach zero. The simulator is blind there. */
export function tinySample(axes: readonly Axis[], random: Random): Candidate {
  const { floats, offsets } = typicalSample(axes, undefined, random);
  const [depth, share] = [random.pick([0.51, 0.52, 0.6, 0.99]), random.pick([1, 1, 0.6])];
  const shrink = (x: number, axis: Axis): number => x * powerOfTwo(Math.round(depth * binade(axis.grid.ulp(0))));
  return { floats: floats.map((x, i) => (random.chance(share) ? axes[i].snap(shrink(x, axes[i])) : x)), offsets };
}

export function anyOffset(random: Random): number {
  return random.chance(0.6)
    ? random.sign() * FULL_OFFSET
    : random.chance(0.3)
      ? 0
      : Math.round(random.between(-2047, 2047)) / 2048;
}

/** While fewer than half of an input's bits change, second-order terms stay well below an ulp. */
export const linearBits = ({ grid }: Axis): number => Math.max(3, Math.min(23, (grid.bits >> 1) - 1));

/** Moves by up to `2^bits` steps, and back into the range rather than past its end. */
export function jitter(axis: Axis, x: number, bits: number, random: Random): number {
  const steps = random.sign() * (1 + random.below(powerOfTwo(bits)));
  const moved = axis.after(x, steps);
  return axis.snap(moved < axis.lo || moved > axis.hi ? axis.after(x, -steps) : moved);
}

function stride(axis: Axis, x: number, random: Random): number {
  const choice = random.unit();
  if (choice < 0.2) return axis.snap(random.pick(STYLES)(axis.lo, axis.hi, random, random.unit()));
  const scale = choice < 0.6 ? axis.hi / 2 - axis.lo / 2 : Math.abs(x) + axis.step(x);
  const halvings = random.below(random.chance(0.8) ? 10 : axis.grid.bits);
  return axis.snap(x + random.between(-2, 2) * scale * powerOfTwo(-halvings));
}

/** A move at any scale: of one input as a rule, or else of several, perhaps all by one factor. */
export function wander(axes: readonly Axis[], { floats, offsets }: Candidate, random: Random): Candidate {
  const first = random.below(axes.length);
  if (random.chance(0.7)) return { floats: floats.with(first, stride(axes[first], floats[first], random)), offsets };
  const share = random.pick([1 / axes.length, 0.5, 1]);
  const factor = random.chance(0.4) ? 2 ** (random.between(-1, 1) * random.pick([0.01, 0.3, 4, 60])) : undefined;
  const move = (x: number, i: number): number => (factor ? axes[i].snap(x * factor) : stride(axes[i], x, random));
  return { floats: floats.map((x, i) => (i === first || random.chance(share) ? move(x, i) : x)), offsets };
}

/** The move from one candidate to another, made twice more as a ratio: a few of these cross any range of exponents. */
export function pursue(axes: readonly Axis[], from: Candidate, { floats, offsets }: Candidate): Candidate {
  const further = (x: number, ratio: number): number => (ratio > 0 && Number.isFinite(ratio) ? x * ratio * ratio : x);
  return { floats: floats.map((x, i) => axes[i].snap(further(x, x / from.floats[i]))), offsets };
}

/** A move to a near neighbour, where the two runs may fall on different sides of an edge. */
export function nudge(axes: readonly Axis[], { floats, offsets }: Candidate, random: Random): Candidate {
  const share = Math.min(0.7, 2 / axes.length);
  return {
    floats: floats.map((x, i) => (random.chance(share) ? jitter(axes[i], x, random.below(3), random) : x)),
    offsets: offsets.map((offset) => (random.chance(share) ? anyOffset(random) : offset)),
  };
}
