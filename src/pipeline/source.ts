/** From text to the functions that are to get a result. */

import { type Place, type Problem, placeIn } from '../emit/results.js';
import { abridge } from '../emit/text/style.js';
import { readFunctions } from '../semantics/read.js';
import { type AnyFunction, type AnyProgram, formalsOf, isRoutine } from '../semantics/routine.js';
import type { Contract } from '../syntax/annotations/contracts.js';
import type { Build } from '../syntax/c/build/options.js';
import { checkFunctionCount, countFunctions } from '../syntax/census.js';
import { decodeSource } from '../syntax/decode.js';
import type { Language } from '../syntax/program.js';
import { LANGUAGE_DEFAULTS, languageOf } from '../syntax/read.js';
import { quote, suggest } from '../syntax/wording.js';
import { readBuild } from './build.js';
import { inFile, OptionError } from './errors.js';
import type { ModelOptions, ReadOptions } from './options.js';
import { hasInput } from './settings.js';
import { oneOf } from './values.js';

export const LANGUAGES = Object.keys(LANGUAGE_DEFAULTS) as Language[];

export interface Source {
  readonly file: string;
  readonly program: AnyProgram;
}

/** A function of a source. */
export interface Subject extends Source {
  readonly definition: AnyFunction;
}

export interface Reading {
  readonly build?: Build;
  readonly contracts?: readonly Contract[];
  /** Every function of the file is to be analysed, so their number is limited. */
  readonly isWhole?: boolean;
}

export async function readSource(
  source: string | Uint8Array,
  options: ReadOptions,
  { build = readBuild(options), contracts, isWhole }: Reading = {},
): Promise<Source> {
  const { file = '<input>', ranges, rangesFile = '<ranges>', loadImport } = options;
  const language = options.language ?? languageOf(file);
  if (language === undefined) throw new OptionError('language', `say which of ${LANGUAGES.join(', ')} ${file} is in`);
  if (typeof source !== 'string' && !ArrayBuffer.isView(source)) {
    throw new OptionError('source', "give the program's text, as a string or as bytes");
  }
  try {
    const text = typeof source === 'string' ? source : decodeSource(source);
    const known = oneOf('language', language, LANGUAGES);
    if (isWhole) checkFunctionCount(countFunctions(text, known));
    const program = await readFunctions(text, {
      language: known,
      file,
      ranges,
      rangesFile,
      loadImport,
      build,
      contracts,
    });
    if (isWhole) checkFunctionCount(program.functions.length);
    return { file, program };
  } catch (error) {
    throw inFile(error, file);
  }
}

export const warningsOf = ({ file, program }: Source): Problem[] =>
  program.warnings.map(({ message, at }) => ({ ...(at ? placeIn({ file }, at) : { file }), message }));

export const errorsOf = ({ file, program }: Source): (Problem & Required<Place>)[] =>
  (program.errors ?? []).map(({ message, at }) => ({ ...placeIn({ file }, at), message }));

export const subjectsOf = (source: Source): Subject[] =>
  source.program.functions.filter(({ helper }) => !helper).map((definition) => ({ ...source, definition }));

export const namesIn = (option: ModelOptions['function']): string[] => [option ?? []].flat().map(String);

function isCalled({ definition }: Subject, name: string): boolean {
  if (definition.name === name || definition.identifier === name) return true;
  return isRoutine(definition) && `.${definition.qualifiedName}`.endsWith(`.${name.replace('.prototype.', '.')}`);
}

export const isListed = ({ definition }: Subject): boolean => !(isRoutine(definition) && definition.unlisted);

/** The functions of those names, or all that are listed where no name is given. A listed function hides its namesakes. */
export function select<S extends Subject>(subjects: readonly S[], names: readonly string[]): S[] {
  if (names.length === 0) return subjects.filter(isListed);
  const chosen = new Set(
    names.flatMap((name) => {
      const namesakes = subjects.filter((subject) => isCalled(subject, name));
      return namesakes.some(isListed) ? namesakes.filter(isListed) : namesakes;
    }),
  );
  return subjects.filter((subject) => chosen.has(subject));
}

function refuseName(option: string, problem: string, candidates: readonly string[], name: string): never {
  const distinct = [...new Set(candidates)];
  const list = distinct.length > 0 ? `there are ${abridge(distinct, 8, quote, '').join(', ')}` : 'there are none';
  throw new OptionError(option, `${problem} ${quote(name)}; ${suggest(name, distinct, list)}`);
}

export function requireFunctions(subjects: readonly Subject[], names: readonly string[]): void {
  const missing = names.find((name) => !subjects.some((subject) => isCalled(subject, name)));
  const known = (): string[] => subjects.filter(isListed).map(({ definition }) => definition.name);
  if (missing !== undefined) refuseName('function', 'no function is called', known(), missing);
}

/** Refuses an option that names an input which none of the functions has. */
export function requireInputs(option: string, subjects: readonly Subject[], given: Iterable<string>): void {
  const names = [...given];
  if (names.length === 0) return;
  const parameters = subjects.flatMap(({ definition }) => formalsOf(definition));
  const known = new Set(parameters);
  for (const name of names) {
    if (known.has(name) || subjects.some(({ definition }) => hasInput(definition, name))) continue;
    refuseName(option, 'no parameter is called', parameters, name);
  }
}
