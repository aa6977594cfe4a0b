/** What an expression evaluates to while it is unfolded. */

import { Rational } from '../../fp754/rational.js';
import { SourceError } from '../../syntax/errors.js';
import type { Location } from '../../syntax/program.js';

/** A number that is the same in both runs and for all inputs, or else the index of its node. */
export type Scalar = Rational | number;

/** A Boolean that depends on the inputs or on the run. */
export class Test {
  constructor(readonly node: number) {}
}

export type Truth = boolean | Test;

export type Value = Scalar | Truth | Vector;

const FAN_BITS = 5;
const FAN = 1 << FAN_BITS;

/** Holds elements at the lowest level, and chunks above it. */
type Chunk = readonly (Chunk | Value)[];

/** -1 for a fraction. */
export const positionOf = (index: Rational): number => (index.isInteger ? Number(index.num) : -1);

/** An immutable array, kept as a wide tree so that a copy with one element replaced shares nearly all of it. */
export class Vector {
  private constructor(
    readonly length: number,
    /** The number of values that it holds at all depths, plus one for itself. */
    readonly weight: number,
    /** No element is nested deeper than this. */
    readonly depth: number,
    private readonly root: Chunk,
    private readonly shift: number,
  ) {}

  static of(elements: readonly Value[]): Vector {
    let [weight, depth] = [1, 1];
    for (const element of elements) {
      weight += weightOf(element);
      depth = Math.max(depth, depthOf(element) + 1);
    }
    let level: Chunk = elements;
    let shift = 0;
    for (; level.length > FAN; shift += FAN_BITS) {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / FAN) }, (_, i) => below.slice(i * FAN, (i + 1) * FAN));
    }
    return new Vector(elements.length, weight, depth, level, shift);
  }

  get(index: number): Value {
    let chunk = this.root;
    for (let shift = this.shift; shift > 0; shift -= FAN_BITS) chunk = chunk[(index >> shift) % FAN] as Chunk;
    return chunk[index % FAN] as Value;
  }

  /** Missing unless the index is a whole number within bounds. */
  at(index: Rational): Value | undefined {
    const position = positionOf(index);
    return position >= 0 && position < this.length ? this.get(position) : undefined;
  }

  with(index: number, element: Value): Vector {
    const replace = (chunk: Chunk, shift: number): Chunk => {
      const i = (index >> shift) % FAN;
      return chunk.with(i, shift === 0 ? element : replace(chunk[i] as Chunk, shift - FAN_BITS));
    };
    const weight = this.weight - weightOf(this.get(index)) + weightOf(element);
    const depth = Math.max(this.depth, depthOf(element) + 1);
    return new Vector(this.length, weight, depth, replace(this.root, this.shift), this.shift);
  }

  toArray(): Value[] {
    return Array.from({ length: this.length }, (_, index) => this.get(index));
  }

  /** The indices at which a vector of the same length may differ from this one. Shared chunks cost nothing. */
  *differences(other: Vector): Generator<number> {
    function* compare(mine: Chunk, theirs: Chunk, start: number, shift: number): Generator<number> {
      for (let i = 0; i < mine.length; i++) {
        if (mine[i] === theirs[i]) continue;
        if (shift === 0) yield start + i;
        else yield* compare(mine[i] as Chunk, theirs[i] as Chunk, start + (i << shift), shift - FAN_BITS);
      }
    }
    yield* compare(this.root, other.root, 0, this.shift);
  }
}

const weightOf = (value: Value): number => (value instanceof Vector ? value.weight : 1);
const depthOf = (value: Value): number => (value instanceof Vector ? value.depth : 0);

/** Zero in the real run and -0 in the float run. It is told from other known zeros by its identity. */
export const MINUS_ZERO = Rational.of(0n);

export const isScalar = (value: Value): value is Scalar => typeof value === 'number' || value instanceof Rational;
export const isTruth = (value: Value): value is Truth => typeof value === 'boolean' || value instanceof Test;

export function isSame(x: Value, y: Value): boolean {
  if (x === y) return true;
  if (x instanceof Rational) return y instanceof Rational && x.equals(y) && x !== MINUS_ZERO && y !== MINUS_ZERO;
  if (x instanceof Test) return y instanceof Test && x.node === y.node;
  if (!(x instanceof Vector && y instanceof Vector) || x.length !== y.length) return false;
  for (const index of x.differences(y)) if (!isSame(x.get(index), y.get(index))) return false;
  return true;
}

export function describe(value: Value): string {
  if (value instanceof Vector) return `an array of length ${value.length}`;
  return isScalar(value) ? 'a number' : 'a condition';
}

export function mismatch(value: Value, wanted: string, at: Location): never {
  throw new SourceError(`this is ${describe(value)}, but ${wanted} is needed here`, at);
}

export const asScalar = (value: Value, at: Location): Scalar =>
  isScalar(value) ? value : mismatch(value, 'a number', at);

export const asTruth = (value: Value, at: Location): Truth =>
  isTruth(value) ? value : mismatch(value, 'a condition such as x < y', at);

export const asVector = (value: Value, at: Location): Vector =>
  value instanceof Vector ? value : mismatch(value, 'an array', at);
