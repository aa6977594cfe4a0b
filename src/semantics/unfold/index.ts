/** From a program to the error graph of one of its functions. */

import { binary64 } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { SourceError } from '../../syntax/errors.js';
import type { Definition, Expr, Location, Program, Range } from '../../syntax/program.js';
import { type Fuel, type Graph, type Input, Op, type Result } from '../graph.js';
import { Abandoned, choose } from './branches.js';
import { Builder } from './builder.js';
import { Calls } from './calls.js';
import { connect, not } from './conditions.js';
import { Contexts, UNROUNDED } from './contexts.js';
import { evaluate } from './expressions.js';
import { bindInputs, type DeclaredInput, declareInputs, onlyPoint } from './inputs.js';
import { layOut } from './layout.js';
import { Effort } from './limits.js';
import { numbering } from './numbering.js';
import { nodeOf } from './operations.js';
import { type Claim, readRanges } from './ranges.js';
import type { Scope, Unfolding } from './scope.js';
import type { UnfoldSettings } from './settings.js';
import { run } from './task.js';
import { asScalar, asTruth, isTruth, Test, type Truth, type Value, Vector } from './values.js';

export { LIMITS } from './limits.js';
export type { UnfoldSettings } from './settings.js';

/** Throws a `SourceError` if the function is ill-formed, and a `Refusal` if it has no graph. */
export function unfold(
  program: Program,
  definition: Definition,
  settings: UnfoldSettings,
  fuel: Fuel = new Map(),
): Graph {
  return build(program, definition, settings, fuel);
}

/**
 * A graph that is only meant to be evaluated where the named inputs have these values, in both runs, whether or not
 * their ranges allow it. A zero is +0. Its comparisons are right for a NaN too, and it runs nothing that the program
 * would skip.
 */
export function unfoldAt(
  program: Program,
  definition: Definition,
  settings: UnfoldSettings,
  values: ReadonlyMap<string, Rational>,
  fuel: Fuel = new Map(),
): Graph {
  return build(program, definition, settings, fuel, values);
}

/** The graph of an expression over the reals, in which nothing rounds. The variables are its inputs, in order. */
export function unfoldReal(
  body: Expr,
  variables: readonly { readonly name: string; readonly range?: Range }[],
  assumptions: readonly Expr[] = [],
): Graph {
  const { at } = body;
  const parameters = variables.map(({ name, range }) => ({ at, name, ranges: range && [range] }));
  const context = { precision: 'real' } as const;
  const definition = { at, name: '', parameters, context, requires: assumptions, budgets: [], body };
  const program: Program = { language: 'fp', functions: [definition], warnings: [] };
  return build(program, definition, { inputs: 'exact', libmUlps: { all: Rational.ONE } }, new Map());
}

/** The inputs that a function's graph would have, with their ranges. Its body is not looked at. */
export function inputsOf(program: Program, definition: Definition, settings: UnfoldSettings): readonly Input[] {
  const body: Expr = { kind: 'array', elements: [], at: definition.at };
  return unfold(program, { ...definition, body }, settings).inputs;
}

/** The only number in an input's range, unless that is zero: a range does not say which sign a zero has. */
function fixedValue({ range }: Input): Rational | undefined {
  const point = onlyPoint(range);
  return point?.sign === 0 ? undefined : point;
}

function build(
  program: Program,
  definition: Definition,
  settings: UnfoldSettings,
  fuel: Fuel,
  given?: ReadonlyMap<string, Rational>,
): Graph {
  if (definition.fault) throw new SourceError(definition.fault.message, definition.fault.at);
  const effort = new Effort();
  const builder = new Builder(effort);
  const contexts = new Contexts(builder, settings, definition);
  const calls = new Calls(program);
  const unfolding: Unfolding = {
    ...{ builder, effort, contexts, settings, fuel, calls },
    ...{ outcomes: new Map(), whole: [], forEvaluation: given !== undefined, inPrecondition: true, contractions: 0 },
    numberOf: numbering(definition, calls.definitions),
  };
  const declared = declareInputs(unfolding, definition);

  builder.openRegion();
  const { inputs, precondition } = unfoldPrecondition(unfolding, definition, declared);
  builder.closeRegion();
  unfolding.inPrecondition = false;

  builder.openRegion();
  const bodyStart = builder.size;
  // An input that is fixed at a whole number is known, so that it can be an index, a size or a loop count.
  const values = inputs.map((input, node) => {
    const value = given ? given.get(input.name) : fixedValue(input);
    const isKnown = value?.isInteger && !input.error?.sign && declared[node].context.holds(value);
    return isKnown ? value : node;
  });
  const scope = { unfolding, names: bindInputs(unfolding, definition, values), context: contexts.own };
  const results = resultsOf(scope, definition, unfoldBody(scope, definition));

  const { precision, mode } = contexts.own;
  const format = precision === 'real' ? binary64 : precision;
  return layOut(
    builder,
    { inputCount: inputs.length, precondition, bodyStart, results },
    { inputs, format, mode, fuel },
  );
}

const NO_VALUE: Range = { lo: Rational.ONE, hi: Rational.ZERO };

function unfoldPrecondition(
  unfolding: Unfolding,
  definition: Definition,
  declared: readonly DeclaredInput[],
): { inputs: Input[]; precondition: number } {
  const { builder } = unfolding;
  const { requires, at } = definition;
  const scope = { unfolding, names: bindInputs(unfolding, definition, [...declared.keys()]), context: UNROUNDED };
  const truths = requires.map((condition) => asTruth(run(evaluate(condition, scope)), condition.at));
  const claims = truths.flatMap((truth, i): Claim[] => {
    if (typeof truth !== 'boolean') return [{ node: truth.node, holds: true }];
    const oneIsZero = (): number => builder.node(Op.Zero, nodeOf(scope, Rational.ONE, at), -1, -1, requires[i].at);
    return truth ? [] : [{ node: oneIsZero(), holds: true }];
  });
  const { inputs, remaining } = readRanges(builder, declared, claims);
  let all: Truth = true;
  for (const { node, holds } of remaining) {
    all = connect(unfolding, Op.And, all, holds ? new Test(node) : not(unfolding, new Test(node), at), at);
  }
  // A precondition that is plainly false has lost the ranges that it stated, and needs none.
  const withRange = (input: Input): Input => ({ ...input, range: input.range ?? NO_VALUE });
  return {
    inputs: truths.includes(false) ? inputs.map(withRange) : inputs,
    precondition: all instanceof Test ? all.node : -1,
  };
}

function unfoldBody(scope: Scope, definition: Definition): Value {
  scope.unfolding.calls.innermost.set(definition, { nesting: 0, steps: 0 });
  try {
    return run(evaluate(definition.body, scope));
  } catch (error) {
    // Every run meets an `Unreachable`, so any result will do.
    if (error instanceof Abandoned) return Rational.ZERO;
    throw error;
  }
}

/** The numbers and Booleans in a value, each with the indices that lead to it. */
function leavesOf(value: Value, path: readonly number[] = []): { value: Value; path: readonly number[] }[] {
  if (!(value instanceof Vector)) return [{ value, path }];
  return value.toArray().flatMap((element, i) => leavesOf(element, [...path, i]));
}

/** A Boolean result becomes a conditional, so that a test that flips shows as an error of 1. */
function resultNode(scope: Scope, value: Value, at: Location): number {
  const number = isTruth(value)
    ? run(
        choose(
          scope,
          value,
          at,
          () => Rational.ONE,
          () => Rational.ZERO,
        ),
      )
    : value;
  return nodeOf(scope, asScalar(number, at), at);
}

function resultsOf(scope: Scope, { body, resultNames = [] }: Definition, result: Value): Result[] {
  const leaves = leavesOf(result);
  const subscripts = (path: readonly number[]): string => path.map((index) => `[${index}]`).join('');
  // The source may name each number, or each top-level part.
  const nameOf = (path: readonly number[], i: number): string => {
    if (path.length === 0) return '';
    if (resultNames.length === leaves.length) return resultNames[i];
    return path[0] < resultNames.length ? resultNames[path[0]] + subscripts(path.slice(1)) : subscripts(path);
  };
  return leaves.map(({ value, path }, i) => ({
    node: resultNode(scope, value, body.at),
    name: nameOf(path, i),
    boolean: isTruth(value),
  }));
}
