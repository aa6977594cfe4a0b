/** Test problems in global optimisation, for bench/methods.ts and the tests. */

export interface Problem {
  readonly name: string;
  readonly expression: string;
  readonly range: Readonly<Record<string, readonly [string, string]>>;
}

/** Variables x1, x2, ... with these ranges, each written `lo:hi`. */
const box = (...ranges: string[]): Problem['range'] =>
  Object.fromEntries(ranges.map((range, i) => [`x${i + 1}`, range.split(':') as [string, string]]));

const cube = (variables: number, range: string): Problem['range'] => box(...new Array(variables).fill(range));

const HEART =
  '-x1*x6^3 + 3*x1*x6*x7^2 - x3*x7^3 + 3*x3*x7*x6^2 - x2*x5^3 + 3*x2*x5*x8^2 - x4*x8^3 + 3*x4*x8*x5^2 - 0.9563453';

/**
 * Table 1 of Muñoz and Narkawicz's paper on Bernstein polynomials. Each minimum is at least `k1` and less than `k2`.
 * Caprasse's polynomial has the last terms that give the table's minimum, which those printed in the paper do not.
 */
export const MINIMA: readonly (Problem & { readonly k1: string; readonly k2: string })[] = [
  {
    name: 'Schwefel',
    expression: '(x1 - x2^2)^2 + (x2 - 1)^2 + (x1 - x3^2)^2 + (x3 - 1)^2',
    range: cube(3, '-10:10'),
    k1: '-0.00000000058806',
    k2: '0.00000000058806',
  },
  {
    name: 'reaction diffusion',
    expression: '-x1 + 2*x2 - x3 - 0.835634534*x2*(1 + x2)',
    range: cube(3, '-5:5'),
    k1: '-36.7126907',
    k2: '-36.7126',
  },
  {
    name: 'Caprasse',
    expression: '-x1*x3^3 + 4*x2*x3^2*x4 + 4*x1*x3*x4^2 + 2*x2*x4^3 + 4*x1*x3 + 4*x3^2 - 10*x2*x4 - 10*x4^2 + 2',
    range: cube(4, '-0.5:0.5'),
    k1: '-3.1801',
    k2: '-3.18009',
  },
  {
    name: 'Lotka-Volterra',
    expression: 'x1*x2^2 + x1*x3^2 + x1*x4^2 - 1.1*x1 + 1',
    range: cube(4, '-2:2'),
    k1: '-20.801',
    k2: '-20.799',
  },
  {
    name: 'Butcher',
    expression: 'x6*x2^2 + x5*x3^2 - x1*x4^2 + x4^3 + x4^2 - x1/3 + 4*x4/3',
    range: box('-1:0', '-0.1:0.9', '-0.1:0.5', '-1:-0.1', '-0.1:-0.05', '-0.1:-0.03'),
    k1: '-1.44',
    k2: '-1.439',
  },
  {
    name: 'magnetism',
    expression: 'x1^2 + 2*x2^2 + 2*x3^2 + 2*x4^2 + 2*x5^2 + 2*x6^2 + 2*x7^2 - x1',
    range: cube(7, '-1:1'),
    k1: '-0.25001',
    k2: '-0.2499',
  },
  {
    name: 'heart dipole',
    expression: HEART,
    range: box('-0.1:0.4', '0.4:1', '-0.7:-0.4', '-0.7:0.4', '0.1:0.2', '-0.1:0.2', '-0.3:1.1', '-1.1:-0.3'),
    k1: '-1.7435',
    k2: '-1.7434',
  },
];

/** The three problems of Moscato, Muñoz and Smith's paper on affine arithmetic. */
export const P1: Problem = { name: 'P1', expression: 'x^5 - 2*x^3', range: { x: ['(-1000', '0)'] } };

/** Turan's inequality for the tenth Legendre polynomial says that this is positive. It is zero at both ends. */
export const P2: Problem = {
  name: 'P2',
  expression: [
    '-10207769/65536*x^20 + 3002285/4096*x^18 - 95851899/65536*x^16 + 6600165/4096*x^14 - 35043645/32768*x^12',
    '1792791/4096*x^10 - 3558555/32768*x^8 + 63063/4096*x^6 - 72765/65536*x^4 + 3969/65536',
  ].join(' + '),
  range: { x: ['(-1', '1)'] },
};

export const P3: Problem = {
  name: 'P3',
  expression: HEART,
  range: box('-10:40', '40:100', '-70:-40', '-70:40', '10:20', '-10:20', '-30:110', '-110:-30'),
};
