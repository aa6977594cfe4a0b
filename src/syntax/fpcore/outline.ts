/** How S-expressions are stored. */

import type { Location } from '../program.js';

export type List = { readonly at: Location; readonly kind: 'list'; readonly items: readonly Datum[] };
export type Word = { readonly at: Location; readonly kind: 'atom' | 'string'; readonly text: string };
export type Datum = List | Word;

/**
 * The items of a text in the order of their starts, four numbers to each. A `Datum` is made from them whenever it is
 * asked for, and soon dropped: a tree of objects for a long program would cost more to keep than to read.
 */
export class Outline {
  size = 0;
  private numbers = new Int32Array(1024);

  constructor(private readonly text: string) {}

  /** `extent` is where an atom or a string ends in the text. */
  add(start: number, extent: number, line: number, column: number): number {
    if (4 * this.size === this.numbers.length) {
      const numbers = new Int32Array(2 * this.numbers.length);
      numbers.set(this.numbers);
      this.numbers = numbers;
    }
    const item = this.size++;
    this.numbers[4 * item] = start;
    this.numbers[4 * item + 1] = extent;
    this.numbers[4 * item + 2] = line;
    this.numbers[4 * item + 3] = column;
    return item;
  }

  /** The extent of a list is the first item that is not in it. */
  close(list: number): void {
    this.numbers[4 * list + 1] = this.size;
  }

  firstOf(item: number): string {
    return this.text[this.numbers[4 * item]];
  }

  locate(item: number): Location {
    return { line: this.numbers[4 * item + 2], column: this.numbers[4 * item + 3] };
  }

  /** The outermost items from `first` up to `end`. */
  data(first: number, end: number): Datum[] {
    let length = 0;
    for (let item = first; item < end; item = this.after(item)) length++;
    const data = new Array<Datum>(length);
    for (let i = 0, item = first; i < length; i++, item = this.after(item))
      data[i] = this.isList(item) ? new ListView(this, item) : this.word(item);
    return data;
  }

  /** The next item that is not inside this one. */
  after(item: number): number {
    return this.isList(item) ? this.numbers[4 * item + 1] : item + 1;
  }

  private isList(item: number): boolean {
    const sign = this.firstOf(item);
    return sign === '(' || sign === '[';
  }

  private word(item: number): Word {
    const text = this.text.slice(this.numbers[4 * item], this.numbers[4 * item + 1]);
    if (text[0] !== '"') return new WordView(this, item, 'atom', text);
    return new WordView(this, item, 'string', text.slice(1, -1).replace(/\\(["\\])/g, '$1'));
  }
}

class WordView {
  constructor(
    private readonly outline: Outline,
    private readonly item: number,
    readonly kind: Word['kind'],
    readonly text: string,
  ) {}

  get at(): Location {
    return this.outline.locate(this.item);
  }
}

class ListView {
  constructor(
    private readonly outline: Outline,
    private readonly item: number,
  ) {}

  get kind(): 'list' {
    return 'list';
  }

  get at(): Location {
    return this.outline.locate(this.item);
  }

  get items(): readonly Datum[] {
    return this.outline.data(this.item + 1, this.outline.after(this.item));
  }
}
