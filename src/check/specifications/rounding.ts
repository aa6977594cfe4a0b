/** What rounding does to one node, from the float values and the grids of its operands. */

import { isNearest } from '../../fp754/format.js';
import { binade, shiftUp } from '../kernel/directed.js';
import { type Interval, interval, isBounded, isPoint, mag, meet, mig, within, ZERO } from '../kernel/interval.js';
import type { Plan } from '../kernel/plan.js';
import { COARSEST_GRID, type Rounded, type Rounder } from '../kernel/rounding.js';
import { isNumeric } from '../ops.js';
import { Op } from '../statement.js';

export interface Operand {
  readonly f: Interval;
  readonly grid: number;
}

export const isPowerOfTwo = (x: Interval): boolean => isPoint(x) && Math.abs(shiftUp(x.lo, -binade(x.lo))) === 1;

/** The coarsest binary grid that a double is on. */
export function gridOfDouble(x: number): number {
  if (x === 0) return COARSEST_GRID;
  const unit = binade(x) - 52;
  const digits = Math.abs(shiftUp(x, -unit));
  const low = digits % 2 ** 26;
  const word = low === 0 ? digits / 2 ** 26 : low;
  return unit + (low === 0 ? 26 : 0) + 31 - Math.clz32(word & -word);
}

function gridOfResult(plan: Plan, n: number, a: Operand, b: Operand): number {
  if (!isNumeric(plan.graph.op[n])) return 0;
  const isBinary = plan.graph.format.radix === 2;
  switch (plan.operator(n).grid) {
    case 'finest':
      return Math.min(a.grid, b.grid);
    case 'product':
      return Math.min(a.grid + b.grid, COARSEST_GRID);
    case 'square':
      return Math.min(2 * a.grid, COARSEST_GRID);
    case 'quotient':
      return isBinary && isPowerOfTwo(b.f) ? a.grid - binade(b.f.lo) : -Infinity;
    case 'shifted':
      return isBinary ? Math.min(a.grid + Math.trunc(b.f.lo), COARSEST_GRID) : -Infinity;
    case 'whole':
      return 0;
    default:
      return -Infinity;
  }
}

/** Whether the exact result has no more digits than the node's format. Scaling by a power of two adds none. */
function isShort(plan: Plan, n: number, a: Operand, b: Operand): boolean {
  const op: Op = plan.graph.op[n];
  const aFits = plan.fits(plan.a[n], n);
  const bFits = plan.fits(plan.b[n], n);
  if (plan.operator(n).keepsDigits) return aFits && bFits;
  if (plan.rounder(n)?.format.radix !== 2) return false;
  const scalesA = op === Op.LDEXP || ((op === Op.MUL || op === Op.DIV) && isPowerOfTwo(b.f));
  return (scalesA && aFits) || (op === Op.MUL && plan.b[n] !== plan.nothing && isPowerOfTwo(a.f) && bFits);
}

const NATIVE: Readonly<Partial<Record<Op, (x: number, y: number) => number>>> = {
  [Op.ADD]: (x, y) => x + y,
  [Op.SUB]: (x, y) => x - y,
  [Op.MUL]: (x, y) => x * y,
  [Op.DIV]: (x, y) => x / y,
};

/** JavaScript rounds as binary64 does, and rounding is monotonic, so the corners give the very ends of the result. */
function nativeValues(op: Op, { isNative }: Rounder, a: Interval, b: Interval): Interval | undefined {
  const g = NATIVE[op];
  if (!g || !isNative || !isBounded(a) || !isBounded(b)) return undefined;
  const p = g(a.lo, b.lo);
  const q = g(a.lo, b.hi);
  const r = g(a.hi, b.lo);
  const s = g(a.hi, b.hi);
  return interval(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

/** Rounds `x`, which holds the exact result of node `n`. A missing operand is zero, even that of a square. */
export function roundNode(plan: Plan, n: number, x: Interval, a: Operand, b: Operand, rounds: boolean): Rounded {
  const grid = gridOfResult(plan, n, a, b);
  const near = rounds ? plan.rounder(n) : undefined;
  if (!near) return { f: x, d: ZERO, grid };
  const op: Op = plan.graph.op[n];
  const last = plan.b[n] === plan.nothing ? a.f : b.f;
  const rounder = near.far && mag(last) > near.far.beyond ? near.far.rounder : near;
  const rounded = rounder.round(x, grid, isShort(plan, n, a, b));
  const size = interval(mig(a.f), mag(a.f));
  const isSquare = op === Op.MUL && plan.b[n] === plan.nothing;
  const native = isSquare ? nativeValues(op, rounder, size, size) : nativeValues(op, rounder, a.f, b.f);
  const f = native ? meet(rounded.f, native) : rounded.f;

  // The nearest value to a sum is no further from it than an operand is, if that is a value.
  const { kind, mode } = rounder.rounding;
  const isNearestSum = (op === Op.ADD || op === Op.SUB) && kind !== 'library' && isNearest(mode);
  const fromA = isNearestSum && plan.fits(plan.a[n], n) ? mag(b.f) : Infinity;
  const fromB = isNearestSum && plan.fits(plan.b[n], n) ? mag(a.f) : Infinity;
  return { f, d: meet(rounded.d, within(Math.min(fromA, fromB))), grid: rounded.grid };
}
