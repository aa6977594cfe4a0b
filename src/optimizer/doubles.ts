/** Where a double lies among the others. */

import { powerOfTwo } from '../fp754/round.js';

const LEAST_NORMAL = powerOfTwo(-1022);
const bits = new DataView(new ArrayBuffer(8));

/** The `e` with `2^e <= x < 2^(e+1)`, for a positive `x`. */
export function binade(x: number): number {
  const shift = x > 0 && x < LEAST_NORMAL ? 64 : 0;
  bits.setFloat64(0, x * powerOfTwo(shift));
  return (bits.getUint16(0) >> 4) - 1023 - shift;
}

/** The next double above `x`. */
export function above(x: number): number {
  if (x === 0 || x === Infinity) return x + Number.MIN_VALUE;
  bits.setFloat64(0, x);
  bits.setBigInt64(0, bits.getBigInt64(0) + (x > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}
