/**
 * Terms over the reals. They are shared: equal terms are one object, so `===` compares them and a term that is
 * exponentially large as a tree stays small. Rounding appears only as a function that no law looks into.
 */

import { bitLength, Rational } from '../fp754/rational.js';

interface Shared {
  readonly id: number;
  /** The number of symbols in the term written out as a tree. A long number counts as several. */
  readonly size: number;
  readonly operands: readonly Term[];
}

/** An operator is one of the signs used below, or the name of a function or, without operands, of a constant. */
export type Term = Shared &
  (
    | { readonly kind: 'number'; readonly value: Rational }
    | { readonly kind: 'variable'; readonly name: string }
    | { readonly kind: 'apply'; readonly operator: string }
  );

const table = new Map<string, WeakRef<Term>>();
const sweeper = new FinalizationRegistry<string>((key) => {
  if (table.get(key)?.deref() === undefined) table.delete(key);
});
let nextId = 0;

function share(key: string, create: (id: number) => Term): Term {
  const found = table.get(key)?.deref();
  if (found) return found;
  const term = create(nextId++);
  table.set(key, new WeakRef(term));
  sweeper.register(term, key);
  return term;
}

const BITS_PER_SYMBOL = 32;
const sizeOf = ({ num, den }: Rational): number => Math.ceil((bitLength(num) + bitLength(den)) / BITS_PER_SYMBOL);

export const number = (value: Rational): Term =>
  share(`#${value}`, (id) => ({ id, size: sizeOf(value), operands: [], kind: 'number', value }));

export const variable = (name: string): Term =>
  share(`$${name}`, (id) => ({ id, size: 1, operands: [], kind: 'variable', name }));

export function apply(operator: string, ...operands: Term[]): Term {
  const size = operands.reduce((sum, operand) => sum + operand.size, 1);
  const key = `(${operands.map(({ id }) => id)})${operator}`;
  return share(key, (id) => ({ id, size, operands, kind: 'apply', operator }));
}

export const [ZERO, ONE, TWO] = [0n, 1n, 2n].map((n) => number(Rational.of(n)));
export const [TRUE, FALSE] = [apply('true'), apply('false')];

const unary =
  (operator: string) =>
  (x: Term): Term =>
    apply(operator, x);
const binary =
  (operator: string) =>
  (x: Term, y: Term): Term =>
    apply(operator, x, y);

export const [neg, abs, not] = ['neg', 'abs', 'not'].map(unary);
export const [add, sub, mul, div, power, min, max] = ['+', '-', '*', '/', '^', 'min', 'max'].map(binary);
export const [less, atMost, equal, unequal, and, or] = ['<', '<=', '==', '!=', 'and', 'or'].map(binary);

export const operatorOf = (term: Term): string | undefined => (term.kind === 'apply' ? term.operator : undefined);

export const withOperands = (term: Term, operands: readonly Term[]): Term =>
  term.kind === 'apply' ? apply(term.operator, ...operands) : term;

/** The distinct subterms, each after its operands. Those that `skip` accepts are left out, with what only they contain. */
export function subterms(roots: readonly Term[], skip: (term: Term) => boolean = () => false): Term[] {
  const finished = new Set<Term>();
  const isDone = (term: Term): boolean => finished.has(term) || skip(term);
  const pending = roots.toReversed();
  for (let term = pending.at(-1); term !== undefined; term = pending.at(-1)) {
    const operand = isDone(term) ? undefined : term.operands.find((candidate) => !isDone(candidate));
    if (operand !== undefined) pending.push(operand);
    else if (!isDone(pending.pop() as Term)) finished.add(term);
  }
  return [...finished];
}
