/** One function's file: readable definitions of its two runs, the certificate, and the theorem. */

import type { Rational } from '../../fp754/rational.js';
import type { Proof } from '../../optimizer/proof.js';
import { anonymous, certificate } from './certificate.js';
import { hasObligation, type Program, Unprovable } from './program.js';
import { applied, binders, Signature, type Variable } from './signature.js';
import { identifier, Names, paragraph, realText } from './syntax.js';
import { Terms } from './terms.js';

/** Coq matches the definitions with the program as if every `let` were written out, and this is how long they may get. */
const LONGEST_EXPANSION = 3_000_000;

export function requireShortExpansion({ nodes, requires, results }: Program): void {
  const lengths: number[] = [];
  let total = 0;
  nodes.forEach((node, k) => {
    const copies = node.kind === 'compute' && node.rounding?.kind === 'optional' ? 2 : 1;
    lengths[k] = copies * node.operands.reduce((sum: number, operand) => sum + lengths[operand], 1);
    if (!hasObligation(node, 'float') || node.guard === 'never') return;
    total += node.guard.reduce((sum, { test }) => sum + lengths[test], lengths[k]);
  });
  if ([...requires, ...results].reduce((sum, k) => sum + lengths[k], total) <= LONGEST_EXPANSION) return;
  throw new Unprovable('the function reuses its values so often that Coq would take too long to read its definition');
}

export function theoremFile(functionName: string, program: Program, bound: Rational, proof: Proof): string {
  const names = new Names();
  const signature = new Signature(program, names);
  const terms = new Terms(program, signature, names);
  const [real, float, defined, safe, theorem] = ['real', 'float', 'defined', 'safe', 'error'].map((part) =>
    names.fresh(`${identifier(functionName)}_${part}`),
  );
  const resultType = program.results.length === 1 ? 'R' : 'list R';
  const definitions = [
    definition('The function over the reals.', real, signature.real, resultType, terms.results('real')),
    definition('The function in floating point.', float, signature.float, resultType, terms.results('float')),
    definition(
      'Whatever the real run executes is defined.',
      defined,
      signature.real,
      'Prop',
      terms.obligations('real'),
    ),
    definition(
      'Whatever the float run executes is defined and does not overflow.',
      safe,
      signature.float,
      'Prop',
      terms.obligations('float'),
    ),
  ];

  const assumptions = [...new Set(signature.assumptions)];
  const requirements = program.requires.flatMap((k) => terms.requirement(k));
  const errors = program.results.map((_, i) => {
    const [f, r] = [applied(float, signature.float), applied(real, signature.real)].map((call) =>
      program.results.length === 1 ? call : `nth ${i} (${call}) 0`,
    );
    return `Rabs (${f} - ${r}) <= ${realText(bound)}`;
  });
  const conclusions = [
    applied(defined, signature.real),
    applied(safe, signature.float),
    ...(errors.length > 0 ? errors : ['True']),
  ];
  const notations = [...terms.notations].map(([meaning, name]) => `Local Notation ${name} := (${meaning}).\n`);
  const variables = [...anonymous(signature).values()];

  return `(** Written by halfulp. The definitions here and the theorem [${theorem}] at the end say what is proved, in the
    words of Vocabulary.v. The certificate between them is data that Coq checks, and need not be read. *)

From Halfulp Require Checker.
From Halfulp Require Import Vocabulary.

${[notations.join('').trimEnd(), ...definitions].filter(Boolean).join('\n\n')}

${certificate(program, signature, bound, proof)}

Theorem ${theorem} :${variables.length > 0 ? ` forall${binders(signature.all)},` : ''}
${[...assumptions, ...requirements].map((hypothesis) => `  ${hypothesis} ->\n`).join('')}  ${conclusions.join(' /\\\n  ')}.
Proof.
${introductions(variables, assumptions, signature.assumptions)}  exact_no_check (Checker.check_sound _ _ _ (${applied('Certificate.checked', variables)})).
Qed.
`;
}

function definition(
  comment: string,
  name: string,
  parameters: readonly Variable[],
  type: string,
  lines: readonly string[],
): string {
  return `(** ${comment} *)\nDefinition ${name}${binders(parameters)} : ${type} :=\n  ${lines.join('\n  ')}.`;
}

/** Introduces the variables, and repeats each assumption as often as the checker's theorem asks for it. */
function introductions(variables: readonly Variable[], stated: readonly string[], asked: readonly string[]): string {
  const label = (assumption: string): string => `H${stated.indexOf(assumption) + 1}`;
  const tactic = (name: string, words: readonly string[]): string =>
    words.length > 0 ? `${paragraph([name, ...words], '  ')}.\n` : '';
  const names = variables.map(({ name }) => name);
  if (stated.length === asked.length) return tactic('intros', names);
  return tactic('intros', [...names, ...stated.map(label)]) + tactic('generalize', asked.map(label));
}
