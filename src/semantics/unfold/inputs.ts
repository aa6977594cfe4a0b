/** A function's parameters as the inputs of its graph: one for each number. */

import type { Rational } from '../../fp754/rational.js';
import type { Definition, Parameter, Range } from '../../syntax/program.js';
import type { Input } from '../graph.js';
import { Refusal } from '../refusal.js';
import { elementCount, reshape } from './arrays.js';
import { bindParameters } from './calls.js';
import type { RoundingContext } from './contexts.js';
import type { Names, Unfolding } from './scope.js';
import type { Scalar } from './values.js';

/** The inputs of one evaluation, by name, each with its value if that is finite, the same in both runs, and not -0. */
export type Given = ReadonlyMap<string, Rational | undefined>;

export interface DeclaredInput {
  readonly node: number;
  readonly input: Input;
  readonly context: RoundingContext;
  /** Its range comes from the settings, in place of the source's. */
  readonly overridden: boolean;
  readonly state?: Parameter['state'];
}

/** The number that a range holds, if it holds exactly one. */
export function onlyPoint(range: Range | undefined): Range['lo'] | undefined {
  return range?.lo.equals(range.hi) && !range.loOpen && !range.hiOpen ? range.lo : undefined;
}

/** The value of an input that is fixed at a whole number, so that it can be an index, a size or a loop count. */
export function knownInput(declared: DeclaredInput, given?: Given, input = declared.input): Rational | undefined {
  const { context, state } = declared;
  if (state) return undefined;
  // A range does not say which sign a zero has.
  const point = onlyPoint(input.range);
  const value = given ? given.get(input.name) : point?.sign === 0 ? undefined : point;
  return value?.isInteger && !input.error?.sign && context.holds(value) ? value : undefined;
}

/** A size that the source leaves to the caller can be fixed by giving its name a range of one point. */
function declaredSizes({ settings }: Unfolding, { name, shape = [], at }: Parameter): number[] {
  return shape.map((size) => {
    if (typeof size === 'number') return size;
    const point = onlyPoint(settings.ranges?.get(size));
    if (point?.isInteger && point.sign >= 0) return Number(point.num);
    const message = `the size '${size}' of '${name}' is not known; call this function, or give '${size}' a range of one point`;
    throw new Refusal('skipped', message, at);
  });
}

/** Such as `[2][0]`, for a position in row-major order. */
function subscripts(position: number, sizes: readonly number[]): string {
  let [text, rest] = ['', position];
  for (const size of sizes.toReversed()) [text, rest] = [`[${rest % size}]${text}`, Math.floor(rest / size)];
  return text;
}

/** Makes the first nodes of the graph. */
export function declareInputs(unfolding: Unfolding, { parameters }: Definition): DeclaredInput[] {
  const { builder, contexts, settings } = unfolding;
  const declared: DeclaredInput[] = [];
  for (const parameter of parameters) {
    const { at, ranges = [], error, whole = false } = parameter;
    const context = contexts.annotate(contexts.own, parameter, at);
    const rounded = settings.inputs === 'rounded' && context.precision !== 'real';
    const sizes = declaredSizes(unfolding, parameter);
    const count = elementCount(sizes, at);
    for (let i = 0; i < count; i++) {
      const name =
        parameter.elementNames?.[i] ?? (parameter.shape ? parameter.name + subscripts(i, sizes) : parameter.name);
      const override = settings.ranges?.get(name) ?? settings.ranges?.get(parameter.name);
      const range = override ?? ranges[ranges.length === 1 ? 0 : i];
      const node = builder.input(context.rounding, whole && !error?.sign, at);
      declared.push({
        node,
        input: { name, range, bounds: undefined, whole, rounded, error },
        context,
        overridden: override !== undefined,
        state: parameter.state,
      });
    }
  }
  return declared;
}

/** Binds the parameters, given a value for each input. */
export function bindInputs(unfolding: Unfolding, { parameters, at }: Definition, values: readonly Scalar[]): Names {
  let next = 0;
  const operands = parameters.map((parameter) => {
    if (!parameter.shape) return values[next++];
    const sizes = declaredSizes(unfolding, parameter);
    const first = next;
    next += elementCount(sizes, at);
    return reshape(values.slice(first, next), sizes, at);
  });
  return bindParameters(parameters, operands, at);
}
