/** Gives the names and calls of a `@requires` the meaning that they have at the start of the function's body. */

import { SourceError } from '../errors.js';
import { VOCABULARY } from '../fp/vocabulary.js';
import type { Expr, Location } from '../program.js';
import { quote, suggest } from '../wording.js';
import type { Frame } from './frame.js';
import { exact } from './terms.js';
import { refuse } from './unsupported.js';
import { elementOf, fieldOf, type Place, stepTo, type Value } from './values.js';

/** What is in scope there. */
export interface Environment {
  /** A parameter or a constant of the file. */
  place(name: string, at: Location): Place | undefined;
  /** A call to a function of the file. */
  call(name: string, operands: readonly Value[], at: Location): Value | undefined;
}

export function resolveCondition(
  condition: Expr,
  frame: Frame,
  environment: Environment,
  parameters: readonly string[],
): Expr {
  const unknown = (name: string, at: Location): never => {
    const advice = suggest(name, parameters, 'use parameters, and constants and functions of this file');
    throw new SourceError(`unknown name ${quote(name)} in @requires; ${advice}`, at);
  };
  const asNumber = (expr: Expr): Value => ({ expr, type: { kind: 'float', format: frame.own } });

  const valueIn = (expr: Expr, bound: ReadonlySet<string>): Value => {
    const { at } = expr;
    if (expr.kind === 'call') {
      const operands = expr.operands.map((operand) => valueIn(operand, bound));
      return environment.call(expr.callee, operands, at) ?? unknown(expr.callee, at);
    }
    if (expr.kind !== 'name' || bound.has(expr.name)) {
      return asNumber(frame.unit.nested(at, () => rebuild(expr, bound)));
    }
    return (
      readPath(expr.name, frame, environment, at) ??
      asNumber(VOCABULARY.constants.get(expr.name)?.(at) ?? unknown(expr.name, at))
    );
  };

  const rebuild = (expr: Expr, bound: ReadonlySet<string>): Expr => {
    const inner = (part: Expr): Expr => valueIn(part, bound).expr;
    switch (expr.kind) {
      case 'number':
      case 'boolean':
      case 'name':
      case 'unsupported':
        return expr;
      case 'apply':
        return { ...expr, operands: expr.operands.map(inner) };
      case 'compare':
      case 'and':
      case 'or':
        return { ...expr, left: inner(expr.left), right: inner(expr.right) };
      case 'not':
        return { ...expr, operand: inner(expr.operand) };
      case 'if':
        return {
          ...expr,
          condition: inner(expr.condition),
          whenTrue: inner(expr.whenTrue),
          whenFalse: inner(expr.whenFalse),
        };
      case 'index':
        return { ...expr, array: inner(expr.array), indices: expr.indices.map(inner) };
      case 'let': {
        const names = new Set(bound);
        const bindings = expr.bindings.map(({ name, value }) => {
          const binding = { name, value: valueIn(value, names).expr };
          for (const each of [name].flat()) names.add(each);
          return binding;
        });
        return { ...expr, bindings, body: valueIn(expr.body, names).expr };
      }
      default:
        throw new SourceError(
          'a @requires takes arithmetic, comparisons and calls; put the rest in a function',
          expr.at,
        );
    }
  };

  const [{ expr }, effects] = frame.capture(() => valueIn(condition, new Set()));
  return effects.length === 0 ? expr : refuse('a @requires that changes a parameter', condition.at);
}

/** The value of `x`, `p.x` or `points.$0.x`. */
function readPath(path: string, frame: Frame, environment: Environment, at: Location): Value | undefined {
  const [root, ...steps] = path.split('.');
  const start = environment.place(root, at);
  if (!start) return undefined;
  let place = start;
  for (const step of steps) {
    const { type } = place;
    if (/^\$\d+$/.test(step)) {
      place = elementOf(place, stepTo(Number(step.slice(1)), at), at);
    } else if (type.kind === 'array' && step === 'length' && type.length !== undefined) {
      return { expr: exact(type.length, at), type: { kind: 'float', format: frame.own } };
    } else {
      const record = type.kind === 'array' && type.pointer ? elementOf(place, stepTo(0, at), at) : place;
      const isKnown =
        record.type.kind === 'record'
          ? record.type.fields.some(({ name }) => name === step)
          : record.type.kind === 'opaque';
      if (!isKnown) throw new SourceError(`${quote(root)} has no field ${quote(step)}; check the @requires`, at);
      place = fieldOf(record, step, at);
    }
  }
  return frame.read(place, at);
}
