/** HTML in which every interpolated string is escaped, so users' names and source stay text. */

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === null || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + render(contents[i])).join(''));
}

/** A heading that starts with `>` is that of a column of numbers. Only the first `most` rows are made. */
export function table<Item>(
  headings: readonly string[],
  items: readonly Item[],
  cells: (item: Item) => readonly Content[],
  most = items.length,
): Content {
  const align = (column: number): Content => headings[column].startsWith('>') && html` class="number"`;
  const row = (item: Item): Markup => html`<tr>${cells(item).map((cell, i) => html`<td${align(i)}>${cell}</td>`)}</tr>`;
  return html`<div class="scroll"><table>
<thead><tr>${headings.map((heading, i) => html`<th${align(i)}>${heading.replace(/^>/, '')}</th>`)}</tr></thead>
<tbody>${items.slice(0, most).map(row)}</tbody>
</table></div>${items.length > most && html`<p class="quiet">And ${items.length - most} more, which --json lists.</p>`}`;
}

export const badge = (tone: 'good' | 'warn' | 'bad' | 'plain', text: string): Markup =>
  html`<span class="badge ${tone}">${text}</span>`;
