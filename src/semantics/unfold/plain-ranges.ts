/**
 * The usual precondition only compares inputs with numbers. It leaves no node in the graph, so it is read straight from
 * the source, several times as fast as by making its nodes and solving them.
 */

import type { Rational } from '../../fp754/rational.js';
import type { Definition, Parameter, Relation } from '../../syntax/program.js';
import type { Input } from '../graph.js';
import { type Bounds, boundsOf, intersection, rangeOf } from './bounds.js';
import type { DeclaredInput } from './inputs.js';

/** Narrows `bounds` by `x relation value`, where `x` is on the left or else on the right. */
function narrowed(bounds: Bounds | undefined, relation: Relation, value: Rational, isOnLeft: boolean): Bounds {
  const end = { value, open: relation === '<' || relation === '>' };
  const isUpper = (relation === '<' || relation === '<=') === isOnLeft;
  const stated = {
    lo: relation === '==' || !isUpper ? end : undefined,
    hi: relation === '==' || isUpper ? end : undefined,
  };
  return bounds ? intersection(bounds, stated) : stated;
}

/** Finds a parameter by its name. They are usually asked for in their order, and then no table is made. */
function finderOf(parameters: readonly Parameter[]): (name: string) => number | undefined {
  let last = 0;
  let indices: Map<string, number> | undefined;
  return (name) => {
    if (parameters[last]?.name === name) return last;
    if (parameters[last + 1]?.name === name) return ++last;
    indices ??= new Map(parameters.map((parameter, i) => [parameter.name, i]));
    return indices.get(name);
  };
}

/** What the precondition says of each parameter, if it says nothing else. */
function boundsByParameter({ parameters, requires }: Definition): (Bounds | undefined)[] | undefined {
  const found = new Array<Bounds | undefined>(parameters.length).fill(undefined);
  if (parameters.some(({ shape }) => shape)) return undefined;
  const indexOf = finderOf(parameters);
  const pending = requires.toReversed();
  for (let condition = pending.pop(); condition; condition = pending.pop()) {
    if (condition.kind === 'and') {
      pending.push(condition.right, condition.left);
      continue;
    }
    if (condition.kind !== 'compare' || condition.relation === '!=') return undefined;
    const { relation, left, right } = condition;
    const name = left.kind === 'name' ? left : right;
    const number = name === left ? right : left;
    if (name.kind !== 'name' || number.kind !== 'number') return undefined;
    const i = indexOf(name.name);
    if (i === undefined) return undefined;
    found[i] = narrowed(found[i], relation, number.value, name === left);
  }
  return found;
}

/** A function is unfolded several times. */
const known = new WeakMap<Definition, ReturnType<typeof boundsByParameter>>();

function statedBounds(definition: Definition): ReturnType<typeof boundsByParameter> {
  if (!known.has(definition)) known.set(definition, boundsByParameter(definition));
  return known.get(definition);
}

/** Whether it shows on the face of the source that every input has a range. */
export function isPlainlyBounded(definition: Definition): boolean {
  const { parameters, requires } = definition;
  const stated = requires.length === 0 ? [] : statedBounds(definition);
  const isBounded = ({ shape, ranges }: Parameter, i: number): boolean =>
    !shape && (ranges?.[0] !== undefined || (stated?.[i]?.lo !== undefined && stated[i].hi !== undefined));
  return stated !== undefined && parameters.every(isBounded);
}

/** The inputs with the ranges that the precondition gives them. Missing unless those ranges say all that it does. */
export function plainRanges(definition: Definition, declared: readonly DeclaredInput[]): Input[] | undefined {
  if (definition.requires.length === 0) return declared.map(({ input }) => input);
  const inputs = statedBounds(definition)?.map((stated, i): Input => {
    const { input, overridden } = declared[i];
    if (!stated || overridden) return input;
    const bounds = input.range ? intersection(boundsOf(input.range), stated) : stated;
    const { name, whole, rounded, error } = input;
    return { name, range: rangeOf(bounds), bounds, whole, rounded, error };
  });
  return inputs?.every(({ bounds, range }) => range || !bounds) ? inputs : undefined;
}
