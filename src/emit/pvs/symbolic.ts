/** A function's definitions, its conditional error bounds and its overall lemma. They hold for any inputs and errors. */

import { ASPECTS, type Notation, RUNS, type Run } from './notation.js';
import { operandsOn, type Path } from './paths.js';
import { applied, conjunction, define, forAny, inTurn, lemma, list, step, substitution } from './syntax.js';
import { reachable, type Term } from './terms.js';

const termsOn = ({ routine }: Notation, path: Path): Term[] =>
  reachable([routine.result], (term) => operandsOn(path, term));

const inputsNear = ({ variables }: Notation): string[] => variables.map((x) => `near(${x}_f, ${x}_r, ${x}_e)`);

const namesOf = (stem: string): string[] => ASPECTS.map((aspect) => `${stem}_${aspect}`);

const valueAt = (notation: Notation, stem: string, role: Run | 'error' | 'valid'): string =>
  notation.at(`${stem}_${role}`, role);

const near = (notation: Notation, stem: string, error = valueAt(notation, stem, 'error')): string =>
  `near(${valueAt(notation, stem, 'fp')}, ${valueAt(notation, stem, 'real')}, ${error})`;

/** The terms that are written out in the definition of `term`, each before its parts. */
function writtenIn(notation: Notation, term: Term, path: Path): Term[] {
  const parts = operandsOn(path, term).filter((part) => !notation.named.has(part));
  return [term, ...parts.flatMap((part) => writtenIn(notation, part, path))];
}

function ruleFor(notation: Notation, term: Term): string[] {
  if (term.kind === 'literal') return [term.exact ? 'near_same' : 'literal_ok'];
  if (term.kind === 'call') return [`${notation.stemOfCallee(term.callee)}_overall`];
  return term.kind === 'operation' ? [`${term.operation}_ok`] : [];
}

/** What a term's rule asks: that a divisor is clear of zero, a root's operand not negative, or the same of a callee. */
function sideConditions(notation: Notation, term: Term, path: Path): string[] {
  if (term.kind === 'call') {
    return [applied(`${notation.stemOfCallee(term.callee)}_valid`, notation.operands(term.operands, 'valid', path))];
  }
  if (term.kind !== 'operation' || (term.operation !== 'div' && term.operation !== 'sqrt')) return [];
  return [applied(`${term.operation}_safe`, notation.operands(term.operands.slice(-1), 'error', path))];
}

/** Bounds the error of the straight-line code of a path, whose two values are already defined under `stem`. */
function proveStraight(notation: Notation, stem: string, path: Path, name: string): void {
  const { result } = notation.routine;
  const terms = termsOn(notation, path);
  const conditions = new Set(terms.flatMap((term) => sideConditions(notation, term, path)));
  notation.defineResult(stem, 'error', terms, path);
  notation.define(stem, 'valid', 'bool', conjunction([...conditions]));

  const byRules = (term: Term): string =>
    step('ro-by', ...writtenIn(notation, term, path).flatMap((part) => ruleFor(notation, part)));
  const facts = terms
    .filter((term) => notation.named.has(term))
    .map((term) => {
      const own = notation.stemOf(term, path);
      return list('ro-have', `"${near(notation, own)}"`, inTurn([step('ro-unfold', ...namesOf(own)), byRules(term)]));
    });
  const proof = [step('ro-assume', `${stem}_valid`), ...facts, step('ro-unfold', ...namesOf(stem))];
  if (!notation.named.has(result)) proof.push(byRules(result));
  const premises = [...inputsNear(notation), valueAt(notation, stem, 'valid')];
  notation.theory.declarations.push(lemma(name, premises, near(notation, stem), proof));
}

const takenName = (stem: string, run: Run): string => `${stem}_${run[0]}taken`;
const taken = (notation: Notation, stem: string, run: Run): string => notation.at(takenName(stem, run), run);

/** A run that takes a path computes that path's straight-line code. */
function proveValue(notation: Notation, stem: string, path: Path, run: Run): void {
  const { routine, named, conditional } = notation;
  const isProved = (term: Term): boolean => named.has(term) && conditional.has(term);
  const equate = (term: Term): string[] => {
    const written = writtenIn(notation, term, path);
    const tests = written.flatMap((part) => (part.kind === 'select' ? [part.test] : []));
    const parts = new Set(written.flatMap((part) => operandsOn(path, part)).filter(isProved));
    return [
      ...forAny(
        'ro-by',
        tests.map((test) => (path.get(test) ? 'if_holds' : 'if_fails')),
      ),
      ...forAny(
        'ro-replace',
        [...parts].map((part) => `${notation.stemOf(part)}_${run}`),
      ),
      step('ro-assume', takenName(stem, run)),
      // `replace` drops such things as `0 +` from one side only.
      '(prop)',
      '(assert)',
    ];
  };
  const facts = termsOn(notation, path)
    .filter(isProved)
    .map((term) => {
      const [general, special] = [notation.stemOf(term), notation.stemOf(term, path)];
      const equation = `"${valueAt(notation, general, run)} = ${valueAt(notation, special, run)}"`;
      return list(
        'ro-have',
        equation,
        inTurn([step('ro-unfold', `${general}_${run}`, `${special}_${run}`), ...equate(term)]),
      );
    });
  const proof = [...facts, step('ro-unfold', `${notation.stem}_${run}`, `${stem}_${run}`)];
  if (!named.has(routine.result)) proof.push(...equate(routine.result));
  const equation = `${valueAt(notation, notation.stem, run)} = ${valueAt(notation, stem, run)}`;
  notation.theory.declarations.push(lemma(`${stem}_${run[0]}value`, [taken(notation, stem, run)], equation, proof));
}

function provePath(notation: Notation, path: Path, number: number): string {
  const { theory } = notation;
  const stem = theory.stems.fresh(`${notation.stem}_path${number}`);
  theory.declarations.push(`  % Path ${number}: when each run takes it, what it computes, and its round-off error.`);
  for (const run of RUNS) {
    const outcomes = [...path].map(([test, holds]) => `${holds ? '' : 'NOT '}${notation.test(test, run)}`);
    theory.declarations.push(define(taken(notation, stem, run), 'bool', conjunction(outcomes)));
  }
  for (const run of RUNS) notation.defineResult(stem, run, termsOn(notation, path), path);
  proveStraight(notation, stem, path, `${stem}_bound`);
  for (const run of RUNS) proveValue(notation, stem, path, run);
  return stem;
}

interface ConditionalBound {
  readonly name: string;
  readonly error: string;
}

/** The float run takes path `i` and the real run path `j`. */
function provePair(notation: Notation, stems: readonly string[], i: number, j: number): ConditionalBound {
  const [float, real] = [stems[i], stems[j]];
  const [f1, r1, own] = ASPECTS.map((aspect) => valueAt(notation, float, aspect));
  const kind = i === j ? 'stable' : 'unstable';
  const name = `${notation.stem}_${kind}_${i + 1}${i === j ? '' : `_${j + 1}`}`;
  const error = i === j ? own : `${own} + abs(${r1} - ${valueAt(notation, real, 'real')})`;
  const premises = [taken(notation, float, 'fp'), taken(notation, real, 'real'), valueAt(notation, float, 'valid')];
  const proof = [
    list('ro-with', `"near_${kind}"`, substitution(i === j ? { f1, r1 } : { f1 })),
    step('ro-by', `${float}_bound`, `${float}_fvalue`, `${real}_rvalue`),
  ];
  const conclusion = near(notation, notation.stem, error);
  notation.theory.declarations.push(lemma(name, [...inputsNear(notation), ...premises], conclusion, proof));
  return { name, error };
}

/** The largest of some errors, as a balanced tree, and for each the lemmas that lead from that tree down to it. */
function largest(errors: readonly string[]): { text: string; routes: string[][] } {
  if (errors.length === 1) return { text: errors[0], routes: [[]] };
  const half = errors.length >> 1;
  const [left, right] = [largest(errors.slice(0, half)), largest(errors.slice(half))];
  const via = (side: string, routes: string[][]): string[][] => routes.map((route) => [side, ...route]);
  const routes = [...via('near_left', left.routes), ...via('near_right', right.routes)];
  return { text: `max(${left.text},\n${right.text})`, routes };
}

/** Each run takes one of the paths: the proof splits on both, and so fails if a path or a pair is missing. */
function proveOverall(notation: Notation, stems: readonly string[], bounds: readonly ConditionalBound[][]): void {
  const { stem, theory } = notation;
  const cover = (run: Run): string => `${stem}_${run[0]}cover`;
  for (const run of RUNS) {
    const some = stems.map((path) => taken(notation, path, run)).join('\nOR ');
    const proof = [step('ro-assume', ...stems.map((path) => takenName(path, run))), '(bddsimp)'];
    theory.declarations.push(lemma(cover(run), [], some, proof));
  }
  const rows = bounds.map((row) => largest(row.map(({ error }) => error)));
  const { text, routes } = largest(rows.map((row) => row.text));
  const valid = stems.map((path) => `(${taken(notation, path, 'fp')} IMPLIES ${valueAt(notation, path, 'valid')})`);
  notation.define(stem, 'error', 'real', text);
  notation.define(stem, 'valid', 'bool', conjunction(valid));

  const cases = (run: Run, proofs: readonly string[]): string => {
    const same = Object.fromEntries(notation.variables.map((x) => [`${x}_${run[0]}`, `${x}_${run[0]}`]));
    return list('ro-cases', `"${cover(run)}"`, substitution(same), ...proofs);
  };
  const onFloatPath = (path: string, i: number): string => {
    const onRealPaths = bounds[i].map(({ name }, j) => step('ro-by', ...rows[i].routes[j], name));
    const isValid = list(
      'ro-have',
      `"${valueAt(notation, path, 'valid')}"`,
      inTurn([step('ro-assume', `${stem}_valid`), '(assert)']),
    );
    return inTurn([step('ro-by', ...routes[i]), isValid, cases('real', onRealPaths)]);
  };
  const proof = [step('ro-unfold', `${stem}_error`), cases('fp', stems.map(onFloatPath))];
  const premises = [...inputsNear(notation), valueAt(notation, stem, 'valid')];
  theory.declarations.push(lemma(`${stem}_overall`, premises, near(notation, stem), proof));
}

export function writeSymbolic(notation: Notation, paths: readonly Path[]): void {
  const { stem, theory } = notation;
  for (const run of RUNS) notation.defineResult(stem, run, notation.named);
  theory.declarations.push('');
  if (paths.length === 1) {
    proveStraight(notation, stem, paths[0], `${stem}_overall`);
    return;
  }
  const stems = paths.map((path, i) => provePath(notation, path, i + 1));
  theory.declarations.push('  % The conditional error bounds, by the path of the float run and that of the real run.');
  const bounds = stems.map((_, i) => stems.map((_, j) => provePair(notation, stems, i, j)));
  proveOverall(notation, stems, bounds);
}
