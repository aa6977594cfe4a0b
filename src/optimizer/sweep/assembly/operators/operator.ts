/**
 * What the operator table says about each operation. A row overrides what it has to say. One that has a constructor
 * sets these fields in it, since AssemblyScript runs `super()` after a class's own initialisers.
 */

import { Fault } from '../../codes';
import { ENTIRE, Interval } from '../numbers/interval';

/** Enclosures of a value in the real run and in the float run, and of its error `f - r`. */
@unmanaged
export class Values {
  r!: Interval;
  f!: Interval;
  e!: Interval;

  set(r: Interval, f: Interval, e: Interval): Values {
    this.r = r;
    this.f = f;
    this.e = e;
    return this;
  }
}

export enum Kind {
  /** Computes a number from numbers. */
  Numeric,
  Comparison,
  Connective,
  Leaf,
  /** Part of a conditional, a place that no run may reach, or the lack of a value. */
  Control,
}

/** Why a result lies on a grid, if its operands do. */
export enum GridRule {
  None,
  Finest,
  Product,
  Quotient,
  Shifted,
  Whole,
}

/** Why a result may round well, given operands that fit its format. */
export enum Exactness {
  None,
  /** It needs no more digits than they do. */
  Kept,
  /** The same, if one of them is a power of the radix. */
  Scaled,
  /** The same in radix 2, whatever the second operand. */
  Shifted,
  /** Either operand is a candidate for the rounded result. */
  Sum,
}

/**
 * `a` and `b` are the operands; `b` is zero where there is only one. `r` is the exact result in the real run, and `x`
 * the exact result in the float run, before rounding.
 */
export class Operator {
  kind: Kind = Kind.Numeric;
  grid: GridRule = GridRule.None;
  exactness: Exactness = Exactness.None;
  /** It is zero at zero, and within `|a|` times itself of `a` wherever `|a| <= 1/4`. */
  isNearIdentity: bool = false;
  /** A closed domain, at whose ends it is continuous. A real run that is continued takes the nearest operand in it. */
  edges: Interval = ENTIRE;

  /** Encloses the results for those operands that have one. */
  image(a: Interval, b: Interval): Interval {
    return ENTIRE;
  }

  /** How the operation may be undefined on these operands. */
  fault(a: Interval, b: Interval): Fault {
    return Fault.None;
  }

  /** Whether the result may depend on the sign of a zero `a`. */
  readsSignOfZero(a: Interval, b: Interval): bool {
    return false;
  }

  /** The slopes satisfy `x - r = slopeA a.e + slopeB b.e`. Where no finite ones exist, they are unbounded. */
  slopeA(a: Values, b: Values, r: Interval, x: Interval): Interval {
    return ENTIRE;
  }

  slopeB(a: Values, b: Values, r: Interval, x: Interval): Interval {
    return ENTIRE;
  }

  /** Encloses `x - r`, the error that the operands hand on, by a rule that needs no slopes. */
  drift(a: Values, b: Values): Interval {
    return ENTIRE;
  }

  /** Encloses the results that lie in `z`, for an operation that leaves a gap among them. */
  imageWithin(z: Interval, a: Interval, b: Interval): Interval {
    return z;
  }

  /** Encloses those members of `a` that can give a result in `z`. */
  solveA(z: Interval, a: Interval, b: Interval): Interval {
    return ENTIRE;
  }

  solveB(z: Interval, a: Interval, b: Interval): Interval {
    return ENTIRE;
  }
}
