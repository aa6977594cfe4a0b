/** A function of JavaScript or C. It has no expression for a body: the machine runs it, and emits its graph. */

import type { Definition, Expr, Heading, Program } from '../syntax/program.js';
import type { Fuel, Graph } from './graph.js';
import type { Given } from './unfold/inputs.js';
import type { UnfoldSettings } from './unfold/settings.js';

/** An expression in a function's scope. Its built-in functions are recognised, and its other names may be open. */
export interface Aside {
  readonly expr: Expr;
  /** For messages, such as `the specification`. */
  readonly what: string;
}

export interface Request {
  readonly settings: UnfoldSettings;
  readonly fuel: Fuel;
  /** Set where the graph is for one evaluation, rather than for a bound. */
  readonly given?: Given;
  /** Takes the place of the body, and is read over the reals. */
  readonly aside?: Aside;
}

export interface Routine extends Heading {
  /** Its path, such as `jStat.normal.cdf`. Any dotted suffix of that selects it. */
  readonly qualifiedName: string;
  /** It gets a result only when it is asked for by name. */
  readonly unlisted: boolean;
  readonly annotated: boolean;
  readonly hasState?: boolean;
  /** Its parameters, in order. */
  readonly formals: readonly string[];
  /** What a `@range` for the first of them might name, such as `v[4]` or `p->x`. */
  firstSubject(): string;
  /** For C: the target, and whether the compiler may fuse a product into a sum. */
  readonly compiler?: { readonly target: string; readonly contracts: boolean };
  /** Whether the name of an input may start with this word: a parameter, `this`, or a variable around it. */
  sees(name: string): boolean;
  unfold(request: Request): Graph;
}

export type AnyFunction = Definition | Routine;
export type AnyProgram = Program<AnyFunction>;

export const isRoutine = (subject: AnyFunction): subject is Routine => 'unfold' in subject;

export const declaresState = (subject: AnyFunction): boolean =>
  isRoutine(subject) ? subject.hasState === true : subject.parameters.some(({ state }) => state);

export const formalsOf = (subject: AnyFunction): readonly string[] =>
  isRoutine(subject) ? subject.formals : subject.parameters.map(({ name }) => name);
