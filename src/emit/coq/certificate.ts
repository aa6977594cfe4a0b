/** The part of a file that only Coq reads: the program and the proof tree as data, and the lemma that the tree checks. */

import { toHex } from '../../fp754/decimal.js';
import { Rational } from '../../fp754/rational.js';
import type { Proof } from '../../optimizer/proof.js';
import type { ComputeNode, Guard, InputNode, Node, Program } from './program.js';
import { subjectOf } from './search.js';
import { applied, binders, type Signature, type Variable } from './signature.js';
import { formatText, modeText, paragraph, writtenText } from './syntax.js';

const index = (k: number): string => `${k + 1}`;
const indices = (nodes: readonly number[]): string => `[${nodes.map(index).join('; ')}]%positive`;

/** The certificate's own names for the theorem's variables, which no user's name can confuse with a constructor. */
export function anonymous(signature: Signature): Map<Variable, Variable> {
  return new Map(signature.all.map((variable, i) => [variable, { ...variable, name: `v${i + 1}` }]));
}

export function certificate(program: Program, signature: Signature, bound: Rational, proof: Proof): string {
  const renamed = anonymous(signature);
  const variables = [...renamed.values()];
  const nameOf = (variable: Variable | undefined): string => (variable && renamed.get(variable)?.name) ?? '';
  const nodes = program.nodes.map((node, k) => {
    const text = nodeText(node, nameOf(signature.realArguments.get(k)), nameOf(signature.floatArguments.get(k)));
    return `      (* ${index(k)} *) ${text}`;
  });
  return `Module Certificate.
  Import Coq.Floats.PrimFloat Vocabulary Runs Checker.

  Definition code${binders(variables)} : program := {|
    nodes := [
${nodes.join(';\n')}];
    requires := ${indices(program.requires)};
    results := ${indices(program.results)} |}.

  Definition cases : tree :=
${paragraph(treeWords(program, proof), '    ')}.

  Lemma checked${binders(variables)} : check (${applied('code', variables)}) ${writtenText(bound)} cases = true.
  Proof. vm_cast_no_check (eq_refl true). Qed.
End Certificate.`;
}

function nodeText(node: Node, real: string, float: string): string {
  if (node.kind === 'input') return inputText(node, real, float);
  if (node.kind === 'compute') return computeText(node, float);
  const { condition, operands } = node;
  return `Test (${condition === 'And' || condition === 'Or' ? '' : 'Compare '}${condition} ${operands.map(index).join(' ')})`;
}

function inputText({ input: { range, whole, error }, storedIn }: InputNode, real: string, float: string): string {
  const end = (x: Rational, open?: boolean): string => `(${open ? 'Open' : 'Closed'} ${writtenText(x)})`;
  const format = storedIn ? `(Some ${formatText(storedIn)})` : 'None';
  const deviation = error ? `(Some (${float}, ${writtenText(error)}))` : 'None';
  return `Input (Argument ${real} ${end(range.lo, range.loOpen)} ${end(range.hi, range.hiOpen)} ${whole} ${format} ${deviation})`;
}

function computeText({ operation, operands, rounding, guard }: ComputeNode, parameter: string): string {
  const words = [operation.name as string];
  if (operation.name === 'Literal') words.push(writtenText(operation.value));
  if (operation.name === 'Integer') words.push(modeText(operation.mode));
  if (operation.name === 'Apply') words.push(operation.function);
  const text = [...words, ...operands.map(index)].join(' ');
  if (!rounding) return `Compute (${text}) Unrounded ${guardText(guard)}`;
  const format = formatText(rounding.format);
  if (rounding.kind === 'library') {
    const accuracy = `${format} ${writtenText(rounding.ulps)} ${parameter}`;
    if (operation.name === 'Apply')
      return `Call ${operation.function} ${index(operands[0])} ${accuracy} ${guardText(guard)}`;
    return `Compute (${text}) (Approximated ${accuracy}) ${guardText(guard)}`;
  }
  const how = rounding.kind === 'optional' ? `UnlessFused ${parameter}` : 'Rounded';
  return `Compute (${text}) (${how} ${format} ${modeText(rounding.mode)}) ${guardText(guard)}`;
}

function guardText(guard: Guard): string {
  return guard === 'never'
    ? 'Never'
    : guard.reduceRight((rest, { test, outcome }) => `(When ${index(test)} ${outcome} ${rest})`, 'Always');
}

function treeWords(program: Program, proof: Proof): string[] {
  const words: string[] = [];
  const pending: (Proof | ')')[] = [proof];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next === ')') words[words.length - 1] += next;
    else if (next.kind === 'leaf') words.push('Leaf');
    else {
      const { run, node } = subjectOf(program, next.node);
      const at = toHex(Rational.fromDouble(next.at));
      if (program.nodes[node].kind === 'test')
        words.push(`(Case ${run === 'real' ? 'RealRun' : 'FloatRun'} ${index(node)}`);
      else words.push(`(Split ${index(node)} ${next.at < 0 ? `(${at})` : at}`);
      pending.push(')', next.above, next.below);
    }
  }
  return words;
}
