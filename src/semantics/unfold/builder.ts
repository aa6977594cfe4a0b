/** A growing list of nodes, in which a computation that is already visible is found again instead of repeated. */

import type { Format } from '../../fp754/format.js';
import type { Rational } from '../../fp754/rational.js';
import type { Location } from '../../syntax/program.js';
import { type Accuracy, type Literal, Op, type Rounding } from '../graph.js';
import { type Effort, LIMITS, pastLimit } from './limits.js';
import { doubled, INITIAL_CAPACITY, Sharing } from './sharing.js';

/** Thrown while `speculating`, in place of a node that must not run unless its guard holds. */
export class NeedsGuard {}

/** These are defined for all operands. */
const TOTAL: ReadonlySet<Op> = new Set([
  ...[Op.Input, Op.Literal, Op.Neg, Op.Abs, Op.Add, Op.Sub, Op.Mul, Op.Min, Op.Max],
  ...[Op.Negative, Op.Zero, Op.Not, Op.And, Op.Or],
]);

export const keyOf = ({ name, radix, precision, emin, emax }: Format): string =>
  `${name} ${radix} ${precision} ${emin} ${emax}`;

const keyOfAccuracy = ({ ulps, floors, ceilings, far }: Accuracy): string =>
  [ulps, floors, ceilings, far?.beyond, far?.ulps].join(' ');

/** Numbers the distinct items that it is given. */
class Table<T, Key = string> {
  readonly items: T[] = [];
  private readonly indices = new Map<Key, number>();

  indexOf(key: Key, item: T): number {
    let index = this.indices.get(key);
    if (index === undefined) {
      index = this.items.push(item) - 1;
      this.indices.set(key, index);
    }
    return index;
  }
}

/** Consecutive nodes. A graph has its nodes in the order of these, which need not be the order of their making. */
export interface Stretch {
  readonly from: number;
  to: number;
  next?: Stretch;
}

export class Builder {
  size = 0;
  op = new Uint8Array(INITIAL_CAPACITY);
  a = new Int32Array(INITIAL_CAPACITY);
  b = new Int32Array(INITIAL_CAPACITY);
  rounding = new Int16Array(INITIAL_CAPACITY);
  /** An index into `places`. */
  place = new Int32Array(INITIAL_CAPACITY);
  readonly places = new Table<Location, Location>();
  readonly literals = new Table<Literal>();
  readonly roundings = new Table<Rounding>();
  /** Nodes that will be moved to the start of the precondition or of the body, in ascending order. */
  readonly hoisted = new Set<number>();
  /** Nodes that are left out of the graph unless something uses them; for an `If`, unless a branch keeps a node. */
  readonly dispensable = new Set<number>();
  /** The inputs whose values are whole numbers in both runs. */
  readonly wholeInputs = new Set<number>();
  /** The `If` that each branch belongs to, by its region. */
  readonly ifOfRegion: number[] = [];
  readonly firstStretch: Stretch = { from: 0, to: Number.POSITIVE_INFINITY };
  speculating = false;

  /** The region in which each node was made. Regions are the inputs, the precondition, the body, and each branch. */
  private region = new Int32Array(INITIAL_CAPACITY);
  private readonly isOpen: boolean[] = [true];
  private readonly openRegions: number[] = [0];
  private readonly sharing = new Sharing(this);
  private stretch = this.firstStretch;
  private absentNode: number | undefined;

  constructor(private readonly effort: Effort) {}

  get currentRegion(): number {
    return this.openRegions[this.openRegions.length - 1];
  }

  newRegion(): number {
    return this.isOpen.push(false) - 1;
  }

  /** Opens a new region, or one that was open before. */
  openRegion(region = this.newRegion()): void {
    this.isOpen[region] = true;
    this.openRegions.push(region);
  }

  locate(node: number): Location {
    return this.places.items[this.place[node]];
  }

  regionOf(node: number): number {
    return this.region[node];
  }

  /** Ends the current stretch and gives it. The next nodes go directly behind `after`, which by default is that one. */
  divert(after = this.stretch): Stretch {
    const ended = this.stretch;
    ended.to = this.size;
    this.stretch = { from: this.size, to: Number.POSITIVE_INFINITY, next: after.next };
    after.next = this.stretch;
    return ended;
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
    const { format, mode } = rounding;
    const key = `${keyOf(format)} ${mode} ${rounding.kind === 'library' ? keyOfAccuracy(rounding) : rounding.kind}`;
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
    this.place[node] = this.places.indexOf(at, at);
    return node;
  }

  /** An input is visible everywhere, whenever it is made. */
  input(rounding: number, isWhole: boolean, at: Location): number {
    const node = this.fresh(Op.Input, this.size, -1, rounding, at);
    this.region[node] = 0;
    if (isWhole) this.wholeInputs.add(node);
    return node;
  }

  /** The visible node for this computation, appended if there is none. */
  node(op: Op, a: number, b: number, rounding: number, at: Location): number {
    const latest = this.sharing.find(op, a, b, rounding);
    if (latest >= 0 && this.isVisible(latest)) return latest;
    const node = this.fresh(op, a, b, rounding, at);
    this.sharing.record(node, op, a, b, rounding);
    return node;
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

  /** The lack of a value. Like a `constant`, it is in sight everywhere. */
  absent(at: Location): number {
    const size = this.size;
    this.absentNode ??= this.hoist(this.fresh(Op.Absent, -1, -1, -1, at), size);
    return this.absentNode;
  }

  /** The negation of a `constant`. */
  negatedConstant(constant: number, at: Location): number {
    const size = this.size;
    return this.hoist(this.node(Op.Neg, constant, -1, this.rounding[constant], at), size);
  }

  /** The value of a node that was made by `constant`. */
  constantAt(node: number): Rational | undefined {
    const isConstant = this.op[node] === Op.Literal && this.hoisted.has(node);
    return isConstant ? (this.literals.items[this.a[node]] as Rational) : undefined;
  }

  private hoist(node: number, sizeBefore: number): number {
    if (node === sizeBefore) {
      this.region[node] = this.openRegions[1];
      this.hoisted.add(node);
    }
    return node;
  }

  private grow(): void {
    this.op = doubled(this.op, Uint8Array);
    this.a = doubled(this.a, Int32Array);
    this.b = doubled(this.b, Int32Array);
    this.rounding = doubled(this.rounding, Int16Array);
    this.place = doubled(this.place, Int32Array);
    this.region = doubled(this.region, Int32Array);
  }
}
