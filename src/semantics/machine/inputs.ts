/** The inputs of a routine's graph. A walker makes them as it builds the arguments, and later as the function reads on. */

import { toDecimal } from '../../fp754/decimal.js';
import { binary64, type Format, isSubformat } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { largestFinite, roundUnbounded } from '../../fp754/round.js';
import { SourceError } from '../../syntax/errors.js';
import type { Location, Precision, Range } from '../../syntax/program.js';
import { quote, suggest } from '../../syntax/wording.js';
import type { Input } from '../graph.js';
import type { Request } from '../routine.js';
import { compare } from '../unfold/conditions.js';
import { type DeclaredInput, knownInput } from '../unfold/inputs.js';
import type { End } from './annotations.js';
import { Description, type Mention, type Note, parseInputName, type Rank } from './descriptions.js';
import type { Machine } from './machine.js';
import { inAnyCall, startAt } from './state.js';
import { Latent, type Scalar, type Value } from './values.js';

export interface InputType {
  /** The function's own, if missing. */
  readonly precision?: Precision;
  readonly whole?: boolean;
  /** What an integer type holds. */
  readonly limits?: readonly [least: bigint, greatest: bigint];
}

const lesser = (p: Rational, q: Rational): Rational => (p.compare(q) <= 0 ? p : q);
const greater = (p: Rational, q: Rational): Rational => (p.compare(q) >= 0 ? p : q);

/** What a number becomes in a format, directly and by way of a double, as a literal of C does. They differ only near ties. */
function storedIn(format: Precision, x: Rational): [Rational, Rational] {
  if (format === 'real' || x.abs().compare(largestFinite(format)) > 0) return [x, x];
  const nearest = (value: Rational, to: Format): Rational => roundUnbounded(value, to, 'nearestEven');
  return [nearest(x, format), nearest(isSubformat(format, binary64) ? nearest(x, binary64) : x, format)];
}

/**
 * An end is the number that the program would have: a closed range takes that float in, and an open one leaves it out.
 * Without a `format`, as in version 1, it is the real number.
 */
function rangeOf(
  { ends, loOpen, hiOpen, at }: Note,
  format: Precision | undefined,
  isExact: boolean,
): Range | undefined {
  if (!ends) return undefined;
  const [lo, hi] = ends;
  if (lo.real[0].compare(hi.real[1]) > 0) {
    const [from, to] = [lo.real[0], hi.real[1]].map((end) => toDecimal(end, 17));
    throw new SourceError(`the range from ${from} to ${to} is reversed; put the smaller end first`, at);
  }
  if (!format) return { lo: lo.real[0], hi: hi.real[1], loOpen, hiOpen };
  const floatLo = lesser(...storedIn(format, lo.float[0]));
  const floatHi = greater(...storedIn(format, hi.float[1]));
  return {
    lo: loOpen ? (isExact ? floatLo : lo.real[0]) : lesser(lo.real[0], floatLo),
    hi: hiOpen ? (isExact ? floatHi : hi.real[1]) : greater(hi.real[1], floatHi),
    ...((loOpen || hiOpen) && { loOpen, hiOpen }),
  };
}

function checkFits(
  { lo, hi, loOpen, hiOpen }: Range,
  [least, greatest]: readonly [bigint, bigint],
  at: Location,
): void {
  if (lo.floor() >= least - (loOpen ? 1n : 0n) && hi.ceil() <= greatest + (hiOpen ? 1n : 0n)) return;
  throw new SourceError(`this range is wider than its type; keep it within [${least}, ${greatest}]`, at);
}

export class Inputs {
  readonly declared: (DeclaredInput & { readonly rank: Rank })[] = [];
  /** Optional parameters that were taken to be left out, and fields that were taken to be absent, as they are read. */
  readonly defaults = new Set<string>();
  readonly absent = new Set<string>();
  /** What else was taken for granted, as clauses. */
  readonly others = new Set<string>();
  /** The states whose type holds only whole numbers. */
  readonly typed = new Set<number>();
  /** The type of each state, by its name. */
  readonly states = new Map<string, 'number' | 'Boolean'>();
  private readonly mentions = new Map<string, Mention[]>();
  private readonly described = new Set<string>();

  constructor(
    private readonly m: Machine,
    private readonly request: Request,
    private readonly notes: readonly Note[],
    /** What a state holds before the first call. */
    private readonly initialOf: (part: Description) => End | undefined = () => undefined,
  ) {
    const { settings, given } = request;
    for (const name of new Set([...(settings.ranges?.keys() ?? []), ...(given?.keys() ?? [])])) {
      const [root, ...selectors] = parseInputName(name);
      const mention = { selectors, range: settings.ranges?.get(name) };
      if (!this.mentions.get(root)?.push(mention)) this.mentions.set(root, [mention]);
    }
  }

  get hasState(): boolean {
    return this.notes.some(({ isState }) => isState);
  }

  /** The variables that ranges or options name, and that `describe` has not been asked about. */
  get remaining(): string[] {
    const names = new Set([...this.notes.map(({ subject }) => subject), ...this.mentions.keys()]);
    return [...names].filter((name) => !this.described.has(name));
  }

  /** Inputs are listed in the order in which their variables are described. */
  describe(name: string, at: Location): Description {
    const notes = this.notes.filter(({ subject }) => subject === name);
    return Description.of(name, this.described.add(name).size, at, notes, this.mentions.get(name) ?? []);
  }

  /** Refuses a range on a variable that was never described. */
  requireDescribed(formals: readonly string[]): void {
    const stray = this.notes.find(({ subject }) => !this.described.has(subject));
    if (!stray) return;
    const otherwise = formals.length > 0 ? `its parameters are ${formals.join(', ')}` : 'it has none';
    const advice = suggest(stray.subject, formals, otherwise);
    throw new SourceError(`${quote(stray.subject)} is not a parameter of the function; ${advice}`, stray.subjectAt);
  }

  /** A number among the arguments. One that nothing describes is `Latent`: store it in a cell, or resolve it. */
  number(part: Description, type: InputType = {}): Value {
    if (part.isDescribed) return this.declare(part, type);
    let input: Scalar | undefined;
    const declareOnce = (): Scalar => {
      input ??= this.declare(part, type);
      return input;
    };
    return new Latent(declareOnce, true);
  }

  /** A Boolean needs no range. */
  boolean(part: Description): Value {
    const { m } = this;
    const either = { lo: Rational.ZERO, hi: Rational.ONE };
    const x = this.declare(part, { whole: true }, either);
    if (this.states.has(part.name)) this.states.set(part.name, 'Boolean');
    // The comparison is made where it is read, since the precondition and the body share no node.
    return new Latent(() => m.forks.inSight(compare(m.scope, '!=', x, Rational.ZERO, part.at)), false);
  }

  private declare(part: Description, type: InputType, fallback?: Range): Scalar {
    const { m } = this;
    const { contexts, settings } = m.unfolding;
    const { name, rank, at, note, override } = part;
    const context = contexts.annotate(contexts.own, { precision: type.precision }, at);
    const whole = type.whole === true || note?.whole === true;
    const rounded = settings.inputs === 'rounded' && context.precision !== 'real';
    const format = settings.version === 1 ? undefined : type.whole ? 'real' : context.precision;
    const written = note && rangeOf(note, format, !rounded && !note.error?.sign);
    if (note && written && type.limits) checkFits(written, type.limits, note.at);
    const state = note?.isState ? {} : undefined;
    const start = note?.isState && !override && !written && startAt(this.initialOf(part), context, part);
    const input: Input = { name, range: override ?? written ?? fallback, whole, rounded, error: note?.error, ...start };
    const node = m.builder.input(context.rounding, whole && !input.error?.sign, at);
    const declared = { node, input, context, overridden: override !== undefined, rank, state };
    this.declared.push(declared);
    m.enclosures.inputs.set(node, state ? inAnyCall(input, fallback ? [0n, 1n] : type.limits) : input);
    if (state && type.whole) this.typed.add(node);
    if (state) this.states.set(name, 'number');
    if (state) return node;
    // An integer type has only one zero.
    const zero = type.limits && !this.request.given ? m.enclosures.valueOf(node) : undefined;
    return knownInput(declared, this.request.given) ?? zero ?? node;
  }
}
