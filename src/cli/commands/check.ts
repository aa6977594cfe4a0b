/** `halfulp check`: replays certificates in the kernel. */

import { LIMITS } from '../../check/limits.js';
import type { CheckResult } from '../../emit/results.js';
import { checkReport } from '../../emit/text/check.js';
import { checkAgainst } from '../../library/check.js';
import { readBytes, TooLargeError } from '../../node/files.js';
import { findFiles } from '../../node/folders.js';
import { openProject } from '../../node/project.js';
import { Loader, problemOf } from '../../node/sources.js';
import { defineCommand, Exit, repeated } from '../command.js';
import { type SourceFlags, withSourceFlags } from '../model-flags.js';
import { complainAt, print, printJson, styleFor } from '../terminal.js';
import { tuneForKernel } from '../tuning.js';

interface Flags extends SourceFlags {
  readonly source?: readonly string[];
}

const usage = {
  name: 'check',
  operands: '<certificates...>',
  description: 'replay certificates; a folder stands for those in it',
};

export const command = withSourceFlags(
  defineCommand(usage, check).option(
    '--source <file>',
    'also confirm that they are about this file or folder as it is now; may be repeated',
    repeated,
  ),
);

const rejection = (reason: string): CheckResult => ({ valid: false, function: null, absoluteError: null, reason });

async function check(operands: string[], flags: Flags): Promise<Exit> {
  tuneForKernel();
  const loader = new Loader(flags.source && (await openProject(flags)), complainAt);
  const sources = flags.source && (await loader.load(flags.source));
  const search = {
    accepts: (name: string) => /\.hucert$/i.test(name),
    whenEmpty: 'the folder holds no .hucert file; check the path',
  };

  const results: (CheckResult & { readonly certificate: string })[] = [];
  for (const file of findFiles(operands, search)) {
    const certificate = typeof file === 'string' ? file : file.file;
    const report = (result: CheckResult): void => {
      results.push({ certificate, ...result });
      if (!flags.json) print(checkReport(certificate, result, styleFor('stdout')));
    };
    try {
      if (typeof file !== 'string') throw file;
      report(await checkAgainst(await readBytes(file, LIMITS.fileBytes), sources, file));
    } catch (error) {
      if (error instanceof TooLargeError) report(rejection(error.message));
      else {
        loader.fail(problemOf(error, certificate));
        results.push({ certificate, ...rejection('it cannot be read') });
      }
    }
  }

  if (flags.json) printJson({ results, ...loader.troubles });
  return loader.errors.length > 0 ? Exit.BadInput : results.every(({ valid }) => valid) ? Exit.Proved : Exit.NotProved;
}
