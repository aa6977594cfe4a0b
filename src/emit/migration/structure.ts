/** Compares two graphs whose conditionals correspond one to one. That takes linear time, however many they are. */

import { arityOf } from '../../check/ops.js';
import { type Graph, Op } from '../../check/statement.js';
import { Rational } from '../../fp754/rational.js';
import { inputTerms, isThrow, mayFail, type Terms } from './terms.js';

interface Trace {
  readonly precondition: number;
  readonly results: ReadonlyMap<string, number>;
  /** What may fail, each under the tests that guard it. */
  readonly executed: ReadonlySet<number>;
}

function walk(graph: Graph, terms: Terms): Trace {
  const { op, a, b } = graph;
  const values = inputTerms(graph, terms);
  const executed = new Set<number>();
  const guards = [terms.known(Rational.ONE)];
  const guard = (term: number, holds: boolean): number =>
    terms.of({ op: Op.IF, operands: [guards[guards.length - 1], term] }, `${holds}`);
  const positive = (term: number): [test: number, holds: boolean] =>
    terms.at(term).op === Op.NOT ? [terms.at(term).operands[0], false] : [term, true];

  let test = -1;
  for (let node = graph.inputCount; node < graph.size; node++) {
    if (op[node] === Op.IF || op[node] === Op.ELSE) {
      const [term, sense] = positive(values[op[node] === Op.IF ? a[node] : a[a[node]]]);
      if (op[node] === Op.ELSE) guards.pop();
      guards.push(guard(term, sense === (op[node] === Op.IF)));
    } else if (op[node] === Op.END) {
      test = values[a[a[node]]];
      guards.pop();
    } else if (op[node] === Op.SELECT) {
      const [term, sense] = positive(test);
      const sides = sense ? [values[a[node]], values[b[node]]] : [values[b[node]], values[a[node]]];
      values[node] = sides[0] === sides[1] ? sides[0] : terms.of({ op: Op.SELECT, operands: [term, ...sides] });
    } else {
      const operands = [a[node], b[node]].slice(0, arityOf(op[node])).map((operand) => values[operand]);
      const stops = op[node] === Op.UNREACHABLE || isThrow(terms, op[node], operands);
      values[node] = stops ? terms.known(Rational.ZERO) : terms.ofNode(graph, node, operands);
      if (stops || mayFail(graph, node, terms.at(values[node]))) executed.add(guard(values[node], !stops));
    }
  }
  return {
    executed,
    precondition: values[graph.precondition] ?? guards[0],
    results: new Map(graph.results.map(({ name, node }) => [name, values[node]])),
  };
}

/** A result that only one of them lists must be one that is not stored. */
export function coversAsItStands(certified: Graph, current: Graph, terms: Terms): boolean {
  const [old, now] = [walk(certified, terms), walk(current, terms)];
  const hasResult = ([name, term]: [string, number]): boolean =>
    old.results.has(name) ? old.results.get(name) === term : terms.isUntouched(term);
  const isKept = ([name, term]: [string, number]): boolean => now.results.has(name) || terms.at(term).op === Op.INPUT;
  return (
    old.precondition === now.precondition &&
    [...now.executed].every((term) => old.executed.has(term)) &&
    [...now.results].every(hasResult) &&
    [...old.results].every(isKept)
  );
}
