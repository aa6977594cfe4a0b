/** A function of the source as the one that is analysed: its annotations, inputs and results around its body. */

import { Rational } from '../../fp754/rational.js';
import { withContract } from '../../syntax/annotations/contracts.js';
import { type Annotations, parseAnnotations } from '../../syntax/annotations/parse.js';
import { type Comment, isAnnotation, type Tag, tagsOf } from '../../syntax/annotations/tags.js';
import { SourceError } from '../../syntax/errors.js';
import { sortBudgets } from '../../syntax/fp/budgets.js';
import type { Context, Expr, Heading, Location } from '../../syntax/program.js';
import { quote, suggest } from '../../syntax/wording.js';
import type { Graph, Result } from '../graph.js';
import { Refusal } from '../refusal.js';
import type { Request, Routine } from '../routine.js';
import { layOut } from '../unfold/layout.js';
import { nodeOf } from '../unfold/operations.js';
import { unfoldPrecondition } from '../unfold/precondition.js';
import { Constants, Evaluator, type Namespace } from './annotations.js';
import { byRank, type Description } from './descriptions.js';
import type { Journal } from './heap.js';
import { Inputs } from './inputs.js';
import { Machine, Overgrown, Stop } from './machine.js';
import { type Expand, type Output, resultsOf } from './results.js';
import { carryStates, initialValue } from './state.js';
import { run, type Task } from './task.js';

/** What a walker knows of a function before running it. */
export interface Entry {
  readonly name: string;
  readonly qualifiedName: string;
  readonly at: Location;
  /** Its own format, if not binary64. */
  readonly context: Context;
  readonly comments: readonly Comment[];
  readonly formals: readonly string[];
  firstSubject(): string;
  /** Whether it gets a result even without annotations. */
  readonly isListed: boolean;
  sees(name: string): boolean;
  /** The constants and functions around it. Its parameters hide those, and are no constants themselves. */
  surroundings(request: Request): Namespace;
  /** The variables that outlive a call, as their initialisers leave them. */
  pristine?(request: Request): Namespace;
  /** Builds its arguments. That may write cells, which are put back afterwards, but must make no node except inputs. */
  prepare(m: Machine, inputs: Inputs, request: Request, isAnnotated: boolean): Invocation;
}

export interface Invocation {
  /** What a `@requires` sees: the arguments too. */
  readonly namespace: Namespace;
  /** Runs the body, and gives what it returns and stores. `journal` lists the older cells that it has written. */
  run(journal: Journal): Task<readonly Output[]>;
  readonly expand: Expand;
  /** What it turns out to have taken for granted, once its results have been read. */
  lastPremise?(): string | undefined;
}

/** Thrown by a walker that has learnt something about the arguments, and wants to build them again. */
export class Restart {}

/** How a function is run where no option is known yet: to work out its budgets. */
const PLAIN: Request = { settings: { inputs: 'exact', libmUlps: { all: Rational.ONE } }, fuel: new Map() };

/** The same, to see whether it is to be listed. That is asked of all functions, so it gets little work. */
const GLANCE: Request = { ...PLAIN };
const GLANCE_WORK = 3_000_000;

const NO_ANNOTATIONS: Annotations = { ranges: [], requires: [], budgets: [] };

/** A mistake in its annotations becomes its `fault`, and costs no other function anything. */
export function routineOf(entry: Entry, contract: readonly Tag[] = []): Routine {
  const { name, qualifiedName, at, context, formals, firstSubject, comments, sees } = entry;
  const heading = { name, at, context, budgets: [] };
  const common = { ...heading, qualifiedName, formals, firstSubject, sees };
  try {
    const own = tagsOf(comments).filter((tag) => isAnnotation(tag, formals));
    const tags = withContract(own, contract);
    const annotated = tags.length > 0;
    const annotations = annotated ? parseAnnotations(tags) : NO_ANNOTATIONS;
    const budgets = sortBudgets(
      annotations.budgets,
      (budget) => constantsOf(entry, heading, PLAIN).budget(budget),
      sees,
    );
    const unfold = (request: Request): Graph =>
      remembered(entry, request, () => graphOf(entry, heading, annotations, request));
    return {
      ...common,
      ...budgets,
      specification: annotations.specification,
      period: annotations.modulo && constantsOf(entry, heading, PLAIN).period(annotations.modulo),
      annotated,
      hasState: annotations.ranges.some(({ isState }) => isState),
      unlisted: !annotated && !(entry.isListed && isOfInterest(formals, unfold)),
      unfold,
    };
  } catch (fault) {
    if (!(fault instanceof SourceError)) throw fault;
    const unfold = (): never => {
      throw fault;
    };
    return { ...common, fault, annotated: true, unlisted: false, unfold };
  }
}

let latest: { entry: Entry; settings: Request['settings']; graph: Graph } | undefined;

/** A function's first graph is asked for twice in a row: to see whether its inputs have ranges, and to be searched. */
function remembered(entry: Entry, { settings, fuel, given, aside }: Request, make: () => Graph): Graph {
  if (fuel.size > 0 || given || aside) return make();
  if (latest?.entry !== entry || latest.settings !== settings) latest = { entry, settings, graph: make() };
  return latest.graph;
}

/** A function with no annotations and no parameters is listed only if it returns floating-point numbers. */
function isOfInterest(formals: readonly string[], unfold: Routine['unfold']): boolean {
  if (formals.length > 0) return true;
  try {
    const { inputs, results, roundings } = unfold(GLANCE);
    const isFloat = roundings.some(({ format }) => format.emin < format.emax);
    return inputs.length === 0 && isFloat && results.some(({ boolean }) => !boolean);
  } catch (trouble) {
    if (trouble instanceof Refusal) return trouble.code === 'limit';
    throw trouble;
  }
}

const constantsOf = (entry: Entry, heading: Heading, request: Request): Constants =>
  new Constants(heading, request, entry.surroundings(request));

function graphOf(entry: Entry, heading: Heading, annotations: Annotations, request: Request): Graph {
  const constants = constantsOf(entry, heading, request);
  const notes = annotations.ranges.map((tag) => constants.note(tag));
  const pristine = notes.some(({ ends }) => !ends) ? entry.pristine?.(request) : undefined;
  const initialOf = (part: Description) => pristine && initialValue(heading, request, pristine, part);
  for (let prunes = false; ; ) {
    const m = new Machine(heading, request);
    m.prunes = prunes;
    m.mayPrune = !prunes && m.enclosures.decidesTests && !m.unfolding.forEvaluation;
    if (request === GLANCE) m.unfolding.effort.allow(GLANCE_WORK);
    try {
      return m.tentatively(() => build(m, entry, annotations, new Inputs(m, request, notes, initialOf), request));
    } catch (trouble) {
      prunes ||= trouble instanceof Overgrown;
      if (trouble instanceof Restart || trouble instanceof Overgrown) continue;
      // A stand-in for an unknown value may well make a loop endless.
      if (m.isRefused && trouble instanceof Refusal) throw refusalOf(m);
      if (trouble instanceof RangeError && /stack/.test(trouble.message)) {
        throw new Refusal('limit', 'this function nests too deeply; split it into statements', heading.at);
      }
      throw trouble;
    }
  }
}

function refusalOf({ obstacles }: Machine): Refusal {
  const [first, ...others] = obstacles.values();
  return new Refusal('unsupported', first.message, first.at, others);
}

function build(m: Machine, entry: Entry, annotations: Annotations, inputs: Inputs, request: Request): Graph {
  const { builder, unfolding, heading } = m;
  const invocation = entry.prepare(m, inputs, request, annotations !== NO_ANNOTATIONS);
  inputs.requireDescribed(entry.formals);

  const advice = (name: string): string =>
    suggest(name, entry.formals, 'use parameters, and constants and functions of this file');
  const evaluatorOf = (what: string): Evaluator =>
    new Evaluator(m, invocation.namespace, (name) => `unknown name ${quote(name)} in ${what}; ${advice(name)}`);
  const evaluator = evaluatorOf('@requires');
  const restricted = unfoldPrecondition(unfolding, heading, inputs.declared, () =>
    m.tentatively(() => {
      try {
        return annotations.requires.map((condition) => run(evaluator.condition(condition)));
      } catch (trouble) {
        throw trouble instanceof Stop ? refusalOf(m) : trouble;
      }
    }),
  );
  for (const [i, input] of restricted.inputs.entries()) {
    inputs.declared[i] = { ...inputs.declared[i], input };
    if (!inputs.declared[i].state) m.enclosures.inputs.set(inputs.declared[i].node, input);
  }

  builder.openRegion();
  const bodyStart = builder.size;
  const { aside } = request;
  if (aside) Object.assign(unfolding, { inPrecondition: true, reading: aside.what });
  const body = aside ? { ...invocation, run: () => outputsOf(evaluatorOf(aside.what), aside.expr) } : invocation;
  const { results, stores, written } = m.tentatively((journal) => run(runBody(m, body, journal)));
  if (m.isRefused) throw refusalOf(m);
  if (results.length === 0) {
    throw new Refusal(
      'unsupported',
      'this function neither returns nor stores a number, so there is nothing to bound',
      heading.at,
    );
  }
  const declared = inputs.declared.toSorted(byRank);
  const outline = {
    inputNodes: declared.map(({ node }) => node),
    precondition: restricted.precondition,
    bodyStart,
    results:
      inputs.hasState && !aside ? carryStates(m, inputs, declared, { results, written }, entry.formals) : results,
  };
  const last = invocation.lastPremise?.();
  if (last) inputs.others.add(last);
  const premises = {
    noOverlap: stores,
    defaults: [...inputs.defaults],
    absent: [...inputs.absent],
    others: [...inputs.others],
  };
  return layOut(
    unfolding,
    outline,
    declared.map(({ input }) => input),
    premises,
  );
}

/** An aside is returned, as it were. A tuple has a result for each of its parts. */
function* outputsOf(evaluator: Evaluator, expr: Expr): Task<readonly Output[]> {
  if (expr.kind !== 'array') return [{ name: 'return', rank: [0], value: yield* evaluator.value(expr) }];
  const outputs: Output[] = [];
  for (const [i, part] of expr.elements.entries()) {
    outputs.push({ name: `return[${i}]`, rank: [0, i], value: yield* evaluator.value(part) });
  }
  return outputs;
}

function* runBody(
  m: Machine,
  invocation: Invocation,
  journal: Journal,
): Task<{ results: Result[]; stores: boolean; written?: ReadonlySet<string> }> {
  const { at } = m.heading;
  try {
    const outputs = yield* invocation.run(journal);
    return {
      ...(yield* resultsOf(m, outputs, invocation.expand, at)),
      written: new Set(outputs.map(({ name }) => name)),
    };
  } catch (trouble) {
    if (!(trouble instanceof Stop)) throw trouble;
    // Every run meets an `Unreachable`, so any result will do.
    return { results: [{ node: nodeOf(m.scope, Rational.ZERO, at), name: '', boolean: false }], stores: false };
  }
}
