/** The order in which a function's terms are enclosed on a box, and where its tests narrow them. */

import { comparedIn, namedTerms, orderings, type Routine, type Term, type Test } from './terms.js';

/** `term` is at most, or at least, `by`: in either run after a test, and in the real run under a precondition. */
export interface Narrowing {
  readonly side: 'at_most' | 'at_least';
  readonly by: Term;
  readonly eitherRun: boolean;
}

/** Encloses a named term, or narrows the enclosure of one or of an input. */
export interface Step {
  readonly term: Term;
  readonly narrowing?: Narrowing;
}

/** A function's body, or a branch of a conditional. */
export interface Block {
  readonly outer?: Block;
  readonly depth: number;
  readonly steps: Step[];
  readonly result: Term;
}

export interface Schedule {
  readonly body: Block;
  readonly branches: ReadonlyMap<Term, readonly Block[]>;
  /** Whether a term's enclosure is held in a variable. */
  isBound(term: Term): boolean;
}

function around(first: Block, second: Block): Block {
  let [p, q] = [first, second];
  while (p !== q) [p, q] = p.depth > q.depth ? [p.outer as Block, q] : [p, q.outer as Block];
  return p;
}

/** Each named term is enclosed once, in the innermost block that holds all its uses, where the most is known. */
export function scheduleOf(routine: Routine): Schedule {
  const named = namedTerms(routine);
  const isBound = (term: Term): boolean => term.kind === 'input' || named.has(term);
  const narrowings = (test: Test, holds: boolean, eitherRun: boolean): Required<Step>[] =>
    orderings(test, holds)
      .flatMap(([lesser, greater]): Required<Step>[] => [
        { term: lesser, narrowing: { side: 'at_most', by: greater, eitherRun } },
        { term: greater, narrowing: { side: 'at_least', by: lesser, eitherRun } },
      ])
      .filter(({ term }) => isBound(term));

  const homes = new Map<Term, Block>();
  const branches = new Map<Term, Block[]>();
  function use(term: Term, block: Block): void {
    if (named.has(term)) homes.set(term, around(homes.get(term) ?? block, block));
    else place(term, block);
  }
  function place(term: Term, outer: Block): void {
    for (const part of term.kind === 'select' ? comparedIn(term.test) : term.operands) use(part, outer);
    if (term.kind !== 'select') return;
    const blocks = term.operands.map((result, i) => {
      return { outer, depth: outer.depth + 1, steps: narrowings(term.test, i === 0, true), result };
    });
    branches.set(term, blocks);
    for (const block of blocks) use(block.result, block);
  }

  const body: Block = { depth: 0, steps: [], result: routine.result };
  for (const term of [routine.result, ...routine.requires.flatMap(comparedIn)]) use(term, body);
  for (const term of [...named].reverse()) place(term, homes.get(term) as Block);
  for (const term of named) homes.get(term)?.steps.push({ term });

  // A precondition narrows as soon as both of its sides are enclosed.
  const turn = ({ term, narrowing }: Step): number => (narrowing ? Math.max(term.id, narrowing.by.id) + 0.5 : term.id);
  for (const test of routine.requires) body.steps.push(...narrowings(test, true, false));
  body.steps.sort((p, q) => turn(p) - turn(q));
  return { body, branches, isBound };
}
