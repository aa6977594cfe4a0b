/**
 * The conditional error bounds of a function. The error graph holds them all in factored form: fixing the outcome of
 * each test in each run picks one out. There may be exponentially many, so they are made one at a time.
 */

import { printTerms } from '../../symbolic/print.js';
import { simplify } from '../../symbolic/simplify.js';
import { and, FALSE, not, type Term, TRUE, ZERO } from '../../symbolic/term.js';
import { type Graph, Op } from '../graph.js';
import { Refusal } from '../refusal.js';
import { type Meaning, meaningOf, selected } from './meaning.js';
import { asCondition } from './rules.js';

/** Whether each run takes the first branch. A run that does not get to the conditional has no entry. */
export interface Outcome {
  readonly real?: boolean;
  readonly float?: boolean;
}

/** Where both conditions hold and nothing overflows, each float result is at most `error` from `real`. */
export interface ConditionalErrorBound {
  /** By the `If` node, for each conditional that either run gets to. */
  readonly outcomes: ReadonlyMap<number, Outcome>;
  /** The two runs take the same branches. */
  readonly stable: boolean;
  /** The real run's tests, and what the rules need of the operands, such as a divisor further from 0 than its error. */
  readonly realCondition: Term;
  readonly floatCondition: Term;
  readonly results: readonly { readonly real: Term; readonly error: Term }[];
}

/** Past this size, nobody could read a symbolic error. */
const MAX_PATH_NODES = 10_000;

/** The search gives up after this many paths in a row that come to nothing. */
const MAX_DEAD_ENDS = 10_000;

const RUNS = ['real', 'float'] as const;
type Run = (typeof RUNS)[number];

/** Which runs execute a stretch of nodes. */
type Presence = Readonly<Record<Run, boolean>>;

/** The stable outcomes come first. */
const PAIRS = [
  [true, true],
  [false, false],
  [true, false],
  [false, true],
] as const;

const isStable = ({ real, float }: Outcome): boolean => real === undefined || float === undefined || real === float;

/** An outcome that is yet to be followed, and how many conditions the path had by then. */
interface Fork {
  readonly node: number;
  readonly outcome: Outcome;
  readonly conditionCount: number;
}

/** One path at a time. Going back to a fork overwrites only what lies after it. */
class Path {
  private readonly meanings: Meaning[] = [];
  private readonly outcomes = new Map<number, Outcome>();
  private readonly conditions: { readonly run: Run; readonly term: Term; readonly isNew: boolean }[] = [];
  /** The runs' conditions speak of the same variables, so a test without rounding error cannot come out both ways. */
  private readonly assumed = new Set<Term>();
  readonly forks: Fork[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly stableOnly: boolean,
  ) {
    for (const node of graph.inputs.keys())
      this.meanings[node] = meaningOf(graph, node, (operand) => this.meanings[operand]);
  }

  /** Follows the path to the next conditional, whose outcomes become forks. Tells whether it got to the end instead. */
  walk(from: number, present: Presence): boolean {
    const { size, op, a, b } = this.graph;
    let [runs, lastIf] = [present, -1];
    for (let node = from; node < size; node++) {
      if (op[node] === Op.Unreachable) return false;
      if (op[node] === Op.If) return this.fork(node, runs);
      if (op[node] === Op.Else) {
        const { real, float } = this.outcomeAt(a[node]);
        runs = { real: real === false, float: float === false };
        if (!runs.real && !runs.float) node = b[node] - 1;
      } else if (op[node] === Op.End) {
        lastIf = a[node];
        const { real, float } = this.outcomeAt(lastIf);
        runs = { real: real !== undefined, float: float !== undefined };
      } else if (op[node] === Op.Select) {
        const { real, float } = this.outcomeAt(lastIf);
        const side = (isFirst: boolean | undefined): Meaning => this.meanings[isFirst ? a[node] : b[node]];
        this.meanings[node] = selected(side(real ?? float), side(float ?? real));
      } else {
        this.compute(node, runs);
      }
    }
    return true;
  }

  /** Goes back to a fork, and walks on from there. */
  resume({ node, outcome, conditionCount }: Fork): boolean {
    for (const { term, isNew } of this.conditions.splice(conditionCount)) if (isNew) this.assumed.delete(term);
    for (const later of this.outcomes.keys()) if (later > node) this.outcomes.delete(later);
    this.outcomes.set(node, outcome);
    for (const [run, term] of this.claims(node, outcome)) {
      if (term === FALSE || this.assumed.has(simplify(not(term)))) return false;
      this.assume(run, term);
    }
    const runs = { real: outcome.real === true, float: outcome.float === true };
    return this.walk(runs.real || runs.float ? node + 1 : this.graph.b[node], runs);
  }

  bound(): ConditionalErrorBound {
    const [realCondition, floatCondition] = RUNS.map((run) => {
      const terms = new Set(this.conditions.flatMap((condition) => (condition.run === run ? condition.term : [])));
      return simplify([...terms].reduce((all, term) => and(all, term), TRUE));
    });
    return {
      outcomes: new Map(this.outcomes),
      stable: [...this.outcomes.values()].every(isStable),
      realCondition,
      floatCondition,
      results: this.graph.results.map(({ node }) => ({ real: this.meanings[node].r, error: this.meanings[node].e })),
    };
  }

  private outcomeAt(node: number): Outcome {
    return this.outcomes.get(node) as Outcome;
  }

  private compute(node: number, runs: Presence): void {
    // What only the real run executes has no error, and only needs to be defined.
    const operand = (index: number): Meaning =>
      runs.float ? this.meanings[index] : { ...this.meanings[index], e: ZERO };
    this.meanings[node] = meaningOf(this.graph, node, operand);
    this.assume('real', this.meanings[node].condition ?? TRUE);
  }

  private assume(run: Run, term: Term): void {
    if (term !== TRUE) this.conditions.push({ run, term, isNew: !this.assumed.has(term) });
    this.assumed.add(term);
  }

  /** What an outcome says of the test, in each run that gets to it. */
  private claims(node: number, outcome: Outcome): [Run, Term][] {
    const { r, f } = this.meanings[this.graph.a[node]];
    return RUNS.filter((run) => outcome[run] !== undefined).map((run) => {
      const test = asCondition(run === 'real' ? r : f);
      return [run, simplify(outcome[run] ? test : not(test))];
    });
  }

  private fork(node: number, runs: Presence): false {
    const pairs = runs.real && runs.float && !this.stableOnly ? PAIRS : PAIRS.slice(0, 2);
    for (const [real, float] of pairs.toReversed()) {
      const outcome = { ...(runs.real && { real }), ...(runs.float && { float }) };
      this.forks.push({ node, outcome, conditionCount: this.conditions.length });
    }
    return false;
  }
}

/**
 * Paths through an `Unreachable` are left out, and so are those that assume a test and its negation. Others may still
 * be taken by no input.
 */
export function* conditionalErrorBounds(graph: Graph, { stableOnly = false } = {}): Generator<ConditionalErrorBound> {
  const refuse = (why: string): Refusal =>
    new Refusal('limit', `the paths are not listed: ${why}`, graph.locate(graph.size - 1));
  if (graph.size > MAX_PATH_NODES)
    throw refuse(`this function has more than ${MAX_PATH_NODES.toLocaleString('en-US')} operations`);
  const path = new Path(graph, stableOnly);
  if (path.walk(graph.bodyStart, { real: true, float: true })) yield path.bound();
  let deadEnds = 0;
  for (let fork = path.forks.pop(); fork !== undefined; fork = path.forks.pop()) {
    const forkCount = path.forks.length;
    if (path.resume(fork)) {
      deadEnds = 0;
      yield path.bound();
    } else if (path.forks.length === forkCount && ++deadEnds > MAX_DEAD_ENDS) {
      throw refuse('too many of them end in a loop or an index that could not be unfolded');
    }
  }
}

export interface PrintedBound {
  readonly stable: boolean;
  /** The shared terms, each defined before its uses. */
  readonly where: readonly { readonly name: string; readonly term: string }[];
  readonly realCondition: string;
  readonly floatCondition: string;
  /** Several results, and their errors, are listed in brackets. */
  readonly realResult: string;
  readonly error: string;
}

export function printBound({ stable, results, ...conditions }: ConditionalErrorBound): PrintedBound {
  const terms = [results.map(({ real }) => real), results.map(({ error }) => error)];
  const { where, texts } = printTerms([conditions.realCondition, conditions.floatCondition, ...terms.flat()]);
  const [realCondition, floatCondition, ...rest] = texts;
  const list = (items: readonly string[]): string => (items.length === 1 ? items[0] : `[${items.join(', ')}]`);
  const [realResult, error] = [rest.slice(0, results.length), rest.slice(results.length)].map(list);
  return { stable, where, realCondition, floatCondition, realResult, error };
}
