/** All that is asked of one function: its search, or the check of an earlier certificate, and then its files. */

import { describeAnalysis } from '../emit/findings.js';
import { type FunctionResult, inOrder } from '../emit/results.js';
import { analyzeStepwise } from '../optimizer/analyze.js';
import type { Diagnostic } from '../optimizer/results.js';
import { Sweeper } from '../optimizer/sweep/sweeper.js';
import type { Fuel, Graph } from '../semantics/graph.js';
import { Refusal } from '../semantics/refusal.js';
import { hasState } from '../semantics/state/states.js';
import { unfold } from '../semantics/unfold/index.js';
import { type Case, type Findings, missingRanges, obstacleOf, openCase, unsearched, withDiagnostic } from './case.js';
import { asksForFormulas, mayGainByFormulas, withUndecidedFormulas } from './formulas/budgets.js';
import { describeTrouble, remark, withObstacles } from './refusals.js';
import type { Settings } from './settings.js';
import { withShortCircuits } from './short-circuits.js';
import { complete } from './stepwise.js';
import type { Outcome, Products, Supervision, Task, Watch } from './task.js';

/** Carries the caller's own exception out past the handlers for a function's trouble. */
class Interruption {
  constructor(readonly reason: unknown) {}
}

function startWatch({ timeLimit = Number.POSITIVE_INFINITY }: Settings, { signal, onBoxes }: Supervision): Watch {
  const deadline = Date.now() + 1000 * timeLimit;
  return (boxes) => {
    try {
      onBoxes?.(boxes);
      signal?.throwIfAborted();
    } catch (reason) {
      throw new Interruption(reason);
    }
    return Date.now() > deadline;
  };
}

async function search(subject: Case, isOverdue: Watch, signal?: AbortSignal): Promise<Findings> {
  const { program, definition, unfolding, settings, budgets, heading } = subject;
  let wasCutShort = false;
  const interrupted: Watch = (boxes) => {
    wasCutShort = isOverdue(boxes);
    return wasCutShort;
  };
  const build = (fuel: Fuel): Graph => {
    const graph = unfold(program, definition, unfolding, fuel);
    // More steps of a loop may read more of a routine's arguments.
    const [, lack] = missingRanges(subject, graph.inputs) ?? [];
    if (lack) throw new Refusal('unsupported', lack.message, definition.at);
    return graph;
  };
  const first = build(new Map());
  if (hasState(first) && subject.specification) {
    throw new Refusal('unsupported', 'a function with state cannot have a specification; drop one', definition.at);
  }
  if (definition.period && (hasState(first) || subject.specification)) {
    throw new Refusal(
      'unsupported',
      'a function with state or a specification cannot have a period; drop one',
      definition.at,
    );
  }
  const rebuild = (fuel: Fuel): Graph => (fuel.size === 0 ? first : build(fuel));
  const effort = {
    ...settings.search,
    budgets: subject.specification ? [] : budgets,
    period: definition.period,
    interrupted,
  };
  const analyze = hasState(first) ? (await import('./state.js')).analyzeCalls : analyzeStepwise;
  const steps = withShortCircuits(rebuild, (each) => analyze(each, effort, definition.at));
  const found = await complete(steps, signal);
  const notes = [
    ...(settings.search.assumeStability ? ['stability is assumed: inputs on which a test flips are left out'] : []),
    ...(wasCutShort ? ['the search stopped at its time limit; more time may give a better result'] : []),
  ].map((message): Diagnostic => ({ code: 'note', message }));
  const analysis = { ...found, diagnostics: [...found.diagnostics, ...notes] };
  return {
    result: withObstacles(describeAnalysis(heading, analysis), analysis.graph),
    graph: analysis.graph,
    analysis,
  };
}

/** Runs `work`, and gives any trouble of the function's to `recover`. */
async function guarded(work: () => Promise<Findings>, recover: (trouble: unknown) => Findings): Promise<Findings> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Interruption) throw error.reason;
    return recover(error);
  }
}

type Step = (findings: Findings) => Promise<Findings>;

/** What follows the search, in order. Each step loads its code only when it is wanted. */
function furtherSteps(subject: Case, products: Products, watch: Watch, signal?: AbortSignal): Step[] {
  const { certificates, coq, pvs, surveyCells: cells } = products;
  const { maxPaths } = subject.settings;
  const { specification } = subject;
  const comparison = () => import('./specifications/compare.js');
  const when = <T>(option: T | undefined, step: (option: T, found: Findings) => Promise<Findings>): Step[] =>
    option === undefined ? [] : [(found) => step(option, found)];
  const ofOneCall = <T>(what: string, option: T | undefined, step: (option: T, found: Findings) => Promise<Findings>) =>
    when(option, async (given, found) =>
      found.graph && hasState(found.graph)
        ? withDiagnostic(found, remark('note', `no ${what} for a function with state`, subject.definition))
        : step(given, found),
    );
  const hasFormulas = asksForFormulas(subject) || undefined;
  const sharpen: Step = async (found) =>
    mayGainByFormulas(found) ? (await import('./formulas/sharpen.js')).sharpen(subject, found) : found;
  return [
    sharpen,
    when(certificates, async (folder, found) => (await import('./certify.js')).certify(subject, found, folder)),
    when(specification, async (expr, found) => (await comparison()).uncompared(subject, found, expr)),
    when(specification, async (_, found) => (await comparison()).compare(subject, found, products, watch, signal)),
    when(hasFormulas, async (_, found) => withUndecidedFormulas(subject, found)),
    when(hasFormulas, async (_, found) => (await import('./formulas/index.js')).settleFormulas(subject, found, watch)),
    ofOneCall('paths', maxPaths, async (most, found) =>
      (await import('./paths.js')).listPaths(subject, found, most, watch),
    ),
    ofOneCall('Coq theorem', coq, async (folder, found) =>
      (await import('./provers.js')).writeCoq(subject, found, folder, watch),
    ),
    ofOneCall('PVS theory', pvs, async (folder, found) =>
      (await import('./provers.js')).writePvs(subject, found, folder),
    ),
    when(products.spots, async (_, found) => ({ ...found, spots: (await import('./spots.js')).spotsOf(found) })),
    when(cells, async (most, found) => (await import('./chart.js')).chart(subject, found, most, watch)),
  ].flat();
}

/** Never rejects for the function's own trouble, which goes into its result. */
export async function analyzeFunction(
  task: Task,
  settings: Settings,
  products: Products,
  supervision: Supervision = {},
): Promise<Outcome> {
  const subject = openCase(task, settings);
  const isOverdue = startWatch(settings, supervision);
  const { certificates, coq } = products;
  // Coq's theorem starts from the search's own bound.
  const earlier =
    coq === undefined && !subject.specification && !task.definition.period && !asksForFormulas(subject)
      ? supervision.earlier
      : undefined;
  const begin = async (): Promise<Findings> => {
    isOverdue(0);
    const obstacle = obstacleOf(subject);
    if (obstacle) return { result: unsearched(subject, obstacle) };
    const recalled = earlier && (await import('./certify.js')).recall(subject, earlier, certificates ?? '');
    return recalled ?? search(subject, isOverdue, supervision.signal);
  };
  let findings = await guarded(begin, (error) => abandon(task, settings, error));
  for (const step of furtherSteps(subject, products, isOverdue, supervision.signal)) {
    const recover = (error: unknown): Findings => withDiagnostic(findings, describeTrouble(error, task.definition)[1]);
    findings = { ...findings, ...(await guarded(() => step(findings), recover)) };
  }

  if (findings.graph) Sweeper.retire(findings.graph);
  const { result, files = new Map(), recalled, survey, spots } = findings;
  return { result: withPromisedFields(result, settings, products), files, recalled, survey, spots };
}

/** The outcome of a task that `cause` has stopped. */
export function abandon(task: Task, settings: Settings, cause: unknown): Outcome {
  return { result: unsearched(openCase(task, settings), describeTrouble(cause, task.definition)), files: new Map() };
}

/** A field is there whenever its option is given, if only as null. */
function withPromisedFields(result: FunctionResult, { search, formula }: Settings, products: Products): FunctionResult {
  return inOrder({
    ...(search.witness && { witness: null }),
    ...(formula && { formula: null }),
    ...(search.relative && { relativeError: null }),
    ...(products.certificates !== undefined && { certificate: null }),
    ...(products.coq !== undefined && { coq: null }),
    ...(products.pvs !== undefined && { pvs: null }),
    ...result,
  });
}
