/** `ArrayBuffer`s and the typed arrays that view them. Their bytes are little-endian, as on every platform that Node runs on today. */

import { binary16, binary32, binary64 } from '../../../fp754/format.js';
import { Rational } from '../../../fp754/rational.js';
import type { Location } from '../../../syntax/program.js';
import { Block, filledWith } from '../bits/memory.js';
import { toClampedByte, toInteger } from '../bits/script.js';
import { floatSlot, integerSlot, type SlotType } from '../bits/types.js';
import { force } from '../branches.js';
import { Cell } from '../heap.js';
import type { Join } from '../join.js';
import type { Machine } from '../machine.js';
import { operate } from '../numbers.js';
import { done, type Task } from '../task.js';
import { Choice, type Thing, type Unknown, type Value, whole } from '../values.js';
import { toNumber } from './conversions.js';
import type { Execution } from './environment.js';
import { Obj } from './objects.js';

/** By the middle of their names, as in `Float32Array` and `getFloat32`. */
export const ELEMENT_TYPES: ReadonlyMap<string, SlotType> = new Map([
  ['Float64', floatSlot(binary64)],
  ['Float32', floatSlot(binary32)],
  ['Float16', floatSlot(binary16)],
  ...[8, 16, 32].flatMap((bits): [string, SlotType][] => [
    [`Int${bits}`, integerSlot(bits, true)],
    [`Uint${bits}`, integerSlot(bits, false)],
  ]),
  ['Uint8Clamped', integerSlot(8, false)],
]);

/** A value as an element of that kind holds it. A double is the function's own format, whatever that is. */
export function* toElement(cx: Execution, kind: string, value: Value, at: Location): Task<Value> {
  const { m } = cx;
  const [type, x] = [ELEMENT_TYPES.get(kind) as SlotType, yield* toNumber(cx, value, at)];
  if (type.kind === 'float')
    return type.format === binary64 ? x : yield* operate(m, m.scopeIn(type.format, at), 'cast', at, [x]);
  return yield* kind === 'Uint8Clamped'
    ? toClampedByte(m, x, at)
    : toInteger(m, x, type as SlotType & { kind: 'integer' }, at);
}

/** An `ArrayBuffer`. */
export class Bytes extends Obj {
  /** Holds its `Block`. */
  readonly contents: Cell;

  constructor(
    prototype: Obj,
    readonly size: number,
    block?: Block,
  ) {
    super(prototype, block?.born);
    this.contents = new Cell(block ?? new Block(size, filledWith(Rational.ZERO)), this.born);
    if (Number.isFinite(size)) this.cell('byteLength').value = whole(size);
  }

  load({ m, reliance }: Execution, offset: number, type: SlotType, at: Location): Task<Value> {
    reliance?.noteBytes(this);
    return force(m, m.read(this.contents), (block) => (block as Block).load(m, offset, type, at));
  }

  store({ m }: Execution, offset: number, type: SlotType, value: Value, at: Location): Task<Value> {
    return force(m, m.read(this.contents), (block) => {
      (block as Block).store(m, offset, type, value, at);
      return done(null);
    });
  }

  forget(m: Machine, unknown: Unknown): void {
    m.write(this.contents, new Block(this.size, filledWith(unknown), this.born));
  }

  override merge(other: Thing, join: Join): Value | undefined {
    if (!(other instanceof Bytes && other.size === this.size && join.pair(this, other)))
      return other === this ? this : undefined;
    join.cells(this.contents, other.contents);
    return this;
  }
}

/** A `DataView`, or a typed array. */
export class View extends Obj {
  constructor(
    prototype: Obj,
    private readonly bytes: Bytes,
    readonly offset: number,
    readonly byteLength: number,
    born?: number,
  ) {
    super(prototype, born);
    this.cell('buffer').value = bytes;
    this.cell('byteOffset').value = whole(offset);
    if (Number.isFinite(byteLength)) this.cell('byteLength').value = whole(byteLength);
  }

  get buffer(): Bytes {
    return this.bytes.current;
  }

  /** Two views become one only if their buffers do. */
  override merge(other: Thing, join: Join): Value | undefined {
    const isAlike =
      other instanceof View &&
      this.isLike(other) &&
      other.offset === this.offset &&
      other.byteLength === this.byteLength;
    if (!isAlike || join.values(this.buffer, other.buffer) instanceof Choice) return other === this ? this : undefined;
    return other === this || join.pair(this, other) ? this : undefined;
  }
}

export class TypedArray extends View {
  readonly type: SlotType;

  /** An argument whose length nothing states has an infinite `size`. */
  constructor(
    prototype: Obj,
    readonly kind: string,
    buffer: Bytes,
    offset: number,
    readonly size: number,
    born?: number,
  ) {
    const type = ELEMENT_TYPES.get(kind) as SlotType;
    super(prototype, buffer, offset, size * type.size, born);
    this.type = type;
    if (Number.isFinite(size)) this.cell('length').value = whole(size);
  }

  load(cx: Execution, index: number, at: Location): Task<Value> {
    return this.buffer.load(cx, this.offset + index * this.type.size, this.type, at);
  }

  *store(cx: Execution, index: number, value: Value, at: Location): Task<Value> {
    return yield* this.buffer.store(
      cx,
      this.offset + index * this.type.size,
      this.type,
      yield* toElement(cx, this.kind, value, at),
      at,
    );
  }
}
