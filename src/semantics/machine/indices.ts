/** An index that is not known becomes a search among the places that it may stand for. */

import type { Rational } from '../../fp754/rational.js';
import type { Location } from '../../syntax/program.js';
import { less } from '../unfold/conditions.js';
import { isWhole } from '../unfold/whole.js';
import { asChoice, choose, force } from './branches.js';
import type { Machine } from './machine.js';
import { scalar } from './numbers.js';
import type { Task } from './task.js';
import { Choice, type Scalar, Symbolic, type Value, whole } from './values.js';

/**
 * Goes on with the position that an index stands for. One that is not known is found by binary search among the
 * positions from -1 to `length`, whose ends stand for all that lie beyond. A known one may be anywhere, and is NaN if
 * it is not whole. Without a `length`, the search goes as far as the index can. `refuse` gives the reason where the index
 * may not be whole, if there is a better one than that.
 */
export function* atIndex(
  m: Machine,
  value: Value,
  length: number | undefined,
  at: Location,
  use: (position: number, isKnown: boolean) => Task<Value>,
  refuse?: () => never,
): Task<Value> {
  const flag = m.resolve(asChoice(m, value instanceof Symbolic ? yield* value.toScalar(m, at) : value));
  if (flag instanceof Choice) return yield* force(m, flag, (each) => atIndex(m, each, length, at, use, refuse));
  const index = yield* scalar(m, flag, at);
  const known = m.enclosures.valueOf(index);
  if (known) return yield* use(known.isInteger ? Number(known.num) : Number.NaN, true);
  if (!isWhole(m.unfolding, index as number)) {
    refuse?.();
    m.obstacle(
      'an index that may not be a whole number is not supported; compute it from int inputs, or take its floor',
      at,
    );
  }
  const end = length ?? Number(m.enclosures.of(index)?.[1].floor() ?? Number.NaN) + 1;
  if (!(end <= MOST_ELEMENTS))
    m.obstacle(
      'this index has no plain limit, so the length of its array is not known; give it, as in `@range v[8] [0, 1]`',
      at,
    );
  const [last, place] = [Math.max(end, 0), (position: number) => use(position, false)];
  if (!m.enclosures.decidesTests) return yield* searchIndex(m, index, -1, last, at, place);
  const bracket = m.enclosures.trustsRanges ? m.enclosures.of(index) : undefined;
  const nearest = (x: Rational): number => Math.min(Math.max(Number(x.floor()), -1), last);
  const [lo, hi] = bracket?.map(nearest) ?? [-1, last];
  // The ends are tested for first, so that the elements between them join into one number.
  function between(from: number, to: number): Task<Value> {
    if (from === to || (from >= 0 && to < last)) return searchIndex(m, index, from, to, at, place);
    const middle = from < 0 ? 0 : last;
    return splitIndex(m, index, middle, at, (isBelow) => (isBelow ? between(from, middle - 1) : between(middle, to)));
  }
  return yield* between(lo, hi);
}

function splitIndex(
  m: Machine,
  index: Scalar,
  middle: number,
  at: Location,
  arm: (isBelow: boolean) => Task<Value>,
): Task<Value> {
  const lookup = { ...at, isIndex: true };
  return choose(m, less(m.scope, index, whole(middle), lookup), lookup, arm);
}

/** Goes on with the position from `first` to `last` that is nearest to a whole number. */
export function* searchIndex(
  m: Machine,
  index: Scalar,
  first: number,
  last: number,
  at: Location,
  use: (position: number) => Task<Value>,
): Task<Value> {
  if (first === last) return yield* use(first);
  const middle = Math.ceil((first + last) / 2);
  return yield* splitIndex(m, index, middle, at, (isBelow) =>
    searchIndex(m, index, isBelow ? first : middle, isBelow ? middle - 1 : last, at, use),
  );
}

/** An array may have this many elements. */
export const MOST_ELEMENTS = 1_000_000;
