/** Between a function's parameters, which may be records and pointers, and the numbers that go in and come out. */

import type { Format } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { compare } from '../build.js';
import { SourceError } from '../errors.js';
import type { Expr, Location, Parameter } from '../program.js';
import { byPosition, type Placed, type PlacedNote } from './shapes.js';
import { exact, index, list, mapElements, name, unset } from './terms.js';
import { baseOf, filled, formatAround, type IntegerType, limitsOf, type Type } from './types.js';
import { refuse } from './unsupported.js';

/** A parameter or a result, or a part of one that is `depth` steps down. */
export interface Part {
  readonly name: string;
  readonly type: Type;
  readonly depth: number;
  readonly at: Location;
}

export interface Use extends Placed {
  readonly write: boolean;
}

export function lengthOfPart({ name, type, at }: Omit<Part, 'depth'>): number {
  if (type.kind === 'array' && type.length !== undefined) return type.length;
  return refuse(`the array \`${name}\` of unknown length (give it as in \`@range ${name}[8] [0, 1]\`)`, at);
}

/** A pointer to one thing goes by the name of that thing. */
const isLone = (type: Type): boolean => type.kind === 'array' && type.pointer === true && type.length === 1;

function partsOf(part: Part): Part[] {
  const { name, type, at } = part;
  const depth = part.depth + 1;
  if (type.kind === 'record') {
    return type.fields.map((field) => ({
      name: name ? `${name}.${field.name}` : field.name,
      type: field.type,
      depth,
      at,
    }));
  }
  if (type.kind !== 'array') return [];
  const nameOf = (i: number): string => (isLone(type) ? name : `${name}[${i}]`);
  return Array.from({ length: lengthOfPart(part) }, (_, i) => ({ name: nameOf(i), type: type.element, depth, at }));
}

/** Collects the inputs of a function whose own format is `own`. */
export class Inputs {
  readonly parameters: Parameter[] = [];

  /** Where the function is `annotated`, a Boolean needs no range, and a number that it never reads is no input. */
  constructor(
    private readonly own: Format,
    private readonly annotated: boolean,
  ) {}

  /** The first value of a part. One that has no range, and is written before it is read, is only an output. */
  firstValue(part: Part, notes: readonly PlacedNote[], uses: readonly Use[]): Expr {
    const { type, depth, at } = part;
    const base = baseOf(type);
    const varies = notes.some(({ pattern }) => pattern.slice(depth).some((position) => position !== undefined));
    if (base.kind === 'opaque') return unset(base.construct, at);
    if (base.kind === 'record' || varies || isLone(type)) {
      const [notesAt, usesAt] = [byPosition(notes, depth), byPosition(uses, depth)];
      return list(
        partsOf(part).map((inner, i) => this.firstValue(inner, notesAt(i), usesAt(i))),
        at,
      );
    }
    const isPlain = depth === 0 && type === base && !this.annotated;
    if (notes.length > 0 || uses[0]?.write === false || isPlain) return this.add(part, mostSpecific(notes));
    shapeOf(part);
    return filled(
      type,
      () => unset(`a path that uses or returns \`${part.name}\` without setting it (give it a @range)`, at),
      at,
    );
  }

  private add(part: Part, note: PlacedNote | undefined): Expr {
    const { type, at } = part;
    const base = baseOf(type);
    const shape = shapeOf(part);
    const isBoolean = base.kind === 'boolean';
    const range = note?.range ?? (isBoolean && this.annotated ? { lo: Rational.ZERO, hi: Rational.ONE } : undefined);
    if (note && base.kind === 'integer') checkFits(note, base);
    this.parameters.push({
      at,
      name: part.name,
      ...(base.kind === 'integer' && { precision: formatAround(base) }),
      ...(base.kind === 'float' && base.format !== this.own && { precision: base.format }),
      ...(shape.length > 0 && { shape }),
      ...((base.kind !== 'float' || note?.whole) && { whole: true }),
      ...(range && { ranges: [range] }),
      ...(note?.error && { error: note.error }),
    });
    const input = name(part.name, at);
    return isBoolean ? truthOf(input, shape.length, at) : input;
  }
}

function checkFits({ range, at }: PlacedNote, type: IntegerType): void {
  const [least, greatest] = limitsOf(type);
  if (range.lo.floor() < least - (range.loOpen ? 1n : 0n) || range.hi.ceil() > greatest + (range.hiOpen ? 1n : 0n)) {
    throw new SourceError(`this range is wider than its type; keep it within [${least}, ${greatest}]`, at);
  }
}

function shapeOf(part: Part): number[] {
  return part.type.kind === 'array' ? [lengthOfPart(part), ...shapeOf({ ...part, type: part.type.element })] : [];
}

function truthOf(numbers: Expr, rank: number, at: Location): Expr {
  if (rank === 0) return compare('!=', numbers, exact(0, at), at);
  return mapElements(numbers, (element) => truthOf(element, rank - 1, at), at);
}

function mostSpecific(notes: readonly PlacedNote[]): PlacedNote | undefined {
  const specificity = ({ pattern }: Placed): number => pattern.filter((position) => position !== undefined).length;
  return notes.toSorted((a, b) => specificity(a) - specificity(b)).at(-1);
}

export interface Output {
  readonly name: string;
  readonly value: Expr;
}

/** The scalars of a part that `writes` may have set. */
export function outputsOf(part: Part, value: Expr, writes: readonly Placed[]): Output[] {
  const { type, depth, at } = part;
  if (writes.length === 0 || type.kind === 'opaque') return [];
  if (type.kind !== 'array' && type.kind !== 'record') return [{ name: part.name, value }];
  const writesAt = byPosition(writes, depth);
  return partsOf(part).flatMap((inner, i) => outputsOf(inner, index(value, [exact(i, at)], at), writesAt(i)));
}
