/** Reads programs from disk, with the ranges that lie beside them and the modules that they import. */

import { dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { type FunctionResult, type Problem, placeIn } from '../emit/results.js';
import { Sources } from '../emit/sources.js';
import { readBuild } from '../pipeline/build.js';
import { faultMessage, inFile, ProgramError, UsageError } from '../pipeline/errors.js';
import type { ImportLoader } from '../pipeline/options.js';
import {
  errorsOf,
  LANGUAGES,
  type Reading,
  readSource,
  type Source,
  subjectsOf,
  warningsOf,
} from '../pipeline/source.js';
import { oneOf, optional } from '../pipeline/values.js';
import type { Contract } from '../syntax/annotations/contracts.js';
import type { Build } from '../syntax/c/build/options.js';
import { decodeSource } from '../syntax/decode.js';
import { MAX_SOURCE_LENGTH } from '../syntax/limits.js';
import type { Language } from '../syntax/program.js';
import { languageOf } from '../syntax/read.js';
import { entryAt, FileError, identityOf, readBytes, STANDARD_INPUT } from './files.js';
import { findFiles } from './folders.js';
import type { ModuleFinder } from './modules.js';
import type { SourceOptions } from './options.js';
import type { Project } from './project.js';

/** Hears of each problem as it is found. */
export type Complaint = (problem: Problem, label: 'error' | 'warning' | 'internal error', sources: Sources) => void;

/** All that a worker thread needs to read the same program, even from standard input. */
export interface SourceText {
  readonly file: string;
  readonly text: string;
  readonly language: Language;
  readonly ranges?: string;
  readonly rangesFile?: string;
  /** One for all the files, which share their work on it. */
  readonly build?: Build;
  readonly contracts?: readonly Contract[];
}

export interface LoadedSource extends Source {
  readonly origin: SourceText;
}

interface Selection extends Pick<Reading, 'isWhole'> {
  /** Folders that are passed over. */
  readonly except?: readonly string[];
}

const STANDARD_INPUT_NAME = '<stdin>';

/** Reads programs, and remembers their texts and their troubles for the reports. */
export class Loader {
  readonly sources = new Sources();
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  private modules?: ModuleFinder;
  private readonly language?: Language;
  /** The names of the headers that were looked for, by their whole paths. */
  private readonly headers = new Map<string, string | undefined>();

  private readonly options: SourceOptions;
  private readonly contracts: ReadonlyMap<string, readonly Contract[]>;

  constructor(
    { options = {}, contracts = new Map(), origin }: Partial<Project> = {},
    private readonly complain?: Complaint,
  ) {
    this.options = options;
    this.contracts = new Map([...contracts].map(([file, list]) => [identityOf(file), list]));
    this.language = optional(options.language, (language) => oneOf('language', language, LANGUAGES));
    if (origin) this.sources.add(origin.file, origin.text);
  }

  /** The programs that can be read. Each of the others is reported, and is in `errors`. */
  async load(operands: readonly string[], { except, isWhole }: Selection = {}): Promise<LoadedSource[]> {
    if (operands.includes(STANDARD_INPUT) && !this.language) {
      throw new UsageError(`standard input has no extension; add --language with one of ${LANGUAGES.join(', ')}`);
    }
    const accepts = (name: string): boolean =>
      languageOf(name) !== undefined &&
      (this.language ?? languageOf(name)) === languageOf(name) &&
      !/\.d\.ts$/i.test(name);
    const whenEmpty = 'the folder holds no program; halfulp reads .fp, .fpcore, .pvs, .ts, .js, .mjs, .c and .h files';
    const loaded: LoadedSource[] = [];
    const [flags, compiled = []] = (await this.readBuild()) ?? [];
    const files = flags ? findFiles(operands.length > 0 ? operands : compiled, { accepts, whenEmpty, except }) : [];
    const isC = (file: string | FileError): file is string =>
      typeof file === 'string' && file !== STANDARD_INPUT && (this.language ?? languageOf(file)) === 'c';
    const build = { ...flags, link: files.filter(isC) };
    for (const file of files) {
      try {
        if (typeof file !== 'string') throw file;
        const origin = { ...(await this.fetch(file)), build, contracts: this.contracts.get(identityOf(file)) };
        const source = await this.read(origin, isWhole);
        for (const warning of warningsOf(source)) this.warn(warning);
        for (const error of errorsOf(source)) this.fail(error);
        // A folder may well hold files without functions; a file that is named is meant to have some.
        const isLinked = origin.language === 'c' && files.length > 1;
        if (operands.includes(file) && subjectsOf(source).length === 0 && !isLinked)
          this.warn({ file: source.file, message: 'it defines no function' });
        loaded.push({ ...source, origin });
      } catch (error) {
        this.fail(problemOf(error, String(file)));
      }
    }
    return loaded;
  }

  read({ text, build, contracts, ...options }: SourceText, isWhole = false): Promise<Source> {
    return readSource(
      text,
      { ...options, loadImport: options.language === 'c' ? this.loadHeader : this.loadImport },
      { build, contracts, isWhole },
    );
  }

  fail(problem: Problem): void {
    this.errors.push(problem);
    this.complain?.(problem, 'error', this.sources);
  }

  /** Reports the errors in a function that came to light only when it was unfolded, and any fault of halfulp's own. */
  reportFaults(result: Pick<FunctionResult, 'file' | 'diagnostics'>): void {
    for (const { code, message, ...at } of result.diagnostics) {
      if (code === 'error') this.fail({ ...placeIn(result, at), message });
      if (code === 'internal') this.complain?.({ ...placeIn(result, at), message }, 'internal error', this.sources);
    }
  }

  private warn(problem: Problem): void {
    this.warnings.push(problem);
    this.complain?.(problem, 'warning', this.sources);
  }

  /** The fields that `--json` adds beside its results. */
  get troubles(): { errors?: Problem[]; warnings?: Problem[] } {
    const { errors, warnings } = this;
    return { ...(errors.length > 0 && { errors }), ...(warnings.length > 0 && { warnings }) };
  }

  /** How C is compiled, and the C files that the compile commands name. Gives nothing if those cannot be read. */
  private async readBuild(): Promise<[build: Build, compiled: string[]] | undefined> {
    const { include, define, undefine, target, compileCommands: given } = this.options;
    const build = { ...readBuild({ include, define, undefine, target }), directory: process.cwd() };
    if (given === undefined) return [build, []];
    const file = entryAt(given)?.isDirectory() ? join(given, 'compile_commands.json') : given;
    try {
      const text = await this.text(file);
      const { readCompileCommands } = await import('../syntax/c/build/commands.js');
      const paths = readCompileCommands(text, file, build.directory).map((command) => relative('.', command.file));
      return [{ ...build, compileCommands: { file, text } }, paths.filter((path) => /\.c$/i.test(path))];
    } catch (error) {
      this.fail(problemOf(inFile(error, file), file));
      return undefined;
    }
  }

  /** A file has one name however it is reached, so that `#pragma once` knows it. Within this folder, that is relative. */
  private readonly loadHeader: ImportLoader = async (specifier, fromFile) => {
    const path = resolve(dirname(fromFile), specifier);
    if (!this.headers.has(path)) {
      const within = relative('.', path);
      const isRelative = !within.startsWith('..') || !(isAbsolute(specifier) || isAbsolute(fromFile));
      this.headers.set(path, isFile(path) ? (isRelative ? within : path) : undefined);
    }
    const file = this.headers.get(path);
    return file === undefined ? undefined : { file, text: await this.text(file) };
  };

  private async fetch(path: string): Promise<SourceText> {
    const file = path === STANDARD_INPUT ? STANDARD_INPUT_NAME : path;
    const text = await this.text(path, file);
    const language = this.language ?? languageOf(file);
    if (!language) {
      throw new FileError(file, `its extension names no language; add --language with one of ${LANGUAGES.join(', ')}`);
    }
    const stem = file.slice(0, file.length - extname(file).length);
    const beside = language === 'pvs' ? [`${stem}.input`, `${stem}.INPUT`].find(isFile) : undefined;
    const rangesFile = this.options.ranges ?? beside;
    return { file, text, language, rangesFile, ranges: rangesFile && (await this.text(rangesFile)) };
  }

  private async text(path: string, file = path): Promise<string> {
    try {
      // UTF-16 takes two bytes for a character.
      const text = this.sources.text(file) ?? decodeSource(await readBytes(path, 2 * MAX_SOURCE_LENGTH));
      this.sources.add(file, text);
      return text;
    } catch (error) {
      throw inFile(error, file);
    }
  }

  private readonly loadImport: ImportLoader = async (specifier, fromFile, kind) => {
    this.modules ??= new (await import('./modules.js')).ModuleFinder((problem) => this.warn(problem));
    const file = this.modules.find(specifier, fromFile, kind);
    return file === undefined ? undefined : { file, text: await this.text(file) };
  };
}

/** The other C files that were given with a result's own, and that its functions need. */
export const linkedWith = ({ file }: Pick<FunctionResult, 'file'>, sources: readonly Source[]): readonly string[] =>
  sources.find((source) => source.file === file)?.program.linked ?? [];

const isFile = (path: string): boolean => entryAt(path)?.isFile() === true;

/** Even a fault of halfulp's own becomes the trouble of one file, so that it hides no other's results. */
export function problemOf(error: unknown, file: string): Problem {
  if (error instanceof FileError) return { file: error.file, message: error.message };
  if (!(error instanceof ProgramError)) return { file, message: faultMessage(error) };
  return { file: error.file, line: error.line, column: error.column, message: error.detail };
}
