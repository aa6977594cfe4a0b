/** A worker thread that analyses one open document at a time, so that the server can stop it at any moment. */

import { dirname, join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import picocolors from 'picocolors';
import { type Alert, alertOf, alertsOf } from '../../emit/alerts.js';
import { analysisReport, verdictLine } from '../../emit/text/analysis.js';
import { analyzeFunction } from '../../pipeline/analyze-function.js';
import { withFileNames } from '../../pipeline/names.js';
import { readSettings } from '../../pipeline/settings.js';
import { select, subjectsOf } from '../../pipeline/source.js';
import type { Spot } from '../../pipeline/task.js';
import { entryAt, identityOf } from '../files.js';
import { openProject, PROJECT_FILE } from '../project.js';
import { Loader, problemOf } from '../sources.js';

export interface Job {
  readonly file: string;
  /** The open documents by their paths, which take the place of what is on disk. */
  readonly texts: ReadonlyMap<string, string>;
}

export interface Summary {
  readonly name: string;
  readonly line: number;
  readonly column: number;
  readonly headline: string;
  readonly report: string;
  readonly spots: readonly Spot[];
}

/** What is found about one function, or about the file. `null` ends a job. */
export type News = { readonly alerts: readonly Alert[]; readonly summary?: Summary } | null;

/** Seconds for each function, unless the project file says otherwise. */
const TIME_LIMIT = 10;

const tell = (news: News): void => parentPort?.postMessage(news);

function projectFileFor(path: string): string | false {
  const folder = dirname(path);
  if (folder === path) return false;
  return entryAt(join(folder, PROJECT_FILE)) ? join(folder, PROJECT_FILE) : projectFileFor(folder);
}

async function analyse({ file, texts }: Job): Promise<void> {
  const project = await openProject({ config: projectFileFor(file) });
  const settings = readSettings({ timeLimit: TIME_LIMIT, ...project.options, explain: false, paths: false });
  const loader = new Loader(project, (problem, label) =>
    tell({ alerts: label === 'error' ? [alertOf(label, problem)] : [] }),
  );
  for (const [path, text] of texts) for (const name of [path, identityOf(path)]) loader.sources.add(name, text);
  const display = { sources: loader.sources, style: picocolors.createColors(false) };
  const sources = await loader.load([file], { isWhole: true });
  for (const task of select(withFileNames(sources.flatMap(subjectsOf)), [])) {
    const { result, spots = [] } = await analyzeFunction(task, settings, { spots: true });
    loader.reportFaults(result);
    if (result.status === 'skipped' && !result.budgets) continue;
    const { line, column } = result;
    const report = analysisReport({ ...result, diagnostics: result.diagnostics.slice(0, 1) }, display).join('\n');
    const summary = {
      name: result.function,
      line,
      column,
      headline: verdictLine(result, display.style),
      report,
      spots,
    };
    tell({ alerts: alertsOf(result), summary });
  }
}

/** Most files that an editor opens ask nothing of halfulp, and a half-typed one is then no news. */
const mayAskSomething = ({ file, texts }: Job): boolean =>
  !/\.([cm]?[jt]s|[ch])$/i.test(file) || /[@\\](range|state|requires|max|spec|modulo)/i.test(texts.get(file) ?? '');

async function hasContracts(file: string): Promise<boolean> {
  const { contracts } = await openProject({ config: projectFileFor(file) });
  return [...contracts.keys()].some((path) => identityOf(path) === identityOf(file));
}

parentPort?.on('message', async (job: Job) => {
  try {
    if (mayAskSomething(job) || (await hasContracts(job.file))) await analyse(job);
  } catch (error) {
    tell({ alerts: [alertOf('error', problemOf(error, job.file))] });
  }
  tell(null);
});
