/** Settings of V8 for a command that spends its time in the kernel. They change no result. */

import { setFlagsFromString } from 'node:v8';

/**
 * The kernel runs ten times as fast once it is optimised, so that is done early, and in small pieces. Only Node 20's V8
 * is known to have these flags; another would complain of one that it lacks.
 */
export function tuneForKernel(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  setFlagsFromString('--interrupt-budget=100000 --max-inlined-bytecode-size-cumulative=300');
}
