/** The paths through a function's own conditionals. */

import { LIMITS, Uncovered } from './limits.js';
import { quoted } from './syntax.js';
import { type Routine, reachable, type Select, type Term, type Test } from './terms.js';

/** The outcomes of the tests that decide which operations make the result, outermost first. */
export type Path = ReadonlyMap<Test, boolean>;

export const branchOn = (path: Path, { test, operands }: Select): Term => operands[path.get(test) ? 0 : 1];

/** The operands from which a term gets its value on a path. A conditional that the path leaves open has none. */
export function operandsOn(path: Path, term: Term): readonly Term[] {
  if (term.kind !== 'select') return term.operands;
  return path.has(term.test) ? [branchOn(path, term)] : [];
}

/** A function without conditionals has one path, which is empty. */
export function pathsOf({ name, result }: Routine): Path[] {
  const paths: Path[] = [];
  const pending: Path[] = [new Map()];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const path = next;
    const open = reachable([result], (term) => operandsOn(path, term)).findLast(
      (term): term is Select => term.kind === 'select' && !path.has(term.test),
    );
    if (open) pending.push(new Map(path).set(open.test, false), new Map(path).set(open.test, true));
    else paths.push(path);
    if (paths.length + pending.length > LIMITS.paths) {
      throw new Uncovered(
        `${quoted(name)} has more than ${LIMITS.paths} paths, and a PVS certificate needs a lemma for each pair; ` +
          'move some of its conditionals into functions of their own',
      );
    }
  }
  return paths;
}
