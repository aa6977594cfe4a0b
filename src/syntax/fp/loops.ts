/** A loop assigns to variables that are already in scope. Here its assignments become accumulators. */

import { letIn, variable } from '../build.js';
import type { Accumulator, Binding, Expr, Location } from '../program.js';

export type Loop = Expr & { readonly kind: 'while' | 'for' | 'tensor' };

const STATE = '#state';

/** `build` is given the accumulators, and a way to bring the variables' current values into an expression's scope. */
export function loopOver(
  assignments: readonly Binding[],
  at: Location,
  build: (accumulators: Accumulator[], inScope: (expr: Expr) => Expr) => Loop,
): Expr {
  const names = [...new Set(assignments.flatMap(({ name }) => name))];
  const carry = (name: string, update: Expr): Accumulator => ({ name, initial: variable(name, at), update });
  if (names.length === assignments.length && assignments.every(({ name }) => typeof name === 'string')) {
    return build(
      assignments.map(({ value }, i) => carry(names[i], value)),
      (expr) => expr,
    );
  }
  // An accumulator has one name and one update, so anything richer carries all the variables in one tuple.
  const pack: Expr = { at, kind: 'array', elements: names.map((name) => variable(name, at)) };
  const unpack: Binding = { name: names, value: variable(STATE, at) };
  const loop = build([carry(STATE, letIn([unpack, ...assignments], pack, at))], (expr) => letIn([unpack], expr, at));
  return letIn([{ name: STATE, value: pack }], loop, at);
}
