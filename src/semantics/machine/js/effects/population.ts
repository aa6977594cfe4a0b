/** The items of one search, and the flows that hold them. Where they would be many, fewer stand for them. */

import type { Location } from '../../../../syntax/program.js';
import type { Cell } from '../../heap.js';
import { Choice, Unknown, type Value } from '../../values.js';
import type { Execution } from '../environment.js';
import { Closure, Fn, Native, Obj } from '../objects.js';
import { Flow, Flows } from './flows.js';
import { type Code, cached, Item, isNewIn, Pool, type Values } from './items.js';
import { ANY_KEY } from './syntax.js';

/** The work of a search, and of a coarse one. */
const [MOST_WORK, MOST_COARSE_WORK] = [2_500_000, 20_000_000];
/** A flow with this many items takes no more that the code makes, or no more of any kind. */
const [MOST_MADE, MOST_ITEMS] = [16, 40];
/** Nor does a flow with this many take one that is in the surplus already. */
const MOST_SHARED = 3;
/** A property with more values than this has a pool for the rest, unless it is itself this deep in pools. */
const [MOST_VALUES, MOST_DEPTH] = [12, 1];

/** The place of a write that a coarse search only suspects. */
export const SOMEWHERE: Location = { line: 0, column: 0 };

export abstract class Population {
  readonly flows: Flows<Item>;
  /** Always empty. */
  readonly nothing: Values = new Flow();
  /** Every object that a caller makes, or that the code makes and lets a caller have. They are not told apart. */
  readonly outside = new Item();
  /** Every value that is not known. */
  readonly unknown = new Item();
  /** The functions that a computed key finds in a caller's object, or in a prototype. They are taken to be only called. */
  protected readonly callables: Pool;
  /** What full flows have turned away. */
  private readonly surplus = this.pool(MOST_DEPTH);
  private readonly surplusCode: Pool;
  /** In a coarse search those three are this one. Its members may be changed in any way, so nothing is worked out for each. */
  readonly sink?: Pool;
  private readonly items = new Map<Obj, Item>();
  private readonly inCells = new Map<Cell, Values>();
  private readonly concealed = new Map<Set<Obj>, Item[]>();
  private readonly awake = new Set<Item>();

  constructor(
    readonly cx: Execution,
    isCoarse: boolean,
  ) {
    this.flows = new Flows(isCoarse ? MOST_COARSE_WORK : MOST_WORK);
    this.sink = isCoarse ? this.surplus : undefined;
    this.surplusCode = this.sink ?? this.pool(MOST_DEPTH);
    this.callables = this.sink ?? this.pool(MOST_DEPTH);
    this.outside.isExposed = true;
    this.unknown.isExposed = true;
  }

  /** From now on callers may have it. */
  abstract expose(item: Item): void;

  /** The code has got hold of it. */
  protected abstract wake(item: Item): void;

  private readonly narrow = (item: Item, flow: Values): Item => {
    const { length } = flow.items;
    if (item === this.outside || item === this.unknown || item === this.callables) return item;
    if (item.isPlain) {
      if (length >= MOST_MADE && !item.isExposed) this.flows.later(() => this.expose(item));
      return length >= MOST_MADE || item.isExposed ? this.outside : item;
    }
    if (item === this.surplus || item === this.surplusCode) return item;
    const pool = item.isCode ? this.surplusCode : this.surplus;
    if (length < (flow.has(pool) || (!item.isCode && pool.members.has(item)) ? MOST_SHARED : MOST_ITEMS)) return item;
    this.flows.add(pool.members, item);
    return pool;
  };

  readonly flow = (): Values => new Flow(this.narrow);

  /** Once stored among a caller's objects under any key, they count as its own, or every method call might run them all. */
  readonly flowWithoutCallables = (): Values =>
    new Flow((item, flow) => (item === this.callables && !this.sink ? this.outside : this.narrow(item, flow)));

  /** For the elements of a table, which stay apart from all others if they are many. */
  protected table(depth: number, isSealed: boolean): Values {
    if (depth > (this.sink ? 0 : MOST_DEPTH)) return this.flow();
    let rest: Pool | undefined;
    return new Flow((given, flow) => {
      const item = isSealed ? this.seal(given) : given;
      if (flow.items.length < MOST_VALUES || !item.object || item.isCode) return this.narrow(item, flow);
      rest ??= this.pool(depth);
      this.flows.add(rest.members, item);
      return rest;
    });
  }

  protected readonly seal = (item: Item): Item => {
    if (!(item.code || item.object instanceof Fn || item === this.surplusCode)) return item;
    this.flows.add(this.callables.members, item);
    return this.callables;
  };

  protected pool(depth: number): Pool {
    return new Pool(new Flow(), depth);
  }

  only(item: Item): Values {
    if (!item.alone) {
      item.alone = new Flow();
      this.flows.add(item.alone, item);
    }
    return item.alone;
  }

  union(parts: readonly Values[]): Values {
    const filled = parts.filter((part) => part !== this.nothing);
    if (filled.length <= 1) return filled[0] ?? this.nothing;
    const all = this.flow();
    for (const part of filled) this.pipe(part, all);
    return all;
  }

  pipe(from: Values, to: Values): void {
    if (from !== this.nothing && to !== this.nothing) this.flows.pipe(from, to);
  }

  each(values: Values, listener: (item: Item) => void): void {
    if (values !== this.nothing) this.flows.each(values, listener);
  }

  /** The same, with the members of a pool in its place. */
  expand(values: Values, listener: (item: Item) => void, seen = new Set<Item>()): void {
    this.each(values, (item) => {
      if (!isNewIn(seen, item)) return;
      if (item instanceof Pool && item !== this.sink) this.expand(item.members, listener, seen);
      else listener(item);
    });
  }

  /** What one place in the code makes. */
  make(parents: Values, code?: Code): Item {
    const item = new Item(undefined, code);
    item.parents = this.flow();
    this.pipe(parents, item.parents);
    this.flows.later(() => this.wake(item));
    return item;
  }

  itemOf(object: Obj): Item {
    return cached(this.items, object, () => new Item(object, object instanceof Closure ? object : undefined));
  }

  /** A built-in such as `Math.sin` has nothing to do with objects, and is left out. */
  protected itemsIn(stored: Value | undefined): Item[] {
    const items: Item[] = [];
    const pending = stored instanceof Choice ? new Set<Value>([stored]) : [stored];
    for (const value of pending) {
      if (value instanceof Choice) (pending as Set<Value>).add(value.first).add(value.second);
      else if (value instanceof Obj && !(value instanceof Native && this.cx.realm.inert.has(value)))
        items.push(this.itemOf(value.current));
      else if (value instanceof Unknown) items.push(this.unknown, ...this.concealedBy(value));
    }
    return items;
  }

  /** The objects that it may be, and an item that holds them all at any depth. */
  protected concealedBy(unknown: Unknown): Item[] {
    const objects = this.cx.realm.concealed.get(unknown);
    if (!objects) return [];
    return cached(this.concealed, objects, () => {
      const [holder, contents] = [new Item(), this.flow()];
      const items = [holder, ...[...objects].map((object) => this.itemOf(object))];
      for (const item of items) this.flows.add(contents, item);
      holder.stores.set(ANY_KEY, contents);
      return items;
    });
  }

  /** Once solved: gives the objects that are among these or are stored in the heap, and notes those stored in unknown values. */
  protected conceal(roots: readonly Values[]): Set<Obj> {
    for (const [objects, [{ stores }]] of this.concealed) this.collect([...stores.values()], objects);
    return this.collect(
      [...roots, ...[...this.items.values()].flatMap(({ stores }) => [...stores.values()])],
      new Set(),
    );
  }

  /** Adds the objects of the heap that are among these, or in what the code makes. */
  private collect(roots: readonly Values[], objects: Set<Obj>): Set<Obj> {
    const pending = new Set(roots);
    for (const { items } of pending) {
      for (const item of items) {
        if (item.object) objects.add(item.object);
        else if (item instanceof Pool) pending.add(item.members);
        else if (item !== this.outside) for (const flow of item.stores.values()) pending.add(flow);
      }
    }
    return objects;
  }

  addValue(flow: Values, value: Value | undefined): void {
    for (const item of this.itemsIn(value)) {
      if (item.object && isNewIn(this.awake, item)) this.flows.later(() => this.wake(item));
      this.flows.add(flow, item);
    }
  }

  valuesOf(value: Value | undefined): Values {
    const flow = this.flow();
    this.addValue(flow, value);
    return flow.items.length > 0 ? flow : this.nothing;
  }

  inCell(cell: Cell): Values {
    return cached(this.inCells, cell, this.flow, (flow) => this.addValue(flow, cell.value));
  }
}
