/** A function on enclosures, the lemma that it is right, and the numeric lemma that PVS proves by evaluating it. */

import { Rational } from '../../fp754/rational.js';
import type { Proof } from '../../optimizer/proof.js';
import type { RangedInput } from './evaluate.js';
import { type Notation, RUNS } from './notation.js';
import type { Block, Schedule, Step } from './schedule.js';
import { applied, conjunction, define, indented, inTurn, lemma, list, numeral, step, substitution } from './syntax.js';
import { type Comparison, operationOf, type Term, type Test } from './terms.js';

/** An expression on enclosures, and the steps that prove it right. */
interface Enclosed {
  readonly text: string;
  readonly proof: readonly string[];
}

/** The same, where the proof only cites lemmas, each before those for its operands. */
interface Composed {
  readonly text: string;
  readonly lemmas: readonly string[];
}

const COMPARISONS: Record<Comparison, string> = {
  '<': 'tlt',
  '<=': 'tle',
  '>': 'tgt',
  '>=': 'tge',
  '==': 'teq',
};

const atom = (text: string): Composed => ({ text, lemmas: [] });

const composed = (name: string, operands: readonly Composed[], rule = `${name}_ok`): Composed => ({
  text: applied(
    name,
    operands.map(({ text }) => text),
  ),
  lemmas: [rule, ...operands.flatMap(({ lemmas }) => lemmas)],
});

const cited = ({ text, lemmas }: Composed): Enclosed => ({ text, proof: [step('ro-by', ...lemmas)] });

const requirement = (notation: Notation): string[] =>
  notation.routine.requires.length === 0 ? [] : [notation.at(`${notation.stem}_requires`, 'real')];

/** Writes `stem_box` and proves that it encloses the function. */
export function writeEnclosure(notation: Notation, { body, branches, isBound }: Schedule): void {
  const { stem, theory, variables, routine } = notation;
  const variableOf = (term: Term): string =>
    `${term.kind === 'input' ? variables[term.index] : notation.stemOf(term)}_b`;
  const operand = (term: Term): Composed => (isBound(term) ? atom(variableOf(term)) : spelled(term));

  function spelled(term: Term): Composed {
    if (term.kind === 'literal') {
      const exact = composed('point', [atom(numeral(term.value))]);
      return term.exact ? exact : composed('bround', [exact]);
    }
    const operands = term.operands.map(operand);
    if (term.kind === 'operation') {
      const operation = operationOf(term);
      return composed(`b${operation}`, operation === 'square' ? operands.slice(1) : operands);
    }
    const callee = notation.stemOfCallee((term as Extract<Term, { kind: 'call' }>).callee);
    return composed(`${callee}_box`, operands, `${callee}_encloses`);
  }

  function judged(test: Test): Composed {
    if (test.kind === 'not') return composed('tnot', [judged(test.operand)]);
    if (test.kind === 'compare') return composed(COMPARISONS[test.relation], [test.left, test.right].map(operand));
    return composed(`t${test.kind}`, [test.left, test.right].map(judged));
  }

  function definition(term: Term): Enclosed {
    if (term.kind !== 'select') return cited(spelled(term));
    const parts = [cited(judged(term.test)), ...(branches.get(term) as Block[]).map(block)];
    return {
      text: `select(\n${indented(parts.map(({ text }) => text).join(',\n'))})`,
      proof: [list('ro-select', ...parts.map(({ proof }) => inTurn(proof)))],
    };
  }

  function stepOf({ term, narrowing }: Step): Enclosed {
    if (!narrowing) {
      const { text, proof } = definition(term);
      return { text, proof: [step('ro-unfold', ...RUNS.map((run) => `${notation.stemOf(term)}_${run}`)), ...proof] };
    }
    const { side, by, eitherRun } = narrowing;
    const [f2, r2] = RUNS.map((run) => notation.text(by, run));
    const { text, lemmas } = operand(by);
    return {
      text: applied(side, [eitherRun ? 'TRUE' : 'FALSE', variableOf(term), text]),
      proof: [
        list('ro-with', `"${side}_ok"`, substitution({ f2, r2 })),
        step('ro-by', ...lemmas),
        step('ro-ordered', ...(eitherRun ? [] : [`${stem}_requires`])),
      ],
    };
  }

  let bindings = 0;
  function block({ steps, result }: Block): Enclosed {
    const made = steps.map((each) => {
      const [{ text, proof }, name] = [stepOf(each), `b${++bindings}`];
      const values = RUNS.map((run) => `"${notation.text(each.term, run)}"`).join(' ');
      return {
        text: `bind(${text}, LAMBDA (${variableOf(each.term)}: Enclosure):`,
        proof: list(`ro-bind "${name}"`, values, inTurn(proof)),
      };
    });
    const last = isBound(result) ? { text: variableOf(result), proof: ['(propax)'] } : definition(result);
    return {
      text: [...made.map(({ text }) => text), last.text].join('\n') + ')'.repeat(steps.length),
      proof: [...made.map(({ proof }) => proof), ...last.proof],
    };
  }

  const { text, proof } = block(body);
  const conditions = routine.requires.map((test) => notation.test(test, 'real'));
  for (const head of requirement(notation)) theory.declarations.push(define(head, 'bool', conjunction(conditions)));
  notation.define(stem, 'box', 'Enclosure', text);
  const roles = ['box', ...RUNS] as const;
  const premises = [...variables.map((x) => `encloses(${x}_b, ${x}_f, ${x}_r)`), ...requirement(notation)];
  const conclusion = `encloses(${roles.map((role) => notation.at(`${stem}_${role}`, role)).join(', ')})`;
  const unfold = step('ro-unfold', ...roles.map((role) => `${stem}_${role}`));
  theory.declarations.push(lemma(`${stem}_encloses`, premises, conclusion, [unfold, ...proof]));
}

function cutsText(cuts: Proof): string {
  if (cuts.kind === 'leaf') return 'leaf';
  const head = `cut(${cuts.node}, ${numeral(Rational.fromDouble(cuts.at))},`;
  const [below, above] = [cuts.below, cuts.above].map(cutsText);
  return `${head}${below.length + above.length < 60 ? ` ${below}, ` : `\n${below},\n`}${above})`;
}

/** The function of `i` that is `values[i]`, and `otherwise` past their end. */
function table(values: readonly string[], otherwise: string): string {
  const cases = values.map((value, i) => `${i === 0 ? 'IF' : 'ELSIF'} i = ${i} THEN ${value}\n`);
  return `LAMBDA (i: nat):${cases.length === 0 ? ` ${otherwise}` : `\n${cases.join('')}ELSE ${otherwise} ENDIF`}`;
}

/** What the lemma assumes of an input, its range, what the float run gets, and its enclosure on the box `X`. */
interface DescribedInput {
  readonly premises: readonly string[];
  readonly span: string;
  readonly float: string;
  readonly box: string;
}

function describeInput(x: string, i: number, { range, rounded, error = Rational.ZERO }: RangedInput): DescribedInput {
  const ends = `${numeral(range.lo)}, ${numeral(range.hi)}`;
  const premises = [`inb(${x}_r, ${ends})`];
  if (error.sign > 0) premises.push(`near(${x}_f, ${x}_r, ${numeral(error)})`);
  const [float, box] = [error.sign > 0 ? `${x}_f` : `${x}_r`, `input(X, ${i}, ${numeral(error)})`];
  return {
    premises,
    span: `span(${ends})`,
    float: rounded ? `rnd(${float})` : float,
    box: rounded ? `bround(${box})` : box,
  };
}

export function writeNumeric(notation: Notation, inputs: readonly RangedInput[], cuts: Proof, claim: Rational): void {
  const { stem, theory, variables } = notation;
  const described = inputs.map((input, i) => describeInput(variables[i], i, input));
  const all = (part: keyof DescribedInput): string[] => described.flatMap((input) => input[part]);
  const reals = variables.map((variable) => `${variable}_r`);
  const [point, ranges, check] = [`${stem}_point`, `${stem}_ranges`, `${stem}_check`];
  const [x, box] = [applied(point, reals), applied(`${stem}_box`, all('box'))];
  theory.declarations.push(
    '  % The inputs as a point, their ranges as a box, where to cut that box, and what to check on each part.',
    define(x, '[nat -> real]', table(reals, '0')),
    define(ranges, 'Box', table(all('span'), 'span(0, 0)')),
    define(`${stem}_cuts`, 'Cuts', cutsText(cuts)),
    define(`${check}(X: Box)`, 'bool', `within(${box}, ${numeral(claim)})`),
  );
  const error = `${applied(`${stem}_fp`, all('float'))} - ${applied(`${stem}_real`, reals)}`;
  const proof = [
    list('ro-cover', substitution({ check, x, cuts: `${stem}_cuts`, X: ranges }), `"${point}"`, `"${ranges}"`),
    step('ro-assume', check),
    list('ro-with', '"within_ok"', substitution({ A: box })),
    step('ro-by', `${stem}_encloses`, 'bround_ok'),
    list('ro-with', '"input_ok"', substitution({ x })),
    step('ro-by', 'near_same'),
    step('expand', point),
  ];
  const premises = [...all('premises'), ...requirement(notation)];
  theory.declarations.push(lemma(`${stem}_numeric`, premises, `abs(${error}) <= ${numeral(claim)}`, proof));
}
