/** The flags that say which functions are meant and what their two runs are: `analyze` and `run` share them. */

import type { Command } from 'commander';
import { ROUNDING_MODES } from '../fp754/format.js';
import type { ProjectOptions, SourceOptions } from '../node/options.js';
import { PROJECT_FILE } from '../node/project.js';
import type { ModelOptions } from '../pipeline/options.js';
import { LANGUAGES } from '../pipeline/source.js';
import { LIBM_NAMES } from '../semantics/libm/profiles.js';
import { withBuildFlags } from './build-flags.js';
import { assignments, repeated } from './command.js';

export type SourceFlags = SourceOptions & Pick<ProjectOptions, 'config' | 'json'>;

export interface ModelFlags extends SourceFlags, Omit<ModelOptions, 'function' | 'libmUlps'> {
  readonly function?: readonly string[];
  readonly libmUlps?: readonly string[];
}

export function withSourceFlags(command: Command): Command {
  const reading = command
    .option('--config <file>', `the project file (default: ${PROJECT_FILE}, if there is one)`)
    .option('--no-config', 'read no project file')
    .option('--language <name>', `${LANGUAGES.join(', ')} (default: by extension)`)
    .option('--ranges <file>', 'read ranges from a PRECiSA .input file');
  return withBuildFlags(reading);
}

export function withModelFlags(command: Command): Command {
  return withSourceFlags(command.optionsGroup('What is analysed:'))
    .option('--function <name>', 'only this function; may be repeated', repeated)
    .option('--format <name>', 'binary16, binary32, binary64, decimal64, "(float e n)", ...')
    .option('--rounding <mode>', ROUNDING_MODES.join(', '))
    .option('--inputs <model>', 'exact, or rounded on entry')
    .option('--libm <name>', `the mathematical library: ${LIBM_NAMES.join(', ')} (default: by language and target)`)
    .option('--libm-ulps <n>', 'accuracy of library functions: N, or NAME=N for one; may be repeated', repeated)
    .option('--contraction', 'allow for a compiler that fuses a * b + c');
}

/** The flags as the options that they stand for. */
export function optionsOf<Flags extends ModelFlags>({
  libmUlps,
  ...flags
}: Flags): Omit<Flags, 'libmUlps'> & ModelOptions {
  const figures = libmUlps?.flatMap((text) => text.split(','));
  const named = figures?.map((figure) => (figure.includes('=') ? figure : `all=${figure}`));
  return { ...flags, libmUlps: named && Object.fromEntries(assignments('--libm-ulps', named, 'sin=2')) };
}
