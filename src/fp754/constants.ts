/** FPCore's mathematical constants. */

import { exp, log } from './elementary.js';
import { type Bracket, div, type Interval, ONE, shift, sqrt, toBracket, whole } from './interval.js';
import { ln2, pi } from './series.js';

// biome-ignore format: two rows read better than thirteen
export const CONSTANT_NAMES = [
  'E', 'LOG2E', 'LOG10E', 'LN2', 'LN10', 'SQRT2', 'SQRT1_2',
  'PI', 'PI_2', 'PI_4', 'M_1_PI', 'M_2_PI', 'M_2_SQRTPI',
] as const;
export type ConstantName = (typeof CONSTANT_NAMES)[number];

export const CONSTANTS: Readonly<Record<ConstantName, (bits: number) => Interval>> = {
  E: (bits) => exp(ONE, bits),
  LOG2E: (bits) => div(ONE, ln2(bits), bits),
  LOG10E: (bits) => div(ONE, log(whole(10n), bits), bits),
  LN2: ln2,
  LN10: (bits) => log(whole(10n), bits),
  SQRT2: (bits) => sqrt(whole(2n), bits),
  SQRT1_2: (bits) => sqrt(shift(ONE, -1), bits),
  PI: pi,
  PI_2: (bits) => shift(pi(bits), -1),
  PI_4: (bits) => shift(pi(bits), -2),
  M_1_PI: (bits) => div(ONE, pi(bits), bits),
  M_2_PI: (bits) => div(whole(2n), pi(bits), bits),
  M_2_SQRTPI: (bits) => div(whole(2n), sqrt(pi(bits), bits), bits),
};

/** Two rationals with the constant strictly between them, less than `2^-bits` of it apart. */
export function encloseConstant(name: ConstantName, bits: number): Bracket {
  return toBracket(CONSTANTS[name](bits + 16));
}
