/** A run's values as ordinary Coq terms. Each is exactly what `Runs.v` computes for its node. */

import type { Rounding } from '../../semantics/graph.js';
import {
  type ComputeNode,
  guardTests,
  hasObligation,
  isPartial,
  type Node,
  type Program,
  type Run,
  type TestNode,
} from './program.js';
import { domainText, functionText, type Signature } from './signature.js';
import { formatName, formatText, modeText, type Names, realText } from './syntax.js';

/** A longer term gets a name, and so a line of its own. */
const LONGEST_TERM = 60;

/** Coq's levels: a term needs parentheses where a lower level is expected. */
const LEVEL = {
  atom: 0,
  application: 10,
  negation: 35,
  product: 40,
  sum: 50,
  comparison: 70,
  and: 80,
  or: 85,
  if: 200,
};

interface Term {
  readonly text: string;
  readonly level: number;
}

const atom = (text: string): Term => ({ text, level: LEVEL.atom });
const within = (level: number, term: Term): string => (term.level <= level ? term.text : `(${term.text})`);

function call(name: string, ...operands: Term[]): Term {
  return {
    text: [name, ...operands.map((operand) => within(LEVEL.atom, operand))].join(' '),
    level: LEVEL.application,
  };
}

function infix(a: Term, symbol: string, level: number, b: Term): Term {
  return { text: `${within(level, a)} ${symbol} ${within(level - 1, b)}`, level };
}

function conditional(test: Term, a: Term, b: Term): Term {
  return { text: `if ${test.text} then ${within(LEVEL.or, a)} else ${b.text}`, level: LEVEL.if };
}

const ARITHMETIC = {
  Add: ['+', LEVEL.sum],
  Sub: ['-', LEVEL.sum],
  Mul: ['*', LEVEL.product],
  Div: ['/', LEVEL.product],
} as const;

const FUNCTIONS = { Abs: 'Rabs', Sqrt: 'sqrt', Min: 'Rmin', Max: 'Rmax' } as const;

function exact({ operation }: ComputeNode, operands: readonly Term[]): Term {
  const [a, b, c] = operands;
  switch (operation.name) {
    case 'Literal': {
      const text = realText(operation.value);
      return { text, level: text.includes('/') ? LEVEL.product : text.startsWith('-') ? LEVEL.negation : LEVEL.atom };
    }
    case 'Pi':
      return atom('PI');
    case 'Unreachable':
      return atom('0');
    case 'Cast':
      return a;
    case 'Neg':
      // Coq reads a minus sign before digits as part of the numeral, which is another term.
      return { text: `- ${/^\d/.test(a.text) ? `(${a.text})` : within(LEVEL.application, a)}`, level: LEVEL.negation };
    case 'Add':
    case 'Sub':
    case 'Mul':
    case 'Div':
      return infix(a, ARITHMETIC[operation.name][0], ARITHMETIC[operation.name][1], b);
    case 'Integer':
      return call(`whole ${modeText(operation.mode)}`, a);
    case 'Apply':
      return call(functionText(operation.function), a);
    case 'Select':
      return conditional(a, b, c);
    default:
      return call(FUNCTIONS[operation.name], ...operands);
  }
}

type TestSyntax = Record<TestNode['condition'], (a: Term, b: Term) => Term>;

const compared = (symbol: string) => (a: Term, b: Term) => ({
  text: `${within(LEVEL.sum, a)} ${symbol} ${within(LEVEL.sum, b)}`,
  level: LEVEL.comparison,
});

const BOOLEANS: TestSyntax = {
  Less: compared('<?'),
  LessEq: compared('<=?'),
  Equal: compared('=?'),
  Differ: (a, b) => call('negb', compared('=?')(a, b)),
  And: (a, b) => infix(a, '&&', LEVEL.product, b),
  Or: (a, b) => infix(a, '||', LEVEL.sum, b),
};

const joined = (symbol: string, level: number) => (a: Term, b: Term) => ({
  text: `${within(level - 1, a)} ${symbol} ${within(level, b)}`,
  level,
});

const PROPOSITIONS: TestSyntax = {
  Less: compared('<'),
  LessEq: compared('<='),
  Equal: compared('='),
  Differ: compared('<>'),
  And: joined('/\\', LEVEL.and),
  Or: joined('\\/', LEVEL.or),
};

/** A node's value, as a number or a Boolean, or a test as a proposition. */
type Reading = 'value' | 'claim';

export class Terms {
  /** The short name of each rounding, by what it stands for. */
  readonly notations = new Map<string, string>();
  private readonly temporaries = new Map<string, string>();
  private readonly roundingCount: number;

  constructor(
    private readonly program: Program,
    private readonly signature: Signature,
    private readonly names: Names,
  ) {
    const roundings = program.nodes.flatMap((node) => (node.kind === 'compute' && node.rounding) || []);
    this.roundingCount = new Set(roundings.map(({ format, mode }) => formatText(format) + mode)).size;
  }

  /** The lines of the function's result, or of the list of its results. */
  results(run: Run): string[] {
    const { results } = this.program;
    const { lines, values } = this.bind(run, results, []);
    const texts = results.map((k) => values[k].text);
    return [...lines, texts.length === 1 ? texts[0] : `[${texts.join(';\n   ')}]`];
  }

  /** The lines of one conjunct of the precondition. */
  requirement(k: number): string[] {
    const { lines, claims } = this.bind('real', [], [k]);
    return lines.length === 0 ? [claims[k].text] : [`(${[...lines, claims[k].text].join('\n   ')})`];
  }

  /** The lines of the proposition that what the run executes is defined and, in floats, does not overflow. */
  obligations(run: Run): string[] {
    const obliged = this.program.nodes.flatMap((node, k) => (hasObligation(node, run) ? [{ node, k }] : []));
    const mentioned = obliged.flatMap(({ node, k }) => [
      ...(isPartial(node.operation) ? node.operands.slice(-1) : []),
      ...(run === 'float' && node.rounding ? [k] : []),
      ...guardTests(node),
    ]);
    const { lines, values } = this.bind(run, mentioned, []);
    const conjuncts = obliged.flatMap(({ node, k }) => {
      const guard = node.guard === 'never' ? [] : node.guard;
      const premises = guard.map(({ test, outcome }) => `${within(LEVEL.sum, values[test])} = ${outcome} -> `).join('');
      return demands(run, node, values[k], values[node.operands.at(-1) ?? k]).map((text) =>
        premises ? `(${premises}${text})` : text,
      );
    });
    return [...lines, conjuncts.join(' /\\\n  ') || 'True'];
  }

  /** Terms for the roots and all that they use, and a `let` for each that is long or is used more than once. */
  private bind(
    run: Run,
    valueRoots: readonly number[],
    claimRoots: readonly number[],
  ): { lines: string[]; values: Term[]; claims: Term[] } {
    const { nodes } = this.program;
    const uses = { value: nodes.map(() => 0), claim: nodes.map(() => 0) };
    const readingOfOperands = (node: Node, reading: Reading): Reading =>
      node.kind === 'test' && (node.condition === 'And' || node.condition === 'Or') ? reading : 'value';
    for (const k of valueRoots) uses.value[k]++;
    for (const k of claimRoots) uses.claim[k]++;
    for (let k = nodes.length - 1; k >= 0; k--) {
      for (const reading of ['value', 'claim'] as const) {
        if (uses[reading][k] > 0)
          for (const operand of nodes[k].operands) uses[readingOfOperands(nodes[k], reading)][operand]++;
      }
    }

    const roots = new Set([...valueRoots, ...claimRoots]);
    const lines: string[] = [];
    const terms: Record<Reading, Term[]> = { value: [], claim: [] };
    nodes.forEach((node, k) => {
      for (const reading of ['value', 'claim'] as const) {
        if (uses[reading][k] === 0) continue;
        const operands = node.operands.map((operand) => terms[readingOfOperands(node, reading)][operand]);
        const term = this.term(run, k, reading, operands);
        const isShared = uses[reading][k] > 1 && term.text.includes(' ');
        const isLong = term.text.length > LONGEST_TERM && !roots.has(k);
        terms[reading][k] =
          isShared || isLong
            ? atom(this.temporary(`${reading === 'claim' ? 'p' : node.kind === 'test' ? 'c' : 't'}${k + 1}`))
            : term;
        if (isShared || isLong) lines.push(`let ${terms[reading][k].text} := ${term.text} in`);
      }
    });
    return { lines, values: terms.value, claims: terms.claim };
  }

  private term(run: Run, k: number, reading: Reading, operands: readonly Term[]): Term {
    const node = this.program.nodes[k];
    const { realArguments, floatArguments } = this.signature;
    const parameter = (run === 'real' ? realArguments : floatArguments).get(k)?.name as string;
    if (node.kind === 'input') return atom(parameter);
    if (node.kind === 'test')
      return (reading === 'value' ? BOOLEANS : PROPOSITIONS)[node.condition](operands[0], operands[1]);
    const { rounding, operation } = node;
    const term = exact(node, operands);
    if (run === 'real' || !rounding) return term;
    if (rounding.kind === 'library') return call(parameter, operation.name === 'Apply' ? operands[0] : term);
    const rounded = call(this.notation(rounding), term);
    return rounding.kind === 'optional' ? conditional(atom(parameter), term, rounded) : rounded;
  }

  private temporary(wanted: string): string {
    if (!this.temporaries.has(wanted)) this.temporaries.set(wanted, this.names.fresh(wanted));
    return this.temporaries.get(wanted) as string;
  }

  private notation({ format, mode }: Rounding): string {
    const meaning = `rounded ${formatText(format)} ${modeText(mode)}`;
    const suffix = `_${formatName(format) ?? format.precision}${mode === 'nearestEven' ? '' : `_${mode}`}`;
    if (!this.notations.has(meaning))
      this.notations.set(meaning, this.names.fresh(this.roundingCount > 1 ? `rnd${suffix}` : 'rnd'));
    return this.notations.get(meaning) as string;
  }
}

/** As `demands` in `Runs.v`. An operation can be undefined only for its last operand. */
function demands(run: Run, { operation, rounding }: ComputeNode, value: Term, last: Term): string[] {
  const found: Term[] = [];
  if (operation.name === 'Div') found.push(PROPOSITIONS.Differ(last, atom('0')));
  else if (operation.name === 'Sqrt') found.push(PROPOSITIONS.LessEq(atom('0'), last));
  else if (operation.name === 'Unreachable') found.push(atom('False'));
  else if (operation.name === 'Apply' && isPartial(operation)) found.push(call(domainText(operation.function), last));
  if (run === 'float' && rounding) found.push(call(`in_range ${formatText(rounding.format)}`, value));
  return found.map(({ text }) => text);
}
