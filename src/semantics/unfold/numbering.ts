import type { Definition, Expr } from '../../syntax/program.js';

const LOOPS: ReadonlySet<unknown> = new Set<Expr['kind']>(['while', 'for', 'tensor']);

/** Numbers the loops and functions that `root` can reach. An edit elsewhere in the program changes none of the numbers. */
function numberAll(root: Definition, definitions: ReadonlyMap<string, Definition>): Map<object, number> {
  const numbers = new Map<object, number>([[root, 0]]);
  // A set is iterated in the order of insertion, including what is added on the way.
  const parts = new Set<object>([root]);
  for (const part of parts) {
    if ('kind' in part && LOOPS.has(part.kind)) numbers.set(part, numbers.size);
    const callee = 'callee' in part ? definitions.get(part.callee as string) : undefined;
    if (callee && !numbers.has(callee)) {
      numbers.set(callee, numbers.size);
      parts.add(callee);
    }
    for (const [field, child] of Object.entries(part)) if (field !== 'at' && child instanceof Object) parts.add(child);
  }
  return numbers;
}

/** The number by which a function or a loop finds its fuel. Most programs never ask. */
export function numbering(
  root: Definition,
  definitions: ReadonlyMap<string, Definition>,
): (loop: Definition | Expr) => number {
  let numbers: Map<object, number> | undefined;
  return (loop) => {
    numbers ??= numberAll(root, definitions);
    return numbers.get(loop) as number;
  };
}
