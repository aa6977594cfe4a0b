/** What code that is not followed may do with the items that it gets: a caller, or a function that is not known. */

import type { Node } from '@babel/types';
import type { Location } from '../../../../syntax/program.js';
import { isClass } from '../../../../syntax/script/tree.js';
import type { Value } from '../../values.js';
import type { Execution } from '../environment.js';
import { Accessor, Closure, Fn, Native, Obj } from '../objects.js';
import { isBuiltInPrototype } from './fields.js';
import { Flow } from './flows.js';
import { Bound, type Item, type Pool, Setter, type Values } from './items.js';
import { SOMEWHERE } from './population.js';
import { ANY_KEY, FOREIGN_KEY } from './syntax.js';
import { Tracer } from './tracer.js';

/** Whether it is meant for `new`. */
function isMaker({ node, cells }: Closure): boolean {
  const prototype = cells.get('prototype')?.value;
  return isClass(node) || (prototype instanceof Obj && prototype.cells.size > 1);
}

export abstract class Escapes extends Tracer {
  /** The closures that are given to code which is not run. */
  readonly escaped = new Set<Closure>();
  /** The objects of the heap that callers may have. */
  readonly exposed = new Set<Obj>();
  private readonly lost = new Set<Item>();
  private readonly given: Values = new Flow();
  private readonly offered: Values = new Flow();

  constructor(cx: Execution, isCoarse: boolean) {
    super(cx, isCoarse);
    const { sink } = this;
    if (sink) this.expand(sink.members, (item) => this.absorb(item, sink), new Set([sink]));
    const { prototypes } = cx.realm;
    this.expand(this.given, (item) => this.expose(item));
    this.give(this.offered);
    this.expand(this.offered, ({ object }) => object && this.use(object));
    this.watch(this.outside, (_, values) => this.give(values));
    this.give(this.prototypes.members);
    for (const prototype of [prototypes.Array, prototypes.TypedArray, prototypes.Function])
      this.addValue(this.prototypes.members, prototype);
  }

  give(values: Values): void {
    this.pipe(values, this.given);
  }

  /** They may call whatever it leads to, with any objects of their own. */
  expose(item: Item): void {
    const { object } = item;
    if (item.isExposed || item === this.sink || object instanceof Native || isBuiltInPrototype(object)) return;
    if (item instanceof Setter || item instanceof Bound) {
      this.give(item.functions);
      return;
    }
    // One that a built-in has made for the program, as `bind` does, may hold the program's objects.
    if (object instanceof Closure && this.cx.realm.isHosted(object) && !object.environment.site) return;
    item.isExposed = true;
    if (object) this.exposed.add(object);
    if (item.code) {
      this.callFromOutside(item, this.given);
      this.offer(this.handedOutBy(item.code.node));
    }
    if (item.isPlain) {
      this.merge(item);
      return;
    }
    this.watch(item, (_, values) => this.give(values));
    if (item.isPrototype || object?.isPrototype) this.flows.add(this.prototypes.members, item);
    for (const [key, cell] of object?.cells ?? []) {
      const { value } = cell;
      if (object?.hasVariables) this.give(this.inCell(cell));
      for (const part of value instanceof Accessor ? [value.get, value.set] : [value]) this.give(this.valuesOf(part));
      if (object?.isPrototype && value instanceof Obj && !(value instanceof Fn))
        this.store(this.outside, key, this.valuesOf(value));
    }
    this.give(this.parentsOf(item));
  }

  /** What some code returns from the variables around it, as `getSettings` does, and not from its `this` or operands. */
  protected abstract handedOutBy(code: Node): Values;

  /** These are exported or handed out, and so are meant for callers to use. */
  offer(values: Values): void {
    this.pipe(values, this.offered);
  }

  /** Callers may call its methods, those that it inherits, and those of what it holds. */
  private use(object: Obj): void {
    const isOwn = (each: Value | undefined): each is Closure =>
      each instanceof Closure && !this.cx.realm.isHosted(each);
    if (object.isPrototype || this.cx.realm.constants.has(object) || (object instanceof Fn && !isOwn(object))) return;
    for (const { value } of object.cells.values()) this.offer(this.valuesOf(value));
    const [self, operands] = [this.only(this.itemOf(object)), [this.only(this.outside)]];
    for (let holder: Obj | null = object; holder && !isBuiltInPrototype(holder); holder = holder.prototype) {
      for (const { value } of holder.cells.values())
        for (const method of value instanceof Accessor ? [value.get, value.set] : [value])
          if (isOwn(method) && !isMaker(method))
            this.call(this.itemOf(method), { self, operands, result: this.given, at: this.cx.m.heading.at });
    }
  }

  /** A function that is stored in an object may be called as its method. */
  private callFromOutside(item: Item, result: Values): void {
    const { object } = item;
    const owner =
      object instanceof Closure && !isMaker(object) && !object.owner?.isPrototype ? object.owner : undefined;
    const any = this.only(this.outside);
    this.call(item, {
      self: this.union([any, this.valuesOf(owner)]),
      operands: [any],
      result,
      at: this.cx.m.heading.at,
    });
  }

  /** It may be called with, be given and lead to whatever else is in the sink. */
  private absorb(item: Item, sink: Pool): void {
    const [{ object }, any, { at }] = [item, this.only(sink), this.cx.m.heading];
    if (item === this.unknown || object instanceof Native || isBuiltInPrototype(object) || this.isSummarised(item))
      return;
    if (item instanceof Setter || item instanceof Bound) this.pipe(item.functions, sink.members);
    if (item.code) this.call(item, { self: any, operands: [any], result: sink.members, at });
    if (object) this.note(object, FOREIGN_KEY, SOMEWHERE);
    for (const { value } of object?.cells.values() ?? [])
      for (const part of value instanceof Accessor ? [value.get, value.set] : [value])
        this.addValue(sink.members, part);
    this.watch(item, (_, values) => this.pipe(values, sink.members));
    this.pipe(this.parentsOf(item), sink.members);
    if (!item.isCode) this.store(item, ANY_KEY, any);
  }

  /** Code that is not run has been given these, and may change all that they hold and call all that it can. */
  lose(values: Values, at: Location): void {
    const lose = (item: Item): void => {
      const { object } = item;
      if (item === this.outside || item === this.unknown || object instanceof Native) return;
      if (object instanceof Closure) this.escaped.add(object);
      if (item instanceof Bound) this.lose(item.functions, at);
      else if (item.code) this.callFromOutside(item, this.nothing);
      else this.watch(item, (_, held) => this.lose(held, at));
      if (!object || item.code) return;
      this.writeTo(item, FOREIGN_KEY, this.nothing, at);
      for (const { value } of object.cells.values()) this.lose(this.valuesOf(value), at);
    };
    this.expand(values, lose, this.lost);
  }
}
