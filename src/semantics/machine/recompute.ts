/**
 * A node that was made in an arm is out of sight once that arm is left. Where control comes back under the same
 * outcomes, the node is computed anew. That is exact, since nodes have no effects, and it costs nothing unless it is used.
 */

import { Op } from '../graph.js';
import { arityOf } from '../ops.js';
import type { Builder } from '../unfold/builder.js';
import { type Arm, Fork, type Selection } from './fork.js';
import type { Machine } from './machine.js';
import { deep, run, type Task } from './task.js';
import { type Scalar, Test, type Truth } from './values.js';

/** What a node that is computed anew counts towards the limit on work. Such copies can multiply with each conditional. */
const RECOMPUTING_WORK = 200;

export class Copies {
  /** For each builder, the latest copy of its nodes. */
  private readonly latest = new Map<Builder, Map<number, number>>();
  private readonly originals = new Map<number, number>();

  constructor(private readonly m: Machine) {}

  originalOf(node: number): number {
    return this.originals.get(node) ?? node;
  }

  /** A node in sight that computes the same as `root`, which is a node of this graph or of a prelude. */
  of(root: number, from: Builder = this.m.builder): number {
    return this.find(root, from) ?? new Copying(this.m, from, root).copy();
  }

  find(node: number, from: Builder): number | undefined {
    const { builder } = this.m;
    if (from === builder && builder.isVisible(node)) return node;
    const copy = this.latest.get(from)?.get(from === builder ? this.originalOf(node) : node);
    return copy !== undefined && builder.isVisible(copy) ? copy : undefined;
  }

  remember(node: number, from: Builder, copy: number, isNew: boolean): void {
    const { builder } = this.m;
    const original = from === builder ? this.originalOf(node) : node;
    const latest = this.latest.get(from) ?? new Map<number, number>();
    this.latest.set(from, latest.set(original, copy));
    if (!isNew) return;
    builder.dispensable.add(copy);
    if (from === builder) this.originals.set(copy, original);
  }
}

/** One node with all that it needs. The conditionals among that keep their structure. */
class Copying {
  private readonly needed = new Set<number>();
  /** The selects that are needed of each conditional whose outcome is not known. */
  private readonly forks = new Map<Fork, number[]>();
  /** The needed nodes in each arm of those conditionals, and outside them all. */
  private readonly contents = new Map<Arm | undefined, number[]>();
  private readonly homes = new Map<number, Arm | undefined>();
  private readonly made = new Map<number, number>();

  constructor(
    private readonly m: Machine,
    private readonly from: Builder,
    private readonly root: number,
  ) {}

  copy(): number {
    this.gather();
    for (const node of [...this.needed].sort((p, q) => p - q)) {
      const home = this.forks.size > 0 ? this.homeOf(this.from.regionOf(node)) : undefined;
      if (!this.contents.get(home)?.push(node)) this.contents.set(home, [node]);
    }
    run(this.emit(undefined));
    return this.copyOf(this.root);
  }

  private gather(): void {
    const { m, from, needed } = this;
    const pending = [this.root];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (needed.has(node) || this.made.has(node)) continue;
      const found = m.copies.find(node, from);
      if (found !== undefined) {
        this.made.set(node, found);
        continue;
      }
      needed.add(node);
      if (from === m.builder) m.spendAgain(RECOMPUTING_WORK, from.locate(node));
      else m.spend(4, from.locate(node));
      const operands = [from.a[node], from.b[node]].slice(0, arityOf(from.op[node]));
      if (from.op[node] !== Op.Select) {
        pending.push(...operands);
        continue;
      }
      const { fork } = this.selectionOf(node);
      const outcome = m.forks.outcomeOf(fork.test);
      if (outcome !== undefined) pending.push(operands[outcome ? 0 : 1]);
      else {
        pending.push(...operands, fork.test.node);
        if (!this.forks.get(fork)?.push(node)) this.forks.set(fork, [node]);
      }
    }
  }

  /** The innermost arm around a region that is copied as an arm. */
  private homeOf(region: number): Arm | undefined {
    const passed: number[] = [];
    let home: Arm | undefined;
    for (let inner = region; ; ) {
      home = this.homes.has(inner) ? this.homes.get(inner) : this.m.forks.armOfRegion[inner];
      if (!home || this.forks.has(home.fork)) break;
      passed.push(inner);
      inner = this.from.regionOf(this.from.ifOfRegion[inner]);
    }
    for (const each of passed) this.homes.set(each, home);
    return home;
  }

  private *emit(home: Arm | undefined): Task<void> {
    const { m, from } = this;
    for (const node of this.contents.get(home) ?? []) {
      if (this.made.has(node)) continue;
      if (from.op[node] !== Op.Select) {
        const size = m.builder.size;
        this.keep(node, this.operation(node), size);
        continue;
      }
      const { fork } = this.selectionOf(node);
      if (this.forks.has(fork)) yield* deep(this.conditional(fork));
      else this.made.set(node, this.copyOf(m.forks.outcomeOf(fork.test) ? from.a[node] : from.b[node]));
    }
  }

  private *conditional(original: Fork): Task<void> {
    const { m } = this;
    const fork = new Fork(m, new Test(this.copyOf(original.test.node)), original.at);
    for (const [side, arm] of fork.arms.entries()) {
      arm.enter();
      yield* this.emit(original.arms[side]);
      arm.leave();
    }
    fork.close();
    const again = (x: Scalar | Truth): Scalar | Truth =>
      typeof x === 'number' ? this.copyOf(x) : x instanceof Test ? new Test(this.copyOf(x.node)) : x;
    for (const node of this.forks.get(original) ?? []) {
      const { first, second } = this.selectionOf(node);
      const size = m.builder.size;
      this.keep(node, fork.select(again(first), again(second)), size);
    }
  }

  private operation(node: number): number {
    const { from } = this;
    const { builder, unfolding } = this.m;
    const [op, at, rounding] = [from.op[node], from.locate(node), from.roundings.items[from.rounding[node]]];
    const index = rounding && !unfolding.inPrecondition ? builder.roundingIndex(rounding, at) : -1;
    if (op === Op.Absent) return builder.absent(at);
    if (op === Op.Literal) {
      const known = from.constantAt(node);
      return known ? builder.constant(known, index, at) : builder.literal(from.literals.items[from.a[node]], index, at);
    }
    const [a, b] = [this.copyOf(from.a[node]), arityOf(op) === 2 ? this.copyOf(from.b[node]) : -1];
    // Two calls of a library function, or two products that may be fused, need not have the same value.
    if (index < 0 || rounding.kind === 'correct') return builder.node(op, a, b, index, at);
    const copy = builder.fresh(op, a, b, index, at);
    unfolding.contexts.contraction?.notePower(copy);
    return copy;
  }

  private keep(node: number, copy: number, sizeBefore: number): void {
    this.made.set(node, copy);
    this.m.copies.remember(node, this.from, copy, copy >= sizeBefore);
  }

  private copyOf(node: number): number {
    return this.made.get(node) as number;
  }

  private selectionOf(node: number): Selection {
    return this.m.forks.selects.get(node) as Selection;
  }
}
