/** The values of a format: their classes, their neighbours, and what the standard asks of the format itself. */

import { round } from './deliver.js';
import { identity } from './exact.js';
import { type Float, finite, negate } from './float.js';
import { type Format, leastQuantum } from './format.js';
import { Rational } from './rational.js';
import { exponentOf, largestFinite } from './round.js';

export const smallestNormal = ({ radix, emin }: Format): Rational => Rational.power(radix, emin);
export const smallestSubnormal = (format: Format): Rational => Rational.power(format.radix, leastQuantum(format));

export function isRepresentable(x: Rational, format: Format): boolean {
  return round(x, { format, mode: 'toZero' }).flags.length === 0;
}

export type FloatClass = 'zero' | 'subnormal' | 'normal' | 'infinite' | 'quietNaN' | 'signallingNaN';

export function classify(x: Float, format: Format): FloatClass {
  if (x.kind === 'nan') return x.signalling ? 'signallingNaN' : 'quietNaN';
  if (x.kind === 'infinite') return 'infinite';
  if (x.value.sign === 0) return 'zero';
  return exponentOf(x.value, format.radix) < format.emin ? 'subnormal' : 'normal';
}

/** The least value of the format above `x`, which is itself a value of the format. */
export function nextUp(x: Float, format: Format): Float {
  if (x.kind !== 'finite') {
    return x.kind === 'infinite' && x.negative ? finite(largestFinite(format).neg()) : identity(x).value;
  }
  const nudge = Rational.power(format.radix, leastQuantum(format) - 1);
  return round(x.value.add(nudge), { format, mode: 'toPositive' }).value;
}

export const nextDown = (x: Float, format: Format): Float => negate(nextUp(negate(x), format));

export interface Constraint {
  readonly statement: string;
  /** What the standard says with "shall". The rest it says with "should". */
  readonly required: boolean;
}

/** The constraints of IEEE 854, section 3.1, that the format does not meet. */
export function unmetConstraints({ radix, precision, emin, emax }: Format): Constraint[] {
  const constraints: [met: boolean, required: boolean, statement: string][] = [
    [radix === 2 || radix === 10, true, 'the radix is 2 or 10'],
    [emax - emin > 5 * precision, true, '(emax - emin) / precision exceeds 5'],
    [emax - emin > 10 * precision, false, '(emax - emin) / precision exceeds 10'],
    [radix ** (precision - 1) >= 1e5, true, 'radix^(precision - 1) is at least 10^5'],
    [
      emax + emin === (radix < 4 ? 1 : 0),
      false,
      'radix^(emax + emin + 1) is the least power of the radix that is at least 4',
    ],
  ];
  return constraints.filter(([met]) => !met).map(([, required, statement]) => ({ statement, required }));
}
