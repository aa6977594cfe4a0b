/** Bit patterns of the binary formats: a sign, a biased exponent and the significand's trailing bits. */

import { type Float, finite, infinity, SIGNALLING_NAN } from './float.js';
import { binary80, type Format, leastQuantum } from './format.js';
import { bitLength, Rational } from './rational.js';
import { quantumOf } from './round.js';
import { isRepresentable } from './values.js';

interface Layout {
  /** The significand's leading bit, which only x87's format stores. */
  readonly leading: bigint;
  readonly storesLeading: boolean;
  /** The position of the exponent field, and its value for infinities and NaNs. */
  readonly exponentAt: bigint;
  readonly special: bigint;
  readonly sign: bigint;
}

function layoutOf(format: Format): Layout {
  const { name, radix, precision, emin, emax } = format;
  const special = BigInt(2 * emax + 1);
  if (radix !== 2 || precision < 2 || emin !== 1 - emax || (special & (special + 1n)) !== 0n) {
    throw new RangeError(`${name} has no binary interchange encoding`);
  }
  const storesLeading = name === binary80.name;
  const exponentAt = BigInt(storesLeading ? precision : precision - 1);
  return {
    leading: 1n << BigInt(precision - 1),
    storesLeading,
    exponentAt,
    special,
    sign: (special + 1n) << exponentAt,
  };
}

/** The biased exponent and the whole significand. A NaN keeps as much of its payload as fits. */
function fieldsOf(x: Float, format: Format, { leading, special }: Layout): [bigint, bigint] {
  if (x.kind === 'infinite') return [special, leading];
  if (x.kind === 'nan') {
    const quiet = leading >> 1n;
    const payload = x.payload % quiet;
    return [special, leading | (x.signalling ? payload || 1n : quiet | payload)];
  }
  if (!isRepresentable(x.value, format))
    throw new RangeError(`the number is not a value of ${format.name}: convert it first`);
  const quantum = quantumOf(x.value, format);
  const significand = x.value.abs().mul(Rational.power(2, -quantum)).num;
  return [significand < leading ? 0n : BigInt(quantum - leastQuantum(format) + 1), significand];
}

export function toBits(x: Float, format: Format): bigint {
  const layout = layoutOf(format);
  const [exponent, significand] = fieldsOf(x, format, layout);
  const stored = layout.storesLeading ? significand : significand % layout.leading;
  return (x.negative ? layout.sign : 0n) | (exponent << layout.exponentAt) | stored;
}

/** An x87 pattern that lacks the leading bit which its exponent calls for reads as a signalling NaN. */
export function fromBits(pattern: bigint, format: Format): Float {
  const { leading, storesLeading, exponentAt, special, sign } = layoutOf(format);
  if (pattern < 0n || pattern >= 2n * sign)
    throw new RangeError(`a pattern of ${format.name} has ${bitLength(sign)} bits`);
  const negative = pattern >= sign;
  const exponent = (pattern >> exponentAt) & special;
  const trailing = pattern % leading;
  const hasLeading = storesLeading ? (pattern & leading) !== 0n : exponent !== 0n;
  if (exponent !== 0n && !hasLeading) return { ...SIGNALLING_NAN, negative };
  if (exponent === special) {
    const quiet = leading >> 1n;
    return trailing === 0n
      ? infinity(negative)
      : { kind: 'nan', negative, signalling: trailing < quiet, payload: trailing % quiet };
  }
  const significand = hasLeading ? leading | trailing : trailing;
  const unit = Rational.power(2, leastQuantum(format) + Math.max(Number(exponent) - 1, 0));
  return finite(Rational.of(negative ? -significand : significand).mul(unit), negative);
}
