/** The command line. A command is one file in commands/ and one line in this table. */

import { Command, CommanderError } from 'commander';
import { FileError } from '../node/files.js';
import { packageVersion } from '../node/package.js';
import { faultMessage, OptionError, ProgramError, UsageError } from '../pipeline/errors.js';
import { Exit, flagOf } from './command.js';
import { complain, complainAt } from './terminal.js';

const COMMANDS = new Map<string, () => Promise<{ readonly command: Command }>>([
  ['analyze', () => import('./commands/analyze.js')],
  ['check', () => import('./commands/check.js')],
  ['show', () => import('./commands/show.js')],
  ['run', () => import('./commands/run.js')],
  ['range', () => import('./commands/range.js')],
  ['prove', () => import('./commands/prove.js')],
  ['lsp', () => import('./commands/lsp.js')],
]);

const program = new Command('halfulp')
  .description('Proves bounds on floating-point round-off error.')
  .version(packageVersion())
  .addHelpText('after', '\nExit status: 0, all is proved; 1, something is not; 2, bad usage or an unreadable file.')
  .showHelpAfterError('(add --help to see the usage)')
  .exitOverride();

try {
  // Only the command that runs is loaded; the help needs them all.
  const named = COMMANDS.get(process.argv[2]);
  for (const load of named ? [named] : COMMANDS.values()) {
    program.addCommand((await load()).command.copyInheritedSettings(program));
  }
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): Exit {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.Proved : Exit.BadInput;
  if (error instanceof OptionError) complain(`${flagOf(error.option)}: ${error.detail}`);
  else if (error instanceof UsageError) complain(error.message);
  else if (error instanceof ProgramError) complainAt({ ...error, message: error.detail }, 'error');
  else if (error instanceof FileError) complainAt({ file: error.file, message: error.message }, 'error');
  else {
    complain(faultMessage(error));
    return Exit.NotProved;
  }
  return Exit.BadInput;
}
