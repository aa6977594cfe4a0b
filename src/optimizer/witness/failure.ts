/** The search for an input on which a run overflows, divides by zero, is invalid or does not finish. */

import { evaluate, type Failure } from '../../semantics/evaluate.js';
import { type Graph, Op } from '../../semantics/graph.js';
import type { Enclosure, Point } from '../analysis.js';
import { Aimer, gapOf } from './edges.js';
import { nudge, sample, wander } from './moves.js';
import { Random } from './random.js';
import { type Run, Screen } from './screen.js';
import { axesOf, type Candidate, toPoint, withFloat } from './space.js';
import { defaultEffort } from './witness.js';

export interface FailureSettings {
  /** Where the node could not be proved safe. The whole of the ranges is searched as well. */
  readonly boxes: readonly (readonly Enclosure[])[];
  readonly node: number;
  /** In evaluations of the graph. */
  readonly effort?: number;
}

/** A run that is not named gets past the node, or never comes to it. */
export interface ConfirmedFailure extends Failure {
  readonly point: Point;
  readonly run: 'real' | 'float' | 'both';
}

const CLIMB = 300;
const MOST_FALSE_ALARMS = 40;

/** The failure at the suspect node if there is one, and otherwise the earliest. */
function confirmFailure(graph: Graph, point: Point, suspect: number): ConfirmedFailure | undefined {
  const { admissible, floatFailure: float, realFailure: real, undecided } = evaluate(graph, point, { digits: 0 });
  const failures = [float, real].filter((failure) => failure !== undefined).sort((x, y) => x.node - y.node);
  const failure = failures.find(({ node }) => node === suspect) ?? failures[0];
  if (!admissible || !failure || (undecided ?? graph.size) <= failure.node) return undefined;
  return { ...failure, point, run: float?.node === real?.node ? 'both' : failure === float ? 'float' : 'real' };
}

/** The `If` whose outcome kept the run from a node, or -1. */
function obstacle({ op, b }: Graph, run: Run, node: number): number {
  for (const step of run.trace.subarray(0, run.length)) {
    if (op[step] !== Op.If || step > node || node > b[b[step]]) continue;
    if (!run.executed(node < b[step] ? step + 1 : b[step] + 1)) return step;
  }
  return -1;
}

/** A failure at another node will do, if the search comes upon one. */
export function findFailure(graph: Graph, settings: FailureSettings): ConfirmedFailure | undefined {
  const axes = axesOf(graph);
  if (!axes) return undefined;
  const { boxes, node, effort = defaultEffort(graph, 30_000) } = settings;
  if (axes.length === 0) return confirmFailure(graph, [], node);
  const random = new Random();
  const screen = new Screen(graph, axes);
  const aimer = new Aimer(screen, random);
  const hasFailed = (): boolean => screen.admissible && (screen.float.failedAt >= 0 || screen.real.failedAt >= 0);

  /** Higher as the loaded candidate's run gets nearer to the node, and then to its domain's edge or to overflow. */
  const danger = (run: Run): number => {
    if (!screen.admissible) return Number.NEGATIVE_INFINITY;
    if (!run.executed(node)) return obstacle(graph, run, node) - node;
    const gap = graph.op[node] === Op.Div || graph.op[node] === Op.Pow ? undefined : gapOf(graph, run, node, 'domain');
    return gap ? 1 / Math.abs(gap()) : Math.abs(run.hi[node]);
  };

  /** Loads a candidate near this one that is admissible and reaches the node, if a few crossings lead to one. */
  const approach = (start: Candidate, run: Run, crossings: number): Candidate => {
    let candidate = aimer.admit(start, crossings);
    for (let i = 0; i < crossings && screen.admissible && !hasFailed() && !run.executed(node); i++) {
      const test = obstacle(graph, run, node);
      if (test >= 0) candidate = aimer.admit(aimer.cross(candidate, run, graph.a[test]), 2);
    }
    return candidate;
  };

  const climb = (start: Candidate, run: Run, until: number): Candidate | undefined => {
    let [best, highest] = [start, Number.NEGATIVE_INFINITY];
    for (
      let next = start;
      screen.spent < until;
      next = random.chance(0.3) ? nudge(axes, best, random) : wander(axes, best, random)
    ) {
      let candidate = approach(next, run, next === start ? 8 : 1);
      if (!hasFailed() && danger(run) >= 0 && random.chance(next === start ? 1 : 0.1)) {
        candidate = approach(aimer.aim(candidate, run, node, 'domain'), run, 1);
      }
      if (hasFailed()) return candidate;
      if (danger(run) >= highest) [best, highest] = [candidate, danger(run)];
    }
    return undefined;
  };

  /** Shortens each input for as long as the same failure stays: `x = 2` tells more than sixteen digits do. */
  const simplify = (start: Candidate): Candidate => {
    screen.load(start);
    const [float, real] = [screen.float.failedAt, screen.real.failedAt];
    const stillFails = (candidate: Candidate): boolean =>
      !screen.load(candidate) && screen.admissible && screen.float.failedAt === float && screen.real.failedAt === real;
    const centred = { ...start, offsets: axes.map(() => 0) };
    return axes.slice(0, effort / 100).reduce(
      (candidate, axis, input) => {
        const x = candidate.floats[input];
        const shorter = [0, 1, ...[1, 2, 4, 8].map((digits) => Number(x.toPrecision(digits)))];
        return shorter.map((value) => withFloat(candidate, input, axis.snap(value))).find(stillFails) ?? candidate;
      },
      stillFails(centred) ? centred : start,
    );
  };

  const alarms = new Set<string>();
  const confirmed = (candidate: Candidate): ConfirmedFailure | undefined => {
    const key = JSON.stringify(candidate);
    if (alarms.has(key)) return undefined;
    alarms.add(key);
    screen.charge(effort / MOST_FALSE_ALARMS / 2);
    return confirmFailure(graph, toPoint(axes, candidate), node);
  };

  // Rounds of plain samples, simplest first, take turns with climbs from the last of them.
  for (let round = 0; screen.spent < effort; round++) {
    const box = round % 2 === 0 ? undefined : boxes[(round >> 1) % boxes.length];
    let candidate = sample(axes, box, round < 2 ? 0 : 8, random);
    for (let i = 1; i <= 12 && screen.load(candidate) === screen.admissible; i++)
      candidate = sample(axes, box, round < 2 ? i : 8, random);
    const failing = climb(
      candidate,
      round % 3 === 2 ? screen.real : screen.float,
      screen.spent + Math.min(effort / 2, CLIMB * (1 + round / 8)),
    );
    const failure = failing && (confirmed(simplify(failing)) ?? confirmed(failing));
    if (failure) return failure;
  }
  return undefined;
}
