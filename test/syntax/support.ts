import { parseNumber } from '../../src/fp754/decimal.js';
import { Rational } from '../../src/fp754/rational.js';
import { toDouble } from '../../src/fp754/round.js';
import { evaluate } from '../../src/semantics/evaluate.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { SourceError } from '../../src/syntax/errors.js';

export const q = (text: string) => parseNumber(text);

/** A tree without its locations and its fields that are not set. */
export function bare(value) {
  if (Array.isArray(value)) return value.map(bare);
  if (value?.constructor !== Object) return value;
  const kept = Object.entries(value).filter(([key, field]) => key !== 'at' && field !== undefined);
  return Object.fromEntries(kept.map(([key, field]) => [key, bare(field)]));
}

/** `line:column message` of the `SourceError` that `read` throws. */
export function errorOf(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof SourceError) return `${error.at.line}:${error.at.column} ${error.message}`;
    throw error;
  }
  return 'no error';
}

export const graphOf = (program, definition = program.functions.at(-1)) =>
  unfold(program, definition, { inputs: 'exact', libmUlps: { all: q('1/2') } }, new Map());

/** The float results of a function, the last unless one is named, at the given inputs. */
export function resultsAt(program, inputs: number[], name?: string) {
  const graph = graphOf(
    program,
    program.functions.find((f) => f.name === name),
  );
  const point = inputs.map((x) => ({ real: Rational.fromDouble(x), float: Rational.fromDouble(x) }));
  return evaluate(graph, point).results.map(({ float }) => (float?.kind === 'finite' ? toDouble(float.value) : float));
}
