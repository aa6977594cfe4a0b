/** Exact numbers from and to text. */

import type { RoundingMode } from './format.js';
import { bitLength, Rational, trailingZeros } from './rational.js';
import { exponentOf, roundToInteger } from './round.js';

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
  const digits = parseDigits(whole + fraction, hex ? '0x0' : '');
  if (digits === 0n) return Rational.ZERO;
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) {
    throw new RangeError(`a number's exponent must lie between -${MAX_EXPONENT} and ${MAX_EXPONENT}`);
  }
  const scale = Rational.power(hex ? 2 : 10, Number(exponent) - fraction.length * (hex ? 4 : 1));
  return Rational.of(digits).mul(scale);
}

function parseDigits(digits: string, prefix = ''): bigint {
  if (digits.length > MAX_DIGITS) throw new RangeError(`a number may have at most ${MAX_DIGITS} digits`);
  return BigInt(prefix + digits);
}

/** Writes `significand * 10^quantum` without trailing zeros, and with an exponent unless `isPlain` of it. */
function layOut(significand: bigint, quantum: number, isPlain: (exponent: number) => boolean): string {
  if (significand < 0n) return `-${layOut(-significand, quantum, isPlain)}`;
  const padded = significand.toString();
  const exponent = quantum + padded.length - 1;
  let length = padded.length;
  while (length > 1 && padded[length - 1] === '0') length--;
  const digits = padded.slice(0, length);
  const pointAfter = (n: number): string =>
    n < length ? `${digits.slice(0, n)}.${digits.slice(n)}` : digits.padEnd(n, '0');
  if (!isPlain(exponent)) return `${pointAfter(1)}e${exponent}`;
  return exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : pointAfter(exponent + 1);
}

/** `x` rounded to at most `digits` significant digits: `3.6e-6`, `0.0125`, `-9.9`, `131072`, `1.5e20`. */
export function toDecimal(x: Rational, digits: number, mode: RoundingMode = 'nearestEven'): string {
  if (x.sign === 0) return '0';
  const quantum = exponentOf(x, 10) - digits + 1;
  const significand = roundToInteger(x.mul(Rational.power(10, -quantum)), mode);
  return layOut(significand, quantum, (exponent) => exponent >= -3 && exponent < Math.max(digits, 6));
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
  return layOut(scaled / x.den, -places, (exponent) => exponent >= -4 && exponent < 21);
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
