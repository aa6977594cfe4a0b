/** Arrays exist only while a function is unfolded: the graph sees their elements. */

import { Rational } from '../../fp754/rational.js';
import type { Location } from '../../syntax/program.js';
import { FAILURE } from '../graph.js';
import { Refusal } from '../refusal.js';
import { abandon, choose } from './branches.js';
import { less } from './conditions.js';
import { LIMITS, pastLimit } from './limits.js';
import type { Environment } from './scope.js';
import type { Pending, Task } from './task.js';
import { asVector, positionOf, type Scalar, type Value, Vector } from './values.js';
import { isWhole } from './whole.js';

export const wholeNumber = (n: number): Rational => Rational.of(BigInt(n));

export function withinLimits(array: Vector, at: Location): Vector {
  if (array.weight > LIMITS.nodes) throw pastLimit('nodes', at);
  if (array.depth > LIMITS.rank) throw pastLimit('rank', at);
  return array;
}

/** Nests a list in row-major order into arrays of the given sizes. */
export function reshape(elements: readonly Value[], sizes: readonly number[], at: Location): Value {
  if (sizes.length === 0) return elements[0];
  const [length, ...inner] = sizes;
  const stride = elements.length / length;
  const row = (_: unknown, i: number): Value => reshape(elements.slice(i * stride, (i + 1) * stride), inner, at);
  return withinLimits(Vector.of(inner.length === 0 ? elements : Array.from({ length }, row)), at);
}

/** How many elements arrays of these sizes hold. */
export function elementCount(sizes: readonly number[], at: Location): number {
  if (sizes.length > LIMITS.rank) throw pastLimit('rank', at);
  let count = 1;
  for (const size of sizes) {
    count *= size;
    if (count > LIMITS.nodes) throw pastLimit('nodes', at);
  }
  return count;
}

/** The sizes of an array, outermost first, going by its first elements. */
export function sizesOf(value: Value): number[] {
  if (!(value instanceof Vector)) return [];
  return value.length === 0 ? [0] : [value.length, ...sizesOf(value.get(0))];
}

function outOfBounds({ unfolding }: Environment, index: string, { length }: Vector, at: Location): never {
  const remedy = length === 0 ? 'the array is empty' : `it must be a whole number from 0 to ${length - 1}`;
  return abandon(unfolding, FAILURE, new Refusal('invalid', `${index} is out of bounds: ${remedy}`, at));
}

function knownPosition(scope: Environment, array: Vector, index: Rational, at: Location): number {
  const position = positionOf(index);
  return position >= 0 && position < array.length ? position : outOfBounds(scope, `index ${index}`, array, at);
}

/**
 * Goes on with the position that an index stands for. One that is not known is found by binary search, with a
 * position past each end that no run may reach.
 */
function atPosition(
  scope: Environment,
  array: Vector,
  index: Scalar,
  at: Location,
  use: (position: number) => Pending,
): Pending {
  if (typeof index !== 'number') {
    return use(knownPosition(scope, array, index, at));
  }
  if (!isWhole(scope.unfolding, index)) {
    const message = 'an index that may not be a whole number; compute it from int inputs, or take its floor';
    throw new Refusal('unsupported', message, at);
  }
  const search = (first: number, last: number): Pending => {
    if (first === last)
      return first < 0 || first === array.length ? outOfBounds(scope, 'an index', array, at) : use(first);
    const middle = Math.ceil((first + last) / 2);
    const isBelow = less(scope, index, wholeNumber(middle), at);
    return choose(
      scope,
      isBelow,
      at,
      () => search(first, middle - 1),
      () => search(middle, last),
    );
  };
  return search(-1, array.length);
}

export function select(scope: Environment, from: Value, indices: readonly Scalar[], at: Location, level = 0): Pending {
  if (level === indices.length) return from;
  const array = asVector(from, at);
  const index = indices[level];
  if (typeof index !== 'number')
    return select(scope, array.get(knownPosition(scope, array, index, at)), indices, at, level + 1);
  return atPosition(scope, array, index, at, (i) => select(scope, array.get(i), indices, at, level + 1));
}

export function store(
  scope: Environment,
  into: Value,
  indices: readonly Scalar[],
  element: Value,
  at: Location,
): Pending {
  if (indices.length === 0) return element;
  const array = asVector(into, at);
  return atPosition(scope, array, indices[0], at, function* (i): Task {
    return withinLimits(array.with(i, yield store(scope, array.get(i), indices.slice(1), element, at)), at);
  });
}

/** The value of a size or a dimension, which has to be known. */
export function knownCount(x: Scalar, what: string, at: Location): Rational {
  if (typeof x !== 'number') return x;
  throw new Refusal('unsupported', `${what} that is not an exact constant; fix the inputs that it depends on`, at);
}

export function sizeAlong(array: Vector, dimension: Scalar, at: Location): Rational {
  const sizes = sizesOf(array);
  const which = knownCount(dimension, 'a dimension', at);
  const size = which.isInteger ? sizes[Number(which.num)] : undefined;
  if (size !== undefined) return wholeNumber(size);
  throw new Refusal('invalid', `there is no dimension ${which}: this array's are 0 to ${sizes.length - 1}`, at);
}
