/**
 * Compares two graphs on all their paths at once. A value is a few terms, each with the paths on which it is that one.
 * An operation takes the name of an earlier one on the paths where their operands agree, and has one new name on all the
 * others. So on any path equal computations have one name, though the names are no more than the nodes. This is the
 * usual reduction of functions that are not interpreted to nested conditionals.
 */

import { arityOf, isNumeric, isOperation } from '../../check/ops.js';
import { type Graph, Op } from '../../check/statement.js';
import { Rational } from '../../fp754/rational.js';
import { ALWAYS, type Condition, Conditions, NEVER, not } from './conditions.js';
import { inputTerms, isThrow, mayFail, type Terms } from './terms.js';

/** By term. */
type Cases = Map<number, Condition>;

interface Trace {
  readonly precondition: Condition;
  readonly results: ReadonlyMap<string, Cases>;
  /** Where it meets a place that a bound proves no run to reach. */
  readonly stops: Condition;
}

export class AllPaths {
  private readonly conditions = new Conditions();
  /** The names that each operation on names has had so far. */
  private readonly names = new Map<number, Cases>();
  private readonly outcomes = new Map<number, Condition>();

  constructor(private readonly terms: Terms) {}

  /** Whether, wherever the old one does not stop, the new one does no more and has the same results. */
  covers(certified: Graph, current: Graph): boolean {
    const { conditions, terms } = this;
    const executed: Cases = new Map();
    const old = this.walk(certified, (term, paths) => {
      this.add(executed, term, paths);
      return true;
    }) as Trace;
    const isIn = (others: Cases | undefined, term: number, paths: Condition): boolean =>
      conditions.implies(conditions.and(paths, not(others?.get(term) ?? NEVER)), old.stops);
    const now = this.walk(current, (term, paths) => isIn(executed, term, paths));
    if (!now) return false;
    const isAmong = (cases: Cases, others: Cases | undefined, isExcused: (term: number) => boolean): boolean =>
      [...cases].every(([term, paths]) => isExcused(term) || isIn(others, term, paths));
    const hasResult = ([name, cases]: [string, Cases]): boolean =>
      isAmong(cases, old.results.get(name), (term) => !old.results.has(name) && terms.isUntouched(term));
    const isKept = ([name, cases]: [string, Cases]): boolean =>
      now.results.has(name) || isAmong(cases, undefined, (term) => terms.at(term).op === Op.INPUT);
    return (
      old.precondition === now.precondition &&
      conditions.implies(now.stops, old.stops) &&
      [...now.results].every(hasResult) &&
      [...old.results].every(isKept)
    );
  }

  /** It goes on as long as `admits` does each operation that may fail. */
  private walk(graph: Graph, admits: (term: number, paths: Condition) => boolean): Trace | undefined {
    const { conditions, terms } = this;
    const { op, a, b } = graph;
    const values = inputTerms(graph, terms).map((term): Cases => new Map([[term, ALWAYS]]));
    /** The paths through each arm, by the node that opens it. */
    const arms = new Map<number, Condition>();
    const outside: Condition[] = [];
    let [here, stops, closed] = [ALWAYS, NEVER, -1];
    for (let node = graph.inputCount; node < graph.size; node++) {
      const cases: Cases = new Map();
      values[node] = cases;
      if (op[node] === Op.IF) {
        const holds = this.truthOf(values[a[node]]);
        arms.set(node, conditions.and(here, holds)).set(b[node], conditions.and(here, not(holds)));
        outside.push(here);
      }
      if (op[node] === Op.IF || op[node] === Op.ELSE) here = arms.get(node) as Condition;
      else if (op[node] === Op.END) [here, closed] = [outside.pop() as Condition, a[node]];
      else if (here === NEVER) continue;
      else if (op[node] === Op.SELECT) {
        this.addAll(cases, values[a[node]], arms.get(closed) as Condition);
        this.addAll(cases, values[b[node]], arms.get(b[closed]) as Condition);
      } else if (op[node] === Op.UNREACHABLE) stops = conditions.or(stops, here);
      else {
        const operands = [a[node], b[node]].slice(0, arityOf(op[node])).map((operand) => values[operand]);
        let name: number | undefined;
        for (const [given, paths] of this.combinations(operands, here)) {
          const term = terms.ofNode(graph, node, given);
          if (isThrow(terms, op[node], given)) stops = conditions.or(stops, paths);
          else if (mayFail(graph, node, terms.at(term)) && !admits(term, paths)) return undefined;
          // A comparison with zero looks through a negation.
          if (given.length === 0 || given.includes(term) || terms.at(term).op !== op[node] || op[node] === Op.NEG)
            this.add(cases, term, paths);
          else this.addNamed(cases, term, paths, () => (name ??= terms.nameLike(term)));
        }
        if (isOperation(op[node]) && !isNumeric(op[node])) values[node] = this.decided(cases, here);
      }
    }
    return {
      stops,
      precondition: graph.precondition < 0 ? ALWAYS : this.truthOf(values[graph.precondition]),
      results: new Map(graph.results.map(({ name, node }) => [name, values[node]])),
    };
  }

  private combinations(operands: readonly Cases[], here: Condition): [terms: number[], paths: Condition][] {
    let all: [number[], Condition][] = [[[], here]];
    for (const cases of operands) {
      all = all.flatMap(([given, paths]) =>
        [...cases]
          .map(([term, more]): [number[], Condition] => [[...given, term], this.conditions.and(paths, more)])
          .filter(([, both]) => both !== NEVER),
      );
    }
    return all;
  }

  private addNamed(cases: Cases, term: number, paths: Condition, newName: () => number): void {
    const earlier = this.names.get(term) ?? new Map<number, Condition>();
    this.names.set(term, earlier);
    let rest = paths;
    for (const named of earlier.values()) rest = this.conditions.and(rest, not(named));
    if (rest !== NEVER) this.add(earlier, newName(), rest);
    this.addAll(cases, earlier, paths);
  }

  private truthOf(cases: Cases): Condition {
    const { conditions, outcomes, terms } = this;
    let holds = NEVER;
    for (const [term, paths] of cases) {
      const { value } = terms.at(term);
      if (!outcomes.has(term)) outcomes.set(term, value ? (value.sign === 0 ? NEVER : ALWAYS) : conditions.fresh());
      holds = conditions.or(holds, conditions.and(paths, outcomes.get(term) as Condition));
    }
    return holds;
  }

  /** A Boolean is 1 on some paths and 0 on the others. */
  private decided(cases: Cases, here: Condition): Cases {
    const [holds, both] = [this.truthOf(cases), new Map<number, Condition>()];
    this.add(both, this.terms.known(Rational.ONE), holds);
    this.add(both, this.terms.known(Rational.ZERO), this.conditions.and(here, not(holds)));
    return both;
  }

  private add(cases: Cases, term: number, paths: Condition): void {
    if (paths !== NEVER) cases.set(term, this.conditions.or(cases.get(term) ?? NEVER, paths));
  }

  private addAll(cases: Cases, from: Cases, within: Condition): void {
    for (const [term, paths] of from) this.add(cases, term, this.conditions.and(paths, within));
  }
}
