/**
 * Conversions, after Paulson, "A higher-order implementation of rewriting" (1983): a conversion turns a term into an
 * equal one or fails, and combinators build a simplifier out of small ones.
 */

import { operatorOf, subterms, type Term, variable, withOperands } from './term.js';

/** Fails by giving `undefined`. */
export type Conversion = (term: Term) => Term | undefined;

/** The first conversion that succeeds: `FIRST_CONV`. */
export const firstOf =
  (...conversions: readonly Conversion[]): Conversion =>
  (term) => {
    for (const conversion of conversions) {
      const converted = conversion(term);
      if (converted !== undefined) return converted;
    }
    return undefined;
  };

/** Succeeds only where the result is smaller than the term, which makes any conversion safe to repeat. */
export const shrinking =
  (conversion: Conversion): Conversion =>
  (term) => {
    const converted = conversion(term);
    return converted !== undefined && converted.size < term.size ? converted : undefined;
  };

export const onlyIf =
  (applies: (term: Term) => boolean, conversion: Conversion): Conversion =>
  (term) =>
    applies(term) ? conversion(term) : undefined;

/**
 * Converts operands first, then the term, then whatever that gives, until the conversion applies nowhere:
 * `REDEPTH_CONV`. Each distinct subterm is converted once, however often it occurs and however deep it lies.
 */
export function everywhere(conversion: Conversion): (term: Term) => Term {
  const normalForms = new WeakMap<Term, Term>();
  const normalOf = (term: Term): Term => normalForms.get(term) as Term;
  return function normalise(root: Term): Term {
    for (const term of subterms([root], (subterm) => normalForms.has(subterm))) {
      const inner = withOperands(term, term.operands.map(normalOf));
      const converted = normalForms.has(inner) ? undefined : conversion(inner);
      const normal = converted === undefined ? (normalForms.get(inner) ?? inner) : normalise(converted);
      normalForms.set(term, normal).set(normal, normal);
    }
    return normalOf(root);
  };
}

const PATTERN_VARIABLES = ['x', 'y', 'z'].map(variable);

type Substitution = Map<Term, Term>;

function match(pattern: Term, term: Term, substitution: Substitution): boolean {
  if (pattern.kind === 'number') return pattern === term;
  if (pattern.kind === 'variable') {
    if (!substitution.has(pattern)) substitution.set(pattern, term);
    return substitution.get(pattern) === term;
  }
  if (pattern.operator !== operatorOf(term) || pattern.operands.length !== term.operands.length) return false;
  return pattern.operands.every((operand, i) => match(operand, term.operands[i], substitution));
}

const instantiate = (pattern: Term, substitution: Substitution): Term =>
  substitution.get(pattern) ??
  withOperands(
    pattern,
    pattern.operands.map((operand) => instantiate(operand, substitution)),
  );

/** An equation between two terms in up to three variables. */
export type Law = (x: Term, y: Term, z: Term) => readonly [left: Term, right: Term];

/** Replaces an instance of a law's left side by its right side: `REWRITE_CONV`. */
export function rewrite(law: Law): Conversion {
  const [x, y, z] = PATTERN_VARIABLES;
  const [left, right] = law(x, y, z);
  return (term) => {
    if (operatorOf(term) !== operatorOf(left)) return undefined;
    const substitution: Substitution = new Map();
    return match(left, term, substitution) ? instantiate(right, substitution) : undefined;
  };
}
