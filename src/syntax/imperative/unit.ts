/** The helpers of a program, and calls to them. A function is lowered once for each list of argument types. */

import type { Format } from '../../fp754/format.js';
import type { Definition, Expr, Location } from '../program.js';
import { contentsOf, Frame } from './frame.js';
import { Names } from './scope.js';
import { exact, index, list, name } from './terms.js';
import type { Helpers } from './translate.js';
import { keyOf, type Type, VOID } from './types.js';
import { attempt, refuse, Unsupported } from './unsupported.js';
import {
  type Access,
  ELSEWHERE,
  type Estimate,
  mayOverlap,
  type Place,
  placeOf,
  type Value,
  type Variable,
} from './values.js';

/** Statements, expressions and calls may nest this deep, all together. Blocks and chains of operators are flat. */
const MAX_NESTING = 400;

/** A function of the source, or the initialiser of a constant. */
export interface Routine {
  readonly name: string;
  readonly at: Location;
  readonly parameterNames: readonly string[];
  /** Whether the caller sees what is stored in a parameter of this type. */
  readonly byReference: (type: Type) => boolean;
  /** The result type that a recursive call assumes. */
  readonly expected: () => Type;
  readonly lower: (frame: Frame, parameters: readonly Variable[]) => void;
}

/** A value that is copied, or a place that the callee may change. A `lone` place stands for an array of one. */
export type Argument = { readonly value: Value } | { readonly place: Place; readonly lone?: true };

interface Instance {
  readonly identifier: string;
  readonly result: Type;
  readonly estimate: Estimate;
  readonly sharesResult: boolean;
  /** What it does to each parameter that is a reference. */
  readonly effects: readonly (readonly Omit<Access, 'variable'>[])[];
}

const changes = (effects: readonly { readonly write: boolean }[]): boolean => effects.some((each) => each.write);

export class Unit implements Helpers {
  readonly helpers = new Map<string, Definition>();
  private readonly names = new Names();
  private readonly instances = new Map<Routine, Map<string, Instance | Unsupported | (() => Instance)>>();
  private depth = 0;

  reserve(hint: string): string {
    return this.names.fresh(hint);
  }

  define(identifier: string, parameters: readonly string[], body: Expr): void {
    const { at } = body;
    const signature = { name: identifier, identifier, parameters: parameters.map((each) => ({ at, name: each })) };
    this.helpers.set(identifier, { ...signature, at, helper: true, context: {}, requires: [], budgets: [], body });
  }

  nested<T>(at: Location, lower: () => T): T {
    if (this.depth >= MAX_NESTING) refuse(`code or calls nested more than ${MAX_NESTING} deep`, at);
    this.depth++;
    try {
      return lower();
    } finally {
      this.depth--;
    }
  }

  /** The place of a constant of the file. */
  constant(frame: Frame, routine: Routine, at: Location): Place {
    const { identifier, result, estimate } = this.instantiate(routine, frame.own, [], at);
    const expr: Expr = { kind: 'call', callee: identifier, operands: [], at };
    return placeOf(frame.constant(routine.name, identifier, { expr, type: result, ...estimate }));
  }

  /** A callee that changes its arguments yields them after its result, and the caller stores them back. */
  call(frame: Frame, routine: Routine, given: readonly Argument[], at: Location): Value {
    const instance = this.instantiate(routine, frame.own, given, at);
    const changed = given.flatMap((argument, i) => (changes(instance.effects[i]) ? [argument] : []));
    for (const argument of changed) checkApart(argument, given, routine, at);
    const operands = given.map((argument, i) => {
      if ('value' in argument) return argument.value.expr;
      const { place, lone } = argument;
      const isElement = lone && place.path.length > 0 && place.path[place.path.length - 1].field === undefined;
      for (const { path, write } of instance.effects[i]) {
        if (isElement && path.length > 0 && path[0].known !== 0n) {
          refuse(`a pointer into the middle of an array that \`${routine.name}\` indexes`, at);
        }
        frame.note({ variable: place.variable, path: [...place.path, ...path.slice(lone ? 1 : 0)], write, at });
      }
      return lone ? list([contentsOf(place, at)], at) : contentsOf(place, at);
    });
    const sources = instance.sharesResult ? [ELSEWHERE, ...given.flatMap(sourcesOf)] : [];
    const result = { type: instance.result, sources };
    const expr: Expr = { kind: 'call', callee: instance.identifier, operands, at };
    if (changed.length === 0) return { ...result, expr };

    const places = changed.map((argument) => ('place' in argument ? frame.pin(argument.place) : undefined));
    const outcome = frame.hold({ expr, type: VOID }).expr;
    for (const [i, place] of places.entries()) {
      const indices = ('lone' in changed[i] ? [i + 1, 0] : [i + 1]).map((position) => exact(position, at));
      if (place) frame.store(place, index(outcome, indices, at), at);
    }
    return { ...result, expr: index(outcome, [exact(0, at)], at) };
  }

  private instantiate(routine: Routine, own: Format, given: readonly Argument[], at: Location): Instance {
    const instances = this.instances.get(routine) ?? new Map();
    this.instances.set(routine, instances);
    const key = [own.name, ...given.map((argument) => keyOf(typeOf(argument)))].join();
    let instance = instances.get(key);
    if (!instance) {
      const identifier = this.reserve(routine.name);
      let assumed: Instance | undefined;
      instances.set(key, () => {
        const effects = given.map(() => [{ path: [], write: false, at }]);
        assumed = { identifier, result: routine.expected(), estimate: {}, sharesResult: true, effects };
        return assumed;
      });
      instance = attempt(() => this.nested(at, () => this.lower(routine, identifier, own, given, () => assumed)));
      if (instance instanceof Unsupported) {
        this.define(identifier, routine.parameterNames.slice(0, given.length), instance.expr);
      }
      instances.set(key, instance);
    }
    if (instance instanceof Unsupported) throw instance;
    return typeof instance === 'function' ? instance() : instance;
  }

  /** `assumed` gives what recursive calls took the function to be, if there were any. */
  private lower(
    routine: Routine,
    identifier: string,
    own: Format,
    given: readonly Argument[],
    assumed: () => Instance | undefined,
  ): Instance {
    const { at } = routine;
    const frame = new Frame(this, own);
    const parameters = given.map((argument, i) => {
      const type = typeOf(argument);
      return frame.variable(routine.parameterNames[i], type, routine.byReference(type) ? 'reference' : 'local');
    });
    routine.lower(frame, parameters);
    const { body, sharesResult } = frame.close(at);
    const effects = parameters.map((parameter) => (parameter.role === 'reference' ? effectsOn(parameter, frame) : []));
    const changed = parameters.filter((_, i) => changes(effects[i]));
    const assumption = assumed();
    if (assumption && changed.length > 0) refuse('a recursive function that changes its arguments', at);
    if (assumption && keyOf(assumption.result) !== keyOf(frame.result.type)) {
      refuse('a recursive function whose result is not of its declared type', at);
    }
    const yielded = [frame.result, ...changed].map((variable) => name(variable.name, at));
    const expr = frame.complete(frame.translate(body, changed.length > 0 ? list(yielded, at) : yielded[0]));
    const names = parameters.map((parameter) => parameter.name);
    this.define(identifier, names, expr);
    return { identifier, result: frame.result.type, estimate: frame.result.estimate, sharesResult, effects };
  }
}

function typeOf(argument: Argument): Type {
  if ('value' in argument) return argument.value.type;
  return argument.lone ? { kind: 'array', element: argument.place.type, length: 1 } : argument.place.type;
}

function sourcesOf(argument: Argument): readonly Variable[] {
  return 'value' in argument ? (argument.value.sources ?? []) : [argument.place.variable];
}

/** Copying an argument in and out again is the same as changing it in place, if the callee has no other way to it. */
function checkApart(changed: Argument, given: readonly Argument[], callee: Routine, at: Location): void {
  const overlaps = (other: Argument): boolean => {
    if ('value' in changed) return sourcesOf(changed).length > 0;
    if (other === changed || !sourcesOf(other).includes(changed.place.variable)) return false;
    return 'value' in other || mayOverlap(changed.place.path, other.place.path);
  };
  if (given.some(overlaps)) refuse(`a call in which \`${callee.name}\` changes an argument that has another name`, at);
}

/** The accesses to a parameter, in order, without those that tell nothing new. */
export function effectsOn(parameter: Variable, frame: Frame): Access[] {
  const distinct = new Map<string, Access>();
  for (const access of frame.accesses) {
    if (access.variable !== parameter) continue;
    const key = `${access.write} ${access.path.map((step) => `${step.known}:${step.most}`)}`;
    if (!distinct.has(key)) distinct.set(key, access);
  }
  return [...distinct.values()];
}
