/** Exact numbers from and to text. */

import Big from 'big.js';
import type { RoundingMode } from './format.js';
import { bitLength, Rational, trailingZeros } from './rational.js';

/** Enough to write out any value of binary128 or decimal128 in full, and little enough to read in a moment. */
const MAX_DIGITS = 20_000;
export const MAX_EXPONENT = 20_000;

const RATIO = /^(\d+)\/(\d*)$/;
const DECIMAL = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const HEX = /^0x([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

/**
 * Reads `-1.5e3`, `0x1.8p-3` or `3/4` exactly; anything else gives `undefined`.
 * Throws a `RangeError` past `MAX_DIGITS` or `MAX_EXPONENT`.
 */
export function parseNumber(text: string): Rational | undefined {
  const magnitude = parseMagnitude(text.replace(/^[+-]/, ''));
  return text.startsWith('-') ? magnitude?.neg() : magnitude;
}

function parseMagnitude(text: string): Rational | undefined {
  const ratio = RATIO.exec(text);
  if (ratio) {
    const den = parseDigits(ratio[2]);
    return den === 0n ? undefined : Rational.of(parseDigits(ratio[1]), den);
  }
  const hex = HEX.exec(text);
  const [, whole = '', fraction = '', exponent = '0'] = hex ?? DECIMAL.exec(text) ?? [];
  if (whole + fraction === '') return undefined;
  if (whole.length + fraction.length > MAX_DIGITS) throw tooLong();
  if (!/[^0]/.test(whole + fraction)) return Rational.ZERO;
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) {
    throw new RangeError(`a number's exponent must lie between -${MAX_EXPONENT} and ${MAX_EXPONENT}`);
  }
  if (hex)
    return Rational.of(BigInt(`0x${whole}${fraction}`)).mul(Rational.power(2, Number(exponent) - 4 * fraction.length));
  const { c: digits, e: leading } = new Big(text);
  return Rational.of(BigInt(digits.join(''))).mul(Rational.power(10, leading - digits.length + 1));
}

const tooLong = (): RangeError => new RangeError(`a number may have at most ${MAX_DIGITS} digits`);

function parseDigits(digits: string): bigint {
  if (digits.length > MAX_DIGITS) throw tooLong();
  return BigInt(digits);
}

/** Without trailing zeros, and with an exponent unless `isPlain` of it. */
function layOut(x: Big, isPlain: (exponent: number) => boolean): string {
  return isPlain(x.e) ? x.toFixed() : x.toExponential().replace('+', '');
}

/**
 * A short decimal that rounds to `digits` digits as `x` does, in every mode: `x` cut off after more digits than that,
 * and then a 1 if anything was lost. `x` exceeds 2 to the difference of its parts' lengths less one.
 */
function standInFor({ num, den }: Rational, digits: number): Big {
  const quantum = Math.floor((bitLength(num) - bitLength(den) - 1) * Math.log10(2)) - digits - 1;
  const scale = 10n ** BigInt(Math.abs(quantum));
  const [dividend, divisor] = quantum < 0 ? [num * scale, den] : [num, den * scale];
  const kept = dividend / divisor;
  return new Big(`${kept}${kept * divisor === dividend ? 0 : 1}e${quantum - 1}`);
}

/** big.js rounds magnitudes. */
function roundingOf(mode: RoundingMode, sign: number): Big.RoundingMode {
  if (mode === 'nearestEven') return Big.roundHalfEven;
  if (mode === 'nearestAway') return Big.roundHalfUp;
  return mode === (sign > 0 ? 'toPositive' : 'toNegative') ? Big.roundUp : Big.roundDown;
}

/** `x` rounded to at most `digits` significant digits: `3.6e-6`, `0.0125`, `-9.9`, `131072`, `1.5e20`. */
export function toDecimal(x: Rational, digits: number, mode: RoundingMode = 'nearestEven'): string {
  if (x.sign === 0) return '0';
  const rounded = standInFor(x, digits).prec(digits, roundingOf(mode, x.sign));
  return layOut(rounded, (exponent) => exponent >= -3 && exponent < Math.max(digits, 6));
}

/** A hexadecimal float such as `-0x1.8p-3`. Throws a `RangeError` unless the denominator is a power of two. */
export function toHex(x: Rational): string {
  if (!x.isDyadic) throw new RangeError(`${x} has no finite binary expansion`);
  if (x.sign === 0) return '0x0p0';
  if (x.sign < 0) return `-${toHex(x.neg())}`;
  const odd = x.num >> BigInt(trailingZeros(x.num));
  const fraction = (odd << BigInt(-(bitLength(odd) - 1) & 3)).toString(16).slice(1);
  return `0x1${fraction && `.${fraction}`}p${bitLength(x.num) - bitLength(x.den)}`;
}

/** The decimal expansion of `x`, if it ends. */
export function toExactDecimal(x: Rational): string | undefined {
  if (x.sign === 0) return '0';
  // A denominator 2^i 5^j divides 10^k once k is its length in bits.
  const places = bitLength(x.den);
  const scaled = x.num * 10n ** BigInt(places);
  if (scaled % x.den !== 0n) return undefined;
  return layOut(new Big(`${scaled / x.den}e-${places}`), (exponent) => exponent >= -4 && exponent < 21);
}

/** A decimal longer than this gives way to a shorter hexadecimal float. */
const READABLE_LENGTH = 24;

/** Text that `parseNumber` reads back as `x`: a decimal, a hexadecimal float where that would be long, else `p/q`. */
export function toExactString(x: Rational): string {
  const decimal = toExactDecimal(x);
  if (decimal === undefined) return x.toString();
  if (decimal.length <= READABLE_LENGTH || !x.isDyadic) return decimal;
  const hex = toHex(x);
  return hex.length < decimal.length ? hex : decimal;
}
