/** The statement form that C and JavaScript are both lowered to, and how control flows through it. */

import type { Expr, Location } from '../program.js';

export type Label = symbol;

/**
 * Each variable has a name of its own and is declared with a value. Expressions have no effects. The only jump leaves
 * an enclosing block: `break` leaves one around a loop, `continue` one around its body, `return` the outermost.
 */
export type Statement = { readonly at: Location } & (
  | { readonly kind: 'declare' | 'assign'; readonly name: string; readonly value: Expr }
  | { readonly kind: 'if'; readonly condition: Expr; readonly whenTrue: Block; readonly whenFalse: Block }
  | { readonly kind: 'loop'; readonly condition: Expr; readonly body: Block }
  | { readonly kind: 'block'; readonly label: Label; readonly body: Block }
  | { readonly kind: 'exit'; readonly label: Label }
);

export type Block = readonly Statement[];

export interface Flow {
  /** The variables from outside that it may assign. */
  readonly assigned: ReadonlySet<string>;
  /** The blocks outside that it may leave, and from how many places. A place in a loop counts as infinitely many. */
  readonly exits: ReadonlyMap<Label, number>;
  /** From how many places it may go on to the next statement. */
  readonly ends: number;
}

const flows = new WeakMap<Block, Flow>();

export function flowOf(statement: Statement): Flow {
  switch (statement.kind) {
    case 'declare':
    case 'assign':
      return { assigned: new Set([statement.name]), exits: new Map(), ends: 1 };
    case 'exit':
      return { assigned: new Set(), exits: new Map([[statement.label, 1]]), ends: 0 };
    case 'if': {
      const arms = [flowOfBlock(statement.whenTrue), flowOfBlock(statement.whenFalse)];
      return { ...combine(arms), ends: arms[0].ends + arms[1].ends };
    }
    case 'loop': {
      const { assigned, exits } = flowOfBlock(statement.body);
      const endless = statement.condition.kind === 'boolean' && statement.condition.value;
      const many = new Map([...exits.keys()].map((label) => [label, Number.POSITIVE_INFINITY]));
      return { assigned, exits: many, ends: endless && exits.size > 0 ? 0 : 1 };
    }
    case 'block': {
      const { assigned, exits, ends } = flowOfBlock(statement.body);
      const outer = new Map([...exits].filter(([label]) => label !== statement.label));
      return { assigned, exits: outer, ends: ends + (exits.get(statement.label) ?? 0) };
    }
  }
}

/** A block ends in one place or none. */
export function flowOfBlock(block: Block): Flow {
  const known = flows.get(block);
  if (known) return known;
  const parts = block.map(flowOf);
  const { assigned, exits } = combine(parts);
  for (const statement of block) if (statement.kind === 'declare') assigned.delete(statement.name);
  const flow = { assigned, exits, ends: parts.every((part) => part.ends > 0) ? 1 : 0 };
  flows.set(block, flow);
  return flow;
}

function combine(parts: readonly Flow[]): { assigned: Set<string>; exits: Map<Label, number> } {
  const assigned = new Set<string>();
  const exits = new Map<Label, number>();
  for (const part of parts) {
    for (const name of part.assigned) assigned.add(name);
    for (const [label, places] of part.exits) exits.set(label, (exits.get(label) ?? 0) + places);
  }
  return { assigned, exits };
}
