/** Finds the latest node that was made for a computation. */

import { Op } from '../graph.js';

interface Columns {
  readonly op: Uint8Array;
  readonly a: Int32Array;
  readonly b: Int32Array;
  readonly rounding: Int16Array;
}

/** V8 makes a typed array of up to 64 bytes in its own heap, ten times as fast as a larger one. */
export const INITIAL_CAPACITY = 16;

/** Node 0 can be stored too, since each entry is a node plus one. */
const VACANT = 0;

/** Symmetric in the operands, so that `a + b` finds `b + a`. */
function hash(op: Op, a: number, b: number, rounding: number): number {
  let h = Math.imul(Math.min(a, b), 0x9e3779b1) ^ Math.imul(Math.max(a, b) + (op << 24), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 15) ^ rounding, 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** An only operand is both the earlier and the later. */
const earlierOf = (a: number, b: number): number => (b < 0 ? a : Math.min(a, b));

export function doubled<T extends Uint8Array | Int16Array | Int32Array>(column: T, Type: new (length: number) => T): T {
  const larger = new Type(2 * column.length);
  larger.set(column);
  return larger;
}

/**
 * Each visit to a large hash table misses the processor's cache, so the table is the last resort. Most nodes are the
 * first to use their later operand, and are filed under that. Most others pair their earlier operand with a later node
 * than it has met before, which shows that they are new; they enter the table only when it is next consulted.
 */
export class Sharing {
  private firstUser = new Int32Array(INITIAL_CAPACITY);
  /** By earlier operand, among the nodes that are no first user: the latest other operand, as an entry. */
  private latestPartner = new Int32Array(INITIAL_CAPACITY);
  /** The nodes that have yet to enter the table. */
  private waiting = new Int32Array(INITIAL_CAPACITY);
  private waitingCount = 0;
  /** Open addressing, with two words to a slot: the entry and its hash. */
  private table = new Int32Array(INITIAL_CAPACITY);
  private tableCount = 0;

  constructor(private readonly nodes: Columns) {}

  /** The latest node for a computation, or -1. */
  find(op: Op, a: number, b: number, rounding: number): number {
    const later = Math.max(a, b);
    const first = later < this.firstUser.length ? this.firstUser[later] : VACANT;
    if (first === VACANT || this.computes(first - 1, op, a, b, rounding)) return first - 1;
    const earlier = earlierOf(a, b);
    if (earlier >= this.latestPartner.length || this.latestPartner[earlier] <= later) return -1;
    for (let i = 0; i < this.waitingCount; i++) this.enter(this.waiting[i]);
    this.waitingCount = 0;
    return this.table[this.slotOf(op, a, b, rounding)] - 1;
  }

  /** Makes `node` the latest for its computation. */
  record(node: number, op: Op, a: number, b: number, rounding: number): void {
    const later = Math.max(a, b);
    while (later >= this.firstUser.length) this.firstUser = doubled(this.firstUser, Int32Array);
    const first = this.firstUser[later];
    if (first === VACANT || this.computes(first - 1, op, a, b, rounding)) {
      this.firstUser[later] = node + 1;
      return;
    }
    const earlier = earlierOf(a, b);
    while (earlier >= this.latestPartner.length) this.latestPartner = doubled(this.latestPartner, Int32Array);
    this.latestPartner[earlier] = Math.max(this.latestPartner[earlier], later + 1);
    if (this.waitingCount === this.waiting.length) this.waiting = doubled(this.waiting, Int32Array);
    this.waiting[this.waitingCount++] = node;
  }

  private enter(node: number): void {
    const { op, a, b, rounding } = this.nodes;
    const slot = this.slotOf(op[node], a[node], b[node], rounding[node]);
    if (this.table[slot] === VACANT) this.tableCount++;
    this.table[slot] = node + 1;
    this.table[slot + 1] = hash(op[node], a[node], b[node], rounding[node]);
    if (3 * this.tableCount > this.table.length) this.growTable();
  }

  private computes(node: number, op: Op, a: number, b: number, rounding: number): boolean {
    const { nodes } = this;
    if (nodes.op[node] !== op || nodes.rounding[node] !== rounding) return false;
    if (nodes.a[node] === a && nodes.b[node] === b) return true;
    return (op === Op.Add || op === Op.Mul) && nodes.a[node] === b && nodes.b[node] === a;
  }

  private slotOf(op: Op, a: number, b: number, rounding: number): number {
    const { table } = this;
    const mask = table.length - 2;
    const h = hash(op, a, b, rounding);
    for (let slot = h & mask; ; slot = (slot + 2) & mask) {
      if (table[slot] === VACANT || (table[slot + 1] === h && this.computes(table[slot] - 1, op, a, b, rounding)))
        return slot;
    }
  }

  private growTable(): void {
    const old = this.table;
    const table = new Int32Array(2 * old.length);
    const mask = table.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === VACANT) continue;
      let slot = old[from + 1] & mask;
      while (table[slot] !== VACANT) slot = (slot + 2) & mask;
      table[slot] = old[from];
      table[slot + 1] = old[from + 1];
    }
    this.table = table;
  }
}
