/** The library's `run`. */

import type { RunResult } from '../emit/results.js';
import { readValues } from '../pipeline/arguments.js';
import type { RunOptions } from '../pipeline/options.js';
import { refuseMalformed } from '../pipeline/refusals.js';
import { runAll } from '../pipeline/run.js';
import { MODEL_OPTIONS, READ_OPTIONS, readModel } from '../pipeline/settings.js';
import { namesIn, readSource, subjectsOf } from '../pipeline/source.js';
import { vetOptions } from '../pipeline/values.js';

export interface RunResults {
  readonly results: RunResult[];
}

/** Evaluates the source's functions at one input, without executing any of it. Rejects as `analyze` does. */
export async function run(source: string | Uint8Array, options: RunOptions = {}): Promise<RunResults> {
  vetOptions(options, [...READ_OPTIONS, ...MODEL_OPTIONS, 'at', 'steps']);
  const [model, values] = [readModel(options), readValues(options.at)];
  const read = await readSource(source, options);
  const results = runAll(subjectsOf(read), namesIn(options.function), model, values, options.steps);
  refuseMalformed(read, results);
  return { results };
}
