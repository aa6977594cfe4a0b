/** The sweep's operator table, applied to plain intervals. Its rows are in `assembly/operators`. */

import { Op } from '../../semantics/graph.js';
import { Interval } from '../interval.js';
import { Fault } from './codes.js';
import type { Engine, Host } from './engine.js';
import { Instance } from './instances.js';

/** `square` is a product of a node with itself. */
export type Row = Op | 'square';

/** Enclosures of a value in the real run and in the float run, and of its error `f - r`. */
export interface Values {
  readonly r: Interval;
  readonly f: Interval;
  readonly e: Interval;
}

const ZERO = new Interval(0, 0);

function unneeded(): never {
  throw new RangeError('the operator table has no memory');
}

/** With no graph, only memory can run out. */
const HOST: Host = {
  considers: unneeded,
  excuses: unneeded,
  onHazard: unneeded,
  onGuard: unneeded,
  onFlip: unneeded,
  onOutOfMemory: unneeded,
  powerOfTen: unneeded,
  decimalExponent: unneeded,
  roundDecimal: unneeded,
};

let shared: Engine | undefined;

function pick(row: Row, a: Interval, b: Interval): Engine {
  shared ??= Instance.acquire(HOST)?.engine ?? unneeded();
  shared.pick(row === 'square' ? Op.Mul : row, row === 'square', a.lo, a.hi, b.lo, b.hi);
  return shared;
}

const answerOf = (engine: Engine): Interval => new Interval(engine.answerLo(), engine.answerHi());

export const mayFail = (row: Row, a: Interval, b = ZERO): boolean => pick(row, a, b).askFault() !== Fault.None;

/** Encloses the results for those operands that have one. */
export function image(row: Row, a: Interval, b = ZERO): Interval {
  const engine = pick(row, a, b);
  engine.askImage();
  return answerOf(engine);
}

/** Encloses those operands that can give a result in `z`. */
export function preimages(row: Row, z: Interval, a: Interval, b = ZERO): Interval[] {
  const engine = pick(row, a, b);
  return [a, b].map((operand, i) => {
    engine.askOperand(i === 1, z.lo, z.hi);
    return operand.meet(answerOf(engine));
  });
}

/** Encloses the error that the operands hand on. */
export function drift(row: Row, a: Values, b: Values): Interval {
  const engine = pick(row, a.r, b.r);
  for (const [i, { f, e }] of [a, b].entries()) engine.setFloat(i === 1, f.lo, f.hi, e.lo, e.hi);
  engine.askDrift();
  return answerOf(engine);
}
