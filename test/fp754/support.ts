import fc from 'fast-check';
import * as fp from '../../src/fp754/index.js';

export const check = (property, numRuns = 300) => fc.assert(property, { seed: 854, numRuns });

export const q = (text) => fp.parseNumber(`${text}`);
export const float = (text) => fp.parseFloatExactly(`${text}`);

/** An outcome as one line, such as `0.5 underflow inexact`. */
export const show = ({ value, flags }) => [fp.floatToString(value), ...flags].join(' ');

export const tinyBinary = fp.binaryFormat(3, 7);
export const tinyDecimal = { name: 'tiny decimal', radix: 10, precision: 2, emin: -1, emax: 1 };

/** Every finite value that is not negative, in order, from the standard's definition by digits. */
export function valuesOf({ radix, precision, emin, emax }) {
  const values = [];
  for (let e = emin; e <= emax; e++) {
    for (let digits = e === emin ? 0 : radix ** (precision - 1); digits < radix ** precision; digits++) {
      values.push(fp.Rational.of(BigInt(digits)).mul(fp.Rational.power(radix, e - precision + 1)));
    }
  }
  return values;
}

export const anyMode = fc.constantFrom(...fp.ROUNDING_MODES);
