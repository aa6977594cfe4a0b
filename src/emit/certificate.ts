/** Writing a certificate, and telling whether one is still about its source. */

import { create, toBinary } from '@bufbuild/protobuf';
import { decode, decodeGraphs } from '../check/decode.js';
import { openEnvelope, sameBytes } from '../check/envelope.js';
import * as pb from '../check/generated/halfulp/v1/certificate_pb.js';
import { replayInduction } from '../check/induction/rule.js';
import { Subject } from '../check/kernel/theorem.js';
import { replay } from '../check/replay.js';
import { CertificateError, type Claim, type Origin } from '../check/statement.js';
import { Rational } from '../fp754/rational.js';
import type { Bound } from '../optimizer/results.js';
import type { Fuel, Graph } from '../semantics/graph.js';
import { Refusal } from '../semantics/refusal.js';
import type { AnyFunction, AnyProgram } from '../semantics/routine.js';
import { isRoutine } from '../semantics/routine.js';
import { unfoldSpecification } from '../semantics/specification.js';
import { type UnfoldSettings, unfold } from '../semantics/unfold/index.js';
import { SourceError } from '../syntax/errors.js';
import { encodeClaim, encodeGraph, encodeOrigin, type Source, seal } from './certificate-encode.js';
import { Incomparable } from './migration/conditions.js';
import { differenceInMeaning } from './migration/equivalence.js';

export { CertificateError };

export interface CertificateRequest extends Source {
  readonly graph: Graph;
  readonly bounds: readonly Bound[];
  readonly assumeStability?: boolean;
  /** Stored as it is, and handed back unchecked. */
  readonly memo?: string;
}

export interface Certificate {
  readonly bytes: Uint8Array;
  /** As claimed: `claimText` of each is in the certificate. */
  readonly bounds: readonly Bound[];
  /** Whether any is above the one that was asked for. */
  readonly isRaised: boolean;
}

/** The kernel's arithmetic is its own, so its bound may fall a hair above the search's. */
function raise(bound: Bound, claim: Claim, proved: readonly number[]): Bound {
  const isCovered = (i: number): boolean => Rational.fromDouble(proved[i]).compare(claim.bounds[i].value) <= 0;
  const each = bound.each.map((value, i) => (isCovered(i) ? value : proved[i]));
  return { ...bound, each, value: each.reduce((x, y) => Math.max(x, y), 0) };
}

/** Throws a `CertificateError` rather than write what `checkCertificate` would reject. */
export function makeCertificate(request: CertificateRequest): Certificate {
  const { graph, assumeStability = false, memo } = request;
  const about = { graph: encodeGraph(graph), origin: encodeOrigin(request, graph.fuel), memo };
  const write = (bounds: readonly Bound[]): Uint8Array => {
    const claims = bounds.map((bound) => encodeClaim(bound, assumeStability));
    return seal(toBinary(pb.ContentSchema, create(pb.ContentSchema, { ...about, claims })));
  };
  const draft = write(request.bounds);
  const statement = decode(openEnvelope(draft));
  const subject = new Subject(statement.graph);
  const proved = (claim: Claim): readonly number[] =>
    claim.induction ? replayInduction(statement.graph, claim, claim.induction) : replay(subject, claim);
  const bounds = statement.claims.map((claim, i) => raise(request.bounds[i], claim, proved(claim)));
  const isRaised = bounds.some(({ each }, i) => each.some((value, j) => value !== request.bounds[i].each[j]));
  return { bytes: isRaised ? write(bounds) : draft, bounds, isRaised };
}

/** The parts of a graph, as a user would look for them. */
const PARTS: readonly (readonly [what: string, fields: readonly (keyof pb.Graph)[]])[] = [
  ['inputs or their ranges', ['inputs']],
  ['operations or preconditions', ['ops', 'a', 'b', 'precondition', 'bodyStart', 'results']],
  ['constants', ['literals']],
  ['assumptions about the arguments', ['premises']],
];

function difference(certified: pb.Graph, current: pb.Graph): string | undefined {
  const agreeOn = (part: (graph: pb.Graph) => pb.Graph): boolean =>
    sameBytes(toBinary(pb.GraphSchema, part(certified)), toBinary(pb.GraphSchema, part(current)));
  if (agreeOn((graph) => graph)) return undefined;
  const changed = PARTS.find(
    ([, fields]) =>
      !agreeOn((graph) => create(pb.GraphSchema, Object.fromEntries(fields.map((field) => [field, graph[field]])))),
  );
  return changed?.[0] ?? 'formats or roundings';
}

function mismatch(
  { graph: certified, specification }: pb.Content,
  origin: Origin,
  program: AnyProgram,
  definition: AnyFunction,
): string | undefined {
  try {
    // A figure for a name that is no operator applies to nothing.
    const unfoldWith = (fuel: Fuel): Graph => unfold(program, definition, origin.settings as UnfoldSettings, fuel);
    const stale = (part: string | undefined): string | undefined =>
      part && `it is stale: the ${part} of ${definition.name} have changed`;
    if (isRoutine(definition) && origin.settings.version === 1 && !specification) {
      const current = (fuel: Fuel) => decodeGraphs({ graph: encodeGraph(unfoldWith(fuel), 1) }).graph;
      return stale(differenceInMeaning(decodeGraphs({ graph: certified }).graph, origin.fuel, current));
    }
    const graph = unfoldWith(origin.fuel);
    const changed = difference(certified as pb.Graph, encodeGraph(graph, origin.settings.version));
    const wanted = specification && unfoldSpecification(program, definition, origin.settings as UnfoldSettings, graph);
    if (!changed && specification && (!wanted || difference(specification, encodeGraph(wanted))))
      return `it is stale: the specification of ${definition.name} has changed`;
    return stale(changed);
  } catch (error) {
    if (error instanceof Incomparable)
      return `it is of version 1, and ${definition.name} has too many paths to compare it with; analyse the source again`;
    if (!(error instanceof SourceError || error instanceof Refusal || error instanceof CertificateError)) throw error;
    return `it is stale: ${definition.name} can no longer be analysed: ${error.message}`;
  }
}

/**
 * Unfolds the function again as the certificate says that it was, and compares the graphs. Gives the reason if they
 * differ. It replays no proof.
 */
export function describesSource(bytes: Uint8Array, program: AnyProgram): string | undefined {
  try {
    const content = openEnvelope(bytes);
    return contentMismatch(content, decode(content).origin, program);
  } catch (error) {
    if (error instanceof CertificateError) return error.message;
    throw error;
  }
}

/** The same, for a certificate that has been opened and decoded. */
export function contentMismatch(content: pb.Content, origin: Origin, program: AnyProgram): string | undefined {
  let reason: string | undefined = `the source has no function named ${origin.functionName}`;
  for (const definition of program.functions) {
    if (!content.graph || definition.helper || definition.name !== origin.functionName) continue;
    reason &&= mismatch(content, origin, program, definition);
  }
  return reason;
}
