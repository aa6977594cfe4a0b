/** Reading and writing properties. */

import type { Location } from '../../../syntax/program.js';
import { force } from '../branches.js';
import { done, type Task } from '../task.js';
import { Choice, isTruth, type Truth, Unknown, type Value, whole } from '../values.js';
import { TypedArray, View } from './buffers.js';
import { call } from './calls.js';
import { OUT_OF_BOUNDS } from './computed.js';
import { isNumber } from './conversions.js';
import type { Execution } from './environment.js';
import { raise, refuseUnknown, unsupported } from './errors.js';
import { addElement, resize } from './lengths.js';
import {
  ABSENT,
  Accessor,
  Arr,
  hasDigit,
  isCode,
  isPrivate,
  type Key,
  Keys,
  nameOfKey,
  Obj,
  UNDEFINED,
  Undefined,
  UnknownData,
  UnknownElements,
} from './objects.js';

const plainness = new WeakMap<Choice, boolean>();

/** Whether a cell's value is the property's value, whichever way its tests went. */
function isPlain(value: Value): boolean {
  if (!(value instanceof Choice)) return value !== ABSENT && !(value instanceof Accessor);
  const pending = [value];
  for (let choice = pending.at(-1); choice; choice = pending.at(-1)) {
    const open = [choice.first, choice.second].filter(
      (side): side is Choice => side instanceof Choice && !plainness.has(side),
    );
    if (open.length > 0) pending.push(...open);
    else
      plainness.set(
        choice,
        [choice.first, choice.second].every((side) => (side instanceof Choice ? plainness.get(side) : isPlain(side))),
      );
    if (open.length === 0) pending.pop();
  }
  return plainness.get(value) === true;
}

/** Where the search for a property of a value starts. */
export function objectFor(cx: Execution, base: Value, key: Key, at: Location): Obj {
  const { prototypes } = cx.realm;
  if (base instanceof Obj) return base;
  if (base instanceof Unknown) return refuseUnknown(cx, base, at);
  if (base === null || base instanceof Undefined) {
    return raise(cx, `a use of \`.${nameOfKey(key)}\` of \`${base === null ? 'null' : 'undefined'}\``, at, base);
  }
  if (isNumber(base)) cx.arguments?.reconsider(base, key);
  return isNumber(base)
    ? prototypes.Number
    : isTruth(base)
      ? prototypes.Boolean
      : typeof base === 'string'
        ? prototypes.String
        : prototypes.Symbol;
}

/** Goes on with what the nearest of `start` and its prototypes holds under a key, which is `ABSENT` if none has it. */
function* lookUp(
  cx: Execution,
  start: Obj | null,
  key: Key,
  use: (found: Value) => Task<Value>,
  isRead = false,
): Task<Value> {
  const { m } = cx;
  for (let holder = start; holder; holder = holder.prototype) {
    const cell = holder.find(key);
    const found = cell ? m.read(cell) : ABSENT;
    if (!cell || found === ABSENT) continue;
    if (isRead) cx.reliance?.noteProperty(holder, key, cell.value);
    if (!(found instanceof Choice) || isPlain(found)) return yield* use(found);
    const { prototype } = holder;
    return yield* force(m, found, (each) => (each === ABSENT ? lookUp(cx, prototype, key, use, isRead) : use(each)));
  }
  return yield* use(ABSENT);
}

/** What stands for the properties that code which was not run may have added. */
function unknownOthers({ m }: Execution, object: Obj, key: Key): Unknown | undefined {
  for (let holder: Obj | null = object; holder; holder = holder.prototype) {
    if ((holder.cells.get(key)?.value ?? ABSENT) !== ABSENT && isPlain(holder.cell(key).value)) break;
    const others = m.read(holder.others);
    const isElement = hasDigit(key) || key === OUT_OF_BOUNDS;
    if (others instanceof Unknown && (isElement || !(others instanceof UnknownElements))) return others;
  }
  return undefined;
}

export function* getProperty(cx: Execution, base: Value, key: Key, at: Location, receiver?: Value): Task<Value> {
  const { m } = cx;
  if (base instanceof Obj) {
    const own = base.cells.get(key);
    const value = own ? m.read(own) : ABSENT;
    if (own && value !== ABSENT) cx.reliance?.noteProperty(base, key, own.value);
    if (isPlain(value)) return value;
    if (base instanceof TypedArray && typeof key === 'number' && key < base.size) return yield* base.load(cx, key, at);
  } else if (base instanceof Choice && !base.isNumber) {
    return yield* force(m, base, (each) => getProperty(cx, each, key, at));
  } else if (typeof base === 'string' && (key === 'length' || typeof key === 'number')) {
    return key === 'length' ? whole(base.length) : (base[key] ?? UNDEFINED);
  }
  const start = objectFor(cx, base, key, at);
  const read = (found: Value): Task<Value> => {
    if (found instanceof Accessor) return found.get ? call(cx, found.get, receiver ?? base, [], at) : done(UNDEFINED);
    if (found === ABSENT && isPrivate(key) && !cx.arguments?.objects.has(start)) raise(cx, FOREIGN, at);
    if (found === ABSENT) return done(missing(cx, start, key, at));
    const hiding = unknownOthers(cx, start, key);
    return done(hiding instanceof UnknownData && isCode(found) ? found : (hiding ?? found));
  };
  return yield* lookUp(cx, start, key, read, true);
}

const FOREIGN = 'a use of a private field of an object that lacks it';

function missing(cx: Execution, object: Obj, key: Key, at: Location): Value {
  const isIndex = typeof key === 'number' || key === OUT_OF_BOUNDS || key === '-1';
  const isArray = object instanceof Arr || object instanceof TypedArray;
  cx.reliance?.noteProperty(object, key, ABSENT);
  const assumed = isIndex && isArray ? undefined : cx.arguments?.absent(object, key, at);
  const origin =
    isIndex && isArray ? { what: 'an index out of bounds, or an element that was never set', at } : undefined;
  return unknownOthers(cx, object, key) ?? assumed ?? (origin ? new Undefined(origin) : UNDEFINED);
}

/** Whether it is among the keys of an object whose keys are known. */
function isListed({ m }: Execution, object: Obj, key: Key): boolean {
  const order = m.read(object.order);
  return order instanceof Keys && m.read(object.others) === ABSENT && Keys.toArray(order).includes(key);
}

export function* hasProperty(cx: Execution, object: Obj, key: Key, at: Location, isOwn = false): Task<Truth> {
  if (object instanceof TypedArray && typeof key === 'number') return key < object.size;
  const answer = (found: Value): Task<Value> => {
    const unknown = found === ABSENT ? missing(cx, object, key, at) : found;
    // A property that may have been changed may also have been added or deleted.
    const isDoubtful = unknown instanceof Unknown && !unknown.isOpaque && !isListed(cx, object, key);
    return isDoubtful ? refuseUnknown(cx, unknown, at) : done(found !== ABSENT);
  };
  const peek = (holder: Obj | null): Task<Value> => {
    // Asking whether an argument has a number is not reading that number.
    const { value: stored } = holder?.find(key) ?? { value: ABSENT };
    const further = (found: Value): Task<Value> =>
      found === ABSENT && !isOwn && holder?.prototype ? peek(holder.prototype) : answer(found);
    return stored instanceof Choice && !isPlain(stored) ? force(cx.m, cx.m.resolve(stored), further) : further(stored);
  };
  return (yield* peek(object)) as Truth;
}

const CONSTANT = unsupported('a store into a property that cannot be changed', 'remove it');

function inheritsConstant(object: Obj, key: Key): boolean {
  let holder = object.prototype;
  while (holder && (holder.cells.get(key)?.value ?? ABSENT) === ABSENT) holder = holder.prototype;
  return holder !== null && (holder.isFrozen || holder.readonlyKeys?.has(key) === true);
}

export function* setProperty(cx: Execution, base: Value, key: Key, value: Value, at: Location): Task<Value> {
  const { m } = cx;
  if (base instanceof Choice && !base.isNumber)
    return yield* force(m, base, (each) => setProperty(cx, each, key, value, at));
  const object = objectFor(cx, base, key, at);
  if (object !== base) return raise(cx, `a store into \`.${nameOfKey(key)}\` of something that is no object`, at);
  // A typed array ignores a store under any number that is not one of its indices.
  const isStray = object instanceof TypedArray && typeof key === 'string' && String(Number(key)) === key;
  if (key === OUT_OF_BOUNDS || isStray) m.fail('a store at an index out of bounds', at);
  if (object instanceof TypedArray && typeof key === 'number') {
    return key < object.size
      ? yield* object.store(cx, key, value, at)
      : m.fail('a store at an index out of bounds', at);
  }
  const isFixed =
    object.isFrozen ||
    object.readonlyKeys?.has(key) ||
    (object instanceof View && /^(length|buffer|byte)/.test(nameOfKey(key)));
  if (isFixed) m.obstacle(CONSTANT, at);
  cx.arguments?.checkStore(object, at);
  if (object instanceof Arr && key === 'length' && object.prototype !== cx.realm.prototypes.Arguments)
    return yield* resize(cx, object, value, at);
  if (m.role === 'prelude') cx.realm.noteProperty(object, key, value);

  const own = object.cell(key);
  if (isPlain(own.value)) {
    m.write(own, value);
    return null;
  }
  // An element that only some runs have is written like any other, since an array keeps no list of them.
  if (object instanceof Arr && typeof key === 'number') return yield* addElement(cx, object, key, value, at);
  return yield* lookUp(cx, object, key, function* (found): Task<Value> {
    if (found === ABSENT && isPrivate(key) && !cx.arguments?.objects.has(object)) raise(cx, FOREIGN, at);
    if (!(found instanceof Accessor)) {
      if (found !== ABSENT && inheritsConstant(object, key)) m.obstacle(CONSTANT, at);
      return yield* defineProperty(cx, object, key, value);
    }
    if (!found.set) return m.obstacle(unsupported('a store into a property that has only a getter', 'remove it'), at);
    yield* call(cx, found.set, object, [value], at);
    return null;
  });
}

/** Makes it an own property, whatever the prototypes have. */
export function* defineProperty(
  { m }: Execution,
  object: Obj,
  key: Key,
  value: Value,
  isEnumerable = true,
): Task<Value> {
  const cell = object.cell(key);
  if (isEnumerable && !isPrivate(key) && !isPlain(cell.value)) {
    yield* force(m, m.read(cell), (before) =>
      before !== ABSENT
        ? done(null)
        : force(m, m.read(object.order), () => {
            object.list(m, key);
            return done(null);
          }),
    );
  }
  m.write(cell, value);
  return null;
}

export function* isInstance(cx: Execution, value: Value, maker: Value, at: Location): Task<Value> {
  if (value instanceof Choice && !value.isNumber)
    return yield* force(cx.m, value, (each) => isInstance(cx, each, maker, at));
  if (value instanceof Unknown) return refuseUnknown(cx, value, at);
  for (let holder = maker instanceof Obj ? maker : null; holder; holder = holder.prototype) {
    const isOwnRule =
      holder !== cx.realm.prototypes.Function && (holder.cells.get(Symbol.hasInstance)?.value ?? ABSENT) !== ABSENT;
    if (isOwnRule) cx.m.obstacle(unsupported('`Symbol.hasInstance`'), at);
  }
  return yield* force(cx.m, yield* getProperty(cx, maker, 'prototype', at), (prototype) => {
    if (prototype instanceof Unknown) return refuseUnknown(cx, prototype, at);
    if (!(prototype instanceof Obj)) return raise(cx, '`instanceof` something that is no class', at);
    if (value instanceof Obj) cx.arguments?.askClass(value, prototype);
    let link = value instanceof Obj ? value.prototype : null;
    while (link && link !== prototype) link = link.prototype;
    return done(link !== null);
  });
}
