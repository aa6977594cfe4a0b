/** Operations on constants that doubles cannot hold, such as the 64 bits of a pattern. */

import { bitLength, Rational } from '../../fp754/rational.js';
import { exponentOf, roundToInteger } from '../../fp754/round.js';
import { EXACT } from '../kernel/constants.js';
import { Op } from '../statement.js';

/** Longer numbers, in bits, are left to the intervals. */
const LONGEST = 256;

const truncated = (x: Rational): Rational => Rational.of(roundToInteger(x, 'toZero'));
const truth = (holds: boolean): Rational => (holds ? Rational.ONE : Rational.ZERO);

const OPERATIONS: typeof EXACT = {
  ...EXACT,
  [Op.TRUNC]: truncated,
  [Op.FMOD]: (a, b) => a.sub(truncated(a.div(b)).mul(b)),
  [Op.LDEXP]: (a, b) =>
    Math.abs(Number(truncated(b).num)) > LONGEST ? undefined : a.mul(Rational.power(2, Number(truncated(b).num))),
  [Op.LOGB]: (a) => Rational.of(BigInt(exponentOf(a.abs(), 2))),
  [Op.NEGATIVE]: (a) => truth(a.sign < 0),
  [Op.ZERO]: (a) => truth(a.sign === 0),
};

/** For operands in the operation's domain. One with a single operand ignores `b`. */
export function exactResult(op: Op, a: Rational, b: Rational): Rational | undefined {
  const result = OPERATIONS[op]?.(a, b);
  return result && bitLength(result.num) + bitLength(result.den) <= LONGEST ? result : undefined;
}
