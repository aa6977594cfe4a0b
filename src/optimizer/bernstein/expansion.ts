/** A rational function made ready for Bernstein expansion on any box. */

import { Rational } from '../../fp754/rational.js';
import type { Bounds, End } from '../../semantics/unfold/bounds.js';
import type { Monomial, Polynomial } from '../../symbolic/polynomial.js';
import { type Fraction, ONE } from './fractions.js';
import { type Axis, Patch, type Summit, type Tensors } from './patch.js';
import { quadraticMaximum } from './quadratic.js';

/** Past this many coefficients, Bernstein expansion gives way to affine forms. */
export const MOST_COEFFICIENTS = 16_384;

/** Monomials in groups that share no variable. */
function separate(monomials: readonly Monomial[]): Monomial[][] {
  let groups: { inputs: Set<number>; members: Monomial[] }[] = [];
  for (const monomial of monomials) {
    const own = monomial.exponents.flatMap((exponent, input) => (exponent > 0 ? input : []));
    const linked = groups.filter(({ inputs }) => own.some((input) => inputs.has(input)));
    const [group = { inputs: new Set<number>(), members: [] }, ...others] = linked;
    for (const input of [...own, ...others.flatMap(({ inputs }) => [...inputs])]) group.inputs.add(input);
    for (const member of [monomial, ...others.flatMap(({ members }) => members)]) group.members.push(member);
    groups = [...groups.filter((other) => !linked.includes(other)), group];
  }
  return groups.map(({ members }) => members);
}

function axesOf(monomials: readonly Monomial[]): { axes: Axis[]; size: number } {
  const degrees: number[] = [];
  for (const { exponents } of monomials) {
    for (const [input, exponent] of exponents.entries()) degrees[input] = Math.max(degrees[input] ?? 0, exponent);
  }
  const axes: Axis[] = [];
  let size = 1;
  for (const [input, degree] of degrees.entries()) {
    if (degree > 0) axes.push({ input, degree, stride: size });
    size *= degree + 1;
  }
  return { axes, size };
}

/** Both sides are scaled by the least common multiple of their coefficients' denominators. */
function tensorsOf(top: readonly Monomial[], bottom: readonly Monomial[]): Tensors {
  const monomials = top.concat(bottom);
  const { axes, size } = axesOf(monomials);
  const scale = monomials.reduce(
    (multiple, { coefficient }) => multiple * Rational.of(multiple, coefficient.den).den,
    1n,
  );
  const dense = (side: readonly Monomial[]): bigint[] => {
    const values = new Array<bigint>(size).fill(0n);
    for (const { coefficient, exponents } of side) {
      const index = axes.reduce((sum, { input, stride }) => sum + (exponents[input] ?? 0) * stride, 0);
      values[index] = coefficient.num * (scale / coefficient.den);
    }
    return values;
  };
  return { axes, numerator: dense(top), denominator: dense(bottom) };
}

interface Part extends Tensors {
  /** By sign: what it never exceeds on any box, if it is a quadratic. */
  readonly maxima: Readonly<Partial<Record<1 | -1, Rational>>>;
}

function partOf(top: readonly Monomial[], denominator: Polynomial): Part {
  const tensors = tensorsOf(top, denominator.monomials);
  const maximum = (sign: 1 | -1): Rational | undefined => quadraticMaximum(top, tensors.axes, sign);
  return { ...tensors, maxima: denominator === ONE ? { 1: maximum(1), [-1]: maximum(-1) } : {} };
}

const lower = (ceiling: End | undefined, value: Rational | undefined): End | undefined =>
  value && !(ceiling && ceiling.value.compare(value) <= 0) ? { value, open: false } : ceiling;

/** The coefficients on one box. */
export class Coefficients {
  private readonly patches: readonly (Patch | undefined)[];

  constructor(
    private readonly parts: readonly Part[],
    box: readonly Bounds[],
  ) {
    this.patches = parts.map((part) => Patch.on(box, part));
  }

  /** What they cost, in nodes evaluated or their like. */
  get steps(): number {
    return this.patches.reduce((sum, patch) => sum + (patch?.steps ?? 0), 0);
  }

  /** Of `sign` times the function. Its parts reach their maxima independently, so nothing is lost by adding them. */
  summit(sign: 1 | -1): Summit {
    let ceiling: Summit['ceiling'] = { value: Rational.ZERO, open: false };
    const summits = this.patches.map((patch) => patch?.summit(sign));
    for (const part of summits.map((summit, i) => lower(summit?.ceiling, this.parts[i].maxima[sign]))) {
      ceiling = ceiling && part && { value: ceiling.value.add(part.value), open: ceiling.open || part.open };
    }
    return { ceiling, leads: summits.flatMap((summit) => summit?.leads ?? []) };
  }

  get excludesZero(): boolean {
    return ([1, -1] as const).some((sign) => {
      const { ceiling } = this.summit(sign);
      return ceiling !== undefined && ceiling.value.sign < Number(ceiling.open);
    });
  }
}

export class Expansion {
  private constructor(
    private readonly parts: readonly Part[],
    /** Its coefficients on any box. */
    readonly size: number,
  ) {}

  /**
   * Missing past `limit` coefficients. A polynomial is a sum of parts in different variables, whose numbers of
   * coefficients then add where they would have multiplied.
   */
  static of({ numerator, denominator }: Fraction, limit = MOST_COEFFICIENTS): Expansion | undefined {
    const parts = denominator === ONE ? separate(numerator.monomials) : [numerator.monomials];
    const size = parts.reduce((sum, part) => sum + axesOf(part.concat(denominator.monomials)).size, 0);
    if (size > limit) return undefined;
    return new Expansion(
      parts.map((part) => partOf(part, denominator)),
      size,
    );
  }

  on(box: readonly Bounds[]): Coefficients {
    return new Coefficients(this.parts, box);
  }
}
