/** A function's source, with each line shaded by its share of the bound, and the lines of diagnostics marked. */

import { type FunctionResult, type Place, placeIn } from '../results.js';
import type { Sources } from '../sources.js';
import { printable } from '../text/style.js';
import { type Content, html, type Markup } from './markup.js';

const MOST_LINES = 80;
const MOST_COLUMNS = 240;

interface Line {
  share: number;
  tone?: 'warn' | 'bad';
  /** By column: what to say of the token there. */
  readonly marks: Map<number, string>;
}

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** From the comment above the function, which may hold its ranges, to the brackets that close it. */
function ownLines(lines: readonly string[], start: number, lastLine: number): number[] {
  let [first, last] = [start, lastLine];
  while (start - first < 20 && /^\s*(#(?![a-z])|;|%|\/\/|\/?\*)/.test(lines[first - 2] ?? '')) first--;
  while (last - lastLine < 20 && /^\s*([)\]}]|return\b|in\b|endif\b)/i.test(lines[last] ?? '')) last++;
  return Array.from({ length: Math.min(last - first + 1, MOST_LINES) }, (_, i) => first + i);
}

/** The lines to show, by file: the function's own, and those elsewhere that its result points to. */
function gather(result: FunctionResult, lastLine: number, sources: Sources): Map<string, Map<number, Line>> {
  const files = new Map<string, Map<number, Line>>();
  const lineAt = (at: Place): Line => {
    const { file } = placeIn(result, at);
    const lines = files.get(file) ?? new Map<number, Line>();
    const line = lines.get(at.line) ?? { share: 0, marks: new Map() };
    files.set(file, lines.set(at.line, line));
    return line;
  };
  for (const line of ownLines(sources.lines(result.file), result.line, lastLine)) lineAt({ line, column: 1 });
  result.explanation?.contributions.slice(0, 4 * MOST_LINES).forEach((part, rank) => {
    const line = lineAt(part);
    line.share += Number(part.share);
    if (rank < 12 && Number(part.share) >= 0.05)
      line.marks.set(part.column, `${part.subject}: ${percent(Number(part.share))}`);
  });
  for (const { code, message, ...at } of result.diagnostics.slice(0, MOST_LINES)) {
    if (code === 'note') continue;
    const line = lineAt(at);
    line.tone = code === 'unstable-test' ? (line.tone ?? 'warn') : 'bad';
    line.marks.set(at.column, message);
  }
  return files;
}

function marked(text: string, marks: Line['marks']): Content[] {
  const shown = (start: number, end: number): string => printable(text.slice(start, end).replaceAll('\t', '  '));
  const parts: Content[] = [];
  let done = 0;
  for (const [column, title] of [...marks].sort(([a], [b]) => a - b)) {
    if (column <= done || column > MOST_COLUMNS) continue;
    const token = /^(\(?[\p{L}\p{N}_.]+|\(?[-+*/<>=!]+|.)?/u.exec(text.slice(column - 1, MOST_COLUMNS))?.[0] ?? '';
    parts.push(shown(done, column - 1), html`<mark title="${title}">${printable(token)}</mark>`);
    done = column - 1 + token.length;
  }
  return [...parts, shown(done, MOST_COLUMNS), text.length > MOST_COLUMNS && ' …'];
}

export function listing(result: FunctionResult, lastLine: number, sources: Sources): Markup {
  const blocks = [...gather(result, lastLine, sources)].map(([file, lines]) => {
    const rows = [...lines]
      .sort(([a], [b]) => a - b)
      .map(([number, { share, tone, marks }], i, sorted) => {
        const classes = [tone, i > 0 && sorted[i - 1][0] < number - 1 && 'after-gap'].filter(Boolean).join(' ');
        return html`<tr class="${classes}" style="--share:${Math.min(share, 1).toFixed(3)}"><th>${number}</th>
<td class="share">${share >= 0.0005 && percent(share)}</td><td>${marked(sources.lines(file)[number - 1] ?? '', marks)}</td></tr>`;
      });
    return html`${file !== result.file && html`<p class="quiet">${printable(file)}</p>`}<table class="listing">${rows}</table>`;
  });
  return html`${blocks}`;
}
