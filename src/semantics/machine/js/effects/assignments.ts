/** Follows assignments to properties, through setters, and notes the objects of the heap that they write. */

import type { Location } from '../../../../syntax/program.js';
import { Bytes, View } from '../buffers.js';
import { HOSTED_FILE } from '../builtins/hosted/index.js';
import { ABSENT, Accessor, isCode, isPrivate, type Key, type Obj } from '../objects.js';
import { Fields } from './fields.js';
import {
  type Call,
  cached,
  type Item,
  isNewIn,
  overlap,
  Pool,
  SETTERS,
  Setter,
  SOURCES,
  type Values,
} from './items.js';
import { ANY_KEY, FOREIGN_KEY, isComputed } from './syntax.js';

const hasMethod = (object: Obj | null, key: Key): boolean =>
  object !== null && (isCode(object.cells.get(key)?.value ?? null) || hasMethod(object.prototype, key));

function hasSetter(object: Obj | null, key: Key): boolean {
  const { value } = object?.cells.get(key) ?? { value: ABSENT };
  return value === ABSENT ? !!object && hasSetter(object.prototype, key) : value instanceof Accessor && !!value.set;
}

export abstract class Assignments extends Fields {
  /** The properties that may be written, each with a place that may do it. */
  readonly properties = new Map<Obj, Map<Key, Location>>();
  private readonly sunkKeys = new Set<Key>();
  private readonly written = new Map<Item, Map<Key, Values>>();

  protected abstract callOwn(callees: Values, call: Call): void;

  /** An assignment to a property of any of these. */
  write(objects: Values, key: Key, values: Values, at: Location): void {
    this.each(objects, (item) => this.writeTo(item, key, values, at));
  }

  protected writeTo(item: Item, key: Key, values: Values, at: Location): void {
    const holder = this.holderOf(item);
    if (holder === this.sink) {
      this.store(holder, key, values);
      // Their data are forgotten anyway.
      if (this.cx.realm.methods.has(key) && isNewIn(this.sunkKeys, key))
        this.each(
          this.sink.members,
          ({ object }) => object && hasMethod(object, key) && !hasSetter(object, key) && this.note(object, key, at),
        );
    }
    if (holder === this.callables) return;
    const known = cached(this.written, holder, () => new Map<Key, Values>());
    const all = cached(known, key, this.flow, (flow) => {
      if (holder instanceof Pool) {
        this.write(holder.members, key, flow, at);
        return;
      }
      this.store(holder, key, flow);
      this.expand(this.lookUp(holder, SETTERS), (setter) => {
        if (!(setter instanceof Setter && overlap(key, setter.key))) return;
        const operands = [this.lookUp(holder, setter.key), this.nothing];
        this.callOwn(setter.functions, { self: this.only(holder), operands, result: this.nothing, at });
      });
      if (holder.object && !hasSetter(holder.object, key))
        this.note(holder.object, key === '__proto__' ? ANY_KEY : key, at);
    });
    this.pipe(values, all);
  }

  /** Defining or deleting a property goes past its setter. */
  redefine(objects: Values, key: Key, at: Location): void {
    const note = ({ object }: Item): unknown => object && hasSetter(object, key) && this.note(object, key, at);
    this.expand(objects, (item) => (item === this.sink ? this.each(this.sink.members, note) : note(item)));
  }

  protected note(target: Obj, key: Key, at: Location): void {
    const isElement =
      (target instanceof View || target instanceof Bytes) && (isComputed(key) || typeof key === 'number');
    const object = isElement && target instanceof View ? target.buffer : target;
    const [keys, written] = [
      cached(this.properties, object, () => new Map<Key, Location>()),
      isElement ? ANY_KEY : key,
    ];
    // Where a built-in does the writing, the program's own code is the better place to point at.
    if (!keys.has(written) || keys.get(written)?.file === HOSTED_FILE) keys.set(written, at);
  }

  /** Properties go from some objects to others, each under its own key. If it `isListed`, a key is one that its source has. */
  copy(from: Values, to: Values, at: Location, isListed = true): void {
    const [all, own] = [this.pool(0), this.pool(0)];
    this.pipe(from, all.members);
    this.each(from, (source) => source === this.outside || this.flows.add(own.members, source));
    // A caller is taken not to add to a class in this way.
    this.expand(to, (target) => this.store(target, SOURCES, this.only(target.isCode ? own : all)));
    this.withKeysOf(from, isListed, (key) => this.write(to, key, this.nothing, at));
  }

  /** The keys of some objects, each once. Only those of a literal are told apart, and only if that is `wanted`. */
  withKeysOf(objects: Values, wanted: boolean, use: (key: Key) => void): void {
    const keys = new Set<Key>();
    const add = (key: Key): void => {
      if (!isPrivate(key) && isNewIn(keys, key)) use(key);
    };
    this.expand(objects, (item) => {
      if (item === this.outside || item === this.unknown || item === this.sink) add(FOREIGN_KEY);
      else if (!(wanted && item.isLiteral)) add(ANY_KEY);
      else this.watch(item, (key) => add(key === SOURCES ? ANY_KEY : key));
    });
  }
}
