/** The analysis of a project's files, from their paths to the reports on disk. The command and `halfulp/node` share it. */

import { availableParallelism } from 'node:os';
import { isAbsolute, relative, sep } from 'node:path';
import { type BaselineResult, isRegression } from '../emit/baseline.js';
import { type FunctionResult, isProved, type Problem } from '../emit/results.js';
import { abandon } from '../pipeline/analyze-function.js';
import { obstacleOf, openCase } from '../pipeline/case.js';
import { UsageError } from '../pipeline/errors.js';
import { withFileNames } from '../pipeline/names.js';
import type { Progress, SearchOptions } from '../pipeline/options.js';
import { MODEL_OPTIONS, readSettings, SEARCH_OPTIONS, type Settings } from '../pipeline/settings.js';
import { namesIn, requireFunctions, requireInputs, select, subjectsOf } from '../pipeline/source.js';
import type { Outcome, Task } from '../pipeline/task.js';
import { countingNumber, exactNumber } from '../pipeline/values.js';
import { isRoutine } from '../semantics/routine.js';
import { quote } from '../syntax/wording.js';
import type { Baseline } from './baseline.js';
import { identityOf } from './files.js';
import { checkOutputs, productsOf, uriOf, Writer } from './outputs.js';
import { packageVersion } from './package.js';
import { perform } from './perform.js';
import { PROJECT_FILE, type Project } from './project.js';
import { type Complaint, type LoadedSource, Loader, problemOf } from './sources.js';
import { runTasks, type Ticket } from './threads.js';

export interface Observer {
  readonly onProblem?: Complaint;
  readonly onProgress?: (progress: Progress) => void;
  /** Called in the order of the functions, once each one's files are written. */
  readonly onResult?: (result: FunctionResult) => void;
  readonly signal?: AbortSignal;
}

export interface FileResults {
  /** One for each function, in the order of the files. */
  readonly results: FunctionResult[];
  /** What could not be read or written. */
  readonly errors?: readonly Problem[];
  readonly warnings?: readonly Problem[];
  readonly baseline?: BaselineResult;
  /** Whether the command would exit with 0. */
  readonly passed: boolean;
}

export class ProjectAnalysis {
  readonly loader: Loader;
  sources: readonly LoadedSource[] = [];
  readonly outcomes: Outcome[] = [];
  /** Why the run fails although no function does, if that is so. */
  idleness?: string;

  private readonly names: readonly string[];
  private readonly search: SearchOptions;
  private readonly settings: Settings;

  constructor(
    private readonly project: Project,
    private readonly observer: Observer = {},
  ) {
    const { options } = project;
    this.names = namesIn(options.function);
    this.search = {
      ...Object.fromEntries([...MODEL_OPTIONS, ...SEARCH_OPTIONS].map((option) => [option, options[option]])),
      ...(options.html && { witness: true, explain: true }),
    };
    this.settings = readSettings(this.search);
    this.loader = new Loader(project, observer.onProblem);
  }

  /** Without paths, it takes the project's files, and the functions that have contracts. */
  async run(paths: readonly string[]): Promise<FileResults> {
    const { loader, project } = this;
    const { options } = project;
    const jobs = countingNumber('jobs', options.jobs ?? availableParallelism());
    const isInShard = readShard(options.shard);
    checkOutputs(options);
    const baseline = await this.readBaseline();
    const roots = paths.length > 0 ? paths : project.files;
    const contracted = paths.length > 0 ? [] : [...project.contracts.keys()];
    const chosen = await this.choose(roots, contracted);

    const writer = new Writer(loader.sources);
    await writer.prepare(options);
    await this.searchAll(chosen.filter(isInShard), jobs, writer);
    const results = this.outcomes.map(({ result }) => result);
    const covers = (file: string): boolean =>
      this.isWhole && (paths.length === 0 || roots.some((root) => isWithin(file, root)));
    const comparison = baseline && (await this.compare(baseline, results, covers, writer));
    await this.writeReports(writer, comparison?.baseline);

    const isAccepted = (result: FunctionResult): boolean =>
      result.status === 'skipped' && this.names.length > 0
        ? false
        : isProved(result) || (comparison?.known.has(result) === true && lacksOnlyItsBound(result));
    const hasRegressed = comparison && !comparison.baseline.updated && comparison.baseline.changes.some(isRegression);
    this.idleness = loader.errors.length > 0 ? undefined : this.whyIdle(results, chosen);
    const passed = loader.errors.length === 0 && !this.idleness && !hasRegressed && results.every(isAccepted);
    return { results, ...loader.troubles, ...(comparison && { baseline: comparison.baseline }), passed };
  }

  private get isWhole(): boolean {
    return this.names.length === 0 && this.project.options.shard === undefined;
  }

  private async readBaseline(): Promise<Baseline | undefined> {
    const { baseline, updateBaseline = false } = this.project.options;
    if (baseline !== undefined) return (await import('./baseline.js')).Baseline.read(baseline, updateBaseline);
    if (updateBaseline) throw new UsageError('--update-baseline needs a file; add --baseline FILE');
    return undefined;
  }

  /** Of a file that is there only for its contracts, the functions that nothing describes are left out. */
  private async choose(roots: readonly string[], contracted: readonly string[]): Promise<Task[]> {
    const { loader, names } = this;
    const { pvs, compileCommands } = this.project.options;
    if (roots.length + contracted.length === 0 && compileCommands === undefined)
      throw new UsageError(`there is nothing to analyse; name a file or a folder, or list "files" in ${PROJECT_FILE}`);
    // The theories that an earlier run wrote are not programs to analyse.
    this.sources = await loader.load([...roots, ...contracted], { except: pvs ? [pvs] : [], isWhole: this.isWhole });
    const extra = new Set(contracted.filter((file) => !roots.some((root) => isWithin(file, root))).map(identityOf));
    const isWanted = ({ file, definition }: Task): boolean =>
      names.length > 0 ||
      !isRoutine(definition) ||
      definition.annotated ||
      extra.size === 0 ||
      !extra.has(identityOf(file));
    const all = withFileNames(this.sources.flatMap(subjectsOf));
    const chosen = select(all, names).filter(isWanted);
    // A name that is missing may be in a file that could not be read.
    if (loader.errors.length === 0) {
      requireFunctions(all, names);
      requireInputs('range', chosen, this.settings.model.ranges?.keys() ?? []);
    }
    return chosen;
  }

  /** Writes each function's files as soon as those before it are done. */
  private async searchAll(tasks: Task[], jobs: number, writer: Writer): Promise<void> {
    const { loader, outcomes, settings, sources } = this;
    const { onProgress, onResult, signal } = this.observer;
    const products = productsOf(this.project.options, tasks.length);
    const places = new Map(
      sources.flatMap(({ program }, source) =>
        program.functions.map((definition, i) => [definition, { source, function: i }]),
      ),
    );
    const tickets = tasks.map(({ definition, names }) => ({ ...places.get(definition), names }) as Ticket);
    const show = (i: number, boxes: number): void =>
      onProgress?.({ function: tasks[i].definition.name, boxes, done: outcomes.length, total: tasks.length });

    await runTasks({ sources: sources.map(({ origin }) => origin), tickets, options: this.search, products }, jobs, {
      perform(i, poll) {
        const onBoxes = (boxes: number): void => {
          show(i, boxes);
          poll();
        };
        return perform(tasks[i], settings, products, { onBoxes, signal });
      },
      wait: (i) => show(i, 0),
      lost: (i, cause) => abandon(tasks[i], settings, cause),
      async accept({ files, ...outcome }) {
        signal?.throwIfAborted();
        await writer.write(files).catch((error) => loader.fail(problemOf(error, outcome.result.file)));
        loader.reportFaults(outcome.result);
        outcomes.push({ ...outcome, files: new Map() });
        onResult?.(outcome.result);
      },
    });
  }

  /** A run in which a file could not be read updates nothing, since that file's bounds would be dropped. */
  private async compare(
    old: Baseline,
    results: readonly FunctionResult[],
    covers: (file: string) => boolean,
    writer: Writer,
  ): Promise<{ baseline: BaselineResult; known: ReadonlySet<FunctionResult> }> {
    const { updateBaseline, tolerance = DEFAULT_TOLERANCE } = this.project.options;
    const [run, share] = [{ results, covers }, exactNumber('tolerance', tolerance)];
    const next = updateBaseline && this.loader.errors.length === 0 ? old.updated(run) : undefined;
    const updated = next !== undefined && (await this.write(writer, old.file, async () => next.text));
    const { changes, known } = old.compare(run, share);
    return { baseline: { file: old.file, updated, changes }, known: next?.compare(run, share).known ?? known };
  }

  private async writeReports(writer: Writer, baseline?: BaselineResult): Promise<void> {
    const { loader, outcomes } = this;
    const { sarif, html } = this.project.options;
    const subject = { version: packageVersion(), errors: loader.errors, warnings: loader.warnings };
    await this.write(writer, sarif, async () => {
      const { sarifLog } = await import('../emit/sarif.js');
      return sarifLog({ ...subject, results: outcomes.map(({ result }) => result), baseline, uriOf });
    });
    await this.write(writer, html, async () => {
      const { htmlReport } = await import('../emit/html/page.js');
      return htmlReport({ ...subject, entries: outcomes, sources: loader.sources });
    });
  }

  private async write(writer: Writer, file: string | undefined, make: () => Promise<string>): Promise<boolean> {
    if (file === undefined) return false;
    try {
      await writer.write(new Map([[file, await make()]]));
      return true;
    } catch (error) {
      this.loader.fail(problemOf(error, file));
      return false;
    }
  }

  /** A share may well hold only skipped functions, so the others' are looked at too. */
  private whyIdle(results: readonly FunctionResult[], chosen: readonly Task[]): string | undefined {
    const isIdle =
      results.every(({ status }) => status === 'skipped') &&
      chosen.every((task) => obstacleOf(openCase(task, this.settings))?.[0] === 'skipped');
    if (!isIdle) return undefined;
    return chosen.length === 0 ? 'there is no function to analyse' : 'no function has ranges, so none was bounded';
  }
}

const DEFAULT_TOLERANCE = '0.01';

const lacksOnlyItsBound = ({ verdict, diagnostics }: FunctionResult): boolean =>
  verdict === undefined && !diagnostics.some(({ code }) => code === 'internal');

/** Whether a search of `root` finds the file, or would if it were still there. */
function isWithin(file: string, root: string): boolean {
  const path = relative(root, file);
  return !isAbsolute(path) && !path.split(sep).some((name) => name.startsWith('.') || name === 'node_modules');
}

/** Functions are dealt out in turn, so that each share gets some of every file. */
function readShard(text = '1/1'): (task: Task, position: number) => boolean {
  const [, index, shares] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= shares) return (_, position) => position % shares === index - 1;
  throw new UsageError(`--shard: ${quote(text)} is not a share; write I/N with I from 1 to N, such as 1/4`);
}
