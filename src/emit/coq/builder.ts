/** Builds a program node by node, and drops those that nothing needs. */

import { Rational } from '../../fp754/rational.js';
import type { Rounding } from '../../semantics/graph.js';
import {
  type Guard,
  guardTests,
  hasObligation,
  type Node,
  type Operation,
  type Program,
  type Relation,
} from './program.js';

/** A test node, or an outcome that is known already. */
export type Truth = number | boolean;

export class Builder {
  guard: Guard = [];
  private readonly nodes: Node[] = [];
  /** For each node, the first that has the same real value. */
  private readonly meanings: number[] = [];
  private readonly byMeaning = new Map<string, number>();

  add(node: Node, meaning = this.nodes.length): number {
    this.meanings.push(meaning);
    return this.nodes.push(node) - 1;
  }

  /** A precondition reuses the body's nodes, so that what it says of a real value narrows the body's enclosure. */
  compute(operation: Operation, operands: readonly number[], rounding?: Rounding): number {
    const { guard, meanings, byMeaning } = this;
    const key = `${Object.values(operation)}:${operands.map((operand) => meanings[operand])}`;
    const earlier = operation.name === 'Cast' ? meanings[operands[0]] : byMeaning.get(key);
    if (earlier !== undefined && guard === 'never') return earlier;
    if (earlier === undefined) byMeaning.set(key, this.nodes.length);
    return this.add({ kind: 'compute', operation, operands, rounding, guard }, earlier);
  }

  whole(value: bigint): number {
    return this.compute({ name: 'Literal', value: Rational.of(value) }, []);
  }

  compare(condition: Relation, a: number, b: number): number {
    return this.add({ kind: 'test', condition, operands: [a, b] });
  }

  connect(condition: 'And' | 'Or', a: Truth, b: Truth): Truth {
    const neutral = condition === 'And';
    if (typeof a === 'boolean') return a === neutral ? b : a;
    if (typeof b === 'boolean') return b === neutral ? a : b;
    return this.add({ kind: 'test', condition, operands: [a, b] });
  }

  /** Choosing the lesser of two numbers by a test is their minimum, which has no jump where that test is unstable. */
  select(truth: Truth, a: number, b: number): number {
    const test = this.test(truth);
    const node = this.nodes[test];
    if (node.kind === 'test' && (node.condition === 'Less' || node.condition === 'LessEq')) {
      const [lesser, greater] = node.operands;
      if (a === lesser && b === greater) return this.compute({ name: 'Min' }, [a, b]);
      if (a === greater && b === lesser) return this.compute({ name: 'Max' }, [a, b]);
    }
    return this.compute({ name: 'Select' }, [test, a, b]);
  }

  test(truth: Truth): number {
    return typeof truth === 'number' ? truth : this.compare('Less', this.whole(0n), this.whole(truth ? 1n : 0n));
  }

  finish(precondition: Truth, results: readonly number[]): Program {
    const { nodes } = this;
    const requires = precondition === true ? [] : this.conjuncts(this.test(precondition));
    const needed = new Set([...requires, ...results]);
    for (let k = nodes.length - 1; k >= 0; k--) {
      const node = nodes[k];
      if (node.kind === 'input' || hasObligation(node, 'float')) needed.add(k);
      if (needed.has(k)) for (const used of [...node.operands, ...guardTests(node)]) needed.add(used);
    }
    const kept = [...needed].sort((p, q) => p - q);
    const positions = new Map(kept.map((k, position) => [k, position]));
    const moved = (k: number): number => positions.get(k) as number;
    return {
      nodes: kept.map((k) => renumber(nodes[k], moved)),
      requires: requires.map(moved),
      results: results.map(moved),
    };
  }

  private conjuncts(test: number): number[] {
    const found = new Set([test]);
    const isConjunction = (k: number): boolean => {
      const node = this.nodes[k];
      return node.kind === 'test' && node.condition === 'And';
    };
    for (const k of found) if (isConjunction(k)) for (const operand of this.nodes[k].operands) found.add(operand);
    return [...found].filter((k) => !isConjunction(k)).sort((p, q) => p - q);
  }
}

function renumber(node: Node, moved: (k: number) => number): Node {
  if (node.kind === 'input') return node;
  const operands = node.operands.map(moved);
  if (node.kind === 'test' || node.guard === 'never') return { ...node, operands };
  return { ...node, operands, guard: node.guard.map(({ test, outcome }) => ({ test: moved(test), outcome })) };
}
