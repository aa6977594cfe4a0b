/** What a claim rests on, read off the graph that it is proved of. */

import { toDecimal, toExactString } from '../fp754/decimal.js';
import type { Rational } from '../fp754/rational.js';
import { isElementary } from './ops.js';
import { type Accuracy, type Extent, type Graph, Op, type Rounding, type Settings } from './statement.js';

export interface Assumptions {
  /** Every format, and every mode, in which the float run rounds. */
  readonly format: string;
  readonly rounding: string;
  readonly inputs: 'exact' | 'rounded' | 'mixed';
  /** The accuracy of each library function, 0.5 if correctly rounded, or one figure for all; null if none is used. */
  readonly libmUlps: string | null;
  /** All else that is assumed of those functions, in words, if anything is. */
  readonly libmFacts?: readonly string[];
  /** Whether some product may be fused into a sum. */
  readonly contraction: boolean;
  /** The arrays, objects and pointers that the function is given are distinct. */
  readonly overlap?: 'none';
  /** The optional parameters that are left out, and the fields that are absent. */
  readonly defaults?: readonly string[];
  readonly absent?: readonly string[];
  /** Clauses about code that was not read. */
  readonly others?: readonly string[];
  /** For C: what it was compiled for. */
  readonly target?: string;
}

const LONGEST_NUMBER = 800;
const texts = new WeakMap<Rational, string>();

/** Exact unless that would fill a page. It is written once, however often a program names it. */
export function numberText(x: Rational): string {
  const exact = texts.get(x) ?? toExactString(x);
  const text = exact.length > LONGEST_NUMBER ? `about ${toDecimal(x, 40)}` : exact;
  texts.set(x, text);
  return text;
}

const listed = (items: readonly string[]): string => [...new Set(items)].join(', ');

function ulpsOf(rounding: Rounding): string {
  return rounding.kind === 'library' ? numberText(rounding.ulps) : '0.5';
}

/** A whole power is a cast of its exact value, and a `hypot` the root of an exact sum. */
const functionName = (op: Op): string => (op === Op.CAST ? 'pow' : op === Op.SQRT ? 'hypot' : Op[op].toLowerCase());

function factsOf({ floors, ceilings, far }: Accuracy): string[] {
  const side = (relation: string, landmarks: readonly number[]): string[] =>
    landmarks.length > 0 ? [`${relation} ${landmarks.join(' or ')}`] : [];
  const sides = [...side('below', floors), ...side('above', ceilings)];
  return [
    ...(far ? [`within ${numberText(far.ulps)} ulps where the last operand is past ${numberText(far.beyond)}`] : []),
    ...(sides.length > 0 ? [`never ${sides.join(', nor ')}, unless the exact result is`] : []),
  ];
}

interface Use {
  readonly op: Op;
  readonly rounding: Rounding;
}

/** Each fact once, after the functions of which it is assumed. */
function libraryFacts(uses: readonly Use[]): string[] {
  const subjects = new Map<string, Set<string>>();
  for (const { op, rounding } of uses) {
    for (const fact of rounding.kind === 'library' ? factsOf(rounding) : []) {
      subjects.set(fact, (subjects.get(fact) ?? new Set<string>()).add(functionName(op)));
    }
  }
  return [...subjects].map(([fact, names]) => `${listed([...names])}: ${fact}`);
}

export function assumptionsOf(graph: Graph): Assumptions {
  const used = new Map<number, Use>();
  for (let n = 0; n < graph.size; n++) {
    const op = graph.op[n];
    const index = graph.rounding[n];
    if (index < 0 || (n >= graph.inputCount && n < graph.bodyStart) || used.has((index << 8) | op)) continue;
    used.set((index << 8) | op, { op, rounding: graph.roundings[index] });
  }
  const roundings = [...used.values()].map(({ rounding }) => rounding);
  const library = [...used.values()].filter(({ op, rounding }) => isElementary(op) || rounding.kind === 'library');
  const figures = library.map(({ rounding }) => ulpsOf(rounding));
  const accuracies = library.map(({ op }, i) => `${functionName(op)}=${figures[i]}`);
  const libmFacts = libraryFacts(library);
  const isRounded = graph.inputs.filter(({ whole, rounded }) => rounded || !whole).map(({ rounded }) => rounded);
  const { noOverlap, defaults = [], absent = [], others = [] } = graph.premises ?? {};
  return {
    format: listed(roundings.map(({ format }) => format.name)) || 'real',
    rounding: listed(roundings.map(({ mode }) => mode)) || 'none',
    inputs: !isRounded.includes(true) ? 'exact' : isRounded.includes(false) ? 'mixed' : 'rounded',
    libmUlps: listed(new Set(figures).size > 1 ? accuracies : figures) || null,
    ...(libmFacts.length > 0 && { libmFacts }),
    contraction: roundings.some(({ kind }) => kind === 'optional'),
    ...(noOverlap && { overlap: 'none' }),
    ...(defaults.length > 0 && { defaults }),
    ...(absent.length > 0 && { absent }),
    ...(others.length > 0 && { others }),
  };
}

const MOST_RANGES = 8;

/** The inputs that a claim covers, in brief. */
export function domainOf({ inputs, precondition, results }: Graph): string[] {
  const fed = new Set(results.map(({ feeds }) => feeds));
  const ranges = inputs.slice(0, MOST_RANGES).map(({ name, first, count, range, whole, error }) => {
    const names = `${fed.has(first) ? 'state ' : ''}${name}${count > 1 ? ` and the next ${count - 1}` : ''}${whole ? ': int' : ''}`;
    return `${names} in ${rangeText(range)}${error.sign === 0 ? '' : ` +- ${numberText(error)}`}`;
  });
  return [
    ...ranges,
    ...(inputs.length > MOST_RANGES ? ['the other ranges that `show` lists'] : []),
    ...(precondition >= 0 ? ['the precondition that `show` lists'] : []),
  ];
}

export function rangeText({ lo, hi, loOpen, hiOpen }: Extent): string {
  return `${loOpen ? '(' : '['}${lo ? numberText(lo) : '-inf'}, ${hi ? numberText(hi) : 'inf'}${hiOpen ? ')' : ']'}`;
}

/** What took the place of the source's own declarations. The claims are about the graph, which has them applied. */
export function overridesOf({ format, mode, ranges, spec }: Settings): string[] {
  return [
    ...(format ? [`format ${format.name}`] : []),
    ...(mode ? [`rounding ${mode}`] : []),
    ...[...ranges].map(([name, range]) => `${name} in ${rangeText(range)}`),
    ...(spec === undefined ? [] : [`spec ${spec}`]),
  ];
}
