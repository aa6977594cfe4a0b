/** A function as a certificate sees it: shared terms over its parameters, with its calls left as calls. */

import type { Rational } from '../../fp754/rational.js';
import type { Relation } from '../../syntax/program.js';
import { LIMITS, Uncovered } from './limits.js';

export const OPERATIONS = ['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt', 'floor', 'min', 'max'] as const;
export type Operation = (typeof OPERATIONS)[number];

export type Shape =
  | { readonly kind: 'input'; readonly index: number }
  /** `exact` if the format holds it. */
  | { readonly kind: 'literal'; readonly value: Rational; readonly exact: boolean }
  | { readonly kind: 'operation'; readonly operation: Operation }
  | { readonly kind: 'call'; readonly callee: Routine }
  /** A conditional: one of its two operands, by its test. */
  | { readonly kind: 'select'; readonly test: Test };

/** Equal terms of a function are one object, and a term's `id` is above those of its parts. */
export type Term = Shape & { readonly id: number; readonly operands: readonly Term[] };
export type Select = Extract<Term, { kind: 'select' }>;

/** `a != b` is written `NOT (a = b)`, into which PVS would turn it in some places and not in others. */
export type Comparison = Exclude<Relation, '!='>;

export type TestShape =
  | { readonly kind: 'compare'; readonly relation: Comparison; readonly left: Term; readonly right: Term }
  | { readonly kind: 'not'; readonly operand: Test }
  | { readonly kind: 'and' | 'or'; readonly left: Test; readonly right: Test };

/** `size` counts its comparisons and connectives, as it is written out. */
export type Test = TestShape & { readonly id: number; readonly size: number };

export interface Routine {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly result: Term;
  /** The conditions that the numeric lemma assumes beyond the ranges. A callee has none. */
  readonly requires: readonly Test[];
  /** The source's names for terms. */
  readonly labels: ReadonlyMap<Term, string>;
}

const isLeaf = ({ kind }: Term): boolean => kind === 'input' || kind === 'literal';

/** The product of a term with itself is enclosed as a square, which is never negative. */
export const operationOf = ({ operation, operands }: Extract<Term, { kind: 'operation' }>): Operation | 'square' =>
  operation === 'mul' && operands[0] === operands[1] ? 'square' : operation;

/** The operands of a test's comparisons. */
export function comparedIn(test: Test): Term[] {
  if (test.kind === 'compare') return [test.left, test.right];
  return test.kind === 'not' ? comparedIn(test.operand) : [test.left, test.right].flatMap(comparedIn);
}

/** The terms that a term mentions, in its test too. */
export const partsOf = (term: Term): readonly Term[] =>
  term.kind === 'select' ? [...comparedIn(term.test), ...term.operands] : term.operands;

/** Everything that `next` leads to from `roots`, parts first. */
export function reachable(roots: readonly Term[], next: (term: Term) => readonly Term[] = partsOf): Term[] {
  const found = new Set(roots);
  for (const term of found) for (const part of next(term)) found.add(part);
  return [...found].sort((p, q) => p.id - q.id);
}

export const termsOf = ({ result, requires }: Routine): Term[] => reachable([...requires.flatMap(comparedIn), result]);

/** A function and all that it calls, callees first. */
export function withCallees(routine: Routine, found = new Set<Routine>()): Set<Routine> {
  for (const term of termsOf(routine)) {
    if (term.kind === 'call' && !found.has(term.callee)) withCallees(term.callee, found);
  }
  return found.add(routine);
}

/** The pairs `[a, b]` with `a <= b` in a run where `test` comes out as `holds`. */
export function orderings(test: Test, holds: boolean): [lesser: Term, greater: Term][] {
  if (test.kind === 'not') return orderings(test.operand, !holds);
  if (test.kind !== 'compare') {
    return holds === (test.kind === 'and') ? [test.left, test.right].flatMap((part) => orderings(part, holds)) : [];
  }
  const { relation, left, right } = test;
  const rising: [Term, Term] = [left, right];
  const falling: [Term, Term] = [right, left];
  if (relation === '==') return holds ? [rising, falling] : [];
  return [holds === relation.startsWith('<') ? rising : falling];
}

/** Terms with more operations than this are named, since an error expression repeats its operands. */
const LONGEST_INLINE = 6;

/**
 * The terms that get a definition of their own, parts first: those that the source names, and those that are shared or
 * long. Every other term is short and stands in one place. A conditional is never written inside an operation or a test.
 */
export function namedTerms(routine: Routine): Set<Term> {
  const terms = termsOf(routine);
  const wanted = new Set([...routine.labels.keys(), ...routine.requires.flatMap(comparedIn)]);
  const used = new Set([routine.result]);
  for (const term of terms) {
    for (const part of partsOf(term)) {
      const isBranch = term.kind === 'select' && term.operands.includes(part);
      if (used.has(part) || (part.kind === 'select' && !isBranch)) wanted.add(part);
      used.add(part);
    }
  }
  const named = new Set<Term>();
  const lengths = new Map<Term, number>();
  for (const term of terms.filter((term) => !isLeaf(term))) {
    const inlined = term.kind === 'select' ? [] : term.operands;
    const length = inlined.reduce((sum, operand) => sum + (lengths.get(operand) ?? 0), 1);
    if (wanted.has(term) || (length > LONGEST_INLINE && term !== routine.result)) named.add(term);
    else lengths.set(term, length);
  }
  if (named.size <= LIMITS.namedTerms) return named;
  throw new Uncovered(
    `a PVS certificate names at most ${LIMITS.namedTerms} terms of one function; move some into functions of their own`,
  );
}
