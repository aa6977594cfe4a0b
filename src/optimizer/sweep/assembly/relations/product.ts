/**
 * The rules for a product of powers, as `fp754/products.ts` finds it. With the real run's own slopes, its error is exactly
 * the sum of the slope in each factor times that one's error, and of the slope in each step times its rounding and its bend.
 */

import { Op } from '../../../../semantics/graph';
import { Role } from '../../codes';
import { Table } from '../memory';
import { Node, nodeAt } from '../node';
import {
  add,
  div,
  ENTIRE,
  hasZero,
  Interval,
  isBounded,
  isZero,
  lo,
  meet,
  mul,
  neg,
  ONE,
  point,
  root,
  scale,
  square,
  sub,
  width,
  within,
  ZERO,
} from '../numbers/interval';
import { pass } from '../pass';
import { rounderOf } from '../rounding';

/** The reverse sweep goes by the parts unless they give an error this much wider than the node's own slopes do. */
const WIDEST = 1.001;

@unmanaged
@final
export class Power {
  exponent!: f64;
  factor!: Node;
  /** Whether the part and the slope in it move opposite ways with this factor. */
  isOpposed!: bool;
}

@unmanaged
@final
export class Part {
  /** As `errorByParts` left them: the product's slope in the part, and the share of its error that the part causes. */
  slope!: Interval;
  share!: Interval;
  power!: f64;
  role!: Role;
  node!: Node;
  cofactors!: Table<Power>;
  cofactorCount!: i32;
}

export function defineProduct(product: i32, parts: i32): void {
  nodeAt(product).relations.parts = Table.of<Part>(parts);
}

export function definePart(product: i32, node: i32, power: f64, role: Role, cofactors: i32): void {
  const relations = nodeAt(product).relations;
  const part = relations.parts.at(relations.partCount++);
  part.power = power;
  part.role = role;
  part.node = nodeAt(node);
  part.cofactors = Table.of<Power>(cofactors);
  if (role !== Role.Step) part.node.relations.isFactor = true;
}

/** Of the last part. */
export function defineCofactor(product: i32, factor: i32, exponent: f64, isOpposed: bool): void {
  const relations = nodeAt(product).relations;
  const part = relations.parts.at(relations.partCount - 1);
  const power = part.cofactors.at(part.cofactorCount++);
  power.exponent = exponent;
  power.factor = nodeAt(factor);
  power.isOpposed = isOpposed;
}

/** Whether a node is a product whose algebra holds. */
export function isProduct(node: Node): bool {
  for (let i = 0; i < node.relations.partCount; i++) {
    const part = node.relations.parts.at(i);
    const r = part.node.r;
    if ((part.role === Role.Divisor && hasZero(r)) || (part.role === Role.Radicand && lo(r) <= 0)) return false;
  }
  return node.relations.partCount > 0;
}

/** For an exponent that is a multiple of a half, and not negative. */
function raise(base: Interval, exponent: f64): Interval {
  if (exponent <= 1) return exponent === 1 ? base : exponent === 0 ? ONE : root(base);
  const half = exponent / 2;
  return half === floor(half) ? square(raise(base, half)) : mul(base, raise(base, exponent - 1));
}

function timesPower(values: Interval, base: Interval, exponent: f64): Interval {
  return exponent < 0 ? div(values, raise(base, -exponent)) : mul(values, raise(base, exponent));
}

/** Encloses the real value of a node. */
export function byFactors(node: Node): Interval {
  if (!isProduct(node)) return ENTIRE;
  let r = ONE;
  for (let i = 0; i < node.relations.partCount; i++) {
    const part = node.relations.parts.at(i);
    if (part.role !== Role.Step) r = timesPower(r, part.node.r, part.power);
  }
  return r;
}

/** What the real run's slopes leave out of `drift`, the error that a step's operands hand on. It is of second order. */
function bendOf(step: Node, drift: Interval): Interval {
  if (step.op === Op.Mul) return scale(step.a.e, step.isBinary ? step.b.e : step.a.e);
  if (step.op === Op.Div) return neg(div(scale(drift, step.b.e), step.b.r));
  return step.op === Op.Sqrt ? neg(div(square(drift), add(step.r, step.r))) : ZERO;
}

/** A rounding errs by a share of the step's value, and the slope times that value is a multiple of the product. */
function shareOfStep(product: Node, part: Part): Interval {
  const step = part.node;
  const rounder = rounderOf(step);
  const drift = sub(step.e, step.linear.d);
  let rounding = scale(part.slope, step.linear.d);
  if (rounder && !isZero(rounding)) {
    const scaled = add(scale(point(part.power), product.r), scale(part.slope, drift));
    rounding = meet(rounding, add(scale(within(rounder.unit), scaled), scale(part.slope, within(rounder.underflow))));
  }
  return add(rounding, scale(part.slope, bendOf(step, drift)));
}

/** Encloses the error of a node that has just been rounded, and settles whether it `isTakenApart`. */
export function errorByParts(node: Node): Interval {
  const relations = node.relations;
  relations.isTakenApart = false;
  if (!isProduct(node)) return ENTIRE;
  pass.steps += relations.partCount;
  let total = ZERO;
  for (let i = 0; i < relations.partCount; i++) {
    const part = relations.parts.at(i);
    if (!isBounded(part.node.e)) return ENTIRE;
    part.slope = part.role === Role.Step || !isZero(part.node.e) ? point(part.power) : ZERO;
    for (let j = 0; j < part.cofactorCount && !isZero(part.slope); j++)
      part.slope = timesPower(part.slope, part.cofactors.at(j).factor.r, part.cofactors.at(j).exponent);
    part.share = part.role === Role.Step ? shareOfStep(node, part) : scale(part.slope, part.node.e);
    total = add(total, part.share);
  }
  const linear = node.linear;
  const own = node.isCut ? node.e : add(add(scale(linear.sa, node.a.e), scale(linear.sb, node.b.e)), linear.d);
  relations.isTakenApart = isBounded(total) && width(total) <= WIDEST * width(own) && !node.hasIdentity;
  return total;
}
