/** A function of the source as the one that is analysed: its annotations, inputs and results around its body. */

import { binary64, type Format } from '../../fp754/format.js';
import type { Binding, Definition, Expr, Location, Parameter } from '../program.js';
import {
  type Annotations,
  type Comment,
  isAnnotation,
  parseAnnotations,
  type RangeNote,
  tagsOf,
} from './annotations.js';
import { Inputs, type Output, outputsOf, type Use } from './boundary.js';
import { formulaOf } from './formula.js';
import { Frame } from './frame.js';
import { type Environment, resolveCondition } from './requires.js';
import { type PlacedNote, patternOf, placeNotes, sizeByUse } from './shapes.js';
import { list, name } from './terms.js';
import { baseOf, countOf, MAX_ELEMENTS, type Type, VOID } from './types.js';
import { effectsOn, type Unit } from './unit.js';
import { attempt, refuse, Unsupported } from './unsupported.js';
import type { Value, Variable } from './values.js';

export interface Formal {
  readonly name: string;
  readonly at: Location;
  /** A parameter of no declared type takes its shape from its ranges. */
  readonly type: (notes: readonly RangeNote[]) => Type;
}

/** A function's body, with its parameters in scope. */
export interface Body extends Environment {
  lower(): void;
}

export interface Entry {
  readonly name: string;
  readonly at: Location;
  readonly comments: readonly Comment[];
  /** The value of a constant or a macro that its annotations can name. */
  readonly constant: (frame: Frame, name: string) => Value | undefined;
  readonly own: Format;
  readonly formals: readonly Formal[];
  readonly byReference: (type: Type) => boolean;
  readonly open: (frame: Frame, parameters: readonly Variable[]) => Body;
}

interface Declared {
  readonly at: Location;
  readonly variable: Variable;
  readonly notes: readonly PlacedNote[];
}

type Lowered = Pick<Definition, 'parameters' | 'requires' | 'body' | 'resultNames' | 'assumesNoOverlap'>;

/** The entries' definitions, then those of the helpers that they call. */
export function defineAll(unit: Unit, entries: readonly Entry[]): Definition[] {
  for (const entry of entries) unit.reserve(entry.name);
  return [...entries.flatMap((entry) => define(unit, entry) ?? []), ...unit.helpers.values()];
}

/** A function with no annotations and no parameters is of interest only if it computes floating-point numbers. */
function define(unit: Unit, entry: Entry): Definition | undefined {
  const { at, own, formals } = entry;
  const names = formals.map((formal) => formal.name);
  const tags = tagsOf(entry.comments).filter((tag) => isAnnotation(tag, names));
  const annotations = parseAnnotations(tags, names, (name) => spell(unit, entry, name));
  const frame = new Frame(unit, own);
  const declared = formals.map((formal) => declare(frame, entry, formal, annotations.ranges));
  const annotated = tags.length > 0;
  const lowered = attempt(() => lower(frame, entry, declared, annotations, annotated));
  const failed = lowered instanceof Unsupported;
  if (!annotated && formals.length === 0 && (failed || baseOf(frame.result.type).kind !== 'float')) return undefined;

  const context = own === binary64 ? {} : { precision: own };
  const common = { at, name: entry.name, context, budgets: annotations.budgets };
  if (failed) return { ...common, parameters: outline(declared, annotated), requires: [], body: lowered.expr };
  const parameters = annotated || lowered.parameters.length > 0 ? lowered.parameters : outline(declared, annotated);
  return { ...common, ...lowered, parameters };
}

function spell(unit: Unit, entry: Entry, name: string): string | undefined {
  const frame = new Frame(unit, entry.own);
  const value = attempt(() => entry.constant(frame, name));
  return value && !(value instanceof Unsupported) ? formulaOf(frame.complete(value.expr), unit) : undefined;
}

/** Parameters that lack a range, and so have the function skipped, just if it was not meant to be analysed. */
function outline(declared: readonly Declared[], annotated: boolean): Parameter[] {
  return declared.flatMap(({ at, variable: { name }, notes: [note] }): Parameter[] =>
    note ? [{ at, name, ranges: [note.range] }] : annotated ? [] : [{ at, name }],
  );
}

function declare(frame: Frame, entry: Entry, formal: Formal, ranges: readonly RangeNote[]): Declared {
  const own = ranges.filter(({ parameter }) => parameter === formal.name);
  const [type, notes] = placeNotes(formal.type(own), own);
  const variable = frame.variable(formal.name, type, entry.byReference(type) ? 'reference' : 'local');
  if (notes.length === 1) variable.estimate = { most: Number(notes[0].range.hi.floor()) };
  return { at: formal.at, variable, notes };
}

function lower(
  frame: Frame,
  entry: Entry,
  declared: readonly Declared[],
  annotations: Annotations,
  annotated: boolean,
): Lowered {
  const { at } = entry;
  const variables = declared.map(({ variable }) => variable);
  const source = entry.open(frame, variables);
  const names = entry.formals.map((formal) => formal.name);
  const requires = annotations.requires.map((condition) => resolveCondition(condition, frame, source, names));
  source.lower();
  const { body } = frame.close(at);

  const inputs = new Inputs(frame.own, annotated);
  const bindings: Binding[] = [];
  const written: Output[][] = [];
  for (const { variable, notes, at } of declared) {
    const accesses = effectsOn(variable, frame);
    const type = sizeByUse(variable.type, accesses);
    if (countOf(type) > MAX_ELEMENTS) refuse(`a parameter of more than ${MAX_ELEMENTS} elements`, at);
    const part = { name: variable.name, type, depth: 0, at };
    const uses = accesses.map((access): Use => ({ pattern: patternOf(access), write: access.write }));
    const value = inputs.firstValue(part, notes, uses);
    if (value.kind !== 'name') bindings.push({ name: variable.name, value });
    const writes = variable.role === 'reference' ? uses.filter((use) => use.write) : [];
    written.push(outputsOf(part, name(variable.name, at), writes));
  }
  const { outcome, resultNames } = outcomeOf(frame.result, written.flat(), at);
  return {
    parameters: inputs.parameters,
    requires: requires.map((condition) => frame.complete(condition, bindings)),
    body: frame.complete(frame.translate(body, outcome), bindings),
    ...(resultNames && { resultNames }),
    ...(written.some((outputs) => outputs.length > 0) && { assumesNoOverlap: true }),
  };
}

/** The results are what the function returns, and all that it stores where its caller can see it. */
function outcomeOf(
  result: Variable,
  written: readonly Output[],
  at: Location,
): { outcome: Expr; resultNames?: string[] } {
  const { type } = result;
  const returned = name(result.name, at);
  if (written.length === 0 && type === VOID) refuse('a function that neither returns nor stores a result', at);
  if (written.length === 0 && baseOf(type).kind !== 'record') return { outcome: returned };
  const part = { name: written.length === 0 ? '' : 'return', type, depth: 0, at };
  const outputs = [...outputsOf(part, returned, [{ pattern: [] }]), ...written];
  const values = outputs.map(({ value }) => value);
  return { outcome: list(values, at), resultNames: outputs.map((output) => output.name) };
}
