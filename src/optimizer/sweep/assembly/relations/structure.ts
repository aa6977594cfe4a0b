/** What the relational rules read off the shape of the graph. It is worked out before the first pass that has them. */

import { Op } from '../../../../semantics/graph';
import { RoundingKind } from '../../codes';
import { Conditional } from '../conditional';
import { NONE, Node, nodeAt, tape } from '../node';
import { lo } from '../numbers/interval';
import { maskOf } from '../numbers/rounder';
import { SQUARE } from '../operators';

let isSurveyed = false;

export function survey(): void {
  if (isSurveyed) return;
  isSurveyed = true;
  let open: Conditional | null = null;
  for (let index = 0; index < tape.size; index++) {
    const node = nodeAt(index);
    node.relations.isUnsigned = isUnsigned(node);
    countUse(node.a, node);
    countUse(node.b, node);
    if (node.op === Op.Sub) noteDifference(node);
    if (node.op === Op.End && open) open = open.outer;
    if (node.op !== Op.If) continue;
    if (open) noteEcho(node.notes.conditional, open);
    node.notes.conditional.outer = open;
    open = node.notes.conditional;
  }
}

/** Sums, products, quotients and roots of numbers with no minus sign have none, and no rounding gives them one. */
function isUnsigned(node: Node): bool {
  const rounder = node.rounder;
  if (rounder && rounder.kind === RoundingKind.Library && !(rounder.floors & maskOf(0))) return false;
  if (node.op === Op.Abs || node.operator === SQUARE) return true;
  if (node.op === Op.Literal) return lo(node.notes.constant.r) > 0;
  const op = node.op;
  const isClosed = op === Op.Add || op === Op.Mul || op === Op.Div || op === Op.Sqrt || op === Op.Cast;
  return isClosed && node.a.relations.isUnsigned && (!node.isBinary || node.b.relations.isUnsigned);
}

export function isLinear(node: Node): bool {
  const op = node.op;
  return op === Op.Add || op === Op.Sub || op === Op.Neg || op === Op.Div || (op === Op.Mul && node.isBinary);
}

function countUse(operand: Node, user: Node): void {
  if (operand === NONE) return;
  const relations = operand.relations;
  relations.isInner = !relations.isUsed && isLinear(operand) && isLinear(user) && !operand.isConstant;
  relations.isUsed = true;
}

function noteDifference(node: Node): void {
  const later = node.a.index > node.b.index ? node.a : node.b;
  if (!node.a.isConstant && !node.b.isConstant && !later.relations.difference) later.relations.difference = node;
}

/** The number whose size a condition tests, as `d` in `|d| < 1e-12`. Of two tests, it is that of the second. */
function watchedBy(condition: Node): Node {
  let node = condition;
  while (true) {
    const op = node.op;
    if (op === Op.And || op === Op.Or) node = node.b.isConstant ? node.a : node.b;
    else if (op === Op.Sub && !node.rounder) node = isTolerance(node.a) ? node.b : node.a;
    else if (op === Op.Not || op === Op.Negative || op === Op.Neg || op === Op.Abs || op === Op.Div) node = node.a;
    else return node;
  }
}

function isTolerance(node: Node): bool {
  return node.isConstant || (node.op === Op.Mul && (node.a.isConstant || node.b.isConstant)) || node.op === Op.Add;
}

/** The last step of a counted loop has no test. Its number lies as far on from this one as this one from the last. */
function noteEcho(inner: Conditional, outer: Conditional): void {
  const watched = watchedBy(inner.condition);
  const earlier = watchedBy(outer.condition);
  if (watched.index <= outer.start || watched.operator !== earlier.operator) return;
  watched.relations.echo = earlier;
  const next = 2 * watched.index - earlier.index;
  if (next > inner.start && next < inner.end && nodeAt(next).operator === watched.operator)
    nodeAt(next).relations.echo = watched;
}

/** If a select yields the lesser or the greater of the two numbers that its condition compares: `Min` or `Max`. */
export function choiceOf(select: Node): Op {
  let test = select.notes.conditional.condition;
  const isNegated = test.op === Op.Not;
  if (isNegated) test = test.a;
  const difference = test.a;
  if (test.op !== Op.Negative || difference.op !== Op.Sub || difference.rounder) return Op.Select;
  const ifLess = isNegated ? select.b : select.a;
  const otherwise = isNegated ? select.a : select.b;
  if (ifLess === difference.a && otherwise === difference.b) return Op.Min;
  return ifLess === difference.b && otherwise === difference.a ? Op.Max : Op.Select;
}
