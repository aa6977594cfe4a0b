/** What a call leaves behind: what it returns, and what it has stored in its arguments. */

import { binary64 } from '../../../fp754/format.js';
import { Rational } from '../../../fp754/rational.js';
import type { Location } from '../../../syntax/program.js';
import type { Block } from '../bits/memory.js';
import type { Description } from '../descriptions.js';
import type { Journal } from '../heap.js';
import type { Inputs } from '../inputs.js';
import type { Output } from '../results.js';
import { refuseStore } from '../state.js';
import type { Task } from '../task.js';
import { Choice, isFiniteNumber, isTruth, Latent, type Thing, Unknown, type Value } from '../values.js';
import type { Arguments } from './arguments.js';
import { TypedArray } from './buffers.js';
import { NO_VALUE } from './calls.js';
import { isNumber } from './conversions.js';
import type { Execution } from './environment.js';
import { Arr, Fn, type Key, nameOfKey, Obj, Undefined } from './objects.js';

function mayBe(value: Value, test: (each: Value) => boolean): boolean {
  const pending = new Set([value]);
  for (const each of pending) if (each instanceof Choice) pending.add(each.first).add(each.second);
  return [...pending].some(test);
}

const formatOf = ({ type }: TypedArray): Pick<Output, 'format'> =>
  type.kind === 'float' && type.format !== binary64 ? { format: type.format } : {};

export class Outputs {
  private mustReturn = false;
  private readonly watched: { part: Description; before: Value; read: () => Task<Value> }[] = [];

  constructor(
    private readonly cx: Execution,
    private readonly given: Arguments,
    private readonly at: Location,
    private readonly inputs: Inputs,
  ) {}

  /** A variable of the surroundings. What is stored there is a result if the next call is to see it. */
  watch(part: Description, before: Value, read: () => Task<Value>): void {
    if (this.inputs.hasState) this.watched.push({ part, before, read });
  }

  *of(returned: Value, journal: Journal): Task<Output[]> {
    this.mustReturn = mayBe(returned, isFiniteNumber);
    const outputs: Output[] = [{ name: 'return', rank: [0], value: returned }];
    for (const [object, { part, partAt }] of this.given.objects) {
      if (object instanceof TypedArray) {
        const { size } = object.type;
        const slots = (object.buffer.contents.value as Block).slots().filter(({ cell }) => journal.others.has(cell));
        const indices = slots.flatMap(({ offset, type }) =>
          Array.from({ length: Math.ceil(type.size / size) }, (_, i) => Math.floor(offset / size) + i),
        );
        for (const index of new Set(indices))
          outputs.push({
            ...pick(partAt(index)),
            value: yield* object.load(this.cx, index, this.at),
            ...formatOf(object),
          });
      }
      for (const [key, cell] of object.cells) {
        if (journal.others.has(cell) && !(object instanceof Arr && key === 'length'))
          outputs.push({ ...pick(partAt(key)), value: cell.value });
      }
      const length = this.inputs.hasState && object instanceof Arr ? part.length() : undefined;
      const now = object instanceof Arr && object.length.value;
      const isResized = length !== undefined && !(now instanceof Rational && now.num === BigInt(length));
      if (isResized) refuseStore(this.cx.m, part.name, 'another length', this.at);
    }
    for (const { part, before, read } of this.watched) {
      const value = yield* read();
      if (value !== before) outputs.push({ ...pick(part), value });
    }
    const reference =
      this.inputs.hasState && outputs.slice(1).find(({ value }) => mayBe(value, (each) => each instanceof Obj));
    if (reference) refuseStore(this.cx.m, reference.name, 'an object or an array', this.at);
    for (const output of outputs.slice(1)) this.requireSameType(output);
    return outputs;
  }

  /** Every call is analysed with the type that a state has in the first. */
  private requireSameType({ name, value }: Output): void {
    const { m } = this.cx;
    const type = this.inputs.states.get(name);
    const isOther = (each: Value): boolean =>
      each instanceof Latent
        ? mayBe(m.resolve(each), isOther)
        : !(each instanceof Choice || each instanceof Unknown || (type === 'number' ? isNumber : isTruth)(each));
    if (type && mayBe(value, isOther))
      m.obstacle(
        `the state \`${name}\` starts as a ${type} but may be given something else; keep to one type`,
        this.at,
      );
  }

  *expand({ name, rank, value }: Output & { readonly value: Thing }): Task<readonly Output[]> {
    const { cx, at } = this;
    if (value instanceof Undefined) {
      const { origin } = value;
      if (origin?.isAssumed) return rank.length === 1 ? cx.m.obstacle(origin.what, origin.at) : [];
      const isWrong = origin && (origin.what.includes('out of bounds') || (this.mustReturn && rank.length === 1));
      return isWrong && (origin.what !== NO_VALUE || this.mustReturn) ? cx.m.fail(origin.what, origin.at) : [];
    }
    const argument = value instanceof Obj ? this.given.objects.get(value) : undefined;
    // An output that is also returned, as `this` often is, is listed once, under its own name.
    const isListed = argument && (argument.part.name === 'this' || !argument.part.isDescribed);
    if (!(value instanceof Obj) || value instanceof Fn || isListed) return [];
    const part = (key: Key, held: Value): Output =>
      typeof key === 'number'
        ? { name: `${name}[${key}]`, rank: [...rank, key], value: held }
        : { name: `${name}.${nameOfKey(key)}`, rank: [...rank, nameOfKey(key)], value: held };
    if (value instanceof TypedArray) {
      const parts: Output[] = [];
      const length = Number.isFinite(value.size) ? value.size : 0;
      for (let index = 0; index < length; index++)
        parts.push({ ...part(index, yield* value.load(cx, index, at)), ...formatOf(value) });
      return parts;
    }
    if (argument) for (const key of value instanceof Arr ? keysOfArray(value) : argument.part.fields) value.cell(key);
    const isData = ([key]: [Key, unknown]): boolean =>
      !(value instanceof Arr && key === 'length') && (typeof key !== 'symbol' || nameOfKey(key)[0] === '#');
    const data = [...value.cells].filter(isData);
    for (const [key, cell] of data) cx.reliance?.noteProperty(value, key, cell.value);
    return data.map(([key, cell]) => part(key, cell.value));
  }
}

const pick = ({ name, rank }: Pick<Output, 'name' | 'rank'>): Pick<Output, 'name' | 'rank'> => ({ name, rank });

const keysOfArray = ({ length: { value } }: Arr): number[] =>
  Array.from({ length: value instanceof Rational ? Number(value.num) : 0 }, (_, i) => i);
