/** `compile_commands.json`: the command that compiles each file of a project. */

import { type ParseError, parse } from 'jsonc-parser';
import { SourceError } from '../../errors.js';
import { locator } from '../../locate.js';
import { folderOf, resolvePath } from './paths.js';

export interface CompileCommand {
  readonly directory: string;
  readonly file: string;
  /** The compiler, then its arguments. */
  readonly words: readonly string[];
}

const WORD = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s"'\\])+/gs;
const QUOTING = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\([\s"'\\()<>$])/gs;

/** As a shell splits them. A backslash before a letter stays, since it is a step in a path of Windows. */
export function splitWords(command: string): string[] {
  const unquote = (_: string, double?: string, single?: string, escaped?: string): string =>
    double?.replace(/\\(["\\$`])/g, '$1') ?? single ?? escaped ?? '';
  return (command.match(WORD) ?? []).map((word) => word.replace(QUOTING, unquote));
}

const LAUNCHER = /(^|[\\/])(s?ccache|distcc|icecc)(\.exe)?$/;

/** The commands in `text`, which is that of the file `name` in the folder `base`. */
export function readCompileCommands(text: string, name: string, base: string): CompileCommand[] {
  const refuse = (problem: string, offset = 0): never => {
    const advice = 'give the compile_commands.json that your build writes';
    throw new SourceError(`${problem}; ${advice}`, locator(text, name)(offset));
  };
  // One that is kept by hand may have comments, and commas at the ends of its lists.
  const errors: ParseError[] = [];
  const entries: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length > 0) refuse('this is not JSON', errors[0].offset);
  if (!Array.isArray(entries)) return refuse('this is not a list of compile commands');
  return entries.map((entry, i) => {
    const { directory = '.', file, command, arguments: list } = entry ?? {};
    const words: unknown = list ?? (typeof command === 'string' ? splitWords(command) : undefined);
    const isCommand = Array.isArray(words) && [directory, file, ...words].every((each) => typeof each === 'string');
    if (!isCommand) return refuse(`entry ${i + 1} lacks a "file", or a "command" or "arguments"`);
    const folder = resolvePath(folderOf(resolvePath(base, name)), directory);
    return { directory: folder, file: resolvePath(folder, file), words: words.slice(LAUNCHER.test(words[0]) ? 1 : 0) };
  });
}

/** The commands that compile `file`. A relative name stands for any path that ends in it, if it stands for no other. */
export function commandsFor(commands: readonly CompileCommand[], file: string): CompileCommand[] {
  const exact = commands.filter((command) => command.file === file);
  const ending = commands.filter((command) => command.file.endsWith(`/${file}`));
  return exact.length > 0 || new Set(ending.map((command) => command.file)).size > 1 ? exact : ending;
}

/** A header has no command. It borrows that of the C file of its name, or else of the one that lies nearest. */
export function nearestCommand(commands: readonly CompileCommand[], header: string): CompileCommand | undefined {
  const stemOf = (path: string): string => path.slice(folderOf(path).length).replace(/\.\w+$/, '');
  const steps = header.split('/');
  const nearness = ({ file }: CompileCommand): number =>
    file.split('/').findIndex((step, i) => step !== steps[i]) + (stemOf(file) === stemOf(header) ? steps.length : 0);
  return commands.filter(({ file }) => file.endsWith('.c')).toSorted((a, b) => nearness(b) - nearness(a))[0];
}
