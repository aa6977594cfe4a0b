/** Computations apart from any graph: equal ones have one number, whichever graph they are in and wherever they stand. */

import { EXACT } from '../../check/kernel/constants.js';
import { isNumeric } from '../../check/ops.js';
import { type Graph, type Inputs, Op, type Rounding } from '../../check/statement.js';
import { type Format, isSubformat } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { isRepresentable } from '../../fp754/values.js';
import { inputName } from '../show/listing.js';

interface Term {
  readonly op: Op;
  readonly operands: readonly number[];
  /** The number that it is in both runs. */
  readonly value?: Rational;
  /** A format that holds its float value. */
  readonly format?: Format;
}

const SYMMETRIC: ReadonlySet<Op> = new Set([Op.ADD, Op.MUL, Op.AND, Op.OR]);

/** What one reader may work out from known operands, where another keeps a node. */
const FOLDED: typeof EXACT = {
  ...EXACT,
  [Op.TRUNC]: (x) => Rational.of(x.sign < 0 ? x.ceil() : x.floor()),
  [Op.FMOD]: (x, y) => (y.sign === 0 ? undefined : x.sub(y.mul(FOLDED[Op.TRUNC]?.(x.div(y), y) as Rational))),
  [Op.NEGATIVE]: (x) => Rational.of(BigInt(x.sign < 0)),
  [Op.ZERO]: (x) => Rational.of(BigInt(x.sign === 0)),
  [Op.NOT]: (x) => Rational.ONE.sub(x),
  [Op.AND]: (x, y) => (x.sign === 0 ? x : y),
  [Op.OR]: (x, y) => (x.sign === 0 ? y : x),
};

const keyOfRounding = (rounding: Rounding | undefined): string =>
  JSON.stringify(rounding && { ...rounding, format: { ...rounding.format, name: '' } }, (_, value) =>
    value instanceof Rational ? `${value}` : value,
  ) ?? '';

export class Terms {
  private readonly all: Term[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly roundingKeys = new Map<Rounding | undefined, string>();

  at(term: number): Term {
    return this.all[term];
  }

  /** `detail` is whatever else tells it from others. */
  of(term: Term, detail = ''): number {
    const key = `${term.op} ${term.operands} ${detail}`;
    const number = this.numbers.get(key) ?? this.all.push(term) - 1;
    this.numbers.set(key, number);
    return number;
  }

  known(value: Rational): number {
    return this.of({ op: Op.LITERAL, operands: [], value }, `${value}`);
  }

  input(name: string, rounding: Rounding | undefined): number {
    return this.of({ op: Op.INPUT, operands: [], format: rounding?.format }, `${this.keyOf(rounding)} ${name}`);
  }

  /** A new term, of which nothing is known but that it has the format of another. */
  nameLike(term: number): number {
    const { op, format } = this.all[term];
    return this.all.push({ op, operands: [], format }) - 1;
  }

  /** A result that a run does not store is still its input, or absent. */
  isUntouched(term: number): boolean {
    return this.all[term].op === Op.INPUT || this.all[term].op === Op.ABSENT;
  }

  /** A literal or an operation, given the terms of its operands. */
  ofNode(graph: Graph, node: number, operands: readonly number[]): number {
    const [op, rounding] = [graph.op[node] as Op, graph.roundings[graph.rounding[node]] as Rounding | undefined];
    const keeps = (x: Rational): boolean =>
      !rounding || (rounding.kind !== 'library' && isRepresentable(x, rounding.format));
    if (op === Op.LITERAL) {
      const literal = graph.literals[graph.a[node]];
      if (typeof literal !== 'string' && keeps(literal)) return this.known(literal);
      return this.of({ op, operands: [], format: rounding?.format }, `${this.keyOf(rounding)} ${literal}`);
    }
    if (op === Op.ABSENT) return this.of({ op, operands });
    const [x, y = x] = operands.map((operand) => this.all[operand]);
    const value = x.value && y.value && FOLDED[op]?.(x.value, y.value);
    if (value && keeps(value)) return this.known(value);
    if (op === Op.NOT && x.op === Op.NOT) return x.operands[0];
    if (op === Op.CAST && rounding?.kind === 'correct' && x.format && isSubformat(x.format, rounding.format))
      return operands[0];
    // A comparison with a known zero tests its other side alone.
    if (op === Op.SUB && !rounding && y.value?.sign === 0) return operands[0];
    if (op === Op.SUB && !rounding && x.value?.sign === 0)
      return this.of({ op: Op.NEG, operands: [operands[1]] }, this.keyOf(undefined));
    if (op === Op.ZERO && x.op === Op.NEG) return this.of({ op, operands: x.operands }, this.keyOf(undefined));
    const ordered = SYMMETRIC.has(op) ? operands.toSorted((p, q) => p - q) : operands;
    const format = isNumeric(op) && rounding?.kind !== 'optional' ? rounding?.format : undefined;
    return this.of({ op, operands: ordered, format }, this.keyOf(rounding));
  }

  private keyOf(rounding: Rounding | undefined): string {
    const key = this.roundingKeys.get(rounding) ?? keyOfRounding(rounding);
    this.roundingKeys.set(rounding, key);
    return key;
  }
}

export function* eachInput({ inputs }: Graph): Generator<[name: string, Inputs]> {
  for (const run of inputs) {
    for (let i = 0; i < run.count; i++) yield [inputName(run.name, i), run];
  }
}

export const inputTerms = (graph: Graph, terms: Terms): number[] =>
  [...eachInput(graph)].map(([name], node) => terms.input(name, graph.roundings[graph.rounding[node]]));

/** The translation wrote a `throw` as the root of -1. */
export const isThrow = (terms: Terms, op: Op, [operand]: readonly number[]): boolean =>
  op === Op.SQRT && terms.at(operand).value?.sign === -1;

/** These cannot fail unless they round. */
const TOTAL: ReadonlySet<Op> = new Set([
  Op.CAST,
  Op.NEG,
  Op.ABS,
  Op.ADD,
  Op.SUB,
  Op.MUL,
  Op.MIN,
  Op.MAX,
  Op.FLOOR,
  Op.CEIL,
  Op.TRUNC,
]);

/** `term` is what the node has been simplified to. */
export const mayFail = ({ op, rounding, bodyStart }: Graph, node: number, term: Term): boolean =>
  term.op === op[node] && isNumeric(term.op) && node >= bodyStart && (rounding[node] >= 0 || !TOTAL.has(term.op));
