/** JavaScript's own values: `undefined`, objects, arrays and functions. */

import type { Class, Function as FunctionNode } from '@babel/types';
import type { Location } from '../../../syntax/program.js';
import { Allocation, Cell } from '../heap.js';
import type { Join } from '../join.js';
import type { Machine } from '../machine.js';
import type { Task } from '../task.js';
import { Thing, Unknown, type Value, whole } from '../values.js';
import type { Environment, Execution } from './environment.js';

/** An `undefined` remembers where it came from, if that is likely to be a mistake, to say so where it does harm. */
export class Undefined extends Thing {
  constructor(
    /** A noun phrase for a failure; or, if `isAssumed`, a sentence about something that was only taken to be missing. */
    readonly origin?: { readonly what: string; readonly at: Location; readonly isAssumed?: boolean },
  ) {
    super();
  }

  override merge(other: Thing): Value | undefined {
    return other instanceof Undefined && other.origin?.what === this.origin?.what ? this : undefined;
  }
}

export const UNDEFINED = new Undefined();

export const isNullish = (value: Value): boolean => value === null || value instanceof Undefined;

/** What the cell of a property holds while the object lacks it. It never leaves the cell. */
export const ABSENT = Symbol('absent');

export class Accessor extends Thing {
  constructor(
    readonly get?: Value,
    readonly set?: Value,
  ) {
    super();
  }
}

/** An array index is always a number here. A private name is a symbol whose description starts with `#`. */
export type Key = string | number | symbol;

export const canonical = (name: string): Key => (/^(0|[1-9]\d{0,8})$/.test(name) ? Number(name) : name);

export const nameOfKey = (key: Key): string =>
  typeof key === 'symbol' ? (key.description ?? 'a symbol') : String(key);

/** Whether the text of a number may be in it. */
export const hasDigit = (key: Key): boolean =>
  typeof key === 'number' || (typeof key === 'string' && /\d|NaN|Infinity/.test(key));

/** In an object's `others`, it stands for `cause` under some keys only. */
export abstract class PartlyUnknown extends Unknown {
  constructor(readonly cause: Unknown) {
    super(cause.reason, cause.at);
  }
}

/** Only keys with a digit in them may have been added. */
export class UnknownElements extends PartlyUnknown {}

/** None that hides a method has been added. */
export class UnknownData extends PartlyUnknown {}

/** A method, an accessor or a prototype. */
export const isCode = (value: Value): boolean =>
  value instanceof Fn || value instanceof Accessor || (value instanceof Obj && value.isPrototype);

/** A variable or a property that some code may write. */
export interface Place {
  /** A noun phrase. */
  readonly name: string;
  /** What it held before. */
  readonly former?: Value;
  /** Set where any entry of this object may be written, and not just the one. */
  readonly container?: Obj;
}

/** What a function may have changed since the top levels ran. `where` is a phrase such as "on line 3". */
export class Changed extends Unknown {
  constructor(
    readonly place: Place,
    readonly where: string,
  ) {
    super(`${place.name} may be changed ${where}; give it a @range, or set it before it is read`);
  }
}

export const isPrivate = (key: Key): boolean => typeof key === 'symbol' && key.description?.[0] === '#';

/** An object's enumerable keys, latest first. */
export class Keys extends Thing {
  constructor(
    readonly key: Key,
    readonly earlier: Keys | null,
  ) {
    super();
  }

  static toArray(keys: Keys | null): Key[] {
    const all: Key[] = [];
    for (let link = keys; link; link = link.earlier) all.push(link.key);
    return all.reverse();
  }

  override merge(other: Thing): Value | undefined {
    if (!(other instanceof Keys)) return undefined;
    let [mine, theirs]: (Keys | null)[] = [this, other];
    while (mine !== theirs && mine && theirs && mine.key === theirs.key)
      [mine, theirs] = [mine.earlier, theirs.earlier];
    return mine === theirs ? this : undefined;
  }
}

export class Obj extends Allocation {
  readonly cells = new Map<Key, Cell>();
  /** Holds its `Keys`, or null; or an `Unknown`, if code that was not run may have added or deleted one. */
  readonly order = new Cell(null, this.born);
  /** Holds an `Unknown` if code that was not run may have given it further properties. */
  readonly others = new Cell(ABSENT, this.born);
  /** What a property held before it was first looked at, for an argument or a built-in. */
  supply?: (key: Key) => Value;
  /** The keys that cannot be written. These two are set only where no other run can see the object without them. */
  readonlyKeys?: Set<Key>;
  isFrozen = false;
  /** Whether it is some function's `prototype`, or has been made another object's. */
  isPrototype = false;
  /** Whether its properties are variables too, as those of a namespace and of the global object are. */
  hasVariables = false;

  constructor(
    public prototype: Obj | null,
    born?: number,
  ) {
    super(born);
  }

  /** Nothing if it has never had the property. */
  find(key: Key): Cell | undefined {
    return this.cells.get(key) ?? (this.supply && this.cell(key));
  }

  cell(key: Key): Cell {
    let cell = this.cells.get(key);
    if (!cell) {
      cell = new Cell(this.supply?.(key) ?? ABSENT, this.born);
      this.cells.set(key, cell);
    }
    return cell;
  }

  /** Gives it a property that it is known to lack, or overwrites one that it is known to have. */
  define(m: Machine, key: Key, value: Value, isEnumerable = true): void {
    const cell = this.cell(key);
    if (cell.value === ABSENT && isEnumerable) this.list(m, key);
    m.write(cell, value);
  }

  /** The keys must not depend on a test. An array's indices are not listed. */
  list(m: Machine, key: Key): void {
    const order = m.read(this.order);
    if (!(order instanceof Unknown)) m.write(this.order, new Keys(key, order as Keys | null));
  }

  override merge(other: Thing, join: Join): Value | undefined {
    if (!(other instanceof Obj && this.isLike(other) && join.pair(this, other)))
      return other === this ? this : undefined;
    for (const key of new Set([...this.cells.keys(), ...other.cells.keys()]))
      join.cells(this.cell(key), other.cell(key));
    join.cells(this.order, other.order);
    return this;
  }

  protected isLike(other: Obj): boolean {
    const hasSameRules = other.isFrozen === this.isFrozen && !other.readonlyKeys && !this.readonlyKeys;
    return other.constructor === this.constructor && other.prototype === this.prototype && hasSameRules;
  }
}

/** Its `length` is a property like any other, which `setProperty` keeps up to date. */
export class Arr extends Obj {
  readonly length = this.cell('length');

  static of(m: Machine, prototype: Obj, elements: readonly Value[], born?: number): Arr {
    const array = new Arr(prototype, born);
    array.length.value = whole(elements.length);
    for (const [index, element] of elements.entries()) array.cells.set(index, m.cell(element, array.born));
    return array;
  }

  override list(m: Machine, key: Key): void {
    if (typeof key !== 'number') super.list(m, key);
  }

  protected override isLike(other: Obj): boolean {
    return super.isLike(other) && other.cells.size === this.cells.size;
  }
}

export abstract class Fn extends Obj {
  /** What a closure has captured is not merged, so it stays as it is. */
  override merge(other: Thing): Value | undefined {
    return other === this ? this : undefined;
  }
}

/** A function or a class of the program. */
export class Closure extends Fn {
  /** For a method: the object whose prototype `super` means. */
  home?: Obj;
  /** The object that the module made it a method of. */
  owner?: Obj;
  /** For a class: the keys of its instances' fields, by their declarations. */
  fieldKeys?: ReadonlyMap<object, Key>;

  constructor(
    prototype: Obj,
    readonly node: FunctionNode | Class,
    readonly environment: Environment,
  ) {
    super(prototype);
  }
}

export interface Call {
  readonly cx: Execution;
  readonly self: Value;
  /** Resolved. */
  readonly operands: readonly Value[];
  readonly at: Location;
  /** Set under `new`. */
  readonly newTarget?: Fn;
}

/** What a built-in does to the objects that it is given, where `effects/summaries.ts` does not say. */
export interface Effects {
  readonly changesSelf?: boolean;
  /** Its result may be a view of its first operand. */
  readonly isView?: boolean;
  /** It is not run, so it may do anything with them. */
  readonly isUnknown?: boolean;
}

export class Native extends Fn {
  constructor(
    prototype: Obj,
    readonly run: (call: Call) => Task<Value>,
    readonly effects: Effects = {},
  ) {
    super(prototype);
  }
}
