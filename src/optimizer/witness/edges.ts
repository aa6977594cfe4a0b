/** Aiming at the places where a test flips, a floor steps or a domain ends. No sampling would ever hit them. */

import { type Graph, Op } from '../../semantics/graph.js';
import type { Random } from './random.js';
import type { Run, Screen } from './screen.js';
import { type Candidate, withFloat } from './space.js';

/** An operation has an edge where the quantity that it watches reaches the level that is nearest. */
interface Edge {
  readonly watches: 'a' | 'b' | 'ratio';
  readonly level: (x: number) => number;
}

const at = (level: Edge['level'], watches: Edge['watches'] = 'a'): Edge => ({ watches, level });
const zero = (): number => 0;
const half = (x: number): number => Math.floor(x) + 0.5;
const plusOrMinusOne = (x: number): number => (x < 0 ? -1 : 1);

// biome-ignore format: a table
const JUMPS: Readonly<Partial<Record<number, Edge>>> = {
  [Op.Negative]: at(zero), [Op.Zero]: at(zero), [Op.Sign]: at(zero), [Op.Atan2]: at(zero),
  [Op.Floor]: at(Math.round), [Op.Ceil]: at(Math.round), [Op.Trunc]: at(Math.round),
  [Op.RoundAway]: at(half), [Op.RoundEven]: at(half),
  [Op.Fmod]: at(Math.round, 'ratio'), [Op.Remainder]: at(half, 'ratio'),
};

// biome-ignore format: a table
const DOMAINS: Readonly<Partial<Record<number, Edge>>> = {
  [Op.Div]: at(zero, 'b'), [Op.Fmod]: at(zero, 'b'), [Op.Remainder]: at(zero, 'b'),
  [Op.Sqrt]: at(zero), [Op.Pow]: at(zero), [Op.Atan2]: at(zero),
  [Op.Log]: at(zero), [Op.Log2]: at(zero), [Op.Log10]: at(zero), [Op.Log1p]: at(() => -1),
  [Op.Asin]: at(plusOrMinusOne), [Op.Acos]: at(plusOrMinusOne), [Op.Atanh]: at(plusOrMinusOne), [Op.Acosh]: at(() => 1),
};

export const EDGES = { jump: JUMPS, domain: DOMAINS } as const;

/** The signed distance of a run from an edge, or NaN where the run does not get there. */
export type Gap = () => number;

/** From the edge of `node` that is nearest in the run as it stands. */
export function gapOf({ op, a, b }: Graph, run: Run, node: number, kind: keyof typeof EDGES): Gap | undefined {
  const edge = EDGES[kind][op[node]];
  if (!edge) return undefined;
  const watched = edge.watches === 'b' ? b[node] : a[node];
  const scale = (): number => (edge.watches === 'ratio' ? run.hi[b[node]] : 1);
  const level = edge.level(run.hi[watched] / scale());
  return () => (run.executed(watched) ? run.hi[watched] - level * scale() + run.lo[watched] : Number.NaN);
}

const MAX_SECANTS = 12;
const MAX_BISECTIONS = 64;

export class Aimer {
  /** For each node, whether an input that can vary flows into it. */
  readonly varies: Uint8Array;

  constructor(
    private readonly screen: Screen,
    private readonly random: Random,
  ) {
    const { size, op, a, b } = screen.graph;
    this.varies = new Uint8Array(size);
    for (let node = 0; node < size; node++) {
      if (op[node] === Op.Input) this.varies[node] = Number(screen.axes[node].lo < screen.axes[node].hi);
      else if (op[node] === Op.Select) this.varies[node] = 1;
      else if (op[node] !== Op.Literal && op[node] < Op.If)
        this.varies[node] = this.varies[a[node]] || (b[node] >= 0 ? this.varies[b[node]] : 0);
    }
  }

  /** An input that flows into an executed node, by a random walk. */
  private inputOf(run: Run, start: number): number | undefined {
    const { op, a, b } = this.screen.graph;
    const { varies, random } = this;
    let node = start;
    while (varies[node] && op[node] !== Op.Input) {
      if (op[node] === Op.Select) node = varies[run.chosen(node)] ? run.chosen(node) : a[run.conditional[node]];
      else node = b[node] >= 0 && varies[b[node]] && (!varies[a[node]] || random.chance(0.5)) ? b[node] : a[node];
    }
    return varies[node] ? node : undefined;
  }

  /** Moves one input to where the gap is least: by secants, and by bisection once they have crossed the edge. */
  private solve(start: Candidate, input: number, gap: Gap): Candidate {
    const axis = this.screen.axes[input];
    let [x0, g0] = [start.floats[input], gap()];
    let [best, least] = [x0, Math.abs(g0)];
    let across = Number.NaN;
    const reach =
      this.random.sign() *
      Math.max(axis.step(x0), (Math.abs(x0) || axis.hi / 2 - axis.lo / 2) * 2 ** -this.random.between(3, 12));
    let x1 = axis.snap(x0 + reach) === x0 ? axis.snap(x0 - reach) : axis.snap(x0 + reach);
    for (
      let steps = 0;
      least > 0 && x1 !== x0 && x1 !== across && steps < (Number.isNaN(across) ? MAX_SECANTS : MAX_BISECTIONS);
      steps++
    ) {
      this.screen.load(withFloat(start, input, x1));
      const g1 = gap();
      if (Number.isNaN(g1)) {
        x1 = axis.snap(x0 / 2 + x1 / 2);
        continue;
      }
      if (Math.abs(g1) < least) [best, least] = [x1, Math.abs(g1)];
      if (g1 < 0 !== g0 < 0) across = x0;
      const secant = x1 - (x1 - x0) * (g1 / (g1 - g0));
      const strays = !Number.isNaN(across) && !(secant >= Math.min(x1, across) && secant <= Math.max(x1, across));
      [x0, g0, x1] = [x1, g1, axis.snap(strays ? x1 / 2 + across / 2 : secant)];
    }
    return withFloat(start, input, best);
  }

  /** The loaded candidate, moved toward an edge of a node that the run has executed. */
  aim(candidate: Candidate, run: Run, node: number, kind: keyof typeof EDGES): Candidate {
    const { graph } = this.screen;
    const gap = gapOf(graph, run, node, kind);
    const input = this.inputOf(run, EDGES[kind][graph.op[node]]?.watches === 'b' ? graph.b[node] : node);
    return gap && input !== undefined ? this.solve(candidate, input, gap) : candidate;
  }

  /** A comparison that is to blame for a condition's value. */
  private culprit(run: Run, condition: number): number {
    const { op, a, b } = this.screen.graph;
    let node = condition;
    while (op[node] >= Op.Not) {
      if (op[node] === Op.Select) {
        node = this.varies[run.chosen(node)] ? run.chosen(node) : a[run.conditional[node]];
      } else if (op[node] === Op.Not) {
        node = a[node];
      } else {
        const value = run.holds(node);
        node = this.random.pick([a[node], b[node]].filter((operand) => run.holds(operand) === value));
      }
    }
    return node;
  }

  /** Moves the loaded candidate toward changing a condition, just across an edge if it can, and loads the result. */
  cross(candidate: Candidate, run: Run, condition: number): Candidate {
    const { screen } = this;
    const test = this.culprit(run, condition);
    const [was, input, gap] = [run.holds(test), this.inputOf(run, test), gapOf(screen.graph, run, test, 'jump')];
    if (!gap || input === undefined) return candidate;
    const atEdge = this.solve(candidate, input, gap);
    const [axis, x] = [screen.axes[input], atEdge.floats[input]];
    for (const steps of [0, 1, -1, 16, -16, 4096, -4096]) {
      const moved = withFloat(atEdge, input, axis.snap(x + steps * axis.step(x)));
      screen.load(moved);
      if (run.executed(test) && run.holds(test) !== was) return moved;
    }
    screen.load(atEdge);
    return atEdge;
  }

  /** Loads the candidate, or one near it that meets the precondition if a few crossings lead to one. */
  admit(candidate: Candidate, crossings: number): Candidate {
    const { screen } = this;
    let current = candidate;
    screen.load(current);
    for (let i = 0; i < crossings && !screen.admissible && screen.real.failedAt < 0; i++) {
      current = this.cross(current, screen.real, screen.graph.precondition);
    }
    return current;
  }
}
