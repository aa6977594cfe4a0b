/** The step that holds a function to its specification: bounds, witnesses, verdicts and their certificate. */

import { CertificateError } from '../../check/statement.js';
import { describeBudgets, undecidedBudget } from '../../emit/findings.js';
import { atInputs } from '../../emit/phrases.js';
import { describePoint } from '../../emit/point.js';
import { type DiagnosticResult, locationOf } from '../../emit/results.js';
import type { SpecResult } from '../../emit/specification.js';
import { certifyDistances } from '../../emit/specification-certificate.js';
import { doubleBelow } from '../../fp754/round.js';
import type { Quantity } from '../../optimizer/specifications/findings.js';
import { maximiseDistance, type Supremum } from '../../optimizer/specifications/search.js';
import { axesOf } from '../../optimizer/witness/space.js';
import type { Graph } from '../../semantics/graph.js';
import { unfoldSpecification } from '../../semantics/specification.js';
import { printExpr } from '../../syntax/fp/print.js';
import type { Expr } from '../../syntax/program.js';
import type { Case, Findings } from '../case.js';
import { sourceOf } from '../certify.js';
import { remark } from '../refusals.js';
import { complete } from '../stepwise.js';
import type { Products, Watch } from '../task.js';
import { Inquiry, isBounded, textOf } from './inquiry.js';
import { profileOf } from './profile.js';

const SHORTFALL =
  'the search for the distance stopped at its limit; narrow the range, or spell the specification without cancellation';
/** The two shares only inform, so they get little more work than the absolute bound has taken. */
const WORK_FOR_SHARES = 3e5;

const TROUBLE = {
  undecided: 'this test is not settled',
  undefined: 'this operation may be undefined',
  overflow: 'this value may be too large',
  unreachable: 'a run may get here',
} as const;

/** Why there is no bound at all. A specification that is shown to have no value somewhere is a mistake. */
function explainFailure(
  subject: Case,
  { graph, specification, sampler }: Inquiry,
  { obstacle, peaks }: Supremum,
): DiagnosticResult {
  const found = sampler.findUndefined(peaks);
  if (found) {
    const where = atInputs(describePoint(graph, found.point));
    const message = `the specification is undefined${where}; narrow the range, or give it a case for that`;
    return { code: 'error', message, ...locationOf(specification.locate(found.failure.node)) };
  }
  const message = 'the distance from the specification has no bound';
  if (!obstacle) return remark('limit', message, subject.definition);
  const at =
    obstacle.node < graph.size ? graph.locate(obstacle.node) : specification.locate(obstacle.node - graph.size);
  return { code: 'limit', message: `${message}, since ${TROUBLE[obstacle.fault]}`, ...locationOf(at) };
}

/** Once the distance is bounded, the float run is safe. What is left is about the function's own real run. */
function besideThePoint({ code, message, inputs, ...at }: DiagnosticResult): DiagnosticResult[] {
  if (code === 'note' || code === 'internal') return [{ code, message, ...at }];
  const about =
    code === 'limit' && message.startsWith('no certificate') ? '' : 'against its own real run, it has no bound: ';
  return code === 'unstable-test' ? [] : [{ code: 'note', message: about + message.split(';')[0], ...at }];
}

/** A distance as large as the results themselves is no approximation's. */
function suspicions(subject: Case, inquiry: Inquiry, { result }: Findings): DiagnosticResult[] {
  const size = Math.max(...(result.range ?? ['Infinity']).map((end) => Math.abs(Number(end))));
  const witness = Number(inquiry.bound('method')) > size / 2 ? inquiry.witness('absolute') : undefined;
  if (!witness || !(Number(witness.error) > size / 2)) return [];
  const message = `the function is ${witness.error} from its specification${atInputs(witness.inputs)}, which no round-off explains: one of the two is wrong`;
  return [remark('note', message, subject.definition)];
}

function describe(subject: Case, inquiry: Inquiry, expression: string): SpecResult {
  const { relative, witness } = subject.settings.search;
  const { bounds, graph } = inquiry;
  const absolute = bounds.get('absolute');
  const elements = graph.results.map(({ name }, i) => ({
    name,
    absoluteError: textOf(absolute?.each[i]) ?? '',
    ulps: textOf(bounds.get('ulps')?.each[i]),
  }));
  return {
    expression,
    absoluteError: inquiry.bound('absolute'),
    ulps: inquiry.bound('ulps'),
    methodError: inquiry.bound('method'),
    roundoffError: inquiry.bound('roundoff'),
    ...(relative && { relativeError: inquiry.bound('relative') }),
    ...(witness && { witness: inquiry.witness('absolute') ?? null, ulpWitness: inquiry.witness('ulps') ?? null }),
    ...(elements.length > 1 && isBounded(absolute) && { elements }),
    boxes: [...bounds.values()].reduce((sum, { boxes }) => sum + boxes, 0),
  };
}

function withCertificate(
  subject: Case,
  findings: Findings,
  { graph, specification, bounds }: Inquiry,
  folder: string,
): Findings {
  const certificate = folder + subject.names.certificate;
  const files = new Map(findings.files);
  const claims = (['absolute', 'ulps', 'relative'] as const).flatMap((measure) => {
    const bound = bounds.get(measure);
    return isBounded(bound) ? [[measure, bound] as const] : [];
  });
  try {
    const earlier = files.get(certificate) as Uint8Array | undefined;
    files.set(certificate, certifyDistances(earlier, sourceOf(subject), [graph, specification], new Map(claims)));
    return { ...findings, files, result: { ...findings.result, certificate } };
  } catch (error) {
    if (!(error instanceof CertificateError)) throw error;
    files.delete(certificate);
    const diagnostics = [
      ...findings.result.diagnostics,
      remark('limit', `no certificate: ${error.message}`, subject.definition),
    ];
    return { ...findings, files, result: { ...findings.result, certificate: null, diagnostics } };
  }
}

/** The result as it stands if the comparison fails: nothing is proved. */
export function uncompared({ budgets }: Case, findings: Findings, expr: Expr): Findings {
  if (!findings.graph) return findings;
  const status = findings.result.status === 'bounded' ? 'unbounded' : findings.result.status;
  const spec = {
    expression: printExpr(expr),
    absoluteError: null,
    ulps: null,
    methodError: null,
    roundoffError: null,
    boxes: 0,
  };
  return {
    ...findings,
    result: { ...findings.result, status, spec, ...describeBudgets(budgets.map(undecidedBudget)) },
  };
}

export async function compare(
  subject: Case,
  findings: Findings,
  products: Products,
  interrupted: Watch,
  signal?: AbortSignal,
): Promise<Findings> {
  const { program, definition, unfolding, settings, budgets } = subject;
  const { graph, result } = findings;
  const axes = graph && result.status !== 'empty' ? axesOf(graph) : undefined;
  if (!result.spec || !graph || !axes) return findings;
  const inquiry = new Inquiry(graph, unfoldSpecification(program, definition, unfolding, graph) as Graph, axes);

  const maximise = async (quantity: Quantity, work?: number): Promise<Supremum> => {
    const limits = budgets.filter(({ measure }) => measure === quantity).map(({ limit }) => doubleBelow(limit));
    const effort = {
      ...settings.search,
      interrupted,
      work,
      target: limits.length > 0 ? Math.min(...limits) : undefined,
    };
    const bound = await complete(maximiseDistance(inquiry.findings, quantity, effort), signal);
    inquiry.bounds.set(quantity, bound);
    return bound;
  };
  const absolute = await maximise('absolute');
  const wantsRelative = settings.search.relative || budgets.some(({ measure }) => measure === 'relative');
  const further: Quantity[] = ['ulps', ...(wantsRelative ? (['relative'] as const) : [])];
  const allowance = WORK_FOR_SHARES + Math.min(inquiry.judge.work, 8 * WORK_FOR_SHARES);
  if (isBounded(absolute)) {
    for (const quantity of further) await maximise(quantity);
    for (const share of ['method', 'roundoff'] as const) await maximise(share, allowance);
  }

  const isCutShort = (['absolute', 'ulps', 'relative'] as const).some(
    (measure) => inquiry.bounds.get(measure)?.isCutShort,
  );
  const diagnostics = isBounded(absolute)
    ? [
        ...result.diagnostics.flatMap(besideThePoint),
        ...suspicions(subject, inquiry, findings),
        ...(isCutShort ? [remark('note', SHORTFALL, definition)] : []),
      ]
    : [...result.diagnostics, explainFailure(subject, inquiry, absolute)];
  const status = isBounded(absolute) ? 'bounded' : result.status === 'bounded' ? 'unbounded' : result.status;
  const spec = describe(subject, inquiry, result.spec.expression);
  const compared: Findings = {
    ...findings,
    result: {
      ...result,
      status,
      spec,
      diagnostics,
      ...describeBudgets(budgets.map((budget) => inquiry.verdictOn(budget))),
    },
    ...(products.surveyCells !== undefined && { profile: profileOf(inquiry, spec) }),
  };
  const { certificates } = products;
  return certificates !== undefined && isBounded(absolute)
    ? withCertificate(subject, compared, inquiry, certificates)
    : compared;
}
