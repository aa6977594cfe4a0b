/**
 * Evaluates an error graph on one box at a time. This is all that the search sees of the sweep, whose rules are in
 * `assembly/`. What can be asked about a node is what the last sweep found.
 */

import type { Graph, Measure, Result } from '../../semantics/graph.js';
import { Refusal } from '../../semantics/refusal.js';
import { endAt, PolynomialNodes } from '../bernstein/nodes.js';
import type { Box } from '../box.js';
import { above } from '../doubles.js';
import { Interval } from '../interval.js';
import type { Leaf } from '../proof.js';
import type { Enclosure } from '../results.js';
import { Branch, Outcome as Code, Fact, Fault, Gauge, Quantity, Run } from './codes.js';
import type { Engine, InputAdvice } from './engine.js';
import { Instance } from './instances.js';
import { load, loadRelations } from './load.js';
import { Roundings } from './roundings.js';
import { Tape } from './tape.js';

export { Fact };

/** An operation that may fail on a box. `limit`: a loop may go on past where it was unfolded to. */
export interface Hazard {
  readonly node: number;
  readonly code: 'division-by-zero' | 'invalid' | 'overflow' | 'limit';
  readonly run: 'real' | 'float';
}

/** `true`: every node is enclosed. `false`: no execution lies in the box. */
export type Outcome = boolean | Hazard;

/** Which cases to consider. A run that does not reach the conditional has no outcome. */
export type Cases = (conditional: number, real: boolean | undefined, float: boolean | undefined) => boolean;

/** The runs may disagree on `test`, where its real operand is within `margin` of zero, at a cost of up to `jump`. */
export interface Flip {
  readonly test: number;
  readonly margin: number;
  readonly jump: number;
}

/** Each result gets a reverse sweep if there are this few, or if all those sweeps visit this few nodes. */
const FEW_RESULTS = 8;
const FEW_VISITS = 4e6;
/** With more than this, memory matters more than the splitter's being well advised. */
const MANY_NODES = 1e6;

const GAUGES: Record<Measure, Gauge> = { absolute: Gauge.Absolute, relative: Gauge.Relative, ulps: Gauge.Ulps };
const QUANTITIES = { float: Quantity.Float, order: Quantity.Order };
const FAULTS: Record<Exclude<Fault, Fault.None>, Hazard['code']> = {
  [Fault.DivisionByZero]: 'division-by-zero',
  [Fault.Invalid]: 'invalid',
  [Fault.Overflow]: 'overflow',
  [Fault.Limit]: 'limit',
};

const NO_ADDRESSES =
  'WebAssembly cannot reserve its memory; lift `ulimit -v`, or set NODE_OPTIONS=--disable-wasm-trap-handler';

const NONE: readonly never[] = [];

const outcomeOf = (branch: Branch): boolean | undefined =>
  branch === Branch.Neither ? undefined : branch === Branch.Then;

const sweepersOf = new WeakMap<Graph, Sweeper[]>();

export class Sweeper {
  readonly tape: Tape;
  cases: Cases = () => true;
  /** Nodes that are taken to succeed, so that the hazards after them can be found. */
  excused: Pick<ReadonlySet<number>, 'has'> = new Set();
  /** Whether the real run goes on past the edge of a domain, as if from that edge. */
  continuesReal = false;
  /** Whether the last sweep had the rules that relate nodes, and whether it ended at a hazard. */
  hasRelations = false;
  metHazard = false;
  /** See `measureModulo`. */
  period: Interval | undefined;

  private readonly roundings: Roundings;
  private readonly instance: Instance;
  private engine: Engine;
  /** Whether each result gets a reverse sweep. */
  private readonly goesBack: boolean;
  private foundFlips: Flip[] = [];
  private foundGuards: number[] = [];
  private areRelationsLoaded = false;
  private hazard: Hazard | undefined;
  private expansions: PolynomialNodes | undefined;

  constructor(readonly graph: Graph) {
    this.tape = new Tape(graph);
    this.roundings = new Roundings(graph);
    const refuse = (message: string): never => {
      throw new Refusal('limit', message, graph.locate(graph.size - 1));
    };
    const { powerOfTen, decimalExponent, roundDecimal } = this.roundings.decimals;
    const instance = Instance.acquire({
      powerOfTen,
      decimalExponent,
      roundDecimal,
      considers: (conditional, real, float) => this.cases(conditional, outcomeOf(real), outcomeOf(float)),
      excuses: (node) => this.excused.has(node),
      onHazard: (node, fault: keyof typeof FAULTS, run) => {
        this.hazard = { node, code: FAULTS[fault], run: run === Run.Real ? 'real' : 'float' };
      },
      onGuard: (condition) => this.foundGuards.push(condition),
      onFlip: (test, margin, jump) => this.foundFlips.push({ test, margin, jump }),
      onOutOfMemory: () =>
        refuse(`there is not enough memory for these ${graph.size} operations; analyse a smaller case`),
    });
    this.instance = instance ?? refuse(NO_ADDRESSES);
    this.engine = this.instance.engine;
    sweepersOf.set(graph, [...(sweepersOf.get(graph) ?? []), this]);
    load(this.engine, this.tape, this.roundings);
    const { results, size } = graph;
    this.goesBack = results.length <= FEW_RESULTS || results.length * size <= FEW_VISITS;
    const isPlain = !this.tape.valueNumber && this.tape.transformations.size === 0;
    this.engine.spareMemory(isPlain && !this.goesBack && size > MANY_NODES);
  }

  /** Lets other graphs have the memory of this one's sweepers. Any later use of those throws. */
  static retire(graph: Graph): void {
    for (const sweeper of sweepersOf.get(graph) ?? []) {
      sweeper.engine = undefined as never;
      sweeper.instance.release();
    }
    sweepersOf.delete(graph);
  }

  /** Later sweeps record every node's slopes and own error, however large the graph is. */
  keepSlopes(): void {
    this.engine.spareMemory(false);
  }

  /** Until it is called again, sweeps with relations measure errors modulo a number in `period`. */
  measureModulo(period: Interval | undefined): void {
    this.period = period;
    this.engine.setPeriod(period?.lo ?? 0, period?.hi ?? 0);
  }

  /** The inputs' ranges in a box, contracted by what it assumes. */
  inputsOf(box: Box): Enclosure[] {
    this.enter(box, false);
    return this.ranges().map(({ lo, hi }) => [lo, hi]);
  }

  /** The forward sweep on a box, by the methods that `leaf` names. */
  sweep(box: Box, { symbols, bernstein, relations = false }: Leaf): Outcome {
    this.enter(box, relations);
    if (bernstein)
      this.know(this.polynomials.enclose(this.ranges().map(({ lo, hi }) => ({ lo: endAt(lo), hi: endAt(hi) }))));
    this.forget();
    return this.outcome(this.engine.sweepBoth(symbols));
  }

  /** The forward sweep on a neighbourhood of a point. */
  sweepNear(point: readonly number[], { symbols, relations = false }: Leaf): Outcome {
    this.start(relations);
    for (let i = 0; i < point.length; i++) this.engine.setRange(i, point[i], point[i]);
    this.forget();
    return this.outcome(this.engine.sweepNear(symbols));
  }

  /**
   * The real run alone. Unless it `isConstrained`, the precondition is only evaluated. `known` has enclosures of real
   * values that another method has found.
   */
  sweepReal(
    ranges: readonly Interval[],
    symbols: number,
    isConstrained: boolean,
    known?: ReadonlyMap<number, Interval>,
  ): Outcome {
    this.start(false);
    for (let i = 0; i < ranges.length; i++) this.engine.setRange(i, ranges[i].lo, ranges[i].hi);
    if (known) this.know(known);
    this.forget();
    return this.outcome(this.engine.sweepReal(symbols, isConstrained));
  }

  get flips(): readonly Flip[] {
    return this.foundFlips.length > 0 ? this.foundFlips : NONE;
  }

  /** After a hazard: the conditions of the undecided conditionals around it. */
  get guards(): readonly number[] {
    return this.foundGuards.length > 0 ? this.foundGuards : NONE;
  }

  fact(fact: Fact, node: number): Interval {
    return new Interval(this.engine.lowerEnd(fact, node), this.engine.upperEnd(fact, node));
  }

  /** Whether the reverse sweep stops at `node`, and takes its error as it is. */
  isCut(node: number): boolean {
    return this.engine.isCut(node) === 1;
  }

  /** Whether the relations know the slopes of `node` from its factors, as a product of powers. */
  isProduct(node: number): boolean {
    return this.engine.isRegularProduct(node) === 1;
  }

  /** Bounds a result's error by the better of the two sweeps. Missing if they contradict each other: the box is empty. */
  errorOf({ node, format = this.graph.format }: Result, measure: Measure): number | undefined {
    const bound = this.engine.measure(node, GAUGES[measure], this.roundings.indexOf(format), this.goesBack);
    return bound < 0 ? undefined : bound;
  }

  /** The slopes of a real value between any two points of the box, by input. Missing if a conditional may make it jump. */
  gradientOf(node: number): Interval[] | undefined {
    return this.engine.sweepSlopes(node) ? this.graph.inputs.map((_, i) => this.fact(Fact.Adjoint, i)) : undefined;
  }

  /** After `errorOf`: shares the slack in that bound out among the nodes. */
  blameError(result: number, measure: Measure): void {
    this.engine.blameResult(result, GAUGES[measure]);
  }

  /** Shares the width of these nodes out among those that they are computed from. */
  blameValues(nodes: readonly number[]): void {
    this.engine.clearBlame();
    for (const node of nodes) this.engine.blameNode(node);
    this.engine.handBlameDown();
  }

  /** The part of a node's blame that none of its users handed down to it. */
  ownBlameOf(node: number): number {
    return this.engine.ownBlameOf(node);
  }

  blameOf(node: number): number {
    return this.engine.blameOf(node);
  }

  /** After the blame has been shared out. */
  get inputAdvice(): InputAdvice {
    return this.engine;
  }

  get polynomials(): PolynomialNodes {
    this.expansions ??= new PolynomialNodes(this.graph);
    return this.expansions;
  }

  /** The effort so far, in nodes evaluated or their like. */
  get steps(): number {
    return this.engine.steps() + (this.expansions?.steps ?? 0);
  }

  /** Whether more symbols could have made the last sweep tighter. */
  get isSaturated(): boolean {
    return this.engine.isSaturated() === 1;
  }

  private start(hasRelations: boolean): void {
    if (hasRelations && !this.areRelationsLoaded) loadRelations(this.engine, this.tape);
    this.areRelationsLoaded ||= hasRelations;
    this.hasRelations = hasRelations;
    this.engine.setRules(hasRelations, this.continuesReal);
    this.engine.clearBox();
  }

  private enter(box: Box, hasRelations: boolean): void {
    const { engine } = this;
    this.start(hasRelations);
    for (let cut = box; cut; cut = cut.rest) {
      const lo = cut.exact && cut.lo > -Infinity ? above(cut.lo) : cut.lo;
      engine.cut(cut.node, cut.quantity ? QUANTITIES[cut.quantity] : Quantity.Real, lo, cut.hi);
    }
    this.forget();
    engine.contract();
  }

  private ranges(): Interval[] {
    return this.graph.inputs.map((_, i) => this.fact(Fact.Range, i));
  }

  private know(values: ReadonlyMap<number, Interval>): void {
    for (const [node, { lo, hi }] of values) this.engine.know(node, lo, hi);
  }

  /** The last sweep's lists may have been kept, so they are replaced, not emptied. */
  private forget(): void {
    if (this.foundFlips.length > 0) this.foundFlips = [];
    if (this.foundGuards.length > 0) this.foundGuards = [];
  }

  private outcome(code: Code): Outcome {
    this.metHazard = code === Code.Hazard;
    return code === Code.Hazard ? (this.hazard as Hazard) : code === Code.Enclosed;
  }
}
