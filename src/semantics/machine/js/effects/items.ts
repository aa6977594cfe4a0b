/** What flows in the search for what functions change: objects, each of which may stand for many. */

import type { Class, Function as FunctionNode } from '@babel/types';
import type { Location } from '../../../../syntax/program.js';
import type { Environment } from '../environment.js';
import { Fn, hasDigit, isPrivate, type Key, type Obj } from '../objects.js';
import type { Flow } from './flows.js';
import { isComputed, NUMBERED } from './syntax.js';

export type Values = Flow<Item>;

export interface Code {
  readonly node: FunctionNode | Class;
  readonly environment: Environment;
}

/** One object of the heap, or all those that one place in the code makes. */
export class Item {
  /** What the code stores in it, and what it reads, by key. */
  readonly stores = new Map<Key, Values>();
  readonly reads = new Map<Key, Values>();
  /** Each is told of all its `stores`. */
  readonly watchers: ((key: Key, values: Values) => void)[] = [];
  parents?: Values;
  /** A flow of just this. */
  alone?: Values;
  /** Callers may have it. */
  isExposed = false;
  /** An object literal makes it, and its `stores` have all its keys. */
  isLiteral = false;
  /** It is the `prototype` of a function that the code makes. */
  isPrototype = false;

  constructor(
    readonly object?: Obj,
    readonly code?: Code,
  ) {}

  get isCode(): boolean {
    return (
      this.code !== undefined ||
      this.isPrototype ||
      this.object instanceof Fn ||
      this.object?.isPrototype === true ||
      this instanceof Setter
    );
  }

  /** One of these becomes a caller's object once it is exposed. */
  get isPlain(): boolean {
    return this.constructor === Item && !this.object && !this.code && !this.isPrototype;
  }
}

/** The functions that are called by a store under a key. */
export class Setter extends Item {
  constructor(
    readonly key: Key,
    readonly functions: Values,
  ) {
    super();
  }
}

/** Functions that have been given their first operands, so that any further one may go to any parameter. */
export class Bound extends Item {
  constructor(readonly functions: Values) {
    super();
  }
}

/** Any of its members. It flows in their place, and what is done to it is done to each of them just once. */
export class Pool extends Item {
  /** By the name of the method, or by `undefined` where the members themselves are called. */
  readonly calls = new Map<Key | undefined, Call>();

  /** `depth` is how many pools it was read from.  */
  constructor(
    readonly members: Values,
    readonly depth: number,
  ) {
    super();
  }
}

export interface Call {
  readonly self: Values;
  /** The last may go to any parameter from its own on. */
  readonly operands: readonly Values[];
  readonly result: Values;
  readonly at: Location;
  /** Its second operand as a key, if that is written out. */
  readonly key?: Key;
  /** Through how many built-ins, such as `apply`, it is made. */
  readonly depth?: number;
}

/** Under these private keys an item has its `Setter`s, */
export const SETTERS = Symbol('#setters');
/** the functions that are called on it without being named, */
export const IMPLICIT = Symbol('#implicit');
/** and the items whose properties are copied to it. */
export const SOURCES = Symbol('#sources');

export const isImplicit = (key: Key): boolean => key === 'valueOf' || key === 'toString' || key === Symbol.toPrimitive;

/** Whether two keys may be the same. */
export function overlap(p: Key, q: Key): boolean {
  if (p === q) return true;
  if (!isComputed(p)) return isComputed(q) && overlap(q, p);
  return p === NUMBERED ? isComputed(q) || hasDigit(q) : !isPrivate(q);
}

export function cached<K, V>(table: Map<K, V>, key: K, make: () => V, start?: (made: V) => void): V {
  let value = table.get(key);
  if (value === undefined) {
    value = make();
    table.set(key, value);
    start?.(value);
  }
  return value;
}

/** Adds a member, and says whether it is new. */
export const isNewIn = <T>(set: Set<T>, member: T): boolean => set.size < set.add(member).size;
