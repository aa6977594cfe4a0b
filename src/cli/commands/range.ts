/** `halfulp range`: encloses the minimum and the maximum of a real expression. */

import { exactText } from '../../emit/numbers.js';
import { enclosureText, pointText } from '../../emit/text/real.js';
import { DEFAULT_PRECISION, range } from '../../library/range.js';
import { defineRealCommand } from '../real-command.js';

export const command = defineRealCommand({
  name: 'range',
  operand: 'expression',
  description: "enclose a real expression's minimum and maximum",
  precision: `the widest that each enclosure may be (default: ${exactText(DEFAULT_PRECISION)})`,
  ask: range,
  report: (text, { min, max, argmin, argmax }, style) => [
    style.bold(text),
    ['minimum', min && enclosureText(min)],
    ['  at', argmin && pointText(argmin)],
    ['maximum', max && enclosureText(max)],
    ['  at', argmax && pointText(argmax)],
  ],
  isProved: ({ diagnostics }) => diagnostics === undefined,
});
