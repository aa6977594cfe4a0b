/** Searches for a bound, unfolding loops as far as they need; where there is none, finds out what stands in its way. */

import { type Fuel, type Graph, INITIAL_FUEL, Op } from '../semantics/graph.js';
import { isOperation } from '../semantics/ops.js';
import { WHOLE_BOX } from './box.js';
import type { Maximum } from './conclude.js';
import type { Effort } from './effort.js';
import { confirmed, endless, exploded, type Failure, needsFuel, undecided } from './failures.js';
import { maximise } from './maximise.js';
import { type Goal, INTERVALS, Objective } from './objective.js';
import type { Diagnostic, SearchSettings } from './results.js';
import type { Stepwise } from './stepwise.js';
import { suspectOf } from './suspect.js';
import { type Cases, type Hazard, Sweeper } from './sweep/sweeper.js';
import { findFailure } from './witness/index.js';

/** A loop whose test is not settled by constants is unfolded to at most this many steps, and this many nodes. */
const MOST_FUEL = 2 ** 16;
const MOST_DEEPENED_NODES = 2 ** 18;
/** Nor is it unfolded further after this many steps of searching, since the next search takes several times more. */
const MOST_DEEPENING_STEPS = 1.5e6;
/** A search that has not shown a loop to end after this many steps asks for more fuel. */
const STEPS_PER_GUESS = 7e5;
/** As a last resort, a loop is unfolded to this many steps if its graph has had no more than this many nodes. */
const SHORT_LOOP = { steps: 32, nodes: 4000 };
/** How often a loop is unfolded further merely because the search could not show it to have ended. */
const MOST_GUESSES = 3;
/** A hazard that no probe meets is left to splitting for this many boxes before a failing input is sought. */
const BOXES_BEFORE_SEEKING = 256;
/** And one that is only the real run's, at the edge of a domain, for this many before that run is continued. */
const BOXES_BEFORE_CONTINUING = 1000;
const MOST_HAZARDS = 8;
/** The share of the usual effort to confirm a hazard that splitting may yet clear, or one after the first. */
const SHARE_WHILE_SEARCHING = 0.2;
/** A graph is searched again for further hazards until this many nodes have been, in all. */
const MOST_REEXAMINED_NODES = 4000;

export interface Attempt extends Maximum {
  readonly objective: Objective;
  readonly failure?: Failure;
  /** The operation at whose edge the real run had to be continued. */
  readonly continuedAt?: number;
}

export function casesFor({ assumeStability }: SearchSettings): Cases {
  return (_, real, float) => !assumeStability || real === undefined || float === undefined || real === float;
}

export function sweeperFor(graph: Graph, settings: SearchSettings): Sweeper {
  const sweeper = new Sweeper(graph);
  sweeper.cases = casesFor(settings);
  return sweeper;
}

/** The hazard that a probe ran into, if it is a loop that goes on past where it was unfolded to. */
function shortOfFuel({ hazardNear, sweeper }: Objective): Hazard | undefined {
  return hazardNear && needsFuel(sweeper.graph, hazardNear.node) ? hazardNear : undefined;
}

const HAS_EDGES: ReadonlySet<Op> = new Set([Op.Sqrt, Op.Asin, Op.Acos, Op.Acosh]);

/** No enclosure can show that a real operand which touches the edge of its domain never crosses it. */
const isAtEdge = ({ op }: Graph, hazard: Hazard | undefined): boolean =>
  hazard?.run === 'real' && HAS_EDGES.has(op[hazard.node]);

/** Like `attempt`. If all that stands in the way is the real run at an edge, it continues that run and tries again. */
function* persist(sweeper: Sweeper, effort: Effort): Stepwise<Attempt> {
  const first = yield* attempt(sweeper, 'absolute', effort);
  const { top, boxes } = first.search;
  const isStuck = top.priority === Infinity && !first.failure && isAtEdge(sweeper.graph, top.estimate.hazard);
  if (!isStuck || shortOfFuel(first.objective) || effort.interrupted?.(boxes)) return first;
  sweeper.continuesReal = true;
  return { ...(yield* attempt(sweeper, 'absolute', effort)), continuedAt: top.estimate.hazard?.node };
}

/** Searches until there is a bound, or a hazard is seen to be real, or the effort is spent. */
function* attempt(sweeper: Sweeper, goal: Goal, effort: Effort): Stepwise<Attempt> {
  const { graph } = sweeper;
  const objective = new Objective(sweeper, goal);
  let failure: Failure | undefined;
  let nextSeek = 0;
  const seek = ({ box, estimate }: Maximum['search']['top'], share = 1): void => {
    const node = (estimate.hazard ?? objective.hazardNear)?.node;
    const options = {
      boxes: [objective.sweeper.inputsOf(box)],
      share: goal === 'safety' ? SHARE_WHILE_SEARCHING : share,
    };
    const found = node === undefined ? undefined : findFailure(graph, { ...options, node });
    if (found && !sweeper.excused.has(found.node)) failure = found;
  };
  const isHopeless: Effort['isHopeless'] = (top, boxes) => {
    const { hazard } = top.estimate;
    if (shortOfFuel(objective)) return true;
    if (hazard && needsFuel(graph, hazard.node) && effort.maxBoxes === undefined && sweeper.steps > STEPS_PER_GUESS)
      return true;
    if (boxes >= BOXES_BEFORE_CONTINUING && goal !== 'safety' && isAtEdge(graph, hazard)) return true;
    if (boxes < nextSeek || (boxes < BOXES_BEFORE_SEEKING && !objective.hazardNear)) return false;
    nextSeek = 16 * Math.max(boxes, 16);
    seek(top, SHARE_WHILE_SEARCHING);
    return failure !== undefined;
  };
  // One probe usually shows that a loop needs more fuel, and then nothing more is worth trying on this graph.
  if (graph.op.includes(Op.Unreachable))
    objective.near(
      objective.sweeper.inputsOf(WHOLE_BOX).map(([lo, hi]) => lo / 2 + hi / 2),
      INTERVALS,
    );
  const brief = shortOfFuel(objective) ? { method: 'interval' as const, interrupted: () => true } : {};
  const { search, peak } = yield* maximise(objective, { ...effort, isHopeless, ...brief });
  if (search.top.priority === Infinity && !failure && !shortOfFuel(objective))
    seek(search.top, isAtEdge(graph, search.top.estimate.hazard) ? SHARE_WHILE_SEARCHING : 1);
  return { search, peak, objective, failure };
}

/** The search for the absolute error, on a graph that is unfolded far enough if any is. */
export function* deepen(build: (fuel: Fuel) => Graph, effort: Effort): Stepwise<Attempt> {
  const result = yield* deepenByDegrees(build, effort);
  const { top, boxes } = result.search;
  const { graph } = result.objective.sweeper;
  const node = top.priority === Infinity && !result.failure ? top.estimate.hazard?.node : undefined;
  if (node === undefined || !needsFuel(graph, node) || effort.interrupted?.(boxes)) return result;
  if (fuelAt(graph, node) >= SHORT_LOOP.steps || graph.size > SHORT_LOOP.nodes) return result;
  // A loop that may stop early often has a count as well. Unfolded to that, it need not be shown to stop.
  const whole = build(new Map(graph.fuel).set(graph.a[node], SHORT_LOOP.steps));
  if (whole.op.some((_, each) => needsFuel(whole, each))) return result;
  return yield* persist(sweeperFor(whole, effort), effort);
}

function* deepenByDegrees(build: (fuel: Fuel) => Graph, effort: Effort): Stepwise<Attempt> {
  let graph = build(new Map());
  for (let guesses = 0, steps = 0; ; ) {
    const result = yield* persist(sweeperFor(graph, effort), effort);
    const { failure, objective, search } = result;
    if (search.top.priority < Infinity || effort.interrupted?.(search.boxes)) return result;
    const seen = failure ?? objective.hazardNear;
    const isSeen = seen !== undefined && needsFuel(graph, seen.node);
    const node = isSeen ? seen.node : failure ? undefined : search.top.estimate.hazard?.node;
    if (node === undefined || !needsFuel(graph, node) || (!isSeen && guesses++ >= MOST_GUESSES)) return result;
    const fuel = fuelAt(graph, node);
    steps += objective.sweeper.steps;
    if (fuel >= MOST_FUEL || graph.size > MOST_DEEPENED_NODES || steps > MOST_DEEPENING_STEPS) return result;
    const deeper = build(new Map(graph.fuel).set(graph.a[node], fuel * (fuel < 64 ? 2 : 4)));
    if (deeper.size <= graph.size) return result;
    graph = deeper;
    yield;
  }
}

const fuelAt = (graph: Graph, node: number): number => graph.fuel.get(graph.a[node]) ?? INITIAL_FUEL;

/** Reports the hazard that ended a search, then takes it to succeed and looks for the next. */
export function* diagnose(first: Attempt, effort: Effort): Stepwise<Diagnostic[]> {
  const { sweeper } = first.objective;
  const { graph } = sweeper;
  const excused = new Set<number>();
  sweeper.excused = excused;
  const diagnostics = new Map<string, Diagnostic>();
  for (let current = first; current.search.top.priority === Infinity; ) {
    const { objective, search, failure } = current;
    const hazard = shortOfFuel(objective) ?? search.top.estimate.hazard;
    const box = objective.sweeper.inputsOf(search.top.box);
    const node = failure?.node ?? hazard?.node;
    if (node === undefined) return [exploded(graph, box)];
    let diagnostic: Diagnostic | undefined;
    // After another failure, loops are not unfolded further, so nothing is known about them.
    if (needsFuel(graph, node))
      diagnostic = current === first ? endless(graph, node, fuelAt(graph, node), box) : undefined;
    else if (failure) diagnostic = confirmed(graph, failure);
    else if (hazard && !followsFrom(graph, objective.causesOf(hazard), excused))
      diagnostic = undecided(graph, hazard, suspectOf(sweeper, hazard, search.top));
    const place = JSON.stringify(graph.locate(node));
    if (diagnostic && !diagnostics.has(place)) diagnostics.set(place, diagnostic);
    excused.add(node);
    if (excused.size >= MOST_HAZARDS || excused.size * graph.size > MOST_REEXAMINED_NODES) break;
    current = yield* attempt(sweeper, 'safety', { ...effort, target: undefined, share: 0.05 });
  }
  return [...diagnostics.values()];
}

/** Whether any of `nodes` is computed from one that is already known to be unsafe. */
function followsFrom({ size, op, a, b }: Graph, nodes: readonly number[], unsafe: ReadonlySet<number>): boolean {
  const tainted = new Uint8Array(size);
  for (let n = 0; n < size; n++) {
    const hasOperands = isOperation(op[n]) || op[n] === Op.Select;
    tainted[n] = Number(unsafe.has(n) || (hasOperands && (tainted[a[n]] === 1 || tainted[b[n]] === 1)));
  }
  return nodes.some((node) => tainted[node] === 1);
}
