/** The screen's part of a witness search: first where the error can be large, then the low bits that make it so. */

import { type Measure, Op } from '../../semantics/graph.js';
import type { Enclosure } from '../analysis.js';
import { Aimer, EDGES } from './edges.js';
import { anyOffset, jitter, nudge, sample, wander } from './moves.js';
import type { Random } from './random.js';
import type { Screen } from './screen.js';
import { Sensitivity } from './sensitivity.js';
import { type Candidate, withFloat } from './space.js';
import { steer } from './steer.js';

/** A candidate that meets the precondition, with the screen's opinion of one result's error there. */
export interface Lead {
  readonly candidate: Candidate;
  readonly result: number;
  readonly score: number;
}

export interface Goal {
  readonly measure: Measure;
  readonly assumeStability?: boolean;
}

const NO_SCORE = -1;
const POPULATION = 24;

export const byScore = (x: Lead, y: Lead): number => y.score - x.score;

export class Hunt {
  private readonly aimer: Aimer;
  private readonly sensitivity: Sensitivity;

  constructor(
    private readonly screen: Screen,
    private readonly goal: Goal,
    private readonly random: Random,
  ) {
    this.aimer = new Aimer(screen, random);
    this.sensitivity = new Sensitivity(screen, this.aimer.varies);
  }

  /** Whether the loaded candidate counts. */
  private get isValid(): boolean {
    const { screen } = this;
    return (
      screen.admissible &&
      screen.real.failedAt < 0 &&
      screen.float.failedAt < 0 &&
      !(this.goal.assumeStability && screen.isUnstable)
    );
  }

  private measured(error: number, result: number): number {
    const score = Math.abs(error) / this.screen.unit(result, this.goal.measure);
    return Number.isFinite(score) ? score : 0;
  }

  /** Of the loaded candidate. */
  private error(result: number): number {
    return this.isValid ? this.measured(this.screen.error(result), result) : NO_SCORE;
  }

  /** The error that the neighbours of the loaded candidate may reach. It is the error itself after a jump. */
  private promise(result: number): number {
    return this.isValid
      ? Math.max(this.error(result), this.measured(this.sensitivity.potential(result), result))
      : NO_SCORE;
  }

  private scored(candidate: Candidate, result: number): Lead {
    this.screen.load(candidate);
    return { candidate, result, score: this.error(result) };
  }

  /** The result with the largest error at the loaded candidate, or any one if all are exact. */
  private worstResult(): number {
    const { results } = this.screen.graph;
    const error = (node: number): number => this.measured(this.screen.error(node), node);
    return results.reduce(
      (worst, { node }) => (error(node) > error(worst) ? node : worst),
      this.random.pick(results).node,
    );
  }

  /** A node of the loaded candidate that jumps somewhere, or a comparison of the precondition. */
  private anyEdge(): number | undefined {
    const { graph, real } = this.screen;
    const start = this.random.below(real.length);
    for (let i = 0; i < real.length; i++) {
      const node = real.trace[(start + i) % real.length];
      if (EDGES.jump[graph.op[node]] && this.aimer.varies[node]) return node;
    }
    return undefined;
  }

  /** The most promising place that a climb from the box finds. Its score is that promise. */
  locate(box: readonly Enclosure[] | undefined, effort: number): Lead | undefined {
    const { screen, aimer, random } = this;
    const { axes, graph } = screen;
    const [start, hasEdges] = [screen.spent, graph.op.some((op) => op < Op.If && EDGES.jump[op])];
    let best: Lead | undefined;
    const consider = (candidate: Candidate, crossings: number, result?: number): Candidate => {
      const admitted = aimer.admit(candidate, crossings);
      const chosen = result ?? this.worstResult();
      const score = this.promise(chosen);
      screen.charge(1);
      if (score >= (best?.score ?? 0)) best = { candidate: admitted, result: chosen, score };
      return admitted;
    };

    for (let i = box ? 1 : 8; screen.spent - start < (best ? effort / 10 : effort); i++) {
      consider(sample(axes, box, i, random), 12);
      if (axes.length === 0) return best;
    }
    while (best && screen.spent - start < effort) {
      const { candidate, result } = best;
      const aims = hasEdges && random.chance(0.15);
      const moved = consider(
        aims && random.chance(0.3) ? sample(axes, undefined, 8, random) : wander(axes, candidate, random),
        2,
        result,
      );
      const edge = aims ? this.anyEdge() : undefined;
      if (edge === undefined) continue;
      const atEdge = consider(aimer.aim(moved, screen.real, edge, 'jump'), 1, result);
      for (let i = 0; i < 6; i++) consider(nudge(axes, atEdge, random), 0, result);
    }
    return best;
  }

  /**
   * The best low bits that a population finds near a lead.
   *
   * Over a short distance every exact result is linear in the inputs, so the rounding errors are linear modulo their
   * ulps. The difference of two good candidates therefore changes the errors little, and adding it to a third gives
   * another good one: the population closes in on the worst case as a lattice sieve does.
   */
  refine(lead: Lead, direction: number, effort: number): Lead {
    const { screen, random, sensitivity, aimer } = this;
    const { axes } = screen;
    const { result } = lead;
    const start = screen.spent;
    const population = [this.scored(lead.candidate, result)];
    if (axes.length === 0) return population[0];
    const enlist = (candidate: Candidate): void => {
      const recruit = this.scored(candidate, result);
      const weakest = population.length < POPULATION ? 0 : population[POPULATION - 1].score;
      if (recruit.score <= weakest || population.some(({ score }) => score === recruit.score)) return;
      population.push(recruit);
      population.sort(byScore).length = Math.min(population.length, POPULATION);
    };
    // Second-order terms stay well below an ulp while fewer than half the bits change.
    const window = (input: number): number => Math.max(4, Math.min(23, (axes[input].grid.bits >> 1) - 1));

    const tries = Math.max(6, Math.min(64, Math.floor(effort / 40)));
    do {
      screen.load(lead.candidate);
      sensitivity.differentiate(result);
      const widest = window(random.below(axes.length));
      const bits = population.length > 1 || screen.spent - start < 2 ? widest : random.below(widest);
      const steering = { adjoint: sensitivity.adjoint, varies: aimer.varies, direction, tries, bits };
      enlist(aimer.admit(steer(screen, lead.candidate, steering, random), 2));
    } while (screen.spent - start < effort / 4);

    while (screen.spent - start < effort) {
      const { candidate } = population[Math.floor(random.unit() ** 2 * population.length)];
      const input = random.below(axes.length);
      const choice = random.unit();
      if (choice < 0.6) {
        const [from, to] = [random.pick(population).candidate.floats, random.pick(population).candidate.floats];
        enlist({ ...candidate, floats: candidate.floats.map((x, i) => axes[i].snap(x + (to[i] - from[i]))) });
      } else if (choice < 0.92) {
        enlist(
          withFloat(
            candidate,
            input,
            jitter(axes[input], candidate.floats[input], 1 + random.below(window(input)), random),
          ),
        );
      } else if (choice < 0.96) {
        enlist({ ...candidate, offsets: candidate.offsets.with(input, anyOffset(random)) });
      } else {
        enlist(wander(axes, candidate, random));
      }
    }
    return population[0];
  }
}
