/** The operator table's rows for operations that jump: signs, whole parts, remainders, exponents and tests. */

import { Fault, Mode } from '../../codes';
import { addUp, binade, divUp, ldexpUp } from '../numbers/directed';
import {
  between,
  clip,
  div,
  ENTIRE,
  hasZero,
  hi,
  hull,
  Interval,
  isEmpty,
  isPoint,
  isZero,
  lo,
  MINUS_ONE,
  magnitude,
  meet,
  mignitude,
  mul,
  neg,
  ONE,
  point,
  sub,
  width,
  within,
  ZERO,
} from '../numbers/interval';
import { toInteger } from '../numbers/rounder';
import { KeepsDigits, Max, Min, withMagnitude } from './arithmetic';
import { Exactness, GridRule, Kind, Operator, Values } from './operator';

export class Sign extends Operator {
  grid: GridRule = GridRule.Whole;

  image(a: Interval, _: Interval): Interval {
    return between(lo(a) < 0 ? -1 : 1, hi(a) < 0 ? -1 : 1);
  }
  readsSignOfZero(a: Interval, _: Interval): bool {
    return hasZero(a);
  }
}

function toIntegers(a: Interval, mode: Mode): Interval {
  return between(toInteger(lo(a), mode), toInteger(hi(a), mode));
}

/** The steps are 1 high, and at least 1 apart. */
function mostSteps(distance: f64): f64 {
  return distance > 0 ? floor(addUp(distance, 1)) : 0;
}

export class Staircase extends Operator {
  constructor(private mode: Mode) {
    super();
    this.grid = GridRule.Whole;
    this.exactness = Exactness.Kept;
  }
  image(a: Interval, _: Interval): Interval {
    return toIntegers(a, this.mode);
  }
  drift(a: Values, _: Values): Interval {
    return between(-mostSteps(-lo(a.e)), mostSteps(hi(a.e)));
  }
}

/** `a - n b`, where `n` is `a / b` rounded to a whole number, towards zero or to nearest. */
export class Residue extends KeepsDigits {
  constructor(private mode: Mode) {
    super();
  }
  image(a: Interval, b: Interval): Interval {
    const values = meet(sub(a, mul(this.quotient(a, b), b)), within(magnitude(a)));
    if (this.mode !== Mode.ToZero) return meet(values, within(divUp(magnitude(b), 2)));
    return clip(values, lo(a) < 0 ? -magnitude(b) : 0, hi(a) > 0 ? magnitude(b) : 0);
  }
  fault(a: Interval, b: Interval): Fault {
    return hasZero(b) ? Fault.Invalid : Fault.None;
  }
  slopeA(a: Values, b: Values, r: Interval, x: Interval): Interval {
    return isPoint(this.slopeB(a, b, r, x)) ? ONE : ENTIRE;
  }
  slopeB(a: Values, b: Values, r: Interval, x: Interval): Interval {
    const n = hull(this.quotient(a.r, b.r), this.quotient(a.f, b.f));
    return isPoint(n) ? neg(n) : ENTIRE;
  }
  imageWithin(z: Interval, a: Interval, b: Interval): Interval {
    const n = this.quotient(a, b);
    if (width(n) !== 1) return z;
    const before = meet(z, sub(a, mul(point(lo(n)), b)));
    const after = meet(z, sub(a, mul(point(hi(n)), b)));
    return isEmpty(before) ? after : isEmpty(after) ? before : z;
  }
  private quotient(a: Interval, b: Interval): Interval {
    return toIntegers(div(a, b), this.mode);
  }
}

/** Encloses `a 2^k` for the whole `k` from `least` to `most`. */
function shifted(a: Interval, least: f64, most: f64): Interval {
  return between(-ldexpUp(-lo(a), lo(a) < 0 ? most : least), ldexpUp(hi(a), hi(a) > 0 ? most : least));
}

/** f_a 2^j - r_a 2^k = 2^j e_a + r_a (2^j - 2^k), and the second term is a jump unless j = k. */
export class Ldexp extends Operator {
  grid: GridRule = GridRule.Shifted;
  exactness: Exactness = Exactness.Shifted;

  image(a: Interval, b: Interval): Interval {
    return shifted(a, trunc(lo(b)), trunc(hi(b)));
  }
  slopeA(a: Values, b: Values, r: Interval, x: Interval): Interval {
    return this.image(ONE, b.f);
  }
  slopeB(a: Values, b: Values, r: Interval, x: Interval): Interval {
    return isPoint(toIntegers(hull(b.r, b.f), Mode.ToZero)) ? ZERO : ENTIRE;
  }
  solveA(z: Interval, a: Interval, b: Interval): Interval {
    return this.image(z, neg(b));
  }
}

function exponentOf(size: f64): f64 {
  return size === 0 ? -Infinity : size === Infinity ? size : binade(size);
}

export class Logb extends Operator {
  grid: GridRule = GridRule.Whole;

  image(a: Interval, _: Interval): Interval {
    return between(exponentOf(mignitude(a)), exponentOf(magnitude(a)));
  }
  fault(a: Interval, _: Interval): Fault {
    return hasZero(a) ? Fault.DivisionByZero : Fault.None;
  }
  solveA(z: Interval, a: Interval, _: Interval): Interval {
    return withMagnitude(a, shifted(ONE, ceil(lo(z)), floor(hi(z)) + 1));
  }
}

function truth(isCertain: bool, isPossible: bool): Interval {
  return between(f64(isCertain), f64(isPossible));
}

export class Negative extends Operator {
  kind: Kind = Kind.Comparison;

  image(a: Interval, _: Interval): Interval {
    return truth(hi(a) < 0, lo(a) < 0);
  }
  /** The float run can see a negative number where the real run does not only if its value is the lower. */
  drift(a: Values, _: Values): Interval {
    return between(hi(a.e) > 0 ? -1 : 0, lo(a.e) < 0 ? 1 : 0);
  }
}

export class Zero extends Operator {
  kind: Kind = Kind.Comparison;

  image(a: Interval, _: Interval): Interval {
    return truth(isZero(a), hasZero(a));
  }
}

export class Not extends Operator {
  kind: Kind = Kind.Connective;

  image(a: Interval, _: Interval): Interval {
    return sub(ONE, a);
  }
  slopeA(a: Values, b: Values, r: Interval, x: Interval): Interval {
    return MINUS_ONE;
  }
  solveA(z: Interval, a: Interval, _: Interval): Interval {
    return sub(ONE, z);
  }
}

export class And extends Min {
  kind: Kind = Kind.Connective;
}

export class Or extends Max {
  kind: Kind = Kind.Connective;
}
