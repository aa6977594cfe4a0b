/** Follows items through calls and returns, for all calls of a function at once. */

import type { Location } from '../../../../syntax/program.js';
import { constructorOf, isClass } from '../../../../syntax/script/tree.js';
import { Bytes } from '../buffers.js';
import { Accessor, Arr, Closure, type Key, Native, nameOfKey, Obj } from '../objects.js';
import { Assignments } from './assignments.js';
import { isBuiltInPrototype } from './fields.js';
import { Bound, type Call, cached, IMPLICIT, type Item, isImplicit, isNewIn, Pool, type Values } from './items.js';
import { ANY_KEY, FOREIGN_KEY, isComputed, NUMBERED } from './syntax.js';

/** Calls that are taken together tell this many operands apart. */
const POOLED_OPERANDS = 6;
/** A built-in that is called through this many others may do anything. */
const MOST_DEPTH = 4;

export abstract class Tracer extends Assignments {
  private readonly inspected = new Set<Obj>();

  private readonly iterations = new Map<Values, Values>();

  /** Callers get these. */
  abstract give(values: Values): void;

  /** Code that is not run gets these. */
  abstract lose(values: Values, at: Location): void;

  /** Takes in the function's code, and connects it to a call. */
  protected abstract enter(callee: Item, call?: Call): void;

  /** Getters and conversions run where no value is followed, so all that it leads to are taken to be called. */
  protected wake(item: Item): void {
    if (item.code && !this.isSummarised(item)) this.enter(item);
    if (!item.object) this.callImplicit(item);
    const pending = item.object && isNewIn(this.inspected, item.object) ? [item.object] : [];
    for (let object = pending.pop(); object; object = pending.pop()) {
      if (object instanceof Native || object === this.cx.realm.global) continue;
      if (!object.isPrototype && this.hasImplicit(object)) this.callImplicit(this.itemOf(object));
      for (const { value } of object.cells.values())
        if (value instanceof Obj && isNewIn(this.inspected, value)) pending.push(value);
    }
  }

  private hasImplicit(object: Obj | null): boolean {
    if (!object || isBuiltInPrototype(object)) return false;
    for (const [key, { value }] of object.cells)
      if (value instanceof Accessor ? value.get instanceof Closure : isImplicit(key)) return true;
    return this.hasImplicit(object.prototype);
  }

  private callImplicit(item: Item): void {
    const call = { self: this.only(item), operands: [], result: this.nothing, at: this.cx.m.heading.at };
    this.callOwn(this.lookUp(item, IMPLICIT), call);
  }

  protected isSummarised({ object }: Item): boolean {
    return object !== undefined && this.cx.realm.summaries.has(object);
  }

  callAll(callees: Values, call: Call, seen = new Set<Item>()): void {
    this.each(callees, (callee) => isNewIn(seen, callee) && this.call(callee, call, seen));
  }

  /** Just the program's own functions: a built-in would make objects, and each of those might have such calls again. */
  protected callOwn(callees: Values, call: Call): void {
    this.expand(
      callees,
      (callee) => (callee === this.sink || (callee.code && !this.isSummarised(callee))) && this.call(callee, call),
    );
  }

  protected call(callee: Item, call: Call, seen = new Set<Item>()): void {
    const { operands, result, at, depth = 0 } = call;
    const { object } = callee;
    const summary = object && this.cx.realm.summaries.get(object);
    if (callee === this.sink) {
      this.pipe(this.union([call.self, ...operands]), this.sink.members);
      this.pipe(this.only(callee), result);
    } else if (callee instanceof Pool) this.pooled(callee, undefined, call);
    else if (callee instanceof Bound)
      this.callAll(callee.functions, { ...call, operands: [this.union(operands)] }, seen);
    else if (callee === this.outside) {
      for (const operand of operands) this.give(operand);
      this.pipe(this.only(callee), result);
    } else if (callee === this.unknown || (summary && depth >= MOST_DEPTH)) {
      for (const given of summary ? [call.self, ...operands] : operands) this.lose(given, at);
      this.pipe(this.only(this.unknown), result);
    } else if (summary) summary(this, { ...call, depth: depth + 1 });
    else if (object instanceof Native) this.callNative(object, call);
    else if (callee.code) {
      this.enter(callee, call);
      // A class without a constructor passes all on to the one that it extends.
      if (isClass(callee.code.node) && !constructorOf(callee.code.node))
        this.callAll(this.parentsOf(callee), call, seen);
    }
  }

  /** Without a summary, it keeps none of its operands. */
  private callNative({ effects, supply }: Native, { self, operands, result, at }: Call): void {
    if (effects.isUnknown) for (const given of operands) this.lose(given, at);
    if (effects.changesSelf) this.write(self, FOREIGN_KEY, this.nothing, at);
    if (effects.isView)
      this.expand(
        operands[0] ?? this.nothing,
        (item) => item.object instanceof Bytes && this.pipe(this.only(item), result),
      );
    this.pipe(
      effects.isUnknown ? this.only(this.unknown) : supply ? this.only(this.outside) : this.list(this.nothing),
      result,
    );
  }

  /** Each object is the `this` of its own methods only. */
  callMethod(receivers: Values, key: Key, call: Omit<Call, 'self'>): void {
    const selves = new Map<Item, Values>();
    this.each(receivers, (item) => {
      if (item instanceof Pool && item !== this.callables) {
        this.pooled(item, key, { ...call, self: this.nothing });
        return;
      }
      if (item.object instanceof Bytes) {
        // It stands for its views as well.
        if (!/^get|^slice$/.test(nameOfKey(key))) this.writeTo(item, ANY_KEY, this.nothing, call.at);
        this.pipe(this.only(item), call.result);
      }
      const use = (method: Item): void =>
        this.flows.add(
          cached(selves, method, this.flow, (self) => this.call(method, { ...call, self })),
          item === this.unknown ? this.outside : item,
        );
      this.each(this.lookUp(item, key), use);
      if (item === this.outside && isComputed(key)) this.each(this.read(this.prototypes.members, key), use);
    });
  }

  private pooled(pool: Pool, key: Key | undefined, call: Call): void {
    const shared = cached(
      pool.calls,
      key,
      (): Call => ({
        self: this.flow(),
        operands: Array.from({ length: POOLED_OPERANDS }, this.flow),
        result: this.flow(),
        at: call.at,
      }),
      (made) => (key === undefined ? this.callAll(pool.members, made) : this.callMethod(pool.members, key, made)),
    );
    this.pipe(call.self, shared.self);
    this.pipe(shared.result, call.result);
    this.pass(call.operands, shared.operands);
  }

  /** The last of the places takes all further operands. */
  protected pass(operands: readonly Values[], places: readonly Values[]): void {
    for (const [i, operand] of operands.entries()) {
      if (operand === this.nothing) continue;
      const from = Math.min(i, places.length - 1);
      for (const place of places.slice(from, i === operands.length - 1 ? undefined : from + 1))
        this.pipe(operand, place);
    }
  }

  resultsOf(getters: Values): Values {
    const result = this.flow();
    this.callOwn(getters, { self: this.nothing, operands: [], result, at: this.cx.m.heading.at });
    return result;
  }

  /** A new array. */
  list(elements: Values, parents = this.only(this.itemOf(this.cx.realm.prototypes.Array))): Values {
    const made = this.make(parents);
    this.store(made, NUMBERED, elements);
    return this.only(made);
  }

  butArrays(values: Values): Values {
    const others = this.flow();
    this.each(values, (item) => item.object instanceof Arr || this.flows.add(others, item));
    return others;
  }

  /** A list gives its elements, and anything else the `value`s that its iterator makes. */
  iterate(iterables: Values, at: Location): Values {
    if (iterables === this.nothing) return iterables;
    return cached(this.iterations, iterables, this.flow, (values) => {
      const [iterators, steps] = [this.flow(), this.flow()];
      this.callMethod(this.butArrays(iterables), Symbol.iterator, { operands: [], result: iterators, at });
      this.callMethod(iterators, 'next', { operands: [], result: steps, at });
      for (const part of [this.read(iterables, NUMBERED), this.read(steps, 'value')]) this.pipe(part, values);
    });
  }
}
