/** A growing list of nodes, in which a computation that is already visible is found again instead of repeated. */

import type { Rational } from '../../fp754/rational.js';
import type { Location } from '../../syntax/program.js';
import { type Literal, Op, type Rounding } from '../graph.js';
import { type Effort, LIMITS, pastLimit } from './limits.js';

/** Thrown while `speculating`, in place of a node that must not run unless its guard holds. */
export class NeedsGuard {}

/** These are defined for all operands. */
const TOTAL: ReadonlySet<Op> = new Set([
  ...[Op.Literal, Op.Neg, Op.Abs, Op.Add, Op.Sub, Op.Mul, Op.Min, Op.Max],
  ...[Op.Negative, Op.Zero, Op.Not, Op.And, Op.Or],
]);

const INITIAL_CAPACITY = 64;
const VACANT = -1;

function hash(op: Op, a: number, b: number, rounding: number): number {
  // Symmetric in the operands, so that `a + b` finds `b + a`.
  let h = Math.imul(Math.min(a, b), 0x9e3779b1) ^ Math.imul(Math.max(a, b) + (op << 24), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 15) ^ rounding, 0xc2b2ae35);
  return h ^ (h >>> 16);
}

function copyInto<T extends Uint8Array | Int16Array | Int32Array>(larger: T, column: T): T {
  larger.set(column);
  return larger;
}

/** Numbers the distinct items that it is given. */
class Table<T> {
  readonly items: T[] = [];
  private readonly indices = new Map<string, number>();

  indexOf(key: string, item: T): number {
    let index = this.indices.get(key);
    if (index === undefined) {
      index = this.items.push(item) - 1;
      this.indices.set(key, index);
    }
    return index;
  }
}

export class Builder {
  size = 0;
  op = new Uint8Array(INITIAL_CAPACITY);
  a = new Int32Array(INITIAL_CAPACITY);
  b = new Int32Array(INITIAL_CAPACITY);
  rounding = new Int16Array(INITIAL_CAPACITY);
  readonly locations: Location[] = [];
  readonly literals = new Table<Literal>();
  readonly roundings = new Table<Rounding>();
  /** Nodes that will be moved to the start of the precondition or of the body, in ascending order. */
  readonly hoisted: number[] = [];
  speculating = false;

  /** The region in which each node was made. Regions are the inputs, the precondition, the body, and each branch. */
  private region = new Int32Array(INITIAL_CAPACITY);
  private readonly isOpen: boolean[] = [true];
  private readonly openRegions: number[] = [0];
  /** An open-addressing table of the latest node for each computation. */
  private slots = new Int32Array(2 * INITIAL_CAPACITY).fill(VACANT);

  constructor(private readonly effort: Effort) {}

  get currentRegion(): number {
    return this.openRegions[this.openRegions.length - 1];
  }

  openRegion(): void {
    this.openRegions.push(this.isOpen.push(true) - 1);
  }

  closeRegion(): void {
    this.isOpen[this.currentRegion] = false;
    this.openRegions.pop();
  }

  isRegionOpen(region: number): boolean {
    return this.isOpen[region];
  }

  isVisible(node: number): boolean {
    return this.isOpen[this.region[node]];
  }

  roundingIndex(rounding: Rounding, at: Location): number {
    const { format, mode, kind } = rounding;
    const ulps = rounding.kind === 'library' ? rounding.ulps : '';
    const key = [format.name, format.radix, format.precision, format.emin, format.emax, mode, kind, ulps].join();
    const index = this.roundings.indexOf(key, rounding);
    if (index >= LIMITS.roundings) throw pastLimit('roundings', at);
    return index;
  }

  /** Appends a node that nothing else will share. */
  fresh(op: Op, a: number, b: number, rounding: number, at: Location): number {
    if (this.speculating && !TOTAL.has(op)) throw new NeedsGuard();
    if (this.size === LIMITS.nodes) throw this.effort.refusal('nodes', at);
    if (this.size === this.op.length) this.grow();
    const node = this.size++;
    this.op[node] = op;
    this.a[node] = a;
    this.b[node] = b;
    this.rounding[node] = rounding;
    this.region[node] = this.currentRegion;
    this.locations.push(at);
    return node;
  }

  /** The visible node for this computation, appended if there is none. */
  node(op: Op, a: number, b: number, rounding: number, at: Location): number {
    if (this.size === this.op.length) this.grow();
    const slot = this.slotOf(op, a, b, rounding);
    const latest = this.slots[slot];
    if (latest !== VACANT && this.isVisible(latest)) return latest;
    this.slots[slot] = this.fresh(op, a, b, rounding, at);
    return this.slots[slot];
  }

  literal(value: Literal, rounding: number, at: Location): number {
    return this.node(Op.Literal, this.literals.indexOf(value.toString(), value), -1, rounding, at);
  }

  /**
   * A literal that its rounding leaves as it is. It cannot fail, so it may run before every branch, where all of them
   * see it.
   */
  constant(value: Rational, rounding: number, at: Location): number {
    const size = this.size;
    return this.hoist(this.literal(value, rounding, at), size);
  }

  /** The negation of a `constant`. */
  negatedConstant(constant: number, at: Location): number {
    const size = this.size;
    return this.hoist(this.node(Op.Neg, constant, -1, this.rounding[constant], at), size);
  }

  private hoist(node: number, sizeBefore: number): number {
    if (node === sizeBefore) {
      this.region[node] = this.openRegions[1];
      this.hoisted.push(node);
    }
    return node;
  }

  private slotOf(op: Op, a: number, b: number, rounding: number): number {
    const mask = this.slots.length - 1;
    const commutes = op === Op.Add || op === Op.Mul;
    for (let slot = hash(op, a, b, rounding) & mask; ; slot = (slot + 1) & mask) {
      const node = this.slots[slot];
      if (node === VACANT) return slot;
      const same = (this.a[node] === a && this.b[node] === b) || (commutes && this.a[node] === b && this.b[node] === a);
      if (same && this.op[node] === op && this.rounding[node] === rounding) return slot;
    }
  }

  private grow(): void {
    const capacity = 2 * this.size;
    this.op = copyInto(new Uint8Array(capacity), this.op);
    this.a = copyInto(new Int32Array(capacity), this.a);
    this.b = copyInto(new Int32Array(capacity), this.b);
    this.rounding = copyInto(new Int16Array(capacity), this.rounding);
    this.region = copyInto(new Int32Array(capacity), this.region);

    const shared = new Uint8Array(this.size);
    for (const node of this.slots) if (node !== VACANT) shared[node] = 1;
    this.slots = new Int32Array(2 * capacity).fill(VACANT);
    for (let node = 0; node < this.size; node++) {
      if (shared[node]) this.slots[this.slotOf(this.op[node], this.a[node], this.b[node], this.rounding[node])] = node;
    }
  }
}
