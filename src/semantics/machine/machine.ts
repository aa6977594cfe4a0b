/**
 * The machine runs a program once for all inputs and for both runs, and emits a node for whatever it does not know.
 * This is its state. A walker for each language drives it, through `flow`, `branches`, `loops` and `numbers`.
 */

import type { Heading, Location, Precision } from '../../syntax/program.js';
import { FAILURE, OBSTACLE, Op } from '../graph.js';
import { Refusal } from '../refusal.js';
import type { Request } from '../routine.js';
import { type Builder, NeedsGuard } from '../unfold/builder.js';
import { UNROUNDED } from '../unfold/contexts.js';
import { type Scope, startUnfolding, type Unfolding } from '../unfold/scope.js';
import { Enclosures } from './enclosures.js';
import { type Arm, Forks } from './fork.js';
import { Allocation, Cell, Journal } from './heap.js';
import { Repetitions } from './loops.js';
import { Copies } from './recompute.js';
import type { Task } from './task.js';
import { Choice, Constant, Latent, type Scalar, Test, Thing, Unknown, type Value } from './values.js';

export interface Obstacle {
  readonly message: string;
  readonly at: Location;
}

/** Thrown where no run can go on. It ends the innermost arm of a conditional, or else the function. */
export class Stop {
  constructor(readonly obstacle?: Obstacle) {}
}

/**
 * A `function` is run for its graph. A `prelude` is code that runs once before any function, such as a module's top
 * level: all its tests must be decided, and its numbers are kept as constants for later graphs.
 */
export type Role = 'function' | 'prelude';

/** How much further a function is run after it has been refused, to list more of its obstacles. */
const WORK_ONCE_REFUSED = 100_000;

/** Past this much repeated work, it is worth asking the ranges about every test. */
const WORK_BEFORE_PRUNING = 10_000_000;

/** Thrown to have a function run again by a machine that `prunes`. */
export class Overgrown {}

export class Machine {
  readonly unfolding: Unfolding;
  readonly builder: Builder;
  readonly forks = new Forks(this);
  readonly copies = new Copies(this);
  readonly enclosures = new Enclosures(this);
  readonly repetitions = new Repetitions(this);
  /** The arms that control is in, innermost last. */
  readonly arms: Arm[] = [];
  /** The journals in force, innermost last. */
  readonly journals: Journal[] = [];
  /** All that was met, by their places. */
  readonly obstacles = new Map<string, Obstacle>();
  /** Every run meets an obstacle. The machine goes on only to find the others. */
  isRefused = false;
  /** Why a value cannot be used, and what to do about it. */
  explain = ({ reason }: Unknown): string => reason;
  /** Whether it leaves out the arms that the ranges plainly rule out, and whether it may be started again to do so. */
  prunes = false;
  mayPrune = false;
  private repeatedWork = 0;
  private readonly own: Scope;
  private readonly real: Scope;

  constructor(
    readonly heading: Heading,
    { settings, fuel, given }: Request,
    readonly role: Role = 'function',
  ) {
    const unfolding = startUnfolding(heading, settings, fuel, given !== undefined);
    this.unfolding = unfolding;
    this.builder = unfolding.builder;
    this.own = { unfolding, context: unfolding.contexts.own };
    this.real = { unfolding, context: UNROUNDED };
  }

  /** How the function's own format rounds. Nothing rounds in a precondition. */
  get scope(): Scope {
    return this.unfolding.inPrecondition ? this.real : this.own;
  }

  /** The same for another format, or for exact operations. */
  scopeIn(precision: Precision, at: Location): Scope {
    const { unfolding } = this;
    if (precision === 'real' || unfolding.inPrecondition) return this.real;
    return { unfolding, context: unfolding.contexts.annotate(this.own.context, { precision }, at) };
  }

  /** Counts work towards the limit, in units of about one simple expression. */
  spend(work: number, at: Location): void {
    this.unfolding.effort.spend(work, at);
  }

  /** The same for work that goes over earlier conditionals again, and so may multiply. */
  spendAgain(work: number, at: Location): void {
    this.repeatedWork += work;
    if (this.mayPrune && this.repeatedWork > WORK_BEFORE_PRUNING) throw new Overgrown();
    this.spend(work, at);
  }

  cell(value: Value, born?: number): Cell {
    return new Cell(this.kept(value), born);
  }

  read(cell: Cell): Value {
    return this.resolve(cell.value);
  }

  write(cell: Cell, value: Value): void {
    this.journals.at(-1)?.note(cell);
    cell.value = this.kept(value);
  }

  /** A value as it may be stored. A thing that holds values outside cells passes them through this. */
  kept(value: Value): Value {
    return this.role === 'prelude' && typeof value === 'number' ? new Constant(this.builder, value) : value;
  }

  /**
   * A stored value as it is here and now: a choice whose test is known is made, and a node is in sight. The result is
   * never a `Constant` or a `Latent`. A thing that holds values outside cells passes them through this before use.
   */
  resolve(stored: Value): Value {
    let value = stored;
    while (value instanceof Choice) {
      const outcome = this.forks.outcomeOf(value.test);
      if (outcome === undefined) return value;
      value = outcome ? value.first : value.second;
    }
    if (typeof value === 'number') return this.inSight(value);
    if (value instanceof Test) return this.forks.inSight(value);
    if (!(value instanceof Thing)) return value;
    if (value instanceof Allocation) return value.current;
    if (value instanceof Constant) return this.copies.of(value.node, value.builder);
    return value instanceof Latent ? value.compute() : value;
  }

  inSight(x: Scalar): Scalar {
    if (typeof x !== 'number') return x;
    return this.forks.chosen(x) ?? (this.builder.isVisible(x) ? x : this.copies.of(x));
  }

  /** The program fails here, as at a `throw`. A bound proves that no run gets this far. `what` is a noun phrase. */
  fail(what: string, at: Location): never {
    if (this.role === 'prelude') throw new Stop({ message: `${what} is reached`, at });
    return this.stop(FAILURE, { ...at, standsFor: what });
  }

  /** The machine cannot do what the program does here. `message` is a sentence that also says what to do about it. */
  obstacle(message: string, at: Location): never {
    const obstacle = { message, at };
    if (this.role === 'prelude') throw new Stop(obstacle);
    this.record(obstacle);
    if (this.isRefused) throw new Stop(obstacle);
    return this.stop(OBSTACLE, { ...at, standsFor: message }, obstacle);
  }

  /** Lists an obstacle. Outside all conditionals, that settles the function's fate. */
  record(obstacle: Obstacle): void {
    if (this.builder.speculating) throw new NeedsGuard();
    const key = JSON.stringify(obstacle);
    if (!this.obstacles.has(key)) this.obstacles.set(key, obstacle);
    if (this.isRefused || this.arms.length > 0) return;
    this.isRefused = true;
    this.unfolding.effort.allow(WORK_ONCE_REFUSED);
  }

  /** Ends the run with an `Unreachable` whose cause is `a`. */
  stop(a: number, at: Location, obstacle?: Obstacle): never {
    if (this.builder.speculating) throw new NeedsGuard();
    if (this.unfolding.inPrecondition) {
      const what =
        obstacle?.message ?? `${at.standsFor ?? 'a loop whose length depends on the inputs'} is not supported`;
      throw new Refusal('unsupported', `in ${this.unfolding.reading}, ${what}`, at);
    }
    this.builder.fresh(Op.Unreachable, a, -1, -1, at);
    throw new Stop(obstacle);
  }

  /**
   * Runs a task, and goes on past an obstacle in it where there is no graph to spoil: in a prelude, and in a function
   * that is refused anyway. `recover` gets an unknown value that stands for the obstacle.
   */
  *tolerate<T>(task: Task<T>, recover: (unknown: Unknown) => T): Task<T> {
    try {
      return yield* task;
    } catch (trouble) {
      const isPrelude = this.role === 'prelude';
      const obstacle = trouble instanceof Stop ? trouble.obstacle : isPrelude && trouble instanceof Refusal && trouble;
      if (!obstacle || !(isPrelude || this.isRefused)) throw trouble;
      return recover(new Unknown(obstacle.message, obstacle.at));
    }
  }

  /** Runs `work`, which is given its journal, and then takes back all that it wrote, however it ends. */
  tentatively<T>(work: (journal: Journal) => T): T {
    const [depth, journal] = [this.journals.length, new Journal()];
    this.journals.push(journal);
    try {
      return work(journal);
    } finally {
      for (const open of this.journals.splice(depth).reverse()) open.swap();
    }
  }
}
