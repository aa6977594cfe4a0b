/** Sets of reals between two ends, either of which may be missing. */

import type { Rational } from '../../fp754/rational.js';
import type { Range } from '../../syntax/program.js';

export interface End {
  readonly value: Rational;
  readonly open: boolean;
}

export interface Bounds {
  readonly lo?: End;
  readonly hi?: End;
}

/** Whether `p` lets in no more than `q` does, as a lower end (`side` -1) or as an upper one (1). */
const isTighter = (p: End, q: End, side: -1 | 1): boolean => {
  const order = q.value.compare(p.value);
  return order === 0 ? p.open : order === side;
};

const tighter = (x: End | undefined, y: End | undefined, side: -1 | 1): End | undefined =>
  x && y ? (isTighter(x, y, side) ? x : y) : (x ?? y);

export function intersection(p: Bounds, q: Bounds): Bounds {
  return { lo: tighter(p.lo, q.lo, -1), hi: tighter(p.hi, q.hi, 1) };
}

export function hull(p: Bounds, q: Bounds): Bounds {
  const looser = (x: End | undefined, y: End | undefined, side: -1 | 1): End | undefined =>
    x && y && (isTighter(x, y, side) ? y : x);
  return { lo: looser(p.lo, q.lo, -1), hi: looser(p.hi, q.hi, 1) };
}

/** Applies an increasing function to each end. */
export function mapEnds({ lo, hi }: Bounds, lower: (x: Rational) => Rational, upper = lower): Bounds {
  return { lo: lo && { ...lo, value: lower(lo.value) }, hi: hi && { ...hi, value: upper(hi.value) } };
}

export function negated({ lo, hi }: Bounds): Bounds {
  return mapEnds({ lo: hi, hi: lo }, (x) => x.neg());
}

export function boundsOf(range: Range | undefined): Bounds {
  if (range === undefined) return {};
  return { lo: { value: range.lo, open: range.loOpen ?? false }, hi: { value: range.hi, open: range.hiOpen ?? false } };
}

export function rangeOf({ lo, hi }: Bounds): Range | undefined {
  if (!lo || !hi) return undefined;
  if (!lo.open && !hi.open) return { lo: lo.value, hi: hi.value };
  return { lo: lo.value, hi: hi.value, ...(lo.open && { loOpen: true }), ...(hi.open && { hiOpen: true }) };
}
