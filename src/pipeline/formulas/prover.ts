/**
 * The search for a proof of a formula. The rules exist only in the kernel, so this asks it about each leaf, and decides
 * nothing but where to split.
 */

import { decodeGraphs } from '../../check/decode.js';
import { join } from '../../check/formulas/rule.js';
import { isSeamless } from '../../check/formulas/selects.js';
import { type Facts, Hazard } from '../../check/kernel/facts.js';
import { isPoint, isZero, mag } from '../../check/kernel/interval.js';
import { Meter } from '../../check/kernel/meter.js';
import { type Premise, Subject, Theorem } from '../../check/kernel/theorem.js';
import { LIMITS } from '../../check/limits.js';
import { CertificateError, type Graph as Certified, Op } from '../../check/statement.js';
import { encodeGraph } from '../../emit/certificate-encode.js';
import type { Leaf, Proof, Split } from '../../optimizer/proof.js';
import type { Graph, Measure } from '../../semantics/graph.js';
import type { Watch } from '../task.js';

export const PLAIN_LEAF: Leaf = { kind: 'leaf', symbols: 0, bernstein: false };

/** In the kernel's steps: a few seconds. */
const ALLOWANCE = 6e7;
/** A search splits into at most this many leaves, and as many as have this many nodes between them. */
const MOST_LEAVES = 600;
const MOST_NODES = 3e4;
/** No input is cut more often than this on the way to one leaf. */
const MOST_CUTS = 16;
const FEW_INPUTS = 3;
const WIDEST_GAP = 100;

export const asCertified = (graph: Graph): Certified => decodeGraphs({ graph: encodeGraph(graph) }).graph;

/** A subject on which the kernel gives up in good time. */
export function meteredSubject(graph: Certified): Subject {
  return new Subject(graph, Object.assign(new Meter(), { spent: LIMITS.work - ALLOWANCE }));
}

const isExhausted = ({ plan }: Subject): boolean => plan.meter.spent > LIMITS.work;

export const firstLeaf = (proof: Proof): Leaf => {
  let tree = proof;
  while (tree.kind === 'split') tree = tree.below;
  return tree;
};

export type Cut = Omit<Split, 'below' | 'above'>;

export const caseOf = (cut: Cut, side: 'below' | 'above', rest: Premise): Premise => ({ ...cut, side, rest });

/** The condition of the first conditional that the last leaf left undecided and whose branches differ; or -1. */
export function openCondition({ plan, r }: Facts): number {
  const { op, a, b, size, bodyStart } = plan.graph;
  for (let n = bodyStart; n < size; n++) {
    if (op[n] === Op.ELSE) n = b[n];
    if (op[n] !== Op.IF) continue;
    const end = b[b[n]];
    const differs = Array.from({ length: b[end] }, (_, i) => end + 1 + i).some((select) => !isSeamless(plan, select));
    if (isPoint(r.get(a[n]))) n = isZero(r.get(a[n])) ? b[n] : n;
    else if (differs) return a[n];
    else n = end;
  }
  return -1;
}

/** At zero, or else by exponent where a range spans many binades. */
function middleOf(lo: number, hi: number): number {
  if (lo < 0 && hi > 0) return 0;
  if (hi <= 0) return -middleOf(-hi, -lo);
  if (lo === 0) return hi > 256 ? 1 : hi / 4;
  return hi > 4 * lo ? Math.sqrt(lo) * Math.sqrt(hi) : lo / 2 + hi / 2;
}

/** Conditionals are settled first. Then the input that has been cut least is cut. */
function nextCut(facts: Facts, premise: Premise, hasFailed: boolean): Cut | undefined {
  const cuts = new Map<number, number>();
  for (let cut = premise; cut; cut = cut.rest) cuts.set(cut.node, (cuts.get(cut.node) ?? 0) + 1);
  const condition = hasFailed ? -1 : openCondition(facts);
  if (condition >= 0 && !cuts.has(condition)) return { kind: 'split', node: condition, at: 0.5 };
  const choices = facts.plan.inputs
    .map((_, node) => ({ node, ...facts.r.get(node), times: cuts.get(node) ?? 0 }))
    .filter(({ lo, hi }) => lo < hi && hi - lo < Infinity);
  const [choice] = choices.sort((p, q) => p.times - q.times);
  return choice && choice.times < MOST_CUTS
    ? { kind: 'split', node: choice.node, at: middleOf(choice.lo, choice.hi) }
    : undefined;
}

export interface Question {
  readonly program: Certified;
  /** The proof of the function's constant bound, whose cases keep both runs safe. */
  readonly guide: Proof;
  readonly assumeStability: boolean;
  readonly interrupted: Watch;
  readonly maxBoxes?: number;
}

export class Prover {
  /** Why the last attempt failed. */
  obstacle: 'undefined' | 'work' | 'excess' = 'excess';
  private readonly subject: Subject;
  private readonly goal;
  private leaves = 0;

  constructor(
    private readonly question: Question,
    measure: Measure,
    limit: Graph,
  ) {
    const { graph, limits } = join(question.program, asCertified(limit));
    this.subject = meteredSubject(graph);
    this.goal = { measure, assumeStability: question.assumeStability, limits };
  }

  /** Without `cutsInputs`, it splits only to keep the runs safe and to settle conditionals. */
  prove(cutsInputs: boolean): Proof | undefined {
    const { maxBoxes } = this.question;
    this.leaves = maxBoxes ?? Math.max(16, Math.min(MOST_LEAVES, MOST_NODES / this.subject.plan.graph.size));
    return this.cover(undefined, this.question.guide, cutsInputs);
  }

  private attempt(premise: Premise, hint: Leaf): 'proved' | 'hazard' | 'unproved' {
    try {
      Theorem.formula(this.subject, this.goal, premise, hint);
      return 'proved';
    } catch (error) {
      if (!(error instanceof CertificateError)) throw error;
      this.obstacle = isExhausted(this.subject) ? 'work' : error instanceof Hazard ? 'undefined' : 'excess';
      return error instanceof Hazard ? 'hazard' : 'unproved';
    }
  }

  /** With many inputs, boxes can close only a small gap between the constant bound and the least limit. */
  private mayGainByBoxes({ plan, r, e }: Facts): boolean {
    const isNear = (node: number, i: number): boolean => mag(e.get(node)) <= WIDEST_GAP * r.get(this.goal.limits[i]).lo;
    return plan.inputs.length <= FEW_INPUTS || plan.graph.results.every(({ node }, i) => isNear(node, i));
  }

  private cover(premise: Premise, guide: Proof, cutsInputs: boolean): Proof | undefined {
    if (this.leaves-- <= 0 || isExhausted(this.subject) || this.question.interrupted(0)) return undefined;
    let hint = PLAIN_LEAF;
    let outcome = this.attempt(premise, hint);
    if (outcome === 'hazard') {
      hint = firstLeaf(guide);
      outcome = this.attempt(premise, hint);
    }
    if (outcome === 'proved') return hint;

    const { facts } = this.subject.evaluator;
    const followsGuide = outcome === 'hazard' && guide.kind === 'split';
    const cut = followsGuide ? guide : nextCut(facts, premise, outcome === 'hazard');
    const isOfInput = cut !== undefined && !followsGuide && cut.node < facts.plan.inputs.length;
    if (!cut || (isOfInput && !(cutsInputs && this.mayGainByBoxes(facts)))) return undefined;
    const below = this.cover(caseOf(cut, 'below', premise), followsGuide ? guide.below : guide, cutsInputs);
    const above = below && this.cover(caseOf(cut, 'above', premise), followsGuide ? guide.above : guide, cutsInputs);
    return above && { ...cut, below, above };
  }
}
