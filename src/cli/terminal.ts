/** Results go to standard output, and everything else to standard error. */

import picocolors from 'picocolors';
import type { Problem } from '../emit/results.js';
import { Sources } from '../emit/sources.js';
import { locatedMessage } from '../emit/text/excerpt.js';
import { printable, type Style } from '../emit/text/style.js';

type Stream = 'stdout' | 'stderr';

export const isTerminal = (stream: Stream): boolean => process[stream].isTTY === true && process.env.TERM !== 'dumb';

export const styleFor = (stream: Stream): Style => picocolors.createColors(isTerminal(stream) && !process.env.NO_COLOR);

/** The process is left to end by itself, so a slow pipe gets all that was written. */
function write(stream: Stream, lines: readonly string[]): void {
  if (lines.length === 0) return;
  if (process[stream].listenerCount('error') === 0) {
    process[stream].on('error', (error: NodeJS.ErrnoException) => {
      // A reader such as `head` has seen enough.
      if (error.code === 'EPIPE' || stream === 'stderr') return;
      complain(`cannot write the results: ${error.message}`);
      process.once('exit', () => process.exit(2));
    });
  }
  process[stream].write(`${lines.join('\n')}\n`);
}

export const print = (lines: readonly string[]): void => write('stdout', lines);

export const printJson = (value: object): void => print([JSON.stringify(value, null, 2)]);

export function complain(message: string): void {
  write('stderr', [`${styleFor('stderr').red('error')}: ${printable(message)}`]);
}

export function complainAt(problem: Problem, label: string, sources = new Sources()): void {
  write('stderr', locatedMessage(problem, label, sources, styleFor('stderr')));
}

export function complainOfFault(error: unknown): void {
  complain(`${error instanceof Error ? error.message : error}; this is a fault in halfulp, so please report it`);
}
