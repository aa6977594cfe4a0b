/** A certificate's graph as lines of text. */

import { numberText, rangeText } from '../../check/assumptions.js';
import { isMarker } from '../../check/ops.js';
import { type Graph, type Inputs, Op, type Rounding } from '../../check/statement.js';
import { nameAfter } from '../certificate-encode.js';

const MOST_LINES = 2000;
const MOST_INDENT = 20;

const INFIX = new Map([
  [Op.ADD, '+'],
  [Op.SUB, '-'],
  [Op.MUL, '*'],
  [Op.DIV, '/'],
  [Op.AND, 'and'],
  [Op.OR, 'or'],
]);

/** `count` lines, or the first of them and how many are left out. */
export function abridged(count: number, line: (i: number) => string): string[] {
  const lines = Array.from({ length: Math.min(count, MOST_LINES) }, (_, i) => line(i));
  return count > MOST_LINES ? [...lines, `... and ${count - MOST_LINES} more`] : lines;
}

const MOST_NAME = 200;

/** An input goes by its own name, unless that could be taken for an expression or for another node. */
export function inputName(name: string, offset: number): string {
  const isPlain = name.length <= MOST_NAME && /^[\p{L}_$][\p{L}\p{N}_$.[\]]*$/u.test(name);
  return isPlain ? nameAfter(name, offset) : JSON.stringify(nameAfter(name.slice(0, MOST_NAME), offset));
}

export function nameOf({ inputs, inputCount }: Graph, node: number): string {
  if (node >= inputCount) return `%${node}`;
  let [lo, hi] = [0, inputs.length - 1];
  while (lo < hi) {
    const middle = (lo + hi + 1) >> 1;
    if (inputs[middle].first <= node) lo = middle;
    else hi = middle - 1;
  }
  return inputName(inputs[lo].name, node - inputs[lo].first);
}

function roundingText(rounding: Rounding | undefined): string {
  if (!rounding) return 'not rounded';
  if (rounding.kind === 'library') return `${rounding.format.name}, within ${numberText(rounding.ulps)} ulp`;
  return `${rounding.format.name} ${rounding.mode}${rounding.kind === 'optional' ? ', or not rounded' : ''}`;
}

export function inputsText(graph: Graph, { first, count, range, whole, rounded, error }: Inputs): string {
  const names = nameOf(graph, first) + (count > 1 ? ` ... ${nameOf(graph, first + count - 1)}` : '');
  const roundings = [...new Set(graph.rounding.subarray(first, first + count))].map((i) => graph.roundings[i]);
  const formats = roundings.map((each) => (rounded ? roundingText(each) : (each?.format.name ?? 'real'))).join(' or ');
  const stated = error.sign === 0 ? '' : ` +- ${numberText(error)}`;
  return `${names}${whole ? ': int' : ''} in ${rangeText(range)}${stated}, ${rounded ? 'rounded to' : 'in'} ${formats}`;
}

function expressionText(graph: Graph, n: number): string {
  const op: Op = graph.op[n];
  if (op === Op.UNREACHABLE || op === Op.ABSENT) return Op[op].toLowerCase();
  if (op === Op.LITERAL) {
    const literal = graph.literals[graph.a[n]];
    return typeof literal === 'string' ? literal : numberText(literal);
  }
  const operands = [graph.a[n], graph.b[n]].filter((node) => node >= 0).map((node) => nameOf(graph, node));
  if (op === Op.NEGATIVE || op === Op.ZERO) return `${operands[0]} ${op === Op.ZERO ? '==' : '<'} 0`;
  return INFIX.has(op) ? operands.join(` ${INFIX.get(op)} `) : `${Op[op].toLowerCase()}(${operands.join(', ')})`;
}

export function listing(graph: Graph, from: number, to: number): string[] {
  let depth = 0;
  return abridged(to - from, (i) => {
    const n = from + i;
    const op: Op = graph.op[n];
    if (op === Op.ELSE || op === Op.END) depth--;
    const indent = '  '.repeat(Math.min(depth, MOST_INDENT));
    if (op === Op.IF || op === Op.ELSE) depth++;
    if (isMarker(op)) return indent + (op === Op.IF ? `if ${nameOf(graph, graph.a[n])}` : Op[op].toLowerCase());
    const line = `${indent}%${n} = ${expressionText(graph, n)}`;
    const rounds = n >= graph.bodyStart && graph.rounding[n] >= 0;
    return rounds ? `${line.padEnd(32)}  # ${roundingText(graph.roundings[graph.rounding[n]])}` : line;
  });
}
