/**
 * Turns statements into one expression. An assignment binds its variable's name again, so what follows a statement is
 * simply an expression in those names, and a block is translated from its last statement to its first.
 *
 * What follows is never copied unless it is small, which keeps the result, and its unfolding, linear in the source.
 */

import { boolean, letIn } from '../build.js';
import type { Binding, Expr } from '../program.js';
import { type Block, type Flow, flowOf, type Label, type Statement } from './statement.js';
import { conditional, freeNames, list, name, partsOf } from './terms.js';

/** Where the functions that stand for loops go. */
export interface Helpers {
  reserve(hint: string): string;
  define(identifier: string, parameters: readonly string[], body: Expr): void;
}

interface Surroundings {
  readonly helpers: Helpers;
  /** What follows each enclosing block. */
  readonly exits: ReadonlyMap<Label, Expr>;
  /** Expressions that do no more than hand variables on, however many. */
  readonly handovers: WeakSet<Expr>;
  readonly inLoop: boolean;
}

type Compound = Extract<Statement, { kind: 'if' | 'loop' | 'block' }>;

/** The most nodes that are copied to spare a flag. */
const SMALL = 48;

/** The value of `outcome` once `body` has ended or left the block `label`. */
export function translate(body: Block, label: Label, outcome: Expr, helpers: Helpers): Expr {
  const exits = new Map([[label, outcome]]);
  return sequence(body, outcome, { helpers, exits, handovers: new WeakSet([outcome]), inLoop: false });
}

function sequence(block: Block, after: Expr, around: Surroundings): Expr {
  let rest = after;
  let reversed: Binding[] = [];
  const flush = (): Expr => letIn(reversed.reverse(), rest, reversed[0]?.value.at);
  for (const statement of block.toReversed()) {
    if ('name' in statement) {
      if (reversed.length === 0 && rest.kind === 'name' && rest.name === statement.name) rest = statement.value;
      else reversed.push({ name: statement.name, value: statement.value });
    } else {
      rest = statement.kind === 'exit' ? following(statement.label, around) : compound(statement, flush(), around);
      reversed = [];
    }
  }
  return flush();
}

function following(label: Label, { exits }: Surroundings): Expr {
  return exits.get(label) as Expr;
}

/** The rest goes inside a statement that jumps, where its tests guard it, if there is just one place for it. */
function compound(statement: Compound, rest: Expr, around: Surroundings): Expr {
  const flow = flowOf(statement);
  // Each step of a loop is a place where it may end, and an outer loop's next step must not be unfolded at every one.
  const once = flow.ends === 0 || (flow.ends === 1 && !(statement.kind === 'loop' && around.inLoop));
  const inside = flow.exits.size > 0 && (once || around.handovers.has(rest) || isSmall(rest));
  return inside ? enclose(statement, rest, around) : rejoin(statement, flow, rest, around);
}

function enclose(statement: Compound, rest: Expr, around: Surroundings): Expr {
  switch (statement.kind) {
    case 'if': {
      const { condition, whenTrue, whenFalse, at } = statement;
      return conditional(condition, sequence(whenTrue, rest, around), sequence(whenFalse, rest, around), at);
    }
    case 'block':
      return sequence(statement.body, rest, { ...around, exits: new Map(around.exits).set(statement.label, rest) });
    case 'loop':
      return recursion(statement, rest, around);
  }
}

/** The statement yields the variables that it assigns, with a flag for each block that it may leave. */
function rejoin(statement: Compound, flow: Flow, rest: Expr, around: Surroundings): Expr {
  const { at } = statement;
  const labels = [...flow.exits.keys()];
  const flags = labels.map((_, i) => `%left${i}`);
  const names = [...flags, ...flow.assigned];
  const handover = (left?: Label): Expr => {
    const values = names.map((each, i) => (i < labels.length ? boolean(labels[i] === left, at) : name(each, at)));
    const expr = values.length === 1 ? values[0] : list(values, at);
    around.handovers.add(expr);
    return expr;
  };
  const pattern = names.length === 1 ? names[0] : names;
  const within = { ...around, exits: new Map(labels.map((label) => [label, handover(label)])) };
  const value =
    statement.kind === 'loop' && labels.length === 0
      ? iteration(statement, pattern, handover(), within)
      : enclose(statement, handover(), within);
  if (rest.kind === 'name' && rest.name === pattern) return value;
  const dispatch = labels.reduceRight(
    (otherwise, label, i) => conditional(name(flags[i], at), following(label, around), otherwise, at),
    rest,
  );
  return letIn([{ name: pattern, value }], dispatch, at);
}

type Loop = Extract<Statement, { kind: 'loop' }>;

/** A loop that only its own test ends. */
function iteration(
  { condition, body, at }: Loop,
  pattern: Binding['name'],
  variables: Expr,
  around: Surroundings,
): Expr {
  const state = name('%state', at);
  const unpacked = (expr: Expr): Expr => letIn([{ name: pattern, value: state }], expr, at);
  const accumulators = [{ name: '%state', initial: variables, update: unpacked(sequence(body, variables, around)) }];
  return { kind: 'while', sequential: false, condition: unpacked(condition), accumulators, body: state, at };
}

/** A loop that is left from within is a function that calls itself last. Its counter stays a constant in every step. */
function recursion({ condition, body, at }: Loop, rest: Expr, around: Surroundings): Expr {
  const callee = around.helpers.reserve('loop');
  const operands: Expr[] = [];
  const call: Expr = { kind: 'call', callee, operands, at };
  const step = sequence(body, call, { ...around, inLoop: true });
  const whole = condition.kind === 'boolean' && condition.value ? step : conditional(condition, step, rest, at);
  const parameters = [...freeNames(whole)];
  for (const parameter of parameters) operands.push(name(parameter, at));
  around.helpers.define(callee, parameters, whole);
  return call;
}

/** Whether the expression is a few operations, also when unfolded. */
function isSmall(expr: Expr): boolean {
  const pending = [expr];
  for (let seen = 0; seen < pending.length; seen++) {
    const next = pending[seen];
    if (next.kind === 'call' || next.kind === 'while' || pending.length > SMALL) return false;
    for (const part of partsOf(next)) if (part.kind !== 'binder') pending.push(part);
  }
  return true;
}
