/** The library's `analyze`. */

import type { FunctionResult, Problem } from '../emit/results.js';
import { analyzeFunction } from '../pipeline/analyze-function.js';
import { withFileNames } from '../pipeline/names.js';
import type { AnalyzeOptions } from '../pipeline/options.js';
import { refuseMalformed } from '../pipeline/refusals.js';
import { MODEL_OPTIONS, READ_OPTIONS, readSettings, SEARCH_OPTIONS } from '../pipeline/settings.js';
import {
  errorsOf,
  namesIn,
  readSource,
  requireFunctions,
  requireInputs,
  select,
  subjectsOf,
  warningsOf,
} from '../pipeline/source.js';
import { vetOptions } from '../pipeline/values.js';

export interface AnalyzeResults {
  /** One for each function, in source order. */
  readonly results: FunctionResult[];
  /** Annotations that belong to no function. */
  readonly errors?: readonly Problem[];
  readonly warnings?: readonly Problem[];
  /** The certificates and proofs that were asked for, by the names that the results give. */
  readonly files?: ReadonlyMap<string, string | Uint8Array>;
}

const OWN_OPTIONS = ['certificates', 'coq', 'pvs', 'signal', 'onProgress'];

/**
 * Bounds the round-off error of every function in the source. A function without a bound is a result, not an error.
 * Rejects with a `ProgramError` or an `OptionError`.
 */
export async function analyze(source: string | Uint8Array, options: AnalyzeOptions = {}): Promise<AnalyzeResults> {
  vetOptions(options, [...READ_OPTIONS, ...MODEL_OPTIONS, ...SEARCH_OPTIONS, ...OWN_OPTIONS]);
  const { signal, onProgress } = options;
  const settings = readSettings(options);
  const prefix = (wanted?: boolean): string | undefined => (wanted ? '' : undefined);
  const products = { certificates: prefix(options.certificates), coq: prefix(options.coq), pvs: prefix(options.pvs) };
  signal?.throwIfAborted();

  const read = await readSource(source, options, { isWhole: namesIn(options.function).length === 0 });
  const all = withFileNames(subjectsOf(read));
  const tasks = select(all, namesIn(options.function));
  requireFunctions(all, namesIn(options.function));
  requireInputs('range', tasks, settings.model.ranges?.keys() ?? []);

  const results: FunctionResult[] = [];
  const files = new Map<string, string | Uint8Array>();
  for (const task of tasks) {
    const onBoxes = (boxes: number): void =>
      onProgress?.({ function: task.definition.name, boxes, done: results.length, total: tasks.length });
    const outcome = await analyzeFunction(task, settings, products, { signal, onBoxes });
    results.push(outcome.result);
    for (const [name, contents] of outcome.files) files.set(name, contents);
    onBoxes(outcome.result.boxes ?? 0);
    signal?.throwIfAborted();
  }
  refuseMalformed(read, results);
  const [errors, warnings] = [errorsOf(read), warningsOf(read)];
  const wantsFiles = options.certificates || options.coq || options.pvs;
  return {
    results,
    ...(errors.length > 0 && { errors }),
    ...(warnings.length > 0 && { warnings }),
    ...(wantsFiles && { files }),
  };
}
