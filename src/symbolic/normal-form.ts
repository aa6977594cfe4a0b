/** The polynomial normal form of a term: products multiplied out and like terms collected. */

import { Rational } from '../fp754/rational.js';
import type { Conversion } from './conversions.js';
import { type Monomial, Polynomial } from './polynomial.js';
import { add, mul, neg, number, operatorOf, power, sub, subterms, type Term, ZERO } from './term.js';

/** Variable `i` of the polynomial stands for `atoms[i]`: a variable, or a term such as `sqrt(x)` or `1 / x`. */
export interface Expansion {
  readonly polynomial: Polynomial;
  readonly atoms: readonly Term[];
}

/** Higher powers are atoms. */
const MAX_EXPONENT = 64n;

function isRingOperation(term: Term): boolean {
  const operator = operatorOf(term);
  const right = term.operands[1]?.kind === 'number' ? term.operands[1].value : undefined;
  if (operator === '/') return right !== undefined && right.sign !== 0;
  if (operator === '^') return right?.isInteger === true && right.sign > 0 && right.num <= MAX_EXPONENT;
  return operator === '+' || operator === '-' || operator === '*' || operator === 'neg';
}

/** Gives up where a product would have more than `limit` monomials before they are collected. */
export function expand(root: Term, limit: number): Expansion | undefined {
  const atoms: Term[] = [];
  const expanded = new Map<Term, Polynomial>();
  const polynomialOf = (term: Term): Polynomial => {
    const known = term.kind === 'number' ? Polynomial.constant(term.value) : expanded.get(term);
    const polynomial = known ?? Polynomial.variable(atoms.push(term) - 1);
    expanded.set(term, polynomial);
    return polynomial;
  };
  const times = (p: Polynomial | undefined, q: Polynomial): Polynomial | undefined =>
    p && p.monomials.length * q.monomials.length <= limit ? p.mul(q) : undefined;

  function combine(operator: string | undefined, [p, q]: readonly Polynomial[]): Polynomial | undefined {
    if (operator === 'neg') return p.neg();
    if (operator === '+') return p.add(q);
    if (operator === '-') return p.sub(q);
    if (operator === '*') return times(p, q);
    const constant = q.asConstant as Rational;
    if (operator === '/') return p.mul(Polynomial.constant(Rational.ONE.div(constant)));
    return new Array<Polynomial>(Number(constant.num) - 1).fill(p).reduce(times, p);
  }

  for (const term of subterms([root], (subterm) => !isRingOperation(subterm))) {
    const polynomial = combine(operatorOf(term), term.operands.map(polynomialOf));
    if (polynomial === undefined) return undefined;
    expanded.set(term, polynomial);
  }
  return { polynomial: polynomialOf(root), atoms };
}

/** A monomial without its sign. */
function magnitudeOf({ coefficient, exponents }: Monomial, atoms: readonly Term[]): Term {
  const factors = exponents.flatMap((exponent, i) =>
    exponent === 0 ? [] : exponent === 1 ? atoms[i] : power(atoms[i], number(Rational.of(BigInt(exponent)))),
  );
  if (factors.length === 0 || !coefficient.abs().equals(Rational.ONE)) factors.unshift(number(coefficient.abs()));
  return factors.reduce((product, factor) => mul(product, factor));
}

function termOf({ polynomial: { monomials }, atoms }: Expansion): Term {
  return monomials.reduce((sum, monomial, i) => {
    const [magnitude, isNegative] = [magnitudeOf(monomial, atoms), monomial.coefficient.sign < 0];
    if (i === 0) return isNegative ? neg(magnitude) : magnitude;
    return isNegative ? sub(sum, magnitude) : add(sum, magnitude);
  }, ZERO);
}

/** The atoms are ordered as they are first met. */
export const normalForm =
  (limit: number): Conversion =>
  (term) => {
    const expansion = isRingOperation(term) ? expand(term, limit) : undefined;
    return expansion && termOf(expansion);
  };
