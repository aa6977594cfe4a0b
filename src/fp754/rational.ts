/** Exact rational numbers, always in lowest terms with a positive denominator. */

const bits = new DataView(new ArrayBuffer(8));

/** The number of binary digits of |n|; zero has none. */
export function bitLength(n: bigint): number {
  if (n === 0n) return 0;
  const hex = (n < 0n ? -n : n).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

function gcd(a: bigint, b: bigint): bigint {
  if (a === 0n) return b;
  // Most denominators are powers of two, where Euclid's algorithm would be needlessly quadratic.
  if ((b & (b - 1n)) === 0n) return (a & -a) < b ? a & -a : b;
  let [x, y] = [a < 0n ? -a : a, b];
  while (y !== 0n) [x, y] = [y, x % y];
  return x;
}

export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {}

  static of(num: bigint, den = 1n): Rational {
    if (den === 1n) return new Rational(num, den);
    if (den === 0n) throw new RangeError('a rational number cannot have a zero denominator');
    if (den < 0n) return Rational.of(-num, -den);
    const common = gcd(num, den);
    return new Rational(num / common, den / common);
  }

  /** `base` to any whole power. */
  static power(base: number, exponent: number): Rational {
    const magnitude = BigInt(base) ** BigInt(Math.abs(exponent));
    return exponent < 0 ? new Rational(1n, magnitude) : new Rational(magnitude, 1n);
  }

  /** The exact value of a finite double. */
  static fromDouble(x: number): Rational {
    if (Number.isInteger(x)) return new Rational(BigInt(x), 1n);
    if (!Number.isFinite(x)) throw new RangeError(`${x} is not a rational number`);
    bits.setFloat64(0, Math.abs(x));
    const word = bits.getBigUint64(0);
    const biased = word >> 52n;
    const significand = BigInt.asUintN(52, word) | (biased === 0n ? 0n : 1n << 52n);
    return Rational.of(x < 0 ? -significand : significand, 1n << (1075n - (biased === 0n ? 1n : biased)));
  }

  get sign(): -1 | 0 | 1 {
    return this.num < 0n ? -1 : this.num > 0n ? 1 : 0;
  }

  get isInteger(): boolean {
    return this.den === 1n;
  }

  neg(): Rational {
    return new Rational(-this.num, this.den);
  }

  abs(): Rational {
    return this.num < 0n ? this.neg() : this;
  }

  add(other: Rational): Rational {
    if (this.den === other.den) return Rational.of(this.num + other.num, this.den);
    return Rational.of(this.num * other.den + other.num * this.den, this.den * other.den);
  }

  sub(other: Rational): Rational {
    return this.add(other.neg());
  }

  mul(other: Rational): Rational {
    return Rational.of(this.num * other.num, this.den * other.den);
  }

  div(other: Rational): Rational {
    return Rational.of(this.num * other.den, this.den * other.num);
  }

  floor(): bigint {
    const quotient = this.num / this.den;
    return this.num < 0n && !this.isInteger ? quotient - 1n : quotient;
  }

  ceil(): bigint {
    return -this.neg().floor();
  }

  compare(other: Rational): -1 | 0 | 1 {
    const difference = this.num * other.den - other.num * this.den;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  equals(other: Rational): boolean {
    return this.num === other.num && this.den === other.den;
  }

  /** `-3/4`, or `5` for a whole number. */
  toString(): string {
    return this.isInteger ? `${this.num}` : `${this.num}/${this.den}`;
  }
}
