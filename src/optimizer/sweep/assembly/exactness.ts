/** The rules for error-free transformations. `fp754/exactness` finds them, and says what each part means. */

import { Op } from '../../../semantics/graph';
import { Grid } from '../codes';
import * as affine from './affine';
import { blank, Table } from './memory';
import { Node, nodeAt, tape } from './node';
import { add, Interval, isEmpty, magnitude, meet, mignitude, mul, point, sub, ZERO } from './numbers/interval';
import { Rounder } from './numbers/rounder';
import { round } from './rounding';

/** One term of an identity: an earlier node's value, or its rounding error. */
@unmanaged
@final
export class Share {
  node!: Node;
  weight!: f64;
  isUndone!: bool;

  /** What the rounding error of a slip is multiplied by. */
  get factor(): Interval {
    const node = this.node;
    if (!this.isUndone) return point(this.weight);
    return mul(point(this.weight), node.op === Op.Div ? node.b.f : sub(add(node.f, node.f), node.linear.d));
  }
}

@unmanaged
@final
export class Transformation {
  values!: Table<Share>;
  valueCount!: i32;
  slips!: Table<Share>;
  slipCount!: i32;
  hasIdentity!: bool;
  isShort!: bool;
  larger!: Node | null;
  smaller!: Node | null;
  /** Of a select. */
  rounder!: Rounder | null;
}

export function defineTransformation(index: i32, isShort: bool, roundsLike: i32): void {
  tape.hasTransformations = true;
  const node = nodeAt(index);
  const transformation = blank<Transformation>();
  transformation.isShort = isShort;
  transformation.rounder = roundsLike < 0 ? null : nodeAt(roundsLike).rounder;
  node.notes.transformation = transformation;
  node.isTransformed = true;
}

/** Its shares follow. */
export function defineIdentity(index: i32, values: i32, slips: i32): void {
  const node = nodeAt(index);
  node.notes.transformation.values = Table.of<Share>(values);
  node.notes.transformation.slips = Table.of<Share>(slips);
  node.notes.transformation.hasIdentity = true;
}

export function defineOrder(index: i32, larger: i32, smaller: i32): void {
  const transformation = nodeAt(index).notes.transformation;
  transformation.larger = nodeAt(larger);
  transformation.smaller = nodeAt(smaller);
}

export function defineShare(index: i32, earlier: i32, weight: f64, isSlip: bool, isUndone: bool): void {
  const transformation = nodeAt(index).notes.transformation;
  const share = isSlip
    ? transformation.slips.at(transformation.slipCount++)
    : transformation.values.at(transformation.valueCount++);
  share.node = nodeAt(earlier);
  share.weight = weight;
  share.isUndone = isUndone;
  if (isSlip) share.node.linear.isSlip = true;
}

/** Whether the exact result has no more digits than the format holds. */
export function isShort(node: Node, rounder: Rounder): bool {
  const transformation = node.notes.transformation;
  const larger = transformation.larger;
  const smaller = transformation.smaller;
  if (!larger || !smaller) return transformation.isShort;
  return rounder.quantum(mignitude(larger.f)) >= rounder.quantum(magnitude(smaller.f));
}

export function realByIdentity(node: Node): Interval {
  const transformation = node.notes.transformation;
  let r = ZERO;
  for (let i = 0; i < transformation.valueCount; i++) {
    const value = transformation.values.at(i);
    r = add(r, mul(point(value.weight), value.node.r));
  }
  return r;
}

/** The float run's exact result if `isExact`, and otherwise its distance from the real value. */
export function byIdentity(node: Node, isExact: bool): Interval {
  const transformation = node.notes.transformation;
  let sum = ZERO;
  for (let i = 0; i < transformation.slipCount; i++) {
    const slip = transformation.slips.at(i);
    sum = add(sum, mul(slip.factor, slip.node.linear.d));
  }
  for (let i = 0; i < transformation.valueCount; i++) {
    const value = transformation.values.at(i);
    sum = add(sum, mul(point(value.weight), isExact ? value.node.f : value.node.e));
  }
  return sum;
}

/** Narrows a select whose cases have been gathered. Gives `false` if nothing is left. */
export function joinByIdentity(select: Node): bool {
  const rounder = select.notes.transformation.rounder;
  const gathered = select.f;
  const grid = select.grid;
  const x = byIdentity(select, true);
  select.f = x;
  const d = rounder ? round(select, rounder, x, Grid.None, false) : ZERO;
  const e = meet(select.e, add(byIdentity(select, false), d));
  select.set(meet(select.r, realByIdentity(select)), meet(select.f, gathered), e);
  select.grid = grid;
  select.linear.d = d;
  select.isCut = true;
  if (isEmpty(select.r) || isEmpty(select.f) || isEmpty(e)) return false;
  affine.startReal(select);
  affine.startError(select);
  return true;
}
