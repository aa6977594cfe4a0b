/**
 * Certificates, and their use in place of a search. A certificate's memo keeps the informative parts of the result, and
 * a stamp of what they depend on. A recalled result has the bounds of the kernel's theorem, and verdicts drawn from them.
 */

import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import type { Opened } from '../check/envelope.js';
import { type ClaimSummary, examine, type Summary } from '../check/index.js';
import { assumptionsFor } from '../emit/assumptions.js';
import {
  type Certificate,
  CertificateError,
  type CertificateRequest,
  contentMismatch,
  makeCertificate,
} from '../emit/certificate.js';
import { encodeOrigin, type Source } from '../emit/certificate-encode.js';
import {
  describeAnalysis,
  describeBudgets,
  describeResults,
  describeSteps,
  undecidedBudget,
} from '../emit/findings.js';
import type { BudgetResult, FunctionResult } from '../emit/results.js';
import { parseNumber } from '../fp754/decimal.js';
import { Rational } from '../fp754/rational.js';
import type { Analysis, Bound } from '../optimizer/results.js';
import { shorten } from '../optimizer/shorten.js';
import type { Graph, Measure } from '../semantics/graph.js';
import type { AnyFunction, AnyProgram } from '../semantics/routine.js';
import { unfold } from '../semantics/unfold/index.js';
import type { Case, Findings } from './case.js';
import { withDiagnostic } from './case.js';
import { remark } from './refusals.js';
import { HALFULP_VERSION } from './version.js';

const REMEMBERED = [
  'stableError',
  'unstableError',
  'range',
  'diagnostics',
  'tests',
  'boxes',
  'growth',
  'witness',
  'explanation',
] as const;
type Remembered = Pick<FunctionResult, (typeof REMEMBERED)[number]>;

interface Memo extends Remembered {
  readonly stamp: string;
  /** Of each of several results. */
  readonly ranges?: readonly (readonly [string, string])[];
}

function remembered(result: Remembered): Remembered {
  const fields = REMEMBERED.filter((field) => field in result).map((field) => [field, result[field]]);
  return Object.fromEntries(fields);
}

/** halfulp's version, the search's options and, where the result points into the source, the place of every node. */
function stampOf(
  { settings, budgets, definition }: Case,
  graph: Graph,
  { diagnostics, tests, explanation }: Remembered,
): string {
  const limits = budgets.map(({ measure, limit }) => `${measure} ${limit}`);
  const options = [{ ...settings.search, budgets: limits }, settings.timeLimit];
  const hash = sha256.create().update(JSON.stringify([HALFULP_VERSION, ...options]));
  if (diagnostics.length > 0 || tests || explanation) {
    const places = new Uint32Array(2 * graph.size);
    const files = new Set<string | undefined>();
    for (let node = 0; node < graph.size; node++) {
      const { file, line, column } = graph.locate(node);
      places.set([line, column], 2 * node);
      files.add(file);
    }
    hash.update(JSON.stringify([definition.at, [...files]])).update(new Uint8Array(places.buffer));
  }
  return bytesToHex(hash.digest()).slice(0, 16);
}

export const sourceOf = ({ file, program, definition, unfolding, heading }: Case): Source => ({
  functionName: definition.name,
  file,
  language: program.language,
  target: heading.assumptions.target,
  settings: unfolding,
});

const kindOf = ({ measure, period }: Bound): string => (period ? 'modulo' : measure);

/** The best bound of each kind. */
function boundsOf({ absolute, relative, modulo, budgets }: Analysis): Bound[] {
  const best = new Map<string, Bound>();
  for (const bound of [absolute, relative, modulo, ...budgets.map((outcome) => outcome.bound)]) {
    if (bound && bound.value < (best.get(kindOf(bound))?.value ?? Number.POSITIVE_INFINITY))
      best.set(kindOf(bound), bound);
  }
  return [...best.values()];
}

/** The analysis with the bounds that the kernel has confirmed. A budget that they no longer meet is not proved. */
function confirmed(analysis: Analysis, bounds: readonly Bound[]): Analysis {
  const claim = (bound?: Bound): Bound | undefined => bound && bounds.find((each) => kindOf(each) === kindOf(bound));
  const budgets = analysis.budgets.map((outcome) => {
    const bound = claim(outcome.bound);
    const isLost =
      outcome.verdict === 'proved' && bound && Rational.fromDouble(bound.value).compare(outcome.budget.limit) > 0;
    return { ...outcome, bound, verdict: isLost ? ('unknown' as const) : outcome.verdict };
  });
  return {
    ...analysis,
    absolute: claim(analysis.absolute),
    relative: claim(analysis.relative),
    modulo: claim(analysis.modulo),
    budgets,
  };
}

/** A shortened proof has no slack, so the search's own stands in wherever the kernel gets less from that one. */
function shortCertificate(request: CertificateRequest): Certificate {
  const bounds = request.bounds.map((bound) => ({ ...bound, proof: shorten(request.graph, bound, request) }));
  const isUnchanged = bounds.every(({ proof }, i) => proof === request.bounds[i].proof);
  try {
    const certificate = makeCertificate({ ...request, bounds });
    if (!certificate.isRaised || isUnchanged) return certificate;
  } catch (error) {
    if (!(error instanceof CertificateError) || isUnchanged) throw error;
  }
  return makeCertificate(request);
}

export function certify(subject: Case, findings: Findings, folder: string): Findings {
  const { analysis, result } = findings;
  if (!analysis?.absolute) return findings;
  const { graph } = analysis;
  const ranges = result.elements?.map(({ range }) => range);
  const memo = JSON.stringify({ stamp: stampOf(subject, graph, result), ranges, ...remembered(result) } satisfies Memo);
  const { assumeStability } = subject.settings.search;
  try {
    const { bytes, bounds } = shortCertificate({
      ...sourceOf(subject),
      graph,
      bounds: boundsOf(analysis),
      assumeStability,
      memo,
    });
    const certificate = folder + subject.names.certificate;
    const claimed = confirmed(analysis, bounds);
    const files = new Map(findings.files).set(certificate, bytes);
    return { analysis: claimed, result: { ...describeAnalysis(subject.heading, claimed), certificate }, files };
  } catch (error) {
    if (!(error instanceof CertificateError)) throw error;
    return withDiagnostic(findings, remark('limit', `no certificate: ${error.message}`, subject.definition));
  }
}

/** Whether the theorem is about this very function, and not a namesake, under these very settings. */
function isAbout(subject: Case, content: Opened, theorem: Summary): boolean {
  const { program, definition } = subject;
  const origin = (source: Source): string => JSON.stringify(encodeOrigin(source, theorem.fuel));
  if (origin(theorem as Source) !== origin(sourceOf(subject))) return false;
  if (theorem.claims.some(({ assumeStability }) => assumeStability !== subject.settings.search.assumeStability))
    return false;
  const isNamesake = (other: AnyFunction): boolean => other !== definition && other.name === definition.name;
  const alone = (): AnyProgram => ({
    ...program,
    functions: program.functions.map((other) => (isNamesake(other) ? { ...other, helper: true } : other)),
  });
  return contentMismatch(content, theorem, program.functions.some(isNamesake) ? alone() : program) === undefined;
}

function readMemo(text: string): Memo | undefined {
  try {
    const memo = JSON.parse(text);
    return Array.isArray(memo.diagnostics) ? memo : undefined;
  } catch {
    return undefined;
  }
}

/** The result that an earlier certificate gives, if it is valid for this case and proves all its budgets. */
export function recall(subject: Case, bytes: Uint8Array, folder: string): Findings | undefined {
  const { program, definition, unfolding, heading } = subject;
  const { verdict: theorem, content } = examine(bytes);
  const memo = theorem.valid && readMemo(theorem.memo);
  if (!memo || !content || !isAbout(subject, content, theorem)) return undefined;
  const graph = unfold(program, definition, unfolding, theorem.fuel);
  if (memo.stamp !== stampOf(subject, graph, memo)) return undefined;

  const claim = (wanted: Measure): ClaimSummary | undefined =>
    theorem.claims.find(({ measure, period }) => measure === wanted && !period);
  const budgets = subject.budgets.map((budget): BudgetResult => {
    const bound = claim(budget.measure)?.bound ?? null;
    const isMet = bound !== null && (parseNumber(bound)?.compare(budget.limit) ?? 1) <= 0;
    return { ...undecidedBudget(budget), verdict: isMet ? 'proved' : 'unknown', bound };
  });
  const [absolute, relative] = [claim('absolute'), claim('relative')];
  if (absolute?.steps && absolute.steps !== describeSteps(subject.settings.search.steps ?? Infinity)) return undefined;
  if (!absolute || budgets.some(({ verdict }) => verdict !== 'proved')) return undefined;

  const result: FunctionResult = {
    ...heading,
    assumptions: assumptionsFor(heading.assumptions, graph),
    ...remembered(memo),
    status: 'bounded',
    absoluteError: absolute.bound,
    ...(absolute.steps && { steps: absolute.steps }),
    ...describeResults(graph, memo.ranges ?? [], absolute.each, relative?.each),
    ...describeBudgets(budgets),
    ...(relative && { relativeError: relative.bound }),
    certificate: folder + subject.names.certificate,
  };
  return { result, graph, recalled: true };
}
