/** A certificate as a reviewer reads it. */

import { furtherAssumptions } from '../certified.js';
import { callsPhrase } from '../phrases.js';
import type { Description, ProofShape } from './description.js';

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

function proofLines({ leaves, depth, affineLeaves, bernsteinLeaves, monotoneLeaves, splits }: ProofShape): string[] {
  const shape = [
    `${counted(leaves, 'leaf', 'leaves')}, depth ${depth}`,
    ...(affineLeaves > 0 ? [`${affineLeaves} with affine forms`] : []),
    ...(bernsteinLeaves > 0 ? [`${bernsteinLeaves} with Bernstein coefficients`] : []),
    ...(monotoneLeaves ? [`${monotoneLeaves} with monotonicity`] : []),
  ];
  const frequent = splits.slice(0, 8).map(({ on, count }) => `${on} (${count})`);
  return [
    `proof: ${shape.join(', ')}`,
    ...(splits.length > 0 ? [`splits on ${frequent.join(', ')}${splits.length > 8 ? ', ...' : ''}`] : []),
  ];
}

function claimLines(claim: Description['claims'][number], ulpsOf: string): string[] {
  const unit =
    (claim.measure === 'ulps' ? ` ulps of ${ulpsOf}` : '') + (claim.period ? ` modulo ${claim.period.lo}` : '');
  return [
    `${claim.measure === 'ulps' ? '' : `${claim.measure} `}error <= ${claim.bound}${unit}${callsPhrase(claim.steps)}`,
    ...(claim.each.length > 1 ? [`the largest of the bounds on ${claim.each.length} results`] : []),
    claim.assumeStability ? 'only where both runs take the same branches' : 'whichever branches either run takes',
    'with no overflow, division by zero or invalid operation',
    ...(claim.continuesReal ? ['in the float run; the bound holds wherever the real result exists'] : []),
    ...proofLines(claim.proof),
  ];
}

function distanceLines(
  { measure, bound, leaves }: NonNullable<Description['distances']>[number],
  ulpsOf: string,
): string[] {
  return [
    `${measure === 'ulps' ? '' : `${measure} `}distance from the specification <= ${bound}${measure === 'ulps' ? ` ulps of ${ulpsOf}` : ''}`,
    'with no overflow, division by zero or invalid operation in the float run or the specification',
    `proof: ${counted(leaves, 'leaf', 'leaves')}`,
  ];
}

function formulaLines({
  measure,
  assumeStability,
  limit,
  proof,
}: NonNullable<Description['formulas']>[number]): string[] {
  return [
    `${measure === 'ulps' ? 'error in ulps' : `${measure} error`} <= the limit, over the reals, where`,
    ...limit.map((line) => `  ${line}`),
    ...(assumeStability ? ['only where both runs take the same branches'] : []),
    ...proofLines(proof),
  ];
}

function inequalityLines(claim: NonNullable<Description['inequalities']>[number]): string[] {
  const { relation, bound, witness, proof } = claim;
  const where = witness
    ? `at the point (${witness.join(', ')}), which is`
    : 'with no undefined operation, at every point that is';
  return [
    `result ${relation} ${bound}`,
    `${where} in range and meets the precondition`,
    ...(proof ? proofLines(proof) : []),
  ];
}

/** Names come from the file: none may end a line, reorder one or command the terminal. */
const printable = (line: string): string =>
  line.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

export function descriptionText(shown: Description): string {
  const { format, rounding, inputs, libmUlps, contraction } = shown.assumptions;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
  const { inequalities, conditions = [] } = shown;
  const ofInequalities = inequalities && [
    `${shown.function}, over the reals; certificate version ${shown.version}`,
    ...inequalities.flatMap((claim) => section('Claim (not checked here)', inequalityLines(claim))),
    ...section('Conditions, as they were written', conditions),
  ];
  const heading = ofInequalities ?? [
    `${shown.function}, from ${shown.file || 'a source'} (${shown.language}); certificate version ${shown.version}`,
    ...shown.claims.flatMap((claim) => section('Claim (not checked here)', claimLines(claim, shown.ulpsOf))),
    ...(shown.distances ?? []).flatMap((claim) =>
      section('Claim (not checked here)', distanceLines(claim, shown.ulpsOf)),
    ),
    ...(shown.formulas ?? []).flatMap((claim) => section('Claim (not checked here)', formulaLines(claim))),
    ...section('Assumptions', [
      `format: ${format}`,
      `rounding: ${rounding}`,
      `inputs: ${inputs}`,
      ...(libmUlps === null ? [] : [`library functions, in ulps: ${libmUlps}`]),
      `products fused into sums: ${contraction ? 'perhaps' : 'never'}`,
      ...furtherAssumptions(shown.assumptions),
      ...(shown.assumptions.stability ? ['no test flips'] : []),
    ]),
    ...section('In place of what the source says', shown.overrides),
  ];
  const lines = [
    ...heading,
    ...section('Inputs', shown.inputs),
    ...section('Precondition, over the reals', shown.precondition),
    ...section(`Program (${counted(shown.nodes, 'node', 'nodes')})`, [...shown.program, ...shown.results]),
    ...section('Specification, over the reals', shown.specification ?? []),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
