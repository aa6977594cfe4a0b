/** Arithmetic on pointers, and the checks that an access through one must pass. */

import { Rational } from '../../../fp754/rational.js';
import type { Location, Relation } from '../../../syntax/program.js';
import { Op } from '../../graph.js';
import { unrounded } from '../../unfold/operations.js';
import { Spans } from '../bits/spans.js';
import { ANY, termOf, Word } from '../bits/word.js';
import { asChoice, choose, force } from '../branches.js';
import { MOST_ELEMENTS, searchIndex } from '../indices.js';
import type { Machine } from '../machine.js';
import { compare, scalar } from '../numbers.js';
import { done, type Task } from '../task.js';
import { Choice, type Scalar, type Truth, type Value } from '../values.js';
import type { Region } from './region.js';
import { FunctionPointer, isNull, misused, notSupported, Pointer, type Stride } from './values.js';
import type { Walker } from './walker.js';

const OUT_OF_BOUNDS = 'an index out of bounds';
const MISALIGNED = 'a misaligned access';

function withPointer(m: Machine, value: Value, at: Location, use: (pointer: Pointer) => Task<Value>): Task<Value> {
  if (value instanceof Pointer) return use(value);
  return force(m, m.resolve(value), (each) =>
    each instanceof Pointer ? use(each) : misused(m, each, 'this pointer', at),
  );
}

export const moved = (m: Machine, pointer: Value, bytes: number, at: Location): Task<Value> =>
  withPointer(m, pointer, at, ({ block, offset, strides }) => done(new Pointer(block, offset + bytes, strides)));

/** `count` steps of `size` bytes on. With a `length`, the count must be an index of an array that long. */
export function* advance(
  m: Machine,
  pointer: Value,
  count: Value,
  size: number,
  length: number | undefined,
  at: Location,
): Task<Value> {
  const flag = m.resolve(asChoice(m, count));
  if (flag instanceof Choice) return yield* force(m, flag, (each) => advance(m, pointer, each, size, length, at));
  const index = yield* scalar(m, flag, at);
  const known = m.enclosures.valueOf(index);
  if (known) {
    if (length !== undefined && (known.sign < 0 || known.num >= length)) m.fail(OUT_OF_BOUNDS, at);
    return known.sign === 0 ? pointer : yield* moved(m, pointer, Number(known.num) * size, at);
  }
  const stride = { index, size, length, span: new Spans(m).of(termOf(m, flag instanceof Word ? flag : index, ANY)) };
  return yield* withPointer(m, pointer, at, ({ block, offset, strides }) => {
    const sum = strides.length > 0 ? sumOf(m, strides[strides.length - 1], stride, at) : undefined;
    return done(new Pointer(block, offset, sum ? strides.with(-1, sum) : [...strides, stride]));
  });
}

/** The pointer, which a run fails to use unless it is a multiple of `alignment` bytes into its block. */
export function aligned(m: Machine, pointer: Value, alignment: number, at: Location): Task<Value> {
  return withPointer(m, pointer, at, (given) => {
    const { block, offset, strides } = given;
    if (offset % alignment !== 0) m.fail(MISALIGNED, at);
    if (strides.every(({ size }) => size % alignment === 0)) return done(given);
    return done(
      new Pointer(
        block,
        offset,
        strides.map((stride) => ({ ...stride, alignment })),
      ),
    );
  });
}

/** Two strides over the same elements are one, since only their sum must lie in the block. */
function sumOf(m: Machine, first: Stride, second: Stride, at: Location): Stride | undefined {
  if ((first.length ?? second.length) !== undefined || Math.abs(first.size) !== Math.abs(second.size)) return undefined;
  const isBack = first.size !== second.size;
  const [lo, hi] = isBack ? [-second.span[1], -second.span[0]] : second.span;
  const index = unrounded(m.scope, at, isBack ? Op.Sub : Op.Add, m.inSight(first.index), second.index);
  return { index, size: first.size, span: [first.span[0] + lo, first.span[1] + hi] };
}

/** The first and the last index of a stride that are in bounds. An argument of no stated length has no last. */
function boundsOf({ size, length }: Stride, block: Region, offset: number): [first: number, last: number] {
  if (length !== undefined) return [0, length - 1];
  const ends = [-offset / size, (block.size - 1 - offset) / size].sort((a, b) => a - b);
  return [Math.ceil(ends[0]) + 0, Math.floor(ends[1])];
}

/** The indices to search among: those that the stride may have, where one on each side stands for all out of bounds. */
function candidatesOf(m: Machine, { span }: Stride, [first, last]: readonly number[]): [number, number] {
  const within = (n: bigint): number => Math.max(first - 1, Math.min(Number(n), last + 1));
  const isWhole = m.unfolding.settings.version === 1 && Number.isFinite(last - first);
  return isWhole ? [first - 1, last + 1] : [within(span[0]), within(span[1])];
}

export interface Access {
  readonly size: number;
  readonly isWrite?: boolean;
  readonly at: Location;
}

/** Goes on with each place that the pointer may stand for, once it is known to be a place that may be accessed. */
export function locate(
  w: Walker,
  pointer: Value,
  access: Access,
  use: (block: Region, offset: number) => Task<Value>,
): Task<Value> {
  const { m } = w;
  const { at } = access;
  return withPointer(m, pointer, at, ({ block, offset: start, strides }) => {
    function from(next: number, offset: number): Task<Value> {
      const stride = strides[next];
      if (!stride) return checked(w, block, offset, access, use);
      const [first, last] = boundsOf(stride, block, offset);
      const [lo, hi] = candidatesOf(m, stride, [first, last]);
      if (!(hi - lo <= MOST_ELEMENTS)) {
        const advice = 'give it a length or a narrower range, as in `@range v[8] [0, 1]`';
        m.obstacle(`this index into ${block.origin.name} may have more than ${MOST_ELEMENTS} values; ${advice}`, at);
      }
      return searchIndex(m, m.inSight(stride.index), lo, hi, at, (i) => {
        if (i < first || i > last) m.fail(OUT_OF_BOUNDS, at);
        if ((i * stride.size) % (stride.alignment ?? 1) !== 0) m.fail(MISALIGNED, at);
        return from(next + 1, offset + i * stride.size);
      });
    }
    return from(0, start);
  });
}

function checked(
  { m, order }: Walker,
  block: Region,
  offset: number,
  { size, isWrite, at }: Access,
  use: (block: Region, offset: number) => Task<Value>,
): Task<Value> {
  const { origin, isFreed } = block;
  if (block.hasEnded) m.fail(`a use of ${origin.name} after its end`, at);
  if (offset < 0 && origin.reach) m.obstacle(notSupported(`an access before the start of ${origin.name}`), at);
  if (offset < 0 || offset + size > block.size) m.fail(OUT_OF_BOUNDS, at);
  if (isWrite && origin.isConstant) m.fail(`a store into ${origin.name}, which is constant,`, at);
  origin.reach?.(offset + size);
  order.access(block, offset, size, isWrite);
  if (!isFreed) return use(block, offset);
  return choose(m, m.read(isFreed) as Truth, at, (freed) =>
    freed ? m.fail('a use of freed memory', at) : use(block, offset),
  );
}

/** How far a pointer is into its block, in steps of `unit` bytes from `origin`. */
function positionOf(m: Machine, { offset, strides }: Pointer, origin: number, unit: number, at: Location): Scalar {
  const inUnits = (bytes: number): Rational => Rational.of(BigInt(bytes), BigInt(unit));
  return strides.reduce<Scalar>(
    (sum, { index, size }) => {
      const term = size === unit ? m.inSight(index) : unrounded(m.scope, at, Op.Mul, m.inSight(index), inUnits(size));
      return sum instanceof Rational && sum.sign === 0 ? term : unrounded(m.scope, at, Op.Add, sum, term);
    },
    inUnits(offset - origin),
  );
}

const withBoth = (m: Machine, left: Value, right: Value, use: (p: Value, q: Value) => Task<Value>): Task<Value> =>
  force(m, m.resolve(left), (p) => force(m, m.resolve(right), (q) => use(p, q)));

export function distance(m: Machine, left: Value, right: Value, size: number, at: Location): Task<Value> {
  return withBoth(m, left, right, (p, q) => {
    if (!(p instanceof Pointer && q instanceof Pointer))
      return misused(m, p instanceof Pointer ? q : p, 'this pointer', at);
    if (p.block !== q.block) m.obstacle(notSupported('the distance between pointers into different arrays'), at);
    if ((p.offset - q.offset) % size !== 0) m.fail('a distance that is no whole number of elements', at);
    const [a, b] = [p, q].map((each) => positionOf(m, each, q.offset, size, at));
    return done(q.strides.length === 0 ? a : unrounded(m.scope, at, Op.Sub, a, b));
  });
}

export function comparePointers(m: Machine, relation: Relation, left: Value, right: Value, at: Location): Task<Value> {
  return withBoth(m, left, right, (p, q) => {
    if (p instanceof Pointer && q instanceof Pointer && p.block === q.block) {
      const unit = Math.abs([...p.strides, ...q.strides][0]?.size ?? 1);
      return compare(m, relation, positionOf(m, p, 0, unit, at), positionOf(m, q, 0, unit, at), at);
    }
    for (const each of [p, q]) {
      if (!(isNull(each) || each instanceof Pointer || each instanceof FunctionPointer))
        misused(m, each, 'this pointer', at);
    }
    if (relation !== '==' && relation !== '!=')
      m.obstacle(notSupported('the order of pointers into different arrays'), at);
    const isSame =
      (isNull(p) && isNull(q)) ||
      (p instanceof FunctionPointer && q instanceof FunctionPointer && p.symbol === q.symbol);
    return done(isSame === (relation === '=='));
  });
}
