/** What `show` says of a certificate, as data. Everything is decoded from the file, and nothing is replayed. */

import { decode } from '../../check/decode.js';
import { openEnvelope } from '../../check/envelope.js';
import {
  type Assumptions,
  type ClaimSummary,
  type DistanceSummary,
  type InequalitySummary,
  summarize,
} from '../../check/index.js';
import type { FormulaClaim, Goal, Graph, Proof, Statement } from '../../check/statement.js';
import { shapeOf } from '../../check/validate.js';
import { abridged, inputsText, listing, nameOf } from './listing.js';

export interface ProofShape {
  readonly leaves: number;
  readonly depth: number;
  readonly affineLeaves: number;
  readonly bernsteinLeaves: number;
  /** For an inequality: the leaves that may collapse to a face. */
  readonly monotoneLeaves?: number;
  /** How often it splits on each value, most often first. */
  readonly splits: readonly { readonly on: string; readonly count: number }[];
}

export interface Description {
  readonly version: number;
  readonly function: string;
  readonly file: string;
  readonly language: string;
  readonly assumptions: Assumptions & { readonly stability?: 'assumed' };
  readonly overrides: readonly string[];
  readonly inputs: readonly string[];
  readonly nodes: number;
  /** A line for each node; a long program is cut short. */
  readonly precondition: readonly string[];
  readonly program: readonly string[];
  readonly results: readonly string[];
  /** The format whose ulps a claim counts. */
  readonly ulpsOf: string;
  readonly claims: readonly (ClaimSummary & { readonly proof: ProofShape })[];
  /** What the distances are from, as a listing whose nodes are its own, and the claims about it. */
  readonly specification?: readonly string[];
  readonly distances?: readonly (DistanceSummary & { readonly leaves: number })[];
  /** The budgets that are expressions. Each goes on from the program's nodes. */
  readonly formulas?: readonly (Goal & { readonly limit: readonly string[]; readonly proof: ProofShape })[];
  /** These two are there for a certificate of `range` or `prove`, whose `function` is the expression or formula. */
  readonly conditions?: readonly string[];
  readonly inequalities?: readonly (InequalitySummary & { readonly proof?: ProofShape })[];
}

function describeProof(graph: Graph, proof: Proof): ProofShape {
  const { leaves, depth } = shapeOf(graph, proof);
  const counts = new Map<number, number>();
  for (const step of proof) if (step.kind === 'split') counts.set(step.node, (counts.get(step.node) ?? 0) + 1);
  const monotoneLeaves = proof.filter((step) => step.kind === 'leaf' && step.monotone).length;
  return {
    leaves,
    depth,
    affineLeaves: proof.filter((step) => step.kind === 'leaf' && step.symbols > 0).length,
    bernsteinLeaves: proof.filter((step) => step.kind === 'leaf' && step.bernstein).length,
    ...(monotoneLeaves > 0 && { monotoneLeaves }),
    splits: [...counts].sort((x, y) => y[1] - x[1]).map(([node, count]) => ({ on: nameOf(graph, node), count })),
  };
}

/** Throws a `CertificateError` if the file is not a well-formed certificate. */
export function describeCertificate(bytes: Uint8Array): Description {
  const statement = decode(openEnvelope(bytes));
  const { graph } = statement;
  const { functionName, file, language, assumptions, overrides, claims, conditions, inequalities } =
    summarize(statement);
  const requires = graph.precondition < 0 ? [] : [`requires ${nameOf(graph, graph.precondition)}`];
  return {
    ...{ version: statement.origin.settings.version, function: functionName, file, language },
    assumptions: { ...assumptions, ...(claims.some((claim) => claim.assumeStability) && { stability: 'assumed' }) },
    overrides,
    inputs: abridged(graph.inputs.length, (i) => inputsText(graph, graph.inputs[i])),
    nodes: graph.size,
    precondition: [...listing(graph, graph.inputCount, graph.bodyStart), ...requires],
    program: listing(graph, graph.bodyStart, graph.size),
    results: abridged(graph.results.length, (i) => {
      const { node, name, feeds } = graph.results[i];
      return `result${name && ` ${name}`} = ${nameOf(graph, node)}${feeds === undefined ? '' : `, which is ${nameOf(graph, feeds)} in the next call`}`;
    }),
    ulpsOf: [...new Set(graph.results.map(({ format }) => format.name))].join(' or ') || graph.format.name,
    claims: claims.map((claim, i) => ({ ...claim, proof: describeProof(graph, statement.claims[i].proof) })),
    ...(statement.specification && describeSpecification(statement, statement.specification)),
    ...(statement.formulas.length > 0 && {
      formulas: statement.formulas.map((claim) => describeFormula(graph, claim)),
    }),
    ...(inequalities.length > 0 && {
      conditions,
      inequalities: inequalities.map((claim, i) =>
        claim.witness ? claim : { ...claim, proof: describeProof(graph, statement.inequalities[i].proof) },
      ),
    }),
  };
}

function describeSpecification(statement: Statement, own: Graph): Pick<Description, 'specification' | 'distances'> {
  const graph = { ...own, inputs: statement.graph.inputs, rounding: own.rounding.map(() => -1) };
  const results = abridged(graph.results.length, (i) => `result ${i + 1} = ${nameOf(graph, graph.results[i].node)}`);
  return {
    specification: [...listing(graph, graph.bodyStart, graph.size), ...results],
    distances: summarize(statement).distances.map((claim, i) => ({
      ...claim,
      leaves: statement.distances[i].proof.filter(({ kind }) => kind === 'leaf').length,
    })),
  };
}

function describeFormula(program: Graph, claim: FormulaClaim): NonNullable<Description['formulas']>[number] {
  const { measure, assumeStability, graph, limits, proof } = claim;
  const names = abridged(
    limits.length,
    (i) => `limit${program.results[i].name && ` ${program.results[i].name}`} = ${nameOf(graph, limits[i])}`,
  );
  return {
    measure,
    assumeStability,
    limit: [...listing(graph, program.size, graph.size), ...names],
    proof: describeProof(graph, proof),
  };
}
