/** `halfulp run`: a function at one input, in floats and in reals. */

import { runReport } from '../../emit/text/run.js';
import { FileError, readBytes } from '../../node/files.js';
import { openProject } from '../../node/project.js';
import { Loader } from '../../node/sources.js';
import { readValues } from '../../pipeline/arguments.js';
import type { RunOptions } from '../../pipeline/options.js';
import { runAll } from '../../pipeline/run.js';
import { readModel } from '../../pipeline/settings.js';
import { subjectsOf } from '../../pipeline/source.js';
import { decodeSource } from '../../syntax/decode.js';
import { MAX_SOURCE_LENGTH } from '../../syntax/limits.js';
import { assignments, defineCommand, Exit, repeated } from '../command.js';
import { type ModelFlags, optionsOf, withModelFlags } from '../model-flags.js';
import { complain, complainAt, print, printJson, styleFor } from '../terminal.js';

interface Flags extends ModelFlags {
  readonly at?: readonly string[];
  readonly atFile?: string;
  readonly steps?: string;
}

const usage = { name: 'run', operands: '<files...>', description: 'evaluate at one input, in floats and in reals' };

export const command = withModelFlags(
  defineCommand(usage, run)
    .option('--at <x=value>', "an input's value, or an array's values with commas; may be repeated", repeated)
    .option('--at-file <file>', "values by name in a JSON object, such as a witness's inputs")
    .option('--steps <n>', 'call a function with state N times (default: once for each value in a list)'),
);

async function valuesIn(file: string): Promise<RunOptions['at']> {
  const text = decodeSource(await readBytes(file, MAX_SOURCE_LENGTH));
  try {
    const values = JSON.parse(text);
    if (typeof values === 'object' && values !== null && !Array.isArray(values)) return values;
  } catch {
    // Text that is not JSON gets the same advice.
  }
  throw new FileError(file, 'it is not a JSON object; write one such as {"x": "0.1", "v": [1, 2]}');
}

async function run(operands: string[], flags: Flags): Promise<Exit> {
  const project = await openProject(optionsOf(flags));
  const model = readModel(project.options);
  const given = Object.fromEntries(assignments('--at', flags.at ?? [], 'x=0.1'));
  const values = readValues({ ...(flags.atFile === undefined ? {} : await valuesIn(flags.atFile)), ...given });

  const loader = new Loader(project, complainAt);
  const sources = await loader.load(operands);
  const results =
    sources.length === 0 ? [] : runAll(sources.flatMap(subjectsOf), flags.function ?? [], model, values, flags.steps);
  for (const result of results) loader.reportFaults(result);

  const display = { sources: loader.sources, style: styleFor('stdout') };
  if (flags.json) printJson({ results, ...loader.troubles });
  else print(results.flatMap((result) => ['', ...runReport(result, display)]).slice(1));
  if (loader.errors.length > 0) return Exit.BadInput;
  if (results.length === 0) complain('there is no function to run');
  return results.length > 0 && results.every(({ float }) => float !== null) ? Exit.Proved : Exit.NotProved;
}
