/** The state of one unfolding, and what an expression sees of it. */

import type { Heading } from '../../syntax/program.js';
import { type Fuel, SHORT_CIRCUITS } from '../graph.js';
import { Builder } from './builder.js';
import type { Calls } from './calls.js';
import { Contexts, type RoundingContext } from './contexts.js';
import { Effort } from './limits.js';
import type { UnfoldSettings } from './settings.js';
import type { Value } from './values.js';

export interface Unfolding {
  readonly builder: Builder;
  readonly effort: Effort;
  readonly contexts: Contexts;
  readonly settings: UnfoldSettings;
  readonly fuel: Fuel;
  /** The outcome of the test of each open conditional, in a run that gets this far. */
  readonly outcomes: Map<number, boolean>;
  /** For the nodes looked at so far: whether the value is a whole number in both runs. */
  readonly whole: boolean[];
  /** The graph is for evaluation, which goes on past a NaN and reports every flag, rather than for a bound. */
  readonly forEvaluation: boolean;
  /** The right operand of `&&` or `||` may be computed beside the left one, if nothing but an overflow can fail in it. */
  readonly maySpeculate: boolean;
  /** Also set in an aside, which is read in the same way. */
  inPrecondition: boolean;
  /** Which of the two is being read, for messages. */
  reading: string;
  /** How many products have been offered for fusing. */
  contractions: number;
}

export function startUnfolding(
  heading: Heading,
  settings: UnfoldSettings,
  fuel: Fuel,
  forEvaluation: boolean,
): Unfolding {
  const effort = new Effort();
  const builder = new Builder(effort);
  const contexts = new Contexts(builder, settings, heading);
  const progress = {
    outcomes: new Map(),
    whole: [],
    inPrecondition: false,
    reading: 'a precondition',
    contractions: 0,
  };
  const maySpeculate = !forEvaluation && !fuel.has(SHORT_CIRCUITS);
  return { builder, effort, contexts, settings, fuel, forEvaluation, maySpeculate, ...progress };
}

/** The variables of one call. There are no closures, so a binding can overwrite the one it hides and put it back. */
export class Names {
  private readonly values = new Map<string, Value | undefined>();
  /** For each binding in force, its name and the value that it hides. */
  private readonly bound: string[] = [];
  private readonly hidden: (Value | undefined)[] = [];

  get(name: string): Value | undefined {
    return this.values.get(name);
  }

  bind(name: string, value: Value): void {
    this.bound.push(name);
    this.hidden.push(this.values.get(name));
    this.values.set(name, value);
  }

  /** Changes the innermost binding of a name. */
  assign(name: string, value: Value): void {
    this.values.set(name, value);
  }

  get mark(): number {
    return this.hidden.length;
  }

  /** Ends the bindings that were made since `mark`. */
  restore(mark: number): void {
    while (this.bound.length > mark) this.values.set(this.bound.pop() as string, this.hidden.pop());
  }
}

/** All that an operation needs: the graph to add to, and how to round. */
export interface Scope {
  readonly unfolding: Unfolding;
  readonly context: RoundingContext;
}

/** What an expression of a `Program` sees. */
export interface Environment extends Scope {
  readonly names: Names;
  readonly calls: Calls;
}
