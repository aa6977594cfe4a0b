/**
 * The maximum of a concave quadratic over all points, by completing squares. No subdivision finds it where it is attained
 * along a line, as in `2xy - x^2 - y^2`, since the coefficients of a box across that line always overshoot.
 */

import { Rational } from '../../fp754/rational.js';
import type { Monomial } from '../../symbolic/polynomial.js';
import type { Axis } from './patch.js';

const TWO = Rational.of(2n);

/** Of `sign` times the polynomial. Missing unless that is of degree two at most and bounded above. */
export function quadraticMaximum(
  monomials: readonly Monomial[],
  axes: readonly Axis[],
  sign: 1 | -1,
): Rational | undefined {
  // The polynomial is z' M z, where z is its variables followed by 1.
  const last = axes.length;
  const matrix = Array.from({ length: last + 1 }, () => new Array<Rational>(last + 1).fill(Rational.ZERO));
  for (const { coefficient, exponents } of monomials) {
    const factors = axes.flatMap(({ input }, axis) => new Array<number>(exponents[input] ?? 0).fill(axis));
    if (factors.length > 2) return undefined;
    const [i = last, j = last] = factors;
    const entry = sign > 0 ? coefficient : coefficient.neg();
    matrix[i][j] = matrix[j][i] = i === j ? entry : entry.div(TWO);
  }
  for (let k = 0; k < last; k++) {
    const row = matrix[k];
    if (row.every(({ sign: entry }) => entry === 0)) continue;
    if (row[k].sign >= 0) return undefined;
    for (let i = k + 1; i <= last; i++) {
      const factor = matrix[i][k].div(row[k]);
      matrix[i] = matrix[i].map((entry, j) => entry.sub(factor.mul(row[j])));
    }
  }
  return matrix[last][last];
}
