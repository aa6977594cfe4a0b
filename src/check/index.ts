/** Checking a certificate: decode it, replay each proof in the kernel, and compare each theorem with its claim. */

import { toDecimal } from '../fp754/decimal.js';
import { Rational } from '../fp754/rational.js';
import { doubleBelow } from '../fp754/round.js';
import { type Assumptions, assumptionsOf, domainOf, overridesOf } from './assumptions.js';
import { decode } from './decode.js';
import { type Opened, openEnvelope } from './envelope.js';
import { replayInduction } from './induction/rule.js';
import { Subject } from './kernel/theorem.js';
import { replay } from './replay.js';
import { Comparison } from './specifications/comparison.js';
import { expressionOf } from './specifications/expression.js';
import {
  CertificateError,
  type Claim,
  type DistanceClaim,
  type Goal,
  type Inequality,
  insist,
  type Origin,
  type Statement,
} from './statement.js';
import { theoriesOf } from './theories.js';

export type { Assumptions } from './assumptions.js';
export { CertificateError } from './statement.js';

export interface ClaimSummary extends Goal {
  readonly kind: 'error';
  /** The largest of `each`, which has one exact decimal for each result. */
  readonly bound: string;
  readonly each: readonly string[];
  /** For a function with state: how many calls it covers. */
  readonly steps?: 'all' | `${number}`;
}

export type DistanceSummary = Pick<ClaimSummary, 'measure' | 'bound' | 'each'>;

/** The real result stands in the relation to the bound: at the witness if there is one, and otherwise everywhere. */
export interface InequalitySummary extends Pick<Inequality, 'relation'> {
  readonly bound: string;
  readonly witness?: readonly string[];
}

/** The claims are proved under the assumptions. The origin is the writer's word, until it is compared with the source. */
export interface Summary extends Origin {
  readonly assumptions: Assumptions;
  readonly domain: readonly string[];
  readonly overrides: readonly string[];
  readonly theories: readonly string[];
  readonly claims: readonly ClaimSummary[];
  readonly inequalities: readonly InequalitySummary[];
  /** Each `limit` is read off the graph that was proved. */
  readonly formulas: readonly (Goal & { readonly limit: string })[];
  /** Bounds on the distance from the specification, and that as an expression. */
  readonly distances: readonly DistanceSummary[];
  readonly specification?: string;
}

export type Verdict =
  | ({ readonly valid: true } & Summary)
  | { readonly valid: false; readonly reason: string; readonly functionName?: string };

function summarizeBounds({ measure, bounds }: Claim | DistanceClaim): DistanceSummary {
  const largest = bounds.reduce((x, y) => (y.value.compare(x.value) > 0 ? y : x), { text: '0', value: Rational.ZERO });
  return { measure, bound: largest.text, each: bounds.map(({ text }) => text) };
}

function summarizeClaim(claim: Claim): ClaimSummary {
  const { measure, bound, each } = summarizeBounds(claim);
  const steps = claim.induction && (claim.induction.steps < Infinity ? (`${claim.induction.steps}` as const) : 'all');
  const { kind, assumeStability, continuesReal, period } = claim;
  return {
    kind,
    measure,
    assumeStability,
    ...(continuesReal && { continuesReal }),
    ...(period && { period }),
    bound,
    each,
    ...(steps && { steps }),
  };
}

function summarizeInequality({ relation, boundText, witness }: Inequality): InequalitySummary {
  return { relation, bound: boundText, ...(witness && { witness: witness.map(String) }) };
}

export function summarize(statement: Statement): Summary {
  const { graph, claims, inequalities, origin } = statement;
  const overrides = overridesOf(origin.settings);
  return {
    ...origin,
    assumptions: { ...assumptionsOf(graph), ...(origin.target && { target: origin.target }) },
    domain: domainOf(graph),
    overrides,
    theories: theoriesOf(statement),
    claims: claims.map(summarizeClaim),
    inequalities: inequalities.map(summarizeInequality),
    formulas: statement.formulas.map(({ measure, assumeStability, limit }) => ({
      measure,
      assumeStability,
      limit: expressionOf(limit, graph, 'formula'),
    })),
    distances: statement.distances.map(summarizeBounds),
    specification: statement.specification && expressionOf(statement.specification, graph),
  };
}

function verifyInequality(subject: Subject, claim: Inequality): void {
  if (!claim.witness) return void replay(subject, claim);
  const holds = subject.realEvaluator.holdsAt(claim, claim.witness);
  insist(holds, `its witness is not shown to be a point where the result is ${claim.relation} ${claim.boundText}`);
}

function verify({ graph, claims, inequalities, formulas, specification, distances }: Statement): void {
  const subject = new Subject(graph);
  for (const inequality of inequalities) verifyInequality(subject, inequality);
  for (const formula of formulas) replay(new Subject(formula.graph, subject.plan.meter), formula);
  const comparison = specification && new Comparison(graph, specification, subject.plan.meter);
  for (const claim of [...claims, ...distances]) {
    const claimed = claim.bounds.map(({ value }) => doubleBelow(value));
    const compare = (proved: readonly number[]): void => {
      const i = proved.findIndex((bound, result) => bound > claimed[result]);
      if (i < 0) return;
      const shown = toDecimal(Rational.fromDouble(proved[i]), 6, 'toPositive');
      throw new CertificateError(
        `its proof gives ${shown} for the ${claim.measure} ${claim.kind}, not ${claim.bounds[i].text}`,
      );
    };
    if (claim.kind !== 'error') compare((comparison as Comparison).replay(claim));
    else if (claim.induction) compare(replayInduction(graph, claim, claim.induction));
    else compare(replay(subject, claim, compare));
  }
}

/** The verdict, and the content of a certificate that is valid. */
export function examine(bytes: Uint8Array): { verdict: Verdict; content?: Opened } {
  let statement: Statement | undefined;
  try {
    const content = openEnvelope(bytes);
    statement = decode(content);
    verify(statement);
    return { verdict: { valid: true, ...summarize(statement) }, content };
  } catch (error) {
    if (!(error instanceof CertificateError)) throw error;
    return { verdict: { valid: false, reason: error.message, functionName: statement?.origin.functionName } };
  }
}

export const checkCertificate = (bytes: Uint8Array): Verdict => examine(bytes).verdict;
