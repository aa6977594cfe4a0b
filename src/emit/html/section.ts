/** The part of the page about one function. */

import {
  assumptionPhrases,
  atInputs,
  budgetPhrase,
  callsPhrase,
  notableCauses,
  STATUS_PHRASES,
  sharesWitness,
  tightnessPhrase,
  verdictPhrase,
  witnessLines,
} from '../phrases.js';
import { flipsAreHarmless } from '../readable.js';
import type { BudgetResult, ExplanationResult, FunctionResult, PathResult, Place, Verdict } from '../results.js';
import type { Sources } from '../sources.js';
import { distancePhrase, specificationRows } from '../specification.js';
import { count, printable } from '../text/style.js';
import { listing, percent } from './listing.js';
import { badge, type Content, html, type Markup, table } from './markup.js';
import { distancePlot, heatMap, profilePlot, progressPlot } from './plots.js';
import type { Landscape, Profile, Progress, Survey } from './survey.js';

const MOST_ROWS = 12;
const LONGEST_TERM = 600;

export const statusBadge = ({ status }: FunctionResult): Markup =>
  badge(
    status === 'bounded' ? 'good' : status === 'skipped' ? 'plain' : 'bad',
    status === 'empty' ? status : STATUS_PHRASES[status],
  );

export const verdictBadge = (verdict: Verdict): Markup =>
  badge(({ proved: 'good', unknown: 'warn', violated: 'bad' } as const)[verdict], verdict);

const code = (text: string): Markup =>
  html`<code>${printable(text.length > LONGEST_TERM ? `${text.slice(0, LONGEST_TERM)} …` : text)}</code>`;

const place = ({ file, line, column }: Place): string =>
  printable(`${file === undefined ? '' : `${file}:`}${line}:${column}`);

function certificateStatus({ status, certificate }: FunctionResult): Content {
  if (certificate) return html`${badge('good', 'accepted')} by the kernel: ${code(certificate)}`;
  if (status !== 'bounded') return 'none, since there is no bound';
  return certificate === null
    ? html`${badge('bad', 'none')} could be written`
    : 'not asked for, so the bound rests on the analysis alone';
}

function specificationFacts({ spec }: FunctionResult): [string, Content][] {
  if (!spec) return [];
  const capitalised = (label: string): string => label[0].toUpperCase() + label.slice(1);
  return [
    ['Proved', html`<strong class="figure">${printable(distancePhrase(spec))}</strong>`],
    ...specificationRows(spec).flatMap(([label, lines]) =>
      lines.map((line): [string, Content] => [capitalised(label), line.replaceAll('<=', '≤')]),
    ),
  ];
}

function distanceFigure(profile: Profile): Markup {
  const slice =
    profile.fixed > 0 && ` A slice through the witness, with ${count(profile.fixed, 'other input')} held there.`;
  return html`<h3>Distance from the specification</h3><figure>${distancePlot(profile)}
<figcaption>${key('worst', 'witness')}<br>The solid line is the method's error, and the band what round-off can add. Dots are
sampled inputs, and dashes the proved bound.${slice}</figcaption></figure>`;
}

function facts(result: FunctionResult): Markup {
  const {
    absoluteError,
    stableError,
    unstableError,
    range,
    boolean,
    relativeError,
    witness,
    budgets = [],
    coq,
    pvs,
  } = result;
  const proofs = [coq, pvs].map(
    (proof) => proof && html`${code(proof.file)}${proof.bound && ` states ${proof.bound}`}`,
  );
  const detail = (budget: BudgetResult): string =>
    sharesWitness(result, budget) ? 'the witness breaks it' : printable(verdictPhrase(budget));
  const rows: [string, Content][] = [
    ...specificationFacts(result),
    result.spec
      ? [
          'Round-off alone',
          absoluteError &&
            `≤ ${absoluteError} from the same code over the reals, which is what the causes below share out`,
        ]
      : [
          'Proved bound',
          absoluteError && html`<strong class="figure">${absoluteError}</strong>${callsPhrase(result.steps)}`,
        ],
    ['Modulo the period', result.moduloError],
    ['Boolean result', boolean && (boolean === 'stable' ? badge('good', 'stable') : badge('warn', 'can flip'))],
    ['By branch', unstableError && `${stableError} where no test flips, ${unstableError} where one does`],
    [
      'Witnessed error',
      !result.spec && witness && witnessLines(witness).map((line) => html`<div>${printable(line)}</div>`),
    ],
    ['Tightness', !result.spec && tightnessPhrase(result)],
    ['Formula', result.formula && code(result.formula)],
    ['Relative error', absoluteError && (relativeError === null ? 'no bound: the result can be zero' : relativeError)],
    ...budgets.map((budget): [string, Content] => [
      'Budget',
      html`${verdictBadge(budget.verdict)} ${budgetPhrase(budget).replace('<=', '≤')}: ${detail(budget)}`,
    ]),
    ['Real result', range && !boolean && `within [${range.join(', ')}]`],
    ['Assumptions', assumptionPhrases(result.assumptions).join(', ')],
    ['Certificate', certificateStatus(result)],
    ['Coq', proofs[0]],
    ['PVS', proofs[1]],
  ];
  return html`<dl>${rows.map(([term, value]) => value && html`<dt>${term}</dt><dd>${value}</dd>`)}</dl>`;
}

function diagnostics(result: FunctionResult): Content {
  return result.diagnostics.slice(0, MOST_ROWS).map(({ code, message, inputs, ...at }) => {
    const tone = code === 'note' ? 'plain' : code === 'unstable-test' ? 'warn' : 'bad';
    const input = atInputs(inputs) && `It fails${atInputs(inputs)}.`;
    return html`<p class="notice ${tone}"><strong>${code}</strong> at ${place(at)}: ${printable(message)}. ${printable(input)}</p>`;
  });
}

export const key = (kind: string, text: string): Markup =>
  html`<span class="key"><i class="${kind}"></i>${text}</span>`;

function figure(landscape: Landscape, { witness }: FunctionResult): Markup {
  const { axes, cells, worst, fixed, hasBlanks } = landscape;
  const slice = `A slice through the ${worst ? 'worst point' : 'middle'}, with ${count(fixed, 'other input')} held there. `;
  return html`<h3>Bound over the input range</h3><figure>
${axes.length === 1 ? profilePlot(landscape, witness ? Number(witness.error) : undefined) : heatMap(landscape)}
<figcaption>${worst && key('worst', witness ? 'witness' : 'failing input')}
${cells.some(({ unstable }) => unstable) && key('flip', 'a test may flip')}
${cells.some(({ bound }) => !Number.isFinite(bound)) && key('void', 'no bound')}
${hasBlanks && key('blank', 'no input')}<br>
${fixed > 0 && slice}Each box is bounded alone, so it may be above the proved bound.</figcaption></figure>`;
}

function progressFigure(progress: Progress, result: FunctionResult): Content {
  const isLevel = result.steps === 'all' && result.absoluteError !== null;
  return (
    progress.bounds.length > 0 &&
    html`<h3>Bound against the number of calls</h3><figure>${progressPlot(progress, result)}
<figcaption>${result.witness && key('worst', 'witness')}<br>Each point bounds all the calls up to it.
${isLevel && 'The dashed line bounds any number of them.'}</figcaption></figure>`
  );
}

function causes({ contributions, cancellations }: ExplanationResult): Content {
  const share = (text: string): Markup =>
    html`<span class="bar" style="--share:${Number(text) || 0}">${percent(Number(text))}</span>`;
  const cancelled = cancellations
    .slice(0, 3)
    .map((at) => `${at.factor === 'Infinity' ? 'complete' : `${at.factor}-fold`} at ${place(at)}`);
  return [
    contributions.length > 0 &&
      html`<h3>Causes of the bound</h3>
${table(['Share', 'Cause', 'At', '>Amount'], contributions, (part) => [share(part.share), printable(part.subject), place(part), part.amount], notableCauses(contributions).length)}`,
    cancelled.length > 0 && html`<p>Cancellation: ${cancelled.join('; ')}.</p>`,
  ];
}

function details(result: FunctionResult): Content {
  const { tests, elements } = result;
  const flips = flipsAreHarmless(result) ? badge('plain', 'flips harmlessly') : badge('warn', 'may flip');
  const flipsFirst = tests?.toSorted((a, b) => Number(a.stable) - Number(b.stable));
  const worstFirst = elements?.toSorted((a, b) => Number(b.absoluteError) - Number(a.absoluteError));
  return [
    flipsFirst &&
      html`<h3>Tests</h3>${table(
        ['At', 'Stability', '>Flips within', '>Jump'],
        flipsFirst,
        (test) => [
          place(test),
          test.stable ? badge('good', 'stable') : flips,
          test.margin,
          test.jump === 'Infinity' ? 'any size' : test.jump,
        ],
        MOST_ROWS,
      )}`,
    worstFirst &&
      html`<h3>Results</h3>${table(
        ['Result', '>Bound', 'Real value'],
        worstFirst,
        (element) => [code(element.name), element.absoluteError, `[${element.range.join(', ')}]`],
        MOST_ROWS,
      )}`,
  ];
}

function pathRow(path: PathResult): Content[] {
  const terms = namedIn(path).join('; ');
  return [
    badge(path.stable ? 'plain' : 'warn', path.stable ? 'stable' : 'unstable'),
    html`${code(path.realCondition)}${terms && html`<div class="quiet">where ${code(terms)}</div>`}`,
    code(path.floatCondition),
    path.bound ?? (path.status === 'infeasible' ? 'no input' : 'no bound'),
  ];
}

function paths({ paths: list, pathsOmission }: Survey): Content {
  if (list.length === 1 && list[0].floatCondition === 'true')
    return html`<p class="quiet">It takes the same path for every input.</p>`;
  const length = list.reduce((sum, path) => sum + path.realCondition.length + namedIn(path).join().length, 0);
  const summary = `${count(list.length, 'way')} for the two runs to go through the tests, each with its conditions and its bound`;
  const rows = table(['Path', 'Real run', 'Float run', '>Bound'], list, pathRow, 64);
  return html`<h3>Paths</h3>
${list.length > 0 && html`<details${length <= LONGEST_TERM && ' open'}><summary>${summary}</summary><div class="paths">${rows}</div></details>`}
${pathsOmission && html`<p class="quiet">Note: ${pathsOmission}.</p>`}`;
}

/** The definitions of the shared terms that a path's conditions use. Each comes before its uses. */
function namedIn({ where, realCondition, floatCondition }: PathResult): string[] {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}_~'#]+/gu) ?? [];
  const used = new Set(wordsOf(`${realCondition} ${floatCondition}`));
  const needed = where.toReversed().filter(({ name, term }) => {
    if (used.has(name)) for (const word of wordsOf(term)) used.add(word);
    return used.has(name);
  });
  return needed.reverse().map(({ name, term }) => `${name} = ${term}`);
}

export function section(id: string, result: FunctionResult, survey: Survey | undefined, sources: Sources): Markup {
  const { file, line } = result;
  const landscape = survey?.landscape?.cells.length ? survey.landscape : undefined;
  const ofInputs = survey?.profile ? distanceFigure(survey.profile) : landscape && figure(landscape, result);
  const plot = survey?.progress ? progressFigure(survey.progress, result) : ofInputs;
  return html`<section id="${id}">
<h2>${printable(result.function)} ${statusBadge(result)} <span class="quiet">${printable(file)}:${line}</span></h2>
${facts(result)}${diagnostics(result)}
<h3>Source${result.explanation && ', shaded by share of the bound'}</h3>${listing(result, survey?.lastLine ?? line, sources)}
<div class="columns">${plot && html`<div>${plot}</div>`}<div>${result.explanation && causes(result.explanation)}${details(result)}</div></div>
${survey && (survey.paths.length > 0 || survey.pathsOmission) && paths(survey)}
</section>`;
}
