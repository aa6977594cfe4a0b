/**
 * A sum that uses a number more than once, as `u + k * (v - u)` does, is collected into one term for each. The nodes
 * that only it uses are taken apart, so a step of a stencil or a filter is enclosed exactly by the step before.
 * A product's factor is taken apart through shared nodes too, since its slope may be too wide for anything to cancel later.
 */

import { Op } from '../../../../semantics/graph';
import { Table } from '../memory';
import { Node } from '../node';
import { add, div, ENTIRE, hasZero, Interval, isZero, mul, neg, ONE, ZERO } from '../numbers/interval';
import { pass } from '../pass';
import { isLinear } from './structure';

/** The most nodes in a sum that is collected. */
const MOST_NODES = 48;

@unmanaged
class Summand {
  weight!: Interval;
  node!: Node;
}

const summands = Table.of<Summand>(MOST_NODES);
let count = 0;
let visits = 0;
let hasRepeat = false;
let isDeep = false;

function isExpanded(node: Node): bool {
  return node.relations.isInner || (isDeep && isLinear(node) && !node.isConstant);
}

function start(sum: Node): void {
  isDeep = sum.relations.isFactor;
  count = 0;
  visits = 0;
  hasRepeat = false;
}

function collect(node: Node, weight: Interval): void {
  for (let i = 0; i < count; i++) {
    if (summands.at(i).node !== node) continue;
    summands.at(i).weight = add(summands.at(i).weight, weight);
    hasRepeat = true;
    return;
  }
  summands.at(count).node = node;
  summands.at(count++).weight = weight;
}

export function isOutermostSum(node: Node): bool {
  return (node.op === Op.Add || node.op === Op.Sub) && (!node.relations.isInner || node.relations.isFactor);
}

export function regroupReal(sum: Node): Interval {
  start(sum);
  expandReal(sum, ONE);
  pass.steps += visits >> 2;
  if (!hasRepeat || visits > MOST_NODES) return ENTIRE;
  let total = ZERO;
  for (let i = 0; i < count; i++) total = add(total, mul(summands.at(i).weight, summands.at(i).node.r));
  return total;
}

/** One factor of a product, and a divisor, go into the weight. */
function expandReal(node: Node, weight: Interval): void {
  const op = node.op;
  const a = node.a;
  const b = node.b;
  if (op === Op.Neg) visitReal(a, neg(weight));
  else if (op === Op.Div) visitReal(a, div(weight, b.r));
  else if (op !== Op.Mul) {
    visitReal(a, weight);
    visitReal(b, op === Op.Add ? weight : neg(weight));
  } else if (a.isConstant || (b.relations.isInner && !a.relations.isInner)) visitReal(b, mul(weight, a.r));
  else visitReal(a, mul(weight, b.r));
}

function visitReal(node: Node, weight: Interval): void {
  if (++visits > MOST_NODES) return;
  if (isExpanded(node) && !(node.op === Op.Div && hasZero(node.b.r))) expandReal(node, weight);
  else collect(node, weight);
}

/** A short reverse sweep. */
export function regroupError(sum: Node): Interval {
  start(sum);
  let total = expandError(sum, ONE);
  if (!hasRepeat || visits > MOST_NODES) return ENTIRE;
  for (let i = 0; i < count; i++) total = add(total, mul(summands.at(i).weight, summands.at(i).node.e));
  return total;
}

/** Gives the part of the error that arises inside the sum. */
function expandError(node: Node, weight: Interval): Interval {
  const linear = node.linear;
  const inA = visitError(node.a, mul(weight, linear.sa));
  return add(add(inA, visitError(node.b, mul(weight, linear.sb))), mul(weight, linear.d));
}

function visitError(node: Node, weight: Interval): Interval {
  if (isZero(weight) || ++visits > MOST_NODES) return ZERO;
  if (isExpanded(node) && !node.isCut) return expandError(node, weight);
  collect(node, weight);
  return ZERO;
}
