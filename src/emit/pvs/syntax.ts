/** PVS's own syntax: identifiers, numbers, declarations and proof scripts. */

import type { Rational } from '../../fp754/rational.js';

const LONGEST_WORD = 60;

/** Letters, digits and single underscores, starting with a letter. */
function word(text: string): string {
  const plain = text.replace(/[^A-Za-z0-9]+/g, '_').slice(0, LONGEST_WORD);
  return plain.replace(/^_|_$/g, '').replace(/^(?![A-Za-z])/, 'v');
}

/** The prelude has these names, with `_real` after them. */
const IN_PRELUDE = ['nonneg', 'nonpos', 'nonzero', 'read', 'fread', 'query'];

/**
 * Hands out distinct stems. An identifier is a stem, an underscore and a role such as `fp`, so it is neither a keyword
 * nor a name of the support theories, and no two are alike.
 */
export class Stems {
  private readonly taken = new Set(IN_PRELUDE);

  fresh(wanted: string): string {
    const base = word(wanted);
    let stem = base;
    for (let number = 2; this.taken.has(stem); number++) stem = `${base}_${number}`;
    this.taken.add(stem);
    return stem;
  }
}

/** Users' text within a comment: printable ASCII, without the characters that open a proof script. */
export const quoted = (text: string): string => `"${text.slice(0, 200).replace(/[^ -~]|["%|]/g, '?')}"`;

export const numeral = (x: Rational): string => (x.isInteger && x.sign >= 0 ? `${x}` : `(${x})`);

/** A function of no arguments is a constant. */
export const applied = (name: string, operands: readonly string[]): string =>
  operands.length === 0 ? name : `${name}(${operands.join(', ')})`;

const WIDTH = 112;

/** On as few lines as it fits. */
export function conjunction([first = 'TRUE', ...others]: readonly string[]): string {
  const lines = [first];
  for (const part of others) {
    if (lines[lines.length - 1].length + part.length + 5 > WIDTH) lines.push(`AND ${part}`);
    else lines[lines.length - 1] += ` AND ${part}`;
  }
  return lines.join('\n');
}

export const indented = (text: string, by = '  '): string => text.replace(/^/gm, by);

export function define(head: string, type: string, body: string): string {
  const fits = !body.includes('\n') && head.length + type.length + body.length + 5 <= WIDTH;
  return indented(`${head}: ${type} =${fits ? ` ${body}` : `\n${indented(body)}`}`);
}

/** A list of a proof script, on one line if it fits. */
export function list(...items: readonly string[]): string {
  const line = `(${items.join(' ')})`;
  if (line.length <= WIDTH && !line.includes('\n')) return line;
  return `(${items[0]}\n${indented(items.slice(1).join('\n'), ' ')})`;
}

/** A proof step whose arguments are all strings. */
export const step = (name: string, ...texts: readonly string[]): string =>
  `(${[name, ...texts.map((text) => `"${text}"`)].join(' ')})`;

/** Such a step, unless it would have nothing to do. */
export const forAny = (name: string, texts: readonly string[]): string[] =>
  texts.length === 0 ? [] : [step(name, ...texts)];

/** The terms to put for a lemma's variables. */
export const substitution = (terms: Readonly<Record<string, string>>): string =>
  `(${Object.entries(terms)
    .map(([variable, text]) => `"${variable}" "${text}"`)
    .join(' ')})`;

export const inTurn = (steps: readonly string[]): string => (steps.length === 1 ? steps[0] : list('then', ...steps));

export function lemma(name: string, premises: readonly string[], conclusion: string, proof: readonly string[]): string {
  const statement = premises.length === 0 ? conclusion : `${conjunction(premises)}\nIMPLIES ${conclusion}`;
  const script = `${name}: PROOF\n${inTurn(['(ro-start)', ...proof])}\nQED`;
  return `\n  ${name}: LEMMA\n${indented(statement, '    ')}\n${indented(script, '%|- ')}\n`;
}
