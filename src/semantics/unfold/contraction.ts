/**
 * The products that a compiler may fuse into a sum. It looks for them after it has simplified the code, so a product
 * counts however many operations that it can remove lie between the two.
 */

import { isIntegerType } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { Op } from '../graph.js';
import type { Builder } from './builder.js';

const isPowerOfTwo = (n: bigint): boolean => (n & (n - 1n)) === 0n;

export class Contraction {
  /** For the nodes looked at so far: whether the value may be that of a product. */
  private readonly isFusible: boolean[] = [];
  /** The nodes that `loosen` has been through. */
  private readonly loosened = new Set<number>();

  /** For each library's square: a node beside it that may also be the exact square, and is left out unless it is used. */
  private readonly standIns = new Map<number, number>();
  private readonly squaresByStandIn = new Map<number, number>();

  /** A version 1 certificate saw a product only through negations. */
  constructor(
    private readonly builder: Builder,
    private readonly isVersion1: boolean,
  ) {}

  /**
   * If `operand` of a sum may be a product that is not rounded: a copy of it that may or may not be. A compiler decides
   * that anew at each sum, so the copy is never shared.
   */
  copyOf(operand: number): number | undefined {
    const { builder, isFusible } = this;
    while (isFusible.length <= operand) isFusible.push(this.examine(isFusible.length));
    if (!isFusible[operand]) return undefined;
    const links: number[] = [];
    let core = operand;
    for (let inner = this.passedOn(core); inner >= 0; inner = this.passedOn(core)) {
      if (this.isPlainNegation(core) && this.isPlainNegation(links.at(-1) ?? -1)) links.pop();
      else links.push(core);
      core = inner;
    }
    core = this.squaresByStandIn.get(core) ?? core;
    if (builder.op[core] === Op.Select) this.loosen(core);
    const copy = this.isProduct(core) ? this.optionalCopy(core) : this.isSquare(core) ? this.copyOfSquare(core) : core;
    return links.reduceRight((inner, link) => this.relink(link, inner), copy);
  }

  /** Called on each whole power as it is made, since `loosen` can add nothing to a branch that has been closed. */
  notePower(node: number): void {
    const { builder, standIns } = this;
    if (!this.isSquare(node) || this.roundsFloats(node) || standIns.has(node)) return;
    const first = builder.size;
    const standIn = this.copyOfSquare(node);
    for (let added = first; added <= standIn; added++) builder.dispensable.add(added);
    standIns.set(node, standIn);
    this.squaresByStandIn.set(standIn, node);
  }

  private examine(node: number): boolean {
    const { isFusible } = this;
    const { op, a, b } = this.builder;
    if (op[node] === Op.Select) return !this.isVersion1 && (isFusible[a[node]] || isFusible[b[node]]);
    return this.isProduct(node) || this.isSquare(node) || isFusible[this.passedOn(node)] === true;
  }

  private constant(node: number): Rational | undefined {
    return this.builder.constantAt(node)?.abs();
  }

  private roundsFloats(node: number): boolean {
    const rounding = this.builder.roundings.items[this.builder.rounding[node]];
    return (
      rounding !== undefined && rounding.kind !== 'library' && (this.isVersion1 || !isIntegerType(rounding.format))
    );
  }

  /** A negation that has nothing to round. */
  private isPlainNegation(node: number): boolean {
    const { op, a, rounding } = this.builder;
    return op[node] === Op.Neg && rounding[node] === rounding[a[node]];
  }

  /** A quotient by a power of two becomes a product. */
  private isProduct(node: number): boolean {
    const { op, b } = this.builder;
    const divisor = op[node] === Op.Div && !this.isVersion1 ? this.constant(b[node]) : undefined;
    const isScaling = divisor !== undefined && isPowerOfTwo(divisor.num) && isPowerOfTwo(divisor.den);
    return (op[node] === Op.Mul || isScaling) && this.roundsFloats(node);
  }

  /** So does `pow(x, 2)`. */
  private isSquare(node: number): boolean {
    const { op, a, b, rounding } = this.builder;
    const isPower = op[node] === Op.Cast && rounding[node] >= 0 && rounding[a[node]] < 0;
    return isPower && op[a[node]] === Op.Mul && a[a[node]] === b[a[node]] && !this.isVersion1;
  }

  /** The operand that a compiler may find to be the node's value or its opposite, or -1. */
  private passedOn(node: number): number {
    const { op, a, b } = this.builder;
    if (this.isVersion1) return this.isPlainNegation(node) ? a[node] : -1;
    if (!this.roundsFloats(node) || this.isSquare(node)) return -1;
    const isOne = (operand: number): boolean => this.constant(operand)?.equals(Rational.ONE) === true;
    const isZero = (operand: number): boolean => this.constant(operand)?.sign === 0;
    const isMinusZero = (operand: number): boolean => op[operand] === Op.Neg && isZero(a[operand]);
    switch (op[node]) {
      case Op.Neg:
      case Op.Abs:
      case Op.Cast:
        return a[node];
      case Op.Mul:
        return isOne(b[node]) ? a[node] : isOne(a[node]) ? b[node] : -1;
      case Op.Div:
        return isOne(b[node]) ? a[node] : -1;
      case Op.Add:
        return isMinusZero(b[node]) ? a[node] : isMinusZero(a[node]) ? b[node] : -1;
      case Op.Sub:
        return isZero(b[node]) ? a[node] : isMinusZero(a[node]) ? b[node] : -1;
      default:
        return -1;
    }
  }

  private rounding(node: number, kind: 'optional' | 'correct'): number {
    const { builder } = this;
    const { format, mode } = builder.roundings.items[builder.rounding[node]];
    return builder.roundingIndex({ kind, format, mode }, builder.locate(node));
  }

  /** The link again, with `inner` for the operand that it passes on. */
  private relink(link: number, inner: number): number {
    const { builder } = this;
    const [a, b] = this.passedOn(link) === builder.a[link] ? [inner, builder.b[link]] : [builder.a[link], inner];
    const rounding = this.isPlainNegation(link) ? -1 : this.rounding(link, 'optional');
    return builder.fresh(builder.op[link], a, b, rounding, builder.locate(link));
  }

  private optionalCopy(node: number): number {
    const { builder } = this;
    const { op, a, b } = builder;
    return builder.fresh(op[node], a[node], b[node], this.rounding(node, 'optional'), builder.locate(node));
  }

  /**
   * The library's square, or one that is not rounded. A library's value plus the slip of an optional rounding can be
   * either: the first if that rounding happens, and the second if it does not and the value is the correct one.
   */
  private copyOfSquare(node: number): number {
    const { builder } = this;
    const at = builder.locate(node);
    if (this.roundsFloats(node)) return this.optionalCopy(node);
    const square = (rounding: number): number => builder.fresh(Op.Cast, builder.a[node], -1, rounding, at);
    const slip = builder.fresh(Op.Sub, this.optionalCopy(node), square(this.rounding(node, 'correct')), -1, at);
    return builder.fresh(Op.Add, square(builder.rounding[node]), slip, -1, at);
  }

  /**
   * A compiler may move a sum into the branches that yield its operand, and fuse it there. A closed branch cannot be
   * copied, so the products in it, and what passes them on, become optional where they are. A library's square gives
   * way to its stand-in.
   */
  private loosen(select: number): void {
    const { builder, loosened } = this;
    const pending = [select];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (!this.isFusible[node] || loosened.has(node)) continue;
      loosened.add(node);
      const isSelect = builder.op[node] === Op.Select;
      if (!isSelect && !this.roundsFloats(node)) continue;
      for (const operand of isSelect ? [builder.a[node], builder.b[node]] : [this.passedOn(node)]) {
        const standIn = this.standIns.get(operand);
        if (standIn === undefined) pending.push(operand);
        else (builder.a[node] === operand ? builder.a : builder.b)[node] = standIn;
      }
      if (!isSelect) builder.rounding[node] = this.rounding(node, 'optional');
    }
  }
}
