/** The rounding rules: from a node's exact float-run result to its float value `f`, its grid and its own error `d`. */

import { Op } from '../../../semantics/graph';
import { Grid, RoundingKind } from '../codes';
import { isShort } from './exactness';
import { Node, tape } from './node';
import { divUp, mulUp } from './numbers/directed';
import {
  absolute,
  between,
  div,
  ENTIRE,
  hasZero,
  hi,
  Interval,
  isBounded,
  isPoint,
  isZero,
  lo,
  magnitude,
  meet,
  mignitude,
  mul,
  ONE,
  sub,
  within,
  ZERO,
} from './numbers/interval';
import { powerAbove, powerBelow, Rounder } from './numbers/rounder';
import { Exactness, GridRule } from './operators/operator';
import { pass } from './pass';

/** A longer one gains less than a thousandth. */
const LONGEST_DIVISOR = 1024;

/** The rounder that holds for an operation, given its operands. */
export function rounderOf(node: Node): Rounder | null {
  const rounder = node.rounder;
  return rounder && rounder.far ? rounder.given(node.isBinary ? node.b.f : node.a.f) : rounder;
}

/** Rounds `x`, the exact result of an operation. Sets the node's `f` and `grid`, and gives `d`. */
export function roundOperation(node: Node, x: Interval): Interval {
  const rounder = rounderOf(node);
  const grid = exactGrid(node);
  if (!rounder) return leaveUnrounded(node, x, grid);
  let d = round(node, rounder, x, grid, keepsDigits(node, rounder));
  if (pass.hasRelations && rounder.isNearest && rounder.kind !== RoundingKind.Library)
    d = meet(d, nearOne(node, rounder, x));
  if (node.op === Op.Div && !isZero(d)) d = meet(d, shortDivisor(node, rounder, x));
  if (pass.hasRelations && rounder.isNative) node.f = meet(node.f, natively(node));
  if (node.operator.exactness === Exactness.Sum && rounder.isNearest && rounder.kind !== RoundingKind.Library) {
    // The nearest float to a + b is no further from it than the float a is.
    if (node.fitsA) d = meet(d, within(magnitude(node.b.f)));
    if (node.fitsB) d = meet(d, within(magnitude(node.a.f)));
  }
  return d;
}

/**
 * A float over `k` times a power of two is a whole number of `k`ths of its ulp, and never a tie, so rounding to nearest
 * errs by at most `1 - 1 / k` of half an ulp. A subnormal quotient may be a tie, but has half the ulp or less.
 */
function shortDivisor(node: Node, rounder: Rounder, x: Interval): Interval {
  const isBinary = rounder.radix === 2 && tape.radix === 2;
  if (!isBinary || !node.fitsA || !rounder.isNearest || rounder.kind !== RoundingKind.Correct) return ENTIRE;
  const k = max(2, magnitude(node.b.f) / powerBelow(2, node.b.grid));
  const quantum = rounder.quantumBelow(magnitude(x));
  if (!(k <= LONGEST_DIVISOR) || quantum <= rounder.quantum(0)) return ENTIRE;
  return within(mulUp(divUp(k - 1, k), powerAbove(2, quantum - 1)));
}

/**
 * Near 1, a product or a quotient is a sum of its operands and 1, plus a term of second order. If the format is fine
 * enough for that sum, rounding to nearest errs by no more than the term. Signs make no difference.
 */
function nearOne(node: Node, rounder: Rounder, x: Interval): Interval {
  const other = node.isBinary ? node.b : node.a;
  if ((node.op !== Op.Mul && node.op !== Op.Div) || rounder.radix !== tape.radix || !isBounded(x)) return ENTIRE;
  if (min(min(node.a.grid, other.grid), 0) < rounder.quantumBelow(magnitude(x))) return ENTIRE;
  const a = absolute(node.a.f);
  const b = absolute(other.f);
  // a b = (a + b - 1) + (a - 1) (b - 1), and a / b = (a - b + 1) + (b - a) (b - 1) / b.
  return within(magnitude(mul(node.op === Op.Mul ? sub(a, ONE) : div(sub(b, a), b), sub(b, ONE))));
}

/** An interval's ends round outward, but binary64's own rounding is monotonic too, and can be done right here. */
function natively(node: Node): Interval {
  const op = node.op;
  const isSquare = op === Op.Mul && !node.isBinary;
  const a = isSquare ? absolute(node.a.f) : node.a.f;
  const b = isSquare ? a : node.b.f;
  if (!isBounded(a) || !isBounded(b)) return ENTIRE;
  if (op === Op.Add) return between(lo(a) + lo(b), hi(a) + hi(b));
  if (op === Op.Sub) return between(lo(a) - hi(b), hi(a) - lo(b));
  if (op === Op.Mul) return spanOf(lo(a) * lo(b), lo(a) * hi(b), hi(a) * lo(b), hi(a) * hi(b));
  return op === Op.Div && !hasZero(b) ? spanOf(lo(a) / lo(b), lo(a) / hi(b), hi(a) / lo(b), hi(a) / hi(b)) : ENTIRE;
}

function spanOf(p: f64, q: f64, r: f64, s: f64): Interval {
  return between(min(min(p, q), min(r, s)), max(max(p, q), max(r, s)));
}

export function leaveUnrounded(node: Node, x: Interval, grid: i32): Interval {
  node.f = x;
  node.grid = grid;
  return ZERO;
}

/**
 * Rounds `x`, which lies on `grid`. If it `hasFewDigits`, it has no more than the format holds, and can lose some only
 * below the normal numbers.
 */
export function round(node: Node, rounder: Rounder, x: Interval, grid: i32, hasFewDigits: bool): Interval {
  const isLibrary = rounder.kind === RoundingKind.Library;
  const sharesRadix = rounder.radix === tape.radix;
  const f = rounder.round(x);
  let d = ZERO;
  if (isLibrary) d = rounder.libraryError(x);
  else if (!hasFewDigits || mignitude(x) < rounder.leastNormal) {
    const quantum = rounder.quantumBelow(hasFewDigits ? 0 : magnitude(x));
    if (!sharesRadix || grid < quantum) d = rounder.correctError(x, quantum);
  }
  if (!pass.isNear && isPoint(f)) d = meet(d, sub(f, x));
  node.f = f;
  // A multiple of a power of the radix rounds to one.
  node.grid = (sharesRadix && !isLibrary) || isZero(d) ? grid : Grid.None;
  if (rounder.kind !== RoundingKind.Optional) raiseGrid(node, rounder);
  return d;
}

/** Values of a format that are at least some size are multiples of the quantum there. */
export function raiseGrid(node: Node, rounder: Rounder): void {
  if (rounder.radix === tape.radix) node.grid = max(node.grid, rounder.quantum(mignitude(node.f)));
}

/** Whether the exact result has no more digits than the format holds. */
function keepsDigits(node: Node, rounder: Rounder): bool {
  if (node.isTransformed && isShort(node, rounder)) return true;
  const exactness = node.operator.exactness;
  if (exactness === Exactness.Kept) return node.fitsA && node.fitsB;
  if (exactness === Exactness.Shifted) return node.fitsA && rounder.radix === 2;
  if (exactness !== Exactness.Scaled || rounder.radix !== tape.radix) return false;
  return (node.fitsA && isPower(node.b)) || (node.op === Op.Mul && node.fitsB && isPower(node.a));
}

export function exactGrid(node: Node): i32 {
  const a = node.a.grid;
  const b = node.isBinary ? node.b.grid : a;
  switch (node.operator.grid) {
    case GridRule.Finest:
      return min(a, b);
    case GridRule.Product:
      return gridOfProduct(a, b);
    case GridRule.Quotient:
      return isPower(node.b) ? gridOfProduct(a, -b) : Grid.None;
    case GridRule.Shifted:
      return tape.radix === 2 ? gridOfProduct(a, i32(max(min(lo(node.b.f), Grid.Coarsest), Grid.None))) : Grid.None;
    case GridRule.Whole:
      return 0;
    default:
      return Grid.None;
  }
}

function gridOfProduct(a: i32, b: i32): i32 {
  return min(min(a, b), a + b) <= Grid.None ? Grid.None : min(a + b, Grid.Coarsest);
}

/** A non-zero multiple of `radix^g` that is less than twice that is `radix^g` itself, up to sign. */
function isPower(node: Node): bool {
  return magnitude(node.f) < 2 * powerBelow(tape.radix, node.grid) && !hasZero(node.f) && isBounded(node.f);
}
