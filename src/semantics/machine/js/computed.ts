/** Computed keys: from the value between the brackets to each key that it may be. */

import { Rational } from '../../../fp754/rational.js';
import type { Location } from '../../../syntax/program.js';
import { force } from '../branches.js';
import { atIndex } from '../indices.js';
import type { Task } from '../task.js';
import { isFiniteNumber, Unknown, type Value } from '../values.js';
import { TypedArray } from './buffers.js';
import { toText } from './conversions.js';
import type { Execution } from './environment.js';
import { refuseUnknown, unsupported } from './errors.js';
import { ABSENT, Arr, Changed, canonical, type Key, Obj, PartlyUnknown } from './objects.js';

/** Goes on with the key that a value stands for. An index that is not known is tried at each place of `base`. */
export function* withKey(
  cx: Execution,
  base: Value,
  name: Value,
  at: Location,
  use: (key: Key, isKnown: boolean) => Task<Value>,
): Task<Value> {
  const { m } = cx;
  if (typeof name === 'symbol') return yield* use(name, true);
  if (name instanceof Rational && name.isInteger && name.sign >= 0 && name.num < 1e9)
    return yield* use(Number(name.num), true);
  // Where a table may gain any entry, as a cache does, a better key would not help.
  const others = base instanceof Obj && !(base instanceof Arr) ? base.others.value : ABSENT;
  const cause = others instanceof PartlyUnknown ? others.cause : others;
  const refuse = cause instanceof Changed ? (): never => refuseUnknown(cx, cause, at) : undefined;
  if (isFiniteNumber(name) && !(name instanceof Rational)) {
    const length = base instanceof TypedArray || base instanceof Arr ? m.read(base.cell('length')) : undefined;
    const end = length instanceof Rational ? Number(length.num) : undefined;
    const place = (position: number, isKnown: boolean): Task<Value> => {
      if (isKnown && !Number.isNaN(position)) return use(canonical(String(position)), true);
      // The two ends stand for all the places beyond them, of which only an array is known to have none.
      const isBeyond = !(position >= 0) || position === end;
      if (isBeyond && !(base instanceof Arr || base instanceof TypedArray))
        m.obstacle(unsupported('this key', 'keep it whole and not negative'), at);
      return use(isBeyond ? OUT_OF_BOUNDS : position, false);
    };
    return yield* atIndex(m, name, end, at, place, refuse);
  }
  return yield* force(m, yield* toText(cx, name, at), (text) =>
    text instanceof Unknown ? (refuse?.() ?? refuseUnknown(cx, text, at)) : use(canonical(text as string), true),
  );
}

/** Any index that an array lacks. */
export const OUT_OF_BOUNDS = Symbol('an index out of bounds');
