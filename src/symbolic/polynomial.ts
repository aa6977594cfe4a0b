/** Polynomials with exact coefficients in variables numbered from 0. Equal polynomials have equal monomials. */

import { Rational } from '../fp754/rational.js';

export interface Monomial {
  /** Never zero. */
  readonly coefficient: Rational;
  /** The exponent of each variable, without trailing zeros. */
  readonly exponents: readonly number[];
}

const degreeOf = ({ exponents }: Monomial): number => exponents.reduce((sum, exponent) => sum + exponent, 0);

/** Graded lexicographic order: higher degrees first, and then higher powers of earlier variables. */
function precedence(p: Monomial, q: Monomial): number {
  const first = p.exponents.findIndex((exponent, i) => exponent !== (q.exponents[i] ?? 0));
  return degreeOf(q) - degreeOf(p) || (q.exponents[first] ?? 0) - p.exponents[first];
}

function product(p: Monomial, q: Monomial): Monomial {
  const [longer, shorter] = p.exponents.length < q.exponents.length ? [q, p] : [p, q];
  const exponents = longer.exponents.map((exponent, i) => exponent + (shorter.exponents[i] ?? 0));
  return { coefficient: p.coefficient.mul(q.coefficient), exponents };
}

export class Polynomial {
  private constructor(readonly monomials: readonly Monomial[]) {}

  /** Collects like monomials, and puts them in order. */
  private static sum(monomials: readonly Monomial[]): Polynomial {
    const collected = new Map<string, Monomial>();
    for (const { coefficient, exponents } of monomials) {
      const key = exponents.join();
      collected.set(key, { coefficient: collected.get(key)?.coefficient.add(coefficient) ?? coefficient, exponents });
    }
    return new Polynomial([...collected.values()].filter(({ coefficient }) => coefficient.sign !== 0).sort(precedence));
  }

  static constant(coefficient: Rational): Polynomial {
    return Polynomial.sum([{ coefficient, exponents: [] }]);
  }

  static variable(index: number): Polynomial {
    return new Polynomial([{ coefficient: Rational.ONE, exponents: [...new Array<number>(index).fill(0), 1] }]);
  }

  /** Its value, if it has no variables. */
  get asConstant(): Rational | undefined {
    const [leading] = this.monomials;
    if (leading === undefined) return Rational.ZERO;
    return leading.exponents.length === 0 ? leading.coefficient : undefined;
  }

  neg(): Polynomial {
    return new Polynomial(
      this.monomials.map(({ coefficient, exponents }) => ({ coefficient: coefficient.neg(), exponents })),
    );
  }

  add(other: Polynomial): Polynomial {
    return Polynomial.sum(this.monomials.concat(other.monomials));
  }

  sub(other: Polynomial): Polynomial {
    return this.add(other.neg());
  }

  /** Takes time in proportion to the product of the numbers of monomials. */
  mul(other: Polynomial): Polynomial {
    return Polynomial.sum(this.monomials.flatMap((p) => other.monomials.map((q) => product(p, q))));
  }
}
