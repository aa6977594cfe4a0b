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

export function doubled<T extends Uint8Array | Int16Array | Int32Array>(column: T, Type: new (length: number) => T): T {
  const larger = new Type(2 * column.length);
  larger.set(column);
  return larger;
}

/**
 * Most nodes are the first to use their later operand. Those are filed under that operand, which was touched a moment
 * ago, and only the others go into a hash table, where each visit misses the processor's cache.
 */
export class Sharing {
  private firstUser = new Int32Array(INITIAL_CAPACITY);
  /** Open addressing, with two words to a slot: the entry and its hash. */
  private table = new Int32Array(INITIAL_CAPACITY);
  private tableCount = 0;

  constructor(private readonly nodes: Columns) {}

  /** The latest node for a computation, or -1. */
  find(op: Op, a: number, b: number, rounding: number): number {
    const first = this.firstUser[Math.max(a, b)] ?? VACANT;
    if (first === VACANT || this.computes(first - 1, op, a, b, rounding)) return first - 1;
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
    const slot = this.slotOf(op, a, b, rounding);
    if (this.table[slot] === VACANT) this.tableCount++;
    this.table[slot] = node + 1;
    this.table[slot + 1] = hash(op, a, b, rounding);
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
