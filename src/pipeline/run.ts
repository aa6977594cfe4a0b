/** Functions at one input, in the IEEE model and over the reals. */

import { assumptionsFor } from '../emit/assumptions.js';
import { describeEvaluation, realDigits } from '../emit/evaluation.js';
import { byName, exactText } from '../emit/numbers.js';
import { describeCalls } from '../emit/point.js';
import type { Inputs, RunResult } from '../emit/results.js';
import { abridge } from '../emit/text/style.js';
import { finite, isZero } from '../fp754/float.js';
import { Rational } from '../fp754/rational.js';
import { floatToString } from '../fp754/text.js';
import { type Argument, type Evaluation, evaluate, floatInput } from '../semantics/evaluate.js';
import { type Fuel, type Graph, INITIAL_FUEL, Op } from '../semantics/graph.js';
import { declaresState, formalsOf, isRoutine } from '../semantics/routine.js';
import { byCall, byInput, unroll } from '../semantics/state/unroll.js';
import { inputsOf, type UnfoldSettings, unfoldAt } from '../semantics/unfold/index.js';
import { quote } from '../syntax/wording.js';
import { assign, type Given, sizesFrom, type Values, withExample } from './arguments.js';
import { OptionError } from './errors.js';
import type { RunOptions } from './options.js';
import { describeTrouble } from './refusals.js';
import { assignCalls, takeSteps } from './sequences.js';
import { assumptionsOf, hasInput, type Model, unfoldSettings } from './settings.js';
import { requireFunctions, requireInputs, type Subject, select } from './source.js';

/** A number that is written down goes to the real run as it is only where the input may be inexact. */
function argumentOf(graph: Graph, input: number, { value, real }: Given): Argument {
  const { rounded, error } = graph.inputs[input];
  if (value.kind !== 'finite') return { real: real ?? Rational.ZERO, float: value };
  const float = isZero(value) ? value : floatInput(graph, input, value.value);
  const isShared = !rounded && !error?.sign && float.kind === 'finite';
  return { real: real ?? (isShared ? float.value : value.value), float };
}

/** Each try costs as much as its graph, so all the tries together cost little more than the last. */
const FUEL_GROWTH = 4;
const MOST_NODES = 1_000_000;

/** More fuel for the loops at which a run has stopped. A run that failed earlier does not say which they are. */
function refuel(graph: Graph, { floatFailure, realFailure, results, undecided }: Evaluation): Fuel | undefined {
  let stops = [floatFailure, realFailure].flatMap((failure) => (failure?.code === 'limit' ? [failure.node] : []));
  const isUnfinished = results.some(({ float, absentFrom }) => float === undefined && !absentFrom?.includes('float'));
  if (stops.length === 0 && undecided === undefined && isUnfinished) {
    stops = [...graph.op.subarray(0, graph.size).keys()].filter((node) => graph.op[node] === Op.Unreachable);
  }
  const loops = stops.map((node) => graph.a[node]).filter((loop) => loop >= 0);
  if (loops.length === 0 || graph.size > MOST_NODES) return undefined;
  return new Map([
    ...graph.fuel,
    ...loops.map((loop) => [loop, FUEL_GROWTH * (graph.fuel.get(loop) ?? INITIAL_FUEL)] as const),
  ]);
}

type Evaluated = Omit<RunResult, 'file' | 'function' | 'line' | 'column' | 'assumptions'> & { readonly graph: Graph };

/** Only a number that is the same in both runs may be unfolded as a constant, and it has lost its sign if it is zero. */
const constantOf = ({ value, real }: Given): Rational | undefined =>
  value.kind === 'finite' && !real && !(isZero(value) && value.negative) ? value.value : undefined;

/** Gives the names of the inputs that have no value, if there are any. */
function evaluateAt({ program, definition }: Subject, settings: UnfoldSettings, values: Values): Evaluated | string[] {
  const own = [...values].filter(([name]) => hasInput(definition, name));
  const known = new Map(own.map(([name, given]) => [name, given.length === 1 ? constantOf(given[0]) : undefined]));
  // A routine's inputs show only as it runs, and each value that is known may lead it to read others.
  let inputs = isRoutine(definition) ? [] : inputsOf(program, definition, settings);
  for (let fuel: Fuel = new Map(); ; ) {
    const learn = (given: Given | undefined, i: number): unknown =>
      known.set(inputs[i].name, given && constantOf(given));
    const before = assign(values, inputs, isRoutine(definition));
    if (before.includes(undefined)) return inputs.filter((_, i) => !before[i]).map(({ name }) => name);
    before.forEach(learn);
    const graph = unfoldAt(program, definition, settings, known, fuel);
    const isNews = graph.inputs.some(({ name }) => !known.has(name));
    inputs = graph.inputs;
    if (isNews) continue;
    const given = assign(values, inputs, isRoutine(definition)) as Given[];
    const point = given.map((value, i) => argumentOf(graph, i, value));
    const evaluation = evaluate(graph, point, { digits: realDigits(graph.format) + 2 });
    const more = refuel(graph, evaluation);
    if (more) fuel = more;
    else return describe(graph, point, given, evaluation, (texts) => byName(graph.inputs, (i) => texts[i]));
  }
}

/** The same for a function with state, which is called `steps` times, or else as often as it has values for. */
function evaluateCalls(
  subject: Subject,
  settings: UnfoldSettings,
  values: Values,
  steps?: number,
): Evaluated | string[] {
  const { program, definition } = subject;
  const steady = [...values].filter(([name, given]) => given.length === 1 && hasInput(definition, name));
  const known = new Map(steady.map(([name, [given]]) => [name, constantOf(given)]));
  for (let fuel: Fuel = new Map(); ; ) {
    const step = unfoldAt(program, definition, settings, known, fuel);
    const lists = assignCalls(values, step, isRoutine(definition));
    const missing = step.inputs.filter((_, i) => lists[i].length === 0).map(({ name }) => name);
    if (missing.length > 0) return missing;
    const calls = steps ?? lists.reduce((most, { length }) => Math.max(most, length), 1);
    const unrolled = unroll(step, calls, 'last');
    const graph = { ...unrolled, results: unrolled.results.filter(({ hidden }) => !hidden) };
    const given = byCall(step, lists, calls);
    const point = given.map((value, i) => argumentOf(graph, i, value));
    const evaluation = evaluate(graph, point, { digits: realDigits(graph.format) + 2 });
    const more = refuel(graph, evaluation);
    const name = (texts: readonly string[]): Inputs => describeCalls(step, byInput(step, texts), calls);
    if (more) fuel = more;
    else return { ...describe(graph, point, given, evaluation, name), steps: calls };
  }
}

function describe(
  graph: Graph,
  point: readonly Argument[],
  given: readonly Given[],
  evaluation: Evaluation,
  name: (texts: readonly string[]) => Inputs,
): Evaluated {
  const hasNoReal = ({ value, real }: Given): boolean => value.kind !== 'finite' && !real;
  const texts = point.map(({ real, float }, i) => {
    const text = floatToString(float instanceof Rational ? finite(float) : float);
    return hasNoReal(given[i]) || (real.sign === 0 ? /^-?0$/.test(text) : exactText(real) === text)
      ? text
      : `${exactText(real)}~${text}`;
  });
  const inputs = name(texts);
  if (!given.some(hasNoReal)) return { graph, inputs, ...describeEvaluation(graph, evaluation) };
  const results = evaluation.results.map(({ float }) => ({ float, real: undefined, error: undefined }));
  return {
    graph,
    inputs,
    ...describeEvaluation(graph, { ...evaluation, results, realFailure: undefined, flipped: undefined }),
  };
}

/** A function that is not run, for want of values for these inputs. */
interface Lack {
  readonly function: string;
  readonly missing: readonly string[];
}

function runFunction(subject: Subject, model: Model, values: Values, steps?: number): RunResult | Lack {
  const { file, program, definition } = subject;
  const base = unfoldSettings(model, program.language, definition);
  const { line, column } = definition.at;
  const stated = assumptionsOf(base, program.language, definition);
  const resultOf = ({ graph, ...evaluated }: Partial<Evaluated>): RunResult => ({
    ...{ file, function: definition.name, line, column, float: null, real: null, error: null, ulps: null, flags: [] },
    ...{ inputs: {}, assumptions: graph ? assumptionsFor(stated, graph) : stated, diagnostics: [], ...evaluated },
  });
  const lack = (missing: readonly string[]): Lack => ({ function: definition.name, missing });
  const formals = formalsOf(definition);
  try {
    const isGivenNothing = formals.length > 0 && ![...values.keys()].some((name) => hasInput(definition, name));
    if (isRoutine(definition) && isGivenNothing && values.size > 0) return lack(formals);
    const all = isRoutine(definition) ? values : withExample(values, definition);
    const settings = { ...base, ranges: isRoutine(definition) ? undefined : sizesFrom(all, definition) };
    const evaluated = (declaresState(definition) ? evaluateCalls : evaluateAt)(subject, settings, all, steps);
    return Array.isArray(evaluated) ? lack(evaluated) : resultOf(evaluated);
  } catch (error) {
    if (error instanceof OptionError) throw error;
    const [status, ...diagnostics] = describeTrouble(error, definition);
    return status === 'skipped' ? lack(formals) : resultOf({ diagnostics });
  }
}

/** Runs the functions that have a value for every input. One that is named must have them, and every value must be used. */
export function runAll(
  subjects: readonly Subject[],
  names: readonly string[],
  model: Model,
  all: Values,
  stepsOption?: RunOptions['steps'],
): RunResult[] {
  const { values, steps } = takeSteps(all, stepsOption);
  const chosen = select(subjects, names);
  requireFunctions(subjects, names);
  requireInputs('at', chosen, values.keys());
  const runs = chosen.map((subject) => runFunction(subject, model, values, steps));
  const results = runs.filter((run): run is RunResult => !('missing' in run));

  const takes = (name: string, i: number): boolean => hasInput(chosen[i].definition, name);
  const unused = [...values.keys()].find((name) => !runs.some((run, i) => !('missing' in run) && takes(name, i)));
  const isMeant = (i: number): boolean =>
    unused === undefined ? names.length > 0 || results.length === 0 : takes(unused, i);
  const lack = runs.find((run, i): run is Lack => 'missing' in run && isMeant(i));
  if (!lack) return results;
  const missing = abridge(lack.missing, 4, quote, '').join(', ');
  throw new OptionError(
    'at',
    `${quote(lack.function)} has no value for ${missing}; give one, as in ${lack.missing[0]}=0.5`,
  );
}
