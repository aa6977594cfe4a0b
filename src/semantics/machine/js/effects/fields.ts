/** Follows items through the properties of others, in no order. */

import { Unknown, type Value } from '../../values.js';
import { ABSENT, Accessor, Arr, Fn, hasDigit, type Key, type Obj, UnknownElements } from '../objects.js';
import { Flow } from './flows.js';
import {
  Bound,
  cached,
  IMPLICIT,
  type Item,
  isImplicit,
  overlap,
  Pool,
  SETTERS,
  Setter,
  SOURCES,
  type Values,
} from './items.js';
import { Population } from './population.js';
import { ANY_KEY, FOREIGN_KEY, isComputed, NUMBERED } from './syntax.js';

export const isBuiltInPrototype = (object: Obj | undefined): boolean => !!object?.isPrototype && !!object.supply;

const isLarge = (object: Obj | undefined): boolean => !!object && object.cells.size > (object instanceof Arr ? 12 : 40);

/** The keys of some reads, or stores, that may have to do with a store, or a read, under `key`. */
const rivalsOf = (key: Key, others: ReadonlyMap<Key, Values>): Key[] =>
  isComputed(key) || key === SOURCES
    ? [...others.keys()]
    : [key, ANY_KEY, NUMBERED, FOREIGN_KEY, SOURCES].filter((other) => others.has(other));

export abstract class Fields extends Population {
  /** The prototypes that a caller's object may have. */
  protected readonly prototypes = this.pool(0);
  private readonly readings = new Map<Values, Map<Key, Values>>();

  /** What these getters may give. */
  abstract resultsOf(getters: Values): Values;

  /** The item that has its properties. */
  protected holderOf(item: Item): Item {
    return item.isExposed && item.isPlain ? this.outside : item;
  }

  parentsOf(item: Item): Values {
    if (item === this.sink) return this.only(item);
    if (this.holderOf(item) === this.outside) return this.only(this.prototypes);
    if (!item.parents) {
      const parents = this.flow();
      item.parents = parents;
      this.addValue(parents, item instanceof Bound ? this.cx.realm.prototypes.Function : item.object?.prototype);
      if (item instanceof Pool) this.each(item.members, (member) => this.pipe(this.parentsOf(member), parents));
    }
    return item.parents;
  }

  read(objects: Values, key: Key): Values {
    if (objects === this.nothing) return objects;
    const known = cached(this.readings, objects, () => new Map<Key, Values>());
    return cached(known, key, this.flow, (values) =>
      this.each(objects, (item) => this.pipe(this.lookUp(item, key), values)),
    );
  }

  lookUp(item: Item, key: Key): Values {
    if (item === this.sink) return key === SETTERS || key === IMPLICIT ? this.nothing : this.only(item);
    if (key === '__proto__') return this.parentsOf(item);
    const holder = item === this.unknown ? item : this.holderOf(item);
    const known = holder.reads.get(key);
    if (known) return known;
    const isTable = isComputed(key) && (holder instanceof Pool || holder === this.outside || isLarge(holder.object));
    const values = isTable
      ? this.table(holder instanceof Pool ? holder.depth + 1 : 0, holder === this.outside)
      : this.flow();
    holder.reads.set(key, values);
    const addFrom = (others: Values, to = values): void =>
      this.each(others, (other) => this.pipe(this.lookUp(other, key), to));
    if (holder.isExposed && holder.isPlain && key !== SETTERS && key !== IMPLICIT) this.flows.add(values, holder);
    if (isComputed(key) && (holder === this.prototypes || isBuiltInPrototype(holder.object))) return values;
    if (holder === this.callables) addFrom(this.only(this.itemOf(this.cx.realm.prototypes.Function)));
    else if (holder instanceof Pool) addFrom(holder.members);
    else if (holder === this.unknown) addFrom(this.only(this.outside));
    else {
      const sealed = isComputed(key) ? new Flow(this.seal) : values;
      this.pipe(sealed, values);
      for (const other of rivalsOf(key, holder.stores))
        this.connect(other, holder.stores.get(other) as Values, key, values);
      if (!(holder.object && this.addPresent(holder.object, key, values))) addFrom(this.parentsOf(holder), sealed);
    }
    return values;
  }

  /** Lets a read find what a store puts there. */
  private connect(storeKey: Key, stored: Values, readKey: Key, found: Values): void {
    if (storeKey === 'prototype' && isComputed(readKey)) return;
    if (overlap(storeKey, readKey)) this.pipe(stored, found);
    else if (storeKey === SOURCES && readKey !== SETTERS)
      this.each(stored, (source) => this.pipe(this.lookUp(source, readKey), found));
  }

  /** Adds what an object of the heap has now, and says whether that hides what it inherits. */
  private addPresent(object: Obj, key: Key, values: Values): boolean {
    const add = (value: Value): void => {
      if (value instanceof Accessor) this.pipe(this.resultsOf(this.valuesOf(value.get)), values);
      else if (!(value instanceof Unknown && isBuiltInPrototype(object))) this.addValue(values, value);
    };
    if (key === SETTERS || key === IMPLICIT) {
      for (const [name, { value }] of isBuiltInPrototype(object) ? [] : object.cells) {
        if (key === IMPLICIT) this.addValue(values, value instanceof Accessor ? value.get : isImplicit(name) && value);
        else if (value instanceof Accessor && value.set)
          this.flows.add(values, new Setter(name, this.valuesOf(value.set)));
      }
      return false;
    }
    // An index finds no method such as `applyMatrix4`, and no computed key finds a function's prototype.
    const isHidden = (name: Key): boolean =>
      (key === NUMBERED && typeof name === 'string' && object.isPrototype) ||
      (name === 'prototype' && object instanceof Fn);
    const cells = isComputed(key)
      ? [...object.cells].flatMap(([name, cell]) => (overlap(key, name) && !isHidden(name) ? [cell] : []))
      : [object.hasVariables ? object.cell(key) : object.find(key)];
    for (const cell of cells) {
      if (cell && object.hasVariables) this.pipe(this.inCell(cell), values);
      if (cell) add(cell.value);
    }
    const [others, isThere] = [object.others.value, !isComputed(key) && (cells[0]?.value ?? ABSENT) !== ABSENT];
    if (others instanceof Unknown && isComputed(key)) this.addValue(values, others);
    else if (others instanceof Unknown && !isThere && (hasDigit(key) || !(others instanceof UnknownElements)))
      for (const item of this.concealedBy(others)) this.flows.add(values, item);
    return isThere;
  }

  /** Makes these what a property may hold, as a literal does. */
  store(item: Item, key: Key, values: Values): void {
    if (item === this.sink) this.pipe(values, this.sink.members);
    if (values === this.nothing || item === this.callables) return;
    const holder = this.holderOf(item);
    if (key === '__proto__') {
      this.pipe(values, holder === this.outside ? this.prototypes.members : this.parentsOf(holder));
      return;
    }
    const stored = cached(
      holder.stores,
      key,
      holder === this.outside && isComputed(key) ? this.flowWithoutCallables : this.flow,
      (flow) => {
        if (holder instanceof Pool) this.each(holder.members, (member) => this.store(member, key, flow));
        else
          for (const other of rivalsOf(key, holder.reads))
            this.connect(key, flow, other, holder.reads.get(other) as Values);
        if (holder.object?.hasVariables && !holder.object.isFrozen && !isComputed(key))
          this.pipe(flow, this.inCell(holder.object.cell(key)));
        if (isImplicit(key)) this.store(holder, IMPLICIT, flow);
        for (const watcher of [...holder.watchers]) watcher(key, flow);
      },
    );
    this.pipe(values, stored);
  }

  /** Tells `watcher` of all that the code stores in an item. */
  protected watch(item: Item, watcher: (key: Key, values: Values) => void): void {
    item.watchers.push(watcher);
    for (const [key, values] of [...item.stores]) watcher(key, values);
  }

  /** Makes an item that the code makes one with the callers' objects. */
  protected merge(item: Item): void {
    const { outside } = this;
    for (const watcher of item.watchers) watcher(FOREIGN_KEY, this.nothing);
    for (const [key, values] of item.stores) this.store(outside, key, values);
    for (const [key, values] of item.reads) this.pipe(this.lookUp(outside, key), values);
    if (item.parents) this.pipe(item.parents, this.prototypes.members);
  }
}
