/** The data that a function takes to be as the top levels left them, though a caller could have stored others there. */

import { Rational } from '../../../fp754/rational.js';
import { Constant, NonFinite, type Value } from '../values.js';
import { ABSENT, Fn, isNullish, isPrivate, type Key, nameOfKey, type Obj } from './objects.js';
import type { Realm } from './realm.js';
import type { Surroundings } from './surroundings.js';

/** Whether it is a value that a top level may leave, and neither an input, an object nor unknown. */
const isDatum = (value: Value): boolean =>
  value instanceof Constant ||
  value instanceof Rational ||
  value instanceof NonFinite ||
  typeof value === 'boolean' ||
  typeof value === 'string' ||
  isNullish(value);

export class Reliance {
  private readonly keys = new Map<Obj, Set<Key>>();

  constructor(private readonly realm: Realm) {}

  /** To be called for each property that is read, with what its cell holds. */
  noteProperty(object: Obj, key: Key, stored: Value): void {
    if (!this.realm.exposed.has(object) || object.isFrozen || object.readonlyKeys?.has(key) || isPrivate(key)) return;
    if (this.realm.builtIns.has(object) || typeof key === 'symbol') return;
    if (stored === ABSENT ? !(object instanceof Fn || object.isPrototype) : isDatum(stored)) this.note(object, key);
  }

  /** The same for the bytes of a typed array, which freezing does not protect. */
  noteBytes(buffer: Obj): void {
    if (this.realm.exposed.has(buffer)) this.note(buffer, 0);
  }

  private note(object: Obj, key: Key): void {
    this.keys.set(object, (this.keys.get(object) ?? new Set()).add(key));
  }

  /** For the report, if anything was relied on. A table goes by its own name, however many rows it has. */
  premise(surroundings: Surroundings): string | undefined {
    const names = [...this.keys].flatMap(([object, keys]) => {
      const path = surroundings.pathTo(object);
      return [...keys].map((key) => {
        if (path === undefined)
          return typeof key === 'number' ? 'an array that callers can reach' : `the property ${nameOfKey(key)}`;
        const name = object instanceof Fn || object.isPrototype ? `${path}.${nameOfKey(key)}` : path;
        return name.replace(/(\[|\.#|\.buffer$).*/, '');
      });
    });
    return names.length > 0 ? `no other code changes ${[...new Set(names)].join(' or ')}` : undefined;
  }
}
