/** The float run of a graph, as the theorems on error-free transformations see it: with negations looked through. */

import { type Format, isNearest, type RoundingMode } from '../format.js';
import { Rational } from '../rational.js';

export interface Rounding {
  readonly format: Format;
  readonly mode: RoundingMode;
  readonly kind: string;
}

/** What the search's graph and the kernel's have in common. */
export interface Listing {
  readonly size: number;
  readonly op: Uint8Array;
  readonly a: Int32Array;
  readonly b: Int32Array;
  readonly rounding: ArrayLike<number>;
  readonly roundings: readonly Rounding[];
  readonly literals: readonly (Rational | string)[];
  readonly precondition: number;
  readonly bodyStart: number;
  readonly results: readonly { readonly feeds?: number }[];
}

/** What each of the two works out for itself. */
export interface Knowledge {
  /** The name of each opcode, in either case. */
  readonly names: Readonly<Record<number, string>>;
  /** Whether the float value of `operand` is a value of the format to which `node` rounds. */
  fits(operand: number, node: number): boolean;
  /** For an input that both runs get alike: a number that it is not below. */
  leastOfExactInput(node: number): number | undefined;
}

/** A node's float value or its opposite: twice the node, plus 1 for the opposite. */
export type Term = number;

export const nodeOf = (term: Term): number => term >> 1;
export const signOf = (term: Term): number => (term & 1 ? -1 : 1);
export const opposite = (term: Term): Term => term ^ 1;
export const withSignOf = (term: Term, other: Term): Term => term ^ (other & 1);

const MINUS_ONE = Rational.ONE.neg();

const kindsByNames = new WeakMap<Knowledge['names'], readonly string[]>();

/** Each opcode's name in lower case. V8 compares the keys of objects by their address, and other strings by their text. */
export function kindsOf(names: Knowledge['names']): readonly string[] {
  const asKey = (text: string): string => Object.keys({ [text]: true })[0];
  const kinds =
    kindsByNames.get(names) ?? Array.from({ length: 256 }, (_, op) => asKey(names[op]?.toLowerCase() ?? ''));
  kindsByNames.set(names, kinds);
  return kinds;
}

export class Code {
  private readonly kinds: readonly string[];
  private readonly terms: Int32Array;

  constructor(
    readonly listing: Listing,
    readonly knowledge: Knowledge,
  ) {
    this.kinds = kindsOf(knowledge.names);
    this.terms = new Int32Array(listing.size);
    for (let n = 0; n < listing.size; n++) this.terms[n] = this.lookThrough(n);
  }

  kind(n: number): string {
    return this.kinds[this.listing.op[n]];
  }

  isSum(n: number): boolean {
    return this.kind(n) === 'add' || this.kind(n) === 'sub';
  }

  rounding(n: number): Rounding | undefined {
    const index = this.listing.rounding[n];
    return index < 0 ? undefined : this.listing.roundings[index];
  }

  /** The node, or the earlier one that it copies or negates. */
  term(n: number): Term {
    return this.terms[n];
  }

  first(n: number): Term {
    return this.terms[this.listing.a[n]];
  }

  /** A difference counts as a sum. */
  second(n: number): Term {
    const term = this.terms[this.listing.b[n]];
    return this.kind(n) === 'sub' ? opposite(term) : term;
  }

  /** The two operands of a sum or a product, in both orders. */
  bothWays(n: number): readonly (readonly [Term, Term])[] {
    const [p, q] = [this.first(n), this.second(n)];
    return [
      [p, q],
      [q, p],
    ];
  }

  /** Whether the node gives one of its operand's values as it is, if that is its exact result. */
  keeps(operand: number, n: number): boolean {
    const rounding = this.rounding(n);
    return !rounding || (rounding.kind !== 'library' && this.knowledge.fits(operand, n));
  }

  /** Whether `n` is an operation of IEEE 754: correctly rounded to a binary format that holds its operands. */
  isStandard(n: number): boolean {
    const { a, b } = this.listing;
    const rounding = this.rounding(n);
    const isCorrect = rounding?.kind === 'correct' && rounding.format.radix === 2;
    return isCorrect && this.knowledge.fits(a[n], n) && (b[n] < 0 || this.knowledge.fits(b[n], n));
  }

  roundsToNearest(n: number): boolean {
    const rounding = this.rounding(n);
    return rounding !== undefined && isNearest(rounding.mode);
  }

  /** The same format, mode and latitude. */
  roundAlike(m: number, n: number): boolean {
    return this.listing.rounding[m] === this.listing.rounding[n];
  }

  /** The value of a whole literal that its format holds. */
  whole(term: Term): Rational | undefined {
    const n = nodeOf(term);
    const value = this.kind(n) === 'literal' ? this.listing.literals[this.listing.a[n]] : undefined;
    if (typeof value !== 'object' || !value.isInteger) return undefined;
    const format = this.rounding(n)?.format;
    const isHeld = !format || value.abs().num >> BigInt(format.precision) === 0n;
    return !isHeld ? undefined : signOf(term) < 0 ? value.neg() : value;
  }

  /**
   * The whole number `k` for which `n` is the correct rounding of `k x` to a binary format that holds `x`. That may be
   * written as a product, or as `2^j x + x`, whose first term is exact.
   */
  multiplier(n: number, x: number): Rational | undefined {
    const rounding = this.rounding(n);
    if (rounding?.kind !== 'correct' || rounding.format.radix !== 2 || !this.knowledge.fits(x, n)) return undefined;
    if (!this.isSum(n)) return this.factorOf(2 * n, x);
    for (const [product, other] of this.bothWays(n)) {
      const m = nodeOf(product);
      const power =
        nodeOf(other) === x && (!this.rounding(m) || this.roundAlike(m, n)) ? this.factorOf(product, x) : undefined;
      const size = power?.abs().num ?? 0n;
      if (power && (size & (size - 1n)) === 0n) return power.add(Rational.of(BigInt(signOf(other))));
    }
    return undefined;
  }

  /** The whole number by which a product multiplies `x`. */
  private factorOf(product: Term, x: number): Rational | undefined {
    if (this.kind(nodeOf(product)) !== 'mul') return undefined;
    const way = this.bothWays(nodeOf(product)).find(([, value]) => nodeOf(value) === x);
    return way && this.whole(withSignOf(way[0], product ^ way[1]));
  }

  private lookThrough(n: number): Term {
    const { a, b } = this.listing;
    switch (this.kind(n)) {
      case 'cast':
        return this.keeps(a[n], n) ? this.first(n) : 2 * n;
      case 'neg':
        return this.keeps(a[n], n) ? opposite(this.first(n)) : 2 * n;
      case 'sub':
        return this.whole(this.first(n))?.sign === 0 && this.keeps(b[n], n) ? this.second(n) : 2 * n;
      case 'mul':
        if (this.whole(this.first(n))?.equals(MINUS_ONE) && this.keeps(b[n], n)) return opposite(this.second(n));
        return this.whole(this.second(n))?.equals(MINUS_ONE) && this.keeps(a[n], n) ? opposite(this.first(n)) : 2 * n;
      default:
        return 2 * n;
    }
  }
}
