/** `halfulp prove`: proves or refutes a real inequality on a box. */

import { enclosureText, pointText } from '../../emit/text/real.js';
import { prove } from '../../library/prove.js';
import { defineRealCommand } from '../real-command.js';

const COLOURS = { proved: 'green', refuted: 'red', unknown: 'yellow' } as const;

export const command = defineRealCommand({
  name: 'prove',
  operand: 'formula',
  description: 'prove or refute a real inequality on a box',
  precision: 'give up once the extremum that would decide it is enclosed this closely',
  ask: prove,
  report: (text, { verdict, counterexample, witness, min, max }, style) => [
    `${style.bold(text)}: ${style[COLOURS[verdict]](verdict)}`,
    ['fails at', counterexample && pointText(counterexample)],
    ['holds at', witness && pointText(witness)],
    [
      'left - right',
      [min && `has its minimum ${enclosureText(min)}`, max && `has its maximum ${enclosureText(max)}`].find(Boolean),
    ],
  ],
  isProved: ({ verdict }) => verdict === 'proved',
}).option('--exists', 'ask whether the formula holds at some point, rather than at all of them');
