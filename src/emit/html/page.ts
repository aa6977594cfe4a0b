/** The report as one page, which has no script and loads nothing. */

import { hasStoppedAtBudget, summaryPhrase } from '../phrases.js';
import { readable } from '../readable.js';
import type { FunctionResult, Problem } from '../results.js';
import type { Sources } from '../sources.js';
import { placeText } from '../text/excerpt.js';
import { abridge, printable } from '../text/style.js';
import { badge, type Content, html, Markup, table } from './markup.js';
import { tightnessPlot } from './plots.js';
import { key, section, statusBadge, verdictBadge } from './section.js';
import { STYLE_SHEET } from './style-sheet.js';
import type { Survey } from './survey.js';

export interface PageSubject {
  readonly version: string;
  readonly entries: readonly { readonly result: FunctionResult; readonly survey?: Survey }[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly sources: Sources;
}

const hasSection = ({ status }: FunctionResult): boolean => status !== 'skipped';

const isHelper = (result: FunctionResult): boolean => !hasSection(result) && !result.budgets;

const helpersLine = (helpers: readonly FunctionResult[]): Content =>
  helpers.length > 0 &&
  html`<p class="quiet">Skipped, for want of ranges: ${abridge(helpers, 20, (helper) => printable(helper.function), '').join(', ')}.</p>`;

function summaryRow([position, result]: [number, FunctionResult]): Content[] {
  const { file, line, verdict, certificate } = result;
  const { absoluteError, witness } = result.spec ?? result;
  const name = printable(result.function);
  return [
    hasSection(result) ? html`<a href="#f${position}">${name}</a>` : name,
    html`<span class="quiet">${printable(file)}:${line}</span>`,
    statusBadge(result),
    absoluteError,
    witness?.error,
    hasStoppedAtBudget(result) ? html`<span class="quiet">stopped at budget</span>` : witness?.ratio,
    verdict && verdictBadge(verdict),
    certificate && badge('good', 'accepted'),
  ];
}

const notices = (tone: string, problems: readonly Problem[]): Content =>
  problems.map(
    (problem) =>
      html`<p class="notice ${tone}"><strong>${placeText(problem)}</strong>: ${printable(problem.message)}</p>`,
  );

export function htmlReport({ version, errors, warnings, sources, ...subject }: PageSubject): string {
  const entries = subject.entries.map(({ result, survey }) => ({ result: readable(result), survey }));
  const results = entries.map(({ result }) => result);
  const tightness = tightnessPlot(results);
  const headings = ['Function', 'Source', 'Status', '>Bound', '>Witnessed', '>Ratio', 'Budget', 'Certificate'];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Round-off error report</title>
<style>${new Markup(STYLE_SHEET)}</style>
</head>
<body>
<header>
<h1>Round-off error report</h1>
<p class="quiet">${summaryPhrase(results)}</p>
${notices('bad', errors)}${notices('warn', warnings)}
${table(
  headings,
  [...results.entries()].filter(([, result]) => !isHelper(result)),
  summaryRow,
)}
${helpersLine(results.filter(isHelper))}
${
  tightness &&
  html`<h3>Bound against witnessed error</h3><figure class="wide">${tightness}
<figcaption>${key('bound', 'proved bound')} ${key('worst', 'witnessed error')}
The true worst error lies between the two.</figcaption></figure>`
}
</header>
<main>
${entries.map(({ result, survey }, i) => hasSection(result) && section(`f${i}`, result, survey, sources))}
</main>
<footer class="quiet">A bound is at least |float result − real result| for every input that meets the ranges and preconditions,
whichever branches either run takes. The real run is the same code in exact arithmetic, and a test flips where the two
runs take different branches. A witness is an input at which its error really occurs. Made by halfulp ${version}.</footer>
</body>
</html>
`.text;
}
