/**
 * Sets of paths, as reduced binary decision diagrams over the outcomes of comparisons. Equal sets have one
 * number, whose lowest bit says that it is the complement of a stored one.
 */

export type Condition = number;

export const NEVER: Condition = 0;
export const ALWAYS: Condition = 1;

export const not = (p: Condition): Condition => p ^ 1;

/** These bound the time and the memory of a comparison, and the depth of its recursion. */
const MOST_STEPS = 6_000_000;
const MOST_COMPARISONS = 4000;

/** A step or a comparison stores at most one set. */
const MOST_SETS = 1 + MOST_STEPS + MOST_COMPARISONS;

const SLOTS = 2 ** 20;

/** There are too many paths to tell. */
export class Incomparable extends Error {}

const slotOf = (p: number, q: number, r = 0): number =>
  Math.imul(Math.imul(p, 0x9e3779b1) + Math.imul(q, 0x85ebca6b) + r, 0xc2b2ae35) >>> 12;

export class Conditions {
  /** Of each stored set: the earliest comparison that it depends on, and what is left of it if that fails or holds. */
  private readonly earliest = new Int32Array(MOST_SETS).fill(MOST_COMPARISONS, 0, 1);
  private readonly failing = new Int32Array(MOST_SETS);
  private readonly holding = new Int32Array(MOST_SETS);
  /** The stored sets are chained by their slots. */
  private readonly first = new Int32Array(SLOTS);
  private readonly next = new Int32Array(MOST_SETS);
  /** The operands and the result of the latest `and` in each slot. */
  private readonly conjunctions = new Int32Array(3 * SLOTS);
  private sets = 1;
  private comparisons = 0;
  private steps = 0;

  /** Where a comparison holds that is independent of all so far. */
  fresh(): Condition {
    if (this.comparisons === MOST_COMPARISONS) throw new Incomparable();
    return this.branch(this.comparisons++, NEVER, ALWAYS);
  }

  and(p: Condition, q: Condition): Condition {
    if (p > q) return this.and(q, p);
    if (p === NEVER || p === not(q)) return NEVER;
    if (p === ALWAYS || p === q) return q;
    const { earliest, failing, holding, conjunctions } = this;
    const slot = 3 * slotOf(p, q);
    if (conjunctions[slot] === p && conjunctions[slot + 1] === q) return conjunctions[slot + 2];
    if (++this.steps > MOST_STEPS) throw new Incomparable();
    const top = Math.min(earliest[p >> 1], earliest[q >> 1]);
    const both = this.branch(
      top,
      this.and(this.side(p, top, failing), this.side(q, top, failing)),
      this.and(this.side(p, top, holding), this.side(q, top, holding)),
    );
    conjunctions[slot] = p;
    conjunctions[slot + 1] = q;
    conjunctions[slot + 2] = both;
    return both;
  }

  or(p: Condition, q: Condition): Condition {
    return not(this.and(not(p), not(q)));
  }

  implies(p: Condition, q: Condition): boolean {
    return this.and(p, not(q)) === NEVER;
  }

  private side(p: Condition, comparison: number, sides: Int32Array): Condition {
    return this.earliest[p >> 1] === comparison ? sides[p >> 1] ^ (p & 1) : p;
  }

  private branch(comparison: number, ifFails: Condition, ifHolds: Condition): Condition {
    if (ifFails === ifHolds) return ifFails;
    if (ifFails & 1) return not(this.branch(comparison, not(ifFails), not(ifHolds)));
    const { earliest, failing, holding, first, next } = this;
    const slot = slotOf(ifFails, ifHolds, comparison);
    for (let set = first[slot]; set !== 0; set = next[set])
      if (earliest[set] === comparison && failing[set] === ifFails && holding[set] === ifHolds) return 2 * set;
    const set = this.sets++;
    [earliest[set], failing[set], holding[set], next[set]] = [comparison, ifFails, ifHolds, first[slot]];
    first[slot] = set;
    return 2 * set;
  }
}
