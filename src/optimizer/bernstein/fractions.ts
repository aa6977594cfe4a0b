/** The real values of a graph's nodes as quotients of polynomials in its inputs, as far as that is affordable. */

import { bitLength, Rational } from '../../fp754/rational.js';
import { type Graph, Op } from '../../semantics/graph.js';
import { Polynomial } from '../../symbolic/polynomial.js';

/** A node's value, wherever none of the divisions that lead to it is by zero. */
export interface Fraction {
  readonly numerator: Polynomial;
  /** `ONE` itself for a polynomial. */
  readonly denominator: Polynomial;
}

export const ONE = Polynomial.constant(Rational.ONE);

/** The kernel has the same limits, and docs/range-and-prove.md states them. */
const MOST_NODES = 8192;
const MOST_INPUTS = 256;
const MOST_DEGREE = 128;
const LONGEST_COEFFICIENT = 4096;
/** Monomials made in all, before like ones are collected. */
const MOST_MONOMIALS = 100_000;

const isSmall = ({ monomials }: Polynomial): boolean =>
  monomials.every(
    ({ coefficient: { num, den }, exponents }) =>
      bitLength(num) + bitLength(den) <= LONGEST_COEFFICIENT && exponents.every((exponent) => exponent <= MOST_DEGREE),
  );

/** By node, for the inputs and the body. A node that is no rational function, or too large a one, has none. */
export function fractionsOf({ size, op, a, b, inputs, literals, bodyStart }: Graph): (Fraction | undefined)[] {
  if (size > MOST_NODES || inputs.length > MOST_INPUTS) return [];
  let monomials = 0;

  function within(cost: number, make: () => Polynomial): Polynomial | undefined {
    if (monomials + cost > MOST_MONOMIALS) return undefined;
    monomials += cost;
    const result = make();
    return isSmall(result) ? result : undefined;
  }
  const times = (p: Polynomial, q: Polynomial): Polynomial | undefined =>
    p === ONE ? q : q === ONE ? p : within(p.monomials.length * q.monomials.length, () => p.mul(q));
  const plus = (p: Polynomial | undefined, q: Polynomial | undefined): Polynomial | undefined =>
    p && q && within(p.monomials.length + q.monomials.length, () => p.add(q));
  const over = (numerator: Polynomial | undefined, denominator: Polynomial | undefined): Fraction | undefined =>
    numerator && denominator && { numerator, denominator };

  const negation = ({ numerator, denominator }: Fraction): Fraction => ({ numerator: numerator.neg(), denominator });
  const product = (x: Fraction, y: Fraction | undefined): Fraction | undefined =>
    y && over(times(x.numerator, y.numerator), times(x.denominator, y.denominator));

  function sum(x: Fraction, y: Fraction): Fraction | undefined {
    if (x.denominator === y.denominator) return over(plus(x.numerator, y.numerator), x.denominator);
    const numerator = plus(times(x.numerator, y.denominator), times(y.numerator, x.denominator));
    return over(numerator, times(x.denominator, y.denominator));
  }

  function reciprocal({ numerator, denominator }: Fraction): Fraction | undefined {
    const constant = numerator.asConstant;
    if (constant === undefined) return over(denominator, numerator);
    if (constant.sign === 0) return undefined;
    return over(times(denominator, Polynomial.constant(Rational.ONE.div(constant))), ONE);
  }

  const fractions: (Fraction | undefined)[] = inputs.map((_, i) => over(Polynomial.variable(i), ONE));

  function fractionOf(node: number): Fraction | undefined {
    if (op[node] === Op.Literal) {
      const literal = literals[a[node]];
      return typeof literal === 'string' ? undefined : over(Polynomial.constant(literal), ONE);
    }
    const [x, y] = [fractions[a[node]], fractions[b[node]]];
    if (op[node] === Op.Cast) return x;
    if (op[node] === Op.Neg) return x && negation(x);
    if (!x || !y) return undefined;
    if (op[node] === Op.Add || op[node] === Op.Sub) return sum(x, op[node] === Op.Add ? y : negation(y));
    if (op[node] === Op.Mul || op[node] === Op.Div) return product(x, op[node] === Op.Mul ? y : reciprocal(y));
    return undefined;
  }

  for (let node = bodyStart; node < size; node++) fractions[node] = fractionOf(node);
  return fractions;
}
