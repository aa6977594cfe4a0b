/** FPCore's mathematical constants. */

// biome-ignore format: two rows read better than thirteen
export const CONSTANT_NAMES = [
  'E', 'LOG2E', 'LOG10E', 'LN2', 'LN10', 'SQRT2', 'SQRT1_2',
  'PI', 'PI_2', 'PI_4', 'M_1_PI', 'M_2_PI', 'M_2_SQRTPI',
] as const;
export type ConstantName = (typeof CONSTANT_NAMES)[number];
