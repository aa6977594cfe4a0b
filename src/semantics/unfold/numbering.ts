import type { Definition, Expr } from '../../syntax/program.js';

const LOOPS: ReadonlySet<unknown> = new Set<Expr['kind']>(['while', 'for', 'tensor']);

/** Numbers the functions and then their loops, going by the program alone. */
function numberAll(functions: readonly Definition[]): Map<object, number> {
  const numbers = new Map<object, number>([...new Set(functions)].map((definition, i) => [definition, i]));
  // A set is iterated in the order of insertion, including what is added on the way.
  const parts = new Set<object>(functions);
  for (const part of parts) {
    if ('kind' in part && LOOPS.has(part.kind)) numbers.set(part, numbers.size);
    for (const [field, child] of Object.entries(part)) if (field !== 'at' && child instanceof Object) parts.add(child);
  }
  return numbers;
}

/** The number by which a function or a loop finds its fuel. Most programs never ask. */
export function numbering(functions: readonly Definition[]): (loop: Definition | Expr) => number {
  let numbers: Map<object, number> | undefined;
  return (loop) => {
    numbers ??= numberAll(functions);
    return numbers.get(loop) as number;
  };
}
