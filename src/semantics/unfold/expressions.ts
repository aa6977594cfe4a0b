/** Evaluates an expression for both runs at once, adding a node for whatever is not known. */

import { Rational } from '../../fp754/rational.js';
import { SourceError } from '../../syntax/errors.js';
import type { Binding, Expr } from '../../syntax/program.js';
import { Op } from '../graph.js';
import { Refusal } from '../refusal.js';
import { select, sizeAlong, sizesOf, store, wholeNumber, withinLimits } from './arrays.js';
import { choose, knownOutcome, speculate } from './branches.js';
import { call } from './calls.js';
import { compare, connect, equivalent, not } from './conditions.js';
import { emulated } from './emulation.js';
import { forLoop, whileLoop } from './loops.js';
import { applyOperator, literal } from './operations.js';
import type { Environment } from './scope.js';
import { isTask, type Pending, type Steps, type Task } from './task.js';
import { asScalar, asTruth, asVector, isTruth, mismatch, type Scalar, type Value, Vector } from './values.js';

type Kind<K> = Extract<Expr, { kind: K }>;

/** Operands are evaluated by plain recursion down to this depth, which is several times as fast as by tasks. */
const DEEPEST_RECURSION = 24;

/** `depth` counts the calls of this function that are on the stack. */
export function evaluate(expr: Expr, scope: Environment, depth = 0): Pending {
  const { unfolding, context } = scope;
  unfolding.effort.spend(1, expr.at);
  switch (expr.kind) {
    case 'number':
      return emulated(scope, literal(scope, expr.value, expr.at), expr.at);
    case 'constant':
      return emulated(scope, unfolding.builder.literal(expr.name, context.rounding, expr.at), expr.at);
    case 'boolean':
      return expr.value;
    case 'name':
      return scope.names.get(expr.name) ?? unknownName(expr);
    case 'apply':
      return application(expr, scope, depth);
    case 'index':
      return knownElement(expr, scope) ?? element(expr, scope, depth);
    case 'and':
    case 'or':
      return connective(expr, scope);
    case 'let':
      return letBlock(expr, scope);
    case 'while':
      return whileLoop(expr, scope);
    case 'for':
    case 'tensor':
      return forLoop(expr, scope);
    case 'unsupported':
      throw new Refusal('unsupported', `${expr.construct} is not supported`, expr.at);
    default:
      return compound(expr, scope);
  }
}

function unknownName({ name, at }: Kind<'name'>): never {
  throw new SourceError(`'${name}' is not defined here; declare it, or check the spelling`, at);
}

type Use = (values: Scalar[]) => Pending;

/** Evaluates numbers and goes on with them. It becomes a task only from the first that needs one. */
function withScalars(exprs: readonly Expr[], scope: Environment, depth: number, use: Use): Pending {
  const values = new Array<Scalar>(exprs.length);
  if (depth >= DEEPEST_RECURSION) return afterScalars(exprs, scope, use, values, 0);
  for (let i = 0; i < exprs.length; i++) {
    const operand = evaluate(exprs[i], scope, depth + 1);
    if (isTask(operand)) return afterScalars(exprs, scope, use, values, i, operand);
    values[i] = asScalar(operand, exprs[i].at);
  }
  return use(values);
}

/** Goes on from the operand `first`, whose evaluation may have `begun`. */
function* afterScalars(
  exprs: readonly Expr[],
  scope: Environment,
  use: Use,
  values: Scalar[],
  first: number,
  begun?: Task,
): Task {
  for (let i = first; i < exprs.length; i++) {
    const operand = i === first && begun ? begun : evaluate(exprs[i], scope);
    values[i] = asScalar(isTask(operand) ? yield operand : operand, exprs[i].at);
  }
  return use(values);
}

/** Most operations have two operands that need no task, and for those nothing is allocated but the pair. */
function application(expr: Kind<'apply'>, scope: Environment, depth: number): Pending {
  const { operands } = expr;
  if (operands.length !== 2) return withScalars(operands, scope, depth, applying(expr, scope));
  if (depth >= DEEPEST_RECURSION) return leftChain(expr, scope);
  const left = evaluate(operands[0], scope, depth + 1);
  if (isTask(left)) return afterScalars(operands, scope, applying(expr, scope), [], 0, left);
  const x = asScalar(left, operands[0].at);
  const right = evaluate(operands[1], scope, depth + 1);
  if (isTask(right)) return afterScalars(operands, scope, applying(expr, scope), [x], 1, right);
  return applied(expr, scope, [x, asScalar(right, operands[1].at)]);
}

/** A long `((a + b) + c) + ...` takes one task, not one for each operation. */
function* leftChain(outermost: Kind<'apply'>, scope: Environment): Task {
  const links = [outermost];
  let first = outermost.operands[0];
  for (; first.kind === 'apply' && first.operands.length === 2; first = first.operands[0]) links.push(first);
  scope.unfolding.effort.spend(links.length - 1, outermost.at);
  let value = asScalar(yield evaluate(first, scope), first.at);
  for (let link = links.pop(); link; link = links.pop()) {
    const right = evaluate(link.operands[1], scope);
    value = applied(link, scope, [value, asScalar(isTask(right) ? yield right : right, link.operands[1].at)]);
  }
  return value;
}

const applied = ({ operator, at }: Kind<'apply'>, scope: Environment, values: Scalar[]): Scalar =>
  emulated(scope, applyOperator(scope, operator, at, values), at, values);

const applying =
  (expr: Kind<'apply'>, scope: Environment): Use =>
  (values) =>
    applied(expr, scope, values);

/** The usual case, such as `a[i, k]` with counters for indices, which needs no evaluation but looking names up. */
function knownElement({ array, indices, at }: Kind<'index'>, { names, unfolding }: Environment): Value | undefined {
  let value = array.kind === 'name' ? names.get(array.name) : undefined;
  for (const index of indices) {
    const position = index.kind === 'name' ? names.get(index.name) : undefined;
    if (!(value instanceof Vector && position instanceof Rational)) return undefined;
    value = value.at(position);
  }
  if (value !== undefined) unfolding.effort.spend(1 + indices.length, at);
  return value;
}

function element({ array, indices, at }: Kind<'index'>, scope: Environment, depth: number): Pending {
  const within = (from: Value): Pending =>
    withScalars(indices, scope, depth, (values) => select(scope, from, values, at));
  return array.kind === 'name' ? within(evaluate(array, scope) as Value) : afterValue(array, scope, within);
}

function* afterValue(expr: Expr, scope: Environment, use: (value: Value) => Pending): Task {
  return use(yield evaluate(expr, scope));
}

/** The analysis is sharper on two tests side by side than on one nested in the other, so a guard is a last resort. */
function* connective({ kind, left, right, at }: Extract<Expr, { kind: 'and' | 'or' }>, scope: Environment): Task {
  const { unfolding } = scope;
  const decisive = kind === 'or';
  const first = knownOutcome(unfolding, asTruth(yield evaluate(left, scope), left.at));
  function* second(): Task {
    return asTruth(yield evaluate(right, scope), right.at);
  }
  if (typeof first === 'boolean') return first === decisive ? first : second();
  let unguarded: Value | undefined;
  if (unfolding.inPrecondition) unguarded = yield second();
  else if (unfolding.maySpeculate) unguarded = yield* speculate(scope, second);
  if (unguarded !== undefined) return connect(unfolding, decisive ? Op.Or : Op.And, first, asTruth(unguarded, at), at);
  return decisive ? choose(scope, first, at, () => true, second) : choose(scope, first, at, second, () => false);
}

function bind({ names }: Environment, { name, value: { at } }: Binding, value: Value): void {
  if (typeof name === 'string') {
    names.bind(name, value);
  } else if (value instanceof Vector && value.length === name.length) {
    for (const [i, part] of name.entries()) names.bind(part, value.get(i));
  } else {
    mismatch(value, `an array of length ${name.length}`, at);
  }
}

function* letBlock({ sequential, bindings, body }: Kind<'let'>, scope: Environment): Task {
  const { mark } = scope.names;
  const values: Value[] = [];
  for (const binding of bindings) {
    const value = yield evaluate(binding.value, scope);
    if (sequential) bind(scope, binding, value);
    else values.push(value);
  }
  for (const [i, value] of values.entries()) bind(scope, bindings[i], value);
  const value = yield evaluate(body, scope);
  scope.names.restore(mark);
  return value;
}

function* evaluateEach(exprs: readonly Expr[], scope: Environment): Steps<Value[]> {
  const values: Value[] = [];
  for (const expr of exprs) values.push(yield evaluate(expr, scope));
  return values;
}

function* compound(
  expr: Kind<'compare' | 'not' | 'if' | 'call' | 'annotate' | 'array' | 'store' | 'size' | 'rank'>,
  scope: Environment,
): Task {
  const { unfolding } = scope;
  const { at } = expr;
  switch (expr.kind) {
    case 'compare': {
      const { relation, left, right } = expr;
      const [x, y] = [yield evaluate(left, scope), yield evaluate(right, scope)];
      if (isTruth(x) && isTruth(y) && (relation === '==' || relation === '!=')) {
        return equivalent(unfolding, x, relation === '==' ? y : not(unfolding, y, at), at);
      }
      return compare(scope, relation, asScalar(x, left.at), asScalar(y, right.at), at);
    }
    case 'not':
      return not(unfolding, asTruth(yield evaluate(expr.operand, scope), expr.operand.at), at);
    case 'if': {
      const { condition, whenTrue, whenFalse } = expr;
      const test = asTruth(yield evaluate(condition, scope), condition.at);
      return choose(
        scope,
        test,
        at,
        () => evaluate(whenTrue, scope),
        () => evaluate(whenFalse, scope),
      );
    }
    case 'call':
      return call(scope, expr.callee, yield* evaluateEach(expr.operands, scope), at);
    case 'annotate': {
      const { contexts, inPrecondition } = unfolding;
      if (inPrecondition && !expr.inPrecondition) return evaluate(expr.body, scope);
      const context = inPrecondition
        ? contexts.emulate(scope.context, expr.context)
        : contexts.annotate(scope.context, expr.context, at);
      return evaluate(expr.body, { ...scope, context });
    }
    case 'array':
      return withinLimits(Vector.of(yield* evaluateEach(expr.elements, scope)), at);
    case 'store': {
      const into = yield evaluate(expr.array, scope);
      const value = yield evaluate(expr.value, scope);
      return withScalars(expr.indices, scope, 0, (indices) => store(scope, into, indices, value, at));
    }
    case 'size': {
      const array = asVector(yield evaluate(expr.array, scope), expr.array.at);
      return sizeAlong(array, asScalar(yield evaluate(expr.dimension, scope), expr.dimension.at), at);
    }
    case 'rank':
      return wholeNumber(sizesOf(yield evaluate(expr.array, scope)).length);
  }
}
