/** Which of several sources a certificate is about, and whether it is still true of that one. */

import type { Assumptions } from '../check/index.js';
import type { Origin } from '../check/statement.js';
import { describesSource } from '../emit/certificate.js';
import { isRoutine } from '../semantics/routine.js';
import { withFileNames } from './names.js';
import { type Source, subjectsOf } from './source.js';

const baseName = (file: string): string => file.replace(/^.*[\\/]/s, '');

const owners = new WeakMap<readonly Source[], ReadonlyMap<string, Source['program']>>();

/** The source for whose function `analyze`, given these sources, would write a certificate of that name. */
function ownerOf(certificate: string, sources: readonly Source[]): Source['program'] | undefined {
  const byName =
    owners.get(sources) ??
    new Map(withFileNames(sources.flatMap(subjectsOf)).map(({ names, program }) => [names.certificate, program]));
  owners.set(sources, byName);
  return byName.get(certificate);
}

const isCompiledFor = (target: string, { program }: Source): boolean =>
  program.functions.some((definition) => isRoutine(definition) && definition.compiler?.target === target);

/**
 * Why the certificate is not about its function as that now is. It knows its source's name, but not its folder: among
 * files of one name its own name decides, and if that file has been renamed it must fit every function of the name.
 */
export function stalenessOf(
  bytes: Uint8Array,
  { file, functionName, assumptions: { target } }: Pick<Origin, 'file' | 'functionName'> & { assumptions: Assumptions },
  sources: readonly Source[],
  fileName = '',
): string | undefined {
  const named = sources.filter((source) => baseName(source.file) === file);
  const owner = named.length > 1 ? ownerOf(baseName(fileName), sources) : undefined;
  const owning = named.filter(({ program }) => program === owner);
  const suspects = [owning, named, sources].find(({ length }) => length > 0) ?? [];
  const candidates = suspects.filter(({ program }) => program.functions.some(({ name }) => name === functionName));
  if (candidates.length === 0) return `the source has no function named ${functionName}`;
  for (const candidate of candidates) {
    const reason = describesSource(bytes, candidate.program);
    if (reason === undefined) continue;
    if (target && !isCompiledFor(target, candidate))
      return `${reason}; it was made for another target, so try --target ${target}`;
    if (suspects.length === 1 && named.length <= 1) return reason;
    return `${reason}, if it is about ${candidate.file}; if not, give --source its own file`;
  }
  return undefined;
}
